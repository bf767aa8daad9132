"""From measurements to monthly records, with an account of every row."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.messages import Advice, Message, Option, Topic
from ionotrend.core.reading.measurements import NO_VALUE, Dataset, window_start
from ionotrend.core.reading.monthly.quality import UNTOUCHED, VERDICTS, check_quality, group_medians
from ionotrend.core.reading.monthly.sanity import sanity_notes
from ionotrend.core.reading.monthly.sites import stations_of
from ionotrend.core.reading.options import REPAIRS, ReadOptions
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import (
    CHECKED,
    DAY,
    FIRST_RULES,
    NO_HOUR,
    WHOLE_MONTH,
    WHOLE_YEAR,
    month_of,
    month_start,
)
from ionotrend.core.reading.vocabulary.quantities import plausible_range
from ionotrend.core.records import Records

FEW_DAYS, SUPERSEDED = "Too few days in the month", "A monthly value was given too"
REPAIR = np.dtype([("station", "<u2"), ("seconds", "<i8"), ("value", "<f8"), ("repair", "i1")])


@dataclass(frozen=True, eq=False)
class Reading:
    """Records, and what became of the rows: those read are those kept plus those dropped."""

    records: Records
    rows_read: int
    rows_kept: int
    dropped: dict[str, int]
    skipped_days: int  # with no row at all, inside months that have some
    _stations: tuple[str, ...]
    _repairs: Array

    def repairs(self, station: str | None = None) -> pd.DataFrame:
        """Each value that was dropped or divided by ten: station, local time, the value as read, and the repair."""
        table = (
            self._repairs
            if station is None
            else self._repairs[self._repairs["station"] == self._stations.index(station)]
        )
        return pd.DataFrame(
            {
                "station": np.array(self._stations, dtype=object)[table["station"]],
                "time": table["seconds"].astype("datetime64[s]"),
                "value": table["value"],
                "repair": np.array(list(REPAIRS), dtype=object)[table["repair"]],
            }
        )

    def repair_counts(self) -> dict[str, int]:
        return dict(
            zip(
                self._stations,
                np.bincount(self._repairs["station"], minlength=len(self._stations)).tolist(),
                strict=True,
            )
        )

    @property
    def repaired(self) -> int:
        return int((self._repairs["repair"] == VERDICTS["tenfold"]).sum())

    def account(self) -> str:
        reasons = "; ".join(f"{count:,} ({reason[0].lower() + reason[1:]})" for reason, count in self.dropped.items())
        return f"Read {counted(self.rows_read, 'row')} and kept {self.rows_kept:,}." + (
            f" Dropped {reasons}." if reasons else ""
        )


def reduce_to_months(dataset: Dataset, options: ReadOptions) -> Reading:
    dataset = dataset.near_hour(options)
    dropped, table = Counter(dataset.dropped), dataset.measurements
    if not len(table):
        raise _nothing_left(dataset, dropped, options)
    stations, numbers, notes = stations_of(dataset.sites, options.merge)
    station_of = np.array(numbers, dtype=np.uint16)[table["site"]]
    order, sizes = np.argsort(station_of, kind="stable"), np.bincount(station_of, minlength=len(stations))
    merged = {group[0] for group in options.merge}

    curves, repairs, skipped, conflicts = [], [], 0, []
    for number, (station, stop) in enumerate(zip(stations, sizes.cumsum(), strict=True)):
        own, days = _in_order(table[order[stop - sizes[number] : stop]], options)
        months = month_of(days * DAY)
        values, verdicts, divided = check_quality(own, months, dataset.quantity, options)
        dropped.update({label: int((verdicts == VERDICTS[name]).sum()) for name, label in REPAIRS.items()})
        touched = (verdicts != UNTOUCHED) | divided
        found = np.empty(int(touched.sum()), REPAIR)
        found["station"], found["seconds"], found["value"] = number, own["seconds"][touched], own["value"][touched]
        found["repair"] = np.where(verdicts == UNTOUCHED, VERDICTS["tenfold"], verdicts)[touched]
        repairs.append(found)
        skipped += _skipped_days(days[own["flags"] & WHOLE_MONTH == 0])

        good = verdicts == UNTOUCHED
        own, days, months, values = own[good], days[good], months[good], values[good]
        for row in np.flatnonzero(
            (np.diff(own["seconds"]) == 0) & (np.diff(values) != 0) & (np.diff(own["flags"] & WHOLE_MONTH) == 0)
        )[:1]:
            both = f"{values[row]:g} and {values[row + 1]:g}"
            if own["flags"][row] & WHOLE_MONTH and station.code not in merged:
                files = listing([file.name for file in dataset.files if file.rows], 3)
                raise InputError(
                    f"{files}: {station.code} has two values for {month_label(months[row])}, {both}. "
                    "Remove one of them."
                )
            conflicts.append(f"{station.code} at {own['seconds'][row].astype('datetime64[s]')} ({both})")
        curves.append(_monthly(days, months, values, own["flags"] & WHOLE_MONTH > 0, options, dropped))

    _require_plausible_unit(dataset, dropped)
    if not any(len(months) for months, _ in curves):
        raise _nothing_left(dataset, dropped, options)
    every = np.concatenate([months for months, _ in curves])
    grid = np.full((len(stations), every.max() - every.min() + 1), np.nan)
    for row, (months, values) in zip(grid, curves, strict=True):
        row[months - every.min()] = values
    codes, names, latitude, longitude = zip(*stations, strict=True)
    records = Records(
        codes,
        names,
        np.array(latitude),
        np.array(longitude),
        int(every.min()),
        grid,
        dataset.quantity,
        dataset.planted_trend,
        yearly=_is_yearly(dataset),
    )

    read, dropped = sum(file.rows for file in dataset.files), +dropped
    kept = len(table) - (sum(dropped.values()) - sum(dataset.dropped.values()))
    reading = Reading(records, read, kept, dict(dropped), skipped, codes, np.concatenate(repairs))
    notes = [*_notes(reading, dataset, options, conflicts), *dataset.notes, *notes]
    if not (table["flags"] & (CHECKED | FIRST_RULES)).all():
        notes += sanity_notes(records)
    return Reading(records.with_values(grid, *notes), read, kept, dict(dropped), skipped, codes, reading._repairs)


def _is_yearly(dataset: Dataset) -> bool:
    yearly = dataset.measurements["flags"] & WHOLE_YEAR > 0
    if yearly.any() and not yearly.all():
        files = listing([file.name for file in dataset.files if file.yearly], 3)
        raise InputError(f"{files}: yearly values cannot be joined to monthly ones. Read them separately.")
    return bool(yearly.any())


def _require_plausible_unit(dataset: Dataset, dropped: Counter[str]) -> None:
    """Where most values are impossible, the few that aren't are no better."""
    impossible, given = dropped[REPAIRS["range"]], len(dataset.measurements) - dropped[REPAIRS["codes"]]
    if 2 * impossible > given and not (dataset.measurements["flags"] & FIRST_RULES).any():
        low, high = plausible_range(dataset.quantity)
        raise Question(
            Message(
                f"{impossible:,} of {given:,} values lie outside {low:g} to {high:g}, which is the range of "
                f"{dataset.quantity.label}. Say what they are in with ",
                Option("unit"),
                ", or keep them with ",
                Option("skip_repairs", (["range"],)),
                ".",
            ).about(listing([file.name for file in dataset.files if file.rows], 3)),
            "unit",
        )


