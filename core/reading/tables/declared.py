"""Applies to a column of values what the table's remarks declare about it, or asks."""

import re
from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.tables.cells import is_number, parse_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.remarked_numbers import RemarkedScale
from ionotrend.core.reading.vocabulary import indices, quantities
from ionotrend.core.reading.vocabulary.roles import TIME_ROLES
from ionotrend.core.reading.vocabulary.units import is_unit, unit_factors
from ionotrend.core.reading.vocabulary.words import key_of, words_of

NAMES = {
    **{key: index.name for key, index in indices.BY_SPELLING.items() if key not in indices.COMMON_WORDS},
    **{
        key: each.name
        for key, each in (quantities.BY_SPELLING | quantities.MINOR_BY_SPELLING).items()
        if key not in quantities.COMMON_WORDS
    },
}
ANY_VALUES = frozenset({"value", "values", "data", "unit", "units", "numbers", "flux", "heights", "frequencies"})
OTHER_THINGS = frozenset({"time", "times", "altitude", "elevation", "latitude", "longitude", "antenna"})
SCALED_UNIT = re.compile(r"(?i)(?<![\d^-])(?:0?[.,]0*1|10|1e)|tenth|hundredth")
NO_VALUES_UNIT = re.compile(r"(?:s|sec|seconds?|min|minutes?|h|hours?|days?|years?)\b|%")


@dataclass(frozen=True)
class Subject:
    """A column of values, as a remark may speak of it."""

    column: int
    name: str
    unit: str  # that the numbers are otherwise taken to be in
    stated: str = ""  # the unit in its header
    plausible: tuple[float, float] = (-np.inf, np.inf)


def _is_about(table: Table, subject: Subject, clause: str) -> bool:
    """Unless it names another quantity or another column, and not this one."""
    words = words_of(clause)
    runs = {"".join(words[first : first + size]) for first in range(len(words)) for size in (1, 2, 3)}
    names, own = {NAMES[run] for run in runs if run in NAMES}, table.headers[subject.column].key
    if subject.name in names or (own in runs and own not in ANY_VALUES):
        return True
    times = {table.headers[column].key for role, column in table.roles.items() if role in TIME_ROLES}
    others = {header.key for header in table.headers if len(header.key) > 1 and not header.key.isdigit()}
    others = (others | OTHER_THINGS) - times - ANY_VALUES - ({"time", "times"} if "times" in words[1:] else set())
    if names and subject.name != "value":
        return False
    return not (others.intersection(words[:3]) or words[0] in times)


def without_declared_codes(table: Table, subject: Subject, values: Array) -> Array:
    """The codes that every table is checked for are left to quality control, which counts them."""
    known = quantities.description_of(subject.name)
    usual = quantities.FILL_VALUES + (known.fill_values if known and subject.unit == known.quantity.unit else ())
    for code in table.codes:
        if code.number in usual or not _is_about(table, subject, code.clause):
            continue
        if not (found := values == code.number).any():
            continue
        if not code.certain:
            raise InputError(
                f"{table.name}: {code.remark} may declare {code.number:g} a code for a missing value, and some cells "
                f"hold that. If it does, reword it as '# missing value = {code.number:g}'. Otherwise remove the line."
            )
        table.note(f"{code.number:g} was read as no value, as {code.remark} says.")
        values = np.where(found, np.nan, values)
    return values


def declared_factor(table: Table, subject: Subject) -> float:
    """What brings the column's numbers to its unit."""
    found: dict[float | None, RemarkedScale] = {}
    for scale in table.scales:
        if (factor := _factor(table, subject, scale)) != 1 and _is_about(table, subject, scale.clause):
            found.setdefault(factor and float(f"{factor:.12g}"), scale)
    if not found:
        return 1.0
    factor, scale = next(iter(found.items()))
    as_they_are, scaled = (_is_plausible(table, subject, each) for each in (1.0, factor or 1.0))
    if SCALED_UNIT.search(subject.stated) or (as_they_are and (scale.history or not scaled)):
        table.note(
            Message(
                f"the values were not scaled by {scale.remark}. If they should be, give their unit with ",
                Option("unit"),
                ".",
            )
        )
        return 1.0
    # A header that names the plain unit contradicts the remark, unless the numbers rule it out.
    if factor is None or len(found) > 1 or (subject.stated and as_they_are and scale.unit):
        unit = subject.unit or "unitless"
        raise Question(
            Message(
                f"{scale.remark} leaves the scale of the values in doubt. Say what the numbers are in with ",
                Option("unit"),
                f", such as '{unit}' or '0.1 {unit}', or remove the line if they are to be read as they stand.",
            ).about(table.name),
            "unit",
        )
    table.note(f"the values were multiplied by {factor:.4g}, because of {scale.remark}.")
    return factor


def _factor(table: Table, subject: Subject, scale: RemarkedScale) -> float | None:
    if not scale.unit or scale.factor is None:
        return scale.factor
    words = scale.unit.split()
    phrases = [" ".join(words[:length]) for length in range(len(words), 0, -1)]
    own = next(filter(None, (unit_factors(phrase, subject.unit) for phrase in phrases)), ())
    if scale.factor != 1:
        if own:
            return scale.factor * own[0] if len(own) == 1 else None
        if NO_VALUES_UNIT.match(scale.unit) or (subject.unit and any(map(is_unit, phrases))):
            return 1.0
        return None if subject.unit and subject.unit != subject.stated else scale.factor
    # A bare unit, as in "masts in m", is that of the values only where the remark says so.
    named = key_of(subject.name) in key_of(scale.clause) or not ANY_VALUES.isdisjoint(words_of(scale.clause))
    if named and own:
        return own[0] if len(own) == 1 else None
    if named and not subject.stated and SCALED_UNIT.match(scale.unit) and _is_about(table, subject, scale.clause):
        table.note(f"the values were read as they stand, in the unit of {scale.remark}.")
    return 1.0


def _is_plausible(table: Table, subject: Subject, factor: float) -> bool:
    numbers = np.array([parse_number(cell) for cell in table.layout.sample(subject.column) if is_number(cell)])
    codes = [*quantities.FILL_VALUES, *quantities.NINES, *(code.number for code in table.codes)]
    numbers = numbers[(numbers > 0) & ~np.isin(numbers, codes)]
    return not len(numbers) or bool(subject.plausible[0] <= np.median(numbers) * factor <= subject.plausible[1])
