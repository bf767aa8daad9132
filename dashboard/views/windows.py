"""The Windows page."""

from functools import partial

from ionotrend.dashboard.figures import windows
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import switch
from ionotrend.dashboard.views.page import Page, share_of_screen
from ionotrend.dashboard.views.trend_choices import trend_choices
from ionotrend.dashboard.workspace.state import State


class WindowsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        finding = Card("finding", windows.finding)
        height = share_of_screen(0.58, 195, 290)
        maps = [
            Card(
                f"windows-{method}",
                partial(windows.heatmap, method=method),
                4,
                height,
                on_pick=partial(self._open, method),
            )
            for method in ("calibrated", "ols", "published")
        ]
        fit = Card("window-fit", windows.window_fit, 12, share_of_screen(0.42, 195, 220))
        style = self.controls.setting(switch({False: "Colours", True: "The paper's symbols"}), "symbols")
        choices = trend_choices(state, self.controls, style, with_method=False)
        self.arrange(finding, *choices, *maps, fit, groups=[[finding, *maps], [fit]])

    def _open(self, method: str, spans: list[tuple[int, int]]) -> None:
        self.state.update(window=spans[0], window_method=method)
