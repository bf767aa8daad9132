"""A block's Gram matrix under a space-time covariance, without ever forming that covariance.

On the full grid of stations and months the covariance has a Kronecker structure, so whitening is a product with one
small matrix on each side. Each missing cell then gets a regressor of its own, and eliminating those (a Schur
complement) gives exactly the GLS of the observed cells.
"""

import numpy as np
from scipy.linalg import blas, lapack

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.trend.equations import Block


def separable_gram(block: Block, spatial: Array, temporal: Array) -> Array:
    """For the covariance spatial ⊗ temporal."""
    return _whitened_gram(block, _inverse_factor(spatial), _inverse_factor(temporal), None)


def nugget_gram(block: Block, spatial: Array, temporal: Array, nugget: Array) -> Array:
    """For the covariance spatial ⊗ temporal + I ⊗ diag(nugget), with a positive nugget for each month."""
    root = nugget**-0.5
    by_station, station_axes, _ = lapack.dsyevd(spatial)
    by_month, month_axes, _ = lapack.dsyevd(temporal * root * root[:, None])
    scale = (np.maximum(by_station, 0)[:, None] * np.maximum(by_month, 0) + 1) ** -0.5
    return _whitened_gram(block, station_axes.T, month_axes.T * root, scale)


def _inverse_factor(covariance: Array) -> Array:
    return np.asarray(lapack.dtrtri(_factor(covariance), lower=True)[0])


def _factor(matrix: Array) -> Array:
    factor, failed_at = lapack.dpotrf(matrix, lower=True)
    if failed_at:
        raise InputError("The covariance of the residuals is singular. Choose a model with a larger nugget.")
    return np.asarray(factor)


def _whitened_gram(block: Block, left: Array, right: Array, scale: Array | None) -> Array:
    stations, months, _ = block.cells.shape
    gap_stations, gap_months = np.nonzero(~block.observed)
    gaps = len(gap_stations)
    parts = [left[:, None, gap_stations] * right[:, gap_months]]
    if block.has_offsets:
        parts.append(left[:, None, :] * right.sum(axis=1)[:, None])
    parts.append((left @ (right @ block.cells).reshape(stations, -1)).reshape(stations, months, -1))
    white = np.concatenate(parts, axis=2)
    if scale is not None:
        white *= scale[:, :, None]
    white = white.reshape(stations * months, -1)
    gram: Array = white.T @ white
    if not gaps:
        return gram
    explained = blas.dtrsm(1.0, _factor(gram[:gaps, :gaps]), gram[:gaps, gaps:], lower=True)
    return np.asarray(gram[gaps:, gaps:] - explained.T @ explained)
