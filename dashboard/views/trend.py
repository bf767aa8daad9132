"""The Trend page."""

from ionotrend.core.trend.terms import MODELS, model_name
from ionotrend.dashboard.figures import trend
from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import menu, toolbar
from ionotrend.dashboard.views.page import Page, share_of_screen

MODEL_CHOICES = {model: model_name(model)[0].upper() + model_name(model)[1:] for model in (None, *MODELS)}


class TrendPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        height = share_of_screen(1, 205, 320)
        finding = Card("finding", trend.finding)
        cards = [
            Card("partial-residuals", trend.partial_residuals, 8, height),
            Card("coefficients", trend.coefficients, 4, height),
        ]
        model = self.controls.setting(menu("Model", MODEL_CHOICES, 230), "model")
        self.arrange(finding, toolbar(model), *cards, groups=[[finding, *cards]])
