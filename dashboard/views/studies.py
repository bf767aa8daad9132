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
                menu(
                    "Stations",
                    {"designs": "The paper's network sizes", "selection": "The selected stations"},
                    200,
                    about="Where the simulated stations stand.",
                ),
                "study_stations",
            ),
            controls.setting(
                menu(
                    "Runs",
                    {runs: f"{runs:,}" for runs in (20, 100, 400, 1000, 10000)},
                    90,
                    about="More runs take longer, and give smaller error bars.",
                ),
                "study_runs",
            ),
            controls.setting(
                menu("Test in the power study", TEST_NAMES, 180, about="Whose power to measure."), "study_test"
            ),
        )
        return {"choices": [choices]}
