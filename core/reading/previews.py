"""The first rows of each file, with what was made of each column, whether or not the file can be read."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ionotrend.core.arrays import month_label
from ionotrend.core.errors import InputError
from ionotrend.core.reading.archives.catalogue import archive_of
from ionotrend.core.reading.files.decoding import Text, measure
from ionotrend.core.reading.files.given import corrected_sources
from ionotrend.core.reading.files.unpacking import Source, Upload, naming_damage
from ionotrend.core.reading.indices.loader import indices_among_records
from ionotrend.core.reading.indices.recognition import holds_only_indices, provided_by
from ionotrend.core.reading.loader import LARGEST_STATION_TABLE
from ionotrend.core.reading.monthly.sites import SiteRegister
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import LOCAL, NO_HOUR, WHOLE_MONTH, Parsed, Site
from ionotrend.core.reading.tables.blocks import blocks
from ionotrend.core.reading.tables.columns import Table, lay_out
from ionotrend.core.reading.tables.layout import find_layout
from ionotrend.core.reading.tables.positions import COORDINATES, read_station_table, sites_of
from ionotrend.core.reading.tables.reader import TableReader, is_station_table
from ionotrend.core.reading.tables.shapes import IsStation, ValueColumn
from ionotrend.core.reading.tables.times import TimeReader
from ionotrend.core.reading.tables.values import Measure
from ionotrend.core.reading.vocabulary.units import unit_factors

MOST_PREVIEWS, MOST_OF_AN_UPLOAD, MOST_ROWS, MOST_COLUMNS = 200, 30, 8, 200
NOT_USED, NOT_SETTLED = "not used", "not settled"
ROLE_NAMES = {"lat": "latitude", "lon": "longitude", "doy": "day of year", "name": "station name"}
Cells = tuple[str, ...]


@dataclass(frozen=True)
class Preview:
    """`name` is that of a file, a sheet or a member, and `upload` that of the file in which it came.

    A table's rows are as it has them. Those of an archive or an index are `parsed`, so a header is never copied out.
    """

    name: str
    upload: str
    headers: Cells = ()
    meanings: Cells = ()  # one for each header
    rows: tuple[Cells, ...] = ()
    parsed: bool = False
    problem: str = ""  # why there are no rows


def previews_of(uploads: Sequence[Upload]) -> list[Preview]:
    """Up to a bound, in the order in which the files are read."""
    register = SiteRegister(lambda: list(_listed_stations(uploads)))
    return list(islice((each for upload in uploads for each in _previews(upload, register.knows)), MOST_PREVIEWS))


def _listed_stations(uploads: Sequence[Upload]) -> Iterator[Site]:
    """A wide table's headers are known for stations by the station tables that come with it."""
    for upload in (upload for upload in uploads if len(upload.content) < LARGEST_STATION_TABLE):
        with suppress(InputError):
            for source, options in corrected_sources([upload], ReadOptions()):
                with suppress(InputError), naming_damage(source.name):
                    if is_station_table(table := lay_out(measure(source, options.encoding), options)):
                        yield from read_station_table(table)


def _previews(upload: Upload, is_station: IsStation) -> Iterator[Preview]:
    found = False
    try:
        for source, options in islice(corrected_sources([upload], ReadOptions()), MOST_OF_AN_UPLOAD):
            found = True
            yield _preview(source, upload.name, options, is_station)
    except InputError as reason:
        if not found:
            yield Preview(upload.name, upload.name, problem=str(reason))


def _preview(source: Source, upload: str, options: ReadOptions, is_station: IsStation) -> Preview:
    try:
        with naming_damage(source.name):
            text = measure(source, options.encoding)
            if provided_by(text):
                return _of_indices(text, upload, options)
            if archive := archive_of(text.head):
                return _of_archive(source.name, upload, archive.read(text, options))
            return _of_table(text, upload, options, is_station)
    except InputError as reason:
        return Preview(source.name, upload, problem=str(reason))


def _of_indices(text: Text, upload: str, options: ReadOptions) -> Preview:
    indices = list(indices_among_records(text, options).values())
    first = min(series.first_month for series in indices)
    columns = [dict(enumerate(series.values, series.first_month)) for series in indices]
    rows = tuple(
        (month_label(month), *(_number(column.get(month)) for column in columns))
        for month in range(first, first + MOST_ROWS)
    )
    meanings = ("time, monthly", *(", ".join(filter(None, ("index", series.unit))) for series in indices))
    return Preview(text.name, upload, ("Month", *(series.name for series in indices)), meanings, rows, parsed=True)


