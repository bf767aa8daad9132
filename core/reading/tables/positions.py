"""The stations in a table's rows, and their positions."""

import re

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import Site
from ionotrend.core.reading.tables.blocks import RowBlock, blocks
from ionotrend.core.reading.tables.cells import MISSING, parse_number, tidy
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.remarked_places import reversal_in
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.records.extent import MOST_STATIONS, checked_position, too_many_stations

COMPASS = re.compile(r"([nsew]?)\s*(.*?)\s*°?\s*([nsew]?)")
SEXAGESIMAL = re.compile(
    r"([+-]?)(\d{1,3})\s*[°od: ]\s*(\d\d?(?:[.,]\d+)?)\s*(?:['′’m: ]\s*(?:(\d\d?(?:[.,]\d+)?)\s*(?:\"|′′|''|”)?)?)?"
)
# For each coordinate: its compass letters, the positive one first, and the columns that may add to it.
COORDINATES = {"lat": ("ns", "north or south", "lat minutes"), "lon": ("ew", "east or west", "lon minutes")}
SIDES = {"lat": "south", "lon": "west"}
POSITION_ROLES = ("lat", "lon", "north or south", "east or west", "lat minutes", "lon minutes")


def parse_degrees(cell: str, directions: str) -> float:
    """105.3W and 105°18'W are -105.3. `directions` is "ns" or "ew"."""
    found = COMPASS.fullmatch(" ".join(tidy(cell).split())[:60])
    if not found or tidy(cell) in MISSING:
        return parse_number(cell)
    letter, number = found[1] or found[3], _decimal_degrees(found[2])
    if letter and (letter not in directions or (letter == directions[1] and number < 0) or (found[1] and found[3])):
        raise ValueError(
            f"which does not fit this column. Use a sign, or {directions[0].upper()} or {directions[1].upper()}"
        )
    return -number if letter == directions[1] else number


def _decimal_degrees(text: str) -> float:
    if not (found := SEXAGESIMAL.fullmatch(text)):
        return parse_number(text)
    minutes, seconds = (parse_number(part or "0") for part in found.group(3, 4))
    if max(minutes, seconds) >= 60:
        raise ValueError("whose minutes or seconds reach 60. Give decimal degrees")
    return round((int(found[2]) + minutes / 60 + seconds / 3600) * (-1 if found[1] == "-" else 1), 9)


def require_understood_position(table: Table) -> None:
    if table.has("lat") != table.has("lon"):
        missing = "lon" if table.has("lat") else "lat"
        magnetic = any(header.role == missing and header.magnetic for header in table.headers)
        raise table.lacking(f"{'geographic ' * magnetic}{missing} column", missing)
    for role in COORDINATES if table.has("lat") else ():
        header = table.header(role)
        if header.unknown and role not in table.chosen:
            raise Question(
                Message(
                    f"{' '.join(header.unknown)!r} in the header {header.text!r} is not understood. If the "
                    "column is geographic, in degrees north and east, confirm it with ",
                    Option("columns", ({role: header.name},)),
                    ".",
                ).about(table.name),
                f"columns.{role}",
                [header.text],
            )
        if header.radians:
            table.note(f"{header.text} was converted from radians.")


def sites_of(block: RowBlock, unnamed: Site) -> tuple[list[Site], Array]:
    """The distinct stations and positions, and each row's number among them.

    `unnamed` stands in for whichever of the station and the position the table has no columns for.
    """
    table = block.table
    keys = np.zeros(len(block), dtype=np.int64)
    for cells in (block.cells(role) for role in ("station", *POSITION_ROLES) if table.has(role)):
        keys = (keys if keys.max() < 2**31 else pd.factorize(keys)[0]) * len(cells.texts) + cells.codes
    numbers, distinct = pd.factorize(keys)
    if len(distinct) > 2 * MOST_STATIONS:
        raise too_many_stations(table.name, len(distinct))
    first_rows = np.zeros(len(distinct), dtype=int)
    first_rows[numbers[::-1]] = np.arange(len(block))[::-1]
    firsts = RowBlock(table, block.frame.iloc[first_rows])

    codes, names = (_labels(firsts, role, default) for role, default in zip(("station", "name"), unnamed, strict=False))
    if table.has("station"):
        firsts.cells("station").require(
            np.array(codes) != "", "and each row needs a station. Give its code, or remove the row"
        )
    positions = _positions(firsts) if table.has("lat") else [(unnamed.latitude, unnamed.longitude)] * len(firsts)
    return [Site(code, name, *place) for code, name, place in zip(codes, names, positions, strict=True)], numbers


