"""Sentences that keep their facts, so that no module has to read another's English.

A `Message` is the text that a Python caller should see. The command line and the pages word it again from its parts,
with `worded`. An f-string keeps only the text, so wrap one message in another with `Message("Before. ", reason)`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any, Self

# Every option that a message may name, and the call that takes it. With none, several functions do.
OWNERS = {
    **dict.fromkeys(("columns", "quantity", "unit", "date_order", "date_format", "decimal"), "ReadOptions"),
    **dict.fromkeys(("encoding", "time_zone", "year", "position", "hour", "window", "statistic"), "ReadOptions"),
    **dict.fromkeys(("min_days", "min_confidence", "skip_repairs", "merge"), "ReadOptions"),
    "stations": "read_records",
    "index": "read_solar",
    **dict.fromkeys(("max_lag", "months", "lengths", "sizes", "block_years"), ""),
}


@dataclass(frozen=True)
class Option:
    """An option that a message names, by its Python argument, with any values to suggest for that argument."""

    name: str
    values: tuple[Any, ...] = ()  # alternatives
    as_saved: str = ""  # its spelling in a file from before messages had parts

    def __str__(self) -> str:
        if self.as_saved:
            return self.as_saved
        arguments = [f"{self.name}={value!r}" for value in self.values]
        if owner := OWNERS.get(self.name):
            return " or ".join(f"{owner}({argument})" for argument in arguments or [f"{self.name}=..."])
        return " or ".join(arguments) or self.name


class Topic(StrEnum):
    """What a piece of `Advice` is about."""

    LEAVE_OUT = auto()
    CHORD = auto()
    LAG_AS_CHORD = auto()
    RANGE_AS_CHORD = auto()
    NAMED_MONTHS = auto()
    READ_AN_INDEX = auto()
    ALLOW_FOR_DRIFT = auto()


@dataclass(frozen=True)
class Advice:
    """Words that suit a Python caller, which a front end may replace whole, as when its control has another unit."""

    topic: Topic
    parts: tuple[str | Option, ...]
    number: float = 0.0  # that the words are about

    def __str__(self) -> str:
        return "".join(map(str, self.parts))


Part = str | Option | Advice
LEAVE_IT_OUT = Advice(Topic.LEAVE_OUT, ("Leave it out.",))


class Message(str):
    """A sentence that remembers its parts. It is made of text, options, advice, other messages and errors."""

    parts: tuple[Part, ...]
    source: str = ""  # the file or the provider that it is about

    def __new__(cls, *pieces: Part | Exception) -> Self:
        parts = tuple(_flattened(pieces))
        message = super().__new__(cls, "".join(map(str, parts)))
        message.parts = parts
        return message

    def with_parts(self, *pieces: Part) -> Self:
        """Other words for the same facts."""
        message = type(self)(*pieces)
        vars(message).update(vars(self), parts=message.parts)
        return message

    def about(self, file: str) -> Self:
        """Headed by the file's name."""
        message = self.with_parts(file, ": ", self)
        message.source = file
        return message

    def without_heading(self) -> Self:
        """As it was before `about`."""
        if self.parts[:1] != (self.source,):
            return self
        message = self.with_parts(*self.parts[2:])
        message.source = ""
        return message

    def edited(self, change: Callable[[str], str]) -> Self:
        """With each run of plain text changed."""
        message = self.with_parts(*(change(part) if isinstance(part, str) else part for part in self.parts))
        message.source = change(self.source)
        return message

    def naming(self, name: str, instead: Part) -> Self:
        """For a caller who knows that something else than the option of this name settles it."""
        return self.with_parts(
            *(instead if isinstance(part, Option) and part.name == name else part for part in self.parts)
        )


def _flattened(pieces: Iterable[Part | Exception]) -> Iterator[Part]:
    for piece in pieces:
        part = str(piece) if isinstance(piece, Exception) else piece
        if isinstance(part, Message):
            yield from part.parts
        elif part:
            yield part


class Kind(StrEnum):
    """What a note is about. Saved work holds these values, so they never change."""

    OTHER = auto()
    ZONE_ASSUMED = auto()
    ODD_CLOCK = auto()
    MISPLACED = auto()
    IN_THE_FUTURE = auto()
    STUCK = auto()
    OTHER_SCALE = auto()
    FETCHED = auto()
    FILLED = auto()
    SMOOTHED = auto()
    SCALED = auto()


class Weight(StrEnum):
    """Whether a note only records what was done, or is to stay in view."""

    ROUTINE = auto()
    WARNING = auto()


class Note(Message):
    """A remark on data or a result, with a kind and a weight. A plain string counts as a routine one."""

    kind: Kind
    weight: Weight

    def __new__(
        cls, *pieces: Part | Exception, kind: Kind = Kind.OTHER, weight: Weight = Weight.ROUTINE, source: str = ""
    ) -> Self:
        note = super().__new__(cls, *pieces)
        note.kind = kind
        note.weight = weight
        note.source = source
        return note


def as_message(text: str | Exception) -> Message:
    words = text if isinstance(text, str) else str(text)
    return words if isinstance(words, Message) else Message(words)


def as_note(text: str) -> Note:
    return text if isinstance(text, Note) else Note(text, source=as_message(text).source)


def is_warning(text: object) -> bool:
    return isinstance(text, Note) and text.weight is Weight.WARNING


def joined(texts: Iterable[str | Exception], between: str = " ") -> Message:
    """As `str.join`, but it keeps the parts, and passes over empty texts."""
    pieces = [piece for text in texts if str(text) for piece in (between, text)]
    return Message(*pieces[1:])


def worded(text: str, spell: Callable[[Option], str], advice: Mapping[Topic, Callable[[float], str]]) -> str:
    """In a front end's own terms. Plain text stays as it is, and a note keeps its kind and its weight."""

    def words(part: Part) -> str:
        if isinstance(part, Advice):
            return advice[part.topic](part.number) if part.topic in advice else "".join(map(words, part.parts))
        return spell(part) if isinstance(part, Option) else part

    return text.with_parts(*map(words, text.parts)) if isinstance(text, Message) else text
