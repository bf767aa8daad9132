"""Lays records out as an xarray object, and reads them back. xarray is optional, and slow to import."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.checks import described, require_number, require_numbers
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.messages import Kind, Note, Weight
from ionotrend.core.records.extent import as_code
from ionotrend.core.records.frames import Grid, grid_from_frame, in_stated_unit
from ionotrend.core.records.quantities import Quantity, as_quantity

NUMPY_FIRST_MONTH = 12 * 1970  # datetime64 counts from January 1970
JULY = 7  # where records keep a year's value
NOTES = "ionotrend_notes"
NOTE_KINDS = "ionotrend_note_kinds"  # the kind and the weight of each note that has them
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
        NOTE_KINDS: json.dumps({note: [note.kind, note.weight] for note in grid.notes if isinstance(note, Note)}),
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


def grid_from_array(data: Any, quantity: Quantity | str | None) -> tuple[Grid, float | None, bool]:
    """The records' fields, planted trend and whether they are yearly. It goes through a table, to get its checks."""
    if not is_xarray(data) or not hasattr(data, "coords"):
        raise InputError(f"from_xarray needs a DataArray or a Dataset, and this is {described(data)}. {LAYOUT}")
    array = _only_variable(data, quantity) if hasattr(data, "data_vars") else data
    if "station" in array.coords and "station" not in array.dims and array["station"].ndim == 0:
        array = array.expand_dims("station")  # what .sel(station=code) leaves
    if set(array.dims) != {"station", "time"}:
        raise InputError(f"The array's dimensions are {listing(array.dims) or 'none'}. {LAYOUT}")
    array = array.transpose("station", "time")

    attributes = array.attrs
    if quantity is None:
        name = str(attributes.get("long_name", array.name or "value"))
        quantity = Quantity(name, str(attributes["units"])) if "units" in attributes else name
    else:
        quantity = in_stated_unit(quantity, str(attributes.get("units", "")), "The array")
    years, months = _calendar(array)
    yearly, about_time = _time_step(12 * years + months - 1, attributes.get("time_step"))
    values, about_gaps = _values(array)
    rows = _observed_rows(array, values, years, np.full_like(months, JULY) if yearly else months)
    grid = grid_from_frame(rows, quantity)
    planted = attributes.get("planted_trend")
    planted_trend = None if planted is None else require_number("The attribute planted_trend", planted)
    return replace(grid, notes=_notes(attributes) + about_time + about_gaps + grid.notes), planted_trend, yearly


def _only_variable(dataset: Any, quantity: Quantity | str | None) -> Any:
    curves = [name for name, variable in dataset.data_vars.items() if "time" in variable.dims]
    named = [name for name in curves if quantity and str(name).lower() == as_quantity(quantity).name.lower()]
    if len(named or curves) != 1:
        raise InputError(
            f"The dataset's variables over time are {listing(curves) or 'none'}. Pass one, as dataset[name]. {LAYOUT}"
        )
    # Files often store positions as variables, which picking the curves alone would drop.
    return dataset.set_coords([name for name in dataset.data_vars if name not in curves])[(named or curves)[0]]


def _calendar(array: Any) -> tuple[Array, Array]:
    try:
        years = array["time"].dt.year.to_numpy()
        months = array["time"].dt.month.to_numpy()
    except (AttributeError, TypeError):
        raise InputError(f"The array's time does not hold dates. {LAYOUT}") from None
    if len(np.unique(12 * years + months)) < len(months):
        raise InputError('The array has several times in one month. Reduce it with .resample(time="MS").median().')
    return years, months


def _time_step(months: Array, stated: object) -> tuple[bool, tuple[str, ...]]:
    """Whether the values are yearly, with a note if the dates are sparse and nothing says what they stand for."""
    if stated in ("year", "month") or len(months) < 2:
        return stated == "year", ()
    step = int(np.gcd.reduce(np.diff(months)))
    if step % 12 == 0 and months[0] % 12 in (0, 11):  # as resampling dates a year
        return True, (
            "The array has one date a year, so each value was taken to stand for its whole year. "
            'If they are single months, say so with .assign_attrs(time_step="month").',
        )
    sparse = (
        f"The array's dates are {step} months apart, and each value was taken as that of its month alone. "
        'If they stand for whole years, say so with .assign_attrs(time_step="year").'
    )
    return False, (sparse,) if step > 1 else ()


