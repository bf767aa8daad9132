"""Least-squares fits of many variograms at once, with no starting values.

For a given range the model is linear in the nugget and the partial sill, so those have a closed form and
only the range is searched: on a coarse logarithmic grid, then on two finer ones, then by a parabola.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, FAMILIES

COARSE = np.linspace(0, 1, 32)
FINE = np.linspace(-1, 1, 13)
SHORTEST_RANGE, LONGEST_RANGE = 0.01, 3.0  # in maximum lags
TINY = 1e-300


@dataclass(frozen=True)
class Held:
    """Parameters that a fit must leave as they are."""

    nugget: float | None = None
    partial_sill: float | None = None
    sill: float | None = None
    range: float | None = None
    smoothness: float = DEFAULT_SMOOTHNESS


NOTHING_HELD = Held()


class Fits(NamedTuple):
    """One entry for each family and variogram."""

    nugget: Array
    partial_sill: Array
    range: Array
    squared_error: Array


def fit_batch(
    families: Sequence[str], lags: Array, semivariance: Array, weights: Array, max_lag: float, held: Held = NOTHING_HELD
) -> Fits:
    """Fit each row of `semivariance` with each family, giving arrays of families x variograms.

    A row's weights sum to one; an empty bin has weight zero and a finite value. `lags` and `weights` may have one
    row that all the variograms share. Small fits cost little but NumPy's overhead, so the families go together.
    """
    count = len(semivariance)
    rows = np.arange(len(families) * count)
    weighted = weights * semivariance
    moments = weighted.sum(axis=1, keepdims=True), (weighted * semivariance).sum(axis=1, keepdims=True)
    columns = weights[:, :, None], weighted[:, :, None]

    def profile(log_ranges: Array) -> tuple[Array, Array, Array]:
        scaled = lags[:, None, :] * np.exp(-log_ranges).reshape(len(families), -1, log_ranges.shape[1], 1)
        for family, part in zip(families, scaled, strict=True):
            np.subtract(1, FAMILIES[family](part, held.smoothness), out=part)
        nugget, partial_sill, error = (
            part.reshape(len(rows), -1) for part in _linear_fit(scaled, columns, moments, held)
        )
        return nugget, partial_sill, error

    if held.range is not None or families == ("flat",):
        best = np.full(len(rows), np.log(held.range or max_lag / 4))
    else:
        low, high = np.log(SHORTEST_RANGE * max_lag), np.log(LONGEST_RANGE * max_lag)
        step = (high - low) * COARSE[1]
        best = low + step * profile(np.tile(low + (high - low) * COARSE, (len(families), 1)))[2].argmin(axis=1)
        for _ in range(2):
            grid = np.minimum(np.maximum(best, low + step), high - step)[:, None] + step * FINE
            errors = profile(grid)[2]
            lowest = errors.argmin(axis=1)
            best, step = grid[rows, lowest], step * (FINE[1] - FINE[0])
        middle = np.minimum(np.maximum(lowest, 1), len(FINE) - 2)
        left, centre, right = errors[rows, middle - 1], errors[rows, middle], errors[rows, middle + 1]
        best = best + (middle == lowest) * step * (left - right) / (2 * np.maximum(left + right - 2 * centre, TINY))
    nugget, partial_sill, error = profile(best[:, None])
    return Fits(
        *(part.reshape(len(families), count) for part in (nugget, partial_sill, np.exp(best), np.maximum(error, 0)))
    )


def _linear_fit(
    shape: Array, columns: tuple[Array, Array], moments: tuple[Array, Array], held: Held
) -> tuple[Array, Array, Array]:
    """The non-negative nugget and partial sill, and their squared error, for families x variograms x ranges x bins."""
    (weights, weighted), (target, target_square) = columns, moments
    mean, square, cross = (
        (shape @ weights)[..., 0],
        (np.square(shape) @ weights)[..., 0] + TINY,
        (shape @ weighted)[..., 0],
    )

    if held.nugget is not None and held.partial_sill is not None:
        nugget, partial_sill = np.full_like(cross, held.nugget), np.full_like(cross, held.partial_sill)
    elif held.nugget is not None:
        nugget, partial_sill = np.full_like(cross, held.nugget), np.maximum((cross - held.nugget * mean) / square, 0)
    elif held.partial_sill is not None:
        nugget, partial_sill = np.maximum(target - held.partial_sill * mean, 0), np.full_like(cross, held.partial_sill)
    elif held.sill is not None:
        free = (held.sill * (1 - mean) - target + cross) / np.maximum(1 - 2 * mean + square, 1e-12)
        partial_sill = np.clip(free, 0, held.sill)
        nugget = held.sill - partial_sill
    else:
        spread = square - mean * mean
        partial_sill = np.maximum(cross - mean * target, 0) * (spread > 1e-12) / np.maximum(spread, 1e-12)
        nugget = target - partial_sill * mean
        partial_sill = np.where(nugget < 0, cross / square, partial_sill)
        nugget = np.maximum(nugget, 0)
    error = (
        target_square
        + nugget * (nugget - 2 * target)
        + partial_sill * (partial_sill * square + 2 * (nugget * mean - cross))
    )
    return nugget, partial_sill, error
