"""Least-squares fits of many variograms at once, with no starting values.

A model is γ(h) = nugget + partial sill x rise(h), where rise(h) = 1 - correlation(h / range) climbs from 0 to 1.
For a given range that is a straight line in the rise, so the nugget and the partial sill have a closed form, and only
the range is searched: on a coarse logarithmic grid, then on two finer ones, then by a parabola.

Arrays have up to four axes, always in this order: families x variograms x trial ranges x bins. The search joins the
first two into one axis of "fits". Small fits cost little but NumPy's overhead, which is why they all go together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, FAMILIES

SHORTEST_RANGE, LONGEST_RANGE = 0.01, 3.0  # in maximum lags
COARSE_GRID = np.linspace(0, 1, 32)  # from the shortest range to the longest, in logarithms
FINE_GRID = np.linspace(-1, 1, 13)  # in steps of the grid before it, either side of that grid's best point
REFINEMENTS = 2
TINY = 1e-300  # keeps a divisor from being zero, and changes no other number
LEAST_VARIATION = 1e-12  # a rise that varies less than this cannot tell the partial sill from the nugget


@dataclass(frozen=True)
class FixedParameters:
    """Parameters that a fit must leave as they are. Those that are None are fitted; the smoothness never is."""

    nugget: float | None = None
    partial_sill: float | None = None
    sill: float | None = None
    range: float | None = None
    smoothness: float = DEFAULT_SMOOTHNESS


NOTHING_FIXED = FixedParameters()


class Fits(NamedTuple):
    """The best models, each array as families x variograms. It is a tuple so that NumPy can stack it."""

    nugget: Array
    partial_sill: Array
    range: Array
    squared_error: Array


@dataclass(slots=True)
class _Problem:
    """What stays the same while ranges are tried. An axis of variograms has length one if they all share it."""

    families: Sequence[str]
    fixed: FixedParameters
    lags: Array  # variograms x 1 x bins
    weights: Array  # variograms x bins x 1, so that a matrix product with it is a weighted mean over the bins
    weighted_semivariance: Array  # variograms x bins x 1
    mean_semivariance: Array  # variograms x 1
    mean_square_semivariance: Array  # variograms x 1
    fit_count: int  # families times variograms


@dataclass(slots=True)
class _RiseMoments:
    """Weighted means over the bins, each as families x variograms x trial ranges."""

    mean: Array  # of the rise
    square: Array  # of the rise squared
    cross: Array  # of the rise times the semivariance


@dataclass(slots=True)
class _Sills:
    """The model's two linear parameters, each as families x variograms x trial ranges."""

    nugget: Array
    partial_sill: Array


def fit_batch(
    families: Sequence[str],
    lags: Array,
    semivariance: Array,
    weights: Array,
    max_lag: float,
    fixed: FixedParameters = NOTHING_FIXED,
) -> Fits:
    """Fit every variogram with every family, by weighted least squares.

    Parameters
    ----------
    families : sequence of str
        Keys of `FAMILIES`.
    lags : array, variograms x bins
        Each bin's distance, as a chord. It may be one row that all the variograms share.
    semivariance : array, variograms x bins
        The points to fit. An empty bin needs a finite value.
    weights : array, variograms x bins
        Each row sums to one, with zero for an empty bin. It may be one shared row.
    max_lag : float
        The end of the last bin, as a chord. It sets the span of the ranges that are tried.
    fixed : FixedParameters
        What not to fit.

    Returns
    -------
    Fits
        The parameters, and the weighted mean of the squared errors, each as families x variograms.
    """
    weighted = weights * semivariance
    problem = _Problem(
        families=families,
        fixed=fixed,
        lags=lags[:, None, :],
        weights=weights[:, :, None],
        weighted_semivariance=weighted[:, :, None],
        mean_semivariance=weighted.sum(axis=1, keepdims=True),
        mean_square_semivariance=(weighted * semivariance).sum(axis=1, keepdims=True),
        fit_count=len(families) * len(semivariance),
    )

    if fixed.range is not None:
        log_range = np.full(problem.fit_count, np.log(fixed.range))
    elif families == ("flat",):
        # A flat model ignores its range. This one is a sensible start for whoever changes the family by hand.
        log_range = np.full(problem.fit_count, np.log(max_lag / 4))
    else:
        log_range = _search_log_range(problem, max_lag)

    rise = _rise_moments(problem, log_range[:, None])
    sills = _best_sills(problem, rise)
    error = np.maximum(_squared_error(problem, rise, sills), 0)  # rounding can take a perfect fit below zero
    shape = (len(families), len(semivariance))
    return Fits(
        nugget=sills.nugget.reshape(shape),
        partial_sill=sills.partial_sill.reshape(shape),
        range=np.exp(log_range).reshape(shape),
        squared_error=error.reshape(shape),
    )


def _search_log_range(problem: _Problem, max_lag: float) -> Array:
    """The logarithm of the best range, one for each fit."""
    shortest = np.log(SHORTEST_RANGE * max_lag)
    longest = np.log(LONGEST_RANGE * max_lag)

    # The error can have several minima, so the whole span is scanned first. All variograms share this grid.
    coarse = shortest + (longest - shortest) * COARSE_GRID
    errors = _errors_at(problem, np.tile(coarse, (len(problem.families), 1)))
    step = (longest - shortest) * COARSE_GRID[1]
    best = shortest + step * errors.argmin(axis=1)

    # Each fit then gets a grid of its own, between the neighbours of its best point.
    fits = np.arange(problem.fit_count)
    for _ in range(REFINEMENTS):
        centre = np.minimum(np.maximum(best, shortest + step), longest - step)  # np.clip is slower on small arrays
        grid = centre[:, None] + step * FINE_GRID  # fits x trial ranges
        errors = _errors_at(problem, grid)
        lowest = errors.argmin(axis=1)
        best = grid[fits, lowest]
        step = step * (FINE_GRID[1] - FINE_GRID[0])

    return np.asarray(best + _shift_to_vertex(errors, lowest, step))


