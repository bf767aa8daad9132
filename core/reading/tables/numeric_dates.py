"""Dates that are written as one number, which may be a count of days or seconds, a year, or digits run together."""

import re
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import DAY, month_of, month_start
from ionotrend.core.reading.tables.cells import Cells
from ionotrend.core.reading.tables.dates import NO_DATE, NOT_A_TIME, require_in_years
from ionotrend.core.reading.tables.headers import SINCE, Header
from ionotrend.core.reading.vocabulary.roles import DATE_FORMATS
from ionotrend.core.records.extent import YEARS

NUMBER = r"[+-]?\d+(?:[.,]\d+)?(?:[eE][+-]?\d+)?"
# Each count's start, in days from 1970, and its step in seconds.
COUNTS = {"MJD": (-40_587.0, DAY), "JD": (-2_440_587.5, DAY), "spreadsheet": (-25_569.0, DAY), "unix": (0.0, 1)}
COUNTS |= {"MJD2000": (10_957.0, DAY), "datenum": (-719_529.0, DAY)}
STEPS = {"day": DAY, "hour": 3600, "minute": 60, "second": 1, "millisecond": 0.001}
IN_WORDS = {
    "MJD": "modified Julian dates",
    "JD": "Julian dates",
    "MJD2000": "days since 2000",
    "datenum": "MATLAB's date numbers",
    "spreadsheet": "a spreadsheet's days since 1900",
    "unix": "Unix time",
    "decimal-year": "decimal years",
    "YYYY.MM": "a year, a point and a month",
    "YYYYDDD": "a year and a day of the year",
}
DIGITS = "digits"  # such as 19900403, which `DateReader` takes
DATENUMS = (690_000, 770_000)  # from about 1890 to 2110
FIRST_MJD_IN_USE = -13 * 365 * DAY  # 1957, when that count was introduced and most stations opened


@dataclass(frozen=True)
class Numbers:
    cells: Cells
    values: Array
    decimals: int  # the most that any is written with

    @classmethod
    def of(cls, cells: Cells) -> "Numbers":
        texts = pd.Series(cells.texts, dtype=pd.StringDtype("pyarrow")).str.strip().str.replace(",", ".")
        numeric = texts.str.fullmatch(NUMBER).to_numpy(dtype=bool)
        cells.require(numeric[cells.codes], NO_DATE)
        values = texts.where(numeric, "0").astype(float).to_numpy()[cells.codes]
        cells.require(np.abs(values) < 1e15, NO_DATE)
        return cls(cells, values, int(texts.str.replace(r"^[^.]*\.?", "", regex=True).str.len().max()))

    def within(self, low: float, high: float) -> bool:
        return bool(((self.values >= low) & (self.values < high)).all())


def is_numeric(cells: Cells) -> bool:
    """MM.YYYY is the one date in digits and a point that is no number."""
    first = cells.texts[cells.codes[0]].strip()
    return bool(re.fullmatch(NUMBER, first)) and not re.fullmatch(r"\d\d?\.[12]\d{3}", first)


