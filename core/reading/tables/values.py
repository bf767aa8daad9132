"""What a column of values is of, in which unit, and its numbers."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted, listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.tables.cells import Annotated, Cells, is_number, parse_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.declared import Subject, declared_factor, without_declared_codes
from ionotrend.core.reading.tables.headers import Header, quantities_in, read_header, take_zones
from ionotrend.core.reading.tables.shapes import Shape, ValueColumn
from ionotrend.core.reading.vocabulary.quantities import (
    FILL_VALUES,
    Description,
    description_of,
    is_ionospheric,
    plausible_range,
)
from ionotrend.core.reading.vocabulary.units import unit_factors
from ionotrend.core.reading.vocabulary.words import words_of
from ionotrend.core.reading.vocabulary.zones import zone_named
from ionotrend.core.records.quantities import FOF2, Quantity

FREQUENCY_IN_TITLE = re.compile(
    r"(?i)(?:(?:0[.,]0?1|100?|tenths of)\s*)?\b[km]hz\b(?:\s*[x×*]\s*100?)?|(?<=\d)[km]hz\b"
)
UNIT_ANSWERS = ("MHz", "kHz", "0.1 MHz", "0.01 MHz")


@dataclass(frozen=True)
class Measure:
    """A column's numbers, times `factor`, are in the unit of `quantity`."""

    quantity: Quantity
    factor: float = 1.0


@dataclass(frozen=True)
class Stated:
    """What columns called quantity and unit say, if the table has them."""

    quantity: str = ""
    unit: str = ""


def subject_of(column: int, quantity: Quantity, stated: str = "") -> Subject:
    return Subject(column, quantity.name, quantity.unit, stated, plausible_range(quantity))


def measure_of(table: Table, shape: Shape, values: ValueColumn, stated: Stated, options: ReadOptions) -> Measure:
    """A unit that the user gives overrides any remark."""
    measure = _by_headers(table, shape, values, stated, options)
    if not table.scales or measure.factor != 1 or options.unit is not None or read_header(options.quantity or "").unit:
        return measure
    in_header = table.headers[values.column].unit
    unit = stated.unit or ("" if in_header == values.station or _is_time_of_day(in_header) else in_header)
    return Measure(measure.quantity, declared_factor(table, subject_of(values.column, measure.quantity, unit)))


def _by_headers(table: Table, shape: Shape, values: ValueColumn, stated: Stated, options: ReadOptions) -> Measure:
    header, asked = table.headers[values.column], read_header(options.quantity or "")
    in_column = read_header(stated.quantity)
    wide = shape.name != "long" or bool(values.station)
    own = _named_by(in_column) or _named_by(header, wide)
    if own is None and (wide or header.key == "value" or not table.layout.has_header) and not stated.quantity:
        own = _named_around(table, asked.quantity, wide)
    if own and options.quantity and asked.quantity != own:
        message = Message(
            f"{table.name} holds {own.name}, not {options.quantity}. Choose that with ", Option("quantity"), "."
        )
        raise Unrecognised(message, "quantity", [own.name])
    known = own or _named_by(asked) or (description_of("foF2") if header.key == "freq" and not asked.key else None)

    in_header = "" if values.station == header.unit or zone_named(header.unit) else header.unit
    unit = options.unit if options.unit is not None else asked.unit or stated.unit or in_column.unit or in_header
    if known and not known.ionospheric and header.quantity and header.key != known.name:
        return Measure(Quantity(table.text.label(header.name), unit))  # it keeps its own spelling
    if known:
        return _in_known_unit(table, values.column, known, unit, confirmed=options.unit is not None)
    if header.quantity and not options.quantity:
        table.note(
            Message(
                f"{header.label!r} in the header {header.text!r} is not understood, so the column is not taken "
                f"for {header.quantity.name}. If that is what it holds, say so with ",
                Option("quantity"),
                ".",
            )
        )
    plain = header.name.removesuffix(header.unit).rstrip(" _/,")
    name = asked.name or in_column.name or ("" if wide or not table.layout.has_header else plain)
    return Measure(Quantity("value" if name.lower() in ("", "value") else table.text.label(name), unit))


def _named_by(header: Header, wide: bool = False) -> Description | None:
    """A header such as "foF2 error" names none, unless its other words are the station or the time of a wide table."""
    return header.quantity if wide or not header.label or _is_time_of_day(header.label) else None


def _is_time_of_day(phrase: str) -> bool:
    zones, rest = take_zones(re.sub(r"(?<=\d)(?=[^\W\d])", " ", phrase))
    return bool(zones) and all(word.isdigit() or word == "h" for word in words_of(rest))


def _named_around(table: Table, asked: Description | None, wide: bool) -> Description | None:
    """By the sheet or the title; or else by the file's name, which is weak evidence, and gives way to the user."""
    source = table.text.source
    from_name = quantities_in(source.stem) if wide and not asked else []
    for where, found in (
        ("sheet", quantities_in(source.sheet)),
        ("title", quantities_in(table.layout.title)),
        ("name", from_name),
    ):
        if len(found) == 1 and (wide or where == "sheet" or found[0].ionospheric):
            return found[0]
        if found and wide and asked not in found:
            names = [each.name for each in found]
            message = Message(
                f"its {where} mentions {listing(names)}. Say which it holds, with ", Option("quantity"), "."
            ).about(table.name)
            raise Question(message, "quantity", names)
        if found:
            return None
    return None


