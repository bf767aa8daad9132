"""From solved months to other places."""

from collections.abc import Iterator

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.systems import Systems, inverse_root

MOST_KEPT_NUMBERS = 20_000_000  # in the months' factors; beyond it they are worked out again for each set of places


class Forecast:
    """Predicts these months anywhere. `stations` are all those that were observed in any of them."""

    def __init__(self, systems: Systems, months: Array) -> None:
        self.stations = np.flatnonzero((systems.diagonal[months] > 0).any(axis=0))
        cells = np.ix_(months, self.stations)
        self._patterns, self._pattern_of = np.unique(systems.diagonal[cells] > 0, axis=0, return_inverse=True)
        self._covariance = systems.covariance[np.ix_(self.stations, self.stations)]
        self._root = inverse_root(self._covariance, np.arange(len(self.stations)))
        self._precision = self._root.T @ self._root
        self._coefficients, self._pulls = systems.coefficients[months], systems.pulls[cells]
        # With G = LL', the drift's share of the variance is |L'(f - F'C⁻¹c)|². Rows run through months, then terms.
        roots = np.linalg.cholesky(systems.uncertainty[months]).transpose(0, 2, 1)
        self._of_terms = roots.reshape(-1, roots.shape[2])
        self._of_stations = (roots @ systems.solved_terms[cells].transpose(0, 2, 1)).reshape(-1, len(self.stations))
        small = self._patterns.size * len(self.stations) <= MOST_KEPT_NUMBERS
        self._kept = list(self._factors()) if small else None

    def at(self, towards: Array, terms: Array) -> tuple[Array, Array, Array]:
        """The drift, the departures from it and the variances, each as months x places.

        `towards` holds the covariances from the stations to the places, and `terms` is places x terms.
        """
        by_all = _squares(self._root @ towards)
        explained = np.empty((len(self._patterns), len(terms)))
        for row, (factor, is_loss) in zip(explained, self._kept or self._factors(), strict=True):
            row[:] = by_all - _squares(factor @ towards) if is_loss else _squares(factor @ towards)
        explained[~self._patterns.any(axis=1)] = np.nan
        shortfall = (self._of_terms @ terms.T - self._of_stations @ towards).reshape(len(self._pulls), -1, len(terms))
        variances = np.einsum("mtp,mtp->mp", shortfall, shortfall) - explained[self._pattern_of.ravel()]
        return self._coefficients @ terms.T, self._pulls @ towards, np.maximum(variances + self._covariance[0, 0], 0)

    def _factors(self) -> Iterator[tuple[Array, bool]]:
        """For each set of stations, W such that |Wc|² is the variance that they explain, c'C⁻¹c.

        Where most are present it is quicker to give what the absent ones would have added, and the flag says so.
        """
        for present in self._patterns:
            is_loss = bool(2 * present.sum() > len(present))
            rows = np.flatnonzero(~present if is_loss else present)
            factor = np.zeros((len(rows), len(present)))
            if rows.size and is_loss:
                factor = inverse_root(self._precision, rows) @ self._precision[rows]
            elif rows.size:
                factor[:, rows] = inverse_root(self._covariance, rows)
            yield factor, is_loss


def _squares(columns: Array) -> Array:
    return np.asarray(np.einsum("sp,sp->p", columns, columns))
