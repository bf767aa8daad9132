"""Monthly medians by hour from the UK Solar System Data Centre. The file's name stands for the station."""

import re
from collections.abc import Iterator

from ionotrend.core.errors import InputError, listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.archives.fields import count_at, cut
from ionotrend.core.reading.archives.series import Selection, Sounding, name_of_code
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Parsed, Site, seconds_at

ZONE_LINE = re.compile(r"\s*Time is given as\b(.*)")
HOURS_LINE = re.compile(r"YYYYMM CC V((?: +[0-9]{2}){1,24})\s*")
ROW = re.compile(r"([0-9]{4})([0-9]{2}) (\w\w) (\S)(?: (.*))?")
CELL_WIDTH = 6
MEDIAN = "m"
STATISTICS = {"c": "counts", "r": "ranges", "Q": "quartiles", "q": "quartiles", "D": "deciles", "d": "deciles"}


def recognises(head: list[str]) -> bool:
    return any(line.startswith("YYYYMM CC V") for line in head[:30])


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    selection.note(
        Message(
            "its values are monthly medians already, so ",
            Option("statistic"),
            " and ",
            Option("min_days"),
            " do not bear on them.",
        )
    )
    return selection.parsed("UKSSDC, monthly medians by hour", _soundings(text, selection))


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    site, stated_zone = Site(text.source.stem), ""
    hours: list[int] = []
    zones: dict[str, None] = {}
    others: dict[str, None] = {}
    for number, line in text.lines():
        line, place = line.rstrip(), f"{text.name}, line {number}"
        if stated := ZONE_LINE.fullmatch(line):
            stated_zone = stated[1].strip()
        elif listed := HOURS_LINE.fullmatch(line):
            hours = [int(hour) % 24 for hour in listed[1].split()]
        elif hours and (row := ROW.fullmatch(line)):
            if not selection.offer(name := name_of_code(row[3])):
                continue
            if row[4] != MEDIAN:
                others[STATISTICS.get(row[4], f"rows marked {row[4]!r}")] = None
                continue
            series = selection.in_counts(name)._replace(zone=selection.zone(stated_zone), monthly=True)
            zones[series.zone.name] = None
            start, cells = seconds_at(f"{row[1]}-{row[2]}-01", place), row[5] or ""
            if len(cells) > CELL_WIDTH * len(hours):
                raise InputError(f"{place} has more cells than there are hours. Correct or remove the line.")
            for hour, cell in zip(hours, cut(cells, CELL_WIDTH, len(hours)), strict=True):
                yield Sounding(series, site, start + 3600 * hour, _count(cell, place), cell[3])
        elif line and (hours or ROW.fullmatch(line)):
            raise InputError(f"{place} is not a row of statistics under a line of hours. Correct or remove it.")
        elif line:
            selection.note("the lines above its first month were not read.")
    if others:
        selection.note(f"its {listing(list(others))} were not read.")
    if len(zones) > 1:
        selection.note(f"its time zone changes ({listing(list(zones))}), and each month was read in its own.")


def _count(cell: str, place: str) -> float:
    if any(character.isdigit() for character in cell[3:]):
        raise InputError(f"{place}: {cell!r} is not three digits and two letters. Correct or remove the line.")
    return count_at(cell[:3], place)