def _labels(block: RowBlock, role: str, default: object) -> list[str]:
    if not block.table.has(role):
        return [str(default)] * len(block)
    cells = block.cells(role)
    return [block.table.text.label(cells.texts[code]) for code in cells.codes]


def _positions(block: RowBlock) -> list[tuple[float | None, float | None]]:
    latitude, longitude = _degrees(block, "lat"), _degrees(block, "lon")
    for role, own, other in (("lat", latitude, longitude), ("lon", longitude, latitude)):
        block.cells(role).require(~np.isnan(own) | np.isnan(other), "but the other coordinate is given. Give both")
    return [
        (None, None) if np.isnan(north) else checked_position(north, east, block.place(row))
        for row, (north, east) in enumerate(zip(latitude.tolist(), longitude.tolist(), strict=True))
    ]


def _degrees(block: RowBlock, role: str) -> Array:
    """North or east, with whatever the header and the neighbouring columns add."""
    table, (letters, hemisphere, minutes) = block.table, COORDINATES[role]
    header, cells = table.header(role), block.cells(role)
    degrees = cells.parsed(lambda text: parse_degrees(text, letters))
    if header.radians:
        cells.require(~(np.abs(degrees) > 2 * np.pi), "which is too large for radians. Correct the header")
        degrees = np.round(np.degrees(degrees), 6)
    if header.pointed_minutes:
        whole, hundredths = np.trunc(degrees), np.round(100 * np.fmod(degrees, 1), 6)
        cells.require(~(np.abs(hundredths) >= 60), "whose minutes reach 60. Correct the header")
        degrees = np.round(whole + hundredths / 60, 9)
    if role == "lat" and "colat" in key_of(header.text):
        cells.require(~((degrees < 0) | (degrees > 180)), "and a colatitude must be from 0 to 180")
        table.note(f"{header.text} was converted to latitude.")
        return np.round(90 - degrees, 9)
    if table.has(minutes):
        degrees = np.round(degrees + np.copysign(np.nan_to_num(block.cells(minutes).numbers()) / 60, degrees), 9)
    lettered = cells.parsed(lambda text: bool(re.search(rf"^[{letters}]|[{letters}]$", tidy(text)))) > 0
    negative = np.full(len(block), header.directions == letters[1]) & ~lettered
    if table.has(hemisphere):
        negative = block.cells(hemisphere).parsed(lambda text: _is_negative(text, letters)) > 0
        return np.where(negative, -np.abs(degrees), degrees)
    if header.directions != letters[1] and (reversal := reversal_in(table.remarks, letters, table.name)):
        if header.directions or (not reversal.outright and (degrees[~lettered] < 0).any()):
            raise InputError(
                f"{table.name}: {reversal.remark} disagrees with the header or the signs of {header.text!r}. "
                "Remove whichever is wrong."
            )
        table.note(f"{header.text} was taken as positive to the {SIDES[role]}, as {reversal.remark} says.")
        return np.where(lettered, degrees, -degrees)
    if negative.any() and not (degrees[negative] > 0).any():
        # Under such a header, some people write the sign as well. Only a mixture of signs shows that they didn't.
        cells.require(~(degrees < 0), f"though its header says {letters[1].upper()}. Remove the sign or the letter")
    return np.where(negative, -degrees, degrees)


def _is_negative(cell: str, letters: str) -> bool:
    if (letter := tidy(cell)[:1]) not in letters:
        raise ValueError(f"and must be {letters[0].upper()} or {letters[1].upper()}")
    return letter == letters[1]


def read_station_table(table: Table) -> list[Site]:
    require_understood_position(table)
    return [site for block in blocks(table) for site in sites_of(block, Site(""))[0]]
