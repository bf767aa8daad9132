"""The Windows page."""

from ionotrend.dashboard.figures import windows
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.page import Page, share_of_screen


class WindowsPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        height = share_of_screen(1, 130, 320)
        finding = Card("finding", windows.finding)
        heatmap = Card("windows-ols", windows.heatmap, 7, height, on_pick=lambda keys: state.update(window=keys[0]))
        fit = Card("window-fit", windows.window_fit, 5, height)
        self.arrange(finding, heatmap, fit, groups=[[finding, heatmap, fit]])
