"""Dates and time stamps as people write them."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute

from ionotrend.core.arrays import Array
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import DAY, month_start
from ionotrend.core.reading.tables.cells import Cells, parse_number, tidy
from ionotrend.core.reading.vocabulary.months import ENGLISH, ROMAN_MONTHS, month_named
from ionotrend.core.reading.vocabulary.zones import zone_named
from ionotrend.core.records.extent import YEARS

YEAR_LAST = re.compile(r"(\d{1,2})([./-])(\d{1,2})\2(\d{4})(?!\d)(.*)")
MONTH_YEAR = re.compile(r"(\d{1,2})[./-](\d{4})")
EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])? ?(.*)")
ROMAN = re.compile(r"(?:(\d\d?)[-./ ] ?)?([ivx]{1,4})[-./ ] ?(\d{4})( .*|)")
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?[_t ]?(?:(\d\d):?(\d\d)?:?(\d\d)?(?:\.\d+)?)?")
DAY_OF_YEAR = re.compile(r"(\d{4})[-/: ](\d{3})(?:[t: ]+(.*))?")
CLOCK = re.compile(r"(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(am|pm)?")
TWO_DIGIT_YEAR = re.compile(r"(\d\d?[-/. ])?(\d\d?|[^\W\d]+\.?)[-/. ']\s?\d\d([t ].*)?|\d\d[-/. ][^\W\d]+|\d{6}")
# What follows a clock: an offset, or a zone's name.
OWN_ZONE = (
    r"(?i)^(?P<clock>.*\d:\d\d(?:[.,]\d+)?(?: ?[ap]m)?|\d{8}t\d{4,6}) ?"
    r"(?P<zone>[+-][\d:]+|[b-oq-z][a-z]*(?:[+-][\d:]+)?|[ap][a-z]{2,})$"
)
NOT_A_TIME = np.iinfo(np.int64).min
NO_DATE = f"which is not a date from {YEARS[0]} to {YEARS[1]}. Write it as 1990-04-03 12:00, or remove the row"
SHORT_YEAR = "which has a two-digit year. Write all four digits, since 05 could be 1905 or 2005"


@dataclass(frozen=True)
class Stamps:
    """What the clocks read, in seconds from 1970, with the zone of each stamp that names its own."""

    clock: Array
    seconds_east: Array | None = None  # NaN where a stamp has no zone, and infinite for local solar time


def parse_month(cell: str) -> float:
    try:
        return parse_number(cell)
    except ValueError:
        if number := ROMAN_MONTHS.get(tidy(cell)) or month_named(cell):
            return number
    raise ValueError("which is not a month. Put its number there, from 1 to 12")


def parse_hours(cell: str) -> float:
    if not (found := CLOCK.fullmatch(tidy(cell))):
        if found := re.fullmatch(r"(\d\d?) ?(am|pm|h)", tidy(cell)):
            return parse_hours(f"{found[1]}:00{found[2].strip('h')}")
        return parse_number(cell)
    hour = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
    return hour + int(found[2]) / 60 + int(found[3] or 0) / 3600


def require_in_years(cells: Cells, seconds: Array) -> None:
    low, high = month_start(12 * np.array([YEARS[0], YEARS[1] + 1]))
    if not (good := (seconds >= low) & (seconds < high)).all():
        text = tidy(cells.texts[cells.codes[good.argmin()]])
        cells.require(good, SHORT_YEAR if TWO_DIGIT_YEAR.fullmatch(text) else NO_DATE)


class DateReader:
    """Reads dates that are not plain numbers. The order of day and month, once seen, holds for the whole file."""

    def __init__(self, order: str | None) -> None:
        self._order = order

    def __call__(self, cells: Cells) -> Stamps:
        texts, east = cells.texts, None
        iso = bool(re.match(r"\d{4}-\d\d(?!\d)", texts[cells.codes[0]]))
        seconds = _quick_iso(texts) if iso else None
        if seconds is None:
            texts, east = _split_zones(cells)
            seconds = _iso(texts) if iso else np.full(len(texts), NOT_A_TIME)
        if (rest := np.flatnonzero(seconds == NOT_A_TIME)).size:
            seconds[rest] = self._respelt([tidy(text)[:60] for text in texts[rest]], cells)
        require_in_years(cells, seconds[cells.codes])
        return Stamps(seconds[cells.codes], None if east is None else east[cells.codes])

    def _respelt(self, texts: list[str], cells: Cells) -> Array:
        self._find_order([found for text in texts if (found := YEAR_LAST.fullmatch(text))], cells)
        spelt = [self._to_iso(text) for text in texts]
        seconds = _iso(np.array([text.replace(" 24:00", " 00:00", 1) for text in spelt], dtype=object))
        seconds[(seconds != NOT_A_TIME) & np.array([" 24:00" in text for text in spelt])] += DAY
        for index in np.flatnonzero(seconds == NOT_A_TIME):
            seconds[index] = _in_words(texts[index])
            if seconds[index] == NOT_A_TIME and texts[index]:
                break  # it is an error, and these are slow
        return seconds

    def _find_order(self, found: list[re.Match[str]], cells: Cells) -> None:
        if self._order or not found:
            return
        if any(int(date[1]) > 12 for date in found):
            self._order = "day-first"
        elif any(int(date[3]) > 12 for date in found):
            self._order = "month-first"
        elif all(date[2] == "." for date in found):
            self._order = "day-first"
        elif unclear := [date[0] for date in found if int(date[1]) != int(date[3])]:
            raise Question(
                Message(
                    f"{cells.place(0)} and below: dates such as {unclear[0]!r} may have the day or the month "
                    "first. Settle it with ",
                    Option("date_order", ("day-first", "month-first")),
                    ".",
                ),
                "date_order",
                ("day-first", "month-first"),
            )

    def _to_iso(self, text: str) -> str:
        """Empty if it is not all digits and separators."""
        text = re.sub(r"\s*\(\d{3}\)", "", text)  # SAO Explorer repeats the date as a day of the year
        if found := EAST_ASIAN.fullmatch(text):
            text = f"{found[1]}-{found[2]}-{found[3] or 1} {found[4]}"
        elif (found := ROMAN.fullmatch(text)) and found[2] in ROMAN_MONTHS:
            text = f"{found[3]}-{ROMAN_MONTHS[found[2]]}-{found[1] or 1}{found[4]}"
        elif found := YEAR_LAST.fullmatch(text):
            day, month = (found[3], found[1]) if self._order == "month-first" else (found[1], found[3])
            text = f"{found[4]}-{month}-{day}{found[5]}"
        elif found := MONTH_YEAR.fullmatch(text):
            return f"{found[2]}-{int(found[1]):02d}"
        elif (found := COMPACT.fullmatch(text)) and int(found[1]) >= YEARS[0]:
            return f"{found[1]}-{found[2]}-{found[3] or '01'} {found[4] or '00'}:{found[5] or '00'}:{found[6] or '00'}"
        elif found := DAY_OF_YEAR.fullmatch(text):
            date = str(np.datetime64(found[1], "D") + int(found[2]) - 1)
            text = f"{date} {found[3] or ''}" if date.startswith(found[1]) else ""
        found = re.fullmatch(r"(\d{4})([./ m-])(\d{1,2})(?:\2(\d{1,2})(?:[t,_ ]+(.*))?)?", text.strip())
        if not found or (found[2] == "." and not found[4]):
            return ""
        clock = found[5] or ""
        if CLOCK.fullmatch(clock):
            whole = round(3600 * parse_hours(clock))
            clock = f"{whole // 3600:02d}:{whole // 60 % 60:02d}:{whole % 60:02d}"
        return f"{found[1]}-{int(found[3]):02d}-{int(found[4] or 1):02d} {clock}".strip()


def _split_zones(cells: Cells) -> tuple[Array, Array | None]:
    """The texts without the zones that follow their clocks, and each text's zone as in `Stamps`."""
    texts = pd.Series(cells.texts, dtype=pd.StringDtype("pyarrow")).str.strip()
    # Far quicker than a pattern with groups, which is left for each distinct ending.
    zoned = texts.str.contains(re.sub(r"\?P<\w+>", "?:", OWN_ZONE)).to_numpy(dtype=bool)
    if not zoned.any():
        return texts.to_numpy(dtype=object), None
    parts = pa.compute.extract_regex(pa.array(texts[zoned]), OWN_ZONE)
    codes, names = pd.factorize(pa.compute.struct_field(parts, "zone").to_numpy(zero_copy_only=False))
    zones = [zone_named(name) for name in names]
    east, bare = np.full(len(texts), np.nan), texts.to_numpy(dtype=object).copy()
    offsets = [np.nan if not zone else np.inf if zone.local_solar else 3600 * zone.hours_east for zone in zones]
    east[zoned], bare[zoned] = np.array(offsets)[codes], pa.compute.struct_field(parts, "clock").to_pylist()
    cells.require(
        ~(zoned & np.isnan(east))[cells.codes],
        "whose zone is unknown or has several meanings. Write it as an offset, such as +09:00",
    )
    return bare, east


