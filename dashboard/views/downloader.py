"""The button that fetches the authors' table and newer solar indices."""

import threading
from functools import partial
from html import escape

import panel as pn

from ionotrend.core.downloads import PAPER_BAND, PAPER_YEARS, authors_table, download_all, newest_indices
from ionotrend.core.errors import InputError
from ionotrend.core.reading.options import ReadOptions
from ionotrend.dashboard.jobs import explain
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.controls import Controls, toolbar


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
        state, done = self._state, []
        self._button.disabled = False
        try:
            newer = {name: state.data.solar[name].continued(series) for name, series in newest_indices().items()}
            state.use(state.data.with_indices(newer))
            if table := authors_table():
                done = ["The authors' table opens by default when ionotrend is started with no file."]
            if table and state.records.simulation_label:  # a user's own records are never replaced unasked
                data = state.data.changed(dataset=table, options=ReadOptions())
                part = data.records.select(latitudes=PAPER_BAND, years=PAPER_YEARS)
                state.use(data, state.settings.afresh().showing(data.records, part))
                done = ["The authors' table is open, cut to the paper's band and years."]
        except InputError as reason:
            failures = [*failures, str(reason)]
        self._say(" ".join([*done, *failures]))
