"""Fits many windows of years for little more than the cost of one."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.columns import supported
from ionotrend.core.trend.model.design import FEWEST_YEARS
from ionotrend.core.trend.solving.equations import INSEPARABLE, solve_slope
from ionotrend.core.trend.solving.jackknife import ONE_RUN_DECIDES, Runs, too_short
from ionotrend.core.trend.solving.ordinary import LeastSquares


class Window(NamedTuple):
    """The trend over one span of years, in the value's unit per year."""

    first_year: int
    last_year: int
    trend: float = math.nan
    standard_error: float = math.nan
    degrees_of_freedom: float = math.inf
    note: str = ""  # why a number is missing


class RunningSums:
    """The running sums of the years' Gram matrices. A window's normal equations are a difference of two of them."""

    def __init__(self, start: LeastSquares, grams: Iterable[Array], jackknife: bool) -> None:
        self.design = start.design
        self.jackknife = jackknife
        self.years = np.array([self.design.first_year + block.year for block in start.blocks])
        self.counts = self.design.yearly_counts[self.years - self.design.first_year]
        self.totals = np.zeros((len(start.blocks) + 1, self.design.size, self.design.size))
        for index, (block, gram) in enumerate(zip(start.blocks, grams, strict=True)):
            self.totals[index + 1] = self.totals[index]
            self.totals[index + 1][block.unknowns[:, None], block.unknowns] += gram

    def window(self, first: int, last: int) -> Window:
        design = self.design
        start, stop = np.searchsorted(self.years, [first, last + 1]).tolist()
        years = stop - start
        counts = self.counts[start:stop].sum(axis=0)
        if years < FEWEST_YEARS:
            return Window(first, last, note=f"There are data in fewer than {FEWEST_YEARS} of these years.")
        offsets = counts[: design.offset_count] > 0
        columns = supported(*design.priorities, years, counts.sum() - offsets.sum())[0]
        used = np.flatnonzero(np.concatenate([offsets, columns, [True]]))
        cells = (used[:, None] * design.size + used).ravel()

        def between(a: int, b: int) -> Array:
            return np.asarray((self.totals[b] - self.totals[a]).take(cells).reshape(len(used), -1))

        gram = between(start, stop)
        reference = gram.diagonal().copy()
        freedom = counts.sum() - len(used) + 1
        slope = solve_slope(gram.copy(), reference)
        if slope is None or freedom < 1:
            return Window(first, last, note=INSEPARABLE)
        trend = slope.value * design.trend_scale
        own_error = math.sqrt(slope.variance * slope.squared_error / freedom)
        if not self.jackknife:
            return Window(first, last, trend, own_error * design.trend_scale)
        if reason := too_short(years):
            return Window(first, last, trend, note=reason)
        runs = Runs(years)
        each_year = np.array([between(year, year + 1) for year in range(start, stop)])
        rests = [solve_slope(gram - run, reference) for run in np.tensordot(runs.shares, each_year, axes=1)]
        error = float(runs.error(np.array([rest.value if rest else math.nan for rest in rests]) - slope.value))
        error = float(np.maximum(error, own_error))  # as in `StandardErrors`
        note = ONE_RUN_DECIDES if math.isnan(error) else ""
        return Window(first, last, trend, error * design.trend_scale, runs.degrees_of_freedom, note)
