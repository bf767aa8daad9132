"""Finds a table's separator and header, and the role of each column."""

import csv
import re
from dataclasses import dataclass, field

from ionotrend.core.errors import InputError, listing, require_choice
from ionotrend.core.reading.files.decoding import Text, Unrecognised
from ionotrend.core.reading.limits import MOST_COLUMNS
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.tables.cells import parse_number
from ionotrend.core.reading.tables.headers import MONTH_NUMBERS, QUANTITIES, ROLE_OF, SPELLINGS, key_of

BLANKS = r"\s+"
SEPARATORS = (",", ";", "\t", "|", BLANKS)
MONTH_HEADER = re.compile(r"(\d{4})[-/.](\d\d?)(?:[-/.]\d\d?)?(?: 00:00:00)?")


@dataclass
class Layout:
    separator: str
    skipped: int  # lines above the first row of data
    headers: list[str]
    samples: list[list[str]]  # the first rows of data
    title: str = ""
    units: list[str] = field(default_factory=list)
    roles: dict[str, int] = field(default_factory=dict)
    comments: int = 0  # lines below the header, counted as the rows are read

    @property
    def free(self) -> list[int]:
        """The columns that have no role."""
        return [index for index in range(len(self.headers)) if index not in self.roles.values()]

    @property
    def has_time(self) -> bool:
        return bool({"time", "year"} & set(self.roles) or self.month_columns)

    @property
    def is_station_table(self) -> bool:
        return {"station", "lat", "lon"} <= set(self.roles) and not self.has_time

    @property
    def month_columns(self) -> dict[int, int]:
        """For a column a month: its month of the year from zero, or its whole month if the header has a year."""
        if {"month", "time", "doy"} & set(self.roles):
            return {}
        found = {}
        for index in self.free:
            key, dated = key_of(self.headers[index]), MONTH_HEADER.fullmatch(self.headers[index])
            number = MONTH_NUMBERS.get(key) or (int(key) if re.fullmatch("0?[1-9]|1[0-2]", key) else 0)
            if "year" in self.roles and number:
                found[index] = number - 1
            elif "year" not in self.roles and dated and 1 <= int(dated[2]) <= 12:
                found[index] = 12 * int(dated[1]) + int(dated[2]) - 1
        return found

    def sample(self, column: int) -> list[str]:
        return [row[column] for row in self.samples if column < len(row) and row[column]]


def split_line(line: str, separator: str) -> list[str]:
    if separator == BLANKS:
        line, separator = " ".join(line.split()), " "
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error:
        return []


def is_number(cell: str) -> bool:
    try:
        parse_number(cell)
    except ValueError:
        return False
    return True


def find_header(text: Text, options: ReadOptions) -> Layout:
    """The header is the line, and the separator, that name the most known columns and fit the rows below."""
    named = {key_of(header) for header in dict(options.columns).values()}
    best: tuple[tuple[int, int, int], Layout] | None = None
    for number, line in enumerate(text.head[:120]):
        if not re.search(r"[^\W\d]{2}", line):
            continue
        for separator in (",",) if text.source.container else SEPARATORS:
            if separator != BLANKS and separator not in line:
                continue
            headers = _header_cells(line, separator)
            keys = {key_of(header) for header in headers}
            known = len({ROLE_OF.get(key, key) for key in keys if key in ROLE_OF or key in QUANTITIES or key in named})
            if len(headers) < 2 or (best and known < best[0][0]):
                continue
            below = [row for row in text.head[number + 1 : number + 31] if row.strip() and not row.startswith("#")]
            samples = [split_line(row, separator) for row in below]
            fits = bool(samples) and sum(
                abs(len(row) - len(headers)) <= 1 and any(map(_has_digit, row)) for row in samples[:3]
            ) >= min(2, len(samples))
            # A title is words between blanks too, so any other separator that fits is the likelier.
            fit = 0 if not fits else 1 if separator == BLANKS else 2
            rank = (known if fits or separator != BLANKS else min(known, 1), fit, len(headers) if known else 0)
            if best is None or rank > best[0]:
                best = rank, Layout(separator, number + 1, headers, samples, " ".join(text.head[:number]))
        if best and best[0][0] >= 3 and best[0][1] and number > best[1].skipped + 2:
            break
    if best is None:
        raise Unrecognised(f"{text.name} is not a table or an archive of a known kind: no line names its columns.")
    layout = best[1]
    if len(layout.headers) > MOST_COLUMNS:
        raise InputError(
            f"{text.name} has {len(layout.headers):,} columns, and the limit is {MOST_COLUMNS:,}. Split it."
        )
    if len(layout.samples) > 1 and len(layout.samples[0]) == len(layout.headers) and _holds_units(layout.samples[0]):
        layout.units = ["" if is_number(cell.strip("()[] ")) else cell.strip("()[] ") for cell in layout.samples.pop(0)]
        filled = (number for number, row in enumerate(text.head, 1) if row.strip() and not row.startswith("#"))
        layout.skipped = next(number for number in filled if number > layout.skipped)
    return layout


