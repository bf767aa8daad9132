"""A block's Gram matrix, [Z Y]' Σ⁻¹ [Z Y], without ever forming the space-time covariance Σ.

GLS is least squares on whitened columns W Z, where W' W = Σ⁻¹. For 80 stations and 12 months Σ is 960 x 960, which
is too slow to factorise for every year in every round. Two steps avoid it:

1. On the full grid of stations and months Σ has a Kronecker structure. With a column laid out as stations x months,
   whitening is then a product with one small matrix on each side.
2. Gaps break that structure, so the grid stays full and each missing cell gets a regressor of its own, which is one
   there and zero elsewhere. It absorbs whatever the cell holds. Eliminating these regressors (a Schur complement)
   gives exactly the GLS of the observed cells.

In the shapes below, `fits` counts the versions of one block that are handled together, and `terms` the rows of the
Gram matrix: the offsets, the columns and the response.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.trend.solving.blocks import YearBlock

ROWS_AT_ONCE = 512  # of the matrix between the gaps, which may be too large to hold twice


@dataclass(frozen=True, eq=False)
class Whitening:
    """W, which takes a column laid out as stations x months to ``scale * (spatial @ column @ temporal.T)``.

    Attributes
    ----------
    spatial : array (fits, stations, stations)
        Each row is a spatial mode: a combination of stations that is uncorrelated with the other rows'.
    temporal : array (fits, months, months)
        Each row is a temporal mode.
    scale : array (fits, stations, months)
        One over the standard deviation of each pair of a spatial and a temporal mode.
    """

    spatial: Array
    temporal: Array
    scale: Array


@dataclass(frozen=True, eq=False)
class Gaps:
    """A block's missing cells.

    Attributes
    ----------
    incomplete : array (incomplete stations,)
        The block's stations that lack a month. Only these take part in the correction, which keeps it cheap.
    station, month : arrays (gaps,)
        Each missing cell's place in `incomplete`, and its month in the block.
    """

    incomplete: Array
    station: Array
    month: Array


def separable_gram(block: YearBlock, spatial: Array, temporal: Array) -> Array:
    """The Gram matrix for Σ = spatial ⊗ temporal, the covariance of the calibrated method.

    Parameters
    ----------
    block : YearBlock
    spatial : array (stations, stations)
    temporal : array (months, months)
        The covariances between the block's stations and between its months, both positive definite.

    Returns
    -------
    array (terms, terms)
    """
    # Here Σ⁻¹ is a Kronecker product too. Using it as it is spares the whitened offsets, which are stations² x months.
    between_stations = _inverse(spatial)
    between_months = _inverse(temporal)
    cells = block.lay_out()
    stations, _, columns = cells.shape
    weighted = (between_stations @ (between_months @ cells).reshape(stations, -1)).reshape(cells.shape)  # Σ⁻¹ [Z Y]
    station, month = np.nonzero(~block.observed)

    gram: Array = cells.reshape(-1, columns).T @ weighted.reshape(-1, columns)  # as if no cell were missing
    at_gaps = weighted[station, month]  # (gaps, terms)
    if block.has_offsets:
        # An offset is one in every month of one station, so its products are sums over the months.
        by_station = weighted.sum(axis=1)
        gram = np.block([[between_stations * between_months.sum(), by_station], [by_station.T, gram]])
        at_gaps = np.hstack([between_stations[station] * between_months.sum(axis=1)[month, None], at_gaps])
    if station.size:
        among_gaps = between_stations[np.ix_(station, station)]
        for first in range(0, len(station), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            among_gaps[rows] *= between_months[month[rows]].take(month, axis=1)
        factor = _cholesky(among_gaps, overwrite=True)
        explained = blas.dtrsm(1.0, factor, at_gaps.T, side=1, lower=True, trans_a=1, overwrite_b=True)
        gram -= explained @ explained.T  # as in `_eliminate_gaps`
    return gram


def nugget_grams(blocks: Sequence[YearBlock], spatial: Array, temporal: Array, nugget: Array) -> Array:
    """The Gram matrices for Σ = spatial ⊗ temporal + I ⊗ diag(nugget), the covariance of the published method.

    Parameters
    ----------
    blocks : sequence of YearBlock
        One for each fit, all with the same gaps.
    spatial : array (fits, stations, stations)
    temporal : array (fits, months, months)
        The two factors, which may be singular.
    nugget : array (fits, months)
        The variance in each month that is not shared between stations. It must be positive.

    Returns
    -------
    array (fits, terms, terms)
    """
    # Dividing each month by the root of its nugget turns the second term of Σ into the identity.
    per_month = nugget[:, None, :] ** -0.5  # (fits, 1, months)
    scaled_temporal = temporal * per_month * per_month.mT

    # No rotation changes the identity, so the eigenvectors of the two factors make all of Σ diagonal.
    spatial_variances, spatial_modes = np.linalg.eigh(spatial)
    temporal_variances, temporal_modes = np.linalg.eigh(scaled_temporal)
    spatial_variances = np.maximum(spatial_variances, 0)  # rounding can leave a zero slightly negative
    temporal_variances = np.maximum(temporal_variances, 0)
    variances = spatial_variances[:, :, None] * temporal_variances[:, None, :] + 1  # (fits, stations, months)

    return _grams(blocks, Whitening(spatial_modes.mT, temporal_modes.mT * per_month, variances**-0.5))


def _grams(blocks: Sequence[YearBlock], whitening: Whitening) -> Array:
    """The Gram matrices of the observed cells, as (fits, terms, terms)."""
    white = _whitened_terms(blocks, whitening)
    fits, terms = white.shape[:2]
    vectors = white.reshape(fits, terms, -1)
    grams: Array = vectors @ vectors.mT  # as if no cell were missing

    missing = ~blocks[0].observed
    incomplete = np.flatnonzero(missing.any(axis=1))
    if incomplete.size:
        gaps = Gaps(incomplete, *np.nonzero(missing[incomplete]))
        _eliminate_gaps(grams, white, whitening, gaps)
    return grams


def _whitened_terms(blocks: Sequence[YearBlock], whitening: Whitening) -> Array:
    """W [Z Y] on the full grid, as (fits, terms, stations, months)."""
    fits, _, months = whitening.scale.shape
    columns = np.array([block.cells.transpose(2, 0, 1) for block in blocks])  # (fits, columns + 1, stations, months)
    # With the columns stacked into one tall matrix, a single product does the temporal side of them all.
    white: Array = (columns.reshape(fits, -1, months) @ whitening.temporal.mT).reshape(columns.shape)
    white = whitening.spatial[:, None] @ white
    if blocks[0].has_offsets:
        # An offset is one in every month of one station, so its whitened form is an outer product.
        each_station = whitening.spatial.mT[..., None]  # (fits, offsets, stations, 1)
        every_month = whitening.temporal.sum(axis=2)[:, None, None, :]  # (fits, 1, 1, months)
        white = np.concatenate([each_station * every_month, white], axis=1)
    white *= whitening.scale[:, None]
    return white


def _eliminate_gaps(grams: Array, white: Array, whitening: Whitening, gaps: Gaps) -> None:
    """Subtract from `grams`, in place, what the gaps' own regressors E explain. `white` is overwritten.

    With B = E' Σ⁻¹ [Z Y] and D = E' Σ⁻¹ E, that is B' D⁻¹ B.
    """
    loadings = whitening.spatial.mT.take(gaps.incomplete, axis=1)  # (fits, incomplete stations, spatial modes)
    terms_at_gaps = _terms_at_gaps(white, whitening, loadings, gaps)  # B', for each fit
    precisions = _spatial_precisions(whitening, loadings)
    for fit, gram in enumerate(grams):
        among_gaps = _precision_among_gaps(precisions[fit], whitening.temporal[fit], gaps)  # D = L L'
        explained = blas.dtrsm(1.0, _cholesky(among_gaps), terms_at_gaps[fit].T, lower=True)  # L⁻¹ B
        gram -= explained.T @ explained


def _terms_at_gaps(white: Array, whitening: Whitening, loadings: Array, gaps: Gaps) -> Array:
    """Σ⁻¹ [Z Y] at the missing cells, as (fits, terms, gaps). As Σ⁻¹ = W' W, this applies W' to `white`."""
    fits, _, months = whitening.scale.shape
    white *= whitening.scale[:, None]
    by_month = (white.reshape(fits, -1, months) @ whitening.temporal).reshape(white.shape)
    by_cell = loadings[:, None] @ by_month  # (fits, terms, incomplete stations, months)
    return np.asarray(by_cell[:, :, gaps.station, gaps.month])


def _spatial_precisions(whitening: Whitening, loadings: Array) -> Array:
    """Σ⁻¹ between the incomplete stations within each temporal mode. Between two modes it is zero.

    The shape is (fits, temporal modes x incomplete stations, incomplete stations).
    """
    fits, stations, _ = whitening.scale.shape
    # This and the copy below lay the arrays out row by row, for which the products are quickest.
    inverse_variances = np.square(whitening.scale.mT, order="C")  # (fits, temporal modes, spatial modes)
    weighted = loadings[:, None] * inverse_variances[:, :, None]  # (fits, temporal modes, incomplete, spatial modes)
    return np.asarray(weighted.reshape(fits, -1, stations) @ loadings.mT.copy())


def _precision_among_gaps(precisions: Array, temporal: Array, gaps: Gaps) -> Array:
    """Σ⁻¹ between the missing cells of one fit, as (gaps, gaps).

    Between the cells (s, m) and (t, n) it is the sum over the temporal modes k of
    ``temporal[k, m] * precisions[k, s, t] * temporal[k, n]``.
    """
    months, incomplete = len(temporal), len(gaps.incomplete)
    # Let (t, n) run over the gaps alone.
    to_gaps = precisions.take(gaps.station, axis=1).reshape(months, incomplete, -1)  # (modes, incomplete, gaps)
    to_gaps *= temporal.take(gaps.month, axis=1)[:, None, :]
    # One product sums over the modes for every (m, s), which is quicker than picking out the gaps first.
    from_every_cell = temporal.T @ to_gaps.reshape(months, -1)
    from_every_cell = from_every_cell.reshape(months * incomplete, -1)  # (months x incomplete, gaps)
    return np.asarray(from_every_cell.take(gaps.month * incomplete + gaps.station, axis=0))


def _cholesky(matrix: Array, overwrite: bool = False) -> Array:
    """The lower triangle L for which L L' is the matrix."""
    factor, failed_at = lapack.dpotrf(matrix.T, lower=True, overwrite_a=overwrite)  # LAPACK reads by columns
    if failed_at:
        raise InputError("The covariance of the residuals is singular. Choose a model with a larger nugget.")
    return np.asarray(factor)


def _inverse(covariance: Array) -> Array:
    inverse_factor, _ = lapack.dtrtri(_cholesky(covariance), lower=True, overwrite_c=True)
    return np.asarray(inverse_factor.T @ inverse_factor)
