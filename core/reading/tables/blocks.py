"""Reads the rows of a table a block at a time, as text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.tables.cells import Cells, is_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.delimited import split_any, split_plain
from ionotrend.core.reading.tables.layout import BLANKS, Layout, is_rule
from ionotrend.core.reading.vocabulary.units import is_unit
from ionotrend.core.reading.vocabulary.zones import zone_named

BLOCK_CHARACTERS, MOST_CELLS = 8_000_000, 60_000_000
SPARE_COLUMNS = 2  # to notice rows with too many cells


@dataclass(frozen=True)
class RowBlock:
    """Some of a table's rows. The frame's index counts lines from the first row of data."""

    table: Table
    frame: pd.DataFrame

    def __len__(self) -> int:
        return len(self.frame)

    def place(self, row: int) -> str:
        return f"{self.table.name}, {self.row_name(row)}"

    def row_name(self, row: int) -> str:
        return f"line {self.frame.index[row] + self.table.layout.skipped + 1}"

    def column(self, index: int) -> Cells:
        return Cells.of(self.table.title_of(index), self.frame[index], self.place)

    def cells(self, role: str) -> Cells:
        return self.column(self.table.roles[role])

    def only(self, rows: Array) -> "RowBlock":
        return self if rows.all() else RowBlock(self.table, self.frame[rows])


def blocks(table: Table) -> Iterator[RowBlock]:
    """Without blank lines, comments and repeats of the header."""
    layout, rows_above = table.layout, 0
    width, time = len(layout.headers), table.roles.get("time")
    for lines in _whole_lines(table.text, layout, width + SPARE_COLUMNS):
        # The empty first row keeps pandas from turning categories into numbers, and 09429 into 9429.
        content = b"\n" + lines.encode(errors="replace")
        try:
            frame = split_plain(content, layout.separator, width, time)
            if frame is None:
                frame = split_any(content, layout.separator, width + SPARE_COLUMNS, time)
        except pd.errors.ParserError as error:
            if found := re.search(r"fields in line (\d+)", str(error)):
                raise _uneven(f"{table.name}, line {layout.skipped + rows_above + int(found[1]) - 1}", "more") from None
            raise InputError(f"{table.name} has a quotation mark that is never closed. Close or remove it.") from None
        frame.index += rows_above - 1
        rows_above += len(frame) - 1
        if len(block := _cleaned(RowBlock(table, frame.iloc[1:]))):
            yield block


def _whole_lines(text: Text, layout: Layout, width: int) -> Iterator[str]:
    """Remarks are blanked, so that line numbers hold, and NULs go, since they would cut a cell."""
    # Short rows are padded to the header's width, so the densest text that is possible sets the size of a block.
    size = min(BLOCK_CHARACTERS, MOST_CELLS // width)
    with text.opened() as decoded:
        for _ in range(layout.skipped):
            decoded.readline()
        while block := decoded.read(size) + decoded.readline():
            for _ in range(50):  # a quoted cell may run over lines
                if '"' not in block or block.count('"') % 2 == 0:
                    break
                block += decoded.readline()
            if "\0" in block:
                block = block.replace("\0", "")
            if "#" in block or "`" in block:
                block, comments = re.subn(r"(?m)^(#|```).*$", "", block)
                layout.comments += comments
            for line in (line for line in layout.footer if line in block):
                block = re.sub(rf"(?m)^{re.escape(line)}$", "", block)
            if "----" in block[:2000] or "====" in block[:2000]:  # a rule under the header
                first, newline, rest = block.partition("\n")
                block = newline + rest if is_rule(first) else block
            yield block


def _uneven(place: str, more_or_fewer: str) -> InputError:
    return InputError(
        f"{place} has {more_or_fewer} cells than the header. Mark empty cells with NaN, put quotes around any that "
        "hold the separator or a decimal comma, or remove the line."
    )


def _holds(block: RowBlock, column: int, wanted: str, among: Array) -> Array:
    """Which of the rows `among` have this text in the column."""
    cells = block.frame[column]
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return np.asarray(among & (cells.cat.categories.astype(str).str.strip() == wanted)[cells.cat.codes.to_numpy()])
    found = among.copy()
    found[among] = [cell.strip() == wanted for cell in cells.to_numpy()[among]]
    return found


def _cleaned(block: RowBlock) -> RowBlock:
    layout = block.table.layout
    every, width = np.ones(len(block), dtype=bool), len(layout.headers)
    for spare in range(width, block.frame.shape[1]):
        if not (empty := _holds(block, spare, "", every)).all():
            _count_last_words(block.only(~empty), spare)
    blank, repeated = every, every & layout.has_header
    # Time stamps are slow to compare, so they come last, when few rows are left in question.
    for column in sorted(range(width), key=lambda column: column == block.table.roles.get("time")):
        if blank.any() or repeated.any():
            blank, repeated = _holds(block, column, "", blank), _holds(block, column, layout.headers[column], repeated)
    if layout.separator == BLANKS and (short := _holds(block, width - 1, "", ~blank)).any():
        raise _uneven(block.place(int(short.argmax())), "fewer")
    return block.only(~(blank | repeated))


def _count_last_words(block: RowBlock, spare: int) -> None:
    """A remark such as "Provisional" may follow a row, unless it could belong to the last cell or change a number."""
    table, counts = block.table, block.table.layout.last_words
    last_has_role = any(column == len(table.headers) - 1 for role, column in table.roles.items() if role != "value")
    for row, word in enumerate(block.frame[spare]):
        word = word.strip()
        if (
            last_has_role
            or not re.fullmatch(r"[^\W\d_]{3,40}", word)
            or is_unit(word)
            or zone_named(word)
            or is_number(word)
        ):
            raise _uneven(block.place(row), "more")
        counts[word] = counts.get(word, 0) + 1
