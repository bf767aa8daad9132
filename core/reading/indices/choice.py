"""Which of a table's columns hold indices, and which of them the user wants."""

from dataclasses import dataclass, replace

from ionotrend.core.errors import listing
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.indices.names import Meaning, index_named, indices_in, meaning_of
from ionotrend.core.reading.questions import Question, Unrecognised
from ionotrend.core.reading.tables.blocks import RowBlock
from ionotrend.core.reading.tables.cells import Annotated, is_number
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.shapes import ValueColumn, shape_across_time
from ionotrend.core.reading.vocabulary.indices import ANCILLARY_WORDS, BY_KEY, INDICES, Index
from ionotrend.core.reading.vocabulary.roles import BOOKKEEPING
from ionotrend.core.reading.vocabulary.words import key_of

MOST_QUANTITIES = 100
HOW_TO_CHOOSE = Message("Choose one by its header or its position, with ", Option("index"), ".")


@dataclass(frozen=True)
class Candidate:
    """A series that a table holds: in a column, in a column a month, or in the rows that name it."""

    title: str
    meaning: Meaning
    columns: tuple[ValueColumn, ...]
    quantity: str | None = None  # what its rows have in a column of quantities

    def named(self, index: Index) -> "Candidate":
        return replace(self, meaning=replace(self.meaning, mentioned=index))


def candidates_in(table: Table, blocks: list[RowBlock]) -> list[Candidate]:
    columns = sorted(table.free + ([table.roles["value"]] if table.has("value") else []))
    found = [
        _in_column(table, column) for column in columns if table.layout.sample(column) or table.headers[column].key
    ]
    if table.layout.has_header and not table.has("value") and not any(each.meaning.index for each in found):
        plain = [column for column in columns if not table.headers[column].role and table.headers[column].key]
        if wide := shape_across_time(table, plain):
            return [Candidate("value", Meaning("", unit=table.headers[plain[0]].unit), tuple(wide.columns))]
    values = _possible_values(table, found)
    if table.has("quantity") and len(values) == 1:
        names = list(dict.fromkeys(name.strip() for block in blocks for name in block.cells("quantity").distinct()))
        if len(names) > MOST_QUANTITIES:
            raise Unrecognised(f"{table.name} names over {MOST_QUANTITIES} quantities, too many for indices. Split it.")
        unit = values[0].meaning.unit
        return [Candidate(name, meaning_of(name, unit), values[0].columns, name) for name in names]
    return found


def _in_column(table: Table, column: int) -> Candidate:
    if not table.layout.has_header:
        return Candidate(str(column + 1), Meaning(""), (ValueColumn(column),))
    header = table.headers[column].text
    return Candidate(header, meaning_of(header, table.layout.unit_of(column)), (ValueColumn(column),))


def choose(table: Table, candidates: list[Candidate], wanted: str | None) -> list[Candidate]:
    """The one that is wanted; or else every known index, the best first; or else the one column of values."""
    if wanted is not None:
        return [_the_wanted(table, candidates, wanted)]
    known = [_best_of(table, candidates, index) for index in INDICES]
    return [each for each in known if each] or [_named_around(table, _the_only_one(table, candidates))]


def _the_wanted(table: Table, candidates: list[Candidate], wanted: str) -> Candidate:
    index = index_named(wanted)
    # "F30" asks for the index, whichever column is best for it, but "f30" may be one column's own header.
    exact = [each for each in candidates if each.title == wanted and wanted not in BY_KEY]
    if not exact and index and (best := _best_of(table, candidates, index)):
        return best
    alike = [each for each in candidates if key_of(each.title) == key_of(wanted) != ""]
    unbracketed = [each for each in candidates if key_of(each.meaning.name) == key_of(wanted) != ""]
    placed = [each for each in candidates if str(each.columns[0].column + 1) == wanted]
    if len(matches := exact or alike or unbracketed or placed) > 1:
        raise _which(table, f"has several columns for {wanted}:", matches)
    if matches:
        return _named_around(table, matches[0])
    if index and not any(each.meaning.index for each in candidates):
        only = _named_around(table, _the_only_one(table, candidates))
        if only.meaning.is_plain or only.meaning.index == index:  # a file's own index is never relabelled
            return only.named(index)
        candidates = [only]
    held = [each.meaning.index.key for each in candidates if each.meaning.index]
    choices = list(dict.fromkeys(held)) or [each.title for each in candidates]
    raise Unrecognised(
        Message(f"{table.name} has no {wanted}, only {listing(choices)}. ", HOW_TO_CHOOSE), "quantity", choices
    )


def _best_of(table: Table, candidates: list[Candidate], index: Index) -> Candidate | None:
    """Observed flux is preferred to adjusted, and then flux with flares removed."""
    own = sorted((each for each in candidates if each.meaning.index == index), key=lambda each: each.meaning.rank)
    best = [each for each in own if each.meaning.rank == own[0].meaning.rank]
    if len(best) > 1:
        raise _which(table, f"has several columns of {index.name}:", best)
    return best[0] if best else None


def _possible_values(table: Table, candidates: list[Candidate]) -> list[Candidate]:
    """Counts, flags and uncertainties are in question only where nothing else is."""
    numeric = [each for each in candidates if _is_numeric(table, each.columns[0].column)]
    headers = [table.headers[each.columns[0].column] for each in numeric]
    likely = [
        each
        for each, header in zip(numeric, headers, strict=True)
        if header.role in ("", "value")
        and (header.key not in BOOKKEEPING or header.key == "index")
        and not ANCILLARY_WORDS.intersection(each.meaning.unknown)
    ]
    return likely or [each for each in numeric if not each.meaning.mentioned and len(numeric) == 1]


def _is_numeric(table: Table, column: int) -> bool:
    cells = table.layout.sample(column)
    return not cells or any(is_number(cell) or ((found := Annotated.of(cell)) and found.number) for cell in cells)


def _the_only_one(table: Table, candidates: list[Candidate]) -> Candidate:
    values = _possible_values(table, candidates)
    if not values:
        raise Unrecognised(f"{table.name} is not an index. It needs two columns: a date and a value.")
    if len(values) > 1:
        raise _which(table, "has several columns that could be the index:", values)
    return values[0]


def _named_around(table: Table, candidate: Candidate) -> Candidate:
    """A column called "value" is of the one index that the sheet, the title or the file's name mentions."""
    source = table.text.source
    for where, words in (("sheet", source.sheet), ("title", table.layout.title), ("name", source.stem)):
        if candidate.meaning.is_plain and (found := indices_in(words)):
            if len(found) > 1:
                break
            table.note(f"the values were taken for {found[0].name}, as its {where} says.")
            return candidate.named(found[0])
    return candidate


def _which(table: Table, problem: str, candidates: list[Candidate]) -> Question:
    titles = [each.title[:60] for each in candidates]
    answers = titles if len(set(titles)) == len(titles) else [str(each.columns[0].column + 1) for each in candidates]
    return Question(Message(f"{table.name} {problem} {listing(titles, 14)}. ", HOW_TO_CHOOSE), "columns.value", answers)
