"""Stations' means that can be compared, whichever years each covers."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ionotrend.core.arrays import Array
from ionotrend.core.records import Records


def station_means(records: Records) -> Array:
    """What each station would average over all the network's months.

    A plain mean is high if its years are sunny. So a level for each station and one for each month are fitted together,
    by least squares. Stations that share no month, even through others, cannot be compared, and keep their own months.
    """
    used = records.observed.any(axis=0)
    observed, values = records.observed[:, used].astype(float), np.nan_to_num(records.values[:, used])
    shares = observed / observed.sum(axis=0)
    overlaps = shares @ observed.T
    departures = values.sum(axis=1) - shares @ values.sum(axis=0)
    levels = np.linalg.lstsq(np.diag(observed.sum(axis=1)) - overlaps, departures, rcond=1e-10)[0]
    monthly = (shares * (values - levels[:, None])).sum(axis=0)
    count, groups = connected_components(overlaps > 0)
    averages = np.array([monthly[observed[groups == group].any(axis=0)].mean() for group in range(count)])
    return np.asarray(levels + averages[groups])
