"""Puts the notes that doubt the data before those that only record what was done."""

from collections.abc import Iterable

import pandas as pd

from ionotrend.core.messages import as_note, is_warning
from ionotrend.dashboard.figures.content import Table

WARNING = "⚠ "  # starts a warning, so that it stands out in plain text too


def warnings_first(notes: Iterable[str]) -> tuple[str, ...]:
    distinct = [as_note(note) for note in dict.fromkeys(notes)]
    warnings = [note.with_parts(WARNING, note) for note in distinct if is_warning(note)]
    return (*warnings, *(note for note in distinct if not is_warning(note)))


def notes_table(notes: Iterable[str]) -> Table:
    rows = warnings_first(notes) or ("The reader has no remarks.",)
    # As objects, or pandas would keep only their text.
    return Table("Notes on the dropped files", pd.DataFrame({"Note": pd.Series(rows, dtype=object)}))
