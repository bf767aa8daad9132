"""Dates and times as people write them."""

import re
import warnings
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.extent import YEARS
from ionotrend.core.reading.rows import DAY, month_of, month_start
from ionotrend.core.reading.tables.cells import Cells, parse_number, tidy
from ionotrend.core.reading.tables.headers import MONTH_NUMBERS

YEAR_LAST = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4})(?!\d)(.*)")
MONTH_YEAR = re.compile(r"(\d{1,2})[./-](\d{4})")
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?[_t ]?(?:(\d\d)(\d\d)?(\d\d)?(?:\.\d+)?)?")
CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(am|pm)?")
NOT_A_TIME = np.iinfo(np.int64).min
EXCEL_EPOCH = -25_569 * DAY
NO_DATE = f"which is not a date from {YEARS[0]} to {YEARS[1]}. Write it as 1990-04-03 12:00, or remove the row"


def parse_month(cell: str) -> float:
    return MONTH_NUMBERS.get(tidy(cell).rstrip(".")) or parse_number(cell)


def parse_hours(cell: str) -> float:
    if not (found := CLOCK.fullmatch(tidy(cell))):
        return parse_number(cell)
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return hour + int(found[2]) / 60 + int(found[3] or 0) / 3600


class DateReader:
    """Gives seconds from 1970. The order of day and month, once seen, holds for the whole file."""

    def __init__(self, order: str | None) -> None:
        self._order = order

    def __call__(self, cells: Cells) -> Array:
        first = cells.texts[cells.codes[0]]
        seconds = _iso(cells.texts) if re.match(r"\d{4}-\d\d", first) else np.full(len(cells.texts), NOT_A_TIME)
        if (rest := np.flatnonzero(seconds == NOT_A_TIME)).size:
            seconds[rest] = self._respelt([tidy(text)[:60] for text in cells.texts[rest]], cells)
        seconds = seconds[cells.codes]
        low, high = month_start(12 * np.array([YEARS[0], YEARS[1] + 1]))
        cells.require((seconds >= low) & (seconds < high), NO_DATE)
        return seconds

    def _respelt(self, texts: list[str], cells: Cells) -> Array:
        self._settle_order([found for text in texts if (found := YEAR_LAST.fullmatch(text))], cells)
        spelt = [self._to_iso(text) for text in texts]
        seconds = _iso(
            np.array([text.replace("24:00", "00:00", 1) if " 24:00" in text else text for text in spelt], dtype=object)
        )
        seconds[(seconds != NOT_A_TIME) & np.array([" 24:00" in text for text in spelt])] += DAY
        for index in np.flatnonzero(seconds == NOT_A_TIME):
            seconds[index] = _in_words_or_numbers(texts[index])
            if seconds[index] == NOT_A_TIME and texts[index]:
                break  # it is an error, and these are slow
        return seconds

    def _settle_order(self, found: list[re.Match[str]], cells: Cells) -> None:
        if self._order or not found:
            return
        if any(int(date[1]) > 12 for date in found) or all(date[2] == "." for date in found):
            self._order = "day-first"
        elif any(int(date[3]) > 12 for date in found):
            self._order = "month-first"
        elif unclear := [date[0] for date in found if int(date[1]) != int(date[3])]:
            raise InputError(
                f"{cells.place(0)} and below: dates such as {unclear[0]!r} may have the day or the month first. "
                "Settle it with --date-order day-first or --date-order month-first."
            )

    def _to_iso(self, text: str) -> str:
        if found := YEAR_LAST.fullmatch(text):
            day, month = (found[3], found[1]) if self._order == "month-first" else (found[1], found[3])
            text = f"{found[4]}-{month}-{day}{found[5]}"
        elif found := MONTH_YEAR.fullmatch(text):
            return f"{found[2]}-{int(found[1]):02d}"
        elif (found := COMPACT.fullmatch(text)) and int(found[1]) >= YEARS[0]:
            return f"{found[1]}-{found[2]}-{found[3] or '01'} {found[4] or '00'}:{found[5] or '00'}:{found[6] or '00'}"
        if not (found := re.fullmatch(r"(\d{4})([./-])(\d{1,2})(?:\2(\d{1,2})[t, ]*(.*))?", text)) or (
            found[2] == "." and not found[4]
        ):
            return ""
        clock = re.sub(r"\s*(utc?|gmt)$", "", found[5] or "")
        if clock.endswith(("am", "pm")) and CLOCK.fullmatch(clock):
            whole = round(3600 * parse_hours(clock))
            clock = f"{whole // 3600:02d}:{whole // 60 % 60:02d}:{whole % 60:02d}"
        return f"{found[1]}-{int(found[3]):02d}-{int(found[4] or 1):02d} {clock.upper()}".strip()


