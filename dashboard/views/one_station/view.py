"""The controls of the open station's view."""

from functools import partial
from typing import Any

from ionotrend.dashboard.pages.page import Page
from ionotrend.dashboard.views.controls import toolbar
from ionotrend.dashboard.views.edits import EditList
from ionotrend.dashboard.views.one_station.mender import Mender
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace.state import State

MENDED_ON = ("station-curve", "station-difference")


class View(PageView):
    def __init__(self, page: Page, state: State) -> None:
        super().__init__(page, state)
        cards = {card.name: card.view for card in self.refresher.cards}
        self.controls.follow(cards["station-hours"], lambda: {"visible": state.data.dataset.has_hours})
        for name in MENDED_ON:
            self.controls.follow(cards[name], lambda: {"prompt": self._mender.prompt})

    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        self._mender = Mender(state, controls)
        self.figure_hooks |= {name: partial(self._mender.attach, name) for name in MENDED_ON}
        only = controls.button(
            "Only this station",
            lambda: state.select_stations([str(state.settings.opened)]),
            about="Selects it alone, for every page.",
        )
        stepping = "Opens the station before or after this one."
        leaving = toolbar(
            controls.button("←", lambda: state.step_station(-1), about=stepping, css_classes=["stepping"]),
            controls.button("→", lambda: state.step_station(1), about=stepping, css_classes=["stepping"]),
            controls.follow(only, lambda: {"disabled": state.settings.stations == (state.settings.opened,)}),
            controls.button("Close", lambda: state.open_station(None), color="primary", about="Returns to the page."),
            columns=3,
        )
        leaving.css_classes = ["toolbar", "leaving"]
        return {
            "leaving": [leaving],
            "mending": [toolbar(*self._mender.widgets())],
            "edits": [EditList(state, controls, open_first=True).view],
        }

    def refresh(self, at_once: bool = False) -> None:
        self._mender.follow_station()
        super().refresh(at_once)

    def leave(self) -> None:
        self._mender.follow_station()
        self.refresher.leave()
