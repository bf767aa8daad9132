"""Averages the trends of single stations, whose errors differ in size and are correlated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.records import Records
from ionotrend.core.trend.checks.diagnostics import yearly_means
from ionotrend.core.trend.result import TrendFit, half_width

REACH = 0.4  # a chord: the distance over which the local part of the yearly noise is shared
FEWEST_SHARED_YEARS = 5


@dataclass(frozen=True, eq=False)
class Average:
    """The stations' trends, averaged by their precision, in the value's unit per year."""

    trend: float
    half_width: float
    weights: Array
    scatter_p_value: float


def weighted_average(records: Records, fits: Sequence[TrendFit]) -> Average:
    """By random effects (DerSimonian and Laird 1986). `fits` has one fit for each station."""
    trends, freedoms = np.array([(fit.trend, fit.degrees_of_freedom) for fit in fits]).T
    errors = np.maximum([fit.standard_error for fit in fits], 1e-100)
    # Errors from few runs of years are unsure, so each is widened to the normal one with the same interval.
    precisions = (half_width(errors, freedoms) / half_width(1, np.inf)) ** -2.0
    shares = precisions / precisions.sum()
    scatter = float(precisions @ (trends - shares @ trends) ** 2)
    freedom = len(fits) - 1
    between = max(scatter - freedom, 0) / (precisions @ (1 - shares)) if freedom else 0.0
    weights = 1 / (1 / precisions + between)
    weights /= weights.sum()
    parts = weights * errors
    correlations = _error_correlations(records, fits)
    variance = parts @ correlations @ parts + between * weights @ weights
    half = float(half_width(np.sqrt(variance), weights @ freedoms))
    covariance = correlations / np.sqrt(np.outer(precisions, precisions))
    p_value = _scatter_p_value(trends, covariance, shares) if freedom else np.nan
    return Average(float(weights @ trends), half, weights, p_value)


def _scatter_p_value(trends: Array, covariance: Array, shares: Array) -> float:
    """Each trend's departure from the mean is measured against its own error, from which shared noise has cancelled.

    The departures are correlated, so their sum of squares is taken as a scaled chi-square (Satterthwaite 1946).
    """
    centring = np.eye(len(trends)) - shares
    among = centring @ covariance @ centring.T
    errors = np.sqrt(np.maximum(among.diagonal(), 1e-6 * covariance.diagonal()))
    freedom = len(trends) ** 2 / max(float(np.square(among / np.outer(errors, errors)).sum()), len(trends))
    return float(special.chdtrc(freedom, freedom * np.mean((centring @ trends / errors) ** 2)))


def _error_correlations(records: Records, fits: Sequence[TrendFit]) -> Array:
    """Two trends' errors are as alike as the stations' yearly noise, times the overlap of the years they lean on."""
    noise = np.full((len(fits), records.years[1] - records.years[0] + 1), np.nan)
    for row, fit in zip(noise, fits, strict=True):
        years, means = yearly_means(fit.records, fit.residuals)
        row[years.astype(int) - records.years[0]] = means
    known = ~np.isnan(noise) * 1.0
    filled = np.nan_to_num(noise)
    squares = filled**2 @ known.T
    shared = known @ known.T
    seen = ratio(filled @ filled.T, np.sqrt(squares * squares.T), 0.0)

    # Single pairs are noisy, so the correlation is fitted as a part that all share and a part that fades with distance.
    fading = np.exp(-records.distances / REACH)
    pairs = np.triu(shared >= FEWEST_SHARED_YEARS, 1)
    common, local = 1.0, 0.0  # the cautious guess, where no two stations overlap
    if pairs.any():
        from scipy.optimize import nnls  # slow to import, and nothing else here needs it

        root = np.sqrt(shared[pairs])
        common, local = nnls(np.column_stack([root, root * fading[pairs]]), root * seen[pairs])[0]
    correlations = np.minimum(common + local * fading, 1)
    np.fill_diagonal(correlations, 1)

    years = np.arange(noise.shape[1])
    leverage = known * (years - (known @ years / known.sum(axis=1))[:, None])
    leverage /= np.linalg.norm(leverage, axis=1, keepdims=True)
    return np.asarray(correlations * (leverage @ leverage.T))
