"""The Correlation page's controls."""

from typing import Any

from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.preparation_choices import preparation_choices
from ionotrend.dashboard.workspace.topics.correlation import MOST_P, MOST_Q


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        counts = [
            controls.setting(menu(f"{words} ({name})", {n: str(n) for n in range(1, most + 1)}, 125), name)
            for name, words, most in (("p", "Components", MOST_P), ("q", "Of the other field", MOST_Q))
        ]
        tune = controls.button("Tune the scores' variograms", lambda: state.update(page="variogram", target="x 1"))
        return {"choices": [toolbar(*counts, *preparation_choices(state, controls), tune)]}
