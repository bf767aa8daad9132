"""The 2017 authors' own table. Its layout is known only from their scripts, and no user can mend it.

So where the usual reader would stop and ask, this one sets rows aside, and counts them.
"""

import csv
import hashlib
from collections import Counter
from contextlib import suppress

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError, listing
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.reading.measurements import Dataset, FileReport, measurements
from ionotrend.core.reading.rows import NO_HOUR, UNKNOWN_CONFIDENCE, WHOLE_MONTH, Site, month_start
from ionotrend.core.reading.vocabulary.quantities import fill_values
from ionotrend.core.records.extent import YEARS, checked_position
from ionotrend.core.records.quantities import FOF2

TABLE_NAME, STATIONS_NAME = "DATA_PROC.csv", "IonoStations.txt"
FORMAT = "the 2017 authors' table"
SAME_DEGREES = 1.0


def read_authors_table(table: bytes, stations: bytes) -> Dataset:
    frame, total = _cells(table)
    dropped, notes = Counter({"Too many or too few cells": total - len(frame)}), []

    def set_aside(reason: str, rows: "pd.Series[bool]", named: bool = False) -> pd.DataFrame:
        dropped[reason] += int(rows.sum())
        if named and rows.any():
            notes.append(f"{TABLE_NAME}: {reason.lower()}, at {listing(sorted(set(frame['code'][rows])))}.")
        return frame[~rows]

    sites, swapped = _sites(stations)
    frame["code"] = frame["code"].map(lambda code: code.zfill(5) if code.isdecimal() else code.upper())
    frame = set_aside(
        "No year or month", ~(frame["year"].isin(range(YEARS[0], YEARS[1] + 1)) & frame["month"].isin(range(1, 13)))
    )
    frame = set_aside("No value", ~np.isfinite(frame["value"]) | frame["value"].isin(fill_values(FOF2)))
    frame = set_aside("No position", ~frame["code"].isin(sites), named=True)
    month, day = ["code", "year", "month"], ["code", "year", "month", "day"]
    has_noon = (frame["hour"] == 12).groupby([frame[name] for name in day]).transform("any")
    frame = set_aside("Another hour than 12, which is taken as local noon", has_noon & (frame["hour"] != 12))
    frame = set_aside("Exact repeats", frame.duplicated([*day, "value"]))
    frame = set_aside("Conflicting repeats", frame.duplicated(day, keep=False), named=True)
    monthly = frame.groupby(month, as_index=False)["value"].median()
    if len(monthly) < len(frame):
        dropped["Days that went into their month's median"] = len(frame) - len(monthly)
    if monthly.empty:
        reasons = listing([f"{reason.lower()} ({count:,})" for reason, count in (+dropped).items()])
        raise InputError(f"{TABLE_NAME} has no row that can be used: {reasons or 'it is empty'}. Download it again.")
    codes, numbers = np.unique(monthly["code"].to_numpy(str), return_inverse=True)
    if swapped := [code for code in swapped if code in codes]:
        notes.append(
            f"{STATIONS_NAME} exchanges the latitude and longitude of {listing(swapped)}, which were put right."
        )
    seconds = month_start((12 * monthly["year"] + monthly["month"] - 1).to_numpy(int))
    found = measurements(numbers, seconds, monthly["value"].to_numpy(), WHOLE_MONTH | NO_HOUR, UNKNOWN_CONFIDENCE)
    report = FileReport(TABLE_NAME, FORMAT, total, hashlib.sha256(table).hexdigest())
    return Dataset(FOF2, tuple(sites[code] for code in codes), found, (report,), dict(+dropped), tuple(notes))


def _cells(table: bytes) -> tuple[pd.DataFrame, int]:
    """The columns that matter, and the number of rows that the file has. A missing day or hour is -1."""
    lines = table.decode("utf-8-sig", errors="replace").replace("\0", "").splitlines()
    # A line at a time, so that one stray quote costs one row.
    header, *rows = [next(csv.reader([line[:100_000]])) for line in lines if line.strip()] or [[]]
    header = [name.strip().upper() for name in header]
    if rows and Counter(map(len, rows)).most_common(1)[0][0] == len(header) + 1:  # R's names for the rows
        header.insert(0, "")
    if not {"CODE", "FREQ"} <= set(header) or not ({"YEAR", "MONTH"} <= set(header) or "DATE" in header):
        raise InputError(f"{TABLE_NAME} lacks the columns CODE, YEAR, MONTH and FREQ. Download it again.")
    whole = [row for row in rows if len(row) == len(header)]

    def column(name: str) -> "pd.Series[str]":
        return pd.Series([row[header.index(name)].strip() if name in header else "" for row in whole], dtype=object)

    def numbers(name: str) -> "pd.Series[float]":
        return pd.to_numeric(column(name), errors="coerce").astype(float)

    dated = column("DATE").str.extract(r"^(\d{4})-(\d\d?)\b").astype(float)
    frame = pd.DataFrame(
        {
            "code": column("CODE"),
            "year": numbers("YEAR").fillna(dated[0]),
            "month": numbers("MONTH").fillna(dated[1]),
            "day": numbers("DAY").fillna(-1),
            "hour": numbers("HOUR").fillna(-1),
            "value": numbers("FREQ"),
        }
    )
    return frame, len(rows)


def _sites(stations: bytes) -> tuple[dict[str, Site], list[str]]:
    """By code, and the codes whose position was the wrong way round. A code with two positions has none."""
    catalogue = {row[0]: Site(*row) for row in station_catalogue().itertuples(index=False)}
    listed: dict[str, set[Site]] = {}
    swapped = []
    for line in stations.decode("utf-8-sig", errors="replace").splitlines()[1:]:
        with suppress(ValueError):
            code, east, north = (cell.strip(' "').upper() for cell in line.split("|")[:3])
            place, known = (float(north), float(east)), catalogue.get(code, Site(code))
            if known.latitude is not None:
                fits, fits_swapped = (
                    np.allclose(each, np.array(known[2:]), atol=SAME_DEGREES) for each in (place, place[::-1])
                )
                if fits_swapped and not fits:
                    place = place[::-1]
                    swapped.append(code)
            listed.setdefault(code, set()).add(Site(code, known.name, *checked_position(*place, code)))
    return catalogue | {code: places.pop() for code, places in listed.items() if len(places) == 1}, swapped
