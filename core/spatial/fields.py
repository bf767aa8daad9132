"""Variograms and weighted means of many scalar fields at once. A field is a column, with a row for each station."""

import numpy as np
from scipy import sparse

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import FEWEST_BINS
from ionotrend.core.spatial.robust import cressie_hawkins
from ionotrend.core.spatial.search import NOTHING_FIXED, Fits, FixedParameters, fit_batch
from ionotrend.core.spatial.spectra import spectrum
from ionotrend.core.spatial.variogram import StationPairs, fit_weights

RANGE_STEP = 1.2  # ranges are rounded to powers of this before weighting, which barely moves the weights
SMALLEST_NUGGET_SHARE = 1e-3
CELLS_AT_ONCE = 500_000


def field_variograms(fields: Array, pairs: StationPairs, estimator: str) -> tuple[Array, Array, Array]:
    """Lags, semivariances and counts, as fields x bins. Without gaps, lags and counts have one shared row."""
    require_choice("variogram estimator for this method", estimator, ("matheron", "cressie"))
    bins, stations = len(pairs.centres), len(fields)
    members = sparse.csr_array(
        (np.ones(len(pairs.bin)), (pairs.bin, np.arange(len(pairs.bin)))), (bins, len(pairs.bin))
    )
    complete = not np.isnan(fields).any()
    counts, moments = pairs.total(np.ones(len(pairs.bin)))[None], pairs.total(pairs.distance)[None]
    if complete and estimator == "matheron":
        # Σ (a - b)² = Σ a² + Σ b² - 2 Σ ab, with no array of pairs x fields.
        centred = fields - fields.mean(axis=0)
        ends = sum(
            np.bincount(pairs.bin * stations + end, minlength=bins * stations) for end in (pairs.first, pairs.second)
        )
        links = sparse.csr_array(
            (np.ones(len(pairs.bin)), (pairs.bin * stations + pairs.first, pairs.second)), (bins * stations, stations)
        )
        sums = (np.reshape(ends, (bins, stations)) @ centred**2).T
        for columns in _column_groups(fields.shape[1], bins * stations):
            part = np.ascontiguousarray(centred[:, columns])
            sums[columns] -= 2 * np.einsum("bsf,sf->fb", (links @ part).reshape(bins, stations, -1), part)
    else:
        sums = np.empty((fields.shape[1], bins))
        if not complete:
            counts, moments = np.empty((2, *sums.shape))
        for columns in _column_groups(fields.shape[1], len(pairs.bin)):
            part = np.ascontiguousarray(fields[:, columns])
            gaps = np.abs(part[pairs.first] - part[pairs.second])
            if not complete:
                both = ~np.isnan(gaps)
                counts[columns], moments[columns] = (members @ both).T, (members @ (both * pairs.distance[:, None])).T
                gaps[~both] = 0
            sums[columns] = (members @ (np.square(gaps) if estimator == "matheron" else np.sqrt(gaps))).T
    semivariance = (
        np.maximum(sums, 0) / np.maximum(2 * counts, 1) if estimator == "matheron" else cressie_hawkins(sums, counts)
    )
    return ratio(moments, counts, otherwise=0.0), semivariance, counts


def _column_groups(columns: int, rows: int) -> list[slice]:
    step = max(CELLS_AT_ONCE // rows, 8)
    return [slice(start, start + step) for start in range(0, columns, step)]


def fit_fields(
    fields: Array, pairs: StationPairs, estimator: str, fixed: FixedParameters = NOTHING_FIXED
) -> tuple[Fits, Array]:
    """An exponential model for each field, and whether it had the bins and the variation to be fitted."""
    lags, semivariance, counts = field_variograms(fields, pairs, estimator)
    weights, max_lag = fit_weights(counts, pairs.centres), float(pairs.edges[-1])
    fits = Fits(*(part[0] for part in fit_batch(("exponential",), lags, semivariance, weights, max_lag, fixed)))
    return fits, (np.count_nonzero(counts, axis=1) >= FEWEST_BINS) & (fits.nugget + fits.partial_sill > 0)


def field_means(records: Records, fields: Array, max_lag: float | None, estimator: str) -> tuple[Array, int]:
    """Each complete field's mean under its own variogram, and how many had none and were averaged plainly."""
    means = fields.mean(axis=0)
    try:
        pairs = StationPairs.within(records.distances, max_lag)
    except InputError:
        return means, len(means)
    fits, fitted = fit_fields(fields, pairs, estimator)
    shares = np.maximum(ratio(fits.nugget, fits.nugget + fits.partial_sill, otherwise=1.0), SMALLEST_NUGGET_SHARE)
    steps = np.round(np.log(fits.range) / np.log(RANGE_STEP))
    for step in np.unique(steps[fitted]):
        these = np.flatnonzero(fitted & (steps == step))
        values, vectors = spectrum(records, "exponential", RANGE_STEP**step)
        ones = vectors.sum(axis=1)
        solved = ones[:, None] / ((1 - shares[these]) * values[:, None] + shares[these])  # C⁻¹1, in the eigenvectors
        means[these] = (solved * (vectors @ fields[:, these])).sum(axis=0) / (ones @ solved)
    return means, int((~fitted).sum())
