"""A declared page on the screen: its cards and its controls, on a twelve-column grid."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import panel as pn

from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.pages.page import Card, Heading, Page, Widgets
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.sharing.exports import KINDS, export, stamp_of
from ionotrend.dashboard.views.cards import CardView
from ionotrend.dashboard.views.controls import Controls, heading
from ionotrend.dashboard.views.refresher import Refresher
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.state import State

FigureHook = Callable[[InteractiveChart], None]


class PageView:
    """A page with `Widgets` has a subclass called `View`, in the module of the page's name beside this one."""

    zoom = 1.0

    def __init__(self, page: Page, state: State) -> None:
        self.page, self.state, self.controls = page, state, Controls(state)
        self.figure_hooks: dict[str, FigureHook] = {}  # by card: each gets that card's figure when it is made
        widgets, parts = self.widgets(), []
        turns: dict[int, list[CardView]] = {}
        for part in page.layout:
            if isinstance(part, Widgets):
                parts += widgets[part.name]
            elif isinstance(part, Heading):
                parts.append(heading(part.text))
            else:
                turns.setdefault(part.turn, []).append(card := self._card(part))
                parts.append(card.view)
        self.view = pn.Column(*parts, css_classes=["grid", f"{page.name}-page"], sizing_mode="stretch_width", margin=0)
        self.refresher = Refresher([turns[turn] for turn in sorted(turns)], partial(self.controls.sync, results=True))

    def widgets(self) -> dict[str, list[Any]]:
        """What fills each of the page's places for `Widgets`, by its name."""
        return {}

    def open_station(self, card: str, code: str) -> None:
        """A mark or a row of this card was clicked."""
        self.state.open_station(code)

    def _card(self, card: Card) -> CardView:
        on_pick = partial(card.on_pick, self.state) if card.on_pick else None
        shown = CardView(
            card, on_pick, self.figure_hooks.get(card.name), self.zoom, partial(self.open_station, card.name)
        )
        shown.view.on_msg(partial(self._card_message, shown))
        return shown

    def _card_message(self, shown: CardView, event: Any) -> None:
        message, content = event.data, shown.content
        if "job" in message:
            self.state.toggle_job(message["job"])
        elif "seen" in message:
            self.refresher.seen(shown, bool(message["seen"]))
        elif "slide" in message:
            self.controls.act(self._add_slide, shown)
        elif "station" in message:
            self.open_station(shown.name, message["station"])
        elif "keys" in message:
            shown.pick_rows(message["keys"])
        elif content is not None and message["kind"] in KINDS[type(content)]:
            printed = content.printed() if isinstance(content, Chart) else content
            make = partial(
                export, printed, message["kind"], stamp_of(shown.card, self.state.analysis), message["width"]
            )
            self.state.on_download(f"{shown.name}.{message['kind']}", make)

    def _add_slide(self, shown: CardView) -> None:
        if shown.content and shown.card.on_slides:
            slides = talk.with_card(self.state.settings, self.page.name, shown.name)
            self.state.update(talk=slides, previewed=len(slides) - 1)
            self.state.on_message(f"It is slide {len(slides)} on the Talk page.", True)

    def refresh(self, at_once: bool = False) -> None:
        self.controls.sync()
        self.refresher.request(self.state.analysis, at_once)


def view_of(page: Page, state: State) -> PageView:
    has_widgets = any(isinstance(part, Widgets) for part in page.layout)
    kind: type[PageView] = import_module(f"{__package__}.{page.name}").View if has_widgets else PageView
    return kind(page, state)
