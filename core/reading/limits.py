"""How much can be read. Each limit is well above the hourly archive of 250 stations over 70 years."""

from ionotrend.core.errors import InputError

GIGABYTE = 10**9

MOST_FILES = 100_000
MOST_FILE_BYTES = 2 * GIGABYTE  # for one table, packed or unpacked
MOST_BYTES = 20 * GIGABYTE  # unpacked, in all
MOST_WORKBOOK_BYTES = 400_000_000  # unpacked; workbooks are slow to read
MOST_LINE_BYTES = 1_000_000
MOST_COLUMNS = 6_100
MOST_NESTING = 3  # archives within archives
MOST_ROWS = 500_000_000
MOST_KEPT_ROWS = 30_000_000  # held in memory, at 20 bytes each


def too_many_rows(subject: str, rows: int) -> InputError:
    return InputError(
        f"{subject} {rows:,} rows, and the limit is {MOST_KEPT_ROWS:,}. "
        "Use ionotrend convert on the original files, and open its table."
    )
