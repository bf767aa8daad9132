"""What the residuals of a trend fit look like."""

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, observed_mean, ratio
from ionotrend.core.records import Records


def by_year_and_month(records: Records, values: Array) -> Array:
    """Stations x months laid out as stations x years x 12."""
    before, after = records.first_month % 12, -(records.months[-1] + 1) % 12
    return np.pad(values, ((0, 0), (before, after)), constant_values=np.nan).reshape(len(values), -1, 12)


def yearly_means(records: Records, values: Array) -> tuple[Array, Array]:
    """The middle of each year, and the mean of all the values in it."""
    grid = by_year_and_month(records, values)
    return records.years[0] + 0.5 + np.arange(grid.shape[1]), observed_mean(np.hstack(list(grid)), axis=1)


def autocorrelation(series: Array, most: int = 36) -> Array:
    """At lags of 1 to `most` months, pooled over the rows, from the pairs of months that were both observed."""
    filled, observed = np.nan_to_num(series), ~np.isnan(series)
    lags = range(1, min(most, series.shape[1] - 1) + 1)
    products = np.array([np.vdot(filled[:, lag:], filled[:, :-lag]) for lag in lags])
    counts = np.array([np.count_nonzero(observed[:, lag:] & observed[:, :-lag]) for lag in lags])
    return ratio(products, counts * np.nanmean(series**2))


def normal_quantiles(residuals: Array, most: int = 400) -> tuple[Array, Array]:
    """Standard normal quantiles, and the standardised residuals'. Thinning keeps the tails."""
    ordered = np.sort(residuals[~np.isnan(residuals)])
    normal = special.ndtri((np.arange(len(ordered)) + 0.5) / len(ordered))
    shown = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], most)).clip(max=len(normal) - 1))
    return normal[shown], (ordered[shown] - ordered.mean()) / (ordered.std() or 1.0)
