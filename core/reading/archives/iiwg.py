"""The monthly exchange format of URSI's Ionospheric Informatics Working Group: a record for each station and month."""

import math
import re
from collections.abc import Iterator
from itertools import islice

from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.fields import count_at, cut
from ionotrend.core.reading.archives.series import Selection, Sounding
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Parsed, Site, seconds_at
from ionotrend.core.reading.tables.cells import number_at
from ionotrend.core.reading.vocabulary.quantities import BY_URSI_CODE, description_of
from ionotrend.core.reading.vocabulary.zones import UT, Zone
from ionotrend.core.records.extent import checked_position

STATION_LINE = re.compile(r"(.{30})(.{5})(?=.{3}[0-9].{3}\..{4}\.)( *-?[0-9]+)(?<=^.{39})(.{5})(.{5}).*")
MONTH_LINE = re.compile(r"[0-9]{4}  [ 01][0-9]  [ 0-3][0-9][ 0-9]*")
TIME = re.compile(r"([ 0-2][0-9])([ 0-5][0-9])([ 0-5][0-9])")
VALUE_WIDTH, VALUES_IN_A_LINE, SUMMARY_LINES = 5, 24, 6
MOST_RECORD_LINES = 200_000
FARTHEST_MERIDIAN = 30  # degrees from the station. Beyond it, west may have been written as east


def recognises(head: list[str]) -> bool:
    lines = list(islice(filter(str.strip, head), 2))
    return len(lines) == 2 and bool(STATION_LINE.fullmatch(lines[0]) and MONTH_LINE.fullmatch(lines[1].rstrip()))


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    selection.note("its monthly summaries were not read, since months are made from the soundings.")
    soundings = (sounding for record in _records(text) for sounding in _soundings(text, record, selection))
    return selection.parsed("IIWG, soundings in the meridian's time", soundings)


class _StationMonth:
    """The lines of one station and month, which are taken in order."""

    def __init__(self, station: re.Match[str], place: str) -> None:
        self.station, self.place = station, place
        self.lines: list[str] = []

    def damaged(self, fault: str) -> InputError:
        return InputError(f"{self.place}: in the month that starts here, {fault}. Correct or remove it.")

    def take(self, count: int, width: int) -> list[str]:
        in_a_line = 120 // width
        if (length := -(-count // in_a_line)) > len(self.lines):
            raise self.damaged("lines are missing")
        taken, self.lines = self.lines[:length], self.lines[length:]
        return [field for line in taken for field in cut(line, width, in_a_line)][:count]

    def whole_numbers(self, fields: list[str]) -> list[int]:
        return [0 if math.isnan(count := count_at(field, self.place)) else int(count) for field in fields]


def _records(text: Text) -> Iterator[_StationMonth]:
    record = None
    for number, line in text.lines():
        if station := STATION_LINE.fullmatch(line):
            if record:
                yield record
            record = _StationMonth(station, f"{text.name}, line {number}")
        elif record:
            record.lines.append(line)
            if len(record.lines) > MOST_RECORD_LINES:
                raise record.damaged("there are too many lines")
    if record:
        yield record


def _soundings(text: Text, record: _StationMonth, selection: Selection) -> Iterator[Sounding]:
    year, month, days, characteristics, total = record.whole_numbers(cut("".join(record.lines[:1]), 4, 5))
    daily = record.whole_numbers(record.take(5 + days, 4))[5:]
    if sum(daily) != total:
        raise record.damaged("the days' counts do not add up to the total")
    names, units, codes = ([field.strip() for field in record.take(characteristics, width)] for width in (10, 10, 2))
    names = [
        BY_URSI_CODE[code].name if code in BY_URSI_CODE and not description_of(name) else name
        for name, code in zip(names, codes, strict=True)
    ]
    if (chosen := selection.choose(names)) is None:
        return
    name, unit = names[chosen], units[chosen]
    station, place = record.station, record.place
    latitude, longitude = checked_position(number_at(station[4], place), number_at(station[5], place), place)
    site = Site(text.label(station[2]) or text.source.stem, text.label(station[1]), latitude, longitude)
    series = selection.in_unit(name, unit) if unit else selection.in_counts(name)
    series = series._replace(zone=_zone(int(station[3]), longitude, selection))
    clocks = _clocks(record, f"{year:04d}-{month:02d}", daily)
    for clock, cell in zip(clocks, _cells(record, daily, chosen, characteristics), strict=True):
        yield Sounding(series, site, clock, count_at(cell[:3], place), cell[3])


def _zone(meridian: int, longitude: float, selection: Selection) -> Zone:
    if meridian % 360 == 0:
        return UT
    apart = (meridian - longitude + 180) % 360 - 180
    if abs(meridian) < 15 or abs(apart) > FARTHEST_MERIDIAN:  # the first may be hours
        return selection.users_zone(f"the time meridian, {meridian}, is in doubt at longitude {longitude:g}")
    degrees = longitude + apart  # on the station's side of the date line
    nearest = 7.5 * round(degrees / 7.5)  # the field cannot hold the half degree of a zone such as UT+10.5
    hours = (nearest if abs(nearest - degrees) < 0.6 else degrees) / 15
    selection.note(f"its times were read as UT{hours:+g}, from its time meridian.")
    return Zone(f"UT{hours:+g}", hours)


def _clocks(record: _StationMonth, month: str, daily: list[int]) -> list[float]:
    fields, clocks = iter(record.take(sum(daily), 6)), []
    for day, count in enumerate(daily, 1):
        midnight = seconds_at(f"{month}-{day:02d}", record.place) if count else 0
        for field in islice(fields, count):
            if not (time := TIME.fullmatch(field)) or int(time[1]) > 24:
                raise record.damaged(f"{field!r} is not a time")
            clocks.append(midnight + 3600 * int(time[1]) + 60 * int(time[2]) + int(time[3]))
    return clocks


def _cells(record: _StationMonth, daily: list[int], chosen: int, characteristics: int) -> tuple[str, ...]:
    """The description leaves open whether each day starts a new line, so the lines' number and lengths decide."""
    fitting, exact = set(), set()
    for runs in (daily, [sum(daily)]):
        sizes = [min(VALUES_IN_A_LINE, run - done) for run in runs for done in range(0, run, VALUES_IN_A_LINE)]
        length = len(sizes) + SUMMARY_LINES
        if len(record.lines) < characteristics * length or "".join(record.lines[characteristics * length :]).strip():
            continue
        lines = list(zip(record.lines[chosen * length :], sizes, strict=False))
        if all(len(line.rstrip()) <= VALUE_WIDTH * size for line, size in lines):
            cells = tuple(cell for line, size in lines for cell in cut(line, VALUE_WIDTH, size))
            fitting.add(cells)
            if all(len(line) == VALUE_WIDTH * size for line, size in lines):
                exact.add(cells)
    if len(exact or fitting) != 1:
        raise record.damaged("the lines of values do not match the days' counts")
    return (exact or fitting).pop()
