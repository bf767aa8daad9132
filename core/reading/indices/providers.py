"""The providers whose files have no header that says what they hold. Each is given one, and is then a plain table.

CelesTrak's CSV, NRCan's monthly means, Nobeyama, CLS and LISIRD name their columns, and need nothing here.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ionotrend.core.errors import InputError, counted
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.indices.json_tables import json_rows
from ionotrend.core.reading.indices.names import index_named
from ionotrend.core.reading.indices.transcripts import Transcript
from ionotrend.core.reading.tables.cells import number_at

SPIDR_ROW = re.compile(r"\s*(\d{4}-\d\d-\d\d)[ T,]+(\d\d:\d\d(?::\d\d)?)(?: *, *|\s+)([^,\s]*).*")
SPIDR_ELEMENTS = {"flux": "F10.7 adjusted"}
SMOOTHING_MONTHS = 6  # that a 12-month running mean needs after its own


@dataclass(frozen=True)
class Provider:
    name: str
    pattern: str  # that the start of its files matches
    transcribe: Callable[[Text], Transcript]


def _data_lines(text: Text) -> Iterator[tuple[int, str]]:
    """Without the preamble, its repeats where files were joined, comments, and CelesTrak's forecasts."""
    preamble, started = set(), False
    for number, line in text.lines():
        if line.startswith("END OBSERVED"):
            return
        if not line.strip(" \t,;\x1a") or line.startswith(("#", ";", ":")) or line in preamble:
            continue
        if started := started or line.lstrip()[:1].isdigit():
            yield number, line
        else:
            preamble.add(line)


def _damaged(text: Text, number: int) -> InputError:
    return InputError(f"{text.name}, line {number} lacks some columns, or has too many. Correct or remove the line.")


def _by_position(columns: dict[str, int], text: Text) -> Transcript:
    """`columns` has each header's place among a line's words, from zero."""
    transcript, width = Transcript(list(columns)), 0
    for number, line in _data_lines(text):
        line = line.strip().rstrip("*; ")  # SILSO stars its provisional values
        words = line.split(";") if ";" in line else line.replace(",", " ").split()
        width = width or len(words)
        if len(words) != width or width <= max(columns.values()):
            raise _damaged(text, number)
        transcript.rows[number] = [words[place].strip() for place in columns.values()]
    transcript.notes.append(f"its columns were known by their positions, and only {len(columns)} of {width} are used.")
    return transcript


def _words(**places: int) -> Callable[[Text], Transcript]:
    return partial(_by_position, {header.replace("_", " "): place for header, place in places.items()})


def _apf107(text: Text) -> Transcript:
    """Its fields touch, and its years have two digits, from 1958."""
    transcript = Transcript(["year", "month", "day", "Ap", "F10.7 adjusted"])
    for number, line in _data_lines(text):
        if len(line.rstrip()) != 54 or not re.fullmatch(r" +\d\d?", line[:3]):
            raise _damaged(text, number)
        year = 1958 + (int(line[:3]) - 58) % 100
        transcript.rows[number] = [str(year), line[3:6], line[6:9], line[33:36], line[39:44]]
    return transcript


