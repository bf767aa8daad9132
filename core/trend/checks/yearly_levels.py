"""What is left of each year's values once every term but the trend is taken out."""

import numpy as np
import pandas as pd

from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, usable_lag
from ionotrend.core.trend.checks.diagnostics import by_year_and_month, yearly_means
from ionotrend.core.trend.methods.calibrated import pooled_from
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.result import TrendFit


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
