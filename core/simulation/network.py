"""The built-in network: simulated noon foF2 that behaves like the real records."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec

import numpy as np

from ionotrend.core.arrays import Array, decimal_years
from ionotrend.core.checks import require_finite
from ionotrend.core.distance import EARTH_RADIUS_KM, chordal_distances
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import FOF2
from ionotrend.core.simulation.runs import as_seed
from ionotrend.core.spatial.gaussian_fields import autoregressive, spatial_factor

STATIONS = 80
MONTHS = np.arange(12 * 1958, 12 * 2016)
PLANTED_TREND = -0.005  # MHz/year
Arguments = ParamSpec("Arguments")


def _cached_for_plain_numbers(simulate: Callable[Arguments, Records]) -> Callable[Arguments, Records]:
    """Every tab asks for the same network. Other arguments may not be hashable, or may not give the same twice."""
    cached: Any = lru_cache(maxsize=2)(simulate)

    @wraps(simulate)
    def network(*arguments: Arguments.args, **named: Arguments.kwargs) -> Records:
        plain = all(type(value) in (int, float) for value in (*arguments, *named.values()))
        chosen: Callable[Arguments, Records] = cached if plain else simulate
        return chosen(*arguments, **named)

    return network


def _as_generator(seed: Any) -> np.random.Generator:
    if isinstance(seed, np.random.Generator | np.random.SeedSequence | None):
        return np.random.default_rng(seed)
    return np.random.default_rng([as_seed(part) for part in seed] if isinstance(seed, tuple) else as_seed(seed))


def _trend_notes(trend: float) -> list[str]:
    if abs(trend) < 1:
        return []
    return [
        f"A trend of {trend:g} MHz/year takes foF2 through zero within about a decade. "
        f"For {trend:g} kHz/year, write trend={trend / 1000:g}."
    ]


@_cached_for_plain_numbers
def simulated_network(seed: int = 0, trend: float = PLANTED_TREND) -> Records:
    """Simulate monthly noon foF2 for 1958-2015 at 80 real northern stations, with a known trend.

    The real solar flux and magnetic field drive it.

    Parameters
    ----------
    seed : int
        Sets the stations' offsets, the noise, which is correlated in space and time, and the gaps, some of decades.
    trend : float
        The trend to plant, in MHz/year. A size of 1 or more looks like kHz/year, and draws a note.

    Returns
    -------
    Records
        In MHz, and labelled as simulated. `planted_trend` holds the trend.

    Examples
    --------
    >>> from ionotrend.core import simulated_network
    >>> records = simulated_network()
    >>> len(records.stations), records.years, records.planted_trend
    (80, (1958, 2015), -0.005)
    """
    random = _as_generator(seed)
    trend = require_finite("trend", trend, "Give the trend in MHz/year: for -5 kHz/year, write trend=-0.005.")
    codes, names, latitude, longitude = _positions()
    time = decimal_years(MONTHS)
    factor = spatial_factor(chordal_distances(latitude, longitude))
    noise = 0.4 * factor @ autoregressive(random, (STATIONS, len(MONTHS)), 0.6)
    shared_years = 0.06 * np.repeat(autoregressive(random, (len(MONTHS) // 12,), 0.5), 12)
    offsets = 0.3 * factor @ random.standard_normal((STATIONS, 1))
    values = _climate(latitude, longitude) + offsets + noise + shared_years + trend * (time - time.mean())
    values = np.where(_operating(random), np.round(values, 2), np.nan)
    records = Records(codes, names, latitude, longitude, int(MONTHS[0]), values, FOF2, planted_trend=trend)
    return records.with_values(values, *_trend_notes(trend))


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
