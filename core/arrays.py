"""The array type of the package, and the calendar that runs along an array's last axis.

A month is the whole number 12 x year + (month - 1), so that differences are lengths of time.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def decimal_years(months: Array) -> Array:
    """The middle of each month, as a year with a fraction."""
    return (months + 0.5) / 12


def month_label(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02d}"


def runs(flags: Array) -> list[tuple[int, int]]:
    """The start and the exclusive end of each stretch of true flags."""
    edges = np.flatnonzero(np.diff(np.concatenate([[False], flags, [False]]).astype(int)))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def month_spans(months: Array, flags: Array) -> list[str]:
    """The flagged months in words, such as "1990-02 to 1990-11"."""
    ends = ((month_label(months[start]), month_label(months[stop - 1])) for start, stop in runs(flags))
    return [first if first == last else f"{first} to {last}" for first, last in ends]


def observed_mean(values: Array, axis: int) -> Array:
    """The mean of what is not NaN, and NaN without a warning where nothing was observed."""
    observed = ~np.isnan(values)
    return ratio(np.where(observed, values, 0.0).sum(axis=axis), observed.sum(axis=axis))


def ratio(numerator: Array, denominator: Array, otherwise: float = np.nan) -> Array:
    """Divide, giving `otherwise` where the denominator is zero."""
    result = np.full(np.broadcast_shapes(np.shape(numerator), np.shape(denominator)), otherwise)
    np.divide(numerator, denominator, out=result, where=denominator != 0)
    return result
