"""Finds where a table starts, what separates its cells, and whether it has a header and a row of units."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ionotrend.core.errors import InputError
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.limits import MOST_COLUMNS
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Unrecognised
from ionotrend.core.reading.tables.cells import is_number
from ionotrend.core.reading.tables.headers import SINCE, read_header
from ionotrend.core.reading.vocabulary.months import ENGLISH, month_named
from ionotrend.core.reading.vocabulary.units import is_unit
from ionotrend.core.reading.vocabulary.words import folded, key_of

BLANKS = r"\s+"
SEPARATORS = (",", ";", "\t", "|", BLANKS)
SEARCHED_LINES, SAMPLE_ROWS, SCORED_HEADERS = 120, 30, 40


@dataclass
class Layout:
    separator: str
    skipped: int  # lines above the first row of data
    headers: list[str]  # "1", "2" and so on, if it has none
    samples: list[list[str]]  # the first rows of data
    title: str = ""  # the lines above the header
    units: list[str] = field(default_factory=list)  # a cell for each header, or none
    has_header: bool = True
    footer: list[str] = field(default_factory=list)  # lines under the rows, other than comments
    # Counted as the rows are read.
    comments: int = 0
    last_words: dict[str, int] = field(default_factory=dict)  # that follow the last cell of some rows

    def sample(self, column: int) -> list[str]:
        """The column's first few cells that aren't empty."""
        return [row[column] for row in self.samples if column < len(row) and row[column]]

    def unit_of(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""


class _Score(NamedTuple):
    """How much a line looks like the header. Earlier fields count for more."""

    known: int  # roles and quantities that it names
    fit: int  # 0 if the rows below have another number of cells, 1 if they fit between blanks, 2 by any other separator
    width: int


def find_layout(text: Text, options: ReadOptions) -> Layout:
    layout = _without_header(text, options)
    best = _likeliest_header(text, options)
    if best:
        _name_first_column(best[1], text)
    if best and (best[0].known or layout is None or _heads_the_rows(best[1], layout)):
        layout = best[1]
        _join_stacked_headers(layout, text)
        _spell_out_months(layout)
        _take_row_of_units(layout, text)
        _split_time_stamp(layout)
    elif layout:
        _take_row_of_dates(layout)
    if layout is None:
        raise Unrecognised(f"{text.name} is not a table or an archive of a known kind: no line names its columns.")
    if len(layout.headers) > MOST_COLUMNS:
        raise InputError(
            f"{text.name} has {len(layout.headers):,} columns, and the limit is {MOST_COLUMNS:,}. Split it."
        )
    return layout


def split_line(line: str, separator: str) -> list[str]:
    if separator == BLANKS:
        line, separator = " ".join(line.split()), " "
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return []


def _separators(text: Text, line: str) -> Iterator[str]:
    """Those that could split this line. A workbook has already been turned into commas."""
    possible = (",",) if text.source.container else SEPARATORS
    return (separator for separator in possible if separator == BLANKS or separator in line)


def _is_filled(line: str) -> bool:
    """Not blank, a comment, or a rule drawn under the header."""
    return bool(line.strip(" \t,;")) and not line.startswith("#") and not is_rule(line)


def is_rule(line: str) -> bool:
    return ("----" in line or "====" in line) and not line.strip("-=|+: \t\r")


def _rows_from(text: Text, line: int, separator: str) -> list[list[str]]:
    return [split_line(row, separator) for row in text.head[line : line + SAMPLE_ROWS] if _is_filled(row)]


def _likeliest_header(text: Text, options: ReadOptions) -> tuple[_Score, Layout] | None:
    """The line, and the separator, that name the most known columns and fit the rows below."""
    named = {key_of(header) for header in dict(options.columns).values() if not header.isdigit()}
    best: tuple[_Score, Layout] | None = None
    for number, line in enumerate(text.head[:SEARCHED_LINES]):
        if best and best[0].known >= 3 and best[0].fit and number > best[1].skipped + 3:
            break
        for separator in _separators(text, line) if re.search(r"[^\W\d]{2}", line) else ():
            headers = _header_cells(line, separator)
            known = 0 if _is_data(headers) else _known_columns(headers, named)
            if len(headers) < 2 or (best and known < best[0].known):
                continue
            samples = _rows_from(text, number + 1, separator)
            fits = _rows_fit(samples, len(headers))
            # A title is words between blanks too, so such a line that doesn't fit the rows counts for little.
            if separator == BLANKS and (not fits or _is_sentence(line, samples)):
                known = min(known, 1)
            score = _Score(known, fits * (1 if separator == BLANKS else 2), sum(map(bool, headers)) if known else 0)
            if best is None or score > best[0]:
                best = score, Layout(separator, number + 1, headers, samples, "\n".join(text.head[:number]))
    return best


def _is_sentence(line: str, below: list[list[str]]) -> bool:
    """As "Time zone: UT" is, or any words over a line that has separators and is the header itself."""
    first = " ".join(below[0]) if below else ""
    over_header = any(mark in first and mark not in line for mark in ",;|") and not re.search(r"\d{4}|\d,\d", first)
    return over_header or bool(re.search(r"[^\W\d]: | = ", line))


def _header_cells(line: str, separator: str) -> list[str]:
    line = line.lstrip("#%\ufeff").removeprefix("ï»¿")
    if separator == BLANKS:  # a bracket belongs to the word before it, blanks and all
        line = re.sub(r"(?<=\S)\s*([(\[][^()\[\]]*[)\]])", lambda found: "_".join(found[1].split()), line[:100_000])
    return split_line(line, separator)


def _known_columns(headers: list[str], named: set[str]) -> int:
    meanings = set()
    for header in map(read_header, headers[:SCORED_HEADERS]):
        if header.role or header.quantity or header.key in (*named, "value", "freq") or key_of(header.text) in named:
            meanings.add(header.role or header.key)
    return len(meanings)


def _rows_fit(rows: list[list[str]], width: int) -> bool:
    fitting = sum(abs(len(row) - width) <= 1 and any(map(_has_digit, row)) for row in rows[:3])
    return bool(rows) and fitting >= min(2, len(rows))


def _has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)


def _is_data(cells: list[str]) -> bool:
    """Whether it holds a measurement, such as 7.1, as no header does."""
    return any(re.fullmatch(r"[+-]?\d{1,3}[.,]\d+", cell) for cell in cells[:SCORED_HEADERS])


def _without_header(text: Text, options: ReadOptions) -> Layout | None:
    """The table from the first line that is mostly numbers and dates, with its columns named by position."""
    for number, line in enumerate(text.head[:SEARCHED_LINES]):
        # Between blanks, the dates of a CSV would split as well, so any other separator comes first.
        ways = sorted(_separators(text, line), key=lambda separator: (separator == BLANKS, separator == ","))
        for separator in ways if _is_filled(line) and not line.startswith(";") else ():
            cells = split_line(line, separator)
            numeric = sum(is_number(cell) or bool(re.fullmatch(r"\d[-\d/.:TZ+ ]*", cell)) for cell in cells)
            samples = _rows_from(text, number, separator)
            if len(cells) > 1 and 2 * numeric >= len(cells) and _has_digit(line) and _rows_fit(samples, len(cells)):
                positions = [str(position + 1) for position in range(len(cells))]
                return Layout(separator, number, positions, samples, "\n".join(text.head[:number]), has_header=False)
    return None


def _heads_the_rows(headed: Layout, bare: Layout) -> bool:
    """Whether a line that names no known column is still the header of the numbers below it."""
    return headed.skipped <= bare.skipped <= headed.skipped + 2 and len(headed.headers) == len(bare.headers)


def _name_first_column(layout: Layout, text: Text) -> None:
    """R leaves the names of its rows without a header: their numbers in quotes, or the years of a time series."""
    rows = layout.samples
    if not rows or any(len(row) != len(layout.headers) + 1 for row in rows[:3]):
        return
    if all(re.fullmatch(r"\d{4}", row[0]) for row in rows[:3]) and all(map(month_named, layout.headers)):
        layout.headers.insert(0, "year")
    elif rows[0][-1] and re.match(r'".*\n"\d+"', "\n".join(text.head[layout.skipped - 1 : layout.skipped + 1])):
        layout.headers.insert(0, "row")


def _join_stacked_headers(layout: Layout, text: Text) -> None:
    """pandas writes two levels of columns as two rows, and the name of the index in a third."""
    if len(layout.samples) < 3 or layout.headers[0]:
        return
    lower, index = layout.samples[:2]
    if len(lower) < 2 or lower[0] or any(map(is_number, lower[1:])) or any(index[1:]) or _has_digit(index[0]):
        return
    # In a workbook, the upper cell is merged across its columns.
    padded = layout.headers + [""] * len(lower)
    upper = [next(filter(None, padded[column::-1]), "") for column in range(len(lower))]
    layout.headers = [index[0], *(f"{top} {cell}" for top, cell in list(zip(upper, lower, strict=False))[1:])]
    layout.skipped = [n for n, line in enumerate(text.head) if n >= layout.skipped and _is_filled(line)][1] + 1
    del layout.samples[:2]


def _spell_out_months(layout: Layout) -> None:
    initials = "".join(header.upper() if len(header) == 1 else "?" for header in layout.headers)
    if (first := initials.find("JFMAMJJASOND")) >= 0:
        layout.headers[first : first + 12] = ENGLISH.title().split()


def _take_row_of_dates(layout: Layout) -> None:
    """Dates after an empty corner, over rows that start with a name, head a table with a row a station."""
    (corner, *dates), *rows = layout.samples
    dated = all(re.fullmatch(r"\d{4}-\d\d(-\d\d( 00:00:00)?)?", date) for date in dates)
    if dated and not corner and rows and not any(is_number(row[0]) for row in rows if row):
        layout.headers, layout.samples, layout.has_header = ["station", *dates], rows, True
        layout.skipped += 1


def _take_row_of_units(layout: Layout, text: Text) -> None:
    if len(layout.samples) < 2 or not _holds_units(row := layout.samples[0]):
        return
    filled = [number for number, line in enumerate(text.head) if number >= layout.skipped and _is_filled(line)]
    if len(row) < len(layout.headers) and layout.separator == BLANKS:
        row = _lined_up(text.head[layout.skipped - 1], text.head[filled[0]])
    if len(row) == len(layout.headers):
        layout.units = ["" if is_number(unit := cell.strip("()[] ")) else unit for cell in row]
        layout.samples.pop(0)
        layout.skipped = filled[0] + 1


def _holds_units(row: list[str]) -> bool:
    def is_data(cell: str) -> bool:
        dated = re.search(r"\d{4}|\d[-/:]\d", cell) and not (SINCE.search(folded(cell)) or is_unit(cell))
        return bool(dated and "UT" not in cell) or (is_number(cell) and _has_digit(cell))

    return any(row) and not any(map(is_data, row))


def _lined_up(header_line: str, unit_line: str) -> list[str]:
    """Between blanks, an empty cell leaves no trace, so each unit goes to the header that is nearest above it."""
    middles = [sum(word.span()) for word in re.finditer(r"\S+", header_line.expandtabs())]
    units = [""] * len(middles)
    for word in re.finditer(r"\S+", unit_line.expandtabs()):
        nearest = min(range(len(middles)), key=lambda column: abs(middles[column] - sum(word.span())))
        units[nearest] = f"{units[nearest]} {word[0]}".strip()
    return units


def _split_time_stamp(layout: Layout) -> None:
    """Between blanks, one time stamp is two cells, so its clock gets a header of its own."""
    row = layout.samples[0] if layout.samples else []
    if layout.separator == BLANKS and len(row) == len(layout.headers) + 1:
        for column, cell in enumerate(row):
            if column and re.fullmatch(r"\d\d?:\d\d(:\d\d(\.\d+)?)?", cell):
                layout.headers.insert(column, "time of day")
                layout.units[column:column] = [""] if layout.units else []
                return
