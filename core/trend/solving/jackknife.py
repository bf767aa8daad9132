"""The jackknife that leaves out every run of years, and so needs no model of the noise to be right.

Runs that are laid end to end give an error that depends on where their edges fall. These overlap: one is centred on
each year, and they go on past both ends of the record, so that every year is left out equally often.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.solving.blocks import YearBlock, total_gram
from ionotrend.core.trend.solving.equations import solve_part

RUN_YEARS = 8  # shorter runs miss slow noise, and then the error comes out too small
FEWEST_RUNS, MOST_RUNS = 4, 7  # that fit into the record end to end
ONE_RUN_DECIDES = "No honest interval: the trend rests on one short run of years."


def too_short(years: int) -> str:
    """Why this many years with data give no interval; empty if they do."""
    if years >= SOLAR_CYCLE_YEARS:
        return ""
    return f"No honest interval: that needs data in {SOLAR_CYCLE_YEARS} years, a solar cycle, and there are {years}."


@dataclass(frozen=True)
class Runs:
    """The runs that are left out of a record with data in this many `years`.

    Their length is not rounded, lest the error jump as a record gains a year. A year that a run covers only in part
    loses that share of its weight.
    """

    years: int

    @property
    def end_to_end(self) -> float:
        """How many runs the record would hold if they did not overlap."""
        return min(max(self.years / RUN_YEARS, FEWEST_RUNS), MOST_RUNS)

    @property
    def length(self) -> float:
        """In years with data."""
        return self.years / self.end_to_end

    @property
    def degrees_of_freedom(self) -> float:
        """Those of runs that lie end to end. Overlap would justify more for a mean, but a trend leans on the ends."""
        return self.end_to_end - 1

    @cached_property
    def shares(self) -> Array:
        """How much of each year each run covers, as (runs, years)."""
        reach = math.ceil((self.length - 1) / 2)
        centres = np.arange(-reach, self.years + reach)
        away = np.abs(centres[:, None] - np.arange(self.years))
        return np.asarray(np.clip((self.length + 1) / 2 - away, 0, 1))

    @cached_property
    def factor(self) -> float:
        """Turns the sum of the squared shifts into a variance."""
        times_left_out = float(np.square(self.shares[:, 0]).sum())  # the same for every year
        return (1 - 1 / self.end_to_end) / times_left_out

    def error(self, shifts: Array) -> Array:
        """From how far an estimate moves without each run, along the first axis."""
        return np.asarray(np.sqrt(self.factor * np.square(shifts).sum(axis=0)))


class YearlyGrams:
    """Each year's Gram matrix, from which the fit without any of the years follows.

    They are most of a large network's memory, so they are taken one at a time, and only a triangle of each is kept.
    """

    def __init__(self, size: int, blocks: Sequence[YearBlock], grams: Iterable[Array]) -> None:
        self._triangles = np.empty((len(blocks), size * (size + 1) // 2))
        self.whole = np.zeros((size, size))
        for triangle, block, gram in zip(self._triangles, blocks, grams, strict=True):
            in_place = total_gram(size, [block], [gram])
            triangle[:] = lapack.dtrttp(in_place.T, uplo="L")[0]
            self.whole += in_place
        self._sum = self._triangles.sum(axis=0)

    def coefficients_without(self, shares: Array) -> Array:
        """A row for each row of `shares`, which says how much of each year to leave out, from 0 to 1.

        A row is NaN if what is left does not determine the trend.
        """
        return np.array([solve_part(self._without(row), self.whole.diagonal()) for row in shares])

    def _without(self, shares: Array) -> Array:
        """The upper triangle of the Gram matrix of what is left."""
        touched = np.flatnonzero(shares)
        years = slice(touched[0], touched[-1] + 1)
        rest = self._sum - shares[years] @ self._triangles[years]
        return np.asarray(lapack.dtpttr(len(self.whole), rest, uplo="L")[0].T)
