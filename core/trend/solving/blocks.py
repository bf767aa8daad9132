"""Cuts the regression into blocks of years (Gromenko, Kokoszka and Sojka 2017, eq. 3.28).

Errors in different blocks are taken as independent, so the normal equations are a sum with one term for each block.
That term is the block's Gram matrix, [Z Y]' Σ⁻¹ [Z Y], for its regressors Z, values Y and covariance Σ. Its rows are
the stations' offsets (if the design has them), then the design's columns with time last, then the response.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.design import Design


@dataclass(frozen=True, eq=False)
class YearBlock:
    """The stations and months that hold data in a run of years.

    Attributes
    ----------
    design : Design
    year : int
        The block's first year, counted from the design's first.
    rows : array (stations,)
        The design's stations that have a value in the block.
    months : array (months,)
        The design's months in which any of those has one.
    observed : boolean array (stations, months)
        False in the gaps that remain.
    unknowns : array
        The row of the whole Gram matrix to which each row of this block's is added.
    """

    design: Design
    year: int
    rows: Array
    months: Array
    observed: Array
    unknowns: Array

    @property
    def has_offsets(self) -> bool:
        """Whether each station has a level of its own among the unknowns."""
        return self.design.offsets

    def lay_out(self) -> Array:
        """The design's columns, then the response, as (stations, months, columns + 1).

        The offsets are left out, being only ones and zeros.
        """
        return self.design.cells(self.rows, self.months)

    @cached_property
    def cells(self) -> Array:
        """What `lay_out` gives, kept for a method that needs it in every round. That costs a large network dear."""
        return self.lay_out()


def split_into_blocks(design: Design, years: int = 1) -> list[YearBlock]:
    """A block for each run of this many `years`, in order of time. Runs without data give none."""
    shared_unknowns = np.arange(design.offset_count, design.size)
    blocks = []
    for year in range(0, design.year_count, years):
        in_these_years = design.observed[:, 12 * year : 12 * (year + years)]
        rows = np.flatnonzero(in_these_years.any(axis=1))
        if not rows.size:
            continue
        months = 12 * year + np.flatnonzero(in_these_years.any(axis=0))
        observed = design.observed[np.ix_(rows, months)]
        # The offsets come first among the unknowns, so a station's row is also the number of its offset.
        unknowns = np.concatenate([rows, shared_unknowns]) if design.offsets else shared_unknowns
        blocks.append(YearBlock(design, year, rows, months, observed, unknowns))
    return blocks


def ordinary_gram(block: YearBlock) -> Array:
    """A block's Gram matrix for uncorrelated errors of equal variance (eq. 3.26)."""
    cells = block.lay_out()
    present = cells[block.observed]  # (values, columns + 1)
    among_columns: Array = present.T @ present
    if not block.has_offsets:
        return among_columns
    # An offset's regressor is one at its station and zero elsewhere, so its products are counts and sums.
    among_offsets = np.diag(block.observed.sum(axis=1))
    station_sums = (block.observed[:, None, :] @ cells)[:, 0]  # (stations, columns + 1)
    return np.block([[among_offsets, station_sums], [station_sums.T, among_columns]])


def total_gram(size: int, blocks: Iterable[YearBlock], grams: Iterable[Array]) -> Array:
    """The sum of the `blocks`' `grams`, each in its place in a matrix of shape (size, size)."""
    total = np.zeros((size, size))
    for block, gram in zip(blocks, grams, strict=True):
        total[block.unknowns[:, None], block.unknowns] += gram
    return total