def _ig_rz(text: Text) -> Transcript:
    """The date it was made, its span, and then IG12 and Rz12, each with an extra month at both ends."""
    cells = [(number, cell) for number, line in _data_lines(text) for cell in line.replace(",", " ").split()]
    numbers = [number_at(cell, f"{text.name}, line {number}") for number, cell in cells]
    month, day, year, first_month, first_year, last_month, last_year = (int(cell) for _, cell in cells[:7])
    first, last = 12 * first_year + first_month - 1, 12 * last_year + last_month - 1
    length = last - first + 3
    if len(numbers) != 7 + 2 * length:
        raise InputError(
            f"{text.name} has {len(numbers) - 7:,} values, where its span needs {2 * length:,}. Fetch it again."
        )
    made = 12 * year + (month if month <= 12 else day) - 1  # some editions put the day first
    observed = range(first, min(last + 1, made - SMOOTHING_MONTHS))
    transcript = Transcript(["year", "month", "IG12", "Rz12"], row_word="month")
    for count, when in enumerate(observed, 1):
        transcript.rows[count] = [
            str(when // 12),
            str(when % 12 + 1),
            *(cell for _, cell in cells[7 + count :: length]),
        ]
    if forecasts := last + 1 - first - len(observed):
        transcript.notes.append(f"left out {counted(forecasts, 'month')} of forecasts.")
    return transcript


def _spidr(text: Text) -> Transcript:
    """Several series may follow one another, each with its own code for a missing value."""
    transcript, element, missing, fills = Transcript(["date", "quantity", "value"]), "", "", 0
    for number, line in text.lines():
        key, _, stated = (part.strip() for part in line.partition(":"))
        if key.lower() == "#element":
            element, missing = SPIDR_ELEMENTS.get(stated.lower(), stated), ""
        elif key.lower() == "#missing value":
            missing = stated
        elif line.strip() and not line.startswith("#"):
            if not (row := SPIDR_ROW.fullmatch(line)):
                raise _damaged(text, number)
            place = f"{text.name}, line {number}"
            is_missing = number_at(row[3], place) == number_at(missing, place)
            transcript.rows[number] = [f"{row[1]} {row[2]}", element, "" if is_missing else row[3]]
            fills += is_missing
    if fills:
        transcript.notes.append(f"{counted(fills, 'fill value')} taken as missing.")
    return transcript


def has_soundings_too(text: Text) -> bool:
    """Whether a SPIDR export has a series that is no index."""
    elements = (line.partition(":")[2].strip() for _, line in text.lines() if line.lower().startswith("#element:"))
    return not all(element.lower() in SPIDR_ELEMENTS or index_named(element) for element in elements)


GAP, DECIMAL_YEAR = r"[;,\t ]+", r"\d{4}[.,]\d{2,3}"
SILSO_VALUES = rf"(?:{GAP}-?\d+(?:[.,]\d+)?){{2}}{GAP}-?\d+(?:{GAP}[01*])?$"
SPIDR = Provider("SPIDR", r"(?is)\A[# ]*spidr data output.*^#element: *(flux|f10\.?7|ssn|sunspots?|ap) *$", _spidr)
JSON = Provider("JSON", r'\A(\[\s*)?\{\s*"', json_rows)
PROVIDERS = (
    Provider("CelesTrak", r"^DATATYPE CssiSpaceWeather", _words(year=0, month=1, day=2, F107=30, sunspots=25, Ap=22)),
    Provider("GFZ", r"^#YYY MM DD .*F10\.7obs", _words(year=0, month=1, day=2, F107=25, sunspots=24, Ap=23)),
    Provider("NRCan", r"^fluxdate\W+fluxtime\W+fluxjulian\W+fluxcarrington\W+fluxobsflux", _words(date=0, F107=4)),
    Provider("SWPC", r"(?i)^:Product:.*(Daily Solar Data|DSD)", _words(year=0, month=1, day=2, F107=3, sunspots=4)),
    Provider(
        "SILSO",
        rf"\A\d{{4}}{GAP}\d\d?{GAP}\d\d?{GAP}{DECIMAL_YEAR}{SILSO_VALUES}",
        _words(year=0, month=1, day=2, sunspots=4),
    ),
    Provider("SILSO", rf"\A\d{{4}}{GAP}\d\d?{GAP}{DECIMAL_YEAR}{SILSO_VALUES}", _words(year=0, month=1, sunspots=3)),
    Provider("SILSO", rf"\A\d{{4}}\.5{GAP}[\d.]+{GAP}-1\.0{GAP}-1\b", _words(decimal_year=0, sunspots=1)),
    Provider(
        "Bremen",
        r"\A(?:;.*\n)* *\d{4}\.\d+ +\d\d? +\d\d? +0\.[12]\d+( +\S+){1,2} *$",
        _words(year=0, month=1, day=2, MgII=3),
    ),
    Provider(
        "OMNI2",
        r"\A\d{4} +\d{1,3} +\d\d?( +-?[\d.]+){52,54} *$",
        _words(year=0, doy=1, hour=2, F107_adjusted=50, sunspots=39, ap=49),
    ),
    Provider("apf107.dat", r"\A\d\d?[ \d]{6}[- \d]{27}-11[- \d.]{15} *$", _apf107),
    Provider("ig_rz.dat", r"\A\d\d?, *\d\d?, *\d{4},\s+\d\d?, *\d{4}, *\d\d?, *\d{4},\s", _ig_rz),
    SPIDR,
    JSON,
)


def provider_of(head: list[str]) -> Provider | None:
    start = "\n".join(line[:500].rstrip() for line in head[:80] if line.strip()).strip()
    return next((provider for provider in PROVIDERS if re.search(provider.pattern, start, re.MULTILINE)), None)
