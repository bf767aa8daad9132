"""The Variogram page."""

from typing import Any

import panel as pn

from ionotrend.core.spatial.distance import EARTH_RADIUS_KM
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.spatial.variogram import ESTIMATORS, require_lag
from ionotrend.dashboard.figures import variogram
from ionotrend.dashboard.state import State
from ionotrend.dashboard.targets import TARGETS
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import menu, tick_box, toolbar
from ionotrend.dashboard.views.fitter import Fitter
from ionotrend.dashboard.views.page import Page, share_of_screen


class VariogramPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        controls, height = self.controls, share_of_screen(1 / 3, 222, 175)
        fitter = Fitter(state, controls, 7, "100%", rows=3)
        finding = Card("finding", variogram.finding)
        weights = Card("weights", variogram.weights, 5, height)
        effect = Card("effect", variogram.effect, 5, height)
        second = Card("second-effect", variogram.second_effect, 5, height)
        third = Card("third-effect", variogram.third_effect, 12, "240px")

        families = {None: "Best fit"} | {key: name[0].upper() + name[1:] for key, name in FAMILY_NAMES.items()}
        family = self._tuning(menu("Family", families, 112), "family")
        more, expert = controls.folded(*self._expert_settings(), label="More")
        main = toolbar(
            controls.setting(menu("Variogram of", TARGETS, 176), "target"),
            family,
            *fitter.fields,
            *fitter.buttons,
            more,
        )
        self.arrange(
            finding, main, expert, fitter.card, weights, effect, second, third,
            groups=[[finding, fitter.card, weights, effect, second], [third]],
        )  # fmt: skip

    def _expert_settings(self) -> list[Any]:
        controls, state = self.controls, self.state
        lag = pn.widgets.FloatInput(
            label="Maximum lag (km)", placeholder="automatic", step=500, width=130, margin=0, value=None
        )
        smoothness = pn.widgets.FloatInput(label="Matérn ν", start=0.1, end=10, step=0.5, value=1.5, width=90, margin=0)
        return [
            controls.setting(menu("Estimator", ESTIMATORS), "estimator"),
            controls.setting(menu("Bins", {n: str(n) for n in (6, 8, 10, 12, 14, 16, 20, 25, 30, 40)}, 70), "bins"),
            controls.bind(
                lag,
                lambda: state.settings.max_lag and round(state.settings.max_lag * EARTH_RADIUS_KM, 6),
                self._set_lag,
            ),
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
