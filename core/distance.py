"""Distances between places on the sphere."""

import numpy as np
from scipy.spatial.distance import cdist

from ionotrend.core.arrays import Array

EARTH_RADIUS_KM = 6371.0


def unit_vectors(latitude: Array, longitude: Array) -> Array:
    north, east = np.radians(latitude), np.radians(longitude)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def chordal_distances(latitude: Array, longitude: Array, to: tuple[Array, Array] | None = None) -> Array:
    """Chords on the unit sphere, 0 to 2, between places given in degrees (Gromenko et al. 2012, eq. 1.2).

    The result is square, or has a column for each of the latitudes and longitudes in `to`.
    """
    points = unit_vectors(latitude, longitude)
    return cdist(points, points if to is None else unit_vectors(*to))


def kilometres(chord: float) -> str:
    length = chord * EARTH_RADIUS_KM
    return f"{length:,.0f} km" if length >= 10 else f"{length:.1f} km"
