"""The Earth's main field at the stations, from IGRF."""

from datetime import datetime

import numpy as np
import ppigrf

from ionotrend.core.arrays import Array, decimal_years

HEIGHT_KM = 250.0  # reproduces Table 2 of Gromenko, Kokoszka and Sojka (2017)
FIRST_YEAR, LAST_YEAR = 1900, 2029
FIELD_UNITS = {"D": "°", "I": "°", "M": "", "F": "nT", "Fx": "nT", "Fy": "nT", "Fz": "nT", "H": "nT"}
EPOCHS = np.arange(FIRST_YEAR, LAST_YEAR + 2, 5)
MOST_REMEMBERED = 20_000  # places, at 0.7 kB each
MOST_STATIONS = 2000  # more places than this are a map's grid
PLACES_AT_ONCE = 5000  # ppigrf takes 20 kB for each

_remembered: dict[tuple[float, float], Array] = {}


def field_terms(latitude: Array, longitude: Array, months: Array) -> dict[str, Array]:
    """The field terms of Gromenko, Kokoszka and Sojka (2017), Table 1, each as stations x months.

    Months outside IGRF's span are NaN.
    """
    time = decimal_years(months)
    # IGRF is linear in time between its five-yearly epochs, so the epochs are all that need computing.
    blend = np.array([np.interp(time, EPOCHS, unit, left=np.nan, right=np.nan) for unit in np.eye(len(EPOCHS))])
    north, east, down = _field_at_epochs(latitude, longitude) @ blend
    horizontal = np.hypot(north, east)
    inclination = np.arctan2(down, horizontal)
    return {
        "D": np.degrees(np.arctan2(east, north)),
        "I": np.degrees(inclination),
        "M": np.sin(inclination) * np.cos(inclination),
        "F": np.hypot(horizontal, down),
        "Fx": north,
        "Fy": east,
        "Fz": down,
        "H": horizontal,
    }


def _field_at_epochs(latitude: Array, longitude: Array) -> Array:
    """North, east and down, as components x stations x epochs. ppigrf is slow to call, so places are remembered."""
    places = list(zip(latitude.tolist(), longitude.tolist(), strict=True))
    known = [field for place in places if (field := _remembered.get(place)) is not None]
    if len(known) < len(places):
        known = list(_field_at(latitude, longitude, EPOCHS).swapaxes(0, 1))
        if len(_remembered) > MOST_REMEMBERED:
            _remembered.clear()
        _remembered.update(zip(places, known, strict=True))
    return np.stack(known, axis=1)


def dip_latitude(latitude: Array, longitude: Array, month: int) -> Array:
    """L in degrees, from tan I = 2 tan L (Gromenko et al. 2012, section 8). NaN outside IGRF's years."""
    north, east, down = _field_on(latitude, longitude, month)
    return np.asarray(np.degrees(np.arctan2(down, 2 * np.hypot(north, east))))


def _field_on(latitude: Array, longitude: Array, month: int) -> Array:
    """North, east and down x places. A map's grid is too large to be worked out for every epoch, and remembered."""
    time = float(decimal_years(np.array(month)))
    if not EPOCHS[0] <= time <= EPOCHS[-1]:
        return np.full((3, len(latitude)), np.nan)
    before = min(int(np.searchsorted(EPOCHS, time, side="right")) - 1, len(EPOCHS) - 2)
    share = (time - EPOCHS[before]) / (EPOCHS[before + 1] - EPOCHS[before])
    if len(latitude) <= MOST_STATIONS:
        ends = _field_at_epochs(latitude, longitude)[:, :, before : before + 2]
    else:
        ends = _field_at(latitude, longitude, EPOCHS[before : before + 2])
    return np.asarray(ends @ (1 - share, share))


def _field_at(latitude: Array, longitude: Array, years: Array) -> Array:
    """North, east and down x places x years."""
    dates, parts = [datetime(year, 1, 1) for year in years], []
    off_pole = np.clip(latitude, -89.999, 89.999)  # east is undefined at a pole
    for start in range(0, len(latitude), PLACES_AT_ONCE):
        some = slice(start, start + PLACES_AT_ONCE)
        east, north, up = ppigrf.igrf(longitude[some], off_pole[some], HEIGHT_KM, dates)
        parts.append(np.stack([north.T, east.T, -up.T]))
    return np.concatenate(parts, axis=1)
