"""Fills a station's gaps from the rest of the network."""

import numpy as np

from ionotrend.core.arrays import Array, observed_mean, ratio
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.variogram import StationPairs, curve_variogram
from ionotrend.core.spatial.weights import conditioned

SWEEPS = 10
PRIOR_MONTHS = 2.0  # pulls a station with little data towards the network's own curve


def neighbour_estimates(records: Records) -> Array:
    """What each station would have read in each month; NaN in months when no station was observed.

    A station follows the network's curve with its own level, gain and seasons, so the solar cycle carries through a
    gap of any length. What the stations present depart from theirs is then kriged onto it.
    """
    expected = _station_responses(records)
    residuals = records.values - expected
    try:
        model = fit_variogram(curve_variogram(residuals, StationPairs.within(records.distances, None)), "exponential")
    except InputError:  # one station, or none that overlap: there are no departures to share
        return expected
    covariance = conditioned(model.covariance(records.distances))[0]
    for month in np.flatnonzero(records.observed.any(axis=0) & ~records.observed.all(axis=0)):
        present = records.observed[:, month]
        factors = np.linalg.solve(covariance[np.ix_(present, present)], residuals[present, month])
        expected[:, month] += covariance[:, present] @ factors
    return expected


def _station_responses(records: Records) -> Array:
    """Fit the shared curve and the stations' responses in turn, so that stations coming and going do not bend it."""
    level, spread = np.nanmean(records.values), np.nanstd(records.values) or 1.0
    values = (records.values - level) / spread
    observed, covered = records.observed.astype(float), records.observed.any(axis=0)
    filled = np.nan_to_num(values)
    angle = 2 * np.pi * records.time
    own_terms = np.column_stack([np.ones_like(angle), *(wave(k * angle) for k in (1, 2) for wave in (np.sin, np.cos))])
    prior = np.diag([1e-9, *[PRIOR_MONTHS] * 5])
    shared = np.nan_to_num(observed_mean(values, axis=0))
    for _ in range(SWEEPS):
        terms = np.column_stack([own_terms, shared])
        gram = np.tensordot(observed, terms[:, :, None] * terms[:, None, :], axes=1) + prior
        response = np.linalg.solve(gram, ((filled - observed * shared) @ terms)[:, :, None])[:, :, 0]
        own, gain = response[:, :-1] @ own_terms.T, 1 + response[:, -1:]
        shared = ratio((observed * gain * (filled - own)).sum(axis=0), (observed * gain**2).sum(axis=0), otherwise=0.0)
    return np.where(covered, level + spread * (own + gain * shared), np.nan)
