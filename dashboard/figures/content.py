"""What a builder returns: a chart, a table or a finding, described apart from any drawing library.

All text is plain. Whatever draws it must escape it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from ionotrend.core.messages import joined
from ionotrend.dashboard.workspace.jobs import JobProgress

# The columns of `Layer.data` that each kind needs.
Kind = Literal[
    "line",  # x, y
    "curves",  # xs, ys: one array a curve
    "points",  # x, y
    "band",  # x, lower, upper
    "cells",  # left, right, bottom, top
    "segments",  # x0, y0, x1, y1
    "text",  # x, y, text
    "level",  # y: a line across the chart
    "upright",  # x: a line up the chart
    "image",  # one row: left, right, bottom, top; value and opacity as rows x columns
]
SERIES = ("blue", "orange", "green", "purple", "sky", "red", "yellow")
Numbers = Callable[[], pd.DataFrame]  # makes the result's tidy table, which only a download needs
SLIDE_ROWS = 12  # of a table: as many as can be read from the back of a room


def unfinished(progress: JobProgress | None) -> str:
    """What must go with a result whose job has more to add, wherever there is no progress bar."""
    if progress is None or progress.finished:
        return ""
    return f"Unfinished: only {progress.done:,} of {progress.total:,} pieces have been computed."


@dataclass(frozen=True)
class Axis:
    label: str = ""
    limits: tuple[float, float] | None = None
    ticks: dict[float, str] | None = None
    log: bool = False
    tick_count: int = 6  # roughly, where `ticks` are not given


@dataclass(frozen=True)
class Scale:
    """Colours a layer by its `value` column."""

    label: str
    low: float
    high: float
    diverging: bool = False

    @classmethod
    def about_zero(cls, label: str, limit: float) -> "Scale":
        limit = limit if limit > 0 else 1.0
        return cls(label, -limit, limit, diverging=True)


@dataclass(frozen=True, eq=False)
class Layer:
    """Marks of one kind.

    Optional columns: `tip` shows on hover; `station` is the code that a click on the mark opens; `key` lets a mark be
    picked, and `picked` says which are; `value`, `colour`, `size` and `marker` vary the marks. `colour` is a name in
    the theme.
    """

    kind: Kind
    data: dict[str, Any]
    colour: str = "ink"
    label: str = ""  # in the legend
    size: float = 1.5  # a line's width or a point's diameter, in pixels
    alpha: float = 1.0
    dashed: bool = False
    marker: str = "circle"
    hollow: bool = False
    right_axis: bool = False
    decoration: bool = False  # guides the eye; not data
    control: bool = False  # for the mouse, so it has no place in a printed figure
    moving: bool = False  # follows a handle, so it is painted on top, without the rest of the chart
    borrowed: str = ""  # for marks that stand in for results to come, and so are never printed: the caption's words

    @property
    def is_empty(self) -> bool:
        return not len(next(iter(self.data.values())))


@dataclass(frozen=True, eq=False)
class Chart:
    """Layers of marks on a pair of axes. Marks are placed for the eye, so the result itself is in `numbers`."""

    title: str
    x: Axis
    y: Axis
    layers: dict[str, Layer]
    numbers: Numbers
    right: Axis | None = None
    scale: Scale | None = None
    projection: str | None = None  # set for a map, whose coordinates are already projected
    caption: str = ""
    progress: JobProgress | None = None  # the job that is still filling it in
    hint: str = ""  # on how to use it, shown in the dashboard alone
    description: str = ""  # all that its numbers came from, which goes wherever they do

    def printed(self) -> "Chart":
        """As it may leave the page: with nothing for the mouse, nothing borrowed, and a word if it is unfinished."""
        layers = {name: layer for name, layer in self.layers.items() if not (layer.control or layer.borrowed)}
        caption = self.caption
        for words in {layer.borrowed for layer in self.layers.values()} - {""}:
            caption = caption.replace(words, "").strip()
        if (notice := unfinished(self.progress)) not in caption:
            caption = joined([notice, caption])
        return replace(self, layers=layers, caption=caption)


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    frame: pd.DataFrame
    formats: dict[str, str] = field(default_factory=dict)  # a format specification for each numeric column
    caption: str = ""
    progress: JobProgress | None = None  # the job that is still filling it in
    hint: str = ""  # on how to use it, shown in the dashboard alone
    stations: tuple[str, ...] = ()  # for each row, the code that a click on it opens
    keys: tuple[Any, ...] = ()  # for each row, what its button picks; their texts must differ
    action: str = ""  # the word on those buttons; with none, the whole row is the button
    current: int | None = None  # the row that is in force
    description: str = ""  # all that its numbers came from, which goes wherever they do
    most_rows: int | None = None  # that there is room to show
    numbers: Numbers | None = None  # where the frame is laid out for the eye, or has words for numbers

    def shortfall(self, rows_shown: int) -> str:
        """What is missing where only these first rows are shown."""
        cut = f"The first {rows_shown:,} of {len(self.frame):,} rows." if rows_shown < len(self.frame) else ""
        return f"{unfinished(self.progress)} {cut}".strip()


@dataclass(frozen=True)
class Finding:
    """A result in one plain sentence, with what qualifies it."""

    headline: str
    detail: str = ""
    notes: tuple[str, ...] = ()
    progress: JobProgress | None = None
    explanation: str = ""  # of the method, for a physicist
    equation: str = ""
    caveats: tuple[str, ...] = ()  # unlike the notes, these are never folded away or left off a slide
    description: str = ""  # all that its numbers came from, which goes wherever they do
    sample: str = ""  # a sentence of the detail for a slide to keep, where the result is of only part of the selection


@dataclass(frozen=True, eq=False)
class Framed:
    """A slide: a title, a figure or the reason why there is none, and a foot that says what qualifies it."""

    title: str
    body: Chart | Table | str
    finding: str = ""
    caveats: tuple[str, ...] = ()
    caption: str = ""
    stamp: str = ""  # for simulated data
    notes: str = ""  # the speaker's
    progress: JobProgress | None = None

    def __post_init__(self) -> None:
        if isinstance(self.body, Table):  # an audience can't scroll
            object.__setattr__(self, "body", replace(self.body, most_rows=SLIDE_ROWS))


Content = Chart | Table | Finding | Framed