def guess_format(numbers: Numbers, header: Header, from_workbook: bool) -> str:
    """The one plausible way to read these numbers. Raises a question where there are more, or none."""
    values, choices = numbers.values, list(DATE_FORMATS)
    if numbers.within(YEARS[0], YEARS[1] + 1):
        hundredths = set(np.unique(np.round(100 * (values % 1), 6)).tolist())
        if not hundredths <= set(range(1, 13)):
            return "decimal-year"
        if not any(hundredths <= alike for alike in ({4}, {8}, {12}, {4, 12})):  # which are also January and February
            return "YYYY.MM"
        choices = ["YYYY.MM", "decimal-year"]
    elif numbers.within(1000 * YEARS[0], 1000 * (YEARS[1] + 1)):
        return "YYYYDDD"
    elif numbers.within(2_342_000, 2_525_000):
        return "JD"
    elif numbers.within(*DATENUMS) and len(np.unique(values // 1 % 100)) > 31:
        choices = ["datenum"]  # since no date in digits ends in so many ways
    elif _are_digits(numbers):
        return DIGITS
    elif np.abs(values).max() > 1e7 and header.key in ("timestamp", "epoch"):
        return "unix"
    elif numbers.within(10_000, 100_000) and (found := _count_of_days(values, header, from_workbook)):
        return found
    cells = numbers.cells
    raise Question(
        Message(
            f"{cells.place(0)} and below: {cells.header} holds numbers such as "
            f"{cells.texts[cells.codes[0]].strip()!r}, which could be dates in several ways. Say which with ",
            Option("date_format"),
            f" ({listing(choices, len(choices))}). A two-digit year must be written out in full.",
        ),
        "date_format",
        choices,
    )


def _are_digits(numbers: Numbers) -> bool:
    """Whether they are a year, a month and perhaps more, run together. Six digits are tried as such in any case."""
    lengths = {len(text.strip().partition(".")[0]) for text in numbers.cells.texts[:1000]}
    if lengths == {6}:
        return True
    if len(lengths) > 1 or (length := min(lengths)) not in (8, 10, 12, 14):
        return False
    year, month, day = (numbers.values // 10 ** (length - end) % size for end, size in ((4, 1e4), (6, 100), (8, 100)))
    return bool(
        ((year >= YEARS[0]) & (year <= YEARS[1]) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all()
    )


def _count_of_days(values: Array, header: Header, from_workbook: bool) -> str:
    """A spreadsheet's days and modified Julian dates look alike, but lie 41 years and some weeks apart."""
    whole = np.unique(values // 1)
    if np.ptp(whole) > 1000 and len(whole) > 12 and np.isin(whole % 1000, range(1, 367)).all():
        return ""  # a two-digit year and a day of the year
    readings = {name: np.round((whole + COUNTS[name][0]) * DAY).astype(np.int64) for name in ("spreadsheet", "MJD")}
    past = {name: seconds for name, seconds in readings.items() if seconds[-1] < time.time()}
    days = {name: (seconds - month_start(month_of(seconds))) // DAY for name, seconds in past.items()}
    # Monthly values keep to one day of the month, and most other records start on the first of one.
    monthly = [name for name in past if len(whole) > 2 and len(set(days[name].tolist())) == 1]
    if len(monthly) == 1:
        return monthly[0]
    if "spreadsheet" not in past:
        return ""
    if "MJD" not in past or past["MJD"][0] < FIRST_MJD_IN_USE or from_workbook:
        return "spreadsheet"
    if days["MJD"][0] == 0:
        return ""
    return "spreadsheet" if days["spreadsheet"][0] == 0 or header.key in ("date", "datum") else ""


def seconds_of(numbers: Numbers, date_format: str) -> Array:
    """From 1970. Decimal years are given to the precision that they were written with."""
    values = numbers.values
    if date_format == "decimal-year":
        seconds = _decimal_years(numbers)
    elif date_format == "YYYY.MM":
        months = np.round(100 * (values % 1), 6)
        numbers.cells.require(np.isin(months, range(1, 13)), "whose month is not from 01 to 12. Correct the date")
        seconds = month_start(12 * np.clip(values, 0, 9999).astype(np.int64) + months.astype(np.int64) - 1)
    elif date_format == "YYYYDDD":
        years = np.clip(values // 1000, 0, 9999).astype(np.int64)
        seconds = month_start(12 * years) + to_whole_seconds((values % 1000 - 1) * DAY)
        numbers.cells.require(month_of(seconds) // 12 == years, "and that year has no such day. Correct the date")
    else:
        start, step = COUNTS.get(date_format) or _since(date_format, numbers.cells)
        step = 0.001 if date_format == "unix" and np.abs(values).max() > 1e11 else step
        counted = np.clip(start * DAY + values * step, -1e12, 1e12)
        seconds = to_whole_seconds(counted) if step > 60 else np.round(counted).astype(np.int64)
    require_in_years(numbers.cells, seconds)
    return seconds


def to_whole_seconds(seconds: Array) -> Array:
    """From a fraction of a day. Four decimals leave it up to 5 s from the minute that was meant."""
    minutes = 60 * np.round(seconds / 60)
    return np.where(np.abs(seconds - minutes) < 5, minutes, np.round(seconds)).astype(np.int64)


def _since(phrase: str, cells: Cells) -> tuple[float, float]:
    found = SINCE.match(phrase)
    try:
        assert found
        return pd.Timestamp(found[2].strip().upper()).timestamp() / DAY, STEPS[found[1]]
    except (ValueError, OverflowError):
        raise cells.fail(0, f"but the start of {phrase!r} is not a date. Write it as 1970-01-01") from None


def _decimal_years(numbers: Numbers) -> Array:
    values = numbers.values
    if not numbers.within(YEARS[0], YEARS[1] + 1):
        return np.where((values >= YEARS[0]) & (values < YEARS[1] + 1), 0, NOT_A_TIME)
    years, steps = values.astype(np.int64), np.diff(np.unique(values))
    if not len(steps) or np.median(steps) > 0.06:  # a month or more apart
        return month_start((12 * values + 0.05).astype(np.int64))  # the margin keeps 1990.083 in February
    start = month_start(12 * years)
    length = month_start(12 * years + 12) - start
    exact, rounding = start + (values - years) * length, 0.5 * 10.0**-numbers.decimals * 366 * DAY
    if np.median(steps) > 0.5 / 366:  # daily
        return np.asarray((exact + min(rounding, DAY / 2)) // DAY * DAY, dtype=np.int64)
    grain = next((grain for grain in (60, 300, 900, 3600) if grain > 2 * rounding), None)
    if grain is None:
        raise numbers.cells.fail(0, "which has too few decimals to give the hour. Write the dates and times out")
    return np.asarray(grain * np.round(exact / grain), dtype=np.int64)
