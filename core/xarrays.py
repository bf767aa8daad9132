"""Lays records out as an xarray object, and reads them back. xarray is optional, and slow to import."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.checks import described, require_number, require_numbers
from ionotrend.core.errors import InputError, listing
from ionotrend.core.frames import Grid, grid_from_frame
from ionotrend.core.quantities import Quantity

NUMPY_FIRST_MONTH = 12 * 1970  # datetime64 counts from January 1970
NOTES = "ionotrend_notes"
LAYOUT = "Records need the dimensions station and time, with dates for time, and lat and lon for each station."


def is_xarray(value: object) -> bool:
    return type(value).__module__.partition(".")[0] == "xarray"


def array_from_grid(grid: Grid, planted_trend: float | None) -> Any:
    """A DataArray whose attributes are all text or numbers, since netCDF stores neither None nor an empty list."""
    try:
        import xarray
    except ImportError:
        raise InputError("This needs xarray. Install it with `pip install xarray`, or use to_frame().") from None

    months = grid.first_month - NUMPY_FIRST_MONTH + np.arange(grid.values.shape[1])
    attributes: dict[str, str | float] = {
        "long_name": grid.quantity.name,
        "units": grid.quantity.unit,
        NOTES: json.dumps(grid.notes),
    }
    if planted_trend is not None:
        attributes["planted_trend"] = planted_trend
    coordinates = {
        "station": list(grid.stations),
        "time": months.astype("datetime64[M]").astype("datetime64[ns]"),
        "name": ("station", list(grid.names)),
        "lat": ("station", grid.latitude.copy(), {"units": "degrees_north"}),
        "lon": ("station", grid.longitude.copy(), {"units": "degrees_east"}),
    }
    name = grid.quantity.name
    is_usable = name.isascii() and name.isidentifier() and name not in coordinates
    return xarray.DataArray(
        grid.values.copy(), coordinates, ("station", "time"), name=name if is_usable else "value", attrs=attributes
    )


def grid_from_array(data: Any, quantity: Quantity | str | None) -> tuple[Grid, float | None]:
    """The fields of the records, and their planted trend. It goes through a table, to get a table's checks."""
    if not is_xarray(data) or not hasattr(data, "coords"):
        raise InputError(f"from_xarray needs a DataArray or a Dataset, and this is {described(data)}. {LAYOUT}")
    array = _only_variable(data) if hasattr(data, "data_vars") else data
    if "station" in array.coords and "station" not in array.dims and array["station"].ndim == 0:
        array = array.expand_dims("station")  # what .sel(station=code) leaves
    if set(array.dims) != {"station", "time"}:
        raise InputError(f"The array's dimensions are {listing(array.dims) or 'none'}. {LAYOUT}")
    array = array.transpose("station", "time")

    attributes = array.attrs
    if quantity is None:
        name = str(attributes.get("long_name", array.name or "value"))
        quantity = Quantity(name, str(attributes["units"])) if "units" in attributes else name
    grid = grid_from_frame(_observed_rows(array), quantity)
    planted = attributes.get("planted_trend")
    planted_trend = None if planted is None else require_number("The attribute planted_trend", planted)
    return replace(grid, notes=_notes(attributes) + grid.notes), planted_trend


def _only_variable(dataset: Any) -> Any:
    curves = [name for name, variable in dataset.data_vars.items() if "time" in variable.dims]
    if len(curves) != 1:
        raise InputError(
            f"The dataset's variables over time are {listing(curves) or 'none'}. Pass one, as dataset[name]. {LAYOUT}"
        )
    # Files often store positions as variables, which picking the curves alone would drop.
    return dataset.set_coords([name for name in dataset.data_vars if name not in curves])[curves[0]]


def _observed_rows(array: Any) -> pd.DataFrame:
    try:
        years, months = array["time"].dt.year.to_numpy(), array["time"].dt.month.to_numpy()
    except (AttributeError, TypeError):
        raise InputError(f"The array's time does not hold dates. {LAYOUT}") from None
    if len(np.unique(12 * years + months)) < len(months):
        raise InputError('The array has several times in one month. Reduce it with .resample(time="MS").median().')

    values = require_numbers("The array's values", array.to_numpy())
    rows, columns = np.nonzero(~np.isnan(values))
    table = {
        "station": _by_station(array, "station")[rows],
        "lat": _by_station(array, "lat", "latitude")[rows],
        "lon": _by_station(array, "lon", "longitude")[rows],
        "year": years[columns],
        "month": months[columns],
        "value": values[rows, columns],
    }
    if "name" in array.coords:
        table["name"] = _by_station(array, "name")[rows]
    return pd.DataFrame(table)


def _by_station(array: Any, *spellings: str) -> Any:
    """A coordinate with one value for each station."""
    for name in spellings:
        if name in array.coords and set(array[name].dims) <= {"station"}:
            values = np.broadcast_to(array[name].to_numpy(), array.sizes["station"])
            return np.char.decode(values, errors="replace") if values.dtype.kind == "S" else values
    raise InputError(f"The array has no coordinate {' or '.join(spellings)} along station. {LAYOUT}")


def _notes(attributes: dict[str, Any]) -> tuple[str, ...]:
    try:
        return tuple(str(note) for note in json.loads(attributes.get(NOTES, "[]")))
    except (TypeError, ValueError):
        raise InputError(f"The attribute {NOTES} is not a JSON list. Delete it.") from None