def _holds_units(row: list[str]) -> bool:
    return any(row) and not any((is_number(cell) and _has_digit(cell)) or re.search(r"\d{4}", cell) for cell in row)


def _has_digit(cell: str) -> bool:
    return any(character.isdigit() for character in cell)


def _header_cells(line: str, separator: str) -> list[str]:
    line = line.lstrip("#%\ufeff").removeprefix("ï»¿")
    return split_line(re.sub(r"\s+(?=[(\[])", "", line) if separator == BLANKS else line, separator)


def assign_roles(layout: Layout, text: Text, options: ReadOptions) -> None:
    _split_clock(layout)
    keys, roles = [key_of(header) for header in layout.headers], layout.roles
    for role, header in dict(options.columns).items():
        matches = [i for i, name in enumerate(layout.headers) if name == header] or [
            i for i, key in enumerate(keys) if key == key_of(header)
        ]
        if matches:
            roles[role] = matches[0]
    for role, words in SPELLINGS.items():
        for word in words.split():
            matches = [index for index in layout.free if keys[index] == word]
            if matches and role not in roles:
                if len(matches) > 1 and role != "qualifier":
                    raise InputError(
                        f"{text.name} has two columns called {layout.headers[matches[0]]}. Rename or remove one."
                    )
                roles[role] = matches[0]
    spare = {keys[index]: index for index in layout.free}
    if "station" not in roles and "name" in roles:
        roles["station"] = roles.pop("name")
    elif "name" not in roles and (named := [spare[key] for key in ("station", "site") if key in spare]):
        roles["name"] = named[0]
    _settle_time(layout, spare)
    if not layout.is_station_table and layout.has_time:
        for role, header in dict(options.columns).items():
            if role not in roles or key_of(header) != keys[roles[role]]:
                require_choice(f"column in {text.name}:", header, layout.headers)


def _split_clock(layout: Layout) -> None:
    """Between blanks, one time stamp is two cells."""
    row = layout.samples[0] if layout.samples else []
    if layout.separator == BLANKS and len(row) == len(layout.headers) + 1:
        for index in (i for i, cell in enumerate(row) if i and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", cell)):
            layout.headers.insert(index, "hour")
            break


def _settle_time(layout: Layout, spare: dict[str, int]) -> None:
    roles = layout.roles

    def looks(column: int, pattern: str) -> bool:
        return bool(layout.sample(column)) and all(re.fullmatch(pattern, cell) for cell in layout.sample(column))

    clock, date = r"\d\d?(:\d\d.*|[.,]\d+)?", r".*\d{4}[-/.]\d.*|.*\d[-/.]\d{4}.*|[^\W\d]{3,9}[ -]\d{4}"
    if "time" in roles and "hour" not in roles:
        if looks(roles["time"], clock) and "year" in roles:
            roles["hour"] = roles.pop("time")
        elif other := [index for key, index in spare.items() if ROLE_OF.get(key) == "time" and looks(index, clock)]:
            roles["hour"] = other[0]
    if not {"time", "year"} & set(roles):  # a date under another header
        for column in (*(roles[role] for role in ("month", "day", "hour") if role in roles), *layout.free[:1]):
            if looks(column, date) and not all(map(is_number, layout.sample(column))):
                layout.roles = {role: index for role, index in roles.items() if index != column} | {"time": column}
                return
    if "time" in roles and {"year", "month"} <= set(roles):
        # The date column is needed only where it says more than the year and the month do.
        parts = [roles[role] for role in ("station", "year", "month") if role in roles]
        rows = [row for row in layout.samples if len(row) > max(*parts, roles["time"])]
        finer = len({(*(row[i] for i in parts), row[roles["time"]]) for row in rows}) > len(
            {tuple(row[i] for i in parts) for row in rows}
        )
        if not finer:
            roles["unused time"] = roles.pop("time")


def missing_columns(layout: Layout, text: Text, missing: str) -> str:
    return (
        f"{text.name}, line {layout.skipped}: there is no {missing}. The columns are {listing(layout.headers, 14)}. "
        "Rename them, or say which is which with --column ROLE=HEADER."
    )
