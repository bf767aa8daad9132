"""Small records with a known truth."""

import os
from pathlib import Path

import numpy as np
import pytest

from ionotrend.core import Quantity, Records, VariogramModel
from ionotrend.core.distance import chordal_distances

ROOT = Path(__file__).resolve().parents[1]
SHARED = Path(os.environ.get("IONOTREND_REAL_DATA", ROOT.parent / "shared" / "data"))
REAL_TABLE = "fof2_noon_1958_2015.csv"
FOF2 = Quantity("foF2", "MHz")
MODEL = VariogramModel("exponential", 0.2, 0.8, 0.3)


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def shared_data(folder=SHARED):
    """A fork lacks these data, and its CI must pass. Where their folder's parent exists, CI must not skip unnoticed."""
    if not (folder / REAL_TABLE).is_file():
        reason = "This compares with real measurements, which cannot be redistributed. Set IONOTREND_REAL_DATA."
        (unavailable if folder.parent.exists() else pytest.skip)(reason)
    return folder


def misses(found, expected):
    """A line for each entry that differs, so that one test of a whole table reports them all."""
    return "\n".join(f"{key}: {found[key]}, not {value}" for key, value in expected.items() if found[key] != value)


def make_records(values, latitude=None, longitude=None, first_year=1970, quantity=FOF2):
    values = np.array(values, dtype=float)
    count = len(values)
    latitude = np.linspace(30, 60, count) if latitude is None else np.array(latitude, dtype=float)
    longitude = (np.arange(count) * 37.0) % 90 if longitude is None else np.array(longitude, dtype=float)
    codes = tuple(f"S{index:03d}" for index in range(count))
    return Records(codes, codes, latitude, longitude, 12 * first_year, values, quantity).with_values(values)


def random_field(seed=0, stations=20, months=60, model=MODEL, missing=0.0):
    """Independent months of a Gaussian field about 8 MHz."""
    random = np.random.default_rng(seed)
    latitude, longitude = random.uniform(10, 70, stations), random.uniform(-60, 60, stations)
    covariance = model.covariance(chordal_distances(latitude, longitude)) + 1e-10 * np.eye(stations)
    values = 8 + np.linalg.cholesky(covariance) @ random.standard_normal((stations, months))
    values[random.random(values.shape) < missing] = np.nan
    return make_records(values, latitude, longitude)