def _of_archive(name: str, upload: str, parsed: Parsed) -> Preview:
    piece = next((rows for rows in parsed.pieces if len(rows.values)), None)
    if piece is None:
        raise InputError(f"{name} has a header and no values.")
    flags = int(np.ravel(piece.flags)[0])
    stamps = np.datetime_as_string(piece.seconds[:MOST_ROWS].astype("datetime64[s]"), "m")
    days = slice(7 if flags & WHOLE_MONTH else 10)
    rows = tuple(
        (piece.sites[site].code, f"{stamp[days]} {'' if flags & NO_HOUR else stamp[11:]}".strip(), _number(value))
        for site, stamp, value in zip(piece.site, stamps, piece.values, strict=False)
    )
    time = "time" if flags & NO_HOUR else "time, local solar" if flags & LOCAL else "time, UT"
    meanings = ("station", time, ", ".join(filter(None, (piece.quantity.name, piece.quantity.unit))))
    return Preview(name, upload, ("Station", "Time", piece.quantity.name), meanings, rows, parsed=True)


def _number(value: float | None) -> str:
    return "–" if value is None or np.isnan(value) else f"{value:g}"


def _of_table(text: Text, upload: str, options: ReadOptions, is_station: IsStation) -> Preview:
    try:
        table = lay_out(text, options)
        with suppress(InputError):  # then its own rows show what is wrong
            if not is_station_table(table) and holds_only_indices(table, options, is_station):
                return _of_indices(text, upload, options)
        layout, meanings = table.layout, _meanings(table, options, is_station)
    except InputError:
        layout, meanings = find_layout(text, options), {}
    headers = tuple(layout.headers[:MOST_COLUMNS])
    rows = tuple(tuple([*row, *[""] * len(headers)][: len(headers)]) for row in layout.samples[:MOST_ROWS])
    return Preview(text.name, upload, headers, tuple(meanings.get(c, NOT_SETTLED) for c in range(len(headers))), rows)


def _meanings(table: Table, options: ReadOptions, is_station: IsStation) -> dict[int, str]:
    """By column, as far as the reader gets with the first block of rows."""
    if is_station_table(table):
        return dict.fromkeys(table.free, NOT_USED) | _roles(table, "")
    try:
        reader = TableReader(table, options, is_station)
    except InputError:
        return _roles(table, "")
    shown = [values for values in reader.shape.columns if values.column < MOST_COLUMNS]
    with suppress(InputError):
        list(islice(reader.parsed.pieces, len(shown)))  # a piece for each column, which settles its measure
    zone = _zone(table, options, reader.shape.columns[0])
    meanings = dict.fromkeys(reader.unused, NOT_USED) | _roles(table, zone)
    for values in shown:
        found = reader.measures.get(values.column)
        what = _measured(found, options.unit or table.headers[values.column].unit) if found else "values"
        meanings[values.column] = ", ".join([what, *_where_and_when(values, zone)])
    return meanings


def _zone(table: Table, options: ReadOptions, values: ValueColumn) -> str:
    """In which the times of day are read. Empty if there are none, or it is not settled."""
    times = TimeReader(table, options)
    any_year = {} if table.has("time", "year") else {"year": 2000.0}
    with suppress(InputError):
        for block in islice(blocks(table), 1):
            times.read(block, sites_of(block, Site(""))[1], any_year | values.time, values.zone_header)
    return times.zone_name


def _roles(table: Table, zone: str) -> dict[int, str]:
    meanings = {}
    for role, column in table.roles.items():
        header, words = table.headers[column], [ROLE_NAMES.get(role, role)]
        if role in COORDINATES:
            letters, hemisphere, _ = COORDINATES[role]
            if header.directions == letters[1] and not table.has(hemisphere):
                words.append("south positive" if role == "lat" else "west positive")
            words += ["radians → degrees"] * header.radians
        elif role == "time" and header.date_format:
            words.append(header.date_format)
        if zone and role == next(filter(table.has, ("hour", "time", "doy", "day")), ""):
            words.append(zone)
        meanings[column] = ", ".join(words)
    return meanings


def _measured(found: Measure, written: str) -> str:
    name, unit = found.quantity.name, found.quantity.unit
    if found.factor == 1:
        return f"{name}, {unit}" if unit else name
    if not written or unit_factors(written, unit) != (found.factor,):  # it was named elsewhere, as in a title
        written = "kHz" if (found.factor, unit) == (0.001, "MHz") else f"{found.factor:g} {unit}"
    return f"{name}, {written} → {unit}"


def _where_and_when(values: ValueColumn, zone: str) -> list[str]:
    """What the header of a wide table's column gives."""
    parts = [f"{part} {number:g} {zone if part == 'hour' else ''}".strip() for part, number in values.time.items()]
    return [f"at {values.station}"] * bool(values.station) + parts
