"""Exports of the Space Physics Interactive Data Resource, with several series to a file."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.archives.series import Selection, Series, Sounding
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Parsed, Site, seconds_at
from ionotrend.core.reading.tables.cells import number_at
from ionotrend.core.reading.vocabulary.quantities import description_of
from ionotrend.core.reading.vocabulary.zones import UT

NAME_AND_STATION = re.compile(r"([A-Za-z][\w'()]*)\.(\w{4,6})")
ROW = re.compile(
    r"\s*(\d{4}-\d\d-\d\d)[ T,]+(\d\d:\d\d(?::\d\d)?)(?: *, *|\s+)([^,\s]*)(?: *, *|\s*)(\"[^\"]*\"|[^,\s]*).*"
)
CLOCK = re.compile(r"#\s*(\S.{0,39}) time is used\s*")
KNOWN_ENTRIES = re.compile("element|param|description|unit|origin|station|sampling|missing|created")


class _Block(NamedTuple):
    series: Series
    site: Site
    missing: float


def recognises(head: list[str]) -> bool:
    return any(line.lower().lstrip("# ").startswith("spidr data output") for line in head[:5])


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    return selection.parsed("SPIDR, soundings in UT", _soundings(text, selection))


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    about: dict[str, str] = {}
    block, clock, opened = None, "UT", False
    for number, line in text.lines():
        place, is_row = f"{text.name}, line {number}", bool(line.strip()) and not line.startswith("#")
        if line.startswith("#yyyy") or (is_row and (not opened or _names(about))):
            block, about, opened = _block(text, about, clock, selection, place), {}, True
        elif stated := CLOCK.fullmatch(line):
            clock = stated[1]
        elif line.startswith("#") and ":" in line:
            key, _, value = line[1:].partition(":")
            about[key.strip().lower()] = value.strip()
        if is_row and block:
            if not (row := ROW.fullmatch(line)):
                raise InputError(f"{place} is not a date, a time and a value. Correct or remove the line.")
            reading, moment = number_at(row[3], place), seconds_at(f"{row[1]}T{row[2]}", place)
            reading = math.nan if reading == block.missing else reading
            yield Sounding(block.series, block.site, moment, reading, row[4].strip('" '))


def _names(about: dict[str, str]) -> tuple[str, str] | None:
    """The series and its station, from foF2.BC840 or from an entry for each."""
    element, code = _entry(about, "element") or _entry(about, "param"), _entry(about, "station code")
    if description_of(element):
        return element, code or next((station for _, station in _joined_names(about)), "")
    return next(_joined_names(about), (element, code) if element else None)


def _joined_names(about: dict[str, str]) -> Iterator[tuple[str, str]]:
    return ((found[1], found[2]) for value in about.values() if (found := NAME_AND_STATION.fullmatch(value)))


def _block(text: Text, about: dict[str, str], clock: str, selection: Selection, place: str) -> _Block | None:
    """None for a series that isn't wanted."""
    if not (names := _names(about)):
        raise InputError(f"{place}: no line above names the series, as #Element: foF2 does. Export it again.")
    name, code = names
    if not selection.offer(name):
        return None
    if unknown := [key[:40] for key, value in about.items() if value and not KNOWN_ENTRIES.search(key)]:
        selection.note(f"the header's entries for {listing(unknown)} were not used.")
    series = selection.in_unit(name, _entry(about, "unit"))._replace(zone=selection.zone(clock))
    if series.zone != UT:
        selection.note(f"its times were read as {series.zone.name}.")
    code = code or about.get("station") or text.source.stem
    site = Site(text.label(code), text.label(_entry(about, "station name")))
    return _Block(series, site, number_at(_entry(about, "missing"), place))


def _entry(about: dict[str, str], word: str) -> str:
    return next((value for key, value in about.items() if word in key), "")
