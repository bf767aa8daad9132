"""Checks a DataFrame of monthly values and lays it out as records. Unlike a file, it gets no quality control."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.checks import require_kind
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.records.extent import MOST_STATIONS, YEARS, checked_position, too_many_stations
from ionotrend.core.records.quantities import FOF2, Quantity, as_quantity

REQUIRED = ("station", "lat", "lon", "year", "month")
SAME_PLACE_DEGREES = 1e-6


@dataclass(frozen=True, eq=False)
class Grid:
    """The fields of `Records`, which is built on this module."""

    stations: tuple[str, ...]
    names: tuple[str, ...]
    latitude: Array
    longitude: Array
    first_month: int
    values: Array  # stations x months
    quantity: Quantity
    notes: tuple[str, ...]


def grid_from_frame(frame: pd.DataFrame, quantity: Quantity | str | None) -> Grid:
    frame = as_frame(frame)
    named = None if quantity is None else _named_column(frame, as_quantity(quantity).name)
    frame = frame.rename(columns=lambda name: str(name).strip().lower())
    value_column = _value_column(frame, named)
    if quantity is None:
        quantity = FOF2 if value_column == "fof2" else Quantity()
    quantity = in_stated_unit(quantity, _name_and_unit(named or "")[1], f"The column {named}")

    values = _numbers(frame, value_column, may_be_empty=True)
    present = ~np.isnan(values)
    notes = [] if present.all() else [f"Skipped {counted(int((~present).sum()), 'row')} with no value."]
    if value_column == "fof2" and "fof2" not in quantity.name.lower():
        notes.append(f"The table has no column {quantity.name}, so its column foF2 was taken as {quantity.label}.")
    frame, values = frame[present], values[present]
    if frame.empty:
        raise InputError("The table holds no values. It needs at least one row with a measurement.")

    rows, codes = _station_rows(frame)
    first_rows = np.unique(rows, return_index=True)[1]
    latitude, longitude = _positions(frame, rows, first_rows)
    months = 12 * _whole_numbers(frame, "year", YEARS) + _whole_numbers(frame, "month", (1, 12)) - 1

    columns = months - months.min()
    grid = np.full((len(codes), columns.max() + 1), np.nan)
    grid[rows[::-1], columns[::-1]] = values[::-1]
    for row in np.flatnonzero(grid[rows, columns] != values)[:1]:
        raise InputError(
            f"Row {frame.index[row]}: {codes[rows[row]]} has two values for {month_label(months[row])}, "
            f"{grid[rows[row], columns[row]]:g} and {values[row]:g}. Remove one of them."
        )
    if repeats := len(values) - int((~np.isnan(grid)).sum()):
        notes.append(f"Merged {counted(repeats, 'row')} that repeated another exactly.")

    given = frame["name"].iloc[first_rows] if "name" in frame else codes
    names = tuple(code if pd.isna(name) else str(name).strip() or code for code, name in zip(codes, given, strict=True))
    return Grid(codes, names, latitude, longitude, int(months.min()), grid, quantity, notes=tuple(notes))


def as_frame(table: object) -> pd.DataFrame:
    """A DataFrame from one, or from a dict of columns. The named index that `groupby` leaves becomes columns."""
    if isinstance(table, Mapping):
        try:
            table = pd.DataFrame(dict(table))
        except (TypeError, ValueError) as error:
            raise InputError(f"These columns make no table ({error}). Give a pandas DataFrame.") from None
    if isinstance(table, pd.Series):
        table = table.to_frame()
    frame = require_kind("The table", table, pd.DataFrame, "Files are read by read_records and read_solar.")
    levels = [name for name in frame.index.names if str(name).lower() in REQUIRED and name not in frame.columns]
    return frame.reset_index(levels) if levels else frame


def in_stated_unit(asked: Quantity | str, stated: str, place: str) -> Quantity:
    """The quantity that a caller asks for, in the unit that the data state. Two different units are refused."""
    quantity = as_quantity(asked)
    if not stated.strip() or stated.strip().lower() == quantity.unit.strip().lower():
        return quantity
    if quantity.unit and not (isinstance(asked, str) and asked.strip().lower() == "fof2"):  # its MHz is a default
        raise InputError(
            f"{place} is in {stated}, and {quantity.name} is wanted in {quantity.unit}. "
            "Convert the values, or correct one of the two units."
        )
    return Quantity(quantity.name, stated)


def _name_and_unit(header: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.+?)\s*[(\[]([^()]*)[)\]]", header)
    return (found[1], found[2]) if found else (header, "")


def _named_column(frame: pd.DataFrame, name: str) -> str | None:
    """The header that is the quantity's name, with or without a unit."""
    if (key := name.strip().lower()) in (*REQUIRED, "name", "value"):
        return None
    headers = [str(column).strip() for column in frame.columns]
    found = [header for header in headers if key in (header.lower(), _name_and_unit(header)[0].lower())]
    if len(found) > 1:
        raise InputError(f"The table has two columns called {name}: {listing(found)}. Keep one of them.")
    return found[0] if found else None


