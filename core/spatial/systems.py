"""The kriging equations, solved in each month among the stations present.

With C the stations' covariance, F the drift's terms and z the month's values, the drift's coefficients are
β = G F'C⁻¹z, where G = (F'C⁻¹F + Λ)⁻¹ and Λ is their prior precision. A place with covariances c to the stations and
terms f is predicted as f'β + c'α, where α = C⁻¹(z - Fβ). With F = 1 this is ordinary kriging.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ionotrend.core.arrays import Array, observed_mean, ratio
from ionotrend.core.spatial.drift import Drift


def inverse_root(covariance: Array, rows: Array) -> Array:
    """The lower triangle R for which R'R is the inverse of these stations' covariance."""
    block = covariance.take(rows, 0).take(rows, 1).T  # in the order that LAPACK works in, so it makes no copy
    root: Array = lapack.dtrtri(lapack.dpotrf(block, 1, 1, 1)[0], 1, 0, 1)[0]
    return root


def _runs(observed: Array) -> Iterator[tuple[int, int, int]]:
    """For each run of months with the same stations: how many, and the span of its cells. `observed` is by month."""
    counts = observed.sum(axis=1)
    starts = np.flatnonzero(np.append(True, (observed[1:] != observed[:-1]).any(axis=1)) & (counts > 0))
    edges = [*(counts.cumsum() - counts)[starts].tolist(), int(counts.sum())]
    return zip(counts[starts].tolist(), edges, edges[1:], strict=False)


@dataclass(frozen=True, eq=False)
class Systems:
    """Arrays are months x stations, and then terms. A station that is absent has zeros."""

    drift: Drift
    covariance: Array
    months: Array  # the columns of the records that were solved
    levels: Array  # each month's plain mean without the drift, which is taken out first so that nothing large cancels
    solved_terms: Array  # C⁻¹F
    solved_values: Array  # C⁻¹z
    diagonal: Array  # of C⁻¹

    @classmethod
    def solve(cls, drift: Drift, covariance: Array, months: Array | None = None) -> "Systems":
        months = np.arange(len(drift.own)) if months is None else months
        observed, values = np.ascontiguousarray(drift.records.observed.T[months]), drift.residuals.T[months]
        levels, width = observed_mean(values, axis=1), drift.terms.shape[1] + 1
        # A row for each observed cell, month by month: its terms, and then its value.
        cells = np.flatnonzero(observed)
        stations = cells % len(covariance)
        given = np.column_stack([drift.terms.take(stations, 0), (values - levels[:, None]).ravel().take(cells)])
        solved, diagonals = [np.empty((0, width))], [np.empty(0)]
        for count, start, stop in _runs(observed):
            root = inverse_root(covariance, stations[start : start + count])
            precision = root.T.dot(root)
            if stop - start == count:
                solved.append(precision.dot(given[start:stop]))
                diagonals.append(precision.diagonal().copy())
            else:
                run = given[start:stop].reshape(-1, count, width)
                solved.append(np.tensordot(run, precision, (1, 0)).transpose(0, 2, 1).reshape(-1, width))
                diagonals.append(np.tile(precision.diagonal(), len(run)))
        whole = np.zeros((width + 1, *observed.shape))
        for layer, found in zip(whole, [*np.concatenate(solved).T, np.concatenate(diagonals)], strict=True):
            layer.put(cells, found)
        return cls(drift, covariance, months, levels, np.moveaxis(whole[:-2], 0, -1), whole[-2], whole[-1])

    @cached_property
    def uncertainty(self) -> Array:
        """G, as months x terms x terms: the covariance of the drift's coefficients."""
        information = self.drift.terms.T @ self.solved_terms + self.drift.prior_precision[self.months]
        information[np.isnan(self.levels)] = np.eye(information.shape[1])
        return np.linalg.inv(information)

    @cached_property
    def _corrections(self) -> Array:
        """β, less the level and the slopes that were taken out first."""
        return np.asarray((self.uncertainty @ (self.solved_values @ self.drift.terms)[:, :, None])[:, :, 0])

    @cached_property
    def coefficients(self) -> Array:
        """β, as months x terms; NaN in a month with no station."""
        return np.asarray(np.column_stack([self.levels, self.drift.slopes[self.months]]) + self._corrections)

    @cached_property
    def pulls(self) -> Array:
        """α: how each station draws the field away from the drift."""
        return np.asarray(self.solved_values - (self.solved_terms @ self._corrections[:, :, None])[:, :, 0])

    def weights(self, terms: Array) -> Array:
        """Stations x months: their weights in the drift's value at a place with these terms."""
        return np.asarray((self.solved_terms @ (self.uncertainty @ terms)[:, :, None])[:, :, 0].T)

    @cached_property
    def left_out(self) -> tuple[Array, Array]:
        """Stations x months: each value less its prediction from the others, and its variance (Dubrule 1983)."""
        precision = self.diagonal - np.einsum("mst,mst->ms", self.solved_terms @ self.uncertainty, self.solved_terms)
        present = self.diagonal > 0
        variances = ratio(np.ones(1), precision * (present & (present.sum(axis=1, keepdims=True) > 1)))
        return (variances * self.pulls).T, variances.T
