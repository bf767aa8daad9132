"""The weights that give the most precise average of correlated stations."""

import numpy as np
from scipy.linalg import lapack

from ionotrend.core.arrays import Array
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import listing
from ionotrend.core.records import Records
from ionotrend.core.spatial.directions import stretched_distances
from ionotrend.core.spatial.models import VariogramModel, correlation_at

SMALLEST_EIGENVALUE = 1e-6  # of the correlation matrix
MOST_LEVERAGE = 3.0  # sum of absolute weights; above it, an average is a difference of large numbers
ADDED_NUGGETS = (0.0, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1.0)  # as shares of the sill


def optimal_weights(covariance: Array) -> Array:
    """w = C⁻¹1 / 1'C⁻¹1 (Gromenko et al. 2012, eq. 2.3), for a positive definite C."""
    solution: Array = lapack.dposv(covariance, np.ones(len(covariance)))[1]
    return np.asarray(solution / solution.sum())


def conditioned(covariance: Array) -> tuple[Array, tuple[str, ...]]:
    """The covariance with the least extra nugget that gives steady weights, and a warning if it needed any."""
    variance, identity = float(covariance.diagonal().mean()), np.eye(len(covariance))
    if variance <= 0:
        return identity * np.finfo(float).tiny ** 0.5, ("The model has no variance, so the stations weigh equally.",)
    for share in ADDED_NUGGETS:
        repaired = covariance + share * variance * identity
        definite = lapack.dpotrf(repaired - SMALLEST_EIGENVALUE * variance * identity)[1] == 0
        if definite and np.abs(optimal_weights(repaired)).sum() <= MOST_LEVERAGE:
            break
    warning = (
        f"Under this model some stations nearly duplicate each other, which gives wild weights. "
        f"A nugget of {100 * share:g}% of the sill was added to steady them."
    )
    return repaired, (warning,) if share else ()


def station_covariance(records: Records, model: VariogramModel) -> tuple[Array, tuple[str, ...]]:
    """The model's covariance between the stations, ready to solve, with what the user should know about it."""
    covariance = model.partial_sill * correlation_at(model, stretched_distances(records, model.anisotropy))
    np.fill_diagonal(covariance, model.sill)
    covariance, warnings = conditioned(covariance)
    warnings += model.range_warnings
    first, second = np.nonzero(np.triu(records.distances * EARTH_RADIUS_KM < 0.1, k=1))
    if first.size:
        twins = [f"{records.stations[a]} and {records.stations[b]}" for a, b in zip(first, second, strict=True)]
        warnings += (f"These stations stand at one spot: {listing(twins)}. Each is kept as a station of its own.",)
    return covariance, warnings


def monthly_weights(covariance: Array, observed: Array) -> Array:
    """Stations x months: the weights solved again among the stations present in each month, and zero for the rest."""
    if observed.all():
        return np.repeat(optimal_weights(covariance)[:, None], observed.shape[1], axis=1)
    weights = np.zeros(observed.shape[::-1])
    solved: dict[bytes, tuple[Array, Array]] = {}
    for month, present in enumerate(np.ascontiguousarray(observed.T)):
        pattern = present.tobytes()
        if pattern not in solved:
            rows = present.nonzero()[0]
            solved[pattern] = rows, optimal_weights(covariance.take(rows, 0).take(rows, 1)) if rows.size else rows
        rows, values = solved[pattern]
        weights[month, rows] = values
    return weights.T
