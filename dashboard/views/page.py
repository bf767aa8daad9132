"""What every page has: controls, and cards on a twelve-column grid."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from ionotrend.dashboard.state import State
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.views.refresher import Refresher


def share_of_screen(share: float, reserved: int, least: int = 190) -> str:
    """A CSS height: this share of what the window has left after `reserved` pixels."""
    return f"max({least}px, calc((100vh - {reserved}px) * {share}))"


class Page:
    """A subclass makes its cards and controls, then calls `arrange`."""

    def __init__(self, state: State) -> None:
        self.state, self.controls = state, Controls(state)

    def arrange(self, *parts: Any, groups: Sequence[Sequence[Card]]) -> None:
        """`parts` fill the grid in reading order. `groups` appear in turn, so put slow cards last."""
        views = (part.view if isinstance(part, Card) else part for part in parts)
        self.view = pn.Column(*views, css_classes=["grid"], sizing_mode="stretch_width", margin=0)
        self.refresher = Refresher(groups)
        for card in self.refresher.cards:
            card.view.on_msg(lambda event: self.state.analysis.jobs.toggle(event.data["job"]))

    def refresh(self, at_once: bool = False) -> None:
        self.controls.sync()
        self.refresher.request(self.state.analysis, at_once)
