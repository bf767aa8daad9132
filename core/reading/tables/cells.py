"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError

MISSING = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "missing", "-", "--", "---", "----", ".", "?"})
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
COMPASS = re.compile(r"([nsew]?)\s*(.*?)\s*°?\s*([nsew]?)")


def tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-").replace("–", "-")


def parse_number(cell: str, decimal: str | None = "comma") -> float:
    """NaN for a missing mark. With no `decimal`, a comma that could group thousands is refused."""
    text = tidy(cell)
    if text in MISSING:
        return math.nan
    if "," in text and "." in text:
        text = text.replace(",", "") if text.rfind(".") > text.rfind(",") else text.replace(".", "").replace(",", ".")
    elif GROUPED.fullmatch(text) and decimal != "comma":
        if decimal is None:
            raise ValueError(
                "whose comma may mark decimals or thousands. Settle it with --decimal comma or --decimal point"
            )
        text = text.replace(",", "")
    text = text.replace(",", ".")
    if not PLAIN.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("which is not a plain number. Put a number there, such as -12.5, or leave the cell empty")
    return float(text)


def number_at(cell: str, place: str) -> float:
    try:
        return parse_number(cell)
    except ValueError as reason:
        raise InputError(f"{place} holds {cell[:60]!r}, {reason}.") from None


def parse_degrees(cell: str, directions: str) -> float:
    """105.3W is -105.3. `directions` is "ns" or "ew"."""
    found = COMPASS.fullmatch(" ".join(tidy(cell).split())[:60])
    if not found or tidy(cell) in MISSING:
        return parse_number(cell)
    letter, number = found[1] or found[3], parse_number(found[2])
    if letter and (letter not in directions or (letter == directions[1] and number < 0)):
        raise ValueError(
            f"which does not fit this column. Use a sign, or {directions[0].upper()} or {directions[1].upper()}"
        )
    return -number if letter == directions[1] else number


@dataclass(frozen=True)
class Cells:
    """A column of a piece of a table. Each distinct text is parsed once, which makes long files quick."""

    header: str
    texts: Array
    codes: Array
    place: Callable[[int], str]  # of a row of the piece

    @classmethod
    def of(cls, header: str, column: "pd.Series[str]", place: Callable[[int], str]) -> "Cells":
        if isinstance(column.dtype, pd.CategoricalDtype):
            used = (
                column.cat.remove_unused_categories()
                if len(column) < 50_000 or len(column.cat.categories) > 5000
                else column
            )
            return cls(header, used.cat.categories.to_numpy(dtype=object), used.cat.codes.to_numpy(), place)
        # Time stamps, which would take longer to turn into Python's strings than to parse.
        return cls(header, cast(Array, column.array), np.arange(len(column)), place)

    def fail(self, row: int, reason: str) -> InputError:
        text = self.texts[self.codes[row]].strip()
        found = f"holds {text[:60]!r}" if text else "is empty"
        return InputError(f"{self.place(row)}: {self.header[:40]} {found}, {reason}.")

    def require(self, good: Array, reason: str) -> None:
        if not good.all():
            raise self.fail(int(good.argmin()), reason)

    def parsed(self, parse: Callable[[str], float]) -> Array:
        numbers, reasons = np.full(len(self.texts), np.nan), {}
        for index, text in enumerate(self.texts):
            try:
                numbers[index] = parse(text)
            except ValueError as reason:
                reasons[index] = str(reason)
        if reasons and (wrong := np.isin(self.codes, list(reasons))).any():
            raise self.fail(int(wrong.argmax()), reasons[int(self.codes[wrong.argmax()])])
        return np.asarray(numbers[self.codes])

    def numbers(self, decimal: str | None = "comma") -> Array:
        try:  # the usual case
            quick = np.where(self.texts == "", "nan", self.texts).astype(float)
            if not np.isinf(quick).any() and "_" not in "".join(self.texts):
                return np.asarray(quick[self.codes])
        except ValueError:
            pass
        if decimal is None and any(
            re.fullmatch(r"[+-]?\d*,\d+", tidy(text)) and not GROUPED.fullmatch(tidy(text)) for text in self.texts
        ):
            decimal = "comma"
        return self.parsed(lambda text: parse_number(text, decimal))
