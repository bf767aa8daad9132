"""The time of day in a column of its own, and the zone that a table's clocks are in."""

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.messages import Kind, Message, Note, Option
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import DAY
from ionotrend.core.reading.tables.blocks import RowBlock
from ionotrend.core.reading.tables.cells import Cells, is_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.dates import parse_hours
from ionotrend.core.reading.tables.headers import Header
from ionotrend.core.reading.tables.numeric_dates import to_whole_seconds
from ionotrend.core.reading.tables.remarked_zones import zone_statement
from ionotrend.core.reading.tables.remarks import Remark
from ionotrend.core.reading.vocabulary.roles import TIME_ROLES
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.reading.vocabulary.zones import LOCAL_TIME, UT, Zone, candidates_for

NO_CLOCK = "and must be an hour from 0 to 24, or a time such as 13:30"
UT_ASSUMED = Note(
    "no time zone is stated, so UT was assumed. If that is wrong, give the zone with ",
    Option("time_zone"),
    ".",
    kind=Kind.ZONE_ASSUMED,
)
USUAL_ANSWERS = ("UT", "local")


class ClockReader:
    """Reads 13, 13.5, 13:30, 1:30 pm, 1330, 133000, and a spreadsheet's fraction of a day."""

    def __init__(self, table: Table) -> None:
        self._table, self._form = table, ""

    def read(self, block: RowBlock) -> Array:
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


def in_half_of_day(cells: Cells, seconds: Array) -> Array:
    """By a column of AM and PM."""
    half = cells.parsed(lambda text: {"am": 0, "pm": 1}.get(key_of(text), np.nan))
    cells.require(~np.isnan(half), "and must be AM or PM")
    cells.require((half == 1) | (seconds % DAY < 13 * 3600), "but the hour is past 12. Correct one of them")
    return np.asarray(seconds - seconds % DAY + seconds % (DAY // 2) + half.astype(np.int64) * (DAY // 2))


def zone_of_table(table: Table, options: ReadOptions, giving_the_clock: str, label: Header | None) -> Zone:
    """The user's; else that in the header of the clock's column, of another part of the time, or in a remark."""
    roles = sorted(TIME_ROLES & table.roles.keys(), key=lambda role: (role != giving_the_clock, role))
    headers = [*filter(None, [label]), *(table.header(role) for role in roles)]
    stated = next((header for header in headers if header.zone or header.unknown), None)
    if options.zone:
        if stated and stated.zone and stated.zone != options.zone:
            table.note(f"the times were taken as {options.zone.name}, as given, though a header says {stated.text!r}.")
        return options.zone
    if stated and stated.unknown:
        raise _which_zone(table, " ".join(stated.unknown).upper(), f"the header {stated.text!r}")
    return _zone_with_remarks(table, stated.zone if stated else None)


def _zone_with_remarks(table: Table, in_header: Zone | None) -> Zone:
    """A header has the last word, unless it says "local time", which a remark may define."""
    remarks = [*table.remarks, Remark(table.text.source.sheet, "its sheet's name")]
    said = [(remark, found) for remark in remarks if any(found := zone_statement(remark.text))]
    zones = {_offset_of(zone): (zone, remark) for remark, found in said[::-1] for zone in found.zones}
    if in_header == LOCAL_TIME:
        defined = {_offset_of(found.local_is): (found.local_is, remark) for remark, found in said if found.local_is}
        zones = {key: each for key, each in zones.items() if each[0] not in (UT, LOCAL_TIME)} | defined
        if zones and not defined:
            zones[_offset_of(LOCAL_TIME)] = LOCAL_TIME, Remark("", "")
    elif in_header:
        for remark in [remark for key, (_, remark) in zones.items() if key != _offset_of(in_header)][:1]:
            table.note(f"the times were taken as {in_header.name}, as a header says, whatever {remark} means.")
        return in_header
    for remark, found in said:
        if found.unclear:
            raise _which_zone(table, found.unclear, remark.place)
    if len(zones) > 1:
        places = dict.fromkeys(remark.place for _, remark in zones.values() if remark.place)
        raise _which_zone(table, " and ".join(zone.name for zone, _ in zones.values()), " and ".join(sorted(places)))
    if not zones:
        if not in_header:
            table.note(UT_ASSUMED)
        return in_header or UT
    ((zone, remark),) = zones.values()
    if zone != UT:
        table.note(f"the times were taken as {zone.name}, as {remark} says.")
    return zone


def _offset_of(zone: Zone) -> tuple[float, bool, str]:
    """The same for JST and UT+9."""
    return zone.hours_east, zone.local_solar, zone.region


def _which_zone(table: Table, word: str, where: str) -> Question:
    candidates = candidates_for(word)
    doubt = f"may be {' or '.join(candidates)}" if candidates else "is not one known time zone"
    return Question(
        Message(f"{word!r} in {where} {doubt}. Say which zone the times are in, with ", Option("time_zone"), ".").about(
            table.name
        ),
        "time_zone",
        (*candidates, *USUAL_ANSWERS),
    )
