"""The controls that fetch stations, indices and the authors' table."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn

from ionotrend.core.downloads import authors, indices
from ionotrend.core.downloads.service import Cancelled, DownloadMonitor
from ionotrend.core.downloads.stations import ARCHIVES, today
from ionotrend.dashboard.views.controls import NO_CHOICE, Controls, menu, options_of, switch, toolbar
from ionotrend.dashboard.workspace import fetching
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fetching import Fetched, archive_of, years_of
from ionotrend.dashboard.workspace.jobs import explain
from ionotrend.dashboard.workspace.settings import DownloadRequest
from ionotrend.dashboard.workspace.state import State

Download = Callable[[Analysis, DownloadMonitor], Fetched]


class Downloader:
    """One download at a time in a tab."""

    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls, self._document = state, controls, pn.state.curdoc
        self._monitor: DownloadMonitor | None = None
        self._status = pn.pane.HTML(sizing_mode="stretch_width", align="center", margin=0, css_classes=["download"])
        cancel = controls.follow(controls.button("Cancel", self._cancel), lambda: {"visible": bool(self._monitor)})
        terms = " ".join(f"{each.name}: {each.terms}" for each in indices.services())
        self.rows = [
            self._offer("The 2017 authors' table", fetching.get_table, f"{authors.INTENTION} {authors.SERVICE.terms}"),
            self._offer(
                "Solar indices",
                fetching.get_indices,
                f"F30, MgII, Lyman-α and the latest F10.7. {indices.intention()} {terms}",
            ),
            toolbar(*self._form(), self._button("Fetch", fetching.get_stations, color="primary")),
            controls.follow(toolbar(cancel, self._status), lambda: {"visible": bool(self._status.object)}),
        ]

    def _offer(self, label: str, download: Download, about: str) -> Any:
        words = pn.pane.HTML(
            f'<p class="detail">{escape(about)}</p>', sizing_mode="stretch_width", align="center", margin=0
        )
        row = toolbar(self._button(label, download, width=170, align="center"), words)
        row.css_classes = ["toolbar", "offer-row"]
        return row

    def _button(self, label: str, download: Download, **options: Any) -> Any:
        button = self._controls.button(label, partial(self._start, download), **options)
        return self._controls.follow(button, lambda: {"disabled": bool(self._monitor)})

    @property
    def _wanted(self) -> DownloadRequest:
        return self._state.settings.wanted

    def _want(self, **changes: Any) -> None:
        self._state.update(wanted=replace(self._wanted, **changes))

    def _form(self) -> list[Any]:
        controls = self._controls
        provider = switch({key: archive.service.name for key, archive in ARCHIVES.items()})
        quantity = controls.follow(
            menu("Measured", {"foF2": "foF2"}, 120), lambda: {"options": list(archive_of(self._wanted).quantities)}
        )
        station = controls.follow(menu("Add or drop a station", {None: "–"}, 185), self._station_menu)
        station.param.watch(lambda change: controls.act(self._toggle, change.new), "value")
        return [
            controls.bind(
                provider, lambda: self._wanted.provider, lambda key: self._state.update(wanted=DownloadRequest(key))
            ),
            station,
            *(self._year(end) for end in (0, 1)),
            controls.bind(quantity, lambda: self._wanted.quantity, lambda name: self._want(quantity=name)),
            controls.button("Start afresh", lambda: self._want(stations=())),
        ]

    def _station_menu(self) -> dict[str, Any]:
        table = archive_of(self._wanted).stations().sort_values("name")
        names = {
            code: f"{'✓ ' * (code in self._wanted.stations)}{name} ({code})"
            for code, name in zip(table["station"], table["name"], strict=True)
        }
        return {"options": options_of({None: "–"} | names), "value": NO_CHOICE}

    def _toggle(self, code: str) -> None:
        if code != NO_CHOICE:
            self._state.update(wanted=fetching.with_station(self._wanted, code))

    def _year(self, end: int) -> Any:
        def write(year: int) -> None:
            first, last = years_of(self._wanted)
            self._want(years=(min(first, year), year) if end else (year, max(last, year)))

        def years() -> dict[str, Any]:
            return {"options": list(range(today().year, archive_of(self._wanted).first_year - 1, -1))}

        widget = self._controls.follow(pn.widgets.Select(label=("From", "To")[end], width=80, margin=0), years)
        return self._controls.bind(widget, lambda: years_of(self._wanted)[end], write)

    def _start(self, download: Download) -> None:
        if download is fetching.get_stations:
            fetching.order_of(self._wanted)  # refuses at once what can't be asked for
        if not self._monitor:
            self._monitor = monitor = DownloadMonitor(
                lambda message: self._later(monitor, partial(self._show, [message]))
            )
            self._state.on_close.append(monitor.stop.set)
            self._show(["Starting…"])
            threading.Thread(target=self._work, args=[download, self._state.analysis, monitor], daemon=True).start()

    def _cancel(self) -> None:
        if self._monitor:
            self._monitor.stop.set()
            self._monitor = None
            self._show(["Cancelled. What was finished is kept, so the same download resumes."])
            self._state.notify()

    def _work(self, download: Download, analysis: Analysis, monitor: DownloadMonitor) -> None:
        try:
            fetched = download(analysis, monitor)
        except Cancelled:
            return
        except Exception as fault:
            fetched = Fetched([], [explain(fault, "The download")])
        self._later(monitor, partial(self._controls.act, self._finish, fetched))

    def _later(self, monitor: DownloadMonitor, callback: Callable[[], None]) -> None:
        """On the server's thread, unless that download has been cancelled by then or the tab has gone."""
        with suppress(AttributeError):
            self._document.add_next_tick_callback(lambda: callback() if monitor is self._monitor else None)

    def _finish(self, fetched: Fetched) -> None:
        self._monitor = None
        self._show(fetched.news, fetched.failures)
        fetched.use(self._state)
        self._state.notify()  # the plan counts what is kept

    def _show(self, news: list[str], failures: list[str] | None = None) -> None:
        lines = [("news", line) for line in news] + [("status", line) for line in failures or ()]
        html = "".join(f'<div class="{kind}">{escape(line)}</div>' for kind, line in lines)
        self._status.object = f'<div role="status" class="lines">{html}</div>'
