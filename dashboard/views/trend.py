"""The Trend page's controls."""

from typing import Any

from ionotrend.core.simulation.no_trend import NOISES
from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.trend_choices import trend_choices
from ionotrend.dashboard.workspace.topics.simulations import start_error_bar_check

NOISE_NAMES = {
    "A": "A: the paper's assumptions",
    "B": "B: offsets, seasons, slow noise",
    "C": "C: these stations' responses",
}


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state = self.state
        checking = toolbar(
            self.controls.setting(menu("Simulated noise", {name: NOISE_NAMES[name] for name in NOISES}, 240), "noise"),
            self.controls.setting(menu("Runs", {runs: f"{runs:,}" for runs in (20, 100, 400, 1000)}, 80), "runs"),
            self.controls.button(
                "Check this error bar", lambda: start_error_bar_check(state.analysis), color="primary"
            ),
        )
        return {"choices": [*trend_choices(state, self.controls)], "checking": [checking]}
