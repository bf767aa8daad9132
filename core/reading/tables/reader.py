"""Reads a table of measurements, and accounts for each of its columns."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted, listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.rows import (
    CHECKED,
    DOUBTFUL_LETTERS,
    NO_HOUR,
    QUALIFIED,
    UNKNOWN_CONFIDENCE,
    WHOLE_YEAR,
    Parsed,
    Rows,
    Site,
)
from ionotrend.core.reading.tables.blocks import RowBlock, blocks
from ionotrend.core.reading.tables.cells import is_number
from ionotrend.core.reading.tables.columns import Table, no_time
from ionotrend.core.reading.tables.headers import read_header
from ionotrend.core.reading.tables.positions import require_understood_position, sites_of
from ionotrend.core.reading.tables.shapes import IsStation, ValueColumn, find_shape, shape_across_time
from ionotrend.core.reading.tables.stations import unnamed_station
from ionotrend.core.reading.tables.times import SAMPLE, TimeReader
from ionotrend.core.reading.tables.values import Measure, Stated, ValueReader, measure_of, subject_of
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.records.quantities import Quantity

# What `ionotrend convert` writes. Such a table has been through quality control, and is read back as it is.
CONVERTED = frozenset({"station", "lat", "lon", "year", "value", "name", "quantity", "unit"})
MOST_REPEATED = 0.3  # the share of rows that may give another value for the station and time of an earlier row


def is_station_table(table: Table) -> bool:
    if not (table.has("station") and table.has("lat") and table.has("lon")):
        return False
    return not table.has("time", "year", "month", "doy") and shape_across_time(table, table.free) is None


class TableReader:
    """Making one settles the table's shape from its first rows. The rest is read as `parsed.pieces` is consumed."""

    def __init__(self, table: Table, options: ReadOptions, is_station: IsStation) -> None:
        self.table, self._options = table, options
        self._year = self._year_from_elsewhere()
        if not (table.has("time", "year") or self._year or shape_across_time(table, table.free)):
            raise no_time(table)
        table.require_chosen_columns(options)
        require_understood_position(table)
        self._find_stations_by_their_codes(is_station)
        self.shape = find_shape(table, options, is_station)
        if not (table.has("time", "year") or self._year or "year" in self.shape.time_parts):
            raise no_time(table)
        self._choose_qualifier()
        named = table.has("station") or self.shape.columns[0].station
        self._unnamed = Site("") if named else unnamed_station(table, options, is_station, bool(self._year))
        self._converted = set(table.layout.headers) >= CONVERTED
        self._times, self._values = TimeReader(table, options), ValueReader(table, options)
        self.measures: dict[int, Measure] = {}
        kind = f"{table.text.source.container or 'text'} table, {self.shape.name}"
        self.parsed = Parsed(kind, self._read(), table.notes, applied={"columns", "quantity", "unit", "decimal"})

    def _year_from_elsewhere(self) -> dict[str, float]:
        """For a table with none of its own: the user's, or that of a sheet called 1990."""
        sheet = self.table.text.source.sheet.strip()
        year = self._options.year or (int(sheet) if re.fullmatch(r"(19|20)\d\d", sheet) else None)
        return {"year": year} if year and not self.table.has("time", "year") else {}

    def _find_stations_by_their_codes(self, is_station: IsStation) -> None:
        """A column of known codes holds the stations, whatever it is called."""
        table = self.table
        for column in table.free:
            cells = table.layout.sample(column)
            if not table.has("station") and cells and all(not is_number(cell) and is_station(cell) for cell in cells):
                table.roles["station"] = column

    def _choose_qualifier(self) -> None:
        """Where each quantity has its own column of letters, it is the one after the values."""
        table, after = self.table, self.shape.columns[0].column + 1
        if sum(header.role == "qualifier" for header in table.headers) > 1 or len(self.shape.columns) > 1:
            table.roles.pop("qualifier", None)
            if table.has("value") and after in table.free and table.headers[after].role == "qualifier":
                table.roles["qualifier"] = after

    @property
    def unused(self) -> list[int]:
        used = {values.column for values in self.shape.columns}
        return [column for column in self.table.free if column not in used]

    def _read(self) -> Iterator[Rows]:
        first = True
        for block in blocks(self.table):
            block, stated = self._of_one_quantity(block)
            if len(block):
                yield from self._rows_of(block, stated, check=first)
                first = False
        self.parsed.format += f", {self._times.description}" if self._times.description else ""
        self.parsed.yearly = bool((self._times.step or 0) & WHOLE_YEAR)
        self.parsed.applied |= self._times.applied | set(self._year)
        self._add_notes()

    def _of_one_quantity(self, block: RowBlock) -> tuple[RowBlock, Stated]:
        """A column called quantity may name several. Only the rows of the wanted one are read."""
        table, quantity, unit = self.table, "", ""
        if table.has("quantity"):
            cells, wanted = block.cells("quantity"), self._options.quantity
            names = list(dict.fromkeys(map(table.text.label, cells.distinct())))
            chosen = [name for name in names if wanted and _same_quantity(name, wanted)]
            if len(names) > 1 and not chosen:
                error = Unrecognised if wanted else Question
                raise error(
                    Message(f"{table.name} holds {listing(names)}. Choose one with ", Option("quantity"), "."),
                    "quantity",
                    names,
                )
            if others := [name for name in names if name not in (chosen or names)]:
                table.note(f"the rows of {listing(others)} were not read.")
                block = block.only(cells.parsed(lambda text: table.text.label(text) in chosen) > 0)
            quantity = (chosen or names)[0]
            if wanted and not chosen and self.measures:  # a later block, with only another quantity
                table.note(f"the rows of {quantity} were not read.")
                return block.only(np.zeros(len(block), dtype=bool)), Stated()
        if table.has("unit"):
            cells = block.cells("unit")
            cells.require(cells.codes == cells.codes[0], "unlike the rows above. Give each unit a file of its own")
            unit = table.text.label(cells.texts[cells.codes[0]])
        return block, Stated(quantity, unit)

    def _measure(self, values: ValueColumn, stated: Stated) -> Measure:
        options = self._options
        if self._converted and not options.quantity and options.unit is None and key_of(stated.quantity) != "fof2":
            return Measure(Quantity(stated.quantity or "value", stated.unit))
        return measure_of(self.table, self.shape, values, stated, options)

    def _rows_of(self, block: RowBlock, stated: Stated, check: bool) -> Iterator[Rows]:
        """One `Rows` for each column of values."""
        sites, site = sites_of(block, self._unnamed)
        flags, confidence = self._annotations(block)
        for values in self.shape.columns:
            measure = self.measures[values.column] = self._measure(values, stated)
            subject = subject_of(values.column, measure.quantity)
            numbers, doubtful = self._values.read(cells := block.column(values.column), measure, subject)
            times = self._times.read(block, site, self._year | values.time, values.zone_header)
            cells.require(np.isnan(numbers) | times.real, "but that month has no such day. Correct or empty the cell")
            if check and values is self.shape.columns[0]:
                self._require_distinct_times(site[:SAMPLE], times.seconds[:SAMPLE], numbers[:SAMPLE])
            own = [each._replace(code=values.station) for each in sites] if values.station else sites
            own_flags = np.asarray(flags | times.flags | QUALIFIED * doubtful, dtype=np.uint8)
            yield Rows(measure.quantity, own, site, times.seconds, numbers, own_flags, confidence)
            self._find_planted_trend(block, measure.quantity)

    def _annotations(self, block: RowBlock) -> tuple[Array | int, Array | int]:
        """Each row's flags and confidence score."""
        flags: Array | int = CHECKED * self._converted
        confidence: Array | int = UNKNOWN_CONFIDENCE
        if self.table.has("confidence"):
            scores = block.cells("confidence").numbers()
            confidence = np.where((scores >= 0) & (scores <= 100), scores, UNKNOWN_CONFIDENCE).astype(np.uint8)
        if self.table.has("qualifier"):
            doubtful = block.cells("qualifier").parsed(lambda text: text.strip()[:1] in DOUBTFUL_LETTERS)
            flags = flags | QUALIFIED * doubtful.astype(np.uint8)
        return flags, confidence

    def _find_planted_trend(self, block: RowBlock, quantity: Quantity) -> None:
        if self.table.has("simulated"):
            cells = block.cells("simulated")
            if found := re.search(r"trend ([−-]?\d+(?:\.\d+)?(?:e[−+-]?\d+)?)", cells.texts[cells.codes[0]]):
                self.parsed.planted_trend = float(found[1].replace("−", "-")) / quantity.trend_scale

    def _require_distinct_times(self, site: Array, seconds: Array, values: Array) -> None:
        """Many values for one station and time mean that a column which tells them apart was not understood."""
        daily = self._times.step == NO_HOUR
        if not (daily or self.unused):
            return
        rows = pd.DataFrame({"site": site, "seconds": seconds, "value": values}).dropna().drop_duplicates()
        if rows.duplicated(["site", "seconds"]).sum() > max(MOST_REPEATED * len(rows), 1):
            titles = [self.table.headers[column].text for column in self.unused]
            role = "station" if not self.table.has("station", "lat") and not daily else "hour"
            problem = "a day and no hour column" if daily else "for one station and time"
            unused = f"These columns were not understood: {listing(titles)}. " if titles else ""
            raise Question(
                Message(
                    f"{self.table.name} has many different values {problem}. {unused}Add what tells them "
                    "apart, or name it, as in ",
                    Option("columns", ({role: "HEADER"},)),
                    ".",
                ),
                f"columns.{role}",
                titles,
            )

    def _add_notes(self) -> None:
        table, layout = self.table, self.table.layout
        if table.text.guessed:
            table.notes.append(f"{table.name} is not UTF-8, and was read as Windows-1252.")
        if unused := [table.title_of(c) for c in self.unused if table.headers[c].text or layout.sample(c)]:
            table.note(
                f"{'these columns were' if len(unused) > 1 else 'this column was'} not used: {listing(unused, 20)}."
            )
        table.note_what_was_passed_over(bool(self._options.zone) and "time_zone" in self._times.applied)
        for word, count in list(layout.last_words.items())[:5]:
            table.note(
                f"{counted(count, 'row')} ended in {word!r}, and {'were' if count > 1 else 'was'} read as usual."
            )
        self._values.add_notes()


def _same_quantity(first: str, second: str) -> bool:
    one, other = read_header(first), read_header(second)
    return one.key == other.key or (
        one.quantity is not None and (one.quantity, one.label) == (other.quantity, other.label)
    )
