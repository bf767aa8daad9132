"""A talk as a 16:9 PDF, drawn with Matplotlib. The speaker's notes are attached to their pages."""

import textwrap
from collections.abc import Sequence
from io import BytesIO

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

from ionotrend.dashboard.figures.content import Chart, Framed, Table
from ionotrend.dashboard.rendering.markup import cell_text
from ionotrend.dashboard.rendering.static import draw, styled
from ionotrend.dashboard.rendering.theme import LIGHT

INCHES = (160 / 25.4, 90 / 25.4)  # small, so that a journal's type sizes are legible from the back of a room
MARGIN, FOOT, HEAD = 0.015, 0.125, 0.09  # as shares of the page
BODY = (MARGIN, FOOT, 1 - 2 * MARGIN, 1 - FOOT - HEAD)
CHARACTERS = 95
TITLE_POINTS, FOOT_POINTS = 12.0, (6.5, 6.0, 5.5, 5.0, 4.5, 4.0, 3.5, 3.0)
LETTER_WIDTH, LINE_HEIGHT = 0.55, 1.2  # of the type size
MOST_ROWS = 16


def slides_pdf(slides: Sequence[Framed]) -> bytes:
    buffer = BytesIO()
    with styled(), PdfPages(buffer, metadata={"Title": slides[0].title}) as pages:
        for number, slide in enumerate(slides, 1):
            if slide.notes:
                pages.attach_note(slide.notes)
            pages.savefig(slide_figure(slide, f"{number} / {len(slides)}"), dpi=300)
    return buffer.getvalue()


def slide_figure(slide: Framed, position: str) -> Figure:
    figure, caption = Figure(INCHES, layout=ConstrainedLayoutEngine(rect=BODY)), slide.caption
    if isinstance(slide.body, Chart):
        _chart(figure, slide.body.printed())
    elif isinstance(slide.body, Table):
        caption = f"{_table(figure, slide.body)} {caption}".strip()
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
            (caption, "muted"),
        ],
    )
    return figure


def _chart(figure: Figure, chart: Chart) -> None:
    axes = draw(figure, chart, CHARACTERS)
    if rows := len(chart.y.ticks or ()):
        axes.tick_params("y", labelsize=min(7, 150 / rows))


def _table(figure: Figure, table: Table) -> str:
    """Gives the words that say that it was cut, if it was."""
    frame, axes = table.frame.iloc[:MOST_ROWS], figure.add_axes(BODY)
    axes.set_axis_off()
    rows = [list(map(str, frame.columns))] + [
        [cell_text(value, table.formats.get(name, "")) for name, value in zip(frame.columns, row, strict=True)]
        for row in frame.itertuples(index=False)
    ]
    widths = np.array([max(map(len, column)) + 2.0 for column in zip(*rows, strict=True)])
    height = min(1, len(rows) / 9)
    drawn = axes.table(
        rows,
        colWidths=(widths / widths.sum()).tolist(),
        cellLoc="left",
        edges="B",
        bbox=Bbox.from_bounds(0, 1 - height, 1, height),
    )
    drawn.auto_set_font_size(False)
    drawn.set_fontsize(min(9, 140 / len(rows), 72 * INCHES[0] * BODY[2] / (1.15 * LETTER_WIDTH * widths.sum())))
    for (row, _), cell in drawn.get_celld().items():
        cell.set(edgecolor=LIGHT["faint"], linewidth=0.4)
        cell.PAD = 0.02
        cell.get_text().set_fontweight("normal" if row else "bold")
    return f"The first {len(frame)} of {len(table.frame):,} rows." if len(frame) < len(table.frame) else ""


def _foot(figure: Figure, parts: list[tuple[str, str]]) -> None:
    """In the largest type at which all of it fits, since a caveat must not be cut."""
    width, height = 72 * INCHES[0] * BODY[2], 72 * INCHES[1]
    for points in FOOT_POINTS:
        lines = [
            (line, colour)
            for text, colour in parts
            for line in textwrap.wrap(text, int(width / (LETTER_WIDTH * points)))
        ]
        if len(lines) * LINE_HEIGHT * points <= (FOOT - 0.01) * height:
            break
    for row, (line, colour) in enumerate(lines):
        figure.text(
            MARGIN, FOOT - row * LINE_HEIGHT * points / height, line, va="top", size=points, color=LIGHT[colour]
        )
