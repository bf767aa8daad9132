"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import DOUBTFUL_LETTERS

MISSING = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "missing", "-", "--", "---", "----", ".", "?"})
GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+")
SPACED = re.compile(r"[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?")
FORTRAN = re.compile(r"[+-]?\d*\.\d*d[+-]?\d+")
WITH_ERROR = re.compile(r"([-+]?[\d.,]+) ?(?:±|\+/?-) ?[\d.,]+")
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
# A number with URSI's letters, a sign that it is a bound, or a footnote's mark.
ANNOTATED = re.compile(
    r"(?P<before>[<>≤≥]|[A-Z](?=[ \d]))?\s*(?P<number>[-+\d.,]*\d\.?)?\s*(?P<after>[A-Z]{1,2}|[*#†?]+)?"
)


def tidy(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).strip().lower().replace("−", "-").replace("–", "-")


def parse_number(cell: str, decimal: str | None = "comma") -> float:
    """NaN for a missing mark. With no `decimal`, a comma that could group thousands is refused."""
    text = tidy(cell)
    if text in MISSING or (len(text) > 2 and not text.strip("*")):  # Fortran fills a field that overflows with stars
        return math.nan
    if " " in text and SPACED.fullmatch(text):
        text = text.replace(" ", "")
    elif "d" in text and FORTRAN.fullmatch(text):
        text = text.replace("d", "e")
    if "," in text and "." in text:
        text = text.replace(",", "") if text.rfind(".") > text.rfind(",") else text.replace(".", "").replace(",", ".")
    elif GROUPED.fullmatch(text) and decimal != "comma":
        if decimal is None:
            raise Question(
                Message(
                    "whose comma may mark decimals or thousands. Settle it with ", Option("decimal", ("comma", "point"))
                ),
                "decimal",
                ("comma", "point"),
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
        raise InputError(Message(f"{place} holds {cell[:60]!r}, ", reason, ".")) from None


def is_number(cell: str) -> bool:
    """A mark for a missing value counts as one."""
    try:
        parse_number(cell)
    except ValueError:
        return False
    return True


@dataclass(frozen=True)
class Annotated:
    """The cell 7.1UF, say: a number, and what was written about it."""

    number: str  # empty where letters stand in for a value
    letters: str = ""
    mark: str = ""

    @classmethod
    def of(cls, cell: str) -> "Annotated | None":
        if found := WITH_ERROR.fullmatch(cell.strip()[:60]):
            return cls(found[1], mark="±")
        found = ANNOTATED.fullmatch(cell.strip()[:60])
        if is_number(cell) or not found:
            return None
        before, after = found["before"] or "", found["after"] or ""
        if not found["number"] and (before or not after.isalpha()):
            return None
        return cls(found["number"] or "", *((before + after, "") if after.isalpha() else (before, after)))

    @property
    def doubtful(self) -> bool:
        """The qualifying letter comes first."""
        return self.letters[:1] in DOUBTFUL_LETTERS | set("<>≤≥") or "?" in self.mark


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

    def rewritten(self, change: Callable[[str], str]) -> "Cells":
        return replace(self, texts=np.array([change(text) for text in self.texts], dtype=object))

    def distinct(self) -> list[str]:
        """The texts that occur."""
        return [self.texts[code] for code in np.flatnonzero(np.bincount(self.codes, minlength=len(self.texts)))]

    def fail(self, row: int, reason: str | ValueError) -> InputError:
        text = self.texts[self.codes[row]].strip()
        found = f"holds {text[:60]!r}" if text else "is empty"
        message = Message(f"{self.place(row)}: {self.header[:40]} {found}, ", reason, ".")
        return Question(message, reason.option, reason.choices) if isinstance(reason, Question) else InputError(message)

    def require(self, good: Array, reason: str) -> None:
        if not good.all():
            raise self.fail(int(good.argmin()), reason)

    def parsed(self, parse: Callable[[str], float]) -> Array:
        numbers, reasons = np.full(len(self.texts), np.nan), {}
        for index, text in enumerate(self.texts):
            try:
                numbers[index] = parse(text)
            except ValueError as reason:
                reasons[index] = reason.with_traceback(None)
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
