"""The Standard Archiving Output of Digisondes, version 4: an index of groups, then the groups, for each sounding."""

import math
import re
from collections.abc import Iterator
from itertools import accumulate, islice

from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.archives.fields import cut
from ionotrend.core.reading.archives.series import Selection, Sounding
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import Parsed, Site, seconds_at
from ionotrend.core.records.extent import checked_position

INDEX_LINE = re.compile(r"(?:(?:  | [0-9]|[0-9]{2})[0-9]){40}\s*")
CONSTANTS_LINE = re.compile(r"(?:[ 0-9-]{3}\.[0-9]{3}){4}")
STAMP = re.compile(r"..([0-9]{4})[0-9]{3}([0-9]{4})([0-9]{6})")
CODE = re.compile(r"[^/]*/ *([A-Za-z0-9]{5})\b")
NAME = re.compile(r"\bNAME +([^,]+)")
NUMBER = re.compile(r" *-?[0-9]*\.[0-9]+")
# How many fields a line holds, for each group from the first.
FIELDS_IN_A_LINE = (
    *(16, 1, 120, 15, 60, 16),  # constants, description, time, characteristics, flags, Doppler table
    *(15, 15, 40, 120, 15) * 3,  # ordinary traces
    *(15, 40, 120, 15) * 3,  # extraordinary traces
    *(40, 40, 40, 10, 10, 10, 6, 120, 10),  # amplitudes, and the profile's coefficients
    *(15, 40, 120, 15) * 2,  # sporadic and auroral E traces
    *(15, 15, 15, 120, 120, 120, 10, 15, 15, 15),  # profile, letters, auroral profile
)
CONSTANTS, DESCRIPTION, TIME, CHARACTERISTICS, QUALIFYING_LETTERS = 0, 1, 2, 3, 53  # groups, from zero
# Where each is among the characteristics, which are in their usual units.
POSITIONS = {
    "foF2": 0,
    "foF1": 1,
    "M(3000)F2": 2,
    "MUF(3000)F2": 3,
    "fmin": 4,
    "foEs": 5,
    "foE": 8,
    "fxI": 9,
    "h'F": 10,
    "h'F2": 11,
    "h'E": 12,
    "h'Es": 13,
    "hmF2": 31,
    "TEC": 38,
    "fbEs": 47,
}
DISTANCE = 23  # the position of the distance in km that the M factor and the MUF are for
MISSING = (9999.0, 999.9)


def recognises(head: list[str]) -> bool:
    lines = list(islice(filter(str.strip, head), 3))
    return len(lines) == 3 and all(map(INDEX_LINE.fullmatch, lines[:2])) and bool(CONSTANTS_LINE.match(lines[2]))


def read(text: Text, options: ReadOptions) -> Parsed:
    selection = Selection(text, options)
    selection.note(
        Message(
            "the autoscaler's confidence flags were not read, so ", Option("min_confidence"), " does not bear on it."
        )
    )
    return selection.parsed("SAO, soundings in UT", _soundings(text, selection))


class _SaoRecord:
    def __init__(self, first: str, following: Iterator[str], place: str) -> None:
        index = [first, next(following, "")]
        if not all(map(INDEX_LINE.fullmatch, index)):
            raise InputError(f"{place} is not the index that opens a sounding. Fetch the file again, or remove it.")
        self.place, self._sizes = place, [int(count) for count in cut(index[0][:120] + index[1], 3, 80)]
        lengths = (-(-size // fields) for size, fields in zip(self._sizes, FIELDS_IN_A_LINE, strict=False))
        self._starts = [0, *accumulate(lengths)]
        self._lines = list(islice(following, self._starts[-1]))

    def lines(self, group: int) -> list[str]:
        if self._sizes[group] and self._starts[group + 1] > len(self._lines):
            raise InputError(f"{self.place}: the sounding is cut short. Fetch the file again, or remove it.")
        return self._lines[self._starts[group] : self._starts[group + 1]]

    def number(self, group: int, position: int, width: int) -> float:
        if position >= self._sizes[group]:
            return math.nan
        line, column = divmod(position, FIELDS_IN_A_LINE[group])
        field = self.lines(group)[line][column * width : (column + 1) * width].ljust(width)
        if not NUMBER.fullmatch(field):
            raise InputError(f"{self.place}: the sounding has {field!r} for a number. Correct or remove it.")
        return math.nan if float(field) in MISSING else float(field)

    def site(self, text: Text) -> Site:
        description = "".join(self.lines(DESCRIPTION)[:1])
        code, name = CODE.match(description), NAME.search(description)
        position = checked_position(self.number(CONSTANTS, 2, 7), self.number(CONSTANTS, 3, 7), self.place)
        # Files are named by code and time, and older ones give the code nowhere else.
        return Site(code[1] if code else text.source.stem.split("_")[0], text.label(name[1]) if name else "", *position)

    def clock(self) -> float:
        if not (stamp := STAMP.match("".join(self.lines(TIME)))):
            raise InputError(f"{self.place}: the sounding has no date and time. Correct or remove it.")
        return seconds_at(f"{stamp[1]}{stamp[2]}T{stamp[3]}", self.place)


def _soundings(text: Text, selection: Selection) -> Iterator[Sounding]:
    if (chosen := selection.choose(POSITIONS)) is None:
        return
    name, position = list(POSITIONS.items())[chosen]
    series, lines = selection.in_unit(name, ""), text.lines()
    following = (line for _, line in lines)
    for number, line in lines:
        if not line.strip("\0\x1a \t"):
            continue
        record = _SaoRecord(line, following, f"{text.name}, line {number}")
        value = record.number(CHARACTERISTICS, position, 8)
        if "(3000)" in name and not math.isnan(value) and record.number(CHARACTERISTICS, DISTANCE, 8) != 3000:
            selection.note(f"soundings whose distance is not 3000 km gave no {name}.")
            value = math.nan
        letter = "".join(record.lines(QUALIFYING_LETTERS))[position : position + 1]
        yield Sounding(series, record.site(text), record.clock(), value, letter)
