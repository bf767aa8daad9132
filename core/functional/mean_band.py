"""The 95% band of a network's mean curve."""

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, observed_mean, ratio
from ionotrend.core.distance import chordal_distances
from ionotrend.core.spatial.drift import Drift
from ionotrend.core.spatial.maps import grid
from ionotrend.core.spatial.models import VariogramModel

SHAPE_PARAMETERS = 2  # the nugget and the range, whose uncertainty widens a band
PARALLEL_STEP = 3.0  # degrees


def half_widths(drift: Drift, model: VariogramModel, weights: Array, latitude: float | None) -> Array:
    """From w'Cw, scaled to each month's scatter about the drift. `weights` is stations x months."""
    records = drift.records
    correlation = model.covariance(records.distances) / model.sill if model.sill else np.eye(len(weights))
    expected, freedom = _scatter_moments(correlation, drift.terms, records.observed.T, drift.own)
    everyone = _scatter_moments(correlation, drift.terms, np.ones((1, len(weights)), bool), np.ones(1, bool))[1]
    freedom = 1 / (1 / freedom + SHAPE_PARAMETERS / everyone)
    scatter = np.nansum((drift.residuals - observed_mean(drift.residuals, axis=0)) ** 2, axis=0)
    error = (weights * (correlation @ weights)).sum(axis=0)
    if latitude is not None and model.partial_sill and model.range > records.distances.max():
        error += _along_parallel(drift, model, weights, latitude)
    variance = ratio(scatter, expected) * error
    if latitude is not None and (borrowing := ~drift.own).any():
        # Such a month's weights don't reach the latitude, and the borrowed drift that does the rest is uncertain.
        missed = (drift.terms_at(np.array([latitude])) - weights.T[borrowing] @ drift.terms)[:, 1:]
        spread = np.linalg.inv(drift.prior_precision[borrowing, 1:, 1:])
        variance[borrowing] += np.einsum("mi,mij,mj->m", missed, spread, missed)
    return np.asarray(special.stdtrit(np.maximum(freedom, 1), 0.975) * np.sqrt(variance))


def _along_parallel(drift: Drift, model: VariogramModel, weights: Array, latitude: float) -> Array:
    """What turns w'Cw into the error of the field's average along a parallel, across the network's longitudes.

    A field with no sill in reach has no mean of its own to estimate, but it does have that average.
    """
    records = drift.records
    east = grid(records, PARALLEL_STEP)[1]
    north = np.full(len(east), np.clip(latitude + np.mean(records.latitude - drift.degrees), -90, 90))
    towards, within = (
        model.partial_sill / model.sill * model.correlation(chordal_distances(*places, (north, east))).mean(axis=1)
        for places in ((records.latitude, records.longitude), (north, east))
    )
    return np.asarray(within.mean() - 2 * towards @ weights)


def _scatter_moments(correlation: Array, terms: Array, present: Array, own: Array) -> tuple[Array, Array]:
    """The expected sum of squares about each month's fit, and its Satterthwaite degrees of freedom.

    With H the projection off that month's terms, they are tr(HC) and tr(HC)² / tr(HCHC). `present` is months x
    stations. A month whose slopes are not its `own` has only its level fitted.
    """
    mask = present * 1.0
    design = mask[:, None, :] * terms.T  # months x terms x stations
    design[~own, 1:] = 0
    inverse = np.linalg.pinv(design @ design.transpose(0, 2, 1), hermitian=True)
    spread = (design.reshape(-1, len(terms)) @ correlation).reshape(design.shape) * mask[:, None, :]
    fitted, twice = (inverse @ spread @ part.transpose(0, 2, 1) for part in (design, spread))
    left = mask.sum(axis=1) - np.einsum("mii->m", fitted)
    trace = np.where(left > 1e-9, left, np.nan)
    whole = (mask * (mask @ correlation**2)).sum(axis=1)
    square = whole - 2 * np.einsum("mii->m", twice) + np.einsum("mij,mji->m", fitted, fitted)
    return trace, ratio(trace**2, square)
