"""The tail of a weighted sum of chi-squares, without simulation."""

import numpy as np

from ionotrend.core.arrays import Array

DIRECTION = np.exp(1j * np.radians(75))
STEP = 0.02


def weighted_tail(statistic: float, weights: Array) -> float:
    """P(Σ wᵢ Zᵢ² > statistic), by inverting the moment generating function.

    The path starts at the saddle point and leans to the right, where the integrand dies away without oscillating
    much. That keeps the relative precision far into the tail.
    """
    if statistic <= 0:
        return 1.0
    statistic, weights = statistic / weights.max(), weights / weights.max()

    def logarithm(s: Array) -> Array:
        return np.asarray(-0.5 * np.log(1 - 2 * s[:, None] * weights).sum(axis=1) - s * statistic - np.log(s))

    candidates = 0.5 / (1 + np.exp(np.linspace(-14, 14, 400)))  # between the pole at 0 and the branch point at 1/2
    along = np.exp(np.arange(-35, 45, STEP)) * DIRECTION
    integral = STEP * (np.exp(logarithm(candidates[logarithm(candidates).argmin()] + along)) * along).sum()
    return float(np.clip(integral.imag / np.pi, np.finfo(float).tiny, 1))
