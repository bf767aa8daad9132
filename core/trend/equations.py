"""Normal equations, summed over blocks of years (Gromenko, Kokoszka and Sojka 2017, eq. 3.28).

A Gram matrix here is [Z Y]' Σ⁻¹ [Z Y], with time as the last column of Z. The last rows of its Cholesky factor hold
the trend, its variance and the residual sum of squares, so a fit is one factorisation.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing
from ionotrend.core.trend.design import Design

DEPENDENT = 1e-10  # share of a column's square that is left once the earlier columns are taken out
INSEPARABLE = "The trend cannot be told apart from the other terms in these data. Select more years or fewer terms."


@dataclass(frozen=True, eq=False)
class Block:
    """The stations and months that hold data in a run of years."""

    year: int  # the first, counted from the design's first
    rows: Array
    months: Array
    observed: Array
    cells: Array  # stations x months x (columns and response)
    unknowns: Array  # where its Gram matrix goes in the whole

    @property
    def has_offsets(self) -> bool:
        return bool(len(self.unknowns) > self.cells.shape[2])


def split_into_blocks(design: Design, years: int = 1) -> list[Block]:
    blocks = []
    for year in range(0, design.year_count, years):
        observed = design.observed[:, 12 * year : 12 * (year + years)]
        rows, months = np.flatnonzero(observed.any(axis=1)), 12 * year + np.flatnonzero(observed.any(axis=0))
        if rows.size:
            shared = np.arange(design.offset_count, design.size)
            unknowns = np.concatenate([rows, shared]) if design.offsets else shared
            present = design.observed[np.ix_(rows, months)]
            blocks.append(Block(year, rows, months, present, design.cells(rows, months), unknowns))
    return blocks


def ordinary_gram(block: Block) -> Array:
    """A block's Gram matrix for uncorrelated errors (eq. 3.26)."""
    present = block.cells[block.observed]
    gram: Array = present.T @ present
    if not block.has_offsets:
        return gram
    sums = (block.observed[:, None, :] @ block.cells)[:, 0]
    return np.block([[np.diag(block.observed.sum(axis=1)), sums], [sums.T, gram]])


def total_gram(size: int, blocks: Iterable[Block], grams: Iterable[Array]) -> Array:
    total = np.zeros((size, size))
    for block, gram in zip(blocks, grams, strict=True):
        total[block.unknowns[:, None], block.unknowns] += gram
    return total


class Solution(NamedTuple):
    """Standardised coefficients (eq. 3.24), and the factor from which their variances follow."""

    coefficients: Array
    factor: Array
    squared_error: float

    def variances(self) -> Array:
        """The diagonal of (Z' Σ⁻¹ Z)⁻¹ (eq. 3.25)."""
        return np.asarray(np.square(lapack.dtrtri(self.factor, lower=True)[0]).sum(axis=0))


def solve(gram: Array) -> Solution:
    factor, failed_at = lapack.dpotrf(gram[:-1, :-1], lower=True)
    if failed_at:
        raise InputError(INSEPARABLE)
    projected = solve_triangular(factor, gram[:-1, -1], lower=True, check_finite=False)
    coefficients = solve_triangular(factor, projected, lower=True, trans="T", check_finite=False)
    return Solution(coefficients, factor, max(float(gram[-1, -1] - projected @ projected), 0.0))


class Slope(NamedTuple):
    value: float
    variance: float
    squared_error: float


def solve_slope(gram: Array, reference: Array) -> Slope | None:
    """The coefficient of time alone, or None where the other terms leave nothing of it. `gram` is overwritten."""
    factor, failed_at = lapack.dpotrf(_steadied(gram, reference).T, lower=True, overwrite_a=True, clean=False)
    pivot = factor[-2, -2]
    if 0 < failed_at < len(gram) or pivot**2 <= 100 * DEPENDENT * reference[-2]:
        return None
    return Slope(float(factor[-1, -2] / pivot), float(pivot**-2), 0.0 if failed_at else float(factor[-1, -1] ** 2))


def solve_part(gram: Array, reference: Array) -> Array:
    """All the coefficients from a part of the data, or NaN where it does not determine the trend."""
    if solve_slope(gram.copy(), reference) is None:
        return np.full(len(gram) - 1, np.nan)
    return solve(_steadied(gram, reference)).coefficients


def _steadied(gram: Array, reference: Array) -> Array:
    """A part of the data may not determine every other term, so add a trace of the diagonal for all of the data."""
    ridge = 1e-11 * reference + 1e-12
    ridge[-2] = 0
    gram.flat[:: len(gram) + 1] += ridge
    return gram


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """A design without repeated columns, its yearly blocks, and its ordinary fit: where every method starts."""

    design: Design
    blocks: list[Block]
    grams: list[Array]
    solution: Solution

    @property
    def degrees_of_freedom(self) -> int:
        return int(self.design.observed.sum()) - (self.design.size - 1)


def least_squares(design: Design) -> LeastSquares:
    blocks = split_into_blocks(design)
    grams = [ordinary_gram(block) for block in blocks]
    gram = total_gram(design.size, blocks, grams)
    if repeated := [index - design.offset_count for index in _dependent_columns(gram[:-1, :-1])]:
        if len(design.columns) - 1 in repeated:
            raise InputError(INSEPARABLE)
        names = listing([design.columns[index].name for index in repeated])
        return least_squares(
            design.without(repeated, f"Dropped {names}: these data cannot tell them from other terms.")
        )
    fit = LeastSquares(design, blocks, grams, solve(gram))
    if fit.degrees_of_freedom < 1:
        raise InputError("The model has as many terms as there are values. Select more data or fewer terms.")
    return fit


def _dependent_columns(gram: Array) -> list[int]:
    kept = list(range(len(gram)))
    dependent: list[int] = []
    while True:
        part = gram[np.ix_(kept, kept)]
        factor, failed_at = lapack.dpotrf(part, lower=True)
        weak = factor.diagonal() ** 2 <= DEPENDENT * part.diagonal()
        if failed_at:
            weak[failed_at - 1] = True
        if not weak.any():
            return dependent
        dependent.append(kept.pop(int(weak.argmax())))
