"""Reads the numbers, lists and names that a caller types, or says what to type.

Whatever has one clear meaning is accepted, such as "4" or 4.0 for 4. True is not taken for 1, nor 4.5 for 4.
"""

import math
import reprlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError, listing, require_choice

Settings = TypeVar("Settings")


def refusal(name: str, given: object, remedy: str) -> InputError:
    """The error for an argument that cannot be used. A table or a long list is not printed whole."""
    plain = given is None or isinstance(given, str | Real | list | tuple | range)
    shown = reprlib.repr(given) if plain else f"a value of type {type(given).__name__}"
    return InputError(f"{name} cannot be {shown}. {remedy}")


def real_number(name: str, given: object, remedy: str) -> float:
    """A finite number, of any numeric type or written as text."""
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if isinstance(given, Real | str) and not isinstance(given, bool):
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := float(given)):
                return number
    raise refusal(name, given, remedy)


def whole_number(name: str, given: object, remedy: str, least: int = 0, most: float = math.inf) -> int:
    """A whole number from `least` to `most`."""
    is_integer = isinstance(given, int | np.integer) and not isinstance(given, bool)
    number: Any = given if is_integer else real_number(name, given, remedy)  # a float would round a long seed
    if number != int(number) or not least <= number <= most:
        raise refusal(name, given, remedy)
    return int(number)


def one_or_several(given: Any) -> list[Any]:
    """The items of a list, an array or a text with commas. Anything else is a single item."""
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    if isinstance(given, np.ndarray):
        return list(given.ravel().tolist())
    return list(given) if isinstance(given, Iterable) else [given]


def one_of(what: str, given: object, choices: Iterable[str]) -> str:
    """The choice that `given` names, in either case."""
    choices = list(choices)
    if not isinstance(given, str):
        raise refusal(f"The {what}", given, f"Choose from {listing(choices, most=12)}.")
    name = {choice.lower(): choice for choice in choices}.get(given.strip().lower(), given)
    require_choice(what, name, choices)
    return name


def yes_or_no(name: str, given: object, remedy: str = "Give True or False.") -> bool:
    """A flag. Text is refused, since "no" would count as true."""
    if given is None or (isinstance(given, int | np.integer | np.bool_) and given in (0, 1)):
        return bool(given)
    raise refusal(name, given, remedy)


def as_max_lag(given: object) -> float:
    """A chord on the unit sphere. One that can only be in km is refused, with the chord that it comes to."""
    remedy = "Give the maximum lag as a chord from 0 to 2, which is km / 6,371."
    lag = real_number("max_lag", given, remedy)
    if lag > math.pi:  # up to π is let through, since the 2017 paper calls its lags radians
        chord = min(lag / EARTH_RADIUS_KM, 2)
        raise refusal("max_lag", given, f"{remedy} For {lag:,g} km, write max_lag={chord:.3g}.")
    if lag <= 0:
        raise refusal("max_lag", given, remedy)
    return lag


def as_settings(name: str, given: object, default: Settings, example: str) -> Settings:
    """An instance of the `default`'s dataclass, from one, from a dictionary of its fields, or from None."""
    kind: Any = type(default)
    if given is None:
        return default
    if isinstance(given, type(default)):
        return given
    if not isinstance(given, Mapping):
        raise refusal(name, given, f"Write, for example, {name}={example}.")
    for key in given:
        require_choice(f"field of {kind.__name__}", key, [field.name for field in fields(kind)])
    settings: Settings = kind(**given)
    return settings
