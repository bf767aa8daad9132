"""Fields of fixed width, which may touch, and whose trailing blanks may have been cut."""

import math
import re

from ionotrend.core.errors import InputError

COUNT = re.compile(r" *[0-9]*")


def cut(line: str, width: int, count: int) -> list[str]:
    return [line[start : start + width].ljust(width) for start in range(0, width * count, width)]


def count_at(field: str, place: str) -> float:
    """NaN for blanks or zero. The digits must end the field, since one cut short would read as a smaller number."""
    if not COUNT.fullmatch(field):
        raise InputError(f"{place}: {field!r} is not a number of {len(field)} places. Correct or remove the line.")
    return int(field.strip() or 0) or math.nan
