"""A fit's standard errors: those that its covariance model implies, and a jackknife's.

The jackknife leaves out runs of consecutive years, so it needs no model of the noise to be right.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.solving.equations import Solution

MOST_BLOCKS = 7
FEWEST_BLOCKS = 4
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


@dataclass(frozen=True, eq=False)
class StandardErrors:
    """The standard errors of a fit's coefficients, and of weighted sums of them, in the design's standardised units.

    Attributes
    ----------
    solution : Solution
        The fit, which gives the model-based errors (2017, eq. 3.25).
    variance : float
        The factor by which Σ is too small.
    replicates : array (runs of years, unknowns), optional
        The coefficients without each run. Seven runs give an erratic jackknife, so the larger error is taken.
    floor : StandardErrors, optional
        Those under the automatic variogram, where this fit's was tuned by hand.
    """

    solution: Solution
    variance: float = 1.0
    replicates: Array | None = None
    floor: "StandardErrors | None" = None

    def of_coefficients(self) -> Array:
        errors = np.sqrt(self.variance * self.solution.variances())
        if self.replicates is not None:
            errors = np.maximum(errors, jackknife_error(self.replicates))
        if self.floor is not None:
            errors = np.maximum(errors, self.floor.of_coefficients())
        return np.asarray(errors)

    def of_sums(self, sums: Array) -> Array:
        """One for each row of `sums`, which weights the coefficients."""
        errors = self.model_based(sums)
        if self.replicates is not None:
            errors = np.maximum(errors, jackknife_error(self.replicates @ sums.T))
        if self.floor is not None:
            errors = np.maximum(errors, self.floor.of_sums(sums))
        return errors

    def model_based(self, sums: Array) -> Array:
        """As `of_sums`, from the covariance model alone. A sum needs covariances, which `Solution.variances` lacks."""
        whitened = solve_triangular(self.solution.factor, sums.T, lower=True, check_finite=False)
        return np.asarray(np.sqrt(self.variance * np.square(whitened).sum(axis=0)))
