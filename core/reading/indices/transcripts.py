"""A file that is no plain table, copied out as one, so that the table reader's checks apply to it."""

from dataclasses import dataclass, field

import pandas as pd

from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.tables.blocks import RowBlock
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.headers import read_header
from ionotrend.core.reading.tables.layout import SAMPLE_ROWS, Layout


@dataclass
class Transcript:
    headers: list[str]
    rows: dict[int, list[str]] = field(default_factory=dict)  # by their numbers in the file
    row_word: str = "line"  # what those numbers count
    title: str = ""
    notes: list[str] = field(default_factory=list)

    def laid_out(self, text: Text) -> tuple[Table, list[RowBlock]]:
        rows = list(self.rows.values())
        layout = Layout(";", 0, self.headers, rows[:SAMPLE_ROWS], self.title)  # a comma is then a decimal mark
        table = Table(text, layout, [read_header(header) for header in self.headers])
        for column, header in enumerate(table.headers):
            if header.role:
                table.roles.setdefault(header.role, column)
        for note in self.notes:
            table.note(note)
        frame = pd.DataFrame(rows, index=list(self.rows), dtype=object).astype("category")
        return table, [_Rows(table, frame, self.row_word)] if rows else []


@dataclass(frozen=True)
class _Rows(RowBlock):
    row_word: str

    def row_name(self, row: int) -> str:
        return f"{self.row_word} {self.frame.index[row]}"
