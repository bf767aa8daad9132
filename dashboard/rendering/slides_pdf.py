"""A talk as a 16:9 PDF, drawn with Matplotlib. The speaker's notes are attached to their pages."""

import textwrap
from collections.abc import Sequence
from io import BytesIO
from itertools import groupby

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from ionotrend.dashboard.figures.content import Chart, Framed, Table
from ionotrend.dashboard.rendering.markup import cell_text
from ionotrend.dashboard.rendering.static import draw, styled
from ionotrend.dashboard.rendering.theme import LIGHT

INCHES = (160 / 25.4, 90 / 25.4)  # small, so that a journal's type sizes are legible from the back of a room
MARGIN, FOOT, HEAD = 0.015, 0.125, 0.09  # as shares of the page
BODY = (MARGIN, FOOT, 1 - 2 * MARGIN, 1 - FOOT - HEAD)
CHARACTERS = 95
TITLE_POINTS, FOOT_POINTS = 12.0, (7.5, 7.0, 6.5, 6.0, 5.5, 5.0, 4.5, 4.0, 3.5, 3.0)
LETTER_WIDTH, LINE_HEIGHT = 0.55, 1.2  # of the type size


def slides_pdf(slides: Sequence[Framed]) -> bytes:
    buffer = BytesIO()
    with styled(), PdfPages(buffer, metadata={"Title": slides[0].title}) as pages:
        for number, slide in enumerate(slides, 1):
            if slide.notes:
                pages.attach_note(slide.notes)
            pages.savefig(slide_figure(slide, f"{number} / {len(slides)}"), dpi=300)
    return buffer.getvalue()


def slide_figure(slide: Framed, position: str) -> Figure:
    figure = Figure(INCHES)
    if isinstance(slide.body, Chart):
        _chart(figure, slide.body.printed())
    elif isinstance(slide.body, Table):
        _table(figure, slide.body)
    else:
        figure.text(0.5, 0.5, textwrap.fill(slide.body, 70), ha="center", va="center", color=LIGHT["muted"], size=9)
    title = figure.text(MARGIN, 1 - HEAD / 2, slide.title, va="center", size=TITLE_POINTS, weight="bold")
    room = (1 - 2 * MARGIN - 0.06) * figure.bbox.width
    title.set_fontsize(TITLE_POINTS * min(room / max(title.get_window_extent().width, 1), 1))
    figure.text(1 - MARGIN, 1 - HEAD / 2, position, ha="right", va="center", size=6, color=LIGHT["muted"])
    _foot(
        figure,
        [
            (slide.finding, "ink"),
            (" ".join([slide.stamp and f"{slide.stamp}.", *slide.caveats]).strip(), "red"),
            (slide.caption, "muted"),
        ],
    )
    return figure


def _chart(figure: Figure, chart: Chart) -> None:
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=BODY))
    axes = draw(figure, chart, CHARACTERS)
    if rows := len(chart.y.ticks or ()):
        axes.tick_params("y", labelsize=min(7, 150 / rows))


def _table(figure: Figure, table: Table) -> None:
    frame, axes = table.frame.iloc[: table.most_rows], figure.add_axes(BODY)
    axes.set_axis_off()
    top = 1.0
    if missing := table.shortfall(len(frame)):
        axes.text(0.5, top, missing, ha="center", va="top", size=8, weight="bold", color=LIGHT["red"])
        top -= 0.06
    rows = [list(map(str, frame.columns))] + [
        [cell_text(value, table.formats.get(name, "")) for name, value in zip(frame.columns, row, strict=True)]
        for row in frame.itertuples(index=False)
    ]
    widths = np.array([max(map(len, column)) + 2.0 for column in zip(*rows, strict=True)])
    height = min(top, len(rows) / 9)
    drawn = axes.table(
        rows,
        colWidths=(widths / widths.sum()).tolist(),
        cellLoc="left",
        edges="B",
        bbox=Bbox.from_bounds(0, top - height, 1, height),
    )
    drawn.auto_set_font_size(False)
    drawn.set_fontsize(min(9, 140 / len(rows), 72 * INCHES[0] * BODY[2] / (1.15 * LETTER_WIDTH * widths.sum())))
    for (row, _), cell in drawn.get_celld().items():
        cell.set(edgecolor=LIGHT["faint"], linewidth=0.4)
        cell.PAD = 0.02
        cell.get_text().set_fontweight("normal" if row else "bold")


def _foot(figure: Figure, parts: list[tuple[str, str]]) -> None:
    """As one paragraph, in the largest type at which all of it fits, since a caveat must not be cut."""
    width, height = 72 * INCHES[0], 72 * INCHES[1]
    words = [(word, colour, _width(word)) for text, colour in parts for word in text.split()]
    for points in FOOT_POINTS:
        placed = _flowed([size for _, _, size in words], BODY[2] * width / points)
        if not placed or (placed[-1][0] + 1) * LINE_HEIGHT * points <= (FOOT - 0.005) * height:
            break
    runs = groupby(zip(words, placed, strict=True), lambda each: (each[1][0], each[0][1]))
    for (row, colour), run in runs:
        members = list(run)
        left, baseline = MARGIN + members[0][1][1] * points / width, FOOT - (row + 0.8) * LINE_HEIGHT * points / height
        figure.text(left, baseline, " ".join(word[0] for word, _ in members), size=points, color=LIGHT[colour])


def _width(word: str) -> float:
    """With the space after it, in units of the type size."""
    font = FontProperties(size=100)
    whole, bars = (text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{word} |", "||"))
    return float(whole - bars) / 100


def _flowed(widths: Sequence[float], room: float) -> list[tuple[int, float]]:
    """Each word's line, and where it starts."""
    placed, row, left = [], 0, 0.0
    for width in widths:
        if left and left + width > room:
            row, left = row + 1, 0.0
        placed.append((row, left))
        left += width
    return placed
