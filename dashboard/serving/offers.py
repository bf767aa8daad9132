"""The banner that offers the work of closed tabs, or says what became of this tab's own."""

from html import escape
from typing import Any

import panel as pn

from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.serving.recovery import Offer
from ionotrend.dashboard.views.controls import Controls

MOST_LISTED = 50


class Offers:
    def __init__(self, tab: KeptTab) -> None:
        self._tab, self._controls = tab, Controls(tab.state)
        self.view = pn.Column(sizing_mode="stretch_width", margin=0)
        self._offers = tab.offers()
        if tab.notice:
            self._show(_words(tab.notice), self._controls.button("OK", self._ask, about="Puts this notice away."))
        else:
            self._ask()

    def _ask(self) -> None:
        """An answer concerns the one piece of work that is on show."""
        offers = self._offers[:MOST_LISTED]
        if not offers:
            self.view.objects = []
            return
        labels = {f"{number}. {offer.words}": number - 1 for number, offer in enumerate(offers, 1)}
        choice = pn.widgets.Select(
            options=labels, sizing_mode="stretch_width", min_width=300, margin=(2, 10, 2, 0), align="center"
        )
        if len(offers) == 1:
            question = [_words(f"Your work was kept from {offers[0].words}.")]
        else:
            question = [_words(f"Work was kept from {len(self._offers)} tabs:\u2002", sizing_mode=None), choice]
        self._show(
            *question,
            self._controls.button(
                "Restore it",
                lambda: self._restore(offers[choice.value]),
                color="primary",
                about="Opens that work in this tab.",
            ),
            self._controls.button(
                "Dismiss",
                lambda: self._dismiss(offers[choice.value]),
                margin=(0, 0, 0, 6),
                about="Stops offering that work.",
            ),
            self._controls.button("Later", self._hide, margin=(0, 0, 0, 6), about="The next new tab offers it again."),
        )

    def _show(self, *parts: Any) -> None:
        self.view.objects = [pn.Row(*parts, css_classes=["offer"], sizing_mode="stretch_width", margin=(0, 0, 8, 0))]

    def _hide(self) -> None:
        self.view.objects = []

    def _restore(self, offer: Offer) -> None:
        def restored() -> None:
            self._hide()
            if self._tab.offers():
                self._tab.state.on_message("Your other work is still kept. A new tab offers it.", True)

        self._tab.restore(offer, restored)

    def _dismiss(self, offer: Offer) -> None:
        self._tab.dismiss(offer)
        self._offers.remove(offer)
        self._ask()


def _words(text: str, sizing_mode: str | None = "stretch_width") -> Any:
    return pn.pane.HTML(escape(text), sizing_mode=sizing_mode, align="center", margin=0, disable_math=True)
