"""Exports of the Space Physics Interactive Data Resource, with several series to a file."""

import math
import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.archives.series import quantity_of
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import PIECE_ROWS, Parsed, RowCollector, Rows, Site, seconds_at
from ionotrend.core.reading.tables.cells import number_at
from ionotrend.core.reading.vocabulary.words import key_of

SERIES = re.compile(r"([A-Za-z][\w']*)\.(\w{4,6})")
ROW = re.compile(
    r"\s*(\d{4}-\d\d-\d\d)[ T,]+(\d\d:\d\d(?::\d\d)?)(?: *, *|\s+)([^,\s]*)(?: *, *|\s*)(\"[^\"]*\"|[^,\s]*).*"
)


def recognises(head: list[str]) -> bool:
    return any(line.lower().lstrip("# ").startswith("spidr data output") for line in head[:5])


def read(text: Text, options: ReadOptions) -> Parsed:
    parsed = Parsed("SPIDR, soundings in UT", iter(()))
    parsed.pieces = _rows(text, options.characteristic, parsed.notes)
    return parsed


def _rows(text: Text, wanted: str, notes: list[str]) -> Iterator[Rows]:
    rows, quantity, factor = RowCollector(), quantity_of(wanted)[0], 1.0
    about: dict[str, str] = {}
    others: set[str] = set()
    site, missing, settled, found = None, math.nan, False, False
    for number, line in text.lines():
        place = f"{text.name}, line {number}"
        if line.startswith("#yyyy") or (line.strip() and not line.startswith("#") and not settled):
            series = next((match for value in about.values() if (match := SERIES.fullmatch(value))), None)
            if series is None:
                raise InputError(f"{place}: no line above names the series, as foF2.BC840 does. Export it again.")
            site, settled = None, True
            if key_of(series[1]) == key_of(wanted):
                site, found = Site(series[2], text.label(_entry(about, "station name"))), True
                quantity, factor = quantity_of(series[1], _entry(about, "unit"))
                missing = number_at(_entry(about, "missing"), place)
            else:
                others.add(series[1])
            about = {}
        if line.startswith("#"):
            key, colon, value = line[1:].partition(":")
            if colon and not line.startswith("#yyyy"):
                about[key.strip().lower()], settled = value.strip(), settled and not SERIES.fullmatch(value.strip())
        elif line.strip() and site:
            if not (row := ROW.fullmatch(line)):
                raise InputError(f"{place} is not a date, a time and a value. Correct or remove the line.")
            reading = number_at(row[3], place)
            rows.add(
                site,
                seconds_at(f"{row[1]}T{row[2]}", place),
                math.nan if reading == missing else reading * factor,
                row[4].strip('" '),
            )
            if len(rows) >= PIECE_ROWS:
                yield rows.take(quantity)
    if others and not found:
        raise InputError(f"{text.name} has no {wanted}, only {listing(sorted(others))}. Choose one with --quantity.")
    if others:
        notes.append(f"{text.name}: the series of {listing(sorted(others))} were not read.")
    yield rows.take(quantity)


def _entry(about: dict[str, str], word: str) -> str:
    return next((value for key, value in about.items() if word in key), "")
