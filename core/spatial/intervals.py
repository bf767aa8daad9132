"""Uncertainty of an empirical variogram."""

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.spatial.variogram import EmpiricalVariogram


def pointwise_intervals(points: EmpiricalVariogram) -> tuple[Array, Array]:
    """95% intervals for the bins (Gromenko, Kokoszka and Sojka 2017, Fig. 5); NaN where one station is in every pair.

    Differences that share a station are far from independent, so whole stations are left out in turn, and the
    jackknife is taken on log γ. The robust estimators get the relative width of Matheron's.
    """
    pairs = points.pairs
    stations, bins = int(pairs.second.max()) + 1, len(pairs.centres)

    def by_station(by_pair: Array) -> Array:
        cells = (np.bincount(end * bins + pairs.bin, by_pair, stations * bins) for end in (pairs.first, pairs.second))
        return np.asarray(sum(cells)).reshape(stations, bins)[:, pairs.total(points.pair_overlap) > 0]

    counts, sums = (
        by_station(points.pair_overlap),
        by_station(np.nan_to_num(points.pair_semivariance) * points.pair_overlap),
    )
    used = counts > 0
    members = used.sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        without = np.log(ratio(sums.sum(axis=0) / 2 - sums, counts.sum(axis=0) / 2 - counts))
        spread = (used * (without - (used * without).sum(axis=0) / members) ** 2).sum(axis=0)
        factor = np.exp(special.stdtrit(members - 1, 0.975) * np.sqrt(spread * (members - 1) / members))
    return points.semivariance / factor, points.semivariance * factor
