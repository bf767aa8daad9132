"""Joins two series of one index, unless they are on different scales."""

from dataclasses import replace

import numpy as np

from ionotrend.core.errors import counted
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.messages import Kind, Note, Weight

FEWEST_SHARED_MONTHS = 6
# Means against medians, and adjusted against observed flux, differ by less. NRCan's absolute flux is 10% lower, and
# the sunspot numbers from before 2015 are 30% lower.
SCALE_TOLERANCE = 0.07


def joined(first: SolarSeries, other: SolarSeries, other_name: str) -> SolarSeries:
    """`first`, with the months that it lacks from `other`. A step between them would pass for a trend."""
    if difference := _difference_in_scale(first, other):
        warning = Note(
            f"This {first.name} {difference} {other_name}, so it seems to be on another scale. "
            "It is used alone, and no months were filled in.",
            kind=Kind.OTHER_SCALE,
            weight=Weight.WARNING,
        )
        return replace(first, notes=(*first.notes, warning), warning=f"{first.warning} {warning}".strip())
    whole = first.continued(other)
    if added := first.values.count(None) - whole.values.count(None) + len(whole.values) - len(first.values):
        return replace(whole, notes=(*whole.notes, f"{counted(added, 'month')} that it lacks came from {other_name}."))
    return whole


def merged(earlier: dict[str, SolarSeries], later: dict[str, SolarSeries]) -> dict[str, SolarSeries]:
    """The indices of two files. Where both have a month of one index, the later file's value is used."""
    return earlier | {
        key: joined(series, earlier[key], "an earlier file") if key in earlier else series
        for key, series in later.items()
    }


def is_on_same_scale(first: SolarSeries, other: SolarSeries) -> bool:
    return not _difference_in_scale(first, other)


def _difference_in_scale(first: SolarSeries, other: SolarSeries) -> str:
    """In words; empty if none is evident."""
    if first.unit != other.unit:
        return "has another unit than"
    months = first.first_month + np.arange(len(first.values))
    ours, theirs = first.at(months), other.at(months)
    shared = ~np.isnan(ours + theirs)
    if shared.sum() < FEWEST_SHARED_MONTHS or theirs[shared].sum() <= 0:
        return ""
    ratio = ours[shared].sum() / theirs[shared].sum()
    return f"averages {ratio:.2f} times that of" if abs(ratio - 1) > SCALE_TOLERANCE else ""
