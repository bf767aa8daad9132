"""What every reader gives: measurements in columns, a piece at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records.extent import YEARS
from ionotrend.core.records.quantities import Quantity

DAY = 86_400
EPOCH = datetime(1970, 1, 1)
PIECE_ROWS = 200_000

# Bits of a measurement's flags.
QUALIFIED = 1  # a bound, or a doubtful or interpolated value
WHOLE_MONTH = 2  # already stands for a month
NO_HOUR = 4  # has no time of day, so it serves for any
LOCAL = 8  # its time is local solar time, not UT
CHECKED = 16  # from a converted table, which quality control has already seen
WHOLE_YEAR = 32  # stands for a year, and is dated in its July
FIRST_RULES = 64  # from a session of format 1, so it keeps the quality control that it was saved with
UNKNOWN_CONFIDENCE = 255
DOUBTFUL_LETTERS = frozenset("DEIU")


class Site(NamedTuple):
    code: str
    name: str = ""
    latitude: float | None = None
    longitude: float | None = None


@dataclass
class Rows:
    """`seconds` count from 1970, and a value is NaN where the file has none."""

    quantity: Quantity
    sites: list[Site]
    site: Array
    seconds: Array
    values: Array
    flags: Array | int = 0
    confidence: Array | int = UNKNOWN_CONFIDENCE


@dataclass
class Parsed:
    """A recognised file. A reader may add to `notes` as `pieces` is consumed."""

    format: str
    pieces: Iterator[Rows]
    notes: list[str] = field(default_factory=list)
    planted_trend: float | None = None
    applied: set[str] = field(default_factory=lambda: {"quantity"})  # the options for parsing that bear on this file
    yearly: bool = False  # known once `pieces` has been consumed


class RowCollector:
    """For readers that go line by line."""

    def __init__(self) -> None:
        self._sites: dict[Site, int] = {}
        self._rows: list[tuple[int, float, float, int, int]] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(
        self, site: Site, seconds: float, value: float, letter: str = "", confidence: int = UNKNOWN_CONFIDENCE
    ) -> None:
        flags = QUALIFIED if letter in DOUBTFUL_LETTERS else 0
        self._rows.append((self._sites.setdefault(site, len(self._sites)), seconds, value, flags, confidence))

    def take(self, quantity: Quantity) -> Rows:
        site, seconds, values, flags, confidence = np.array(self._rows, dtype=float).reshape(-1, 5).T
        rows = Rows(
            quantity,
            list(self._sites),
            site.astype(int),
            seconds.astype(np.int64),
            values,
            flags.astype(np.uint8),
            confidence.astype(np.uint8),
        )
        self._sites, self._rows = {}, []
        return rows


def seconds_at(stamp: str, place: str) -> float:
    """From an ISO time stamp, in UT unless it has an offset."""
    try:
        moment = datetime.fromisoformat(stamp)
    except ValueError:
        raise InputError(
            f"{place}: {stamp[:40]!r} is not a date and time.", remedy="Correct or remove the line."
        ) from None
    if not YEARS[0] <= moment.year <= YEARS[1]:
        raise InputError(
            f"{place}: the year is {moment.year}, and must be {YEARS[0]} to {YEARS[1]}.", remedy="Correct the line."
        )
    offset = moment.utcoffset()
    return (moment.replace(tzinfo=None) - EPOCH).total_seconds() - (offset.total_seconds() if offset else 0)


def month_of(seconds: Array) -> Array:
    return np.asarray(seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) + 12 * 1970)


def month_start(months: Array) -> Array:
    """In seconds from 1970."""
    return np.asarray((months - 12 * 1970).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64))
