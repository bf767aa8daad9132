"""A standard error from leaving out runs of consecutive years, which needs no model of the noise to be right."""

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS

MOST_BLOCKS, FEWEST_BLOCKS = 7, 4
YEARS_PER_BLOCK = 8  # shorter blocks are correlated with each other, and then the error comes out too small
ONE_BLOCK_DECIDES = "No honest interval: the trend rests on one short run of years."


def too_short(years: int) -> str:
    """Why this many years with data give no interval; empty if they do."""
    if years >= SOLAR_CYCLE_YEARS:
        return ""
    return f"No honest interval: that needs data in {SOLAR_CYCLE_YEARS} years, a solar cycle, and there are {years}."


def block_edges(years: int) -> list[int]:
    """Cuts the years with data, counted from zero, into nearly equal runs."""
    blocks = min(max(years // YEARS_PER_BLOCK, FEWEST_BLOCKS), MOST_BLOCKS)
    return [round(index * years / blocks) for index in range(blocks + 1)]


def jackknife_error(estimates: Array) -> Array:
    """From the estimates without each block, along the first axis. It has one degree of freedom fewer than blocks."""
    return np.asarray(np.sqrt(len(estimates) - 1) * estimates.std(axis=0))
