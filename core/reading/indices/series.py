"""From an index's readings to one checked value a month."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted, listing
from ionotrend.core.geophysics.solar import OWN, SolarSeries, sun_distance
from ionotrend.core.reading.indices.names import Meaning, factors_to
from ionotrend.core.reading.rows import DAY, WHOLE_MONTH, WHOLE_YEAR, month_of, month_start
from ionotrend.core.reading.vocabulary.indices import INDEX_FILL_VALUES, Index
from ionotrend.core.reading.vocabulary.quantities import HUGE

FEWEST_DAYS = 10  # for a month of a daily index


@dataclass(frozen=True)
class Readings:
    meaning: Meaning
    seconds: Array  # from 1970
    values: Array
    step: int  # as `TimeReader` has it


@dataclass(frozen=True)
class IndexScale:
    """A column's numbers, times `factor`, are `index` in `unit`."""

    index: Index
    unit: str
    factor: float


def monthly_series(readings: Readings, table_notes: Sequence[str]) -> tuple[str, SolarSeries] | None:
    """The series and its key, or None if no month has a value."""
    meaning, notes = readings.meaning, list(table_notes)
    scale = _scale_of(readings, notes)
    values = _without_fill_values(readings.values, scale.index if scale else None, notes)
    if scale:
        values = _possible_values(values, scale, readings.step, notes)
    if meaning.adjusted and (scale is None or scale.index.radio_flux):
        values = _as_observed(replace(readings, values=values), notes)
    values = _without_the_future(readings.seconds, values, notes)
    months = _by_month(replace(readings, values=values), scale.index.statistic if scale else "median", notes)
    if months.empty:
        return None
    frame = pd.DataFrame({"year": months.index // 12, "month": months.index % 12 + 1, "value": months.to_numpy()})
    name, unit = (scale.index.name, scale.unit) if scale else (meaning.name, meaning.unit)
    warning = meaning.mentioned.warning if meaning.mentioned else ""
    series = replace(SolarSeries.from_frame(frame, name, unit), notes=tuple(notes), warning=warning)
    return scale.index.key if scale else OWN + name, series


def _is_fill(values: Array, index: Index | None) -> Array:
    codes = INDEX_FILL_VALUES + (index.fill_values if index else ())
    if index and all(low < 0 for low, _ in index.ranges.values()):
        codes = tuple(code for code in codes if code != -1)  # a value like any other
    return np.asarray(np.isin(values, codes) | (np.abs(values) > HUGE))


def _scale_of(readings: Readings, notes: list[str]) -> IndexScale | None:
    """None for a series that is no known index, or can't be the one that it names. That is then read as it stands."""
    meaning, index = readings.meaning, readings.meaning.index
    if index is None:
        if meaning.mentioned:
            notes.append(
                f"{' '.join(meaning.unknown)!r} in the header {meaning.name!r} is not understood, so the values are "
                f"neither taken for {meaning.mentioned.name} nor checked."
            )
        return None
    values = readings.values[~np.isnan(readings.values) & ~_is_fill(readings.values, index)]
    scales = [IndexScale(index, unit, factor) for unit in index.ranges for factor in factors_to(unit, meaning.unit)]
    for scale in scales:
        low, high = index.ranges[scale.unit]
        if 2 * np.count_nonzero((values * scale.factor >= low) & (values * scale.factor <= high)) >= len(values):
            return scale
    reason = "most values are impossible for" if scales else f"{meaning.unit!r} is not a known unit of"
    notes.append(f"{reason} {index.name}, so they were read as an index of your own, with no check of their range.")
    return None


def _without_fill_values(values: Array, index: Index | None, notes: list[str]) -> Array:
    if (fill := _is_fill(values, index)).any():
        codes = listing([f"{code:g}" for code in np.unique(values[fill])])
        notes.append(f"{counted(int(fill.sum()), 'fill value')} ({codes}) {_of(index)}taken as missing.")
    return np.where(fill, np.nan, values)


def _of(index: Index | None) -> str:
    return f"of {index.name} " if index else ""


def _possible_values(values: Array, scale: IndexScale, step: int, notes: list[str]) -> Array:
    """A flare is a real reading, and stays, since it does not disturb the month's median."""
    values = values if scale.factor == 1 else np.round(values * scale.factor, 10)
    low, high = scale.index.ranges[scale.unit]
    may_flare = scale.index.radio_flux and not step & WHOLE_MONTH
    if (impossible := (values < low) | ((values > high) & (not may_flare))).any():
        count = counted(int(impossible.sum()), "impossible value")
        notes.append(f"{count} {_of(scale.index)}(outside {low:g} to {high:g}) taken as missing.")
    return np.where(impossible, np.nan, values)


def _as_observed(readings: Readings, notes: list[str]) -> Array:
    if readings.step & WHOLE_YEAR:
        notes.append("the flux is adjusted to 1 AU, which over a whole year is the same as observed.")
        return readings.values
    notes.append("the flux is adjusted to 1 AU, and was converted to observed flux by the Earth's distance.")
    days = readings.seconds // DAY + 0.5
    if readings.step & WHOLE_MONTH:
        days = month_start(month_of(readings.seconds)) / DAY + 15
    return np.asarray(readings.values / sun_distance(days) ** 2)


def _without_the_future(seconds: Array, values: Array, notes: list[str]) -> Array:
    if (future := (seconds > time.time() + DAY) & ~np.isnan(values)).any():
        notes.append(f"left out {counted(int(future.sum()), 'value')} dated in the future, as forecasts.")
    return np.where(future, np.nan, values)


def _by_month(readings: Readings, statistic: str, notes: list[str]) -> "pd.Series[float]":
    daily = pd.Series(readings.values).groupby(readings.seconds // DAY).agg(statistic)
    months = daily.groupby(month_of(daily.index.to_numpy() * DAY))
    values, days = months.agg(statistic), months.count()
    if len(daily) > 2 * len(values):  # with fewer dates than that, each stands for its month
        if short := int(days.between(1, FEWEST_DAYS - 1).sum()):
            notes.append(f"left out {counted(short, 'month')} with fewer than {FEWEST_DAYS} days.")
        values = values[days >= FEWEST_DAYS]
    values = values.dropna()
    if readings.step & WHOLE_YEAR:
        notes.append("the values are yearly, so each serves for the twelve months of its year.")
        every_month = values.index.to_numpy()[:, None] // 12 * 12 + np.arange(12)
        return pd.Series(np.repeat(values.to_numpy(), 12), every_month.ravel(), dtype=float)
    return values.astype(float)
