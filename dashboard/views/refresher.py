"""Keeps a page's cards up with the state, off the server's thread."""

import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import panel as pn

from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.content import Content
from ionotrend.dashboard.views.cards import CardView
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Task, explain
from ionotrend.dashboard.workspace.jobs import NothingYet

STALE_AFTER_MS = 250
DRAWING_SECONDS = 0.04  # left to the server and the browser after each group, which building the next would slow


def build_safely(card: CardView, analysis: Analysis) -> Content | InputError:
    try:
        return card.card.content(analysis)
    except NothingYet as waiting:
        return waiting.with_traceback(None)
    except Exception as fault:
        return InputError(explain(fault, card.name))


class Refresher:
    """A page's queue of cards. They are built group by group in a thread, and only the newest request is drawn."""

    def __init__(self, groups: Sequence[Sequence[CardView]], after_first: Callable[[], None]) -> None:
        self.groups, self._after_first = groups, after_first
        self.cards = [card for group in groups for card in group]
        self._document: Any = pn.state.curdoc
        self._lock = threading.Lock()
        self._wanted: Analysis | None = None
        self._queue: list[Sequence[CardView]] = []
        self._previews: dict[tuple[CardView, ...], tuple[Analysis, Callable[[], None]]] = {}
        self._running = False
        self._pending: set[CardView] = set()  # not yet drawn for the wanted analysis
        self._unfinished: set[CardView] = set()  # waiting on a job

    def request(self, analysis: Analysis, at_once: bool = False) -> None:
        """`at_once` draws the first group here and now, so that it is part of the page that the browser loads."""
        with self._lock:
            self._wanted, self._pending, self._queue = analysis, set(self.cards), []
            overtaken, self._previews = self._previews, {}
        for _, then in overtaken.values():
            then()
        if self._document is None or self._document.session_context is None:  # a script or a notebook has no later
            self._draw(
                analysis, self._build([card for card in self.cards if card.view.visible], analysis, lazily=False)
            )
            return
        if at_once:
            self._draw(analysis, self._build(self.groups[0], analysis))
        self._document.add_timeout_callback(partial(self._mark_stale, analysis), STALE_AFTER_MS)
        # From the event loop, since a session that is still being made can lose a callback that a thread adds.
        self._document.add_next_tick_callback(partial(self._enqueue, self.groups[at_once:]))

    def preview(self, analysis: Analysis, cards: Sequence[CardView], then: Callable[[], None]) -> None:
        """Show what these cards would be, as during a drag, ahead of other work. A later preview of them replaces it.

        `then` is called once they are drawn, or have been overtaken by a real change.
        """
        with self._lock:
            self._previews[tuple(cards)] = analysis, then
        self._enqueue([])

    def seen(self, card: CardView, in_view: bool) -> None:
        """The browser says that this card has come into view, or has left it."""
        card.in_view = in_view
        if in_view and (card in self._pending or card in self._unfinished):
            self._enqueue([[card]])

    @property
    def following(self) -> bool:
        return self._wanted is not None

    def progressed(self) -> None:
        """A job has more to show. Any thread may call this."""
        self._enqueue([[]])

    def stop(self) -> None:
        """Abandon the work in hand."""
        self._wanted = None

    def leave(self) -> None:
        """The cards no longer follow the state, so they must not pass for current."""
        self.stop()
        for card in self.cards:
            card.mark_stale()

    def _enqueue(self, groups: Sequence[Sequence[CardView]]) -> None:
        """An empty group stands for the cards that are waiting on a job when its turn comes."""
        with self._lock:
            self._queue += [group for group in groups if group not in self._queue]
            idle, self._running = not self._running, True
        if idle:
            Task(self._work).start()

    def _work(self, _: Task) -> None:
        while True:
            with self._lock:
                analysis = self._wanted
                if analysis is None or not (self._queue or self._previews):
                    self._running = False
                    return
                preview = self._previews.popitem() if self._previews else None
                if not preview:
                    group = self._queue.pop(0) or [card for card in self.cards if card in self._unfinished]
            if preview:
                cards, (trial, then) = preview
                contents = {card: build_safely(card, trial) for card in cards}
                self._document.add_next_tick_callback(partial(self._draw_preview, analysis, contents, then))
                continue
            contents = self._build(group, analysis)
            if contents and self._wanted is analysis:
                self._document.add_next_tick_callback(partial(self._draw_when_loaded, analysis, contents))
                if self._queue and not self._previews:
                    time.sleep(DRAWING_SECONDS)

    def _build(
        self, group: Sequence[CardView], analysis: Analysis, lazily: bool = True
    ) -> dict[CardView, Content | InputError]:
        """A card that is out of view is left for when it comes into view."""
        wanted = (card for card in group if self._wanted is analysis and (card.in_view or not lazily))
        contents = {card: build_safely(card, analysis) for card in wanted}
        for card, content in contents.items():
            progress = getattr(content, "progress", None)
            (self._unfinished.add if progress and not progress.finished else self._unfinished.discard)(card)
        return contents

    def _draw_when_loaded(self, analysis: Analysis, contents: dict[CardView, Content | InputError]) -> None:
        """Panel drops changes that are made while the browser is still fetching the document."""
        if pn.state.loaded:
            self._draw(analysis, contents)
        else:
            pn.state.onload(partial(self._draw, analysis, contents))

    def _draw(self, analysis: Analysis, contents: dict[CardView, Content | InputError]) -> None:
        if analysis is not self._wanted:
            return
        theme = analysis.settings.theme
        # Freezing spares a walk over the document for each new figure, and costs one where there is none.
        with pn.io.hold(
            self._document, freeze=any(card.needs_figure(content, theme) for card, content in contents.items())
        ):
            for card, content in contents.items():
                card.show(content, theme)
        self._pending -= set(contents)
        if self.cards[0] in contents:
            self._after_first()

    def _draw_preview(
        self, beneath: Analysis, contents: dict[CardView, Content | InputError], then: Callable[[], None]
    ) -> None:
        with pn.io.hold(self._document):
            for card, content in contents.items() if beneath is self._wanted else ():
                card.show(content, beneath.settings.theme)
            then()

    def _mark_stale(self, analysis: Analysis) -> None:
        if analysis is self._wanted and pn.state.loaded:
            for card in self._pending:
                card.mark_stale()
