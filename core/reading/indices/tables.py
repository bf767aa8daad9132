"""Reads the indices of a table with the records' own tools, and accounts for each of its columns."""

import re
from dataclasses import replace

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.messages import Kind, as_note
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.indices.choice import Candidate, candidates_in, choose
from ionotrend.core.reading.indices.names import about_this_file, adjustment_in, meaning_of
from ionotrend.core.reading.indices.series import FEWEST_DAYS, Readings, monthly_series
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData, Question
from ionotrend.core.reading.rows import WHOLE_MONTH
from ionotrend.core.reading.tables.blocks import RowBlock
from ionotrend.core.reading.tables.columns import Table, lay_out, no_time
from ionotrend.core.reading.tables.declared import Subject, declared_factor
from ionotrend.core.reading.tables.reader import MOST_REPEATED
from ionotrend.core.reading.tables.times import TimeReader
from ionotrend.core.reading.tables.values import Measure, ValueReader
from ionotrend.core.reading.vocabulary.indices import FORECAST_MARKS
from ionotrend.core.reading.vocabulary.roles import TIME_ROLES
from ionotrend.core.records.quantities import Quantity

YEAR, MONTH, DAY = r"\d{4}", r"0?[1-9]|1[0-2]|[^\W\d]{3,9}\.?", r"0?[1-9]|[12]\d|3[01]"
# What the columns before the last can only be, where no header says: each role, and the look of its cells.
UNNAMED_TIMES = (
    {"time": r".*\d{4}.*"},
    {"year": YEAR, "month": MONTH},
    {"time": r"\d.{7,9}", "hour": r"\d\d?:\d\d(:\d\d)?"},
    {"year": YEAR, "month": MONTH, "day": DAY},
)
USED_ROLES = TIME_ROLES | {"am or pm", "zone", "quantity", "unit", "value"}


def lay_out_indices(text: Text, options: ReadOptions) -> Table:
    """The column of values is chosen afterwards, since an index's name is no header."""
    columns = {role: header for role, header in dict(options.columns).items() if role != "value"}
    table = lay_out(text, replace(options, columns=columns))
    table.require_chosen_columns(replace(options, columns=columns))
    for roles in UNNAMED_TIMES if not table.has("time", "year", "doy") and not options.year else ():
        fits = len(table.headers) == len(roles) + 1 and not table.has("time", "year")
        if fits and all(table.looks(column, look) for column, look in enumerate(roles.values())):
            for column, role in enumerate(roles):
                table.give(role, column)
    return table


def read_table(
    table: Table, blocks: list[RowBlock], options: ReadOptions, wanted: str | None
) -> dict[str, SolarSeries]:
    """Each index under its key, the best first."""
    if not blocks:
        raise NotData(f"{table.name} has a header and no values.")
    year: dict[str, float] = {"year": options.year} if options.year and not table.has("time", "year") else {}
    candidates = candidates_in(table, blocks)
    if not (table.has("time", "year") or year or any("year" in each.columns[0].time for each in candidates)):
        raise no_time(table)
    chosen = choose(table, candidates, wanted)
    blocks = _without_forecasts(table, _without_footer(table, blocks))
    readings = [_read(table, blocks, each, options, year) for each in chosen]
    _note_what_was_not_used(table, candidates, chosen, bool(options.zone))
    # An index is taken by the day or the month, for which the zone hardly matters.
    notes = [note.without_heading() for note in map(as_note, table.notes) if note.kind is not Kind.ZONE_ASSUMED]
    found = dict(filter(None, (monthly_series(each, notes) for each in readings)))
    if not found:
        raise InputError(
            f"{table.name} has no month with enough observed values. A daily index needs {FEWEST_DAYS} days."
        )
    return found


def _without_footer(table: Table, blocks: list[RowBlock]) -> list[RowBlock]:
    """A total under the table has a word for its date. A remark starts with words, and fills only the first cell."""
    last, footer = blocks[-1], 0
    for row in range(len(last) - 1, 0, -1):
        first, *others = (str(cell).strip() for cell in last.frame.iloc[row])
        has_no_date = 0 in (table.roles.get("time"), table.roles.get("year")) and re.fullmatch(r"\D+", first)
        is_remark = not any(others) and re.match(r"[^\W\d]+\W+[^\W\d]", first)
        if not (has_no_date or is_remark):
            break
        footer += 1
    if footer:
        table.note(f"skipped {counted(footer, 'line')} with no date under the table.")
    return [*blocks[:-1], last.only(np.arange(len(last)) < len(last) - footer)]


def _without_forecasts(table: Table, blocks: list[RowBlock]) -> list[RowBlock]:
    kept = []
    for block in blocks:
        forecast = np.zeros(len(block), dtype=bool)
        for column in table.free:
            forecast |= block.column(column).parsed(lambda text: text.strip().lower() in FORECAST_MARKS) > 0
        kept.append(block.only(~forecast))
    if count := sum(map(len, blocks)) - sum(map(len, kept)):
        table.note(f"left out {counted(count, 'row')} of forecasts.")
    return kept


