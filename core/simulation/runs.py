"""Seeded Monte Carlo runs."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ionotrend.core.checks import require_whole_number
from ionotrend.core.parallel.batches import in_pieces

MOST_RUNS = 10_000_000
OneRun = Callable[[int, np.random.Generator], list[Any]]  # gives that run's rows


def as_runs(given: object) -> int:
    """The number of Monte Carlo runs that a caller means."""
    return require_whole_number("runs", given, f"Ask for 1 to {MOST_RUNS:,} runs.", least=1, most=MOST_RUNS)


def as_seed(given: object) -> int:
    """The seed that a caller means. It must be a number, since each run's random stream is derived from it."""
    return require_whole_number("seed", given, "Give a whole number of zero or more as the seed.", least=0)


def run_pieces(one_run: OneRun, runs: int, seed: int, size: int) -> list[Callable[[], list[Any]]]:
    """Tasks of `size` runs. Each run has a random stream of its own, so the numbers never depend on the workers."""
    runs, seed = as_runs(runs), as_seed(seed)
    return [partial(_run_all, one_run, piece, seed) for piece in in_pieces(range(runs), size)]


def _run_all(one_run: OneRun, runs: Sequence[int], seed: int) -> list[Any]:
    return [row for run in runs for row in one_run(run, np.random.default_rng([seed, run]))]


def share_error(share: float, runs: int) -> float:
    """The Monte Carlo standard error of a share, which is not zero when nothing or everything has happened yet."""
    steadied = (share * runs + 0.5) / (runs + 1)
    return math.sqrt(steadied * (1 - steadied) / runs)
