"""What the archives' readers share: choosing one series, settling its unit and zone, and naming what is left."""

import math
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from ionotrend.core.errors import listing
from ionotrend.core.messages import Message, Option, as_note
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.rows import (
    DAY,
    DOUBTFUL_LETTERS,
    LOCAL,
    PIECE_ROWS,
    UNKNOWN_CONFIDENCE,
    WHOLE_MONTH,
    Parsed,
    RowCollector,
    Rows,
    Site,
)
from ionotrend.core.reading.vocabulary.quantities import BY_URSI_CODE, description_of
from ionotrend.core.reading.vocabulary.units import UNITS, unit_factors
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.reading.vocabulary.zones import UT, Zone, candidates_for, zone_named
from ionotrend.core.records.quantities import Quantity

NO_LETTER = frozenset(("", " ", "/", "-", "_"))
UNIT_AFTER_NAME = re.compile(r" \([^()]*\)$")  # as in a quantity's label; M(D) has no blank
BARE_STEP = re.compile(r"1|0?\.0{0,2}1")


class Series(NamedTuple):
    quantity: Quantity
    step: float = 1.0  # what 1 in the file is worth in the quantity's unit
    zone: Zone = UT
    monthly: bool = False  # each value stands for one hour of a whole month


class Sounding(NamedTuple):
    """As the file has it: `clock` is in seconds from 1970 in the series' zone, and `number` is in its steps."""

    series: Series
    site: Site
    clock: float
    number: float
    letter: str = ""
    confidence: int = UNKNOWN_CONFIDENCE


@lru_cache(maxsize=1024)
def _identity(name: str) -> str:
    known = description_of(name)
    return key_of(known.name if known else name)


def name_of_code(code: str) -> str:
    return BY_URSI_CODE[code].name if code in BY_URSI_CODE else f"parameter {code}"


class Selection:
    """The one series that is read from a file."""

    def __init__(self, text: Text, options: ReadOptions) -> None:
        self._file, self._options = text.name, options
        self._wanted = UNIT_AFTER_NAME.sub("", options.characteristic)
        self._offered: dict[str, bool] = {}
        self._parsed = Parsed("", iter(()))

    def parsed(self, format_name: str, soundings: Iterable[Sounding]) -> Parsed:
        self._parsed.format, self._parsed.pieces = format_name, self._pieces(soundings)
        return self._parsed

    def note(self, sentence: str) -> None:
        if (note := as_note(sentence).about(self._file)) not in self._parsed.notes:
            self._parsed.notes.append(note)

    def is_wanted(self, name: str) -> bool:
        return _identity(name) == _identity(self._wanted)

    def offer(self, name: str) -> bool:
        """Whether to read this series. If not, it is named to the user."""
        if name not in self._offered:
            self._offered[name] = self.is_wanted(name)
        return self._offered[name]

    def choose(self, names: Iterable[str]) -> int | None:
        """Offers them all, and gives the place of the one to read."""
        wanted = [self.offer(name) for name in names]
        return wanted.index(True) if any(wanted) else None

    def in_unit(self, name: str, unit: str) -> Series:
        """For a file that states its units. One that states none has the usual one."""
        known = description_of(name)
        if known is None or known.name == "NmF2":
            return Series(Quantity(known.name if known else name, unit))
        steps = _steps(unit, known.quantity.unit) if unit.strip() else (1.0,)
        if len(steps) == 1:
            return Series(known.quantity, steps[0])
        return self._in_users_unit(name, f"the unit of {name}, {unit[:40]!r}, is not understood")

    def in_counts(self, name: str, autoscaled: bool = False) -> Series:
        """For a file of whole numbers, whose worth is a convention: URSI's, or that of NICT's autoscaling."""
        if (known := description_of(name)) and not math.isnan(
            step := known.nict_auto_step if autoscaled else known.ursi_step
        ):
            return Series(known.quantity, step)
        return self._in_users_unit(name, f"the scale of {name} in this archive is not known")

    def _in_users_unit(self, name: str, doubt: str) -> Series:
        known, unit = description_of(name), self._options.unit
        for usual in [known.quantity.unit] if known else sorted(UNITS):  # the empty unit first, for a bare number
            if unit and len(steps := _steps(unit, usual)) == 1:
                self._parsed.applied.add("unit")
                return Series(known.quantity if known else Quantity(name, usual), steps[0])
        remedy = Message("Say what the numbers are in with ", Option("unit"), ", such as '0.1 MHz'.")
        raise Question(Message(f"{doubt}.").about(self._file), "unit", remedy=remedy)

    def zone(self, stated: str) -> Zone:
        return zone_named(stated) or self.users_zone(
            f"the time zone {stated[:40]!r} is not understood" if stated else "no time zone is given",
            candidates_for(stated),
        )

    def users_zone(self, doubt: str, choices: Iterable[str] = ()) -> Zone:
        if (zone := self._options.zone) is None:
            raise Question(
                Message(f"{doubt}. Give it with ", Option("time_zone"), ".").about(self._file), "time_zone", choices
            )
        self._parsed.applied.add("time_zone")
        return zone

    def _pieces(self, soundings: Iterable[Sounding]) -> Iterator[Rows]:
        rows, current, letters = RowCollector(), Series(Quantity()), set()
        for series, site, clock, number, letter, confidence in soundings:
            if len(rows) and (series != current or len(rows) >= PIECE_ROWS):
                yield _converted(rows, current)
            current = series
            rows.add(site, clock, number, letter, confidence)
            if letter not in NO_LETTER and not math.isnan(number):
                letters.add(letter[:8])
        self._account_for_other_series()
        if kept := sorted(letters - DOUBTFUL_LETTERS):
            self.note(f"values with the qualifying letters {listing(kept)} were taken as measured.")
        if len(rows):
            yield _converted(rows, current)

    def _account_for_other_series(self) -> None:
        others = [name for name, wanted in self._offered.items() if name and not wanted]
        if others and not any(self._offered.values()):
            raise Unrecognised(
                f"{self._file} has no {self._wanted}, only {listing(others, 25)}.",
                "quantity",
                others,
                remedy=Message("Choose one with ", Option("quantity"), "."),
            )
        if others:
            self.note(
                Message(f"the series of {listing(others, 25)} were not read. ", Option("quantity"), " chooses another.")
            )


def _steps(unit: str, usual: str) -> tuple[float, ...]:
    return (float(unit),) if BARE_STEP.fullmatch(unit.strip()) else unit_factors(unit, usual)


def _converted(collected: RowCollector, series: Series) -> Rows:
    """In the quantity's unit, and in UT."""
    rows = collected.take(series.quantity)
    rows.values = rows.values / float(f"{1 / series.step:.12g}")  # 61 / 10 is 6.1, and 61 * 0.1 is not
    clock = rows.seconds
    rows.seconds = clock - series.zone.seconds_east(clock)
    if series.monthly:  # an hour that crosses midnight must not take its value to another month
        rows.seconds = clock - clock % DAY + rows.seconds % DAY
    rows.flags = rows.flags | WHOLE_MONTH * series.monthly | LOCAL * series.zone.local_solar
    return rows
