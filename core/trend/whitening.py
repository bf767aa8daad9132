"""A block's Gram matrix under a space-time covariance, without ever forming that covariance.

On the full grid of stations and months the covariance has a Kronecker structure, so whitening is a product with one
small matrix on each side. Each missing cell then gets a regressor of its own, and eliminating those (a Schur
complement) gives exactly the GLS of the observed cells.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import blas, lapack

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.trend.equations import Block


def separable_gram(block: Block, spatial: Array, temporal: Array) -> Array:
    """For the covariance spatial ⊗ temporal."""
    left, right = _inverse_factor(spatial)[None], _inverse_factor(temporal)[None]
    return np.asarray(_whitened_grams([block], left, right, np.ones((1, *block.observed.shape)))[0])


def nugget_grams(blocks: Sequence[Block], spatial: Array, temporal: Array, nugget: Array) -> Array:
    """For the covariance spatial ⊗ temporal + I ⊗ diag(nugget), with a positive nugget for each month.

    The blocks have the same gaps, and each array has one entry for each of them.
    """
    root = nugget[:, None, :] ** -0.5
    by_station, station_axes = np.linalg.eigh(spatial)
    by_month, month_axes = np.linalg.eigh(temporal * root * root.mT)
    scale = (np.maximum(by_station, 0)[:, :, None] * np.maximum(by_month, 0)[:, None, :] + 1) ** -0.5
    return _whitened_grams(blocks, station_axes.mT, month_axes.mT * root, scale)


def _inverse_factor(covariance: Array) -> Array:
    return np.asarray(lapack.dtrtri(_factor(covariance), lower=True)[0])


def _factor(matrix: Array) -> Array:
    factor, failed_at = lapack.dpotrf(matrix.T, lower=True)  # symmetric, and LAPACK reads by columns
    if failed_at:
        raise InputError("The covariance of the residuals is singular. Choose a model with a larger nugget.")
    return np.asarray(factor)


def _whitened_grams(blocks: Sequence[Block], left: Array, right: Array, scale: Array) -> Array:
    """Whitening a column, laid out as stations x months, is scale * (left @ column @ right')."""
    count, stations, months = scale.shape
    cells = np.array([block.cells.transpose(2, 0, 1) for block in blocks])
    white = left[:, None] @ (cells.reshape(count, -1, months) @ right.mT).reshape(cells.shape)
    if blocks[0].has_offsets:
        white = np.concatenate([left.mT[..., None] * right.sum(axis=2)[:, None, None, :], white], axis=1)
    white *= scale[:, None]
    flat = white.reshape(count, -1, stations * months)
    grams: Array = flat @ flat.mT

    missing = ~blocks[0].observed
    if (incomplete := np.flatnonzero(missing.any(axis=1))).size:
        gap_stations, gap_months = np.nonzero(missing[incomplete])
        rows, weights = left.mT.take(incomplete, 1), np.square(scale.mT, order="C")
        white *= scale[:, None]
        spread = rows[:, None] @ (white.reshape(count, -1, months) @ right).reshape(white.shape)
        with_gaps = spread[:, :, gap_stations, gap_months]
        by_axis = (rows[:, None] * weights[:, :, None]).reshape(count, -1, stations) @ rows.mT.copy()
        for index, gram in enumerate(grams):
            among_gaps = _among_gaps(by_axis[index], right[index], gap_stations, gap_months)
            explained = blas.dtrsm(1.0, _factor(among_gaps), with_gaps[index].T, lower=True)
            gram -= explained.T @ explained
    return grams


def _among_gaps(by_axis: Array, right: Array, gap_stations: Array, gap_months: Array) -> Array:
    """The inverse covariance between missing cells, from its spatial factor along each temporal axis."""
    months, stations = len(right), by_axis.shape[1]
    half = by_axis.take(gap_stations, 1).reshape(months, stations, -1)
    half *= right.take(gap_months, 1)[:, None, :]
    whole = (right.T @ half.reshape(months, -1)).reshape(months * stations, -1)
    return np.asarray(whole.take(gap_months * stations + gap_stations, 0))