def _read(
    table: Table, blocks: list[RowBlock], candidate: Candidate, options: ReadOptions, year: dict[str, float]
) -> Readings:
    times, numbers = TimeReader(table, options), ValueReader(table, options)
    seconds, values = [np.empty(0, dtype=np.int64)], [np.empty(0)]
    units = set()
    for block in filter(len, (_rows_of(block, candidate) for block in blocks)):
        units |= {unit.strip() for unit in block.cells("unit").distinct()} if table.has("unit") else set()
        for part in candidate.columns:
            cells = block.column(part.column)
            subject = _subject_of(part.column, candidate, next(iter(units), ""))
            factor = 1.0 if options.unit else declared_factor(table, subject)
            read = numbers.read(cells, Measure(Quantity(), factor), subject)[0]
            when = times.read(block, np.zeros(len(block), dtype=np.int64), year | part.time, part.zone_header)
            cells.require(np.isnan(read) | when.real, "but that month has no such day. Correct or empty the cell")
            _check_repeats(block, when.seconds, read, times.step or 0)
            seconds.append(when.seconds)
            values.append(read)
    numbers.add_notes()
    if len(units) > 1:
        raise InputError(f"{table.name} has values in {listing(sorted(units))}. Give each unit a file of its own.")
    meaning, source = candidate.meaning, table.text.source
    is_unnamed = meaning.name.lower() in ("", "value")
    meaning = replace(
        meaning,
        name=(source.stem or "own index") if is_unnamed else table.text.label(meaning.name),
        unit=options.unit or next(iter(units), "") or meaning.unit,
        adjusted=_is_adjusted(table, candidate),
    )
    return Readings(meaning, np.concatenate(seconds), np.concatenate(values), times.step or 0)


def _subject_of(column: int, candidate: Candidate, in_column: str) -> Subject:
    meaning, stated = candidate.meaning, in_column or candidate.meaning.unit
    if meaning.index is None:
        return Subject(column, meaning.name or "value", stated, stated)
    (unit, plausible), *others = meaning.index.ranges.items()
    return Subject(column, meaning.index.name, unit, stated, (-np.inf, np.inf) if others else plausible)


def _rows_of(block: RowBlock, candidate: Candidate) -> RowBlock:
    if candidate.quantity is None:
        return block
    return block.only(block.cells("quantity").parsed(lambda text: text.strip() == candidate.quantity) > 0)


def _is_adjusted(table: Table, candidate: Candidate) -> bool:
    """By the header, or else by a remark or the file's name."""
    meaning = candidate.meaning
    if meaning.adjusted is not None or not (meaning.index and meaning.index.radio_flux):
        return bool(meaning.adjusted)
    if any(meaning_of(header.text).adjusted for header in table.headers):
        return False  # it is the other column that the title speaks of
    lines = [*table.layout.title.split("\n"), *(remark.text for remark in table.remarks if not remark.above)]
    adjusted, observed = adjustment_in(" ".join([table.text.source.stem, *map(about_this_file, lines)]))
    mentioned = any(adjustment_in(line)[0] or "series d" in line.lower() for line in lines)
    if (adjusted and observed) or (mentioned and not adjusted):
        table.note("the flux was taken as observed. If it is adjusted to 1 AU, add 'adjusted' to its header.")
    return adjusted and not observed


def _check_repeats(block: RowBlock, seconds: Array, values: Array, step: int) -> None:
    """Many values for one month mean that a column which tells them apart was not understood."""
    table, rows = block.table, np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(seconds[rows], kind="stable")]
    repeats = rows[1:][(np.diff(seconds[rows]) == 0) & (np.diff(values[rows]) != 0)]
    if not len(repeats) or not step & WHOLE_MONTH:  # a day may well have several readings
        return
    first = int(repeats.min())
    if len(repeats) > max(MOST_REPEATED * len(rows), 1):
        titles = [table.headers[column].text for column in table.free]
        raise Question(
            f"{block.place(first)} and many other rows repeat a date with another value. If one of the columns "
            f"{listing(titles)} tells them apart, call it month or day. Otherwise keep one series.",
            "columns.day" if table.has("month", "time") else "columns.month",
            titles,
        )
    table.note(f"{block.row_name(first)} repeats a date with another value. Both were used.")


def _note_what_was_not_used(
    table: Table, candidates: list[Candidate], chosen: list[Candidate], zone_given: bool
) -> None:
    used = {part.column for each in chosen for part in each.columns}
    used |= {column for role, column in table.roles.items() if role in USED_ROLES}
    columns = [c for c, header in enumerate(table.headers) if c not in used and (header.text or table.layout.sample(c))]
    read = {each.quantity for each in chosen}
    unused = [*map(table.title_of, columns), *(each.title for each in candidates if each.quantity not in read)]
    if unused:
        table.note(f"{'these were' if len(unused) > 1 else 'this was'} not used: {listing(unused, 30)}.")
    table.note_what_was_passed_over(zone_given)
    for word, count in list(table.layout.last_words.items())[:5]:
        if word.lower() in FORECAST_MARKS:
            raise InputError(f"{table.name} has {counted(count, 'row')} marked {word!r}. Remove the forecasts.")
        table.note(f"{counted(count, 'row')} ended in {word!r}, which was passed over.")
