"""The parts of the tables that charts export: a row for each observation, and a named column, with its unit, for each
variable. They are made from results, and never from what is drawn.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures.wording import with_unit

Columns = Mapping[str, Any]
LATITUDE, LONGITUDE, HOUR = "Latitude (°N)", "Longitude (°E)", "Local solar time (hours)"
# Headings for the core's columns. Those of the second kind hold trends.
HEADINGS = {"lat": LATITUDE, "lon": LONGITUDE, "hour": HOUR, "p_value": "P", "max_lag": "Maximum lag (chord)"}
RATES = {"trend": "Trend", "standard_error": "Standard error", "lower": "95% lower", "upper": "95% upper"}


def dates(months: Array, yearly: bool = False) -> dict[str, Any]:
    years = {"Year": months // 12}
    return years if yearly else years | {"Month": months % 12 + 1}


def by_month(months: Array, columns: Columns, yearly: bool = False) -> pd.DataFrame:
    """A row for each month in which any column has a value."""
    return pd.DataFrame(dates(months, yearly) | dict(columns)).dropna(subset=list(columns), how="all")


def over_time(records: Records, columns: Columns) -> pd.DataFrame:
    """For curves that run over the months of these records."""
    return by_month(records.months, columns, records.yearly)


def by_station(records: Records, columns: Columns) -> pd.DataFrame:
    sites = {"Station": records.stations, "Name": records.names, LATITUDE: records.latitude}
    return pd.DataFrame(sites | {LONGITUDE: records.longitude} | dict(columns))


def by_station_and_month(records: Records, heading: str, values: Array) -> pd.DataFrame:
    """`values` are shaped as the records' own. Gaps get no row."""
    rows, columns = np.nonzero(~np.isnan(values))
    codes = np.array(records.stations, dtype=object)[rows]
    when = dates(records.months[columns], records.yearly)
    return pd.DataFrame({"Station": codes} | when | {heading: values[rows, columns]})


def stacked(parts: Mapping[str, pd.DataFrame], heading: str = "Series") -> pd.DataFrame:
    """One table, whose first column says which part each row is from."""
    whole = pd.concat([_allowing_blanks(part) for part in parts.values()], ignore_index=True)
    whole.insert(0, heading, np.repeat(list(parts), [len(part) for part in parts.values()]))
    return whole


def _allowing_blanks(frame: pd.DataFrame) -> pd.DataFrame:
    """Or one blank would turn a column's 1970 into 1970.0."""
    return frame.astype({name: "Int64" for name, column in frame.items() if column.dtype.kind in "iu"})


def band(lower: Any, upper: Any, unit: str) -> dict[str, Any]:
    return {with_unit(RATES["lower"], unit): lower, with_unit(RATES["upper"], unit): upper}


def of_trends(frame: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """One of the core's tables of trends, in the unit that the page shows."""
    columns = {}
    for name in frame.columns:
        if name in RATES:
            columns[with_unit(RATES[name], quantity.trend_unit)] = frame[name] * quantity.trend_scale
        else:
            columns[HEADINGS.get(name, name.replace("_", " ").capitalize())] = frame[name]
    return pd.DataFrame(columns)


def fit_row(fit: TrendFit) -> dict[str, Any]:
    """As a row of such a table."""
    lower, upper = fit.interval
    errors = {"standard_error": fit.standard_error, "p_value": fit.p_value, "note": fit.no_interval}
    return {"trend": fit.trend, "lower": lower, "upper": upper} | errors


def of_fits(fits: Mapping[str, TrendFit], quantity: Quantity) -> pd.DataFrame:
    return of_trends(pd.DataFrame([{"fit": name} | fit_row(fit) for name, fit in fits.items()]), quantity)
