"""The controls that fetch stations, indices and the authors' table."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import panel as pn

from ionotrend.core.downloads import authors, indices
from ionotrend.core.downloads.service import DownloadMonitor
from ionotrend.core.downloads.stations import ARCHIVES, today
from ionotrend.dashboard.views.controls import NO_CHOICE, Controls, menu, options_of, switch, toolbar
from ionotrend.dashboard.workspace import fetching
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Finish, Task
from ionotrend.dashboard.workspace.fetching import Fetched, archive_of, years_of
from ionotrend.dashboard.workspace.settings import DownloadRequest
from ionotrend.dashboard.workspace.state import State

ABOUT_ARCHIVE = {
    "giro": "The Global Ionospheric Radio Observatory: digisondes around the world, mostly autoscaled.",
    "nict": "Japan's stations, mostly scaled manually, from as early as 1948.",
}
Download = Callable[[Analysis, DownloadMonitor], Fetched]


class Downloader:
    """The download controls, which run one download at a time in a tab."""

    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls
        self._task: Task | None = None
        self._status = pn.pane.HTML(sizing_mode="stretch_width", align="center", margin=0, css_classes=["download"])
        cancel = controls.follow(
            controls.button("Cancel", self._cancel, about="Stops it. What is finished is kept."),
            lambda: {"visible": bool(self._task)},
        )
        terms = " ".join(f"{each.name}: {each.terms}" for each in indices.services())
        self.rows = [
            self._offer(
                "The 2017 authors' table",
                fetching.get_table,
                "Fetches the records that the 2017 paper used.",
                f"{authors.INTENTION} {authors.SERVICE.terms}",
            ),
            self._offer(
                "Solar indices",
                fetching.get_indices,
                "Fetches further proxies, and brings F10.7 up to date.",
                f"F30, MgII, Lyman-α and the latest F10.7. {indices.intention()} {terms}",
            ),
            toolbar(
                *self._form(),
                self._button(
                    "Fetch",
                    fetching.get_stations,
                    about="Starts the download. It can be cancelled, and then resumes.",
                    color="primary",
                ),
            ),
            controls.follow(toolbar(cancel, self._status), lambda: {"visible": bool(self._status.object)}),
        ]

    def _offer(self, label: str, download: Download, about: str, terms: str) -> Any:
        words = pn.pane.HTML(
            f'<p class="detail">{escape(terms)}</p>', sizing_mode="stretch_width", align="center", margin=0
        )
        row = toolbar(self._button(label, download, about=about, width=170, align="center"), words)
        row.css_classes = ["toolbar", "offer-row"]
        return row

    def _button(self, label: str, download: Download, **options: Any) -> Any:
        button = self._controls.button(label, partial(self._start, download), **options)
        return self._controls.follow(button, lambda: {"disabled": bool(self._task)})

    @property
    def _wanted(self) -> DownloadRequest:
        return self._state.settings.wanted

    def _want(self, **changes: Any) -> None:
        self._state.update(wanted=replace(self._wanted, **changes))

    def _form(self) -> list[Any]:
        controls = self._controls
        provider = switch(
            {key: archive.service.name for key, archive in ARCHIVES.items()},
            about=[ABOUT_ARCHIVE[key] for key in ARCHIVES],
        )
        quantity = controls.follow(
            menu("Measured", {"foF2": "foF2"}, 120, about="The quantity to fetch."),
            lambda: {"options": list(archive_of(self._wanted).quantities)},
        )
        station = controls.follow(
            menu("Add or drop a station", {None: "–"}, 185, about="The same as a click on the map."), self._station_menu
        )
        station.param.watch(lambda change: controls.act(self._toggle, change.new), "value")
        return [
            controls.bind(
                provider, lambda: self._wanted.provider, lambda key: self._state.update(wanted=DownloadRequest(key))
            ),
            station,
            *(self._year(end) for end in (0, 1)),
            controls.bind(quantity, lambda: self._wanted.quantity, lambda name: self._want(quantity=name)),
            controls.button("Start afresh", lambda: self._want(stations=()), about="Chooses no station."),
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

        about = f"The {('first', 'last')[end]} year to fetch."
        widget = self._controls.follow(menu(("From", "To")[end], {}, 80, about=about), years)
        return self._controls.bind(widget, lambda: years_of(self._wanted)[end], write)

    def _start(self, download: Download) -> None:
        if download is fetching.get_stations:
            fetching.order_of(self._wanted)  # refuses at once what can't be asked for
        if not self._task:
            self._show(["Starting…"])
            work = partial(self._work, download, self._state.analysis)
            self._task = self._state.background.start("The download", work, self._failed)

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None
            self._show(["Cancelled. What was finished is kept, so the same download resumes."])
            self._state.notify()

    def _work(self, download: Download, analysis: Analysis, task: Task) -> Finish:
        def report(message: str) -> None:
            self._state.background.hand_back(task, partial(self._show, [message]))

        fetched = download(analysis, DownloadMonitor(report, task.cancelled))
        return partial(self._controls.act, self._finish, fetched)

    def _failed(self, reason: str) -> None:
        self._controls.act(self._finish, Fetched([], [reason]))

    def _finish(self, fetched: Fetched) -> None:
        self._task = None
        self._show(fetched.news, fetched.failures)
        fetched.use(self._state)
        self._state.notify()  # the plan counts what is kept

    def _show(self, news: list[str], failures: list[str] | None = None) -> None:
        lines = [("news", line) for line in news] + [("status", line) for line in failures or ()]
        html = "".join(f'<div class="{kind}">{escape(line)}</div>' for kind, line in lines)
        self._status.object = f'<div role="status" class="lines">{html}</div>'
