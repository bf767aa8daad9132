"""Reads the rows of a table a piece at a time, as text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.extent import MOST_STATIONS, checked_position, too_many_stations
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.rows import Site
from ionotrend.core.reading.tables.cells import Cells, parse_degrees
from ionotrend.core.reading.tables.delimited import split_any, split_plain
from ionotrend.core.reading.tables.layout import BLANKS, Layout

BLOCK_CHARACTERS, MOST_CELLS = 8_000_000, 60_000_000
SPARE_COLUMNS = 2  # to notice rows with too many cells


@dataclass(frozen=True)
class Piece:
    text: Text
    layout: Layout
    frame: pd.DataFrame

    def __len__(self) -> int:
        return len(self.frame)

    def place(self, row: int) -> str:
        return f"{self.text.name}, line {self.frame.index[row] + self.layout.skipped + 1}"

    def column(self, index: int) -> Cells:
        return Cells.of(self.layout.headers[index] or f"column {index + 1}", self.frame[index], self.place)

    def by_role(self) -> dict[str, Cells]:
        return {role: self.column(index) for role, index in self.layout.roles.items()}

    def sites(self, columns: dict[str, Cells], unnamed: str) -> tuple[list[Site], Array]:
        """The distinct stations and positions, and each row's."""
        station, name = columns.get("station"), columns.get("name")
        given = [columns[role] for role in ("station", "lat", "lon") if role in columns]
        keys = np.zeros(len(self), dtype=np.int64)
        for cells in given:
            keys = keys * len(cells.texts) + cells.codes
        numbers, distinct = pd.factorize(keys)
        if len(distinct) > 2 * MOST_STATIONS:
            raise too_many_stations(self.text.name, len(distinct))
        firsts = np.zeros(len(distinct), dtype=int)
        firsts[numbers[::-1]] = np.arange(len(self))[::-1]
        places = [
            _degrees(columns.get(role), directions, len(self))[firsts]
            for role, directions in (("lat", "ns"), ("lon", "ew"))
        ]
        sites = []
        for row, latitude, longitude in zip(firsts.tolist(), places[0].tolist(), places[1].tolist(), strict=True):
            code = self.text.label(station.texts[station.codes[row]]) if station else unnamed
            if station and not code:
                raise station.fail(row, "and each row needs a station. Give its code, or remove the row")
            if np.isnan(latitude) != np.isnan(longitude):
                raise columns["lat" if np.isnan(latitude) else "lon"].fail(
                    row, "but the other coordinate is given. Give both"
                )
            position = (None, None) if np.isnan(latitude) else checked_position(latitude, longitude, self.place(row))
            sites.append(Site(code, self.text.label(name.texts[name.codes[row]]) if name else "", *position))
        return sites, numbers


def _degrees(cells: Cells | None, directions: str, rows: int) -> Array:
    return cells.parsed(lambda text: parse_degrees(text, directions)) if cells else np.full(rows, np.nan)


def pieces(text: Text, layout: Layout) -> Iterator[Piece]:
    """Without blank lines, comments and repeats of the header."""
    width, time, rows_above = len(layout.headers), layout.roles.get("time"), 0
    for block in _blocks(text, layout, width + SPARE_COLUMNS):
        # The empty first row keeps pandas from turning categories into numbers, and 09429 into 9429.
        content = b"\n" + block.encode(errors="replace")
        try:
            frame = split_plain(content, layout.separator, width, time)
            if frame is None:
                frame = split_any(content, layout.separator, width + SPARE_COLUMNS, time)
        except pd.errors.ParserError as error:
            if found := re.search(r"fields in line (\d+)", str(error)):
                raise _uneven(f"{text.name}, line {layout.skipped + rows_above + int(found[1]) - 1}", "more") from None
            raise InputError(f"{text.name} has a quotation mark that is never closed. Close or remove it.") from None
        frame.index += rows_above - 1
        rows_above += len(frame) - 1
        if len(piece := _cleaned(Piece(text, layout, frame.iloc[1:]), layout.separator == BLANKS)):
            yield piece


def _blocks(text: Text, layout: Layout, width: int) -> Iterator[str]:
    """Whole lines. Comments are blanked, so that line numbers hold, and NULs go, since they would cut a cell."""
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
            yield block


def _uneven(place: str, more_or_fewer: str) -> InputError:
    return InputError(
        f"{place} has {more_or_fewer} cells than the header. Mark empty cells with NaN, put quotes around any that "
        "hold the separator or a decimal comma, or remove the line."
    )


def _cleaned(piece: Piece, blanks: bool) -> Piece:
    frame, headers = piece.frame, piece.layout.headers

    def matches(index: int, wanted: str, among: Array) -> Array:
        column = frame[index]
        if isinstance(column.dtype, pd.CategoricalDtype):
            return np.asarray(
                among & (column.cat.categories.astype(str).str.strip() == wanted)[column.cat.codes.to_numpy()]
            )
        found = among.copy()
        found[among] = [cell.strip() == wanted for cell in column.to_numpy()[among]]
        return found

    every = np.ones(len(frame), dtype=bool)
    for spare in range(len(headers), frame.shape[1]):
        if not (empty := matches(spare, "", every)).all():
            raise _uneven(piece.place(int(empty.argmin())), "more")
    blank, repeated = every, every
    for index in sorted(range(len(headers)), key=lambda index: index == piece.layout.roles.get("time")):
        if blank.any() or repeated.any():
            blank, repeated = matches(index, "", blank), matches(index, headers[index], repeated)
    if blanks and (short := matches(len(headers) - 1, "", ~blank)).any():
        raise _uneven(piece.place(int(short.argmax())), "fewer")
    return Piece(piece.text, piece.layout, frame[~(blank | repeated)]) if (blank | repeated).any() else piece
