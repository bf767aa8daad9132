"""How a result shows itself: in a terminal, in `print`, and in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape

import pandas as pd

from ionotrend.core.messages import Message, joined

MOST_LINES = 12
ROWS_SHOWN = 8


class Result:
    """Gives a result its text and HTML forms.

    A subclass writes `_summary` and `to_frame`. A dataclass must be declared with ``repr=False``, or its generated
    `__repr__` hides this one.
    """

    def _summary(self) -> list[str]:
        """The finding in words, most important line first. Empty lines are dropped."""
        raise NotImplementedError

    def to_frame(self) -> pd.DataFrame:
        """The result as a table."""
        raise NotImplementedError

    def _lines(self) -> list[str]:
        return [line for entry in self._summary() for line in entry.splitlines() if line]

    def __str__(self) -> str:
        """The whole summary, with every note."""
        return joined(self._summary(), "\n")

    def __repr__(self) -> str:
        """The summary, cut to twelve lines."""
        lines = self._lines()
        if len(lines) > MOST_LINES:
            kept = lines[: MOST_LINES - 1]
            lines = [*kept, f"… and {len(lines) - len(kept):,} more lines, which print() shows."]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        """The short summary above the table's first rows. Names come from users' files, so all text is escaped."""
        finding, _, details = Result.__repr__(self).partition("\n")
        frame = self.to_frame()
        has_row_labels = not isinstance(frame.index, pd.RangeIndex)
        parts = [f"<p><strong>{escape(finding)}</strong></p>"]
        if details:
            parts.append(f'<pre style="white-space: pre-wrap">{escape(details)}</pre>')
        parts.append(frame.head(ROWS_SHOWN).to_html(index=has_row_labels, escape=True, border=0))
        if len(frame) > ROWS_SHOWN:
            parts.append(f"<p>The first {ROWS_SHOWN} of {len(frame):,} rows. <code>to_frame()</code> gives all.</p>")
        return f"<div>{''.join(parts)}</div>"


def note_lines(notes: Iterable[str]) -> list[str]:
    """Notes or warnings, as the closing lines of a summary."""
    return [Message("Note: ", note) for note in notes]


def frame_with_notes(rows: Sequence[Mapping[str, object]], columns: list[str] | None = None) -> pd.DataFrame:
    """A table whose note column may hold a `Message`, which pandas would turn into plain text."""
    frame = pd.DataFrame(rows, columns=columns)
    if any(isinstance(row.get("note"), Message) for row in rows):
        frame["note"] = pd.Series([row.get("note") for row in rows], dtype=object)
    return frame
