"""A variogram with handles to drag, and number fields that keep in step with them."""

from functools import partial
from typing import Any

import panel as pn
from bokeh.models import ColumnDataSource, CustomJS

from ionotrend.assets import read_text
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures import variogram
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.views.controls import Controls, tick_box
from ionotrend.dashboard.workspace.fitter_targets import fitting
from ionotrend.dashboard.workspace.settings import HANDLES
from ionotrend.dashboard.workspace.state import State


class Fitter:
    def __init__(self, state: State, controls: Controls) -> None:
        self._state, self._controls = state, controls

    def widgets(self) -> list[Any]:
        state, controls = self._state, self._controls
        return [
            *(widget for handle in HANDLES for widget in self._field(handle)),
            controls.button("Auto-fit", state.auto_fit, color="primary"),
            controls.follow(controls.button("Undo", state.undo), lambda: {"disabled": not state.can_undo}),
        ]

    def _field(self, handle: str) -> tuple[Any, Any]:
        state, controls = self._state, self._controls
        field = pn.widgets.FloatInput(
            label=handle.capitalize(), value=None, width=104, margin=0, start=0, css_classes=[f"{handle}-field"]
        )
        field.param.watch(lambda change: controls.act(self._typed, handle, change.new), "value")
        controls.follow(field, partial(self._field_state, handle), result=True)
        lock = tick_box("Lock")
        lock.css_classes = [f"{handle}-lock"]
        return field, controls.bind(lock, lambda: handle in state.settings.tuning().locked, partial(state.lock, handle))

    def _field_state(self, handle: str) -> dict[str, Any]:
        try:
            fit = fitting(self._state.analysis)
        except InputError:
            return {"label": handle.capitalize(), "value": None, "disabled": True}
        unit, scale = ("km", EARTH_RADIUS_KM) if handle == "range" else (fit.unit, 1.0)
        unused = (fit.model.family == "flat" and handle != "sill") or (handle == "nugget" and not fit.tuning.nugget)
        step = 50.0 if handle == "range" else float(f"{fit.points.semivariance.max() / 100 or 1:.0e}")
        return {
            "label": f"{handle.capitalize()} ({unit})" if unit else handle.capitalize(),
            "value": float(f"{getattr(fit.model, handle) * scale:.4g}"),
            "step": step,
            "disabled": unused or handle in fit.tuning.locked,
        }

    def _move(self, handle: str, value: float | None) -> None:
        if value is not None:
            self._state.move_handle(handle, value / EARTH_RADIUS_KM if handle == "range" else value)

    def _typed(self, handle: str, value: float | None) -> None:
        before = self._state.analysis
        self._move(handle, value)
        if self._state.analysis is before:  # it changed nothing, so nothing else will put the field right
            self._controls.sync(results=True)

    def add_dragging(self, drawn: InteractiveChart) -> None:
        figure, sources = drawn.figure, drawn.sources
        if "handles" not in sources:
            return
        for name in variogram.DRAGGED_LAYERS:
            sources[name].syncable = False  # what the browser draws during a drag stays in the browser
        released = ColumnDataSource({"handle": [], "value": [], "at": []})
        released.on_change(
            "data", lambda attr, old, new: self._controls.act(self._move, new["handle"][0], new["value"][0])
        )
        shared = {name: sources[name] for name in (*variogram.DRAGGED_LAYERS, "bins", "shape")}
        parts = shared | {"figure": figure, "released": released}
        drag = CustomJS(args={"parts": parts}, code=read_text("drag.js"), module=False)
        for event in ("panstart", "pan", "panend"):
            figure.js_on_event(event, drag)
        figure.toolbar.active_drag = None
        figure.update(toolbar_location=None, styles={"touch-action": "none"})
