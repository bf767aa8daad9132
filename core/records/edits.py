"""A change that a user makes to one station's record: a mask, or a break."""

import datetime
import numbers
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.arrays import month_label
from ionotrend.core.checks import one_of, refusal, require_kind
from ionotrend.core.errors import InputError

WRITTEN_MONTH = re.compile(r"([0-9]{4})(?:[-/]([0-9]{1,2})(?:[-/][0-9]{1,2})?)?")
BREAK_REACHES = (
    "A break gives every trend a new offset, also in windows and at single stations. The variogram, the mean, kriging, "
    "the components and the correlation test take the values as they are."
)
TABLE_LACKS_EDITS = (
    "A converted table leaves masked values out, and can't carry breaks or reasons. A saved session keeps them all."
)


@dataclass(frozen=True, repr=False)
class Edit:
    """A mask or a break, as listed in `Records.edits`. `Records.masked` and `Records.with_break` make them.

    Attributes
    ----------
    kind : {"mask", "break"}
    station : str
        The station's code.
    first : str
        The first month that is masked, or the first at the new level, such as "2011-01".
    last : str
        The last month that is masked. Empty for a break.
    reason : str
        Why, in the user's words.
    part : str
        Usually empty. For an edit that was made before its station was merged with another, the code that it had.
        Such a mask leaves out that code's measurements alone.

    Examples
    --------
    >>> from ionotrend.core import simulated_network
    >>> simulated_network().with_break("JR055", "1990-03", "New antenna").edits
    (Edit(kind='break', station='JR055', first='1990-03', last='', reason='New antenna'),)
    """

    kind: str
    station: str
    first: str
    last: str = ""
    reason: str = ""
    part: str = ""

    def __post_init__(self) -> None:
        reason = require_kind("The reason", self.reason or "", str, "Give it in words.")
        object.__setattr__(self, "kind", one_of("kind of edit", self.kind, ("mask", "break")))
        object.__setattr__(self, "station", str(self.station))
        object.__setattr__(self, "reason", " ".join(reason.split()))
        first = month_number(self.first)
        last = month_number(self.last, at_end=True) if self.kind == "mask" else None
        object.__setattr__(self, "first", month_label(first))
        object.__setattr__(self, "last", "" if last is None else month_label(last))
        if last is not None and last < first:
            raise InputError(f"The mask runs from {self.first} back to {self.last}. Give the earlier month first.")

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in vars(self).items() if value or name != "part")
        return f"Edit({', '.join(shown)})"

    def __str__(self) -> str:
        place = f"the {self.part} part of {self.station}" if self.part else self.station
        if self.kind == "break":
            what = f"Break at {place} in {self.first}"
        elif self.first == self.last:
            what = f"Mask on {place} in {self.first}"
        else:
            what = f"Mask on {place} from {self.first} to {self.last}"
        return f"{what} ({self.reason})" if self.reason else what


def as_typed(edit: Edit, stations: tuple[str, ...]) -> Edit:
    """Refuses a reason that is only a month, or that starts as another edit would, since those are slips."""
    first, second, *_ = [*edit.reason.split(), "", ""]
    is_month = bool(WRITTEN_MONTH.fullmatch(edit.reason)) or (edit.reason.isdecimal() and len(edit.reason) <= 2)
    if is_month or (first in stations and WRITTEN_MONTH.fullmatch(second)):
        needed = "one month" if edit.kind == "break" else "its first and last month"
        raise InputError(
            f"{edit.reason!r} stands where the reason goes. A {edit.kind} takes one station and {needed}, written as "
            "2011-01. Give each edit on its own, and any reason in words."
        )
    return edit


def months_of(edit: Edit) -> tuple[int, int]:
    """The first and the last month's numbers. For a break they are the same."""
    return month_number(edit.first), month_number(edit.last or edit.first)


def month_number(given: Any, at_end: bool = False) -> int:
    """12 x year + (month - 1), from "2011-01", a date, or (2011, 1). A bare year means its January or its December."""
    text = given
    if isinstance(given, datetime.date | np.datetime64) and not pd.isna(given):
        text = str(given)[:7]
    elif isinstance(given, pd.Period):
        text = str(given.asfreq("M", "end" if at_end else "start"))
    elif isinstance(given, numbers.Integral):
        text = str(given)
    elif isinstance(given, tuple | list) and len(given) == 2:
        text = "-".join(map(str, given))
    if isinstance(text, str) and (found := WRITTEN_MONTH.fullmatch(text.strip())):
        month = int(found[2] or (12 if at_end else 1))
        if 1 <= month <= 12:
            return 12 * int(found[1]) + month - 1
    raise refusal("A month", given, 'Write the year and then the month, as in "2011-01", or a year alone.')
