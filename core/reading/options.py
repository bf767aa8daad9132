"""The choices that settle how files are read."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.vocabulary.roles import DATE_FORMATS
from ionotrend.core.reading.vocabulary.zones import Zone, zone_of_option
from ionotrend.core.records.extent import YEARS, checked_position
from ionotrend.core.records.quantities import Quantity

ROLES = ("station", "name", "lat", "lon", "time", "year", "month", "day", "hour", "minute", "value", "doy", "second")
REPAIRS = {
    "codes": "Missing-value codes",
    "confidence": "Low confidence scores",
    "letters": "Qualifying letters D, E, I, U",
    "repeats": "Exact repeats",
    "tenfold": "Tenfold stretches",
    "range": "Impossible values",
    "outliers": "Outliers within a month",
}


@dataclass(frozen=True)
class ReadOptions:
    """How files are parsed, and how soundings become monthly values.

    Each option has a flag of the same name on the command line. An option for parsing that applies to none of the
    files is refused.

    Parameters
    ----------
    columns : dict
        Which column has which role, such as ``{"value": "hmF2"}``, by its header or its position from 1. The roles
        are station, name, lat, lon, time, year, month, day, doy, hour, minute, second and value.
    quantity : str, optional
        Which quantity to read, or what was measured if the file doesn't say. It never relabels a file's own.
    unit : str, optional
        The unit of the file's numbers, such as "kHz" or "0.1 MHz". Frequencies are converted to MHz.
    date_order : {"day-first", "month-first"}, optional
        For dates such as 03/04/1990.
    decimal : {"comma", "point"}, optional
        The decimal mark, for numbers such as 1,234.
    encoding : str, optional
        The code page of a file that is not UTF-8, such as "cp1251".
    time_zone : str, optional
        Of a table's times: "UT", "local" for local solar time, hours east such as "9", or a name such as "JST" or
        "Europe/Rome". A time stamp's own offset takes precedence.
    hour : float
        The local solar time that stands for the day, in hours.
    window : float
        The whole width, in hours, of the window about it.
    statistic : {"median", "mean"}
        How a month's days are combined.
    min_days : int
        The fewest days that give a monthly value.
    min_confidence : int
        The lowest autoscaling confidence score to keep, from 0 to 100.
    skip_repairs : sequence of str
        Steps of quality control to switch off: codes, confidence, letters, repeats, tenfold, range or outliers.
    merge : sequence of sequences of str
        Groups of station codes, each of which becomes its first.
    date_format : str, optional
        For dates written as numbers: "MJD", "JD", "unix", "spreadsheet", "decimal-year", "YYYY.MM", "YYYYDDD",
        "MJD2000" or MATLAB's "datenum".
    year : int, optional
        The year of a table that gives none.
    position : tuple of float, optional
        Latitude and longitude, in degrees north and east, of the one station that the files give no position for.

    Examples
    --------
    >>> from ionotrend.core import ReadOptions
    >>> ReadOptions(columns={"value": "hmF2"}, time_zone="JST", hour=0).hour
    0
    """

    PARSING: ClassVar = (
        *("columns", "quantity", "unit", "date_order", "decimal", "encoding", "time_zone"),
        *("date_format", "year", "position"),
    )

    # How to parse a file. None means as the file shows it, or an error where it does not.
    columns: Mapping[str, str] | tuple[tuple[str, str], ...] = ()  # role: header
    quantity: str | None = None
    unit: str | None = None
    date_order: str | None = None  # "day-first" or "month-first"
    decimal: str | None = None  # "comma" or "point"
    encoding: str | None = None
    time_zone: str | None = None  # "UT", "local" (solar), or hours east of Greenwich
    # How soundings become monthly values.
    hour: float = 12.0
    window: float = 1.0
    statistic: str = "median"
    min_days: int = 10
    min_confidence: int = 50
    skip_repairs: tuple[str, ...] = ()
    merge: tuple[tuple[str, ...], ...] = ()  # each group of codes becomes its first
    # More on parsing. They come last, so that calls by position keep their meaning.
    date_format: str | None = None
    year: int | None = None
    position: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        # As tuples, so that options can be hashed.
        columns = tuple(sorted((role, str(header)) for role, header in dict(self.columns).items()))
        repairs = {self.skip_repairs} if isinstance(self.skip_repairs, str) else set(self.skip_repairs)
        object.__setattr__(self, "columns", columns)
        object.__setattr__(self, "skip_repairs", tuple(sorted(repairs)))
        object.__setattr__(self, "time_zone", None if self.time_zone is None else str(self.time_zone))
        if isinstance(self.quantity, Quantity):
            object.__setattr__(self, "quantity", self.quantity.label)
        if self.position is not None:
            object.__setattr__(self, "position", _position(self.position))
        if self.year is not None and self.year not in range(YEARS[0], YEARS[1] + 1):
            raise InputError(f"The year is {self.year!r}. Give a whole number from {YEARS[0]} to {YEARS[1]}.")
        require_choice("date format", self.date_format or "MJD", DATE_FORMATS)
        object.__setattr__(
            self, "merge", tuple((group,) if isinstance(group, str) else tuple(group) for group in self.merge)
        )
        for role in dict(self.columns):
            require_choice("column role", role, ROLES)
        for repair in self.skip_repairs:
            require_choice("repair", repair, REPAIRS)
        require_choice("date order", self.date_order or "day-first", ("day-first", "month-first"))
        require_choice("decimal mark", self.decimal or "point", ("comma", "point"))
        require_choice("statistic", self.statistic, ("median", "mean"))
        for name, is_allowed, allowed in (
            ("hour", 0 <= self.hour <= 24, "0 to 24"),
            ("window", 0 < self.window <= 24, "above 0 and up to 24 hours"),
            ("min_days", 1 <= self.min_days <= 31, "1 to 31"),
        ):
            if not is_allowed:
                raise InputError(Message(Option(name), f" must be {allowed}, and is {getattr(self, name):g}."))
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"Unknown encoding {self.encoding!r}. Try utf-8, cp1252, cp1251, cp932 or gbk.") from None
        if self.time_zone is not None and self.zone is None:
            raise InputError(
                f"Unknown time zone {self.time_zone!r}. Give UT, local, hours east such as 9 or -3.5, "
                "or a name such as JST or Europe/Rome."
            )

    def parsing_as(self, other: "ReadOptions") -> "ReadOptions":
        """Take another's choices for parsing, and keep these for all that comes after.

        Parameters
        ----------
        other : ReadOptions
            Whose columns, quantity, unit, zone and so on to take.

        Returns
        -------
        ReadOptions
            With this one's hour, window and repairs.

        Examples
        --------
        >>> from ionotrend.core import ReadOptions
        >>> ReadOptions(hour=0).parsing_as(ReadOptions(unit="kHz")) == ReadOptions(unit="kHz", hour=0)
        True
        """
        return replace(self, **{name: getattr(other, name) for name in self.PARSING})

    def for_parsing(self) -> "ReadOptions":
        """Without the choices that come after parsing."""
        return ReadOptions().parsing_as(self)

    def corrections(self) -> tuple[tuple[str, str], ...]:
        """The choices for parsing that were made, each with its value in words."""
        columns = [(f"{role} column", header) for role, header in dict(self.columns).items()]
        others = [(name.replace("_", " "), getattr(self, name)) for name in self.PARSING if name != "columns"]
        return (*columns, *((name, str(value)) for name, value in others if value is not None))

    @property
    def characteristic(self) -> str:
        """Which of an archive's series to read."""
        return self.quantity or dict(self.columns).get("value") or "foF2"

    @property
    def hours_east(self) -> float:
        """The time zone's fixed offset from UT, or zero if it has none."""
        return self.zone.hours_east if self.zone else 0.0

    @property
    def zone(self) -> Zone | None:
        """What `time_zone` names."""
        return None if self.time_zone is None else zone_of_option(self.time_zone)

    def given_for_parsing(self) -> set[str]:
        """The names of the choices for parsing that were made."""
        return {name for name in self.PARSING if getattr(self, name) not in (None, ())}


def _position(given: Any) -> tuple[float, float]:
    try:
        latitude, longitude = map(float, given.replace(",", " ").split() if isinstance(given, str) else given)
    except (TypeError, ValueError):
        raise InputError(f"The position is {given!r}. Give a latitude and a longitude, such as 51.5, -0.6.") from None
    return checked_position(latitude, longitude, "The position")
