"""Which columns hold the values: one, or one for each station, month, year, day or hour."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ionotrend.core.errors import listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.tables.cells import Annotated, is_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.headers import Header, read_header, take_zones
from ionotrend.core.reading.vocabulary.months import month_named
from ionotrend.core.reading.vocabulary.roles import BOOKKEEPING, SUMMARIES
from ionotrend.core.reading.vocabulary.words import folded, key_of
from ionotrend.core.reading.vocabulary.zones import zone_named
from ionotrend.core.records.extent import YEARS

IsStation = Callable[[str], bool]
Parts = dict[str, float]  # of a time, such as {"month": 3}


@dataclass(frozen=True)
class ValueColumn:
    """A column of values, with whatever its header says of their station or their time."""

    column: int
    station: str = ""
    time: Parts = field(default_factory=dict)
    zone_header: Header | None = None  # for a column an hour


@dataclass(frozen=True)
class Shape:
    name: str
    columns: list[ValueColumn]

    @property
    def time_parts(self) -> set[str]:
        return set(self.columns[0].time)


def find_shape(table: Table, options: ReadOptions, is_station: IsStation) -> Shape:
    if table.has("value"):
        return _long(table, table.roles["value"], is_station)
    if not table.layout.has_header and len(table.free) > 1:
        raise table.lacking("column of values", "value")
    candidates = _of_the_wanted_quantity(table, _possible_values(table), options)
    if wide := _across_stations(table, candidates, is_station) or shape_across_time(table, candidates):
        return wide
    return _long(table, _the_one_value_column(table, candidates, options), is_station)


def _long(table: Table, column: int, is_station: IsStation) -> Shape:
    table.give("value", column)
    label = table.headers[column].label
    return Shape("long", [ValueColumn(column, label if not table.has("station") and is_station(label) else "")])


def _possible_values(table: Table) -> list[int]:
    headers = table.headers
    return [c for c in table.free if not headers[c].role and headers[c].key not in BOOKKEEPING]


def _is_numeric(table: Table, column: int) -> bool:
    cells = table.layout.sample(column)
    return not cells or any(is_number(cell) or ((found := Annotated.of(cell)) and found.number) for cell in cells)


def _of_the_wanted_quantity(table: Table, columns: list[int], options: ReadOptions) -> list[int]:
    """Where headers name quantities, only those columns are in question, and only one quantity is read."""
    headers, wanted = table.headers, read_header(options.quantity or "")
    by_name = [c for c in columns if wanted.key and headers[c].key == wanted.key]
    same = [c for c in columns if wanted.quantity and headers[c].quantity == wanted.quantity]
    if same or by_name:
        return same or by_name
    named = [c for c in columns if (known := headers[c].quantity) and (known.ionospheric or not headers[c].label)]
    generic = [c for c in columns if headers[c].key in ("value", "freq")]
    names = list(dict.fromkeys(known.name for c in named if (known := headers[c].quantity)))
    if named and options.quantity and not generic:
        message = Message(
            f"{table.name} holds {listing(names)}, not {options.quantity}. Choose with ", Option("quantity"), "."
        )
        raise Unrecognised(message, "quantity", names)
    if len(names) > 1 and len(named) > len(names):
        raise Question(
            Message(f"{table.name} holds {listing(names)}. Choose one with ", Option("quantity"), "."),
            "quantity",
            names,
        )
    if options.quantity and generic:
        return generic
    if named and all(headers[c].label for c in named):  # such as "foF2 error" beside "value"
        return generic or named
    return sorted(named + generic) or columns


def _the_one_value_column(table: Table, columns: list[int], options: ReadOptions) -> int:
    numeric = [c for c in columns if _is_numeric(table, c) or table.headers[c].quantity]
    plain = [c for c in numeric if table.headers[c].quantity and not table.headers[c].label]
    known = [c for c in numeric if table.headers[c].key in ("value", "freq")]
    candidates = sorted(plain + known) or [c for c in numeric if table.layout.sample(c)] or numeric
    titles = [table.headers[column].text for column in candidates]
    if not candidates:
        raise table.lacking("column of values, such as foF2 or value", "value")
    if len(candidates) == 1:
        return candidates[0]
    if not (plain or known or table.has("station", "lat")):
        message = Message(
            f"{listing(titles)} may be stations or quantities. For stations, give their positions with ",
            Option("stations"),
            ". Otherwise choose one with ",
            Option("columns", ({"value": "HEADER"},)),
            ".",
        ).about(table.name)
    else:
        message = Message(
            f"{table.name} has several possible value columns: {listing(titles)}. Choose one with ",
            Option("columns", ({"value": "HEADER"},)),
            ".",
        )
    raise Question(message, "columns.value", titles)


def _across_stations(table: Table, columns: list[int], is_station: IsStation) -> Shape | None:
    if table.has("station", "lat"):
        return None
    codes = {}
    for column in columns:
        header = table.headers[column]
        # The code is the whole header, or what is left beside a quantity and a unit, or is in a bracket after a name.
        ways = (header.text, header.label, header.unit)
        codes[column] = table.text.label(next((way for way in ways if is_station(table.text.label(way))), header.label))
    if not any(map(is_station, codes.values())):
        return None
    stations = [
        ValueColumn(column, code)
        for column, code in codes.items()
        if is_station(code) or (_is_numeric(table, column) and key_of(code) not in SUMMARIES)
    ]
    return Shape("a column a station", stations)


def shape_across_time(table: Table, columns: list[int]) -> Shape | None:
    """The headers must supply a part of the time that the rows lack."""
    labels = {column: table.headers[column].label for column in columns}
    if table.has("time") or (table.has("year") and table.has("month", "doy")):
        return None if table.has("hour") and table.has("day", "doy") else _across_hours_or_days(table, labels)
    if table.has("year"):
        return _across(table, "month", {c: _month(label) for c, label in labels.items()}, complete=12)
    if table.has("month", "doy"):
        years = _across(table, "year", {c: _year(label) for c, label in labels.items()})
        return years or (None if table.has("hour") else _across_hours_or_days(table, labels))
    dated = _across(table, "month", {c: _year_and_month(label) for c, label in labels.items()})
    return dated or _across(table, "year", {c: _year(label) for c, label in labels.items()})


def _across(table: Table, what: str, found: dict[int, Parts | None], complete: int = 0) -> Shape | None:
    """Some of the columns are never read without the rest, so one that may be among them must be understood."""
    columns = [ValueColumn(column, time=parts) for column, parts in found.items() if parts]
    if not columns:
        return None
    others = [c for c, parts in found.items() if not parts and table.headers[c].key not in SUMMARIES]
    first, last = columns[0].column, columns[-1].column
    doubtful = [c for c in others if _is_numeric(table, c) and first - 1 <= c <= last + 1]
    if doubtful and len(columns) != complete:
        titles = [table.headers[column].text for column in (doubtful if len(columns) < 3 else others)]
        raise Question(
            Message(
                f"{table.name} seems to have a column {'an' if what == 'hour' else 'a'} {what}, but "
                f"{listing(titles, 12)} cannot be read as such. Rename or remove them, or choose one column "
                "with ",
                Option("columns", ({"value": "HEADER"},)),
                ".",
            ),
            "columns.value",
            titles,
        )
    return Shape(f"a column {'an' if what == 'hour' else 'a'} {what}", columns)


def _month(label: str) -> Parts | None:
    found = re.fullmatch(r"(?:m|month)?(0?[1-9]|1[0-2])", key_of(label))
    number = int(found[1]) if found else month_named(label)
    return {"month": number} if number else None


def _year(label: str) -> Parts | None:
    found = re.fullmatch(r"[xy]?(\d{4})(?:\.0)?", folded(label))
    return {"year": int(found[1])} if found and YEARS[0] <= int(found[1]) <= YEARS[1] else None


def _year_and_month(label: str) -> Parts | None:
    text = folded(label)
    if found := re.fullmatch(r"(\d{4})(?:[-/._m](\d\d?)(?:[-/.]\d\d?)?(?: 00:00:00)?|(\d\d))", text):
        year, month = _year(found[1]), _month(found[2] or found[3])
    elif found := re.fullmatch(r"(\w+?)\.?[-/ _.](\d{4})", text):
        year, month = _year(found[2]), _month(found[1])
    else:
        return None
    return year | month if year and month else None


def _across_hours_or_days(table: Table, labels: dict[int, str]) -> Shape | None:
    """Headers such as 0, 00:00, h00 and 12UT are hours. Bare numbers from 1 to 31 under a month are days."""
    hours, zones, marked = {}, {}, False
    for column, label in labels.items():
        header = table.headers[column]
        stated, rest = take_zones(re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", folded(label)))
        rest = rest if stated else label
        stated += filter(None, [zone_named(header.unit)])
        if found := re.fullmatch(r"\W*(h|hr|hour)?[\s_]*(\d\d?)(?::?([0-5]\d)(?::00)?)?[\s_]*(h)?\W*", folded(rest)):
            hours[column] = int(found[2]) + int(found[3] or 0) / 60
            zones[column] = Header(header.text, zone=stated[0]) if stated else None
            marked = marked or bool(stated or found[1] or found[3] or found[4])
    if len(hours) < 2:
        return None
    has_days = table.has("day", "doy") or (
        table.has("time") and not table.looks(table.roles["time"], r"[^-/. ]+[-/. ][^-/. ]+|\d{6}")
    )
    if not marked and not has_days and min(hours.values()) >= 1 and 28 <= max(hours.values()) <= 31:
        return _across(table, "day", {column: {"day": hours[column]} if column in hours else None for column in labels})
    if table.has("hour") or max(hours.values()) > 24:
        return None
    if not (marked or has_days or min(hours.values()) == 0 or len(hours) == 24):
        raise Question(
            Message(
                f"the columns {listing(list(labels.values()))} may be hours or days. Head them as 01:00, or "
                "choose one with ",
                Option("columns", ({"value": "HEADER"},)),
                ".",
            ).about(table.name),
            "columns.value",
            [table.headers[column].text for column in labels],
        )
    shape = _across(table, "hour", {c: {"hour": hours[c]} if c in hours else None for c in labels}, complete=24)
    assert shape
    return Shape(shape.name, [ValueColumn(each.column, "", each.time, zones[each.column]) for each in shape.columns])
