"""Fits many windows of years for little more than the cost of one."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.columns import supported
from ionotrend.core.trend.model.design import FEWEST_YEARS
from ionotrend.core.trend.solving.equations import INSEPARABLE, RESPONSE, factorise_part, slope_of, solve_slope
from ionotrend.core.trend.solving.jackknife import ONE_RUN_DECIDES, Runs, too_short
from ionotrend.core.trend.solving.ordinary import LeastSquares
from ionotrend.core.trend.solving.updates import ROUNDING, Updates

FEW_UNKNOWNS = 30  # so few that each run is refitted in little more time than an update takes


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
        self._runs = [Runs(years) for years in range(len(self.years) + 1)]  # windows of one length share them

    @cached_property
    def _updates(self) -> Updates:
        return Updates(self.design, self.totals)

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

        gram = _among(self.totals[stop] - self.totals[start], used)
        reference = gram.diagonal().copy()
        freedom = counts.sum() - len(used) + 1
        factor = factorise_part(gram, reference)
        if factor is None or freedom < 1:
            return Window(first, last, note=INSEPARABLE)
        slope = slope_of(factor)
        trend = slope.value * design.trend_scale
        own_error = math.sqrt(slope.variance * slope.squared_error / freedom)
        if not self.jackknife:
            return Window(first, last, trend, own_error * design.trend_scale)
        if reason := too_short(years):
            return Window(first, last, trend, note=reason)

        runs = self._runs[years]
        whole = years == len(self.years)  # this window must give the very error of the whole fit
        nearly_exact = slope.squared_error < ROUNDING * reference[RESPONSE]
        if whole or nearly_exact or len(used) <= FEW_UNKNOWNS:
            shifts = np.full(len(runs.shares), np.nan)
        else:
            shifts = self._updates.shifts(slice(start, stop), used, factor, runs.shares)
        for run in np.flatnonzero(np.isnan(shifts)):
            rest = solve_slope(_among(self._weighted(start, 1 - runs.shares[run]), used), reference)
            shifts[run] = rest.value - slope.value if rest else math.nan
        error = float(np.maximum(runs.error(shifts), own_error))  # as in `StandardErrors`
        note = ONE_RUN_DECIDES if math.isnan(error) else ""
        return Window(first, last, trend, error * design.trend_scale, runs.degrees_of_freedom, note)

    def _weighted(self, start: int, weights: Array) -> Array:
        """The weighted sum of the Gram matrices from `start` on. Only the totals where the weights change count."""
        steps = np.convolve(weights, [-1, 1])
        first, *others = np.flatnonzero(steps).tolist()
        total: Array = steps[first] * self.totals[start + first].ravel()
        for place in others:
            total = blas.daxpy(self.totals[start + place].ravel(), total, a=steps[place])
        return total.reshape(self.totals[0].shape)


def _among(gram: Array, rows: Array) -> Array:
    return np.asarray(gram.take(rows, axis=0).take(rows, axis=1))
