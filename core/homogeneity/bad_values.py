"""Finds values at one station that no new level would mend: stuck ones, years without seasons, and spikes.

Each function takes one station's observed values in order of time, and gives (start, stop) pairs of places among them.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ionotrend.core.arrays import Array, runs
from ionotrend.core.homogeneity.neighbours import robust_deviation

FEWEST_STUCK = 6
WINDOW, LONGEST_WINDOW = 12, 24  # values in which to look for the seasons, and the months that they may span
LEAST_SEASONS = 0.35  # of the expected swing
SEASON_ERRORS = 6.0
SPIKE_DEVIATIONS = 7.0
ABSURD = 5.0  # times the range that holds 80% of a station's values


def stuck_runs(values: Array, expected: Array) -> list[tuple[int, int]]:
    """Runs of one value, during which a change of several rounding steps was expected."""
    distinct = np.unique(values)
    rounding = np.diff(distinct).min() if len(distinct) > 1 else 0.0
    repeats = ((start, stop + 1) for start, stop in runs(np.diff(values) == 0))
    long = [(start, stop) for start, stop in repeats if stop - start >= FEWEST_STUCK]
    if len(long) > 3 and sum(stop - start for start, stop in long) > 0.8 * len(values):
        return []  # that is how this record was made, as when a yearly mean is written in every month
    return [(start, stop) for start, stop in long if np.ptp(expected[start:stop]) >= 5 * rounding]


def absurd_runs(values: Array) -> list[tuple[int, int]]:
    """Values so far outside the station's range, such as 999, that they would spoil every fit."""
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    return runs(np.abs(values - middle) > ABSURD * (high - low)) if high > low and len(values) >= WINDOW else []


def runs_without_seasons(months: Array, values: Array, expected: Array, noise: float) -> list[tuple[int, int]]:
    """Runs of a year or more that stay level while the expected curve swings well beyond the `noise`."""
    if len(values) < WINDOW:
        return []
    seen, swing = (sliding_window_view(series, WINDOW) for series in (values, expected))
    levels = seen.mean(axis=1)
    seen, swing = seen - levels[:, None], swing - swing.mean(axis=1, keepdims=True)
    size, followed = np.square(swing).sum(axis=1), (seen * swing).sum(axis=1)
    level = (
        (np.ptp(sliding_window_view(months, WINDOW), axis=1) < LONGEST_WINDOW)
        & (followed < LEAST_SEASONS * size)
        & (size - followed > SEASON_ERRORS * noise * np.sqrt(size))
        & (np.square(seen).sum(axis=1) < 0.5 * size)  # otherwise a step or a spike may have hidden the seasons
    )
    if not level.any():
        return []
    # The windows place a run only roughly. Its ends are where a level line stops fitting better than the curve.
    line = np.interp(np.arange(len(values)), np.flatnonzero(level) + WINDOW / 2, levels[level])
    gain = np.square(values - expected) - np.square(values - line)
    near = np.convolve(level, np.ones(2 * WINDOW))[WINDOW // 2 :][: len(values)] > 0
    best = (_best_part(gain, start, stop) for start, stop in runs(near))
    return [
        (start, stop)
        for start, stop in best
        if stop - start >= WINDOW // 2 and values[start:stop].var() < 0.5 * expected[start:stop].var()
    ]


def _best_part(gain: Array, start: int, stop: int) -> tuple[int, int]:
    """The run within these limits whose gains have the largest sum."""
    sums = np.append(0, gain[start:stop].cumsum())
    end = int((sums - np.minimum.accumulate(sums)).argmax())
    return start + int(sums[: end + 1].argmin()), start + end


def spikes(standardised: Array, usual: float) -> list[tuple[int, int]]:
    """Runs whose difference is far beyond both the station's own scatter and the `usual` one."""
    scatter = max(robust_deviation(standardised), usual)
    wild = np.abs(standardised) > SPIKE_DEVIATIONS * scatter
    # The months beside a spike belong to it if they are half as far out.
    return [run for run in runs(np.abs(standardised) > SPIKE_DEVIATIONS / 2 * scatter) if wild[slice(*run)].any()]
