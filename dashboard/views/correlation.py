"""The Correlation page's controls."""

from typing import Any

from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.preparation_choices import preparation_choices
from ionotrend.dashboard.workspace.targets import FirstScores
from ionotrend.dashboard.workspace.topics.correlation import MOST_P, MOST_Q


def _up_to(most: int) -> dict[int, str]:
    return {count: str(count) for count in range(1, most + 1)}


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        p = menu("Components (p)", _up_to(MOST_P), 125, about="How many of the records' patterns are tested.")
        q = menu(
            "Of the other field (q)", _up_to(MOST_Q), 125, about="How many of the second field's patterns are tested."
        )
        counts = [controls.setting(p, "p"), controls.setting(q, "q")]
        tune = controls.button(
            "Tune the scores' variograms",
            lambda: state.update(page="variogram", target=FirstScores(1)),
            about="Opens it on the Variogram page.",
        )
        return {"choices": [toolbar(*counts, *preparation_choices(state, controls), tune)]}
