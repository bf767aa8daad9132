"""Tests of correlation between two sets of score fields. Scores are stations x components."""

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.functional.chi_squares import weighted_tail
from ionotrend.core.records import Records
from ionotrend.core.spatial.gaussian_fields import covariance_factor, spatial_factor
from ionotrend.core.spatial.likelihood import fit_and_score

DRAWS_AT_ONCE = 500


def chi_square_tail(statistic: float, freedom: int) -> float:
    return max(float(special.chdtrc(freedom, statistic)), float(np.finfo(float).tiny))


def simple_test(first: Array, second: Array) -> float:
    """For independent stations (Gromenko et al. 2012, section 5), from the standard components' scores."""
    correlations = first.T @ second / np.outer(np.linalg.norm(first, axis=0), np.linalg.norm(second, axis=0))
    return chi_square_tail(len(first) * float(np.sum(correlations**2)), correlations.size)


class SpatialTests:
    """S, SM and T of Gromenko et al. (2012), eqs. 5.3, 5.5 and 6.5, given the covariance of each score field."""

    def __init__(self, first: Array, second: Array, covariances: tuple[Array, Array]) -> None:
        self._count, self._covariances = len(first), covariances
        own, other = (side.reshape(len(side), -1) for side in covariances)
        self._variances = own @ other.T / self._count
        self._squares = (first.T @ second) ** 2 / self._count  # N A²
        self._statistic = float(np.sum(self._squares / self._variances))

    def s(self) -> float:
        return chi_square_tail(self._statistic, self._squares.size)

    def t(self) -> float:
        return weighted_tail(float(self._squares.sum()), self._variances.ravel())

    def sm(self, draws: int, random: np.random.Generator) -> float:
        factors = [covariance_factor(side) for side in self._covariances]
        beyond = 0
        for count in _groups(draws):
            first, second = (_draw(side, count, random) for side in factors)
            squares = (first.transpose(0, 2, 1) @ second) ** 2 / self._count
            beyond += int(np.sum((squares / self._variances).sum(axis=(1, 2)) >= self._statistic))
        return (beyond + 1) / (draws + 1)


def calibrated_test(
    records: Records, first: Array, second: Array, weights: Array, draws: int, random: np.random.Generator
) -> float:
    """A parametric bootstrap that holds the second field's scores fixed.

    Each of the first field's scores gets a covariance by REML, and the statistic sums their GLS score statistics.
    Every draw goes through what the data went through: rotation to components, under `weights`, and the REML fits.
    """
    fits, scores = fit_and_score(records, first, second)
    factors = np.array(
        [spatial_factor(records.distances, fits.model(records, field)) for field in range(first.shape[1])]
    )
    beyond = 0
    for count in _groups(draws):
        fields = _draw(factors, count, random)
        fields -= (weights @ fields)[:, None, :]
        fields = fields @ np.linalg.eigh(fields.transpose(0, 2, 1) @ (weights[:, None] * fields))[1]
        simulated = fit_and_score(records, fields.transpose(1, 0, 2).reshape(len(first), -1), second)[1]
        beyond += int(np.sum(simulated.reshape(count, -1).sum(axis=1) >= scores.sum()))
    return (beyond + 1) / (draws + 1)


def _draw(factors: Array, count: int, random: np.random.Generator) -> Array:
    """Draws x stations x fields."""
    return np.asarray((factors @ random.standard_normal((*factors.shape[:2], count))).transpose(2, 1, 0))


def _groups(draws: int) -> list[int]:
    return [min(DRAWS_AT_ONCE, draws - start) for start in range(0, draws, DRAWS_AT_ONCE)]
