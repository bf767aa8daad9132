"""The median of a station's soundings at each local hour of each calendar month."""

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.daily_curve import DAY_START, is_usable
from ionotrend.core.reading.monthly.sites import stations_of
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, EPOCH, NO_HOUR
from ionotrend.core.records.edits import Edit, months_of


def hour_by_month(dataset: Dataset, options: ReadOptions, station: str, edits: tuple[Edit, ...] = ()) -> Array:
    """24 hours x 12 months, over all the years, with NaN where there is no sounding. Masked months are left out."""
    table = dataset.measurements
    stations, numbers, _ = stations_of(dataset.sites, options.merge)
    own_sites = np.array([stations[number].code == station for number in numbers])
    own = own_sites[table["site"]] & (table["flags"] & NO_HOUR == 0)
    if not own.any():
        raise InputError("This station's values have no times of day.")
    own &= is_usable(dataset, options)
    seconds, values = table["seconds"][own], table["value"][own]
    months = seconds.astype("datetime64[s]").astype("datetime64[M]").astype(int) + 12 * EPOCH.year
    kept = ~np.isnan(values)
    for first, last in (months_of(edit) for edit in edits if edit.kind == "mask" and edit.station == station):
        kept &= (months < first) | (months > last)
    if not kept.any():
        raise InputError("None of this station's soundings is both usable and unmasked.")
    hours = (seconds - round(3600 * DAY_START)) % DAY // 3600
    medians = pd.Series(values[kept]).groupby((12 * hours + months % 12)[kept]).median()
    return np.asarray(medians.reindex(range(24 * 12)), dtype=float).reshape(24, 12)
