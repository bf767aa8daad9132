"""Distances for a field that changes faster in one direction than in the other."""

import numpy as np
from scipy.spatial.distance import cdist

from ionotrend.core.arrays import Array
from ionotrend.core.distance import unit_vectors
from ionotrend.core.records import Records

Places = tuple[Array, Array]  # latitudes and longitudes, in degrees


def stretched_distances(records: Records, anisotropy: float, to: Places | None = None) -> Array:
    """The east-west chords over which the field changes as much as it does between the stations.

    With k the anisotropy, d² = chord² + (k² - 1) Δlatitude². The result is square, or has a column for each of `to`.
    """
    if to is None and anisotropy == 1:
        return records.distances
    return cdist(embedded(records, anisotropy), embedded(records, anisotropy, to))


def embedded(records: Records, anisotropy: float, places: Places | None = None) -> Array:
    """Points for these places, or for the stations, whose straight-line distances are the stretched ones.

    That there are such points keeps every family a valid covariance.
    """
    places = places or (records.latitude, records.longitude)
    on_sphere, (north, east) = unit_vectors(*places), np.radians(places)
    if anisotropy >= 1:
        return np.column_stack([on_sphere, np.sqrt(anisotropy**2 - 1) * north])
    # No points have the formula's distances for k < 1. So the sphere is shrunk, and its east-west distances are made
    # good by a circle, exactly so along the network's typical parallel.
    radius = np.sqrt((1 - anisotropy**2) * np.mean(np.cos(np.radians(records.latitude)) ** 2))
    return np.column_stack([anisotropy * on_sphere, radius * np.cos(east), radius * np.sin(east)])


def stretched_lags(lags: Array, northings: Array, anisotropy: Array | float) -> Array:
    """The same for bins, whose `northings` are the north-south parts of their `lags`."""
    return np.asarray(np.sqrt(lags**2 + (np.square(anisotropy) - 1) * northings**2))
