"""Words the core's messages for a page, where an option is a control."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.messages import Message, Option, Topic, worded
from ionotrend.core.reading.options import REPAIRS, ROLES
from ionotrend.core.reading.previews import ROLE_NAMES
from ionotrend.dashboard.figures.content import Chart, Finding, Table

Shown = TypeVar("Shown")
CORRECTING = "Correct the reading"
# The labels of the controls, by the option that each sets.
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
ANALYSIS_LABELS = {"max_lag": "Maximum lag", "months": "Months", "block_years": "Published: years a block"}
LABELS = PARSING_LABELS | MONTHLY_LABELS | ANALYSIS_LABELS
# For the options that no one control sets.
IN_WORDS = {
    "columns": "the choice of columns",
    "stations": "the dropped files",
    "skip_repairs": "fewer repairs",
    "lengths": "the windows' lengths",
    "sizes": "the networks' sizes",
}


def _distance(chord: float) -> str:
    return f"{chord * EARTH_RADIUS_KM:,.0f} km"


ADVICE: dict[Topic, Callable[[float], str]] = {
    Topic.LEAVE_OUT: lambda _: "Clear it.",
    Topic.CHORD: _distance,
    Topic.LAG_AS_CHORD: lambda _: f"Give a distance above 0 and up to {_distance(2)}, the Earth's diameter.",
    Topic.RANGE_AS_CHORD: lambda chord: f"The range, {_distance(chord)}, is far beyond any distance on Earth.",
    Topic.NAMED_MONTHS: lambda _: ", in “Months”",
    Topic.READ_AN_INDEX: lambda _: "press “Use as solar index”",
    Topic.ALLOW_FOR_DRIFT: lambda _: "Choose a drift in “Allow for latitude”, on the Variogram page",
}


def label_of(option: str) -> str:
    """Of the control for an option, or for "columns." and a role."""
    field, _, role = option.partition(".")
    if field != "columns":
        return LABELS[field]
    return f"{ROLE_NAMES.get(role, role).capitalize()} column" if role else "Columns"


def with_controls(message: str, in_sight: str = "") -> str:
    """Says where the first folded control is to be found, unless it is the one labelled `in_sight`."""
    located = False

    def named(option: Option) -> str:
        nonlocal located
        words = _control(option)
        is_folded = option.name in (*PARSING_LABELS, "columns", "index") and words != f"“{in_sight}”"
        if is_folded and not located:
            located = True
            return f"{words} under “{CORRECTING}”"
        return words

    return worded(message, named, ADVICE)


def _control(option: Option) -> str:
    """A noun phrase, which can stand where a flag or an argument would."""
    match option.name, option.values:
        case "index", _:
            return f"“{label_of('columns.value')}”"
        case "columns", [dict(headers)] if len(headers) == 1 and (role := min(headers)) in ROLES:
            return f"“{label_of(f'columns.{role}')}”"
        case "columns", [_]:
            return "the column menus"
        case "merge", [[[*codes]]]:
            return f"{','.join(map(str, codes))} in “{LABELS['merge']}”"
        case "skip_repairs", [[str(repair)]] if repair in REPAIRS:
            return f"“{REPAIRS[repair]}” unticked"
        case name, _ if name in LABELS:
            return f"“{LABELS[name]}”"
    return IN_WORDS.get(option.name, str(option))


def naming_controls(content: Shown) -> Shown:
    """With every message in a card's content worded for a page. Plain text, such as a user's, stays as it is."""
    changes: dict[str, object] = {}
    if isinstance(content, Finding):
        changes["detail"] = with_controls(content.detail)
        changes["notes"] = tuple(map(with_controls, content.notes))
        changes["caveats"] = tuple(map(with_controls, content.caveats))
    if isinstance(content, Chart | Table):
        changes["caption"] = with_controls(content.caption)
    if isinstance(content, Table):
        changes["frame"] = _with_worded_cells(content.frame)
    return replace(content, **changes) if changes else content  # type: ignore[type-var]


def _with_worded_cells(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.copy()
    for name, column in frame.items():
        if column.dtype == object and any(isinstance(cell, Message) for cell in column):
            frame[name] = pd.Series([with_controls(cell) for cell in column], frame.index, dtype=object)
    return frame
