"""Eigenvectors of the stations' correlation on a grid of ranges.

With them, any nugget costs one division, so thousands of fields can be weighted or fitted by likelihood at once.
"""

from functools import lru_cache

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.distance import chordal_distances
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, FAMILIES

MOST_REMEMBERED_STATIONS = 300  # 128 sets of eigenvectors then take 92 MB


def spectrum(records: Records, family: str, reach: float, contrasts: bool = False) -> tuple[Array, Array]:
    """Eigenvalues, and eigenvectors as rows. With `contrasts`, within the vectors that sum to zero, as REML needs."""
    decompose = _decompose if len(records.stations) <= MOST_REMEMBERED_STATIONS else _decompose.__wrapped__
    return decompose(records.latitude.tobytes(), records.longitude.tobytes(), family, reach, contrasts)


@lru_cache(maxsize=128)
def _decompose(latitude: bytes, longitude: bytes, family: str, reach: float, contrasts: bool) -> tuple[Array, Array]:
    correlation = FAMILIES[family](
        chordal_distances(np.frombuffer(latitude), np.frombuffer(longitude)) / reach, DEFAULT_SMOOTHNESS
    )
    if not contrasts:
        values, vectors = np.linalg.eigh(correlation)
        return np.maximum(values, 0), vectors.T
    basis = np.linalg.svd(np.ones((1, len(correlation))))[2][1:]
    values, vectors = np.linalg.eigh(basis @ correlation @ basis.T)
    return np.maximum(values, 0), vectors.T @ basis
