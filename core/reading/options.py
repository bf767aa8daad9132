"""The choices that settle how files are read."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar

from ionotrend.core.errors import InputError, require_choice

ROLES = ("station", "name", "lat", "lon", "time", "year", "month", "day", "hour", "minute", "value")
REPAIRS = {
    "codes": "Missing-value codes",
    "confidence": "Low confidence scores",
    "letters": "Qualifying letters D, E, I, U",
    "repeats": "Exact repeats",
    "tenfold": "Tenfold stretches",
    "range": "Implausible foF2",
    "outliers": "Outliers within a month",
}


@dataclass(frozen=True)
class ReadOptions:
    """docs/formats.md describes each option. The command line has a flag of the same name."""

    PARSING: ClassVar = ("columns", "quantity", "unit", "date_order", "decimal", "encoding", "time_zone")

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

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(sorted(dict(self.columns).items())))  # so it can be hashed
        object.__setattr__(self, "skip_repairs", tuple(sorted(set(self.skip_repairs))))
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
        if not (0 <= self.hour <= 24 and 0 < self.window <= 24 and 1 <= self.min_days <= 31):
            raise InputError("The hour must be 0 to 24, the window above 0 and up to 24 hours, and the days 1 to 31.")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"Unknown encoding {self.encoding!r}. Try utf-8, cp1252, cp1251, cp932 or gbk.") from None
        if self.time_zone not in (None, "local") and not -14 <= self.hours_east <= 14:
            raise InputError(f"Unknown time zone {self.time_zone!r}. Give UT, local, or hours east, such as 9 or -3.5.")

    def parsing_as(self, other: "ReadOptions") -> "ReadOptions":
        """With the other's choices for parsing, and its own for all that comes after."""
        return replace(self, **{name: getattr(other, name) for name in self.PARSING})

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
        try:
            return 0.0 if self.time_zone in (None, "UT", "local") else float(str(self.time_zone))
        except ValueError:
            return float("nan")