def _quick_iso(texts: Array) -> Array | None:
    """Arrow is the quicker, but takes fewer spellings, and all of the texts or none."""
    with suppress(ValueError):
        pa.scalar(texts[0]).cast(kind := pa.timestamp("us"))  # fails sooner than the whole would
        microseconds: Array = pa.array(texts).cast(kind).cast(pa.int64()).to_numpy(zero_copy_only=False)
        return microseconds // 10**6
    return None


def _iso(texts: Array) -> Array:
    if (quick := _quick_iso(texts)) is not None:
        return quick
    # Anything that is left after the clock is no part of it, and pandas would take it for a zone.
    plain = pd.Series(texts, dtype=object)
    plain = plain.where(plain.str.fullmatch(r"\d{4}-\d\d(?:-\d\d(?:[Tt ]\d[\d:.]*)?)?"), "").str.upper()
    moments = pd.to_datetime(plain, format="ISO8601", errors="coerce", cache=False)
    return np.array(moments.to_numpy().astype("datetime64[s]").astype(np.int64))


def _in_words(text: str) -> int:
    """A date with a month's name and a whole year, and no other word but a weekday."""
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?<=\d)(st|nd|rd|th)\b| de\b| г\.?$", " ", text)
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word not in ("am", "pm", "t")]
    if len(words) != 1 or not (month := month_named(words[0])) or not re.search(r"(?<!\d)\d{4}(?!\d)", text):
        return NOT_A_TIME
    english = re.sub(rf"{re.escape(words[0])}\.?", f" {ENGLISH.split()[month - 1]} ", text)
    english = " ".join(re.sub(r"(?<![\d:])[-/.]|[-/.](?!\d)", " ", english).split())
    with suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
        if (moment := pd.Timestamp(english.upper())).tzinfo is None:
            return int(moment.timestamp())
    return NOT_A_TIME
