"""Manually scaled and autoscaled files of Japan's NICT. Their times are JST."""

import math
import re
from collections.abc import Iterator
from statistics import median_high

from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.series import Selection, Series, Sounding
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Parsed, Site, seconds_at
from ionotrend.core.reading.vocabulary.zones import Zone

JST = Zone("JST", 9)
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
# In both kinds of cell, the qualifying letter is the first after the number.
MANUAL_CELL = re.compile(r" *([0-9]{0,3})([^0-9]?)[^0-9]*")
AUTOSCALED_CELL = re.compile(r"(?:(?=[ 0-9]{4}[0-9]) *([0-9]{1,5})|[ -]{5})([^0-9])[^0-9]{3}")
MANUAL_WIDTH, AUTOSCALED_WIDTH = 5, 9


def recognises(head: list[str]) -> bool:
    return any(ROW.fullmatch(line) for line in head[:30])


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    first = next(row for line in text.head if (row := ROW.fullmatch(line)))
    kind = "NICT autoscaled" if _is_autoscaled(first[4].split(",")) else "NICT"
    return selection.parsed(f"{kind}, soundings in JST", _soundings(text, selection))


def _is_autoscaled(cells: list[str]) -> bool:
    """The last cell may have lost its trailing blanks."""
    return median_high(map(len, cells[:-1] or cells)) >= AUTOSCALED_WIDTH


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    names: list[str] = []
    column: int | None = None
    kinds: dict[bool, Series] = {}
    for number, line in text.lines():
        place = f"{text.name}, line {number}"
        if line.startswith("#"):
            if "," in line:
                names = [name.strip() for name in line.rpartition(":")[2].lstrip("#").rstrip(", ").split(",")]
                column = None
        elif line.strip():
            if not (row := ROW.fullmatch(line)):
                raise InputError(
                    f"{place} is not a code, a 14-digit time, a colon and cells.", remedy="Correct or remove the line."
                )
            cells = _cells(row[4], names, place)
            # Only now, since a title with a comma in it looks like a list of names too.
            if column is None and (column := selection.choose(names)) is None:
                continue
            if (autoscaled := _is_autoscaled(cells)) not in kinds:
                kinds[autoscaled] = selection.in_counts(names[column], autoscaled)._replace(zone=JST)
            site, clock = Site(row[1], *PLACES.get(row[1], ())), seconds_at(f"{row[2]}T{row[3]}", place)
            yield Sounding(kinds[autoscaled], site, clock, *_count_and_letter(cells, column, autoscaled, place))


def _cells(text: str, names: list[str], place: str) -> list[str]:
    if not names:
        raise InputError(f"{place}: no # line above names the parameters.", remedy="Fetch the file again.")
    cells = text.split(",")
    cells = cells[:-1] if len(cells) == len(names) + 1 and not cells[-1].strip() else cells
    if len(cells) != len(names):
        raise InputError(
            f"{place} has {len(cells)} cells, and the header names {len(names)}.", remedy="Correct or remove it."
        )
    return cells


def _count_and_letter(cells: list[str], column: int, autoscaled: bool, place: str) -> tuple[float, str]:
    cell = cells[column]
    found = AUTOSCALED_CELL.fullmatch(cell.ljust(AUTOSCALED_WIDTH)) if autoscaled else MANUAL_CELL.fullmatch(cell)
    cut_short = len(cell) < 3 and cell[-1:].isdigit() and len(cells[0]) == MANUAL_WIDTH
    if not found or cut_short:
        form = "five digits and four letters" if autoscaled else "three digits and two letters"
        raise InputError(f"{place}: {cell[:20]!r} is not {form}.", remedy="Correct or remove the line.")
    return int(found[1]) if found[1] else math.nan, found[2]
