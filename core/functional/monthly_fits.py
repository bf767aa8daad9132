"""The covariances of methods M1a and M1b, from a variogram for every month (Gromenko et al. 2012, eqs. 2.5 to 2.7)."""

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.spatial.fields import fit_fields
from ionotrend.core.spatial.search import LONGEST_RANGE, FixedParameters
from ionotrend.core.spatial.variogram import StationPairs


def monthly_covariance(
    records: Records, method: str, max_lag: float | None, estimator: str
) -> tuple[Array, tuple[str, ...]]:
    pairs = StationPairs.within(records.distances, max_lag)
    fits, fitted = fit_fields(records.values, pairs, estimator, FixedParameters(nugget=0.0))
    if not fitted.any():
        raise InputError(f"{method} fits a variogram to each month, and no month has the stations for one. Use M2.")
    if method == "M1a":
        # Eq. 2.6 is a smooth function of distance alone, so a table of it spares a matrix for every month.
        table = records.distances.max() * np.linspace(0, 1, 2000) ** 2
        summed = fits.partial_sill[fitted] @ np.exp(-table / fits.range[fitted, None])
        covariance = np.interp(records.distances, table, summed / fitted.sum())
    else:
        levelled = fitted & (fits.range < 0.99 * LONGEST_RANGE * pairs.edges[-1])
        fitted = levelled if levelled.any() else fitted  # a range at the end of the search is no estimate
        covariance = np.exp(-records.distances / fits.range[fitted].mean())
    return covariance, () if fitted.all() else (
        f"A variogram could be fitted in {fitted.sum()} of the {len(fitted)} months.",
    )
