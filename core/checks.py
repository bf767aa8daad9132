"""Checks that an argument is the kind of thing that a function needs, before it can fail somewhere deeper."""

import numbers
import reprlib
from typing import Any, TypeVar

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError

Kind = TypeVar("Kind")


def require_number(what: str, given: Any) -> float:
    """One real number, which may be NumPy's, or the only one in an array."""
    if isinstance(given, (float, int)):  # the usual cases, and far quicker to test
        return float(given)
    if isinstance(given, numbers.Real):
        return float(given)
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.size == 1 and array.dtype.kind in "iuf" and not np.ma.is_masked(given):
            return float(array.item())
    raise InputError(f"{what} is {described(given)}. Give one number.")


def require_whole_number(what: str, given: object) -> int:
    """One whole number, which may be written as 4.0."""
    if isinstance(given, numbers.Integral):
        return int(given)  # not through a float, which would round a long seed
    number = require_number(what, given)
    if not number.is_integer():
        raise InputError(f"{what} is {number:g}. Give a whole number.")
    return int(number)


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
