"""Everything that was read, before any choice of hour or repair."""

import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.messages import Message, Option, as_message
from ionotrend.core.reading import limits
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import (
    CHECKED,
    DAY,
    LOCAL,
    NO_HOUR,
    UNKNOWN_CONFIDENCE,
    WHOLE_MONTH,
    WHOLE_YEAR,
    Site,
    month_start,
)
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity

# `seconds` is local mean solar time, from 1970.
MEASUREMENT = np.dtype([("site", "<u2"), ("seconds", "<i8"), ("value", "<f8"), ("flags", "u1"), ("confidence", "u1")])
NO_VALUE = "No value"
OUTSIDE_WINDOW = "Outside the window of local time"
FOLDERS = re.compile(r".*[\\/]", re.DOTALL)  # of any system, since a session may come from another
# A part of a note may start with a path. This finds one where the list of files is gone, as a second field's is.
NOTED_FOLDERS = re.compile(r"^(?:[A-Za-z]:|\.\.?)?[\\/](?:(?!: ).)*[\\/]")


@dataclass(frozen=True)
class FileReport:
    """`sha256` is of the text that was read, after any unpacking. `columns` pairs each role with its header."""

    name: str
    format: str
    rows: int = 0
    sha256: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    corrections: tuple[tuple[str, str], ...] = ()  # that the user made for this file
    # What `format` says in words. They are left out of the repr, by which kept work is named.
    archive: str = field(default="", repr=False)  # such as "giro"; empty for a table
    yearly: bool = field(default=False, repr=False)


@dataclass(frozen=True, eq=False)
class Dataset:
    quantity: Quantity
    sites: tuple[Site, ...]
    measurements: Array
    files: tuple[FileReport, ...]
    dropped: dict[str, int] = field(default_factory=dict)  # rows, by reason
    notes: tuple[str, ...] = ()
    planted_trend: float | None = None
    solar: dict[str, SolarSeries] = field(default_factory=dict)  # indices that came with the files
    places: tuple[Site, ...] = ()  # from station tables

    @classmethod
    def of(cls, records: Records, name: str) -> "Dataset":
        rows, columns = np.nonzero(records.observed)
        seconds = month_start(records.months[columns])
        found = measurements(
            rows,
            seconds,
            records.values[rows, columns],
            WHOLE_MONTH | NO_HOUR | CHECKED | WHOLE_YEAR * records.yearly,
            UNKNOWN_CONFIDENCE,
        )
        sites = map(Site, records.stations, records.names, records.latitude.tolist(), records.longitude.tolist())
        files = (FileReport(name, "monthly values", len(rows)),)
        return cls(
            records.quantity, tuple(sites), found, files, notes=records.notes, planted_trend=records.planted_trend
        )

    @cached_property
    def has_hours(self) -> bool:
        return not bool((self.measurements["flags"] & NO_HOUR).all())

    @cached_property
    def fingerprint(self) -> str:
        digest = hashlib.sha256(
            repr((self.quantity, self.sites, self.files, self.dropped, self.notes, self.planted_trend)).encode()
        )
        digest.update(np.ascontiguousarray(self.measurements).view(np.uint8).data)
        return digest.hexdigest()

    def near_hour(self, options: ReadOptions) -> "Dataset":
        inside = in_window(self.measurements, options)
        if inside.all():
            return self
        dropped = Counter(self.dropped) + Counter({OUTSIDE_WINDOW: int((~inside).sum())})
        return replace(self, measurements=self.measurements[inside], dropped=dict(dropped))

    def without_folders(self) -> "Dataset":
        """With each file called by its name alone, in the notes too, for anything that others may see."""
        files = tuple(replace(file, name=FOLDERS.sub("", file.name)) for file in self.files)
        paths = sorted({file.name for file in self.files if FOLDERS.match(file.name)}, key=len, reverse=True)

        def shortened(text: str) -> str:
            for path in paths:
                text = text.replace(path, FOLDERS.sub("", path))
            return NOTED_FOLDERS.sub("", text)

        notes = tuple(as_message(note).edited(shortened) for note in self.notes)
        return self if (files, notes) == (self.files, self.notes) else replace(self, files=files, notes=notes)

    def joined(self, other: "Dataset") -> "Dataset":
        require_one_quantity(self.quantity, other.quantity, "The new data")
        if (self.planted_trend is None) != (other.planted_trend is None):
            raise InputError("Simulated and real records cannot be mixed. Replace the records instead.")
        if (rows := len(self.measurements) + len(other.measurements)) > limits.MOST_KEPT_ROWS:
            raise limits.too_many_rows("With these files, the records have", rows)
        sites = tuple(dict.fromkeys((*self.sites, *other.sites)))
        added = other.measurements.copy()
        added["site"] = np.array([sites.index(site) for site in other.sites])[added["site"]]
        return replace(
            self,
            sites=sites,
            measurements=np.concatenate([self.measurements, added]),
            files=self.files + other.files,
            dropped=dict(Counter(self.dropped) + Counter(other.dropped)),
            notes=self.notes + other.notes,
        )


def require_one_quantity(first: Quantity, other: Quantity, source: str) -> None:
    if first != other:
        raise Question(
            Message(
                f"{other.label} cannot be joined to {first.label}. Choose one with ",
                Option("quantity"),
                ", or read them separately. If they are the same thing under two names, give it one with ",
                Option("quantity"),
                " and ",
                Option("unit"),
                ".",
            ).about(source),
            "quantity",
            dict.fromkeys((first.name, other.name)),
        )


def measurements(site: Array, seconds: Array, values: Array, flags: Array | int, confidence: Array | int) -> Array:
    table = np.empty(len(site), MEASUREMENT)
    table["site"], table["seconds"], table["value"], table["flags"], table["confidence"] = (
        site,
        seconds,
        values,
        flags,
        confidence,
    )
    return table


def to_local_time(table: Array, longitudes: Array) -> None:
    """Mean solar time runs four minutes ahead for each degree east."""
    shifts = np.round(240 * longitudes).astype(np.int64)[table["site"]] * ((table["flags"] & (LOCAL | NO_HOUR)) == 0)
    seconds = table["seconds"]
    # An hour of a monthly median stays in its month, whichever side of midnight it falls.
    table["seconds"] = np.where(
        table["flags"] & WHOLE_MONTH, seconds - seconds % DAY + (seconds + shifts) % DAY, seconds + shifts
    )


def window_start(options: ReadOptions) -> int:
    """In seconds from local midnight; negative for a window that spans it."""
    return round(3600 * (options.hour - options.window / 2))


def in_window(table: Array, options: ReadOptions) -> Array:
    """The window holds its start and not its end, so one of an hour takes exactly one hourly sounding."""
    inside = (table["seconds"] - window_start(options)) % DAY < round(3600 * options.window)
    return np.asarray(inside | (table["flags"] & NO_HOUR > 0))
