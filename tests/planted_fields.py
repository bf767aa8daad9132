"""Fields whose direction and drift are known."""

import numpy as np

from ionotrend.core import Records, magnetic_latitude

SHAPES = {"exponential": lambda scaled: np.exp(-scaled), "gaussian": lambda scaled: np.exp(-(scaled**2))}


def as_records(latitude, longitude, values):
    codes = tuple(f"S{number:03d}" for number in range(len(latitude)))
    return Records(codes, codes, np.asarray(latitude, float), np.asarray(longitude, float), 12 * 1980, values)


def stretched(latitude, longitude, anisotropy):
    """d² = chord² + (k² - 1) Δlatitude², written out with the haversine."""
    north, east = (np.radians(side)[:, None] - np.radians(side) for side in (latitude, longitude))
    cosines = np.outer(np.cos(np.radians(latitude)), np.cos(np.radians(latitude)))
    chords = 4 * np.sin(north / 2) ** 2 + 4 * cosines * np.sin(east / 2) ** 2
    return np.sqrt(np.maximum(chords + (anisotropy**2 - 1) * north**2, 0))


def noise(random, latitude, longitude, months, anisotropy=1.0, family="exponential"):
    reach = 0.4 * np.sqrt(anisotropy)
    covariance = 0.2 * SHAPES[family](stretched(latitude, longitude, anisotropy) / reach) + 0.02 * np.eye(len(latitude))
    sizes, axes = np.linalg.eigh(covariance)
    return (axes * np.sqrt(np.maximum(sizes, 0))) @ random.standard_normal((len(latitude), months))


def planted_field(seed, anisotropy=1.0, gradient=0.0, family="exponential", stations=50, months=120, missing=0.2):
    """At 30-60°N. `gradient` is in MHz a degree, and swings by a third with the seasons."""
    random = np.random.default_rng(seed)
    latitude, longitude = random.uniform(30, 60, stations), random.uniform(-20, 100, stations)
    season = np.cos(2 * np.pi * np.arange(months) / 12)
    values = 8 + season + gradient * np.outer(latitude - 45, 1 + season / 3)
    values += noise(random, latitude, longitude, months, anisotropy, family)
    values[random.random(values.shape) < missing] = np.nan
    return as_records(latitude, longitude, values)


def equatorial_field(seed, stations=70, months=120):
    """A global network with crests near ±16° of dip latitude, where the noise is doubled; and those latitudes."""
    random = np.random.default_rng(seed)
    latitude, longitude = random.uniform(-55, 60, stations), random.uniform(-180, 180, stations)
    dip = magnetic_latitude(as_records(latitude, longitude, np.ones((stations, months))))
    season = np.cos(2 * np.pi * np.arange(months) / 12)
    climate = 6 + 4 * np.cos(np.radians(dip)) ** 3 + 3 * np.exp(-(((np.abs(dip) - 16) / 8) ** 2))
    values = climate[:, None] + np.outer(np.tanh(dip / 30), season)
    values += (1 + np.exp(-((dip[:, None] / 20) ** 2))) * noise(random, latitude, longitude, months)
    return as_records(latitude, longitude, values), dip
