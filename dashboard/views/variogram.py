"""The Variogram page's controls."""

from contextlib import suppress
from typing import Any

import panel as pn

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.spatial.variogram import ESTIMATORS, require_lag
from ionotrend.dashboard.views.controls import menu, tick_box, toolbar
from ionotrend.dashboard.views.fitter import Fitter
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace.fitter_targets import TARGETS
from ionotrend.dashboard.workspace.topics.correlation import MOST_P

NUMBERED = ("year", "x", "y")


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        fitter = Fitter(state, controls)
        self.figure_hooks["fitter"] = fitter.add_dragging
        families = {None: "Best fit"} | {key: name[0].upper() + name[1:] for key, name in FAMILY_NAMES.items()}
        family = self._tuning(menu("Family", families, 112), "family")
        target = controls.bind(menu("Variogram of", TARGETS, 176), lambda: state.settings.kind, self._open)
        year = pn.widgets.IntSlider(
            label="Year", format="0", sizing_mode="stretch_width", margin=(0, 12), css_classes=["year"]
        )
        controls.follow(year, lambda: self._slider(state.settings.kind))
        year.param.watch(
            lambda change: controls.act(lambda: state.update(target=f"{state.settings.kind} {change.new}")),
            "value_throttled",
        )
        years = controls.follow(toolbar(year), lambda: {"visible": state.settings.kind in NUMBERED})
        more, expert = controls.folded(*self._expert_settings(), label="More")
        return {"choices": [toolbar(target, family, *fitter.widgets(), more), expert, years]}

    def _open(self, kind: str) -> None:
        self.state.update(target=f"{kind} {self._slider(kind)['value']}" if kind in NUMBERED else kind)

    def _slider(self, kind: str) -> dict[str, Any]:
        """Runs through the years, or through a field's components."""
        settings = self.state.settings
        first, last, step, usual = 1, MOST_P if kind == "x" else settings.q, 1, 1
        if kind == "year":
            (first, last), step = settings.years or self.state.records.years, settings.trend.options.block_years
            with suppress(InputError):
                first, last = self.state.analysis.selected.years
            usual = first + (last - first) // (3 * step) * step
        value = min(max(settings.target_number if settings.kind == kind else usual, first), last)
        limits = {"start": first, "end": max(last, first + 1), "step": step, "disabled": first == last}
        return limits | {"value": value, "label": "Year" if kind == "year" else "Component"}

    def _expert_settings(self) -> list[Any]:
        controls, state = self.controls, self.state
        lag = pn.widgets.FloatInput(
            label="Maximum lag (km)", placeholder="automatic", step=500, width=130, margin=0, value=None
        )
        smoothness = pn.widgets.FloatInput(label="Matérn ν", start=0.1, end=10, step=0.5, value=1.5, width=90, margin=0)
        binning = [
            controls.setting(menu("Estimator", ESTIMATORS), "estimator"),
            controls.setting(menu("Bins", {n: str(n) for n in (6, 8, 10, 12, 14, 16, 20, 25, 30, 40)}, 70), "bins"),
            controls.bind(
                lag,
                lambda: state.settings.max_lag and round(state.settings.max_lag * EARTH_RADIUS_KM, 6),
                self._set_lag,
            ),
        ]
        for widget in binning:  # the trend's variograms take these from the Trend page
            controls.follow(widget, lambda: {"disabled": state.settings.kind not in ("mean", "CM2")})
        return [
            *binning,
            self._tuning(smoothness, "smoothness"),
            self._tuning(tick_box("Fit a nugget"), "nugget"),
            controls.setting(tick_box("Show the cloud of pairs"), "cloud"),
        ]

    def _tuning(self, widget: Any, name: str) -> Any:
        state = self.state

        def write(value: Any) -> None:
            if value is not None or name == "family":  # an emptied number field keeps its old value
                state.auto_fit(**{name: value})

        return self.controls.bind(widget, lambda: getattr(state.settings.tuning(), name), write)

    def _set_lag(self, kilometres: float | None) -> None:
        if kilometres is not None:
            require_lag(kilometres / EARTH_RADIUS_KM)
        self.state.update(max_lag=kilometres and kilometres / EARTH_RADIUS_KM)
