"""Estimators of the semivariance that outliers disturb less than Matheron's."""

import numpy as np

from ionotrend.core.arrays import Array

QN_CONSTANT = 2.2191  # makes Qn the standard deviation of normal data


def cressie_hawkins(root_sums: Array, counts: Array) -> Array:
    """γ from sums of √|difference| (Gromenko et al. 2012, eq. 4.8, with the 0.045/N² of Cressie and Hawkins 1980)."""
    counts = np.maximum(counts, 1)
    return np.asarray(0.5 * (root_sums / counts) ** 4 / (0.457 + 0.494 / counts + 0.045 / counts**2))


def genton(differences: Array) -> float:
    """γ = Qn² / 2 of the signed differences (Genton 1998).

    A pair of stations has no first and second, so each difference enters with both signs.
    """
    if not differences.size:
        return 0.0
    ordered = np.sort(np.concatenate([differences, -differences]))
    half = len(ordered) // 2 + 1
    rank, pairs_with_self = half * (half - 1) // 2, len(ordered) * (len(ordered) + 1) // 2
    # Bisection finds the order statistic without forming all the gaps, which may number 10⁹.
    low, high = 0.0, float(ordered[-1] - ordered[0])
    for _ in range(40):
        middle = (low + high) / 2
        if np.searchsorted(ordered, ordered + middle, side="right").sum() - pairs_with_self >= rank:
            high = middle
        else:
            low = middle
    return (QN_CONSTANT * high) ** 2 / 2
