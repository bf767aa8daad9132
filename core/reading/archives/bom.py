"""Hourly files of the Australian Bureau of Meteorology: a line a day, cut by position."""

import math
import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError
from ionotrend.core.quantities import FOF2
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData
from ionotrend.core.reading.rows import PIECE_ROWS, Parsed, RowCollector, Rows, Site, seconds_at

SITES = {
    site.code: site
    for site in (
        Site("2961", "Mundaring", -31.98, 116.22),
        Site("3351", "Darwin", -12.45, 130.95),
        Site("3755", "Townsville", -19.63, 146.85),
        Site("3763", "Canberra", -35.32, 149.00),
        Site("3766", "Hobart", -42.92, 147.32),
        Site("3859", "Brisbane", -27.53, 152.92),
        Site("4260", "Norfolk Island", -29.03, 167.97),
    )
}
FIRST_YEAR = 1935  # two-digit years run from here
LINE = re.compile(r"[0-9]{12}([^0-9][0-9 ]{3}[^0-9]){0,24}([^0-9][0-9 ]{0,3})?")


def recognises(head: list[str]) -> bool:
    lines = [line.rstrip() for line in head[:5] if line.strip()]
    return bool(lines) and len(lines[0]) > 15 and bool(LINE.fullmatch(lines[0]))


def read(text: Text, options: ReadOptions) -> Parsed:
    parsed = Parsed("Australian BoM, soundings in UT", iter(()))
    parsed.pieces = _rows(text, parsed.notes)
    return parsed


def _rows(text: Text, notes: list[str]) -> Iterator[Rows]:
    rows, others, found = RowCollector(), 0, False
    for number, line in text.lines():
        line, place = line.rstrip(), f"{text.name}, line {number}"
        if not line:
            continue
        # A cell may end at its last digit, but one cut within its digits would read as a smaller number.
        if not LINE.fullmatch(line) or len(line) > 132 or ((len(line) - 12) % 5 in (2, 3) and line[-1].isdigit()):
            raise InputError(f"{place} is not 12 digits and 24 cells of five characters. Correct or remove the line.")
        if line[4:6] != "00":
            others += 1
            continue
        year, found = FIRST_YEAR + (int(line[6:8]) - FIRST_YEAR) % 100, True
        midnight, site = seconds_at(f"{year}-{line[8:10]}-{line[10:12]}", place), SITES.get(line[:4]) or Site(line[:4])
        for hour in range(24):
            cell = line[12 + 5 * hour : 17 + 5 * hour]
            if " " in cell[1:4].strip():
                raise InputError(f"{place}: hour {hour} holds {cell!r}. Correct or remove the line.")
            rows.add(site, midnight + 3600 * hour, int(cell[1:4].strip() or 0) / 10 or math.nan, cell[:1])
        if len(rows) >= PIECE_ROWS:
            yield rows.take(FOF2)
    if not found:
        raise NotData(f"{text.name} holds no foF2, which is parameter 00.")
    if others:
        notes.append(f"{text.name}: {others:,} lines of other parameters than foF2 were not read.")
    yield rows.take(FOF2)
