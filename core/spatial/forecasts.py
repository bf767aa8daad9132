"""From solved months to other places."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.systems import Systems, inverse_root


@dataclass(frozen=True, eq=False)
class Forecast:
    """Predicts a few months anywhere, by one matrix product.

    With x a place's correlations to the `stations` and then its drift terms, the drift and the departure from it are
    linear in x, and the variance is the sill plus a signed sum of squares of linear functions of x.
    """

    stations: Array  # those that were observed in any of the months
    sill: Array  # for each month; NaN if it has no station
    matrix: Array  # the rows give each month's value, then its departure, and then all that is to be squared
    signs: sparse.csr_array  # months x those last rows

    @classmethod
    def of(cls, systems: Systems, months: Array, partial_sill: float) -> "Forecast":
        stations = np.flatnonzero((systems.diagonal[months] > 0).any(axis=0))
        cells, count = np.ix_(months, stations), len(months)
        present, pulls = systems.diagonal[cells] > 0, systems.pulls[cells]
        # With G = LL', the drift's share of the variance is |L'(f - F'C⁻¹c)|².
        roots = np.linalg.cholesky(systems.uncertainty[months]).transpose(0, 2, 1)
        size = roots.shape[1]
        of_drift = np.concatenate([-roots @ systems.solved_terms[cells].transpose(0, 2, 1), roots], axis=2)
        factors, signs = zip(*_factors(systems.covariance[np.ix_(stations, stations)], present), strict=True)
        of_stations = np.concatenate([pulls, *factors])
        of_stations = np.hstack([of_stations, np.zeros((len(of_stations), size))])
        matrix = np.vstack([np.hstack([pulls, systems.coefficients[months]]), of_stations, *of_drift])
        matrix[:, : len(stations)] *= partial_sill
        by_row = np.repeat(np.transpose(signs), [len(factor) for factor in factors], axis=1)
        sill = np.where(present.any(axis=1), systems.covariance[0, 0], np.nan)
        return cls(stations, sill, matrix, sparse.csr_array(np.hstack([by_row, np.eye(count).repeat(size, axis=1)])))

    def at(self, correlations: Array, terms: Array) -> tuple[Array, Array, Array]:
        """The values, their departures from the drift and the variances, each as months x places.

        `correlations` is stations x places, and `terms` is places x terms.
        """
        products, count = self.matrix @ np.vstack([correlations, terms.T]), len(self.sill)
        squares = np.square(products[2 * count :], out=products[2 * count :])
        products[count : 2 * count][np.isnan(self.sill)] = np.nan
        return products[:count], products[count : 2 * count], np.maximum(self.sill[:, None] + self.signs @ squares, 0)


def _factors(covariance: Array, present: Array) -> Iterator[tuple[Array, Array]]:
    """Matrices W, each with a sign for every month, whose signed |Wc|² add up to -c'C⁻¹c among that month's stations.

    Neighbouring months have nearly the same stations. So the first W is that of them all, and the others give back
    what a month's absent ones had added.
    """
    if not len(covariance):
        yield np.empty((0, 0)), np.zeros(len(present))
        return
    root = inverse_root(covariance, np.arange(len(covariance)))
    yield root, -np.ones(len(present))
    precision = root.T @ root
    for pattern in {row.tobytes(): row for row in present if row.any() and not row.all()}.values():
        absent = np.flatnonzero(~pattern)
        yield inverse_root(precision, absent) @ precision[absent], 1.0 * (present == pattern).all(axis=1)
