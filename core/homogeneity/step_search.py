"""What each possible step at one station would explain, beside its own terms and breaks."""

from collections.abc import Sequence

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.homogeneity.neighbours import PRIOR_MONTHS

LONG_GAP = 36  # months
MOST_ENDS = 100  # places that are tried as the ends of a stretch, before the best two are refined


class StepSearch:
    """Once the terms are taken out, a step from the k-th value on needs only sums over k and later.

    `values` are already multiplied by the `weights`. `columns` are their months, and `allowed` marks those at which a
    new level may start.
    """

    def __init__(
        self,
        row: int,
        columns: Array,
        values: Array,
        weights: Array,
        terms: Array,
        breaks: Sequence[int],
        allowed: Array,
    ) -> None:
        self.row, self.columns, self._weights = row, columns, weights
        self.after_gap = np.diff(columns, prepend=columns[0]) > LONG_GAP
        prior = [1e-9, *[PRIOR_MONTHS] * (terms.shape[1] - 1), *[1e-9] * len(breaks)]
        terms = np.column_stack([terms, columns[:, None] >= np.array(breaks)]) * weights[:, None]
        factor = np.linalg.cholesky(terms.T @ terms + np.diag(prior) * np.mean(weights**2))
        self._basis = terms @ np.linalg.inv(factor).T
        self._residuals = values - self._basis @ (values @ self._basis)
        self.squares = float(self._residuals @ self._residuals)
        self._products, self._sizes = _from_each_on(self._residuals * weights), _from_each_on(weights**2)
        self._overlaps = _from_each_on(self._basis * weights[:, None])
        self._information = self._sizes - np.square(self._overlaps).sum(axis=1)
        self._least_information = 1e-6 * np.mean(weights**2)
        self.allowed = allowed & (self._information > self._least_information)

    def explained(self) -> Array:
        """The sum of squares that a step at each value takes out."""
        return np.where(self.allowed, self._products**2 / np.where(self.allowed, self._information, 1), 0)

    def best_stretch(self, shortest: int) -> tuple[float, int, int]:
        """The most that one stretch with a level of its own takes out, its start, and the place just after it."""
        places = np.flatnonzero(self.allowed)
        coarse = places[:: -(-len(places) // MOST_ENDS)]
        _, start, stop = self._best_between(coarse, coarse, shortest)
        near_start, near_stop = (places[np.abs(places - end) <= 12] for end in (start, stop))
        return self._best_between(near_start, near_stop, shortest)

    def _best_between(self, starts: Array, stops: Array, shortest: int) -> tuple[float, int, int]:
        # The stretch is the difference of two steps, and these are the products of those.
        shared = self._sizes[stops] - self._overlaps[starts] @ self._overlaps[stops].T
        information = self._information[starts, None] + self._information[stops] - 2 * shared
        possible = (stops - starts[:, None] >= shortest) & (information > self._least_information)
        explained = possible * (self._products[starts, None] - self._products[stops]) ** 2
        explained /= np.where(possible, information, 1)
        first, second = np.unravel_index(explained.argmax(), explained.shape)
        return float(explained[first, second]), int(starts[first]), int(stops[second])

    def residuals_with(self, start: int, stop: int | None = None) -> Array:
        """With a level of their own for the values from `start` up to `stop`."""
        inside = np.zeros(len(self._weights))
        inside[start:stop] = self._weights[start:stop]
        new = inside - self._basis @ (inside @ self._basis)
        return np.asarray(self._residuals - new * (self._residuals @ inside) / (new @ inside))


def _from_each_on(values: Array) -> Array:
    return np.cumsum(values[::-1], axis=0)[::-1]
