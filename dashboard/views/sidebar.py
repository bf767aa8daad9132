"""The selection of stations and years, which drives every page."""

import math
from html import escape
from typing import Any

import panel as pn
import param

from ionotrend.assets import read_text
from ionotrend.core.trend.model.departures import edits_in_words
from ionotrend.dashboard.views.controls import Controls, explained
from ionotrend.dashboard.workspace.state import State


class StationList(pn.custom.JSComponent):  # type: ignore[misc]
    stations = param.List()
    chosen = param.List()
    edited = param.List()
    opened = param.String()
    _esm = read_text("station_list.js")


class Sidebar:
    def __init__(self, state: State) -> None:
        self._state, self.controls = state, Controls(state)
        wide = {"sizing_mode": "stretch_width", "margin": (4, 14)}
        summary = self.controls.follow(pn.pane.HTML(sizing_mode="stretch_width", margin=(2, 10)), self._summary)
        fetch = self.controls.button(
            "Get real data",
            lambda: state.update(page="data", opened=None),
            margin=(2, 10),
            align="start",
            about="Opens the Data page, where you can fetch or drop real records.",
        )
        self.controls.follow(fetch, lambda: {"visible": bool(state.records.simulation_label)})
        years = pn.widgets.IntRangeSlider(
            label="Years", format="0", css_classes=["years"], **wide, **explained("The years that every page uses.")
        )
        band = pn.widgets.IntRangeSlider(
            label="Latitude band (°N)",
            format="0",
            css_classes=["band"],
            **wide,
            **explained("Selects the stations between these latitudes."),
        )
        self.controls.follow(years, lambda: _slider(state.unedited.years, state.settings.years))
        self.controls.follow(band, lambda: _slider(self._latitudes(), state.settings.latitudes))
        years.param.watch(lambda change: self.controls.act(self._select_years, change.new), "value_throttled")
        band.param.watch(lambda change: self.controls.act(state.select_band, *change.new), "value_throttled")
        table = self.controls.follow(StationList(sizing_mode="stretch_both", margin=(6, 6, 0, 10)), self._stations)
        table.on_msg(self._received)
        self.view = pn.Column(summary, fetch, years, band, table, sizing_mode="stretch_both", margin=0)
        self.controls.sync()
        state.subscribe(self.controls.sync)

    def _received(self, event: Any) -> None:
        if "open" in event.data:
            self._state.open_station(event.data["open"])
        else:
            self._state.select_stations(event.data["stations"])

    def _select_years(self, years: tuple[int, int]) -> None:
        self._state.update(years=None if years == self._state.unedited.years else years)

    def _latitudes(self) -> tuple[int, int]:
        latitude = self._state.unedited.latitude
        return math.floor(latitude.min()), math.ceil(latitude.max())

    def _summary(self) -> dict[str, Any]:
        records, codes = self._state.unedited, self._state.settings.stations
        count = len(records.stations if codes is None else set(codes).intersection(records.stations))
        chosen = f"{count} of {len(records.stations)} stations selected"
        badge = f'<div class="badge">{escape(records.simulation_label)}</div>' if records.simulation_label else ""
        if edits := self._state.records.edits:
            badge += f'<div class="in-force">✎ {edits_in_words(edits)} in force</div>'
        return {
            "object": f'<div class="source"><b>{escape(records.quantity.label)}</b><small>{chosen}</small>{badge}</div>'
        }

    def _stations(self) -> dict[str, Any]:
        records, chosen = self._state.unedited, self._state.settings.stations
        rows = zip(records.stations, records.names, records.latitude.tolist(), strict=True)
        return {
            "stations": [[code, name, f"{latitude:.0f}°"] for code, name, latitude in rows],
            "chosen": list(records.stations if chosen is None else chosen),
            "edited": sorted({edit.station for edit in self._state.records.edits}),
            "opened": self._state.analysis.opened or "",
        }


def _slider(limits: tuple[int, int], value: tuple[float, float] | None) -> dict[str, Any]:
    start, end = limits
    low, high = value or limits
    # A slider cannot start where it ends.
    return {"start": start, "end": max(end, start + 1), "value": (int(low), int(high)), "disabled": start == end}
