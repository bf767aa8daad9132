"""What every page has: controls, and cards on a twelve-column grid."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.sharing.exports import KINDS, export, stamp_of
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.views.refresher import Refresher
from ionotrend.dashboard.workspace.state import State

SCREEN_LAYERS = ("handles", "names", "misfit", "opened")  # controls, which have no place in a printed figure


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
        self.refresher = Refresher(groups, partial(self.controls.sync, results=True))
        for card in self.refresher.cards:
            card.view.on_msg(partial(self._card_message, card))

    def _card_message(self, card: Card, event: Any) -> None:
        message, content = event.data, card.content
        if "job" in message:
            self.state.analysis.jobs.toggle(message["job"])
        elif content is not None and message["kind"] in KINDS[type(content)]:
            if isinstance(content, Chart):
                content = replace(
                    content, layers={name: layer for name, layer in content.layers.items() if name not in SCREEN_LAYERS}
                )
            make = partial(export, content, message["kind"], stamp_of(card.name, self.state.analysis), message["width"])
            self.state.on_download(f"{card.name}.{message['kind']}", make)

    def refresh(self, at_once: bool = False) -> None:
        self.controls.sync()
        self.refresher.request(self.state.analysis, at_once)
