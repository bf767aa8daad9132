"""Figures and tables as files."""

import zipfile
from collections.abc import Callable
from functools import partial
from io import BytesIO

from ionotrend.core.errors import require_choice
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records.edits import TABLE_LACKS_EDITS
from ionotrend.core.saving.csv_tables import monthly_csv
from ionotrend.dashboard.figures.content import Chart, Table
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.rendering.tabular import latex_table, numbers_csv
from ionotrend.dashboard.sharing.finishing import attempt, finishing
from ionotrend.dashboard.workspace.analysis import Analysis

KINDS = {Chart: ("svg", "pdf", "png", "csv"), Table: ("csv", "tex")}


def stamp_of(card: Card, analysis: Analysis) -> str:
    return "Simulated data" if card.simulated else analysis.records.simulation_label


def export(content: Chart | Table, kind: str, stamp: str, width: str = "two columns") -> bytes:
    require_choice("kind of file", kind, KINDS[type(content)])
    if kind == "csv":
        return numbers_csv(content, stamp)
    if isinstance(content, Table):
        return latex_table(content, stamp)
    from ionotrend.dashboard.rendering.static import WIDTHS_MM, figure_bytes  # Matplotlib's figures are slow to import

    require_choice("width", width, WIDTHS_MM)
    return figure_bytes(content, kind, width, stamp)


def all_figures(analysis: Analysis, width: str = "two columns", everything: bool = False) -> bytes:
    """A zip of every figure and table in every format, with the captions and the selected records."""
    analysis, buffer, captions = finishing(analysis, everything), BytesIO(), []
    drawings: dict[str, Callable[[], bytes]] = {}
    saved = [(page, card) for page in PAGES.values() for card in page.cards if card.file]
    for page, card in saved:
        name, content = card.file, attempt(card.build, page.as_reported(analysis))
        if isinstance(content, Chart | Table):
            captions.append(f"{name}: {content.title}. {content.caption}".strip())
            stamp = stamp_of(card, analysis)
            drawings |= {
                f"{kind}/{name}.{kind}": partial(export, content, kind, stamp, width) for kind in KINDS[type(content)]
            }
        else:
            captions.append(f"{name}: not included. {content}")
    if analysis.records.edits:
        captions.append(f"records: {TABLE_LACKS_EDITS}")
    files = {"records.csv": monthly_csv(analysis.selected).encode()}
    files["captions.txt"] = "\n".join([analysis.selected.summary, "", *captions, ""]).encode()
    files |= dict(zip(drawings, Batch(list(drawings.values()), list).run(), strict=True))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, drawn in files.items():
            archive.writestr(name, drawn)
    return buffer.getvalue()
