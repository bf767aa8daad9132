"""The errors of groups' trends from leaving out each station in turn.

A station that steps or wanders is wrong for decades, so leaving out years misses much of what it does to its group.
Each station is left out alone, so neither their order nor their codes matter. Nothing is fitted again: with the other
terms held, a station's pull on the trends is its weights times what kriging from the other stations leaves of its
residuals. Noise that neighbours share drops out of that, and is left to the jackknife over years.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve

from ionotrend.core.arrays import Array
from ionotrend.core.trend.methods.calibrated import CalibratedFit
from ionotrend.core.trend.solving.blocks import split_into_blocks


@dataclass(frozen=True, eq=False)
class StationJackknife:
    """How each station bears on the groups' trends, in the value's unit per year.

    Attributes
    ----------
    pulls : array (stations, groups)
        How far the station moves each trend, to first order.
    expected : array (stations, groups, groups)
        The covariance that its pull would have if the true trends were known, up to one factor for all.
    precision : array (groups, groups)
        The inverse of the trends' covariance, up to the same factor.
    """

    pulls: Array
    expected: Array
    precision: Array

    def errors(self, sums: Array) -> tuple[Array, Array]:
        """The standard error of each row of `sums`, which weights the trends, and its degrees of freedom.

        A group's trend follows each of its stations, and so hides a share of that station's error: its leverage. That
        share is made good from the scatter of the whole network, which gives even a group of one station an error.
        """
        leverage = np.einsum("sgh,hg->s", self.expected, self.precision).clip(0, 1)
        visible = leverage * (1 - leverage)
        scatter = np.einsum("sg,gh,sh->", self.pulls, self.precision, self.pulls) / visible.sum()
        expected = np.einsum("rg,sgh,rh->rs", sums, self.expected, sums)
        hidden = expected @ leverage
        variances = np.square(sums @ self.pulls.T).sum(axis=1) + scatter * hidden

        # Satterthwaite's degrees of freedom, where each station has 1 - leverage of its own.
        weights = expected + np.outer(hidden, leverage) / visible.sum()
        freedom = (weights @ (1 - leverage)) ** 2 / (np.square(weights) @ (1 - leverage))
        stations, groups = self.pulls.shape
        return np.sqrt(variances), freedom.clip(1, max(stations - groups, 1))


def leave_out_stations(fit: CalibratedFit, trends: Array) -> StationJackknife:
    """Each row of `trends` weights the fit's coefficients to give a group's trend."""
    design = fit._design
    # The regressors that are left of the trends' once every other term is taken out, and then the residuals.
    directions = cho_solve((fit._spread.solution.factor, True), trends.T)
    regressors = [design.response.values - design.residuals(direction) for direction in directions.T]
    columns = np.nan_to_num(np.stack([*regressors, design.residuals(fit._coefficients)], axis=2))
    spatial = fit.covariance.spatial(design.records)

    count = len(trends)
    whole = np.zeros((count + 1, count + 1))
    lost = np.zeros((len(columns), count + 1, count + 1))  # what leaves that Gram matrix with each station
    for block in split_into_blocks(design):
        rows, months = block.rows, block.months % 12
        cells = columns[np.ix_(rows, block.months)]
        temporal = fit.covariance.temporal[np.ix_(months, months)]
        weighted, own = _precision(cells, block.observed, spatial[np.ix_(rows, rows)], temporal)
        whole += np.tensordot(cells, weighted, axes=([0, 1], [0, 1]))
        lost[rows] += weighted.mT @ np.linalg.solve(own, weighted)
    # The fit's own equations are for a covariance that is scaled to one.
    scale = spatial[0, 0]
    return StationJackknife(scale * lost[:, :-1, -1], scale * lost[:, :-1, :-1], np.linalg.inv(scale * whole[:-1, :-1]))


def _precision(cells: Array, observed: Array, spatial: Array, temporal: Array) -> tuple[Array, Array]:
    """Σ⁻¹ times a year's `cells`, and each station's own block of Σ⁻¹, for Σ = spatial ⊗ temporal with gaps.

    As in `whitening`, the inverse on the full grid loses what a regressor for each gap explains.
    """
    between_stations = np.linalg.inv(spatial)
    between_months = np.linalg.inv(temporal)

    def on_full_grid(values: Array) -> Array:
        return np.asarray(between_months @ np.tensordot(between_stations, values, axes=1))

    weighted = on_full_grid(cells)
    own = between_stations.diagonal()[:, None, None] * between_months
    station, month = np.nonzero(~observed)
    if not station.size:
        return weighted, own

    to_stations = between_stations[station]  # (gaps, stations)
    among_gaps = np.linalg.inv(to_stations[:, station] * between_months[np.ix_(month, month)])
    fills = np.zeros_like(cells)
    fills[station, month] = among_gaps @ weighted[station, month]
    weighted -= on_full_grid(fills)

    in_month = month == np.arange(len(temporal))[:, None]  # (months, gaps)
    explained = np.array([in_month @ (to_stations * (among_gaps[:, gaps] @ to_stations[gaps])) for gaps in in_month])
    own -= between_months @ explained.transpose(2, 0, 1) @ between_months
    own[station, month, month] = 1  # a gap's row is zero, which would make the block singular
    return weighted, own
