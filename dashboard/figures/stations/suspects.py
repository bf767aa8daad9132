"""The stretches that look faulty."""

import pandas as pd

from ionotrend.core.errors import InputError, counted
from ionotrend.core.messages import joined
from ionotrend.core.records import Records
from ionotrend.core.trend.checks.suspects import mendings
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.figures.wording import station_titles, with_unit

NONE_FOUND = "No stretch looks faulty. A step shows only against two or more other stations."


def months_in_words(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def ranked(frame: pd.DataFrame, records: Records) -> Table:
    """`frame` is from `find_suspects`. A row's key is the edit that accepts it."""
    passed_over = frame.attrs.get("not_judged", "")
    if frame.empty:
        raise InputError(joined([NONE_FOUND, passed_over]))
    titles, quantity, edits = (
        dict(zip(records.stations, station_titles(records), strict=True)),
        records.quantity,
        mendings(frame),
    )
    columns = {
        "Station": [titles[code] for code in frame["station"]],
        "Kind": list(frame["kind"]),
        "Months": list(map(months_in_words, frame["first"], frame["last"])),
        with_unit("Size", quantity.unit): frame["size"].to_numpy(),
        f"Effect ({quantity.trend_unit})": frame["effect"].to_numpy() * quantity.trend_scale,
        "Mended by": [edit.kind for edit in edits],
    }
    apart = {"Station": list(frame["station"]), "First month": list(frame["first"]), "Last month": list(frame["last"])}
    return Table(
        f"{counted(len(frame), 'suspect')}, ranked by their effect on the trend" if len(frame) > 1 else "1 suspect",
        pd.DataFrame(columns),
        dict.fromkeys(list(columns)[3:5], "+2"),
        joined([passed_over, "The effect is what a stretch adds to the calibrated trend of all stations and years."]),
        stations=tuple(frame["station"]),
        keys=tuple(edits),
        action="Accept",
        numbers=lambda: pd.DataFrame(columns | apart).drop(columns="Months"),
    )