def _in_order(own: Array, options: ReadOptions) -> tuple[Array, Array]:
    """Sorted by time, with each measurement's day."""
    whole, hourless = own["flags"] & WHOLE_MONTH > 0, own["flags"] & NO_HOUR > 0
    own["seconds"] = np.where(whole & hourless, month_start(month_of(own["seconds"])), own["seconds"])
    order = np.lexsort((own["flags"], own["value"], own["seconds"]))
    return own[order], days_of(own, options)[order]


def days_of(table: Array, options: ReadOptions) -> Array:
    """Each measurement's day: that of its window's middle, where the window spans midnight."""
    timed = table["flags"] & (WHOLE_MONTH | NO_HOUR) == 0
    shift = round(3600 * (options.hour % 24)) - window_start(options)
    return np.asarray((table["seconds"] + shift * timed) // DAY)


def _skipped_days(days: Array) -> int:
    days = np.unique(days)
    return int(((np.diff(days) - 1) * (np.diff(month_of(days * DAY)) == 0)).sum())


def _monthly(
    days: Array, months: Array, values: Array, whole: Array, options: ReadOptions, dropped: Counter[str]
) -> tuple[Array, Array]:
    """Each day counts once, however often it was sounded."""

    def combine(parts: Array, groups: Array) -> Array:
        return (
            group_medians(parts, groups)
            if options.statistic == "median"
            else np.bincount(groups, parts) / np.bincount(groups)
        )

    superseded = ~whole & np.isin(months, months[whole])
    dropped[SUPERSEDED] += int(superseded.sum())
    days, months, values, whole = (column[~superseded] for column in (days, months, values, whole))
    if not len(days):
        return months, values
    _, first, day_of = np.unique(days, return_index=True, return_inverse=True)
    kept_months, month_of_day, day_counts = np.unique(months[first], return_inverse=True, return_counts=True)
    enough = (day_counts >= options.min_days) | np.isin(kept_months, months[whole])
    dropped[FEW_DAYS] += int((~enough)[month_of_day[day_of]].sum())
    return kept_months[enough], combine(combine(values, day_of), month_of_day)[enough]


def describe_window(options: ReadOptions) -> str:
    minutes = round(60 * options.hour)
    return f"within {options.window * 30:g} minutes of {minutes // 60:02d}:{minutes % 60:02d} local solar time"


def _notes(reading: Reading, dataset: Dataset, options: ReadOptions, conflicts: list[str]) -> list[str]:
    notes, flags = [], dataset.measurements["flags"]
    if not (flags & WHOLE_MONTH).all() or dataset.has_hours:
        window = f" {describe_window(options)}" if dataset.has_hours else ""
        notes.append(
            f"Monthly {options.statistic}s of the values{window}, from at least {counted(options.min_days, 'day')}."
        )
    if reading.records.yearly:
        notes.append("These are yearly values. Each is dated in its July, and is fitted against yearly indices.")
    if reading.dropped:
        notes.append(reading.account())
    if reading.repaired:
        notes.append(f"Divided {counted(reading.repaired, 'value')} in tenfold stretches by ten.")
    if reading.skipped_days:
        notes.append(
            f"{counted(reading.skipped_days, 'day')} within months had no value at that hour, and stayed empty."
        )
    if conflicts:
        notes.append(f"Different values for one time were all used, first at {listing(conflicts, 3)}.")
    if empty := [
        code for code, row in zip(reading.records.stations, reading.records.observed, strict=True) if not row.any()
    ]:
        notes.append(f"No monthly value was left for {listing(empty)}.")
    return notes


def _nothing_left(dataset: Dataset, dropped: Counter[str], options: ReadOptions) -> InputError:
    files = listing([file.name for file in dataset.files], 3)
    if dataset.solar and not len(dataset.measurements):
        names = listing([series.name for series in dataset.solar.values()])
        return InputError(
            Message(
                f"these are indices ({names}), and no station's values. Give the stations' files with them, or ",
                Advice(Topic.READ_AN_INDEX, ("read an index with read_solar",)),
                ".",
            ).about(files)
        )
    if dropped[FEW_DAYS]:
        return InputError(
            Message(
                f"no month has {options.min_days} days with a value {describe_window(options)}. Lower ",
                Option("min_days"),
                ", or widen ",
                Option("window"),
                ".",
            ).about(files)
        )
    reasons = "; ".join(f"{reason.lower()}: {count:,}" for reason, count in (+dropped).items())
    remedy = (
        Message("Choose another ", Option("hour"), ", a wider ", Option("window"), ", or ", Option("skip_repairs"), ".")
        if any(reason != NO_VALUE for reason in +dropped)
        else "It needs rows with measurements."
    )
    return InputError(Message(f"there are no values to use{f' ({reasons})' if reasons else ''}. ", remedy).about(files))
