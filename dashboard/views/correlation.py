"""The Correlation page."""

from functools import partial

from ionotrend.dashboard.figures import correlation
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import heading, menu, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.views.preparation_choices import preparation_choices
from ionotrend.dashboard.workspace.analysis import MOST_P, MOST_Q
from ionotrend.dashboard.workspace.state import State


class CorrelationPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        controls, upper, lower = self.controls, share_of_screen(0.56, 215, 300), share_of_screen(0.44, 215, 220)
        finding = Card("finding", correlation.finding)
        top = [
            Card("against-p", correlation.against_p, 6, upper),
            Card("p-values", correlation.p_value_table, 6, upper),
        ]
        scatters = [
            Card(f"scatter-{index + 1}", partial(correlation.scatter, index=index), 3, lower) for index in range(4)
        ]
        tables = [
            Card("score-models", correlation.model_table, 7, "100%"),
            Card("by-scaling", correlation.scaling_table, 5, "100%"),
        ]
        pairs = Card("paired-curves", correlation.paired_curves, 12, share_of_screen(0.85, 60, 480))
        counts = [
            controls.setting(menu(f"Components, {name}", {n: str(n) for n in range(1, most + 1)}, 100), name)
            for name, most in (("p", MOST_P), ("q", MOST_Q))
        ]
        tune = controls.button("Tune the scores' variograms", lambda: state.update(page="variogram", target="x 1"))
        self.arrange(
            finding,
            toolbar(*counts, *preparation_choices(state, controls), tune),
            *top,
            *scatters,
            heading("What the test rests on"),
            *tables,
            pairs,
            groups=[[finding, *top], scatters, [*tables, pairs]],
        )
