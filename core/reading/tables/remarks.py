"""Gathers the lines of a table that are not its header or its rows."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.tables.cells import is_number
from ionotrend.core.reading.tables.layout import BLANKS, Layout, split_line
from ionotrend.core.reading.vocabulary.months import month_named
from ionotrend.core.reading.vocabulary.roles import SUMMARIES
from ionotrend.core.reading.vocabulary.words import words_of

LONGEST_REMARK, SCANNED_CHARACTERS = 500, 8_000_000
WORDY_COMMENT = re.compile(r"\n\"?(#[^\n]{0,80}?(?:[^\W\d_]{2}|[NS]\b)[^\n]*)")
# Of comments that differ only in their digits, as one for each day does, so many are read.
MOST_ALIKE = 200
WITHOUT_DIGITS = str.maketrans("", "", "0123456789")


class Remark(NamedTuple):
    text: str
    place: str  # such as "line 3"
    above: bool = True  # the rows

    def __str__(self) -> str:
        return f"{self.place} ({self.text[:80]!r})"


def remarks_of(text: Text, layout: Layout) -> list[Remark]:
    """Each once. Those below the header are sought before any row is read, since they may bear on all."""
    title = layout.title.split("\n")
    found = [Remark(_bare(line), f"line {number}") for number, line in enumerate(title, 1)]
    if text.hashes > sum(line.count("#") for line in text.head[: layout.skipped]):
        header = {_bare(line) for line in text.head[len(title) - (not layout.title) : layout.skipped]}
        found += [remark for remark in _comments(text, layout.skipped) if remark.text not in header]
    found += [Remark(_bare(line), "the footer", False) for line in layout.footer]
    return list({remark.text: remark for remark in reversed(found) if remark.text}.values())[::-1]


def _bare(line: str) -> str:
    return " ".join(line[:LONGEST_REMARK].replace("−", "-").split()).lstrip('#%;!*,"\ufeff ').rstrip(',;" ')


def _comments(text: Text, skipped: int) -> Iterator[Remark]:
    alike: dict[str, set[str]] = {}
    with text.opened() as decoded:
        for _ in range(skipped):
            decoded.readline()
        number = skipped + 1
        while block := decoded.read(SCANNED_CHARACTERS) + decoded.readline():
            counted_to = 0
            for found in WORDY_COMMENT.finditer("\n" + block):
                seen = alike.setdefault(found[1].translate(WITHOUT_DIGITS), set())
                if found[1] not in seen and len(seen) < MOST_ALIKE:
                    seen.add(found[1])
                    number, counted_to = number + block.count("\n", counted_to, found.start()), found.start()
                    yield Remark(_bare(found[1]), f"line {number}", False)
            number += block.count("\n", counted_to)


def footer_of(text: Text, layout: Layout) -> list[str]:
    """The last lines, where they are words or a total, and cannot be rows."""
    if len(layout.samples) < 2:
        return []
    numbers_first = all(row and row[0][:1].isdigit() for row in layout.samples[:2])
    footer: list[str] = []
    for line in reversed(text.tail):
        if not line.strip(" \t,;") or line.startswith("#"):
            continue
        if not _is_footer(line, layout, numbers_first):
            return footer[::-1]
        footer.append(line)
    return []


def _is_footer(line: str, layout: Layout, numbers_first: bool) -> bool:
    cells, words = split_line(line, layout.separator), words_of(line[:LONGEST_REMARK])
    letters = [word for word in words if word.isalpha()]
    if not (cells and letters) or cells == layout.headers or is_number(cells[0]):
        return False
    if not numbers_first:
        return layout.separator != BLANKS and not any(cells[1:]) and (": " in line or len(letters) > 2)
    if words[0].isalpha() and month_named(words[0]) and len(letters) < 3:
        return False
    if layout.separator == BLANKS:
        return words[0] in SUMMARIES or (words[0].isalpha() and len(letters) > 1)
    is_sentence = len(letters) > 1 and (words[0].isalpha() or not any(cells[1:]))
    return words[0] in SUMMARIES or (is_sentence and not any(cell and is_number(cell) for cell in cells[1:]))
