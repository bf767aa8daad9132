"""The map's month slider and its play button."""

from contextlib import suppress
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.variogram.field_map import month_name
from ionotrend.dashboard.views.controls import explained
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace.topics import spatial

FRAME_MS = 300


class MonthPlayer:
    """Sliding and playing redraw only the map. The other cards follow when the hand lets go, or the play stops."""

    def __init__(self, page: PageView, card: str) -> None:
        self._page, self._card, self._document = page, card, pn.state.curdoc
        self._run: object | None = None  # a token for the playing under way, so that an old one's timer does nothing
        controls = page.controls
        self._button = controls.button(
            "Play", self._toggle, width=64, about="Runs the map through the months, or stops it."
        )
        self._slider = pn.widgets.IntSlider(
            label="Month",
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(0, 12),
            **explained("The month on the map."),
        )
        self._slider.css_classes = ["month"]
        self._slider.param.watch(lambda change: controls.act(self._slid, change.new, sync=False), "value")
        self._slider.param.watch(lambda change: controls.act(self._stop), "value_throttled")
        controls.follow(self._slider, self._slider_state)
        controls.on_pause = self._pause
        self.widgets = [self._button, self._slider]

    def _slider_state(self) -> dict[str, Any]:
        analysis = self._page.state.analysis
        with suppress(InputError):
            first, last = analysis.selected.months[[0, -1]].tolist()
            month = min(max(self._slider.value, first), last) if self._run else spatial.map_month(analysis)
            step = 12 if analysis.records.yearly else 1
            limits = {"start": first, "end": max(last, first + step), "step": step}
            return limits | {"value": month, "label": month_name(month, analysis.records.yearly)}
        return {}

    def _slid(self, month: int) -> None:
        self._slider.label = month_name(month, self._page.state.records.yearly)
        run, refresher = self._run, self._page.refresher
        cards = [view for view in refresher.cards if view.name == self._card]

        def then() -> None:
            if month == self._slider.value:
                self._page.state.note_view(map_month=month)  # so that slides and downloads get the month on show
            if run:
                self._document.add_timeout_callback(lambda: self._advance(run), FRAME_MS)

        refresher.preview(self._page.state.analysis.changed(map_month=month, map_moving=True), cards, then)

    def _pause(self) -> None:
        if self._run:
            self._stop()

    def _toggle(self) -> None:
        if self._run:
            self._stop()
            return
        self._run, self._button.label = object(), "Pause"
        at_end = self._slider.value >= self._slider.end
        self._slider.value = self._slider.start if at_end else self._slider.value + self._slider.step

    def _advance(self, run: object) -> None:
        if run is not self._run:
            return
        if self._slider.value < self._slider.end and self._page.refresher.following:
            self._slider.value += self._slider.step
        else:
            self._stop()

    def _stop(self) -> None:
        self._run, self._button.label = None, "Play"
        self._page.state.update(map_month=self._slider.value)
        self._page.refresh()  # even at the same month, since the preview had the year's scale
