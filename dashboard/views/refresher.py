"""Keeps a page's cards up with the state, off the server's thread."""

import logging
import threading
from collections.abc import Sequence
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures.content import Content
from ionotrend.dashboard.views.cards import Card

STALE_AFTER_MS = 250


def build_safely(card: Card, analysis: Analysis) -> Content | InputError:
    """The one place where errors become sentences."""
    try:
        return card.build(analysis)
    except InputError as reason:
        return InputError(str(reason))  # without the traceback, which would keep the data alive
    except Exception as fault:
        logging.getLogger("ionotrend").exception("The %s card failed", card.name)
        return InputError(f"A fault in ionotrend ({type(fault).__name__}) stopped this. The terminal has the details.")


class Refresher:
    """Builds the cards group by group in a thread. Only the newest request is ever drawn."""

    def __init__(self, groups: Sequence[Sequence[Card]]) -> None:
        self._groups = groups
        self.cards = [card for group in groups for card in group]
        self._document: Any = pn.state.curdoc
        self._lock = threading.Lock()
        self._wanted: Analysis | None = None
        self._running = False
        self._pending: set[Card] = set()

    def request(self, analysis: Analysis, at_once: bool = False) -> None:
        """`at_once` builds the first group here and now, so that it is part of the page that the browser loads."""
        self._pending = set(self.cards)
        if self._document is None or self._document.session_context is None:  # in a script or a notebook
            self._wanted = analysis
            for group in self._groups:
                self._draw(analysis, self._build(group, analysis))
            return
        with self._lock:
            self._wanted, idle, self._running = analysis, not self._running, True
        if at_once:
            self._draw(analysis, self._build(self._groups[0], analysis))
        self._document.add_timeout_callback(partial(self._mark_stale, analysis), STALE_AFTER_MS)
        if idle:
            threading.Thread(target=self._work, daemon=True).start()

    def stop(self) -> None:
        """Abandon the work in hand. The cards no longer follow the state, so they must not pass for current."""
        self._wanted = None
        for card in self.cards:
            card.mark_stale()

    def _work(self) -> None:
        done = None
        while True:
            with self._lock:
                analysis = self._wanted
                if analysis is None or analysis is done:
                    self._running = False
                    return
            for group in self._groups:
                contents = self._build(group, analysis)
                if self._wanted is not analysis:
                    break
                self._document.add_next_tick_callback(partial(self._draw, analysis, contents))
            else:
                done = analysis

    def _build(self, group: Sequence[Card], analysis: Analysis) -> dict[Card, Content | InputError]:
        return {card: build_safely(card, analysis) for card in group if self._wanted is analysis}

    def _draw(self, analysis: Analysis, contents: dict[Card, Content | InputError]) -> None:
        if analysis is not self._wanted:
            return
        with pn.io.hold(self._document, freeze=True):
            for card, content in contents.items():
                card.show(content)
        self._pending -= set(contents)

    def _mark_stale(self, analysis: Analysis) -> None:
        if analysis is self._wanted:
            for card in self._pending:
                card.mark_stale()
