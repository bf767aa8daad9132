"""The button that fetches the authors' table and newer solar indices."""

import threading
from functools import partial
from html import escape

import panel as pn

from ionotrend.core.downloads.remote_files import PAPER_BAND, PAPER_YEARS, authors_table, download_all, newest_indices
from ionotrend.core.errors import InputError
from ionotrend.core.reading.options import ReadOptions
from ionotrend.dashboard.views.controls import Controls, toolbar
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import explain
from ionotrend.dashboard.workspace.state import Change, State


class Downloader:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._document = state, pn.state.curdoc
        self._button = controls.button("Download the 2017 authors' table and newer indices", self.start)
        self._status = pn.pane.HTML(sizing_mode="stretch_width", align="center", margin=0, css_classes=["download"])
        self.view = toolbar(self._button, self._status)

    def start(self) -> None:
        if not self._button.disabled:
            self._button.disabled = True
            threading.Thread(target=self._fetch, daemon=True).start()

    def _say(self, message: str) -> None:
        self._status.object = f'<span class="status">{escape(message)}</span>'

    def _fetch(self) -> None:
        later = self._document.add_next_tick_callback
        try:
            failures = download_all(lambda message: later(partial(self._say, message)))
        except Exception as fault:
            failures = [explain(fault, "The download")]
        later(partial(self._finish, failures))

    def _finish(self, failures: list[str]) -> None:
        done: list[str] = []

        def prepare(analysis: Analysis) -> Change:
            newer = {name: analysis.data.solar[name].continued(series) for name, series in newest_indices().items()}
            data = analysis.data.with_indices(newer)
            try:
                table = authors_table()
                if table and analysis.records.simulation_label:  # a user's own records are never replaced unasked
                    real = data.changed(dataset=table, options=ReadOptions())
                    part = real.records.select(latitudes=PAPER_BAND, years=PAPER_YEARS)
                    done.append("The authors' table is open, cut to the paper's band and years.")
                    return Change(real, lambda settings: settings.afresh().showing(real.records, part))
                if table:
                    done.append("The authors' table opens by default when ionotrend is started with no file.")
            except InputError as reason:
                failures.append(str(reason))
            return Change(data)

        self._button.disabled = False
        self._state.change_data(prepare, lambda: self._say(" ".join([*done, *failures])))
