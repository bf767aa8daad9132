"""A card shows what one builder returns."""

from collections.abc import Callable
from typing import Any

import panel as pn
import param
from bokeh import models

from ionotrend.assets import read_text
from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Framed, Table
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.pages.remedies import naming_controls, with_controls
from ionotrend.dashboard.rendering.interactive import InteractiveChart, OnOpen, OnPick, structure
from ionotrend.dashboard.rendering.markup import finding_html, foot_html, table_html
from ionotrend.dashboard.workspace.jobs import JobProgress

MOST_ROWS_SHOWN = 200
LAZY_TURN = 2
WHOLE_WIDTH_FROM = 4  # columns; in a narrow window, a card that is narrower still takes half
BLANK = {"kind": "waiting", "title": "", "caption": "", "html": "", "reason": "", "stale": False, "progress": None}


class CardFrame(pn.custom.JSComponent):  # type: ignore[misc]
    """Panel's own text panes lay the whole page out again at each change, which would slow every drag."""

    plot = pn.custom.Child()
    shown = param.Dict(default=BLANK)
    about = param.String()  # what the figure shows, for a newcomer
    on_slides = param.Boolean()
    lazy = param.Boolean()  # whether the browser is to say when it comes into view
    slide = param.Integer(default=None, allow_None=True)  # its place in the talk that is being given
    prompt = param.String()  # what the mouse is armed to do here
    _esm = read_text("card.js")


class CardView:
    def __init__(
        self,
        card: Card,
        on_pick: OnPick | None = None,
        on_figure: Callable[[InteractiveChart], None] | None = None,
        zoom: float = 1.0,
        on_open: OnOpen | None = None,
    ) -> None:
        self.card, self.name = card, card.name
        self._on_pick, self._on_figure, self._zoom, self._on_open = on_pick, on_figure, zoom, on_open
        self.content: Chart | Table | None = None  # on show, and so what a download gives
        self.progress: JobProgress | None = None  # set while a job has more to add
        self.in_view = card.turn < LAZY_TURN
        self._drawn: InteractiveChart | None = None
        # A figure inside a Pane is laid out by itself, and not again whenever anything else on the page changes.
        self._holder = models.Pane(styles={"display": "block", "width": "100%", "height": "100%"})
        holder = models.Column(self._holder, sizing_mode="stretch_both")
        self.view = CardFrame(
            plot=pn.pane.Bokeh(holder, margin=0, autodispatch=False),
            margin=0,
            about=card.about,
            on_slides=card.on_slides,
            lazy=not self.in_view,
            css_classes=[card.name, "whole" if card.columns >= WHOLE_WIDTH_FROM else "half"],
            styles={
                "grid-area": f"span {card.rows} / span {card.columns}",
                "height": card.height,
                "width": "100%",
                "max-height": "none",
                "--tallest": card.tallest,
            },
        )

    def show(self, content: Content | InputError, theme: str) -> None:
        progress, frame = getattr(content, "progress", None), {}
        self.progress = None if progress is None or progress.finished else progress
        if isinstance(content, Framed):
            frame = {"title": content.title, "caption": "", "foot": foot_html(content), "notes": content.notes}
            content = InputError(content.body) if isinstance(content.body, str) else content.body
        content = naming_controls(content)
        self.content = content if isinstance(content, Chart | Table) else None
        self.view.shown = (
            BLANK | self._parts(content, theme) | frame | {"progress": self.progress and vars(self.progress)}
        )

    def _parts(self, content: Chart | Table | Finding | InputError, theme: str) -> dict[str, Any]:
        if isinstance(content, InputError):
            return {"kind": "reason", "reason": with_controls(str(content))}
        if isinstance(content, Finding):
            return {"kind": "text", "html": finding_html(content)}
        words = {"title": content.title, "caption": f"{content.caption} {content.hint}".strip()}
        if isinstance(content, Table):
            return words | {
                "kind": "table",
                "html": table_html(
                    content, MOST_ROWS_SHOWN, live=self.card.on_pick is not None or bool(content.stations)
                ),
            }
        self._draw(content, theme)
        return words | {"kind": "chart", "handles": self._handles(content)}

    def _handles(self, chart: Chart) -> dict[str, Any] | None:
        """What the keyboard needs to move a variogram's handles, since it can't reach into the canvas."""
        if "handles" not in chart.layers or not self._drawn:
            return None
        data, words = chart.layers["handles"].data, chart.layers["names"].data["word"]
        rows = zip(data["name"], words, data["amount"], data["locked"], strict=True)
        free = [[name, word, float(f"{size:.4g}")] for name, word, size, locked in rows if not locked]
        return {"figure": self._drawn.figure.id, "free": free}

    def pick_rows(self, texts: list[str] | None) -> None:
        """By their keys' texts, since the rows may have moved since the click. None is all of them."""
        keys = self.content.keys if isinstance(self.content, Table) else ()
        if self._on_pick and (picked := [key for key in keys if texts is None or str(key) in texts]):
            self._on_pick(picked)

    def mark_stale(self) -> None:
        self.view.shown = self.view.shown | {"stale": True}

    def needs_figure(self, content: Content | InputError, theme: str) -> bool:
        shown = content.body if isinstance(content, Framed) else content
        known = self._drawn and (self._drawn.structure, self._drawn.theme)
        return isinstance(shown, Chart) and known != (structure(shown), theme)

    def _draw(self, chart: Chart, theme: str) -> None:
        if self._drawn and not self.needs_figure(chart, theme):
            self._drawn.redraw(chart)
            return
        self._drawn = InteractiveChart(chart, theme, self._on_pick, self._zoom, self._on_open)
        self._drawn.figure.name = self.name
        if self._on_figure:
            self._on_figure(self._drawn)
        self._holder.elements = [self._drawn.figure]
