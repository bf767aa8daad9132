"""The facts of notes, which are stored beside their plain sentences."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.messages import OWNERS, Advice, Kind, Message, Note, Option, Part, Weight, as_note


@dataclass(frozen=True)
class NoteFacts:
    """What a `Note` holds besides its text."""

    kind: Kind
    weight: Weight
    source: str
    parts: tuple[str | Option | Advice, ...]


Facts = tuple[NoteFacts | None, ...]  # for each note; None for a plain string


def facts_of(notes: Sequence[str]) -> Facts:
    found = (as_note(note) if isinstance(note, Message) else None for note in notes)
    return tuple(None if note is None else NoteFacts(note.kind, note.weight, note.source, note.parts) for note in found)


def with_facts(sentences: Sequence[str], facts: Facts | None) -> tuple[str, ...]:
    """`facts` is None for a file from before they were stored. Raises ValueError if they are too few or too many."""
    if facts is None:
        return tuple(map(_from_old_words, sentences))
    return tuple(_restored(sentence, known) for sentence, known in zip(sentences, facts, strict=True))


def _restored(sentence: str, facts: NoteFacts | None) -> str:
    if facts is None:
        return sentence
    note = Note(*facts.parts, kind=facts.kind, weight=facts.weight, source=facts.source)
    return note if note == sentence else note.with_parts(sentence)


def facts_of_indices(indices: Mapping[str, SolarSeries]) -> dict[str, Facts]:
    return {key: facts_of(series.notes) for key, series in indices.items()}


def indices_with_facts(indices: Mapping[str, SolarSeries], facts: Mapping[str, Facts]) -> dict[str, SolarSeries]:
    return {key: replace(series, notes=with_facts(series.notes, facts.get(key))) for key, series in indices.items()}


# Older files hold only sentences. These are the words that were written then, so they never change.
OLD_WORDS = (
    ("peaks at an odd local time", Kind.ODD_CLOCK, Weight.WARNING),
    ("but the catalogue has it at|far from the catalogue's", Kind.MISPLACED, Weight.WARNING),
    ("lie in the future", Kind.IN_THE_FUTURE, Weight.WARNING),
    ("^Stuck at one value", Kind.STUCK, Weight.WARNING),
    ("so it seems to be on another scale", Kind.OTHER_SCALE, Weight.WARNING),
    ("^Fetched from (?P<provider>.+) on ", Kind.FETCHED, Weight.ROUTINE),
)
OLD_FLAG = re.compile(
    r"--column (?P<role>\w+)=(?P<header>\w+)|--merge (?P<codes>\S+)(?= would)|(?<!\S)--(?P<name>[a-z]+(?:-[a-z]+)*)"
)


def _from_old_words(sentence: str) -> Note:
    heading, colon, rest = sentence.partition(": ")
    note = Note(*_old_parts(rest)).about(heading) if colon else Note(*_old_parts(sentence))
    for pattern, kind, weight in OLD_WORDS:
        if found := re.search(pattern, sentence):
            return Note(note, kind=kind, weight=weight, source=found.groupdict().get("provider", note.source))
    return note


def _old_parts(text: str) -> Iterator[Part]:
    start = 0
    for found in OLD_FLAG.finditer(text):
        if (option := _old_option(found)).name in OWNERS:
            yield text[start : found.start()]
            yield option
            start = found.end()
    yield text[start:]


def _old_option(found: re.Match[str]) -> Option:
    if found["role"]:
        return Option("columns", ({found["role"]: found["header"]},), found[0])
    if found["codes"]:
        return Option("merge", ([found["codes"].split(",")],), found[0])
    renamed = {"column": "columns", "solar-column": "index", "skip-repair": "skip_repairs"}
    return Option(renamed.get(found["name"], found["name"].replace("-", "_")), as_saved=found[0])
