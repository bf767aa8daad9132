"""Random fields for simulations."""

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.models import VariogramModel

TYPICAL_CORRELATION = VariogramModel("exponential", nugget=0.2, partial_sill=0.8, range=0.4)


def spatial_factor(distances: Array, model: VariogramModel = TYPICAL_CORRELATION) -> Array:
    """A matrix that turns independent draws, one a station, into a field with the model's covariance."""
    return covariance_factor(model.covariance(distances))


def covariance_factor(covariance: Array) -> Array:
    """Of one matrix or a stack. A trace of nugget is added, since a Gaussian model's is singular to rounding."""
    return np.linalg.cholesky(covariance * (1 + 1e-9 * np.eye(covariance.shape[-1])))


def autoregressive(random: np.random.Generator, shape: tuple[int, ...], correlation: float) -> Array:
    """Stationary AR(1) series of unit variance along the last axis."""
    series = random.standard_normal(shape)
    for step in range(1, shape[-1]):
        series[..., step] = correlation * series[..., step - 1] + np.sqrt(1 - correlation**2) * series[..., step]
    return series
