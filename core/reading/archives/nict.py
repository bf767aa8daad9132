"""Manually scaled files of Japan's NICT. Their times are JST."""

import math
import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.archives.series import quantity_of
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import PIECE_ROWS, Parsed, RowCollector, Rows, Site, seconds_at
from ionotrend.core.reading.vocabulary.words import key_of

JST_SECONDS = 9 * 3600
PLACES = {
    "AK539": ("Akita", 39.73, 140.13),
    "OK426": ("Okinawa", 26.68, 128.15),
    "TO535": ("Kokubunji", 35.71, 139.49),
    "TO536": ("Kokubunji", 35.71, 139.49),
    "WK545": ("Wakkanai", 45.39, 141.69),
    "WK546": ("Wakkanai", 45.16, 141.75),
    "YG431": ("Yamagawa", 31.20, 130.62),
}
ROW = re.compile(r"\s*(\w+)\s*,\s*([0-9]{8})([0-9]{6})\s*:(.*)")
CELL = re.compile(r" *([0-9]{0,3})([^0-9]?)[^0-9]*")  # the qualifying letter comes first


def recognises(head: list[str]) -> bool:
    return any(ROW.fullmatch(line) for line in head[:30])


def read(text: Text, options: ReadOptions) -> Parsed:
    if not key_of(options.characteristic).startswith(("f", "h")):
        raise InputError(
            f"{text.name}: only frequencies and heights can be read from NICT files. Choose another --quantity."
        )
    return Parsed("NICT, soundings in JST", _rows(text, options.characteristic))


def _rows(text: Text, wanted: str) -> Iterator[Rows]:
    frequency = key_of(wanted).startswith("f")
    rows, names, quantity = RowCollector(), [], quantity_of(wanted, "MHz" if frequency else "km")[0]
    for number, line in text.lines():
        place = f"{text.name}, line {number}"
        if line.startswith("#"):
            if "," in line:
                names = [key_of(name) for name in line.rpartition(":")[2].lstrip("#").rstrip(", ").split(",")]
        elif line.strip():
            if not (row := ROW.fullmatch(line)):
                raise InputError(
                    f"{place} is not a code, a 14-digit time, a colon and cells. Correct or remove the line."
                )
            if key_of(wanted) not in names:
                raise InputError(
                    f"{place}: no # line above names {wanted}; there are {listing(names) or 'none'}. "
                    "Choose with --quantity."
                )
            cells = row[4].split(",")
            cells = cells[:-1] if len(cells) == len(names) + 1 and not cells[-1].strip() else cells
            if len(cells) != len(names) or not (cell := CELL.fullmatch(cells[names.index(key_of(wanted))])):
                raise InputError(
                    f"{place} does not have {len(names)} cells of three digits and two letters. Correct or remove it."
                )
            value = int(cell[1]) / (10 if frequency else 1) if cell[1] else math.nan
            rows.add(
                Site(row[1], *PLACES.get(row[1], ())),
                seconds_at(f"{row[2]}T{row[3]}", place) - JST_SECONDS,
                value,
                cell[2],
            )
            if len(rows) >= PIECE_ROWS:
                yield rows.take(quantity)
    yield rows.take(quantity)
