"""What the residuals of a trend fit look like: year by year, from month to month, and against the normal."""

import numpy as np
import pandas as pd
from scipy import special

from ionotrend.core.arrays import Array, observed_mean, ratio
from ionotrend.core.records import Records
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, usable_lag
from ionotrend.core.trend.methods.calibrated import pooled_from
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.result import TrendFit


def by_year_and_month(records: Records, values: Array) -> Array:
    """Stations x months laid out as stations x years x 12."""
    before = records.first_month % 12
    after = -(records.months[-1] + 1) % 12
    return np.pad(values, ((0, 0), (before, after)), constant_values=np.nan).reshape(len(values), -1, 12)


def yearly_means(records: Records, values: Array) -> tuple[Array, Array]:
    """The middle of each year, and the mean of all the values in it."""
    grid = by_year_and_month(records, values)
    return records.years[0] + 0.5 + np.arange(grid.shape[1]), observed_mean(np.hstack(list(grid)), axis=1)


def autocorrelation(series: Array, most: int = 36) -> Array:
    """At lags of 1 to `most` months, pooled over the rows, from the pairs of months that were both observed."""
    filled = np.nan_to_num(series)
    observed = ~np.isnan(series)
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


def yearly_levels(fit: TrendFit) -> pd.DataFrame:
    """The mean partial residual in each year with data: time, mean, standard_error, stations and values.

    The error is that of a mean of values which are correlated as the fit's residuals are, in space and within a year.
    """
    records = fit.records
    residuals = by_year_and_month(records, fit.residuals)
    lag = usable_lag(records.distances, DEFAULT_MAX_LAG)
    covariance = pooled_from(fit._design, residuals.reshape(len(residuals), -1), lag, DEFAULT_OPTIONS)
    observed = ~np.isnan(residuals.transpose(1, 0, 2)) * 1.0  # (years, stations, months)
    counts = observed.sum(axis=(1, 2))
    variances = (observed.mT @ covariance.spatial(records) @ observed * covariance.temporal).sum(axis=(1, 2))
    time, means = yearly_means(records, fit.partial_residuals)
    columns = {
        "time": time,
        "mean": means,
        "standard_error": np.sqrt(variances) / np.maximum(counts, 1),
        "stations": observed.any(axis=2).sum(axis=1),
        "values": counts.astype(int),
    }
    return pd.DataFrame({name: column[counts > 0] for name, column in columns.items()})
