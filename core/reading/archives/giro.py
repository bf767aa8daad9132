"""Exports of the Global Ionospheric Radio Observatory, versions 1.0 and 1.1. Headers are never copied out."""

import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError, listing
from ionotrend.core.extent import checked_position
from ionotrend.core.reading.archives.series import quantity_of
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData
from ionotrend.core.reading.rows import PIECE_ROWS, UNKNOWN_CONFIDENCE, Parsed, RowCollector, Rows, Site, seconds_at
from ionotrend.core.reading.tables.cells import number_at
from ionotrend.core.reading.vocabulary.words import key_of

DEGREES = r"(-?\d+(?:\.\d+)?)\s*"
LOCATION = re.compile(rf"Location:\s*GEO[\s(]*{DEGREES}([NS])\s*{DEGREES}([EW])[\s),]*URSI-Code\s+([^\s,]+)[\s,]*(.*)")


def recognises(head: list[str]) -> bool:
    return any(
        line.startswith("#") and ("Global Ionospheric Radio Obs" in line or "URSI-Code" in line) for line in head[:12]
    )


def read(text: Text, options: ReadOptions) -> Parsed:
    return Parsed("GIRO, soundings in UT", _rows(text, options.characteristic))


def _rows(text: Text, wanted: str) -> Iterator[Rows]:
    rows, site, units, failure = RowCollector(), None, {}, ""
    names: list[str] = []
    quantity, column = quantity_of(wanted)[0], 0
    for number, line in text.lines():
        place = f"{text.name}, line {number}"
        data, _, comment = line.partition("#")  # with no final newline, joined files run together
        cells = data.split()
        if "ERROR" in line:
            failure = " GIRO found no measurements for that request."
        elif cells:
            if site is None or not names:
                raise InputError(
                    f"{place}: GIRO's header, with the position and the columns, is missing above. Export it again."
                )
            if not column:
                found = listing([name for name in names[1:] if name not in ("CS", "QD")])
                raise InputError(f"{text.name} has no {wanted}, only {found}. Choose one with --quantity.")
            if len(cells) != len(names):
                raise InputError(
                    f"{place} has {len(cells)} cells, and the header names {len(names)}. Correct or remove the line."
                )
            score = number_at(cells[names.index("CS")], place) if "CS" in names else -1
            letter = cells[column + 1][0] if names[column + 1 : column + 2] == ["QD"] else ""
            # 999 is manual scaling, which is as trusted as an unknown score.
            rows.add(
                site,
                seconds_at(cells[0], place),
                number_at(cells[column], place),
                letter,
                int(score) if 0 <= score <= 100 else UNKNOWN_CONFIDENCE,
            )
            if len(rows) >= PIECE_ROWS:
                yield rows.take(quantity)
        if where := LOCATION.search(comment):
            north, east = (
                float(where[1]) * (-1 if where[2] == "S" else 1),
                float(where[3]) * (-1 if where[4] == "W" else 1),
            )
            site, names = (
                Site(text.label(where[5]), text.label(where[6]).title(), *checked_position(north, east, place)),
                [],
            )
        elif "Location" in comment:
            site = None
        elif described := re.match(r"\s*(\S+?)\s*\[(.*?)\]", comment[:200]):
            units[key_of(described[1])] = described[2]
        elif comment.split()[:1] == ["Time"]:
            names = comment.split()
            column = next((index for index, name in enumerate(names) if key_of(name) == key_of(wanted)), 0)
            quantity = quantity_of(names[column], units.get(key_of(wanted)))[0] if column else quantity
    if failure and not len(rows):
        raise NotData(f"{text.name} is empty.{failure}")
    yield rows.take(quantity)
