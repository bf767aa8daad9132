"""The standard error of any weighted sum of a fit's coefficients."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from ionotrend.core.arrays import Array
from ionotrend.core.trend.solving.jackknife import jackknife_error


@dataclass(frozen=True, eq=False)
class Spread:
    """Everything is in the design's standardised units.

    Attributes
    ----------
    factor : array (unknowns, unknowns)
        The lower Cholesky factor of Z' Σ⁻¹ Z.
    variance : float
        The factor by which Σ is too small. With `factor` it gives the model's own errors (2017, eq. 3.25).
    replicates : array (runs of years, unknowns), optional
        The coefficients without each run. Seven runs give an erratic jackknife, so the larger error is taken.
    floor : Spread, optional
        Under the automatic variogram, where this one's was tuned by hand.
    """

    factor: Array
    variance: float = 1.0
    replicates: Array | None = None
    floor: "Spread | None" = None

    def errors(self, sums: Array | None = None) -> Array:
        """Of each row of `sums`, which weights the coefficients, or else of each coefficient."""
        sums = np.eye(len(self.factor)) if sums is None else sums
        errors = self.own_errors(sums)
        if self.replicates is not None:
            errors = np.maximum(errors, jackknife_error(self.replicates @ sums.T))
        return np.asarray(np.maximum(errors, self.floor.errors(sums)) if self.floor else errors)

    def own_errors(self, sums: Array) -> Array:
        """Those that the model's covariance implies."""
        whitened = solve_triangular(self.factor, sums.T, lower=True, check_finite=False)
        return np.asarray(np.sqrt(self.variance * np.square(whitened).sum(axis=0)))
