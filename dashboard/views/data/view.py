"""The Data page's controls."""

from functools import partial
from html import escape
from typing import Any

import panel as pn

from ionotrend.core.reading.options import REPAIRS
from ionotrend.core.records.edits import TABLE_LACKS_EDITS
from ionotrend.dashboard.figures.wording import station_titles
from ionotrend.dashboard.pages.data import inspected
from ionotrend.dashboard.pages.page import Page
from ionotrend.dashboard.pages.remedies import label_of
from ionotrend.dashboard.sharing.downloads import DOWNLOADS
from ionotrend.dashboard.views.controls import explained, menu, tick_box, toolbar
from ionotrend.dashboard.views.data.downloader import Downloader
from ionotrend.dashboard.views.data.dropping import Dropping
from ionotrend.dashboard.views.data.questions import QuestionBox
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace import uploads
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fetching import with_station
from ionotrend.dashboard.workspace.state import Change, State

SHARING = {
    "save": ("Save the session", "One file with the records, edits, settings and talk."),
    "report": ("Write the report", "One HTML file that opens offline."),
    "figures": ("All figures and tables", "A zip with each in several formats."),
}
BREAKS = "Declare a break at each join (the instrument or the scaling has probably changed)"


class View(PageView):
    def __init__(self, page: Page, state: State) -> None:
        super().__init__(page, state)
        cards, follow = {card.name: card.view for card in self.refresher.cards}, self.controls.follow
        follow(cards["preview"], lambda: {"visible": bool(state.dropped_files)})
        for name in ("daily", "by-hour"):
            follow(cards[name], lambda: {"visible": state.data.dataset.has_hours})
        for result in (False, True):
            for name in ("dropped-daily", "file-notes"):
                follow(cards[name], partial(self._placing, name), result)
            for view in (cards["joins"], cards["overlap"], self._joining):
                follow(view, self._when_overlapping, result)

    def _when_overlapping(self) -> dict[str, Any]:
        known = self.state.dropped_files and self.state.dropped_files.known_outcome(self.state.data.options)
        return {"visible": bool(known and uploads.overlaps(self.state.analysis))}

    def open_station(self, card: str, code: str) -> None:
        if card == "catalogue":
            self.state.update(wanted=with_station(self.state.settings.wanted, code))
        else:
            super().open_station(card, code)

    def _placing(self, name: str) -> dict[str, Any]:
        """Beside the preview goes the question, or else the daily curve. The notes fill what is left of a row."""
        if not self.state.dropped_files:
            return {"visible": False}
        if not (outcome := self.state.dropped_files.known_outcome(self.state.data.options)):
            return {}
        curve = bool(outcome.dataset and outcome.dataset.has_hours)
        if name == "dropped-daily":
            return {"visible": curve}
        width = "full" if curve != bool(outcome.problem) else "wide" if curve else "narrow"
        noted = bool(outcome.dataset and (outcome.dataset.notes or width != "full" or outcome.records))
        return {"visible": noted, "css_classes": [name, "whole", width]}

    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        dropping = Dropping(state, controls)
        magnetic = controls.button(
            "Drop the second field",
            lambda: state.change_data(lambda now: Change(now.data.changed(second=None))),
            about="The Correlation page goes back to the magnetic field.",
        )
        controls.follow(magnetic, lambda: {"visible": state.data.second is not None})
        self._joining = toolbar(
            controls.button(
                "Extend the records",
                partial(dropping.apply, uploads.extend_records),
                color="primary",
                about="Joins each new station onto the loaded one, whose values stay as they are.",
            ),
            controls.setting(
                tick_box(
                    BREAKS, about="Gives the trend a new offset there, so that a change of level can't pass for one."
                ),
                "break_at_joins",
            ),
            visible=False,
        )
        sharing = [
            controls.button(label, partial(self._share, kind), about=about) for kind, (label, about) in SHARING.items()
        ]
        lacking = pn.pane.HTML(f'<p class="notes">{escape(TABLE_LACKS_EDITS)}</p>', margin=0, align="center")
        return {
            "dropper": [dropping.view],
            "uses": [dropping.actions, dropping.files, dropping.corrections],
            "question": [QuestionBox(state, controls).view],
            "joining": [self._joining],
            "download": Downloader(state, controls).rows,
            "sharing": [
                toolbar(*sharing, magnetic, controls.follow(lacking, lambda: {"visible": bool(state.data.edits)}))
            ],
            "monthly": [toolbar(*self._monthly_choices()), toolbar(*map(self._repair_box, REPAIRS))],
        }

    def _share(self, kind: str) -> None:
        name, make = DOWNLOADS[kind]
        self.state.on_download(name, partial(make, self.state.analysis))

    def _monthly_choices(self) -> list[Any]:
        state, controls = self.state, self.controls

        def choices(usual: Any, words: str = "{:g}") -> dict[Any, str]:
            return {value: words.format(value) for value in usual}

        widgets = {
            "hour": menu(label_of("hour"), choices(range(24)), 100, about="The time of day that stands for each day."),
            "window": menu(
                label_of("window"),
                choices((0.5, 1, 2, 3, 4, 6, 24), "{:g} h"),
                80,
                about="Soundings within this span about that hour are used.",
            ),
            "statistic": menu(
                label_of("statistic"),
                {"median": "Median", "mean": "Mean"},
                95,
                about="How a month's days are combined.",
            ),
            "min_days": menu(
                label_of("min_days"),
                choices((1, 2, 3, 5, 10, 15, 20, 25)),
                75,
                about="A month with fewer days than this gets no value.",
            ),
            "min_confidence": menu(
                label_of("min_confidence"),
                choices((0, 25, 50, 70, 90)),
                100,
                about="Autoscaled soundings with a lower score are dropped.",
            ),
        }
        merge = pn.widgets.TextInput(
            label=label_of("merge"),
            placeholder="A,B; C",
            width=150,
            margin=0,
            **explained("Treats these codes as one station, under the first."),
        )
        controls.bind(merge, lambda: "; ".join(map(",".join, state.data.options.merge)), self._merge)
        station = controls.follow(
            menu("Show repairs at", {None: "–"}, 220, about="The station in the chart below."), self._stations
        )
        station.param.watch(lambda change: controls.act(lambda: state.update(inspected=change.new)), "value")
        return [*(self._option(widget, name) for name, widget in widgets.items()), merge, station]

    def _option(self, widget: Any, name: str) -> Any:
        state = self.state
        return self.controls.bind(
            widget, lambda: getattr(state.data.options, name), lambda value: state.read_with(**{name: value})
        )

    def _stations(self) -> dict[str, Any]:
        records = self.state.records
        return {
            "options": dict(zip(station_titles(records), records.stations, strict=True)),
            "value": inspected(self.state.analysis),
        }

    def _merge(self, text: str) -> None:
        groups = [[code.strip() for code in group.split(",") if code.strip()] for group in text.split(";")]
        self.state.read_with(merge=[group for group in groups if group])

    def _repair_box(self, name: str) -> Any:
        return self.controls.bind(
            tick_box(REPAIRS[name], about="Untick it to keep such values as they were read."),
            lambda: name not in self.state.data.options.skip_repairs,
            partial(self._switch, name),
        )

    def _switch(self, name: str, on: bool) -> None:
        def switched(analysis: Analysis) -> Change:
            others = set(analysis.data.options.skip_repairs) - {name}
            return Change(analysis.data.read_with(skip_repairs=others if on else others | {name}))

        self.state.change_data(switched)
