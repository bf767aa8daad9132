"""The Components page."""

from collections.abc import Callable

from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures import components
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.cards import Builder, Card
from ionotrend.dashboard.views.controls import switch, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen


def _row(build: Callable[[Analysis, int], Chart], row: int) -> Builder:
    return lambda analysis: build(analysis, analysis.settings.component + row)


class ComponentsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        height = share_of_screen(1 / 3, 212, 180)
        finding = Card("finding", components.finding)
        top = [Card("component-mean", components.mean, 8, height), Card("explained", components.explained, 4, height)]
        builders = {
            "component": components.component,
            "perturbed": components.perturbed_mean,
            "scores": components.score_map,
        }
        rows = [
            [Card(f"{name}-{row + 1}", _row(build, row), 4, height) for name, build in builders.items()]
            for row in (0, 1)
        ]
        first = self.controls.setting(switch({0: "Components 1 and 2", 2: "3 and 4", 4: "5 and 6"}), "component")
        tune = self.controls.button("Tune CM2's variogram", lambda: state.update(page="variogram", target="CM2"))
        self.arrange(finding, toolbar(first, tune), *top, *rows[0], *rows[1], groups=[[finding, *top], *rows])