def _shift_to_vertex(errors: Array, lowest: Array, step: float) -> Array:
    """How far each fit's minimum lies from its best grid point, by the parabola through it and its neighbours.

    `errors` is fits x trial ranges, on a grid of spacing `step`. `lowest` is each row's column of least error.
    """
    fits = np.arange(len(errors))
    middle = np.minimum(np.maximum(lowest, 1), len(FINE_GRID) - 2)
    has_both_neighbours = middle == lowest  # a point at the grid's end stays where it is
    left = errors[fits, middle - 1]
    centre = errors[fits, middle]
    right = errors[fits, middle + 1]
    curvature = np.maximum(left + right - 2 * centre, TINY)
    return np.asarray(has_both_neighbours * step * (left - right) / (2 * curvature))


def _errors_at(problem: _Problem, log_ranges: Array) -> Array:
    """The least squared error that each trial range allows, as fits x trial ranges."""
    rise = _rise_moments(problem, log_ranges)
    sills = _best_sills(problem, rise)
    return _squared_error(problem, rise, sills).reshape(problem.fit_count, -1)


def _rise_moments(problem: _Problem, log_ranges: Array) -> _RiseMoments:
    """All that least squares needs to know of the model's curve.

    `log_ranges` is fits x trial ranges, or families x trial ranges if the variograms share them.
    """
    trials = log_ranges.shape[1]
    inverse_ranges = np.exp(-log_ranges).reshape(len(problem.families), -1, trials, 1)
    scaled_lags = problem.lags * inverse_ranges  # families x variograms x trial ranges x bins

    rise = scaled_lags  # overwritten in place, since this is by far the largest array
    for index, family in enumerate(problem.families):
        correlation = FAMILIES[family](scaled_lags[index], problem.fixed.smoothness)
        np.subtract(1, correlation, out=rise[index])

    return _RiseMoments(
        mean=(rise @ problem.weights)[..., 0],
        square=(np.square(rise) @ problem.weights)[..., 0] + TINY,
        cross=(rise @ problem.weighted_semivariance)[..., 0],
    )


def _best_sills(problem: _Problem, rise: _RiseMoments) -> _Sills:
    """The nugget and the partial sill of least error, neither below zero, given those that are fixed."""
    fixed = problem.fixed
    if fixed.nugget is not None and fixed.partial_sill is not None:
        return _Sills(np.full_like(rise.cross, fixed.nugget), np.full_like(rise.cross, fixed.partial_sill))

    if fixed.nugget is not None:
        # Regress γ - nugget on the rise, through the origin.
        slope = (rise.cross - fixed.nugget * rise.mean) / rise.square
        return _Sills(np.full_like(rise.cross, fixed.nugget), np.maximum(slope, 0))

    if fixed.partial_sill is not None:
        # The nugget is the mean of what the rise leaves over.
        intercept = problem.mean_semivariance - fixed.partial_sill * rise.mean
        return _Sills(np.maximum(intercept, 0), np.full_like(rise.cross, fixed.partial_sill))

    if fixed.sill is not None:
        # sill - γ = partial sill x (1 - rise), so regress the one on the other, through the origin.
        product = fixed.sill * (1 - rise.mean) - problem.mean_semivariance + rise.cross
        square = np.maximum(1 - 2 * rise.mean + rise.square, LEAST_VARIATION)
        partial_sill = np.clip(product / square, 0, fixed.sill)
        return _Sills(fixed.sill - partial_sill, partial_sill)

    return _free_sills(problem, rise)


def _free_sills(problem: _Problem, rise: _RiseMoments) -> _Sills:
    """Regress γ on the rise: the intercept is the nugget, and the slope is the partial sill."""
    variance = rise.square - rise.mean * rise.mean
    covariance = rise.cross - rise.mean * problem.mean_semivariance
    rise_varies = variance > LEAST_VARIATION
    slope = np.maximum(covariance, 0) * rise_varies / np.maximum(variance, LEAST_VARIATION)
    intercept = problem.mean_semivariance - slope * rise.mean

    # Where the intercept is negative, the best line that is allowed passes through the origin.
    partial_sill = np.where(intercept < 0, rise.cross / rise.square, slope)
    return _Sills(np.maximum(intercept, 0), partial_sill)


def _squared_error(problem: _Problem, rise: _RiseMoments, sills: _Sills) -> Array:
    """The weighted mean of (γ - nugget - partial sill x rise)², as families x variograms x trial ranges.

    The square is multiplied out, so that it needs the moments alone and no second pass over the bins.
    """
    nugget, partial_sill = sills.nugget, sills.partial_sill
    nugget_terms = nugget * (nugget - 2 * problem.mean_semivariance)
    rise_terms = partial_sill * (partial_sill * rise.square + 2 * (nugget * rise.mean - rise.cross))
    return np.asarray(problem.mean_square_semivariance + nugget_terms + rise_terms)
