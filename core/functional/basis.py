"""Orthonormal bases for complete curves. Rows are functions of mean square one."""

import math

import numpy as np

from ionotrend.core.arrays import Array

BASES = ("fourier", "curves")


def basis_size(months: int) -> int:
    """K = 1 + 4⌊√T⌋ (Gromenko et al. 2012, section 4), or the most that the months can carry."""
    return min(1 + 4 * math.isqrt(months), months - 1 + months % 2)


def fourier_basis(months: int) -> Array:
    """Gromenko et al. (2012), eq. 4.6. It is periodic, so it rings at the ends of curves that are not."""
    angles = 2 * np.pi * np.outer(np.arange(1, basis_size(months) // 2 + 1), (np.arange(months) + 0.5) / months)
    return np.vstack([np.ones(months), np.sqrt(2) * np.sin(angles), np.sqrt(2) * np.cos(angles)])


def curve_basis(centred: Array) -> Array:
    """A basis of the curves' own span, which loses nothing."""
    _, singular, directions = np.linalg.svd(centred, full_matrices=False)
    return np.asarray(np.sqrt(centred.shape[1]) * directions[singular > 1e-10 * singular[0]])
