"""A fit's standard errors: those that its covariance model implies, and a jackknife's."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from ionotrend.core.arrays import Array
from ionotrend.core.trend.solving.equations import Solution
from ionotrend.core.trend.solving.jackknife import Runs


@dataclass(frozen=True, eq=False)
class StandardErrors:
    """The standard errors of a fit's coefficients, and of weighted sums of them, in the design's standardised units.

    Attributes
    ----------
    solution : Solution
        The fit, which gives the model-based errors (2017, eq. 3.25).
    variance : float
        The factor by which Σ is too small.
    runs : Runs, optional
        Those that the jackknife leaves out. A record holds so few that its error is erratic, so the larger is taken.
    shifts : array (runs, unknowns), optional
        The coefficients without each run, less those of the fit.
    floor : StandardErrors, optional
        Those under the automatic variogram, where this fit's was tuned by hand.
    """

    solution: Solution
    variance: float = 1.0
    runs: Runs | None = None
    shifts: Array | None = None
    floor: "StandardErrors | None" = None

    def of_coefficients(self) -> Array:
        errors = np.sqrt(self.variance * self.solution.variances())
        if self.runs and self.shifts is not None:
            errors = np.maximum(errors, self.runs.error(self.shifts))
        if self.floor is not None:
            errors = np.maximum(errors, self.floor.of_coefficients())
        return np.asarray(errors)

    def of_sums(self, sums: Array) -> Array:
        """One for each row of `sums`, which weights the coefficients."""
        errors = self.model_based(sums)
        if self.runs and self.shifts is not None:
            errors = np.maximum(errors, self.runs.error(self.shifts @ sums.T))
        if self.floor is not None:
            errors = np.maximum(errors, self.floor.of_sums(sums))
        return errors

    def model_based(self, sums: Array) -> Array:
        """As `of_sums`, from the covariance model alone. A sum needs covariances, which `Solution.variances` lacks."""
        whitened = solve_triangular(self.solution.factor, sums.T, lower=True, check_finite=False)
        return np.asarray(np.sqrt(self.variance * np.square(whitened).sum(axis=0)))
