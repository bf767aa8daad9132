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
    off_pole = np.clip(latitude, -89.999, 89.999)  # east is undefined at a pole
    places = list(zip(off_pole.tolist(), longitude.tolist(), strict=True))
    known = [field for place in places if (field := _remembered.get(place)) is not None]
    if len(known) < len(places):
        east, north, up = ppigrf.igrf(longitude, off_pole, HEIGHT_KM, [datetime(year, 1, 1) for year in EPOCHS])
        known = list(np.stack([north.T, east.T, -up.T], axis=1))
        if len(_remembered) > MOST_REMEMBERED:
            _remembered.clear()
        _remembered.update(zip(places, known, strict=True))
    return np.stack(known, axis=1)
