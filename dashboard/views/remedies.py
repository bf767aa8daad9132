"""The core's messages name command-line flags. This rewrites them to name the controls instead."""

import re
from collections.abc import Callable

from ionotrend.core.reading.options import REPAIRS, flag_of
from ionotrend.core.reading.previews import ROLE_NAMES

CORRECTING = "Correct the reading"
# The labels of the controls, by the field of ReadOptions that each sets.
PARSING_LABELS = {
    "quantity": "Quantity",
    "unit": "Unit",
    "time_zone": "Time zone",
    "year": "Year",
    "position": "Position",
    "date_order": "Date order",
    "date_format": "Date format",
    "decimal": "Decimal mark",
    "encoding": "Encoding",
}
MONTHLY_LABELS = {
    "hour": "Local solar hour",
    "window": "Window",
    "statistic": "Statistic",
    "min_days": "Min. days",
    "min_confidence": "Min. confidence",
    "merge": "Merge codes",
}
BY_FLAG = {flag_of(option): label for option, label in (PARSING_LABELS | MONTHLY_LABELS).items()}
FLAG = r"(?<![^\s(])--[a-z]+(?:-[a-z]+)*"
COLUMN_MENUS = "the column menus"


def label_of(option: str) -> str:
    """Of the control for a field of ReadOptions, or for "columns." and a role."""
    field, _, role = option.partition(".")
    if field != "columns":
        return (PARSING_LABELS | MONTHLY_LABELS)[field]
    return f"{ROLE_NAMES.get(role, role).capitalize()} column" if role else "Columns"


def _column(found: re.Match[str]) -> str:
    return f" in “{label_of(f'columns.{found[1]}')}”"


def _named(found: re.Match[str]) -> str:
    return f"{'in ' if found[1] else ''}“{BY_FLAG[found[2]]}”" if found[2] in BY_FLAG else found[0]


# Tried in order. The last serves wherever a flag stands as a plain noun.
REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?:, as in| with)(?: --column \w+=\d+){2,}| with --column ROLE=HEADER", f" in {COLUMN_MENUS}"),
    (r"(?:, as in| with) --column ([a-z]+)=.*?(?=\.(?:\s|$)|$)", _column),
    (r"--column (cannot apply|was not applied)", r"the choice of columns \1"),
    (r" by its header or its position, with --solar-column[^.]*", " in “Value column”"),
    (r"(--[a-z-]+) \S+ or \1 [\w-]+", r"\1"),
    (r"with --date-format (?=\w)", "with --date-format: "),
    (r"give (a table of [^.]*?) with --stations", r"drop \1 with the files"),
    (r"give their positions with --stations", "drop a table of their positions with the files"),
    (r"with --stations", "in a station table dropped with the files"),
    (r"--merge (.+?) would", r"Entering \1 in --merge would"),
    (r"with --skip-repair ([a-z]+)", lambda found: f"by unticking “{REPAIRS.get(found[1], found[1])}”"),
    (r"or --skip-repair", "or untick a repair"),
    (r"(ionotrend convert [^.]*)--window", r"\1window of hours"),
    (r"(cannot apply\b.*)Leave it out\.", r"\1Clear it."),
    (r", with (?=--)", ", using "),
    (rf"(with )?({FLAG})", _named),
)
FOLDED_AWAY = re.compile(rf"“(?:{'|'.join(PARSING_LABELS.values())}|[\w ]+ column)”|{COLUMN_MENUS}")


def with_controls(message: str, in_sight: str = "") -> str:
    """Says where the first folded control is to be found, unless it is the one labelled `in_sight`."""
    if not re.search(FLAG, message):
        return message
    for pattern, replacement in REWRITES:
        message = re.sub(pattern, replacement, message)
    for found in FOLDED_AWAY.finditer(message):
        if found[0] != f"“{in_sight}”":
            return f"{message[: found.end()]} under “{CORRECTING}”{message[found.end() :]}"
    return message
