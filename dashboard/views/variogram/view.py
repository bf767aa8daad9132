"""The Variogram page's controls."""

from contextlib import suppress
from typing import Any

import panel as pn

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError
from ionotrend.core.spatial.choice import PAPERS
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.spatial.variogram import ESTIMATORS, require_lag
from ionotrend.dashboard.views.controls import NO_CHOICE, menu, switch, tick_box, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.variogram.fitter import Fitter
from ionotrend.dashboard.views.variogram.month_player import MonthPlayer
from ionotrend.dashboard.workspace.fitter_targets import TARGETS
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.topics import spatial
from ionotrend.dashboard.workspace.topics.correlation import MOST_P

NUMBERED = ("year", "x", "y")
DRIFT_NAMES = {None: "No", "latitude": "Geographic", "dip": "Dip latitude", "equatorial": "Equatorial crests"}


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        fitter = Fitter(self)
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
        more, expert = controls.folded(*fitter.fields(), *self._expert_settings(), label="More")
        drift, tie, papers = self._form()
        buttons = [
            controls.button("Auto-fit", state.auto_fit, color="primary"),
            papers,
            controls.follow(controls.button("Undo", state.undo), lambda: {"disabled": not state.can_undo}),
        ]
        shows = controls.setting(switch({False: "Values", True: "Anomalies"}), "map_anomaly")
        return {
            "choices": [toolbar(target, drift, family, tie, *buttons, more), expert, years],
            "map": [toolbar(shows, *MonthPlayer(self, "field").widgets)],
        }

    def _form(self) -> list[Any]:
        """The controls that only the curves' variogram has. They show what Auto-fit chose, once it has."""
        state, controls = self.state, self.controls
        drift, tie = menu("Allow for latitude", DRIFT_NAMES, 150), tick_box("Same range both ways")
        drift.param.watch(lambda change: controls.act(self._refit, "drift", change.new), "value")
        tie.param.watch(lambda change: controls.act(self._refit, "directional", not change.new), "value")
        controls.follow(drift, lambda: {"value": self._settled().drift or NO_CHOICE}, result=True)
        controls.follow(tie, lambda: {"value": not self._settled().directional}, result=True)
        widgets = [drift, tie, controls.button(PAPERS, lambda: state.tune(Tuning()))]
        return [controls.follow(each, lambda: {"visible": state.settings.target == "mean"}) for each in widgets]

    def _settled(self) -> Tuning:
        with suppress(InputError):
            if self.state.settings.target == "mean":
                return spatial.settled(self.state.analysis)
        return self.state.settings.tuning("mean")

    def _refit(self, name: str, value: Any) -> None:
        if name == "drift" and (value := None if value == NO_CHOICE else value):
            spatial.drift(self.state.analysis, value)  # refuses one that these stations can't show
        self.state.refit(**{name: value})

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
        latitude = pn.widgets.FloatInput(
            label="Mean at (°N)", placeholder="the middle", start=-90, end=90, step=5, width=104, margin=0, value=None
        )
        controls.follow(latitude, lambda: {"visible": state.settings.target == "mean"})
        controls.follow(latitude, lambda: {"disabled": not self._settled().drift}, result=True)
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
            controls.setting(latitude, "mean_latitude"),
            self._tuning(smoothness, "smoothness"),
            self._tuning(tick_box("Fit a nugget"), "nugget"),
            controls.setting(tick_box("Show the cloud of pairs"), "cloud"),
        ]

    def _tuning(self, widget: Any, name: str) -> Any:
        state = self.state

        def write(value: Any) -> None:
            if value is not None or name == "family":  # an emptied number field keeps its old value
                state.refit(**{name: value})

        return self.controls.bind(widget, lambda: getattr(state.settings.tuning(), name), write)

    def _set_lag(self, kilometres: float | None) -> None:
        if kilometres is not None:
            require_lag(kilometres / EARTH_RADIUS_KM)
        self.state.update(max_lag=kilometres and kilometres / EARTH_RADIUS_KM)
