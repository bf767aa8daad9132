"""The Studies page's controls."""

from typing import Any

from ionotrend.dashboard.figures.names import TEST_NAMES
from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import PageView


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        controls = self.controls
        choices = toolbar(
            controls.setting(
                menu("Stations", {"designs": "The paper's network sizes", "selection": "The selected stations"}, 200),
                "study_stations",
            ),
            controls.setting(
                menu("Runs", {runs: f"{runs:,}" for runs in (20, 100, 400, 1000, 10000)}, 90), "study_runs"
            ),
            controls.setting(menu("Test in the power study", TEST_NAMES, 180), "study_test"),
        )
        return {"choices": [choices]}