def _value_column(frame: pd.DataFrame, named: str | None) -> str:
    candidates = [named.lower()] if named else [name for name in ("fof2", "value") if name in frame]
    missing = [name for name in REQUIRED if name not in frame] + ([] if candidates else ["foF2 or value"])
    if missing:
        raise InputError(
            f"The table has no column {listing(missing)}. "
            f"Its columns are {listing(list(frame.columns), 12) or 'none'}; "
            "it needs station, lat, lon, year, month, and foF2 or value. "
            'For another column, give its name as the quantity: Records.from_frame(frame, "hmF2 (km)").'
        )
    if len(candidates) > 1:
        raise InputError("The table has both a foF2 and a value column. Keep one of them.")
    for name in frame.columns[frame.columns.duplicated()]:
        if name in (*REQUIRED, *candidates, "name"):
            raise InputError(f"The table has two columns called {name}. Keep one of them.")
    return candidates[0]


def _numbers(frame: pd.DataFrame, column: str, may_be_empty: bool = False) -> Array:
    cells = frame[column]
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    wrong = ~np.isfinite(numbers) & (cells.notna().to_numpy() | (not may_be_empty))
    for row in np.flatnonzero(wrong)[:1]:
        found = "is empty" if pd.isna(cells.iloc[row]) else f"holds '{cells.iloc[row]}'"
        raise InputError(f"Row {frame.index[row]}: {column} {found}. Put a number there, or remove the row.")
    return numbers


def _whole_numbers(frame: pd.DataFrame, column: str, limits: tuple[int, int]) -> Array:
    numbers = _numbers(frame, column)
    for row in np.flatnonzero((numbers % 1 != 0) | (numbers < limits[0]) | (numbers > limits[1]))[:1]:
        raise InputError(
            f"Row {frame.index[row]}: {column} is {numbers[row]:g}. "
            f"It must be a whole number from {limits[0]} to {limits[1]}."
        )
    return numbers.astype(int)


def _station_rows(frame: pd.DataFrame) -> tuple[Array, tuple[str, ...]]:
    text = frame["station"].astype(str).str.strip()
    for row in np.flatnonzero(frame["station"].isna() | (text == ""))[:1]:
        raise InputError(f"Row {frame.index[row]}: station is empty. Give its code, or remove the row.")
    rows, codes = pd.factorize(text, sort=True)
    if len(codes) > MOST_STATIONS:
        raise too_many_stations("The table", len(codes))
    return rows, tuple(codes)


def _positions(frame: pd.DataFrame, rows: Array, first_rows: Array) -> tuple[Array, Array]:
    latitude, longitude = _numbers(frame, "lat"), _numbers(frame, "lon")
    for row in np.flatnonzero((np.abs(latitude) > 90) | (np.abs(longitude) > 360))[:1]:
        checked_position(latitude[row], longitude[row], f"Row {frame.index[row]}")
    longitude = np.where((longitude < -180) | (longitude >= 180), np.round((longitude + 180) % 360 - 180, 9), longitude)
    first = first_rows[rows]
    moved = np.hypot(latitude - latitude[first], longitude - longitude[first]) > SAME_PLACE_DEGREES
    for row in np.flatnonzero(moved)[:1]:
        raise InputError(
            f"Row {frame.index[row]}: {frame['station'].iloc[row]} is at ({latitude[row]:g}, {longitude[row]:g}) "
            f"here and at ({latitude[first[row]]:g}, {longitude[first[row]]:g}) earlier. "
            "Give it one position, or give each site its own code."
        )
    return latitude[first_rows], longitude[first_rows]
