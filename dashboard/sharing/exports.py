"""Figures and tables as files."""

import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from io import BytesIO

import pandas as pd

from ionotrend.core.errors import require_choice
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records.edits import TABLE_LACKS_EDITS
from ionotrend.core.saving.csv_tables import as_csv, monthly_csv
from ionotrend.dashboard.figures.content import Chart, Table, unfinished
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.pages.remedies import naming_controls
from ionotrend.dashboard.rendering.latex import latex_table
from ionotrend.dashboard.sharing.finishing import attempt, finishing
from ionotrend.dashboard.workspace.analysis import Analysis

KINDS = {Chart: ("svg", "pdf", "png", "csv"), Table: ("csv", "tex")}


def stamp_of(card: Card, analysis: Analysis) -> str:
    return "Simulated data" if card.simulated else analysis.records.simulation_label


def export(content: Chart | Table, kind: str, stamp: str, width: str = "two columns") -> bytes:
    require_choice("kind of file", kind, KINDS[type(content)])
    if kind == "csv":
        return _csv(content, stamp)
    if isinstance(content, Table):
        return latex_table(content, stamp)
    from ionotrend.dashboard.rendering.static import WIDTHS_MM, figure_bytes  # Matplotlib's figures are slow to import

    require_choice("width", width, WIDTHS_MM)
    return figure_bytes(content, kind, width, stamp)


def _caption(content: Chart | Table) -> str:
    """The title and the caption, which says if the result is unfinished."""
    if isinstance(content, Chart):
        return f"{content.title}. {content.printed().caption}".strip()
    return " ".join(filter(None, [f"{content.title}.", unfinished(content.progress), content.caption]))


def _csv(content: Chart | Table, stamp: str) -> bytes:
    """The result's own table. What is said of it goes in further columns, since a comment would trip its readers."""
    if isinstance(content, Table):
        frame = content.numbers() if content.numbers else content.frame
    else:
        frame = content.numbers()
    frame = naming_controls(Table(content.title, frame.reset_index(drop=True))).frame
    if frame.empty:
        frame = frame.reindex([0])
    marks = {"simulated": stamp, "unfinished": unfinished(content.progress)}
    frame = frame.assign(**{name: text for name, text in marks.items() if text})
    # In the first row alone, or they would be most of a long file.
    words = {"caption": _caption(content), "description": content.description}
    frame = frame.assign(**{name: pd.Series([text]) for name, text in words.items() if text})
    return as_csv(frame).encode("utf-8-sig")  # the mark is for Excel


def all_figures(analysis: Analysis, width: str = "two columns", everything: bool = False) -> bytes:
    """A zip of every figure and table in every format, with the captions and the selected records."""
    analysis, buffer, captions = finishing(analysis, everything), BytesIO(), []
    files = {"records.csv": monthly_csv(analysis.selected).encode()}
    drawings: dict[str, Callable[[], bytes]] = {}
    saved = [(page, card) for page in PAGES.values() for card in page.cards if card.file]
    for page, card in saved:
        name, content = card.file, attempt(card.content, page.as_reported(analysis))
        if isinstance(content, Chart | Table):
            captions.append(f"{name}: {_caption(content)} {content.description}".strip())
            stamp = stamp_of(card, analysis)
            files[f"csv/{name}.csv"] = _csv(content, stamp)
            drawn = replace(content, numbers=pd.DataFrame)  # or whole results would be sent to the workers
            kinds = [kind for kind in KINDS[type(content)] if kind != "csv"]
            drawings |= {f"{kind}/{name}.{kind}": partial(export, drawn, kind, stamp, width) for kind in kinds}
        else:
            captions.append(f"{name}: not included. {content}")
    if analysis.records.edits:
        captions.append(f"records: {TABLE_LACKS_EDITS}")
    files["captions.txt"] = "\n".join([analysis.selected.summary, "", *captions, ""]).encode()
    files |= dict(zip(drawings, Batch(list(drawings.values()), list).run(), strict=True))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, written in files.items():
            archive.writestr(name, written)
    return buffer.getvalue()
