"""The Variogram page's controls."""

from contextlib import suppress
from dataclasses import astuple
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError
from ionotrend.core.spatial.choice import PAPERS
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.spatial.variogram import ESTIMATORS, require_lag
from ionotrend.dashboard.views.controls import NO_CHOICE, explained, menu, switch, tick_box, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.variogram.fitter import Fitter
from ionotrend.dashboard.views.variogram.month_player import MonthPlayer
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.fitting import target_of, tuning_of
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.targets import CURVES, KINDS, FirstScores, Target, YearResiduals, is_numbered
from ionotrend.dashboard.workspace.topics import spatial, trends
from ionotrend.dashboard.workspace.topics.correlation import MOST_P

DRIFT_NAMES = {None: "No", "latitude": "Geographic", "dip": "Dip latitude", "equatorial": "Equatorial crests"}


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        fitter = Fitter(self)
        self.figure_hooks["fitter"] = fitter.add_dragging
        families = {None: "Best fit"} | {key: name[0].upper() + name[1:] for key, name in FAMILY_NAMES.items()}
        family = self._tuning(
            menu(
                "Family",
                families,
                112,
                about="The curve's shape near zero: exponential for a rough field, Gaussian for a very smooth one.",
            ),
            "family",
        )
        kinds = menu(
            "Variogram of",
            {kind: kind.label for kind in KINDS},
            176,
            about="Several analyses each have a variogram of their own. This chooses the one to look at.",
        )
        target = controls.bind(kinds, lambda: self._kind, self._open)
        year = pn.widgets.IntSlider(
            label="Year",
            format="0",
            sizing_mode="stretch_width",
            margin=(0, 12),
            css_classes=["year"],
            **explained("Which year's variogram, or which component's, to look at."),
        )
        controls.follow(year, lambda: self._slider(self._kind))
        year.param.watch(lambda change: controls.act(self._open, self._kind, change.new), "value_throttled")
        years = controls.follow(toolbar(year), lambda: {"visible": is_numbered(self._kind)})
        more, expert = controls.folded(*fitter.fields(), *self._expert_settings(), label="More")
        drift, tie, papers = self._form()
        buttons = [
            controls.button(
                "Auto-fit",
                partial(retuning.auto_fit, state),
                color="primary",
                about="Returns to the automatic model. Locked parameters stay where they are.",
            ),
            papers,
        ]
        shows = controls.setting(
            switch(
                {False: "Values", True: "Anomalies"},
                about=[
                    "Show the kriged values.",
                    "Show departures from the network's mean, in which the solar cycle and the seasons cancel.",
                ],
            ),
            "map_anomaly",
        )
        return {
            "choices": [toolbar(target, drift, family, tie, *buttons, more), expert, years],
            "map": [toolbar(shows, *MonthPlayer(self, "field").widgets)],
        }

    def _form(self) -> list[Any]:
        """The controls that only the curves' variogram has. They show what Auto-fit chose, once it has."""
        state, controls = self.state, self.controls
        drift, tie = (
            menu(
                "Allow for latitude",
                DRIFT_NAMES,
                150,
                about="Takes a gradient out of each month, and shows the variogram of what is left.",
            ),
            tick_box(
                "Same range both ways", about="Untick it to let the field change faster north-south than east-west."
            ),
        )
        drift.param.watch(lambda change: controls.act(self._refit, "drift", change.new), "value")
        tie.param.watch(lambda change: controls.act(self._refit, "directional", not change.new), "value")
        controls.follow(drift, lambda: {"value": self._settled().drift or NO_CHOICE}, result=True)
        controls.follow(tie, lambda: {"value": not self._settled().directional}, result=True)
        widgets = [
            drift,
            tie,
            controls.button(
                PAPERS,
                lambda: retuning.tune(state, retuning.as_in_the_papers(state.analysis)),
                about="One range in all directions and no gradient, fitted to the bins. Locked parameters stay.",
            ),
        ]
        return [controls.follow(each, lambda: {"visible": state.settings.target == CURVES}) for each in widgets]

    def _settled(self) -> Tuning:
        with suppress(InputError):
            if self.state.settings.target == CURVES:
                return spatial.settled(self.state.analysis)
        return self.state.settings.tuning(CURVES)

    def _refit(self, name: str, value: Any) -> None:
        if name == "drift" and (value := None if value == NO_CHOICE else value):
            spatial.drift(self.state.analysis, value)  # refuses one that these stations can't show
        retuning.refit(self.state, **{name: value})

    @property
    def _kind(self) -> type[Target]:
        return type(self.state.settings.target)

    def _open(self, kind: type[Target], number: int | None = None) -> None:
        if kind is YearResiduals and number and number > self._slider(kind)["value"]:  # so that a gap can be passed
            later = (start for start in trends.block_starts(self.state.analysis) if start >= number)
            number = min(later, default=number)
        numbers = [number or self._slider(kind)["value"]] if is_numbered(kind) else []
        self.state.update(target=kind(*numbers))

    def _slider(self, kind: type[Target]) -> dict[str, Any]:
        """Runs through the years, or through a field's components."""
        analysis = self.state.analysis
        first, last, step, usual = 1, MOST_P if kind is FirstScores else analysis.settings.q, 1, 1
        if kind is YearResiduals:
            starts = trends.block_starts(analysis) or analysis.records.years
            first, last, step = starts[0], starts[-1], analysis.settings.trend.options.block_years
            usual = first + (last - first) // (3 * step) * step
        if kind is self._kind and is_numbered(kind):
            (usual,) = astuple(target_of(analysis))
        value = min(max(usual, first), last)
        limits = {"start": first, "end": max(last, first + 1), "step": step, "disabled": first == last}
        return limits | {"value": value, "label": "Year" if kind is YearResiduals else "Component"}

    def _expert_settings(self) -> list[Any]:
        controls, state = self.controls, self.state
        lag = pn.widgets.FloatInput(
            label="Maximum lag (km)",
            placeholder="automatic",
            step=500,
            width=130,
            margin=0,
            value=None,
            **explained("Pairs of stations that are farther apart than this are left out of the variogram."),
        )
        smoothness = pn.widgets.FloatInput(
            label="Matérn ν",
            start=0.1,
            end=10,
            step=0.5,
            value=1.5,
            width=90,
            margin=0,
            **explained("How smooth the Matérn family is: 0.5 is the exponential, and large values near the Gaussian."),
        )
        latitude = pn.widgets.FloatInput(
            label="Mean at (°N)",
            placeholder="the middle",
            start=-90,
            end=90,
            step=5,
            width=104,
            margin=0,
            value=None,
            **explained("With a gradient, the mean is the curve at this latitude."),
        )
        controls.follow(latitude, lambda: {"visible": state.settings.target == CURVES})
        controls.follow(latitude, lambda: {"disabled": not self._settled().drift}, result=True)
        binning = [
            controls.setting(
                menu(
                    "Estimator", ESTIMATORS, about="Matheron's is the usual mean square. The other two resist outliers."
                ),
                "estimator",
            ),
            controls.setting(
                menu(
                    "Bins",
                    {n: str(n) for n in (6, 8, 10, 12, 14, 16, 20, 25, 30, 40)},
                    70,
                    about="How many classes of distance the pairs are sorted into.",
                ),
                "bins",
            ),
            controls.bind(
                lag,
                lambda: state.settings.max_lag and round(state.settings.max_lag * EARTH_RADIUS_KM, 6),
                self._set_lag,
            ),
        ]
        for widget in binning:  # the trend's variograms take these from the Trend page
            controls.follow(widget, lambda: {"disabled": not self._kind.follows_binning})
        return [
            *binning,
            controls.setting(latitude, "mean_latitude"),
            self._tuning(smoothness, "smoothness"),
            self._tuning(tick_box("Fit a nugget", about="Untick it to hold the nugget at zero."), "nugget"),
            controls.setting(
                tick_box(
                    "Show the cloud of pairs", about="Draws every pair of stations, so that an odd one stands out."
                ),
                "cloud",
            ),
        ]

    def _tuning(self, widget: Any, name: str) -> Any:
        state = self.state

        def write(value: Any) -> None:
            if value is not None or name == "family":  # an emptied number field keeps its old value
                retuning.refit(state, **{name: value})

        return self.controls.bind(widget, lambda: getattr(tuning_of(state.analysis), name), write)

    def _set_lag(self, kilometres: float | None) -> None:
        if kilometres is not None:
            require_lag(kilometres / EARTH_RADIUS_KM)
        self.state.update(max_lag=kilometres and kilometres / EARTH_RADIUS_KM)
