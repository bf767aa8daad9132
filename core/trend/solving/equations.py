"""Solves the normal equations (Gromenko, Kokoszka and Sojka 2017, eqs. 3.24 and 3.25).

They come as one Gram matrix, [Z Y]' Σ⁻¹ [Z Y], of shape (unknowns + 1, unknowns + 1). The response Y is its last row
and time, the last column of Z, the row before. A Cholesky factorisation takes the earlier columns out of each later
one, so the factor's last two rows hold the trend, its variance and the residual sum of squares.

LAPACK is called directly because the windows need thousands of small solutions, and it reports where one failed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError

TIME, RESPONSE = -2, -1  # their rows in a Gram matrix
# A column repeats the earlier ones if no more than this share of its square is left once they are taken out.
DEPENDENT = 1e-10
INSEPARABLE = "The trend cannot be told apart from the other terms in these data. Select more years or fewer terms."


@dataclass(frozen=True, eq=False)
class Solution:
    """A fit of every term, in the design's standardised units.

    Attributes
    ----------
    coefficients : array (unknowns,)
        Eq. 3.24. That of time is the last.
    factor : array (unknowns, unknowns)
        The lower Cholesky factor L of Z' Σ⁻¹ Z.
    squared_error : float
        The residual sum of squares, weighted by Σ⁻¹.
    """

    coefficients: Array
    factor: Array
    squared_error: float

    def variances(self) -> Array:
        """The diagonal of (Z' Σ⁻¹ Z)⁻¹ = L⁻ᵀ L⁻¹ (eq. 3.25), of shape (unknowns,)."""
        inverse_factor, _ = lapack.dtrtri(self.factor, lower=True)
        return np.asarray(np.square(inverse_factor).sum(axis=0))


@dataclass(slots=True)
class Slope:
    """The coefficient of time, its variance by eq. 3.25, and the residual sum of squares, all standardised."""

    value: float
    variance: float
    squared_error: float


def solve(gram: Array) -> Solution:
    """Every coefficient, from a Gram matrix. Raises `InputError` if the data do not determine them all."""
    normal_matrix = gram[:RESPONSE, :RESPONSE]  # Z' Σ⁻¹ Z
    right_side = gram[:RESPONSE, RESPONSE]  # Z' Σ⁻¹ Y
    factor, failed_at = lapack.dpotrf(normal_matrix, lower=True)
    if failed_at:
        raise InputError(INSEPARABLE)
    projected = solve_triangular(factor, right_side, lower=True, check_finite=False)
    coefficients = solve_triangular(factor, projected, lower=True, trans="T", check_finite=False)
    unexplained = float(gram[RESPONSE, RESPONSE] - projected @ projected)
    return Solution(coefficients, factor, max(unexplained, 0.0))  # rounding can take an exact fit below zero


def solve_slope(gram: Array, reference: Array) -> Slope | None:
    """The coefficient of time alone, which is quicker than `solve`.

    Parameters
    ----------
    gram : array (unknowns + 1, unknowns + 1)
        The Gram matrix of a part of the data. Only its upper triangle is read, and it is overwritten.
    reference : array (unknowns + 1,)
        The diagonal of the Gram matrix of all the data, which says what counts as small.

    Returns
    -------
    Slope or None
        None where the other terms leave nothing of time.
    """
    factor = factorise_part(gram, reference)
    return None if factor is None else slope_of(factor)


def slope_of(factor: Array) -> Slope:
    """From the last two rows of what `factorise_part` gives."""
    time_left = factor[TIME, TIME]  # the length of the time column, with every other term taken out
    value = float(factor[RESPONSE, TIME] / time_left)
    return Slope(value, float(time_left**-2), float(factor[RESPONSE, RESPONSE] ** 2))


def solve_part(gram: Array, reference: Array) -> Array:
    """Every coefficient from a part of the data, or all NaN if that does not determine the trend.

    The parameters are those of `solve_slope`, and `gram` is overwritten here too.
    """
    factor = factorise_part(gram, reference)
    if factor is None:
        return np.full(len(gram) - 1, np.nan)
    projected = factor[RESPONSE, :RESPONSE]
    return np.asarray(lapack.dtrtrs(factor[:, :RESPONSE], projected, lower=True, trans=1)[0])


def factorise_part(gram: Array, reference: Array) -> Array | None:
    """A matrix whose lower triangle is the Cholesky factor of `gram`. The rest is as for `solve_slope`."""
    _add_ridge(gram, reference)
    # The matrix is symmetric and LAPACK reads by columns, so the transpose saves a copy.
    factor, failed_at = lapack.dpotrf(gram.T, lower=True, overwrite_a=True, clean=False)
    if failed_at == len(gram):  # only the response's row failed, because no residual is left
        factor[RESPONSE, RESPONSE] = 0
    elif failed_at:
        return None
    if factor[TIME, TIME] ** 2 <= 100 * DEPENDENT * reference[TIME]:
        return None
    return np.asarray(factor)


def _add_ridge(gram: Array, reference: Array) -> None:
    """Raise the diagonal a little, in place.

    A part of the data may say nothing about some term, such as the offset of a station that it lacks. The ridge
    holds that coefficient at zero, and is too small to move the others.
    """
    ridge = 1e-11 * reference + 1e-12
    ridge[TIME] = 0  # an undetermined trend must show, and not come out as zero
    gram.flat[:: len(gram) + 1] += ridge


def dependent_columns(normal_matrix: Array) -> list[int]:
    """The numbers of the columns of Z that are combinations of earlier ones, from Z' Z."""
    kept = list(range(len(normal_matrix)))
    dependent: list[int] = []
    while True:
        part = normal_matrix[np.ix_(kept, kept)]
        factor, failed_at = lapack.dpotrf(part, lower=True)
        repeats = factor.diagonal() ** 2 <= DEPENDENT * part.diagonal()
        if failed_at:
            repeats[failed_at - 1] = True  # LAPACK counts from one
        if not repeats.any():
            return dependent
        # The factor means nothing beyond the first such column, so drop only that one and factorise again.
        first = int(repeats.argmax())
        dependent.append(kept.pop(first))
