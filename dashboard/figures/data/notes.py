"""Tells the notes that doubt the data from those that only record what was done."""

import re
from collections.abc import Iterable

import pandas as pd

from ionotrend.dashboard.figures.content import Table

WARNING = "⚠ "  # starts a warning, so that it stands out in plain text too
NOTE_COLUMN = "Note"
# Notes are saved as plain sentences, so the checks against physics are known by their words.
DOUBTS = re.compile(
    r"peaks at an odd local time|but the catalogue has it at|far from the catalogue's|lie in the future"
    r"|^Stuck at one value"
)


def warnings_first(notes: Iterable[str]) -> tuple[str, ...]:
    marked = [WARNING + note if DOUBTS.search(note) else note for note in dict.fromkeys(notes)]
    return tuple(sorted(marked, key=lambda note: not note.startswith(WARNING)))


def notes_table(notes: Iterable[str]) -> Table:
    rows = warnings_first(notes) or ("The reader has no remarks.",)
    return Table("Notes on the dropped files", pd.DataFrame({NOTE_COLUMN: rows}))
