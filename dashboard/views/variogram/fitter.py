"""A variogram with handles to drag, and number fields that keep in step with them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from bokeh.models import ColumnDataSource, CustomJS

from ionotrend.assets import read_text
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.variogram.handles import DRAGGED_LAYERS, RANGES
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.controls import explained, tick_box
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.fitting import fitting, tuning_of
from ionotrend.dashboard.workspace.settings import HANDLES

LABELS = {"nugget": "Nugget", "sill": "Sill", "range": "Range", "north": "N–S range"}
ABOUT = {
    "nugget": "The variance that even the closest stations don't share.",
    "sill": "The variance at one station, which the curve reaches at long distances.",
    "range": "The distance over which stations stop being alike.",
    "north": "The distance to the north or the south over which stations stop being alike.",
}


class Fitter:
    """The link between a variogram's handles and fields, and its tuning."""

    def __init__(self, page: PageView, move: Callable[[str, float], None] | None = None) -> None:
        self._page, self._state, self._controls = page, page.state, page.controls
        self._move = move or partial(retuning.move_handle, page.state)

    def fields(self) -> list[Any]:
        return [widget for handle in HANDLES for widget in self._field(handle)]

    def _field(self, handle: str) -> tuple[Any, Any]:
        state, controls = self._state, self._controls
        field = pn.widgets.FloatInput(
            label=LABELS[handle],
            value=None,
            width=104,
            margin=0,
            start=0,
            css_classes=[f"{handle}-field"],
            **explained(ABOUT[handle]),
        )
        field.param.watch(lambda change: controls.act(self._set, handle, change.new), "value")
        controls.follow(field, partial(self._field_state, handle), result=True)
        lock = tick_box("Lock", about="Holds this parameter, whatever else changes. Auto-fit fits the others.")
        lock.css_classes = [f"{handle}-lock"]
        controls.follow(lock, lambda: {"visible": field.visible}, result=True)
        return field, controls.bind(
            lock, lambda: handle in tuning_of(state.analysis).locked, partial(retuning.lock, state, handle)
        )

    def _field_state(self, handle: str) -> dict[str, Any]:
        try:
            fit = fitting(self._state.analysis)
        except InputError:
            return {"label": LABELS[handle], "value": None, "disabled": True}
        unit, scale = ("km", EARTH_RADIUS_KM) if handle in RANGES else (fit.unit, 1.0)
        unused = (fit.model.family == "flat" and handle != "sill") or (handle == "nugget" and not fit.tuning.nugget)
        label = "E–W range" if handle == "range" and fit.tuning.directional else LABELS[handle]
        return {
            "label": f"{label} ({unit})" if unit else label,
            "value": float(f"{retuning.amount(fit.model, handle) * scale:.4g}"),
            "step": 50.0 if handle in RANGES else float(f"{fit.points.semivariance.max() / 100 or 1:.0e}"),
            "disabled": unused or handle in fit.tuning.locked,
            "visible": handle != "north" or fit.tuning.directional,
        }

    def _set(self, handle: str, value: float | None) -> None:
        before = self._state.analysis
        if value is not None:
            self._move(handle, _in_core_units(handle, value))
        if self._state.analysis is before:  # it changed nothing, so nothing else will put the page right
            self._page.refresh()

    def add_dragging(self, drawn: InteractiveChart) -> None:
        figure, sources = drawn.figure, drawn.sources
        if "handles" not in sources:
            return
        dragged = {name: sources[name] for name in DRAGGED_LAYERS if name in sources}
        for source in dragged.values():
            source.syncable = False  # what the browser draws during a drag stays in the browser
        asked, answered = ColumnDataSource({"message": []}, name="asked"), ColumnDataSource({"number": []})
        asked.on_change("data", lambda attribute, old, new: self._asked(answered, *new["message"][0]))
        parts = dragged | {name: sources[name] for name in ("fitted", "shape")}
        parts |= {"figure": figure, "asked": asked, "answered": answered}
        drag = CustomJS(args={"parts": parts}, code=read_text("drag.js"), module=False)
        for event in ("panstart", "pan", "panend"):
            figure.js_on_event(event, drag)
        answered.js_on_change("data", drag)
        figure.toolbar.active_drag = None
        figure.update(toolbar_location=None, styles={"touch-action": "none"})

    def _asked(self, answered: Any, number: int, handle: str, value: float, released: bool) -> None:
        """Only a release changes the state, so a whole drag is one step to undo."""
        if released:
            self._controls.act(self._set, handle, value)
            return
        refresher, answer = self._page.refresher, partial(answered.update, data={"number": [number]})
        if not (cards := [view for view in refresher.cards if view.card.live]):
            return
        try:
            tuning = retuning.moved(self._state.analysis, handle, _in_core_units(handle, value))
        except InputError:  # the release will say why
            answer()
        else:
            refresher.preview(retuning.with_tuning(self._state.analysis, tuning), cards, answer)


def _in_core_units(handle: str, value: float) -> float:
    return value / EARTH_RADIUS_KM if handle in RANGES else value
