"""Seeded Monte Carlo runs."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import in_pieces

MOST_RUNS = 10_000_000
OneRun = Callable[[int, np.random.Generator], list[Any]]  # gives that run's rows


def run_pieces(one_run: OneRun, runs: int, seed: int, size: int) -> list[Callable[[], list[Any]]]:
    """Tasks of `size` runs. Each run has a random stream of its own, so the numbers never depend on the workers."""
    if not 1 <= runs <= MOST_RUNS or seed < 0:
        raise InputError(f"Ask for 1 to {MOST_RUNS:,} runs, and a seed of zero or more.")
    return [partial(_run_all, one_run, piece, seed) for piece in in_pieces(range(runs), size)]


def _run_all(one_run: OneRun, runs: Sequence[int], seed: int) -> list[Any]:
    return [row for run in runs for row in one_run(run, np.random.default_rng([seed, run]))]


def share_error(share: float, runs: int) -> float:
    """The Monte Carlo standard error of a share, which is not zero when nothing or everything has happened yet."""
    steadied = (share * runs + 0.5) / (runs + 1)
    return math.sqrt(steadied * (1 - steadied) / runs)
