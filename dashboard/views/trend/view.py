"""The Trend page's controls."""

from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.simulation.no_trend import NOISES
from ionotrend.dashboard.pages.page import Page
from ionotrend.dashboard.pages.trend import FOLDS
from ionotrend.dashboard.views.controls import explained, menu, tick_box, toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.trend.choices import trend_choices
from ionotrend.dashboard.views.trend.groups import group_choices
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics.comparisons import slope_year
from ionotrend.dashboard.workspace.topics.simulations import start_error_bar_check

FOLD_OF = {card: name for name, fold in FOLDS.items() for card in fold.cards}
NOISE_NAMES = {
    "A": "A: the paper's assumptions",
    "B": "B: offsets, seasons, slow noise",
    "C": "C: these stations' responses",
}


def _is_shown(card: str, analysis: Analysis) -> bool:
    if card == "hour-by-month":
        return analysis.data.dataset.has_hours
    return card not in FOLD_OF or FOLD_OF[card] in analysis.settings.unfolded


class View(PageView):
    def __init__(self, page: Page, state: State) -> None:
        super().__init__(page, state)
        for card in self.refresher.cards:
            self.controls.follow(card.view, partial(self._visibility, card.name))

    def _visibility(self, card: str) -> dict[str, Any]:
        return {"visible": _is_shown(card, self.state.analysis)}

    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        checking = toolbar(
            controls.setting(
                menu(
                    "Simulated noise",
                    {name: NOISE_NAMES[name] for name in NOISES},
                    240,
                    about="What the simulated records are like. B and C are closer to real ones than A.",
                ),
                "noise",
            ),
            controls.setting(
                menu(
                    "Runs",
                    {runs: f"{runs:,}" for runs in (20, 100, 400, 1000)},
                    80,
                    about="More runs take longer, and give smaller error bars.",
                ),
                "runs",
            ),
            controls.button(
                "Check this error bar",
                lambda: start_error_bar_check(state.analysis),
                color="primary",
                about="Starts the simulation.",
            ),
        )
        controls.follow(checking, partial(self._visibility, "error-bar-check"))
        folds = controls.bind(
            pn.widgets.CheckButtonGroup(
                options={fold.label: name for name, fold in FOLDS.items()},
                margin=0,
                **explained([fold.about for fold in FOLDS.values()]),
            ),
            lambda: [fold for fold in FOLDS if fold in state.settings.unfolded],
            lambda names: state.update(unfolded=tuple(names)),
        )
        year = controls.bind(
            pn.widgets.IntInput(
                label="Change of slope in",
                width=120,
                margin=0,
                **explained("The trend before this year is compared with that from it on. Choose it beforehand."),
            ),
            lambda: slope_year(state.analysis),
            lambda year: state.update(slope_year=year),
        )
        views = toolbar(
            controls.setting(
                tick_box("Stations' curves", about="Draws each station behind the yearly means."), "station_curves"
            ),
            pn.layout.HSpacer(),
            controls.setting(
                tick_box("Unfold every choice", about="Also lists the choices that hardly move the answer."),
                "every_choice",
            ),
        )
        return {
            "choices": [*trend_choices(state, controls)],
            "views": [views],
            "slope": [toolbar(year)],
            "groups": [group_choices(state, controls)],
            "folds": [toolbar(folds)],
            "checking": [checking],
        }
