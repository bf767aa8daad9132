"""The stations, years and latitudes of records: their limits, and the ways to say which to keep.

Each `chosen_` function gives true for what stays.
"""

import math
import numbers
from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from contextlib import suppress
from typing import Any

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.checks import described, require_number, require_whole_number
from ionotrend.core.errors import InputError, require_choice

MOST_STATIONS = 2_000
YEARS = (1700, 2200)


def too_many_stations(source: str, count: int) -> InputError:
    return InputError(
        f"{source} names {count:,} or more stations or positions, and the limit is {MOST_STATIONS:,}. "
        "Check that the station column holds station codes."
    )


def checked_position(latitude: float, longitude: float, place: str) -> tuple[float, float]:
    """With the longitude from -180 to 180."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        swapped = abs(longitude) <= 90 and abs(latitude) <= 360
        remedy = "The two look swapped: exchange them." if swapped else "Give both in degrees."
        raise InputError(f"{place}: there is no place at latitude {latitude:g}, longitude {longitude:g}. {remedy}")
    return latitude, longitude if -180 <= longitude < 180 else round((longitude + 180) % 360 - 180, 9)


def chosen_stations(codes: tuple[str, ...], wanted: object) -> Array:
    """`wanted` is one code or several."""
    several = _items(wanted)
    spelt = {as_code(code, codes) for code in ([wanted] if several is None else several)}
    for unknown in sorted(spelt.difference(codes)):
        require_choice("station", unknown, codes)
    return np.array([code in spelt for code in codes])


def as_code(given: Any, codes: tuple[str, ...]) -> str:
    """Codes are text, so the number 12 stands for "12", or else for the only code of that value, such as "12.0"."""
    if getattr(given, "ndim", None) == 0:  # what indexing a labelled array leaves
        given = np.asarray(given).item()
    text = given.decode(errors="replace") if isinstance(given, bytes) else str(given)
    if text in codes or not isinstance(given, numbers.Real) or isinstance(given, bool):
        return text
    equal = []
    for code in codes:
        with suppress(ValueError):
            if float(code) == given:
                equal.append(code)
    return equal[0] if len(equal) == 1 else text


def chosen_years(years: Array, wanted: object) -> Array:
    """`wanted` is one year, a pair or a slice of the first and the last, or any other collection of the years."""
    if isinstance(wanted, slice):
        return _between("years", years, wanted)
    several = _items(wanted)
    if several is None:
        several = [wanted]
    elif len(several) == 2 and not isinstance(wanted, range | AbstractSet):
        return _between("years", years, several)
    try:
        return np.isin(years, [require_whole_number("A year", year) for year in several])
    except InputError:
        raise InputError(
            f"years is {described(wanted)}. Give a year such as 1985, the first and the last such as (1982, 1991), "
            "or a range or list of years."
        ) from None


def chosen_latitudes(latitudes: Array, wanted: object) -> Array:
    """`wanted` is a pair or a slice of the southern and the northern limit, in degrees."""
    if isinstance(wanted, slice):
        return _between("latitudes", latitudes, wanted)
    limits = None if isinstance(wanted, range | AbstractSet) else _items(wanted)
    if limits is None or len(limits) != 2:
        raise InputError(f"latitudes is {described(wanted)}. Give the two limits in degrees, such as (30, 60).")
    return _between("latitudes", latitudes, limits)


def _items(given: Any) -> list[object] | None:
    """The members of a collection, or None for a single thing."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return None
    return list(np.asarray(given) if hasattr(given, "__array__") else given)


def _between(what: str, values: Array, limits: slice | list[object]) -> Array:
    """Both limits are included, and None leaves that end open."""
    if isinstance(limits, slice):
        if limits.step is not None:
            raise InputError(f"A slice of {what} cannot have a step. Give the two limits alone.")
        limits = [limits.start, limits.stop]
    low = -math.inf if limits[0] is None else require_number(f"The lower limit of {what}", limits[0])
    high = math.inf if limits[1] is None else require_number(f"The upper limit of {what}", limits[1])
    if not low <= high:
        raise InputError(
            f"The selection holds no measurements, since {what} runs from {low:g} to {high:g}. "
            "Give two numbers, the lower one first."
        )
    return (values >= low) & (values <= high)
