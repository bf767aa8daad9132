"""The built-in network: simulated noon foF2 that behaves like the real records."""

from functools import lru_cache

import numpy as np

from ionotrend.core.arrays import Array, decimal_years
from ionotrend.core.distance import EARTH_RADIUS_KM, chordal_distances
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.quantities import FOF2
from ionotrend.core.records import Records
from ionotrend.core.spatial.gaussian_fields import autoregressive, spatial_factor

STATIONS = 80
MONTHS = np.arange(12 * 1958, 12 * 2016)
PLANTED_TREND = -0.005  # MHz/year


@lru_cache(maxsize=2)
def simulated_network(seed: int = 0, trend: float = PLANTED_TREND) -> Records:
    """Simulated foF2 for 1958-2015 at 80 real northern stations, with `trend` planted in MHz/year.

    The real solar flux and magnetic field drive it. Seasons, correlated noise and gaps of decades come from `seed`.
    """
    random = np.random.default_rng(seed)
    codes, names, latitude, longitude = _positions()
    time = decimal_years(MONTHS)
    factor = spatial_factor(chordal_distances(latitude, longitude))
    noise = 0.4 * factor @ autoregressive(random, (STATIONS, len(MONTHS)), 0.6)
    shared_years = 0.06 * np.repeat(autoregressive(random, (len(MONTHS) // 12,), 0.5), 12)
    offsets = 0.3 * factor @ random.standard_normal((STATIONS, 1))
    values = _climate(latitude, longitude) + offsets + noise + shared_years + trend * (time - time.mean())
    values = np.where(_operating(random), np.round(values, 2), np.nan)
    records = Records(codes, names, latitude, longitude, int(MONTHS[0]), values, FOF2, planted_trend=trend)
    return records.with_values(values)


def _positions() -> tuple[tuple[str, ...], tuple[str, ...], Array, Array]:
    """The catalogue's distinct sites nearest to the middle northern latitudes."""
    table = station_catalogue()
    distances = chordal_distances(table["lat"].to_numpy(), table["lon"].to_numpy())
    table = table.iloc[np.flatnonzero(~np.tril(distances * EARTH_RADIUS_KM < 15, k=-1).any(axis=1))]
    table = table.loc[(table["lat"] - 45).abs().sort_values(kind="stable").index[:STATIONS]].sort_index()
    return tuple(table["station"]), tuple(table["name"]), table["lat"].to_numpy(), table["lon"].to_numpy()


def _climate(latitude: Array, longitude: Array) -> Array:
    """foF2 rises with the flux and saturates, falls towards the pole, and peaks in winter at solar maximum."""
    activity = (solar_series().at(MONTHS) - 125) / 55
    north = (latitude[:, None] - 45) / 15
    angle = 2 * np.pi * decimal_years(MONTHS)
    winter, equinox = np.cos(angle - 0.1), -np.cos(2 * angle + 0.3)
    field = field_terms(latitude, longitude, MONTHS)["M"]
    solar = (1.75 - 0.15 * north) * activity - 0.14 * activity**2
    seasons = (0.95 - 0.1 * north + 0.7 * activity) * winter + (0.5 + 0.22 * activity) * equinox
    return np.asarray(7.9 - 0.6 * north + solar + seasons + 2.0 * (field - 0.37))


def _operating(random: np.random.Generator) -> Array:
    """Stations open late, close early, shut down for a decade, and miss a few months now and then."""
    month = np.arange(len(MONTHS))
    operating = np.zeros((STATIONS, len(MONTHS)), dtype=bool)
    for row in operating:
        long_running = random.random() < 0.4
        start = random.integers(-60, 60) if long_running else random.integers(-120, 620)
        length = random.integers(440, 860) if long_running else random.integers(150, 300)
        row[:] = (month >= start) & (month < start + length)
        if long_running and random.random() < 0.4:
            closed = start + random.integers(100, 400)
            row[closed : closed + random.integers(100, 150)] = False
        for outage in random.integers(0, len(MONTHS), 14):
            row[outage : outage + random.geometric(0.25)] = False
    return operating
