"""The time of day in a column of its own, and the zone that a table's clocks are in."""

import re

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import DAY
from ionotrend.core.reading.tables.blocks import Block
from ionotrend.core.reading.tables.cells import Cells, is_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.dates import parse_hours
from ionotrend.core.reading.tables.headers import Header, take_zones
from ionotrend.core.reading.tables.numeric_dates import to_whole_seconds
from ionotrend.core.reading.vocabulary.roles import TIME_ROLES
from ionotrend.core.reading.vocabulary.zones import AMBIGUOUS, UT, Zone, candidates_for

NO_CLOCK = "and must be an hour from 0 to 24, or a time such as 13:30"
# In a title, a zone is a word in capitals, perhaps with an offset, or is spelt out.
ZONE_IN_TITLE = re.compile(r"\b[A-Z]{2,4}\b(?:\s?[+−-]\s?\d[\d:.]*)?|(?i:local (?:solar |mean )?time)|\b[A-Z]\w+/\w+")
USUAL_ANSWERS = ("UT", "local")


class ClockReader:
    """Reads 13, 13.5, 13:30, 1:30 pm, 1330, 133000, and a spreadsheet's fraction of a day."""

    def __init__(self, table: Table) -> None:
        self._table, self._form = table, ""

    def read(self, block: Block) -> Array:
        """In seconds from midnight."""
        table, cells = self._table, block.cells("hour")
        numbers = cells.parsed(parse_hours)
        self._form = self._form or self._find_form(cells, numbers)
        if self._form in ("hhmm", "hhmmss", "hh.mm"):
            digits = np.round(numbers * {"hhmm": 100, "hhmmss": 1, "hh.mm": 10_000}[self._form])
            cells.require((digits % 100 < 60) & (digits // 100 % 100 < 60), NO_CLOCK)
            seconds = digits // 10_000 * 3600 + digits // 100 % 100 * 60 + digits % 100
        else:
            seconds = numbers * (DAY if self._form == "fraction" else table.header("hour").clock_unit or 3600)
        cells.require((seconds >= 0) & (seconds <= DAY), NO_CLOCK)
        for role, size in (("minute", 60), ("second", 1)):
            if table.has(role) and not (seconds % (60 * size)).any():  # unless the hour has its minutes already
                part = block.cells(role).numbers()
                block.cells(role).require((part >= 0) & (part <= 60), "and must be from 0 to 59")
                seconds = seconds + size * part
        return to_whole_seconds(seconds) if self._form == "fraction" else np.round(seconds).astype(np.int64)

    def _find_form(self, cells: Cells, numbers: Array) -> str:
        header, texts = self._table.header("hour"), [text.strip() for text in cells.distinct()]
        distinct = np.unique(numbers[~np.isnan(numbers)])
        if header.clock_unit or not len(distinct) or not all(map(is_number, texts)):
            return "hours"
        if header.clock_format in ("hhmm", "hhmmss") and all(text.isdigit() for text in texts):
            return header.clock_format
        if all(text.isdigit() for text in texts):
            widths = {len(text) for text in texts}
            # A spreadsheet drops leading zeros. Without them, 1200 could also be a count of minutes or seconds.
            hourly = len(distinct) > 2 or distinct[-1] == 1200
            if widths == {4} or (hourly and 100 <= distinct[-1] <= 2400 and (distinct % 100 < 60).all()):
                return "hhmm"
            return "hhmmss" if widths == {6} or (distinct[-1] > DAY and hourly) else "hours"
        if 0 < distinct[-1] < 1 and len(distinct) > 1:
            self._table.note(f"{cells.header} was read as a fraction of a day.")
            return "fraction"
        if 0 < distinct[-1] < 1:
            raise cells.fail(0, "which may be hours or a fraction of a day. Write the times as 13:30")
        hundredths = set(np.round(100 * (distinct % 1), 6).tolist())
        if hundredths & {15, 30, 45} and hundredths <= {0, 15, 30, 45}:
            self._table.note(f"{cells.header} was read as hours, a point and minutes.")
            return "hh.mm"
        return "hours"


def zone_of_table(table: Table, options: ReadOptions, giving_the_clock: str, label: Header | None) -> Zone:
    """The user's; else that in the header of the clock's column, of another part of the time, or in the title."""
    roles = sorted(TIME_ROLES & table.roles.keys(), key=lambda role: (role != giving_the_clock, role))
    headers = [*filter(None, [label]), *(table.header(role) for role in roles)]
    stated = next((header for header in headers if header.zone or header.unknown), None)
    if options.zone:
        if stated and stated.zone and stated.zone != options.zone:
            table.note(f"the times were taken as {options.zone.name}, as given, though a header says {stated.text!r}.")
        return options.zone
    if stated and stated.unknown:
        raise _which_zone(table, " ".join(stated.unknown).upper(), f"the header {stated.text!r}")
    return (stated and stated.zone) or _zone_in_title(table)


def _zone_in_title(table: Table) -> Zone:
    title = f"{table.layout.title[:5000]}\n{table.text.source.sheet}"
    words = ZONE_IN_TITLE.findall(title)
    zones = list(dict.fromkeys(zone for word in words for zone in take_zones(word)[0]))
    unclear = [word for word in words if word.lower() in AMBIGUOUS]
    if unclear or len(zones) > 1:
        raise _which_zone(table, " and ".join(unclear or [zone.name for zone in zones]), "the lines above the header")
    if zones and zones != [UT]:
        table.note(f"the times were taken as {zones[0].name}, as its title says.")
    return zones[0] if zones else UT


def _which_zone(table: Table, word: str, where: str) -> Question:
    candidates = candidates_for(word)
    doubt = f"may be {' or '.join(candidates)}" if candidates else "is not one known time zone"
    return Question(
        f"{table.name}: {word!r} in {where} {doubt}. Say which zone the times are in, with --time-zone.",
        "time_zone",
        (*candidates, *USUAL_ANSWERS),
    )
