"""The trend in every run of years (Gromenko, Kokoszka and Sojka 2017, Fig. 7)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.records import Quantity, Records
from ionotrend.core.trend.columns import supported
from ionotrend.core.trend.design import FEWEST_YEARS, Design, build_design
from ionotrend.core.trend.equations import INSEPARABLE, Block, least_squares, solve_slope
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.result import two_sided_p
from ionotrend.core.trend.terms import DEFAULT_TERMS, Terms

SHORTEST_WINDOW = 5


class Window(NamedTuple):
    first_year: int
    last_year: int
    trend: float = math.nan
    standard_error: float = math.nan
    degrees_of_freedom: float = math.inf
    note: str = ""  # why a number is missing


@dataclass(frozen=True, eq=False, repr=False)
class TrendWindows:
    """Trends in the value's unit per year. Windows overlap, so they are not independent tests."""

    method: str
    model: int | None
    quantity: Quantity
    windows: tuple[Window, ...]
    warnings: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """first_year, last_year, trend, standard_error, p_value, and a note wherever a number is NaN."""
        frame = pd.DataFrame(self.windows, columns=list(Window._fields))
        numbers = (frame[name].to_numpy(dtype=float) for name in ("trend", "standard_error", "degrees_of_freedom"))
        frame.insert(4, "p_value", two_sided_p(*numbers))
        return frame.drop(columns="degrees_of_freedom")


def window_years(records: Records, lengths: Iterable[int] | None = None) -> list[tuple[int, int]]:
    first, last = records.years
    lengths = range(SHORTEST_WINDOW, last - first + 2, 2) if lengths is None else sorted(set(lengths))
    if min(lengths, default=FEWEST_YEARS) < FEWEST_YEARS:
        raise InputError(f"A window must be at least {FEWEST_YEARS} years long.")
    spans = sorted((start, start + length - 1) for length in lengths for start in range(first, last - length + 2))
    if not spans:
        shortest = min(lengths, default=SHORTEST_WINDOW)
        raise InputError(f"The shortest window is {shortest} years, and the selection is shorter. Select more years.")
    return spans


def trend_windows(
    records: Records,
    method: str = "ols",
    model: int | None = 4,
    *,
    terms: Terms = DEFAULT_TERMS,
    lengths: Iterable[int] | None = None,
) -> TrendWindows:
    """Fit every run of `lengths` whole years: by default, every odd length from five up."""
    require_choice("trend method", method, TREND_METHODS)
    spans = window_years(records, lengths)
    start = least_squares(build_design(records, model, terms, full=model is None))
    sums = RunningSums(start.design, start.blocks, start.grams)
    windows = tuple(sums.window(*span) for span in spans)
    return TrendWindows(method, model, records.quantity, windows, start.design.warnings)


class RunningSums:
    """Each year gives one Gram matrix, so a window's normal equations are a difference of two running sums."""

    def __init__(self, design: Design, blocks: list[Block], grams: list[Array]) -> None:
        self.design = design
        self.totals = np.zeros((design.year_count + 1, design.size, design.size))
        for block, gram in zip(blocks, grams, strict=True):
            self.totals[block.year + 1][np.ix_(block.unknowns, block.unknowns)] = gram
        np.cumsum(self.totals, axis=0, out=self.totals)

    def window(self, first: int, last: int) -> Window:
        design = self.design
        start, stop = np.clip([first - design.first_year, last + 1 - design.first_year], 0, design.year_count)
        counts = design.yearly_counts[start:stop]
        years = int(counts.any(axis=1).sum())
        if years < FEWEST_YEARS:
            return Window(first, last, note=f"There are data in fewer than {FEWEST_YEARS} of these years.")
        offsets = counts[:, : design.offset_count].sum(axis=0) > 0
        columns = supported(*design.priorities, years, counts.sum() - offsets.sum())[0]
        used = np.flatnonzero(np.concatenate([offsets, columns, [True]]))
        gram = (self.totals[stop] - self.totals[start]).take(used, 0).take(used, 1)
        slope, freedom = solve_slope(gram, gram.diagonal().copy()), counts.sum() - len(used) + 1
        if slope is None or freedom < 1:
            return Window(first, last, note=INSEPARABLE)
        error = math.sqrt(slope.variance * slope.squared_error / freedom)
        return Window(first, last, slope.value * design.trend_scale, error * design.trend_scale)
