"""Variogram models: nugget + partial sill x (1 - correlation(distance / range))."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, require_choice

DEFAULT_SMOOTHNESS = 1.5


def exponential(scaled: Array, smoothness: float) -> Array:
    """exp(-h): Gromenko, Kokoszka and Sojka (2017), eq. 3.12."""
    return np.exp(-scaled)


def gaussian(scaled: Array, smoothness: float) -> Array:
    """exp(-h²): Gromenko, Kokoszka and Sojka (2017), eq. 3.11."""
    return np.exp(-np.square(scaled))


def matern(scaled: Array, smoothness: float) -> Array:
    """2^(1-ν) / Γ(ν) x^ν K_ν(x), with x = √(2ν) h, so that ν = 1/2 is the exponential."""
    argument = np.maximum(math.sqrt(2 * smoothness) * scaled, 1e-12)
    if smoothness == 1.5:  # the closed form is far quicker than the Bessel function
        return np.asarray((1 + argument) * np.exp(-argument))
    scale = 2 ** (1 - smoothness) / math.gamma(smoothness)
    return np.asarray(scale * argument**smoothness * special.kv(smoothness, argument))


def flat(scaled: Array, smoothness: float) -> Array:
    """No spatial structure: distinct stations are uncorrelated, however close."""
    return np.zeros_like(scaled)


FAMILIES: dict[str, Callable[[Array, float], Array]] = {
    "exponential": exponential,
    "gaussian": gaussian,
    "matern": matern,
    "flat": flat,
}
FAMILY_NAMES = {"exponential": "exponential", "gaussian": "Gaussian", "matern": "Matérn", "flat": "flat"}


@dataclass(frozen=True)
class VariogramModel:
    """A model of the semivariance. `range` is a chord on the unit sphere; `smoothness` is the Matérn ν."""

    family: str
    nugget: float
    partial_sill: float
    range: float
    smoothness: float = DEFAULT_SMOOTHNESS

    def __post_init__(self) -> None:
        require_choice("variogram family", self.family, FAMILIES)
        if not (0 <= self.nugget < math.inf and 0 <= self.partial_sill < math.inf):
            raise InputError("The nugget must be zero or more, and the sill at least as large as the nugget.")
        if not 0 < self.range < math.inf:
            raise InputError("The range must be a distance greater than zero.")
        if not 0.1 <= self.smoothness <= 10:
            raise InputError("The Matérn smoothness must be between 0.1 and 10.")

    @property
    def sill(self) -> float:
        """The total sill: the variance at one station."""
        return self.nugget + self.partial_sill

    @property
    def practical_range(self) -> float:
        """The distance at which 95% of the partial sill is reached."""
        scaled = np.linspace(0, 4, 4001)
        return self.range * float(np.interp(0.95, 1 - FAMILIES[self.family](scaled, self.smoothness), scaled))

    def correlation(self, distance: Array) -> Array:
        """The correlation of the structured part, without the nugget."""
        return FAMILIES[self.family](np.asarray(distance, dtype=float) / self.range, self.smoothness)

    def semivariance(self, distance: Array) -> Array:
        """γ between distinct stations, which tends to the nugget as they come together."""
        return np.asarray(self.nugget + self.partial_sill * (1 - self.correlation(distance)))

    def covariance(self, distances: Array) -> Array:
        """The stations' covariance matrix from their square matrix of distances (2012, eq. 8.4)."""
        matrix = self.partial_sill * self.correlation(distances)
        np.fill_diagonal(matrix, self.sill)
        return matrix
