"""Reads the numbers, lists and names that a caller types, or says what to type, before they fail somewhere deeper.

Whatever has one clear meaning is accepted, such as "4" or 4.0 for 4. True is not taken for 1, nor 4.5 for 4.
"""

import math
import numbers
import reprlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing, require_choice
from ionotrend.core.messages import Message, Option

Kind = TypeVar("Kind")


def refusal(name: str | Option, given: object, remedy: str) -> InputError:
    """The error for an argument that cannot be used."""
    return InputError(Message(name, f" cannot be {described(given)}. ", remedy))


def require_number(what: str | Option, given: Any, remedy: str = "Give one number.") -> float:
    """One real number, which may be NumPy's, the only one in an array, or written as text."""
    if type(given) in (float, int):  # the usual cases, and far quicker to test
        return float(given)
    if isinstance(given, numbers.Real | str) and not isinstance(given, bool):
        with suppress(ValueError):
            return float(given)
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.size == 1 and array.dtype.kind in "iuf" and not np.ma.is_masked(given):
            return float(array.item())
    raise refusal(what, given, remedy)


def require_finite(what: str | Option, given: object, remedy: str) -> float:
    if not math.isfinite(number := require_number(what, given, remedy)):
        raise refusal(what, given, remedy)
    return number


def require_whole_number(
    what: str | Option,
    given: object,
    remedy: str = "Give a whole number.",
    least: float = -math.inf,
    most: float = math.inf,
) -> int:
    """One whole number from `least` to `most`, which may be written as 4.0."""
    is_integer = isinstance(given, numbers.Integral) and not isinstance(given, bool)
    number: Any = given if is_integer else require_finite(what, given, remedy)  # a float would round a long seed
    if number != int(number) or not least <= number <= most:
        raise refusal(what, given, remedy)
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


def as_settings(name: str, given: object, default: Kind, example: str) -> Kind:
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
    settings: Kind = kind(**given)
    return settings


def require_numbers(what: str, given: Any) -> Array:
    """A plain array of floats, with NaN for whatever is masked or missing. It is not copied if it is one already."""
    if type(given) is np.ndarray and given.dtype == np.float64:
        return given
    try:
        array = np.ma.asarray(given)  # keeps the masks of a list of masked rows too
        if array.dtype.kind in "iufO":
            return np.asarray(np.ma.filled(array.astype(float), np.nan))
    except (TypeError, ValueError):
        pass
    raise InputError(f"{what} must be an array of real numbers, with NaN in any gap, and not {described(given)}.")


def require_kind(what: str, given: object, kind: type[Kind], remedy: str) -> Kind:
    """An instance of `kind`. `remedy` is a sentence that says how to get one."""
    if isinstance(given, kind):
        return given
    raise InputError(f"{what} must be of the type {kind.__name__}, and is {described(given)}. {remedy}")


def described(given: object) -> str:
    """An argument in a few words, however large it is."""
    if given is None or isinstance(given, str | numbers.Number | tuple | list | range | slice):
        return reprlib.repr(given)
    if isinstance(given, np.ndarray):
        return f"an array of {given.dtype} with the shape {given.shape}"
    return f"of the type {type(given).__name__}"
