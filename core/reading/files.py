"""Reads long CSV tables."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.monthly import records_from_table
from ionotrend.core.records import Records

PathName = str | PathLike[str]


def read_records(paths: PathName | Iterable[PathName], stations: PathName | None = None) -> Records:
    """Read one CSV file or several, with the columns station, lat, lon, year, month, and foF2 or value.

    `stations` is a CSV file of station, lat and lon, for tables that give no positions.
    """
    names = [str(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    if not names:
        raise InputError("No file was given. Name at least one.")
    table = pd.concat({name: _read_csv(Path(name)) for name in names})
    if stations is not None and "station" in table:
        positions = _read_csv(Path(stations))
        if not {"station", "lat", "lon"} <= set(positions):
            raise InputError(f"{stations} needs the columns station, lat and lon.")
        by_code = positions.drop_duplicates("station").set_index("station")
        table = table.assign(lat=table["station"].map(by_code["lat"]), lon=table["station"].map(by_code["lon"]))
    return records_from_table(table, place=lambda row: f"{row[0]}, line {row[1] + 2}", source=listing(names))


def _read_csv(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=["", "NaN"], skip_blank_lines=False)
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}. Check the name and the folder.") from None
    except ValueError as error:
        raise InputError(f"{path} is not a UTF-8 CSV table ({str(error).strip()}). Save it as one.") from None
    return table.rename(columns=lambda name: name.strip().lower()).dropna(how="all")


def read_stations(path: PathName) -> pd.DataFrame:
    table = _read_csv(Path(path))
    try:
        return table[["station", "lat", "lon"]].astype({"lat": float, "lon": float})
    except (KeyError, ValueError):
        raise InputError(f"{path} needs the columns station, lat and lon, with positions in degrees.") from None
