"""Tables that spreadsheets open safely, and that read back as they were."""

from typing import Any

import pandas as pd

from ionotrend.core.reading.files.decoding import without_formula
from ionotrend.core.records import Records


def as_csv(frame: pd.DataFrame) -> str:
    """No text in it is a formula."""

    def safe(cell: Any) -> Any:
        return without_formula(cell) if isinstance(cell, str) else cell

    text = {name: frame[name].map(safe) for name in frame if frame[name].dtype.kind not in "iufbM"}
    escaped = frame.copy()
    for name, column in text.items():
        escaped[name] = column
    return escaped.rename(columns=safe).to_csv(index=False, lineterminator="\n")


def monthly_csv(records: Records) -> str:
    """`to_frame`, followed by the stations' names, the quantity and its unit."""
    frame = records.to_frame()
    names = frame["station"].map(dict(zip(records.stations, records.names, strict=True)))
    frame = frame.assign(name=names, quantity=records.quantity.name, unit=records.quantity.unit)
    if records.yearly:
        frame = frame.drop(columns="month")
    return as_csv(frame.assign(simulated=records.simulation_label) if records.simulation_label else frame)
