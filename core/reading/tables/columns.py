"""Gives each column of a table its role: by the user's word, then by its header, then by what its cells look like."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from ionotrend.core.errors import counted, listing, require_choice
from ionotrend.core.messages import Message, Option, as_note
from ionotrend.core.reading.files.decoding import GARBLED, Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.tables.cells import is_number
from ionotrend.core.reading.tables.headers import Header, in_role, read_header
from ionotrend.core.reading.tables.layout import Layout, find_layout
from ionotrend.core.reading.tables.remarked_numbers import Code, RemarkedScale, codes_in, scales_in
from ionotrend.core.reading.tables.remarks import Remark, footer_of, remarks_of
from ionotrend.core.reading.vocabulary.roles import SPELLINGS, TIME_ROLES
from ionotrend.core.reading.vocabulary.words import key_of

CLOCK = r"\d\d?(:\d\d.*|[.,]\d+)?|\d{3,4}|[0-2]\d[0-5]\d[0-5]\d"
DATE = r".*\d{4}[-/.]\d.*|.*\d[-/.]\d{4}.*|[^\W\d]{3,9}\.?[ -]\d{4}"
HEMISPHERES = {"north or south": ("lat", r"(?i)n|s|north|south"), "east or west": ("lon", r"(?i)e|w|east|west")}


@dataclass
class Table:
    """A laid-out table, with what has been made of its columns. Columns are numbered from zero."""

    text: Text
    layout: Layout
    headers: list[Header]
    roles: dict[str, int] = field(default_factory=dict)
    chosen: set[str] = field(default_factory=set)  # the roles that the user gave
    notes: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)

    @cached_property
    def codes(self) -> list[Code]:
        return list(codes_in(self.remarks))

    @cached_property
    def scales(self) -> list[RemarkedScale]:
        return list(scales_in(self.remarks))

    @property
    def name(self) -> str:
        return self.text.name

    @property
    def free(self) -> list[int]:
        """The columns that have no role."""
        taken = set(self.roles.values())
        return [column for column in range(len(self.headers)) if column not in taken]

    def header(self, role: str) -> Header:
        return self.headers[self.roles[role]]

    def title_of(self, column: int) -> str:
        """For messages."""
        text = self.headers[column].text[:60]
        return text if text and self.layout.has_header else f"column {column + 1}"

    def has(self, *roles: str) -> bool:
        """Whether it has any of these."""
        return any(role in self.roles for role in roles)

    def looks(self, column: int, pattern: str) -> bool:
        cells = self.layout.sample(column)
        return bool(cells) and all(re.fullmatch(pattern, cell[:100]) for cell in cells)

    def give(self, role: str, column: int) -> None:
        self.roles = {other: index for other, index in self.roles.items() if index != column} | {role: column}
        self.headers[column] = in_role(self.headers[column], role, self.layout.unit_of(column))

    def note(self, sentence: str) -> None:
        if (note := as_note(sentence).about(self.name)) not in self.notes:
            self.notes.append(note)

    def note_what_was_passed_over(self, zone_given: bool) -> None:
        for role, header in ((role, self.header(role)) for role in self.roles):
            if header.unknown and not (zone_given and role in TIME_ROLES):
                self.note(f"{' '.join(header.unknown)!r} in the header {header.text!r} is not understood.")
        if self.layout.comments:
            self.note(f"skipped {counted(self.layout.comments, 'comment line')}.")
        if self.layout.footer:
            self.note(f"skipped {counted(len(self.layout.footer), 'line')} with no date under the table.")

    def lacking(self, what: str, role: str, error: type[Question] = Question) -> Question:
        titles = [header.text for header in self.headers]
        if self.text.guessed and (garbled := next(filter(GARBLED.search, titles), None)):
            return error(str(asked := self.text.which_code_page(garbled)), asked.option, asked.choices)
        if not self.layout.has_header:
            message = Message(
                f"{self.name} has no header line. Say which of its {len(titles)} columns is which by their "
                "positions, as in ",
                Option("columns", ({"year": 1, "month": 2, "value": 3},)),
                ".",
            )
        else:
            message = Message(
                f"{self.name}, line {self.layout.skipped}: there is no {what}. The columns are "
                f"{listing(titles, 14)}. Rename them, or say which is which with ",
                Option("columns", ({"ROLE": "HEADER"},)),
                ".",
            )
        return error(message, f"columns.{role}", [titles[column] for column in self.free])

    def require_chosen_columns(self, options: ReadOptions) -> None:
        """Asked for only once it is known to hold measurements, since a station table has other columns."""
        for role, header in dict(options.columns).items():
            if role not in self.chosen:
                require_choice(f"column in {self.name}:", header, self.layout.headers)


def lay_out(text: Text, options: ReadOptions) -> Table:
    layout = find_layout(text, options)
    headers = [read_header(header, layout.unit_of(column)) for column, header in enumerate(layout.headers)]
    layout.footer = footer_of(text, layout)
    table = Table(text, layout, headers, remarks=remarks_of(text, layout))
    _follow_the_user(table, options)
    if layout.has_header:
        _follow_the_headers(table)
    else:
        _guess_the_simplest(table)
    _sort_out_names(table)
    _sort_out_times(table)
    _find_hemispheres(table)
    _find_halves_of_day(table)
    return table


def no_time(table: Table) -> Question:
    if table.has("doy") or (table.has("month") and table.has("day", "hour")):
        has = "a day of year" if table.has("doy") else "a month"
        return Question(
            Message(f"{table.name} has {has} but no year. Give the year with ", Option("year"), ", or add a column."),
            "year",
        )
    return table.lacking("time column, or year and month", "time", Unrecognised)


def _follow_the_user(table: Table, options: ReadOptions) -> None:
    texts = table.layout.headers
    for role, wanted in dict(options.columns).items():
        ways = (
            [column for column, text in enumerate(texts) if text == wanted],
            [column for column, text in enumerate(texts) if key_of(text) == key_of(wanted) != ""],
            [column for column, header in enumerate(table.headers) if header.key == read_header(wanted).key != ""],
            [int(wanted) - 1] if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(texts) else [],
        )
        if matches := next((found for found in ways if found), None):
            if len(matches) > 1 or matches[0] not in table.free:
                raise Question(
                    Message(
                        f"{wanted!r} is not one column of its own, so it cannot be the {role}. Give its "
                        "position, as in ",
                        Option("columns", ({role: matches[0] + 1},)),
                        ".",
                    ).about(table.name),
                    f"columns.{role}",
                    [str(column + 1) for column in table.free],
                )
            table.give(role, matches[0])
            table.chosen.add(role)


def _follow_the_headers(table: Table) -> None:
    if len(twice := [column for column in table.free if table.headers[column].key == "mm"]) == 2:
        table.give("minute", twice[1])  # as in YYYY MM DD hh mm
    for role in (role for role in SPELLINGS if role not in table.roles):
        candidates = [c for c in table.free if table.headers[c].role == role and not table.headers[c].magnetic]
        candidates.sort(key=lambda column: (table.headers[column].rank, bool(table.headers[column].unknown)))
        if not candidates:
            continue
        first, *others = (table.headers[column] for column in candidates)
        if others and role != "qualifier" and key_of(first.text) == key_of(others[0].text):
            raise Question(
                f"{table.name} has two columns called {first.text}. Rename or remove one.",
                f"columns.{role}",
                [str(column + 1) for column in candidates],
            )
        if role in ("lat", "lon") and others and not any(other.unknown for other in others):
            candidates.sort(key=lambda column: "geo" not in key_of(table.headers[column].text))
        table.roles[role] = candidates[0]


def _guess_the_simplest(table: Table) -> None:
    """With no header, only a date and a value, or a year, a month and a value, can mean just one thing."""
    width = len(table.headers)
    if table.has("time", "year", "month", "doy"):
        return
    if width == 2 and 0 in table.free:
        table.give("time", 0)
    elif width == 3 and table.looks(0, r"\d{4}") and table.looks(1, r"0?[1-9]|1[0-2]") and {0, 1} <= set(table.free):
        table.give("year", 0)
        table.give("month", 1)


def _sort_out_names(table: Table) -> None:
    if not table.has("station") and table.has("name"):
        table.roles["station"] = table.roles.pop("name")
    elif not table.has("name"):
        for column in [c for c in table.free if table.headers[c].key in ("station", "site")][:1]:
            table.roles["name"] = column  # beside a column of codes


def _sort_out_times(table: Table) -> None:
    """Headers such as "time", "day" and "year" each have several meanings, which their cells tell apart."""
    roles, unchosen = table.roles, table.roles.keys() - table.chosen
    dates = [c for c in range(len(table.headers)) if table.headers[c].role == "time"]
    if not table.has("hour"):
        clocks = [c for c in dates if table.looks(c, CLOCK) and not table.headers[c].date_format]
        clocks = [c for c in clocks if c != roles.get("time") or "time" in unchosen]
        if clocks and (table.has("year", "doy") or len(dates) > len(clocks)):
            table.give("hour", min(clocks, key=lambda column: table.headers[column].rank))
            for column in [c for c in dates if c not in clocks and not table.has("time")][:1]:
                table.give("time", column)
    if not table.has("time", "year"):  # a date under another header
        named = [table.roles[role] for role in ("month", "day", "hour") if role in table.roles]
        for column in (*named, *table.free[:1]):
            if table.looks(column, DATE) and not all(map(is_number, table.layout.sample(column))):
                table.give("time", column)
                break
    if table.has("year") and not table.has("time", "month", "doy", "day"):
        years = table.layout.sample(table.roles["year"])
        if any(re.fullmatch(r"\d{4}[.,]\d*[1-9]\d*", cell) for cell in years):
            table.give("time", table.roles["year"])  # they have fractions
    both = table.has("time") and table.has("year") and table.has("month", "doy") and "time" not in table.chosen
    if both and ((table.has("day", "doy") and table.has("hour")) or not _says_more_than_its_parts(table)):
        del table.roles["time"]
    if table.has("time"):  # the parts only repeat it
        for role in ("year", "month", "day", "doy"):
            if role in table.roles.keys() - table.chosen and not _is_needed_beside_time(table, role):
                del table.roles[role]
    if not table.has("hour"):  # "min" may as well be a minimum
        table.roles = {role: c for role, c in table.roles.items() if role not in ("minute", "second")}


def _is_needed_beside_time(table: Table, role: str) -> bool:
    """As a day is, beside dates such as 1990-01."""
    return role == "day" and table.looks(table.roles["time"], r"\d{4}[-/.]?\d\d?|\d\d?[-/.]\d{4}|[^\W\d]+\.?[ -]\d{4}")


def _says_more_than_its_parts(table: Table) -> bool:
    """Whether the date column tells rows apart that the year, the month and the day don't."""
    parts = [table.roles[role] for role in ("station", "year", "month", "day", "doy") if role in table.roles]
    rows = [row for row in table.layout.samples if len(row) > max(*parts, table.roles["time"])]
    coarse = [tuple(row[column] for column in parts) for row in rows]
    if len(set(zip(coarse, (row[table.roles["time"]] for row in rows), strict=True))) > len(set(coarse)):
        return True
    return table.has("day", "doy") and any(re.search(r"[1-9]\d?:\d\d", row[table.roles["time"]]) for row in rows)


def _find_halves_of_day(table: Table) -> None:
    for column in table.free if table.has("hour", "time") else ():
        if not table.headers[column].role and table.looks(column, r"(?i)[ap]\.?m\.?"):
            table.roles.setdefault("am or pm", column)


def _find_hemispheres(table: Table) -> None:
    """A column of N and S beside the latitude gives its sign, whatever it is called. So do a pair of such anywhere."""
    found = {role: [c for c in table.free if table.looks(c, pattern)] for role, (_, pattern) in HEMISPHERES.items()}
    for role, (coordinate, _) in HEMISPHERES.items():
        if table.has(coordinate) and not table.has(role):
            beside = [
                c for c in found[role] if 0 < abs(c - table.roles[coordinate]) <= 2 or "hemi" in table.headers[c].key
            ]
            for column in (beside or (found[role] if all(found.values()) else []))[:1]:
                table.roles[role] = column