def _values(array: Any) -> tuple[Array, tuple[str, ...]]:
    """The values, with gaps where the attributes of an undecoded array say that one is missing."""
    if np.any(array.attrs.get("scale_factor", 1) != 1) or np.any(array.attrs.get("add_offset", 0) != 0):
        raise InputError("The array is packed with scale_factor or add_offset. Unpack it with xarray.decode_cf.")
    values = require_numbers("The array's values", array.to_numpy())
    notes = []
    for name in ("_FillValue", "missing_value"):
        for given in np.ravel(array.attrs.get(name) if array.attrs.get(name) is not None else []):
            marker = require_number(f"The attribute {name}", given)
            missing = np.isclose(values, marker, rtol=2e-7, atol=0)  # either may have been in single precision
            if missing.any():
                values = np.where(missing, np.nan, values)
                notes.append(f"Took {counted(int(missing.sum()), 'value')} of {marker:g} as missing, as {name} says.")
    return values, tuple(notes)


def _observed_rows(array: Any, values: Array, years: Array, months: Array) -> pd.DataFrame:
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
        sentences = [str(note) for note in json.loads(attributes.get(NOTES, "[]"))]
    except (TypeError, ValueError):
        raise InputError(f"The attribute {NOTES} is not a JSON list. Delete it.") from None
    try:
        stored = json.loads(attributes.get(NOTE_KINDS, "{}")).items()
        known = {text: Note(text, kind=Kind(kind), weight=Weight(weight)) for text, (kind, weight) in stored}
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"The attribute {NOTE_KINDS} cannot be read. Delete it.") from None
    return tuple(known.get(sentence, sentence) for sentence in sentences)


def aligned(given: Any, stations: tuple[str, ...], months: Array, quantity: Quantity) -> Any:
    """The values of a labelled array or table, in the order of these stations and months. Others pass unchanged."""
    if is_xarray(given) and hasattr(given, "coords"):
        array = _only_variable(given, quantity) if hasattr(given, "data_vars") else given
        if set(array.dims) != {"station", "time"}:
            raise InputError(f"The values' dimensions are {listing(array.dims) or 'none'}, and must be station, time.")
        array = array.transpose("station", "time")
        in_stated_unit(quantity, str(array.attrs.get("units", "")), "The array")
        values = _values(array)[0]
        rows = array.get_index("station")
        columns = array.get_index("time")
    elif isinstance(given, pd.DataFrame):
        values = require_numbers("The values", given)
        rows = given.index
        columns = given.columns
    else:
        return given
    if values.shape != (len(stations), len(months)):
        return values  # the caller names the remedy for a wrong shape
    by_row = _order("station", rows, [as_code(label, stations) for label in rows], list(stations))
    by_column = _order("month", columns, list(map(_month_of, columns)), list(map(month_label, months.tolist())))
    return values[np.ix_(by_row, by_column)]


def _month_of(label: Any) -> str:
    """From a date, (year, month), or a number of `Records.months` or `Records.time`."""
    try:
        if isinstance(label, int | np.integer):
            return month_label(int(label))
        if isinstance(label, float):
            return month_label(int(12 * label + 1e-6))
        date = pd.Period(label, "M") if isinstance(label, str) else label
        year, month = date[-2:] if isinstance(date, tuple) else (date.year, date.month)
        return month_label(12 * int(year) + int(month) - 1)
    except (AttributeError, OverflowError, TypeError, ValueError):
        return str(label)


def _order(what: str, labels: pd.Index, found: list[str], wanted: list[str]) -> list[int]:
    """Where each wanted label is. An axis that only counts from zero has no labels, and keeps its order."""
    places = {label: place for place, label in enumerate(found)}
    missing = [label for label in wanted if label not in places]
    if missing and list(labels) == list(range(len(wanted))):
        return list(range(len(wanted)))
    remedy = "Label them with these records' stations and months, or pass .to_numpy() to go by position."
    if missing:
        raise InputError(f"The values have no {what} {listing(missing)}. {remedy}")
    if isinstance(labels, pd.RangeIndex) and labels.start == 0 and found != wanted:
        raise InputError(f"The values' row numbers could be positions or station codes. Use text for codes. {remedy}")
    return [places[label] for label in wanted]