def _iso(texts: Array) -> Array:
    """Arrow is the quicker, but takes fewer spellings, and all of the texts or none."""
    for zone in (None, "UTC"):
        with suppress(ValueError):
            pa.scalar(texts[0]).cast(kind := pa.timestamp("us", zone))  # fails sooner than the whole would
            microseconds: Array = pa.array(texts).cast(kind).cast(pa.int64()).to_numpy(zero_copy_only=False)
            return microseconds // 10**6
    moments = pd.to_datetime(pd.Series(texts, dtype=object), format="ISO8601", utc=True, errors="coerce", cache=False)
    return np.array(moments.dt.tz_localize(None).to_numpy().astype("datetime64[s]").astype(np.int64))


def _in_words_or_numbers(text: str) -> int:
    """A date with a month's name, a year with a fraction, or a spreadsheet's count of days."""
    try:
        if re.fullmatch(r"\d+([.,]\d+)?", text):
            number = float(text.replace(",", "."))
            if YEARS[0] <= number <= YEARS[1] + 1:  # the margin keeps 1990.083 in February
                return int(month_start(np.array(int(12 * number + 0.05))))
            return int(EXCEL_EPOCH + round(number * DAY)) if 10_000 < number < 100_000 else NOT_A_TIME
        if re.search(r"(?<!\d)\d{4}(?!\d)", text) and any(word in MONTH_NUMBERS for word in re.findall("[a-z]+", text)):
            with warnings.catch_warnings(action="ignore"):
                return int(pd.Timestamp(text.upper()).timestamp())
    except (ValueError, OverflowError):
        pass
    return NOT_A_TIME


def whole_numbers(cells: Cells, low: int, high: int, numbers: Array | None = None) -> Array:
    numbers = cells.numbers() if numbers is None else numbers
    cells.require(
        (numbers >= low) & (numbers <= high) & (numbers % 1 == 0), f"and must be a whole number from {low} to {high}"
    )
    return numbers.astype(np.int64)


def date_from_parts(columns: dict[str, Cells]) -> Array:
    """From a year with a month and perhaps a day, or with a day of the year."""
    months = 12 * whole_numbers(columns["year"], *YEARS)
    if "month" in columns:
        months += whole_numbers(columns["month"], 1, 12, columns["month"].parsed(parse_month)) - 1
    seconds = month_start(months)
    if days := columns.get("day" if "month" in columns else "doy"):
        seconds += DAY * (whole_numbers(days, 1, 366) - 1)
        days.require(
            month_of(seconds) - months < (1 if "month" in columns else 12), "and there is no such day. Correct the date"
        )
    return seconds


def time_of_day(columns: dict[str, Cells]) -> Array:
    hours = columns["hour"].parsed(parse_hours)
    columns["hour"].require((hours >= 0) & (hours <= 24), "and must be an hour from 0 to 24, or a time such as 13:30")
    minutes = whole_numbers(columns["minute"], 0, 59) if "minute" in columns else 0
    return np.asarray(np.round(3600 * hours).astype(np.int64) + 60 * minutes)
