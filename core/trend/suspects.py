"""Flags stations and months that look wrong. Nothing is changed."""

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label, observed_mean
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.trend.diagnostics import by_year_and_month
from ionotrend.core.trend.fit import fit_trend

STEP_ERRORS = 6.0  # standard errors between the yearly means before and after
STEP_SIZE = 1.0  # and its size, in the network's monthly scatter
SPIKE_DEVIATIONS = 8.0
FEWEST_YEARS = 2  # on each side of a step


def suspicious_values(records: Records) -> pd.DataFrame:
    """Steps and lone spikes, as station, kind, when and size, in the residuals of the default trend model."""
    rows = []
    try:
        fit = fit_trend(records, "ols")
    except InputError:  # too little data to tell what is normal
        return pd.DataFrame(columns=["station", "kind", "when", "size"])
    records, residuals = fit.records, fit.residuals.copy()
    crowded = records.observed.sum(axis=0) >= 5
    residuals[:, crowded] -= np.nanmedian(residuals[:, crowded], axis=0)  # what all stations share is no fault of one
    scatter = 1.4826 * float(np.nanmedian(np.abs(residuals)))
    grid = by_year_and_month(records, residuals)
    yearly = np.where((~np.isnan(grid)).sum(axis=2) >= 4, observed_mean(grid, axis=2), np.nan)
    for code, means, monthly in zip(records.stations, yearly, residuals, strict=True):
        years = np.flatnonzero(~np.isnan(means))
        if len(years) >= 3 * FEWEST_YEARS:
            at, size, errors = _largest_step(means[years])
            if errors > STEP_ERRORS and abs(size) > STEP_SIZE * scatter:
                rows.append((code, "step", str(records.years[0] + years[at]), size))
        own = max(scatter, 1.4826 * float(np.nanmedian(np.abs(monthly))))
        rows += [
            (code, "spike", month_label(records.months[i]), monthly[i])
            for i in np.flatnonzero(np.abs(monthly) > SPIKE_DEVIATIONS * own)
        ]
    frame = pd.DataFrame(rows, columns=["station", "kind", "when", "size"])
    return frame.sort_values(
        ["kind", "size"], key=lambda column: column.abs() if column.name == "size" else column, ascending=False
    )


def _largest_step(series: Array) -> tuple[int, float, float]:
    count, sums = len(series), series.cumsum()
    before = np.arange(FEWEST_YEARS, count - FEWEST_YEARS + 1)
    sizes = (sums[-1] - sums[before - 1]) / (count - before) - sums[before - 1] / before
    explained = sizes**2 * before * (count - before) / count
    best = int(explained.argmax())
    rest = max(count * series.var() - explained[best], 1e-300) / (count - 2)
    return int(before[best]), float(sizes[best]), float(np.sqrt(explained[best] / rest))