def _in_known_unit(table: Table, column: int, known: Description, unit: str, confirmed: bool) -> Measure:
    """Frequencies are brought to MHz. Other quantities keep the unit that the file names."""
    usual, title = known.quantity.unit, table.title_of(column)
    if _is_time_of_day(unit):
        unit = ""
    if not unit and usual == "MHz" and not confirmed:
        unit = _frequency_unit_in_title(table)
    factors = unit_factors(unit, usual) if unit else (1.0,)
    if len(factors) > 1:
        factors = _plausible_factors(table, column, known, factors)
        if len(factors) == 1 and usual != "MHz":
            return Measure(known.quantity, factors[0])
    if len(factors) == 1 and (usual == "MHz" or factors[0] == 1):
        return Measure(known.quantity, factors[0])
    if usual == "MHz" and not confirmed:
        raise Question(
            Message(
                f"{unit!r}, which comes with {title!r}, is not one known unit of {known.name}. Say what the "
                "numbers are in, with ",
                Option("unit"),
                ".",
            ).about(table.name),
            "unit",
            UNIT_ANSWERS,
        )
    if known.ionospheric and not factors and not unit_factors(unit, "m-3"):
        table.note(f"{unit!r} is not a known unit of {known.name}, so its values were not checked.")
    return Measure(Quantity(known.name, unit))


def _frequency_unit_in_title(table: Table) -> str:
    """One that follows a number other than its scale, as in "swept to 20 MHz", is no unit of the table."""
    below = [remark.text for remark in table.remarks if not remark.above and "hz" in remark.text.lower()]
    title = "\n".join([table.layout.title[:5000], *below[:20]])
    found = [each for each in FREQUENCY_IN_TITLE.finditer(title) if not re.search(r"\d\s*$", title[: each.start()])]
    units = list(dict.fromkeys(each[0] for each in found if unit_factors(each[0], "MHz") != (1.0,)))
    if units:
        table.note(f"the values were taken to be in {' or '.join(units)}, as its title or a comment says.")
    return " or ".join(units)


def _plausible_factors(table: Table, column: int, known: Description, factors: tuple[float, ...]) -> tuple[float, ...]:
    numbers = np.array([parse_number(cell) for cell in table.layout.sample(column) if is_number(cell)])
    numbers = numbers[(numbers > 0) & ~np.isin(numbers, FILL_VALUES + known.fill_values)]
    low, high = known.plausible
    return tuple(factor for factor in factors if len(numbers) and low <= np.median(numbers) * factor <= high)


class ValueReader:
    """Reads the numbers, and counts what was written beside them."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table, self._decimal = table, options.decimal
        self._drops_codes = "codes" not in options.skip_repairs
        self._letters: Counter[str] = Counter()
        self._marks: Counter[str] = Counter()

    def read(self, cells: Cells, measure: Measure, subject: Subject) -> tuple[Array, Array | bool]:
        """The values in the quantity's unit, and which are bounds or doubtful."""
        # In MHz, 7,100 is no number of thousands.
        in_mhz = measure.quantity.unit == FOF2.unit and measure.factor == 1
        decimal = self._decimal or ("comma" if self._table.layout.separator == ";" or in_mhz else None)
        doubtful: Array | bool = False
        try:
            values = cells.numbers(decimal)
        except Question:
            raise
        except ValueError:
            cells, doubtful = self._without_annotations(cells, bool(is_ionospheric(measure.quantity)))
            values = cells.numbers(decimal)
        if self._drops_codes and self._table.codes:
            values = without_declared_codes(self._table, subject, values)
        if measure.quantity.unit == FOF2.unit and measure.factor <= 1e-3 and self._decimal != "point":
            values = self._with_thousands(cells, values)
        if measure.factor != 1:  # a code for a missing value is left for quality control to know
            values = np.where(np.isin(values, FILL_VALUES), values, np.round(values * measure.factor, 12))
        return values, doubtful

    def _with_thousands(self, cells: Cells, values: Array) -> Array:
        """No ionosonde reads 6.2 kHz, so in kHz the point of 6.200 marks thousands."""
        if not ((values > 0) & (values < 100)).any():
            return values
        grouped = cells.parsed(lambda text: bool(re.fullmatch(r"[1-9]\d?\.\d{3}", text.strip()))) > 0
        if grouped.any():
            self._table.note("the point in values such as 6.200 was taken to mark thousands.")
        return np.where(grouped, np.round(values * 1000), values)

    def _without_annotations(self, cells: Cells, has_letters: bool) -> tuple[Cells, Array]:
        """Letters are URSI's only where the quantity is ionospheric. Elsewhere 5M may mean millions."""
        found = {
            text: each for text in cells.texts if (each := Annotated.of(text)) and (has_letters or not each.letters)
        }
        counts = np.bincount(cells.codes, minlength=len(cells.texts))
        for text, count in zip(cells.texts, counts.tolist(), strict=True):
            if count and text in found:
                (self._marks if found[text].mark else self._letters)[found[text].mark or found[text].letters] += count
        doubtful = cells.parsed(lambda text: text in found and found[text].doubtful) > 0
        return cells.rewritten(lambda text: found[text].number if text in found else text), doubtful

    def add_notes(self) -> None:
        if self._letters:
            self._table.note(
                f"{counted(self._letters.total(), 'cell')} had the letters or signs {listing(sorted(self._letters))}. "
                "Letters alone were read as no value."
            )
        if self._marks:
            self._table.note(
                f"{counted(self._marks.total(), 'value')} marked {listing(sorted(self._marks))} were read as they are."
            )
