"""Turns workbooks and Parquet files into CSV text, so that one reader serves every kind of table."""

import csv
import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from ionotrend.core.errors import InputError
from ionotrend.core.reading import limits

IN_MEMORY_BYTES = 50_000_000


@contextmanager
def _as_input_error(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # these libraries raise errors of every kind on a damaged file
        raise InputError(f"{name} cannot be read as {kind} ({error}). Save it again, or as CSV.") from None


def _check_size(name: str, text: IO[bytes]) -> None:
    if text.tell() > limits.MOST_FILE_BYTES:
        raise InputError(f"{name} holds more than {limits.MOST_FILE_BYTES / limits.GIGABYTE:g} GB as text. Split it.")


def sheets_as_text(name: str, stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes], bool]]:
    """Each sheet's title and text, and whether there are several. Formulas give their saved values."""
    import openpyxl  # slow to import, and seldom needed

    with _as_input_error(name, "a workbook"), warnings.catch_warnings(action="ignore"):  # about styles
        sheets = openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets
    for sheet in sheets:
        with tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as text:
            with _as_input_error(name, "a workbook"):
                sheet.reset_dimensions()  # the stated size is often wrong
                for number, row in enumerate(sheet.iter_rows(values_only=True)):
                    if number > 2**20:
                        raise InputError(f"{name} has more rows than a workbook can hold. Save it again, or as CSV.")
                    line = io.StringIO()
                    csv.writer(line).writerow(row)
                    text.write(line.getvalue().encode(errors="replace"))
                    _check_size(name, text)
            text.seek(0)
            yield sheet.title, text, len(sheets) > 1


@contextmanager
def parquet_as_text(name: str, stream: IO[bytes]) -> Iterator[IO[bytes]]:
    from pyarrow import csv as arrow_csv
    from pyarrow import parquet

    with tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as text:
        with _as_input_error(name, "Parquet"):
            table = parquet.ParquetFile(stream)
            about = table.metadata
            stated = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
            if max(stated, 4 * about.num_rows * about.num_columns) > limits.MOST_FILE_BYTES:
                raise InputError(
                    f"{name} unpacks to more than {limits.MOST_FILE_BYTES / limits.GIGABYTE:g} GB. Split it."
                )
            for number, batch in enumerate(table.iter_batches(8192)):
                arrow_csv.write_csv(batch, text, arrow_csv.WriteOptions(include_header=number == 0))
                _check_size(name, text)
        text.seek(0)
        yield text
