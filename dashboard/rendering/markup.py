"""Findings and tables as HTML, with all their text escaped."""

import math
import re
from html import escape
from numbers import Integral, Real
from typing import Any

import pandas as pd

from ionotrend.core.messages import is_warning
from ionotrend.core.reading.previews import NOT_SETTLED, NOT_USED
from ionotrend.dashboard.figures.content import Finding, Framed, Table
from ionotrend.dashboard.figures.wording import number


def finding_html(finding: Finding, unfolded: bool = False) -> str:
    """Warnings and the first note are always in sight; any others unfold."""
    html = f'<p class="headline">{escape(finding.headline)}</p>' if finding.headline else ""
    if finding.detail:
        html += f'<p class="detail">{escape(finding.detail)}</p>'
    html += "".join(f'<p class="warning caveat">{escape(caveat)}</p>' for caveat in finding.caveats)
    if finding.explanation:
        html += f'<p class="explanation">{escape(finding.explanation)}</p>'
    if finding.equation:
        equation = f"<summary>Equation</summary><p>{escape(finding.equation)}</p>"
        html += f'<details class="equation"{" open" * unfolded}>{equation}</details>'
    distinct = dict.fromkeys(finding.notes)
    html += "".join(f'<p class="warning">{escape(note)}</p>' for note in distinct if is_warning(note))
    notes = [escape(note) for note in distinct if not is_warning(note)]
    if len(notes) == 1:
        html += f'<p class="notes">{notes[0]}</p>'
    elif notes:
        rest = "".join(f"<p>{note}</p>" for note in notes[1:])
        html += (
            f'<details class="notes"><summary>{notes[0]} <u>{len(notes) - 1}&nbsp;more</u></summary>{rest}</details>'
        )
    return html


def foot_html(slide: Framed) -> str:
    parts = [
        ("stamp", slide.stamp),
        ("found", slide.finding),
        *(("leans", text) for text in slide.caveats),
        ("small", slide.caption),
    ]
    return " ".join(f'<span class="{kind}">{escape(text)}</span>' for kind, text in parts if text)


def cell_text(value: Any, specification: str = "") -> str:
    """`specification` is Python's, "p" for a P-value, or "+2" for a sign and two significant figures."""
    if isinstance(value, Integral):
        return f"{value:,}"
    if isinstance(value, str) and specification.endswith("s"):
        return format(value, specification)
    if not isinstance(value, Real):
        return "–" if value is None else str(value)
    if math.isnan(value):
        return "–"
    if specification == "+2":
        return number(float(value), 2, signed=True)
    if specification == "p":
        return "< 0.0001" if float(value) < 1e-4 else number(float(value), 2)
    return format(value, specification).replace("-", "−") if specification else number(float(value))


def _holds_numbers(column: "pd.Series[Any]") -> bool:
    """P-values are in words already, since some are only bounded."""
    in_words = (re.fullmatch(r"[<>≤≥]? ?\d\.\d+", str(cell)) for cell in column)
    return column.dtype.kind in "iuf" or (not column.empty and all(in_words))


def table_html(table: Table, most_rows: int | None = None, live: bool = False) -> str:
    """A table that is cut or unfinished says so. Its downloads are always whole.

    A second level of column names says what was made of each column. A `live` table has its rows' buttons and links.
    """
    frame = table.frame.iloc[: table.most_rows or most_rows]
    sides = [' class="number"' if _holds_numbers(column) else "" for _, column in frame.items()]
    names = frame.columns.get_level_values(0)
    head = "".join(f"<th{side}>{escape(str(name))}</th>" for name, side in zip(names, sides, strict=True))
    if frame.columns.nlevels > 1:
        meanings = frame.columns.get_level_values(1)
        sides = [' class="unused"' if meaning in (NOT_USED, NOT_SETTLED) else "" for meaning in meanings]
        cells = (f"<th{side}>{escape(meaning)}</th>" for meaning, side in zip(meanings, sides, strict=True))
        head += f'</tr><tr class="meanings">{"".join(cells)}'
    if live and table.keys and table.action:
        every = f"<button data-all>{escape(table.action)} all</button>" if len(table.keys) > 1 else ""
        head += f'<th class="action">{every}</th>'
    body = ""
    for index, row in enumerate(frame.itertuples(index=False)):
        cells = (
            f"<td{side}>{escape(cell_text(value, table.formats.get(name, '')))}</td>"
            for name, value, side in zip(names, row, sides, strict=True)
        )
        kind = ' class="warning"' if is_warning(row[0]) else ""
        button = ""
        if live and table.stations:
            kind += f' data-station="{escape(table.stations[index])}" tabindex="0"'
        key = escape(str(table.keys[index])) if live and table.keys else None
        if index == table.current:
            kind += ' aria-current="true"'
        if key is not None and not table.action:
            kind += f' data-key="{key}" tabindex="0"'
        elif key is not None:
            button = f'<td class="action"><button data-key="{key}" title="{key}">{escape(table.action)}</button></td>'
        body += f"<tr{kind}>{''.join(cells)}{button}</tr>"
    missing = table.shortfall(len(frame))
    if len(frame) < len(table.frame) and not table.most_rows:  # a slide has no download
        missing += " The download has them all."
    caption = f'<caption class="warning">{missing}</caption>' if missing else ""
    return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
