"""The median of a station's soundings at each hour of the local day, which shows a wrong zone at a glance."""

from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.sites import stations_of
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, NO_HOUR, QUALIFIED
from ionotrend.core.reading.vocabulary.quantities import HUGE, fill_values, plausible_range

MOST_STATIONS = 4
DAY_START = -0.5  # hours; each sounding goes to the nearest whole hour


@dataclass(frozen=True, eq=False)
class DailyCurve:
    """Each array has an element for each of the 24 hours. `medians` is NaN where there is no sounding."""

    station: str
    hours: Array  # the mean local solar time of each hour's soundings, since few stations lie on a zone's meridian
    medians: Array
    counts: Array


def daily_curves(dataset: Dataset, options: ReadOptions, station: str | None = None) -> tuple[DailyCurve, ...]:
    """For the station with this code, or else for the few that have the most soundings."""
    table = dataset.measurements
    if not dataset.has_hours:
        raise InputError("These records have no times of day, so there is no daily curve.")
    stations, numbers, _ = stations_of(dataset.sites, options.merge)
    codes, station_of = [each.code for each in stations], np.array(numbers, dtype=np.uint16)[table["site"]]
    timed = table["flags"] & NO_HOUR == 0
    if station in codes:
        chosen = [codes.index(station)]
    else:
        sizes = np.bincount(station_of[timed], minlength=len(codes))
        chosen = sorted(np.argsort(-sizes, kind="stable")[:MOST_STATIONS].tolist())
    usable = timed & is_usable(dataset, options)
    curves = []
    for number in chosen:
        if (own := usable & (station_of == number)).any():
            curves.append(_curve(codes[number], table["seconds"][own], table["value"][own]))
    if not curves:
        raise InputError(f"There are no usable soundings{f' at {station}' if station else ''} for a daily curve.")
    return tuple(curves)


def is_usable(dataset: Dataset, options: ReadOptions) -> Array:
    """The checks that judge each value by itself. A median can do without the others."""
    table, (low, high) = dataset.measurements, plausible_range(dataset.quantity)
    values = np.ascontiguousarray(table["value"])
    faults = {
        "codes": np.isin(values, fill_values(dataset.quantity)) | (np.abs(values) >= HUGE),
        "confidence": table["confidence"] < options.min_confidence,
        "letters": table["flags"] & QUALIFIED > 0,
        "range": (values < low) | (values > high),
    }
    usable = np.ones(len(table), dtype=bool)
    for repair in faults.keys() - set(options.skip_repairs):
        usable &= ~faults[repair]
    return usable


def _curve(station: str, seconds: Array, values: Array) -> DailyCurve:
    clock = (seconds - round(3600 * DAY_START)) % DAY
    hour = (clock // 3600).astype(np.uint8)  # bytes sort in linear time
    counts = np.bincount(hour, minlength=24)
    groups = np.split(values[np.argsort(hour, kind="stable")], counts.cumsum()[:-1])
    medians = np.array([np.median(group) if len(group) else np.nan for group in groups])
    mean_times = np.bincount(hour, clock, 24) / np.maximum(counts, 1) / 3600 + DAY_START
    return DailyCurve(station, np.where(counts > 0, mean_times, np.arange(24)), medians, counts)
