"""The Studies page."""

from functools import partial

from ionotrend.core.functional.correlation import TESTS
from ionotrend.core.simulation.studies import STUDY_SIZES
from ionotrend.dashboard.figures import studies
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.workspace.state import State


class StudiesPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        controls, finding = self.controls, Card("finding", studies.finding)
        cards = [
            Card(f"study-{name}", partial(studies.chart, study=name), 6, share_of_screen(0.5, 190, 270))
            for name in STUDY_SIZES
        ]
        choices = toolbar(
            controls.setting(
                menu("Stations", {"designs": "The paper's network sizes", "selection": "The selected stations"}, 200),
                "study_stations",
            ),
            controls.setting(
                menu("Runs", {runs: f"{runs:,}" for runs in (20, 100, 400, 1000, 10000)}, 90), "study_runs"
            ),
            controls.setting(menu("Test in the power study", {test: test for test in TESTS}, 150), "study_test"),
        )
        self.arrange(finding, choices, *cards, groups=[[finding, *cards]])
