"""Reads files of any known kind, which it tells apart by their content."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.quantities import Quantity
from ionotrend.core.reading import limits
from ionotrend.core.reading.archives import bom, giro, nict, spidr
from ionotrend.core.reading.files.decoding import NotData, Text, Unrecognised, measure
from ionotrend.core.reading.files.unpacking import Given, Source, Upload, naming_damage, sources, too_large
from ionotrend.core.reading.indices.providers import monthly_series, own_table, provider_of, provider_table
from ionotrend.core.reading.measurements import (
    MEASUREMENT,
    OUTSIDE_WINDOW,
    Dataset,
    FileReport,
    in_window,
    measurements,
    require_one_quantity,
    to_local_time,
)
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.monthly.sites import SiteRegister
from ionotrend.core.reading.options import ROLES, ReadOptions
from ionotrend.core.reading.rows import Parsed, Site
from ionotrend.core.reading.tables.layout import Layout, assign_roles, find_header, missing_columns
from ionotrend.core.reading.tables.reader import read_station_table, read_table
from ionotrend.core.records import Records

ARCHIVES = (giro, spidr, nict, bom)  # each has recognises(head) and read(text, options)
LARGEST_STATION_TABLE = 2**20  # bytes, when it comes among the other files


def read_records(
    paths: Given | Iterable[Given], stations: Given | None = None, *, options: ReadOptions | None = None
) -> Records:
    """Read files, folders or archives into monthly records, whose `notes` say what was dropped or repaired.

    `stations` is a table of station, lat and lon, for files that give no positions. docs/formats.md lists the formats.
    """
    options = options or ReadOptions()
    return reduce_to_months(load_dataset(paths, stations, options, every_hour=False), options).records


def read_solar(path: Given, index: str | None = None, *, options: ReadOptions | None = None) -> SolarSeries:
    """Read a provider's index file, or any table of dates and values. `index` picks "F10.7", "sunspots" or "Ap"."""
    found = read_indices(path, options or ReadOptions())
    if index is not None and index not in found:
        raise InputError(f"The file has no {index}, only {listing(list(found))}.")
    return found[index or next(iter(found))]


def _corrected_sources(given: Iterable[Given], usual: ReadOptions) -> Iterator[tuple[Source, ReadOptions]]:
    """Each source, with the options that parse it: an upload's own corrections, or else the usual ones."""
    for item in given:
        options = usual.parsing_as(item.corrections) if isinstance(item, Upload) and item.corrections else usual
        for source in sources([item]):
            yield source, options


def read_indices(path: Given, usual: ReadOptions) -> dict[str, SolarSeries]:
    found: dict[str, SolarSeries] = {}
    for source, options in _corrected_sources([path], usual):
        with naming_damage(source.name):
            text = measure(source, options.encoding)
            provider = provider_of(text.head)
            table, unit = (provider_table(text, provider), "") if provider else own_table(text, options)
        found |= monthly_series(table, text.name, unit)
    if not found:
        raise InputError(f"{path} holds no file.")
    return found


def read_stations(path: Given, options: ReadOptions | None = None) -> pd.DataFrame:
    """A table of stations, as station, name, lat and lon."""
    sites = _station_tables([path], options or ReadOptions(), required=True)
    return pd.DataFrame(sites, columns=["station", "name", "lat", "lon"]).dropna()


def _layout(text: Text, options: ReadOptions) -> Layout:
    layout = find_header(text, options)
    assign_roles(layout, text, options)
    return layout


def _station_tables(given: list[Given], usual: ReadOptions, required: bool) -> list[Site]:
    sites = []
    for source, options in _corrected_sources(given, usual):
        with naming_damage(source.name), suppress(*[] if required and not source.contained else [InputError]):
            if required or len(source.stream.read(LARGEST_STATION_TABLE)) < LARGEST_STATION_TABLE:
                source.stream.seek(0)
                text = measure(source, options.encoding)
                layout = find_header(text, options)
                assign_roles(layout, text, replace(options, columns=()) if required else options)
                if {"station", "lat", "lon"} <= set(layout.roles) and (required or layout.is_station_table):
                    sites += read_station_table(text, layout)
                elif required:
                    raise InputError(missing_columns(layout, text, "station, lat or lon column"))
    return sites


def table_headers(given: Iterable[Given]) -> list[str]:
    """The headers of the tables among these files, from which a user can correct the mapping."""
    headers = []
    with suppress(InputError):
        for source, options in _corrected_sources(given, ReadOptions()):
            with suppress(InputError), naming_damage(source.name):
                text = measure(source, options.encoding)
                if not provider_of(text.head) and not any(archive.recognises(text.head) for archive in ARCHIVES):
                    headers += find_header(text, options).headers
            if len(headers) > 200:
                break
    return [header for header in dict.fromkeys(headers) if header][:200]


def load_dataset(
    paths: Given | Iterable[Given], stations: Given | None, options: ReadOptions, every_hour: bool = True
) -> Dataset:
    """Without `every_hour`, only the soundings near the chosen hour are kept, so that any archive fits in memory."""
    given = [paths] if isinstance(paths, str | os.PathLike | Upload) else list(paths)
    if not given:
        raise InputError("No file was given. Name at least one.")
    loader = _Loader(given, stations, options, every_hour)
    for source, corrected in _corrected_sources(given, options):
        with naming_damage(source.name):
            loader.add(source, corrected)
    return loader.dataset()


class _Loader:
    def __init__(self, given: list[Given], stations: Given | None, options: ReadOptions, every_hour: bool) -> None:
        self.given, self.options, self.every_hour = given, options, every_hour
        named = [] if stations is None else _station_tables([stations], options, required=True)
        self.register = SiteRegister(lambda: named + _station_tables(given, options, required=False))
        self.quantity: Quantity | None = None
        self.planted: set[float | None] = set()
        self.parts: list[Array] = [np.empty(0, MEASUREMENT)]
        self.files: list[FileReport] = []
        self.skipped: list[InputError] = []
        self.notes: list[str] = []
        self.solar: dict[str, SolarSeries] = {}
        self.places: list[Site] = []
        self.dropped: Counter[str] = Counter()
        self.totals: Counter[str] = Counter()

    def add(self, source: Source, options: ReadOptions) -> None:
        try:
            text = measure(source, options.encoding)
            self._count(text.name, bytes=text.size, lines=text.line_count, files=1)
            self.files.append(self._read(text, options))
        except (NotData, Unrecognised) as reason:
            if isinstance(reason, Unrecognised) and not source.contained:
                raise
            self.skipped.append(reason.with_traceback(None))
            self.files.append(FileReport(source.name, "skipped"))

    def _count(self, name: str, **amounts: int) -> None:
        self.totals.update(amounts)
        if self.totals["bytes"] > limits.MOST_BYTES:
            raise too_large(f"With {name}, the input", limits.MOST_BYTES)
        for what, limit in (
            ("lines", limits.MOST_ROWS),
            ("files", limits.MOST_FILES),
            ("rows to keep", limits.MOST_KEPT_ROWS),
        ):
            if self.totals[what] > limit:
                remedy = "Use ionotrend convert on fewer files, or with a narrower --window, and open its tables."
                raise InputError(f"With {name}, the input has more than {limit:,} {what}. {remedy}")

    def _read(self, text: Text, options: ReadOptions) -> FileReport:
        if provider := provider_of(text.head):
            self.solar |= monthly_series(provider_table(text, provider), text.name)
            return FileReport(text.name, f"solar indices, {provider}", 0, text.sha256)
        roles: tuple[tuple[str, str], ...] = ()
        if archive := next((archive for archive in ARCHIVES if archive.recognises(text.head)), None):
            parsed = archive.read(text, options)
        else:
            layout = _layout(text, options)
            if layout.is_station_table:
                self.places += read_station_table(text, layout)
                return FileReport(text.name, "station table", 0, text.sha256)
            parsed = read_table(text, layout, options, self.register.knows)
            roles = tuple((role, layout.headers[layout.roles[role]]) for role in ROLES if role in layout.roles)
        if not (rows := self._take(text.name, parsed)):
            raise NotData(f"{text.name} has a header and no values.")
        self.notes += parsed.notes
        self.planted.add(parsed.planted_trend)
        return FileReport(text.name, parsed.format, rows, text.sha256, roles, options.corrections())

    def _take(self, name: str, parsed: Parsed) -> int:
        count = 0
        for rows in (rows for rows in parsed.pieces if len(rows.values)):
            self.quantity = self.quantity or rows.quantity
            require_one_quantity(self.quantity, rows.quantity, name)
            numbers = np.array([self.register.number(site, name) for site in rows.sites])
            table = measurements(numbers[rows.site], rows.seconds, rows.values, rows.flags, rows.confidence)
            to_local_time(table, np.array([site.longitude for site in self.register.sites]))
            keep = ~np.isnan(rows.values)
            self.dropped["No value"] += int((~keep).sum())
            if not self.every_hour:
                inside = in_window(table, self.options)
                self.dropped[OUTSIDE_WINDOW] += int((keep & ~inside).sum())
                keep &= inside
            self._count(name, **{"rows to keep": int(keep.sum())})
            self.parts.append(table[keep])
            count += len(table)
        return count

    def dataset(self) -> Dataset:
        if self.quantity is None and not (self.solar or self.places):
            raise InputError(" ".join(map(str, self.skipped[:3])) or f"{listing(self.given)} holds no files.")
        if len(self.planted) > 1:
            raise InputError(
                "Some of these files are simulated, and cannot be mixed with the others. Read them separately."
            )
        notes = [f"Skipped: {reason}" for reason in self.skipped[:20]] + self.notes[:20]
        if len(self.skipped) > 20 or len(self.notes) > 20:
            notes.append(f"There are {len(self.skipped) + len(self.notes) - len(notes):,} more such notes.")
        if self.quantity == Quantity():
            notes.append(
                "The files do not name the quantity. If it is foF2, say so with --quantity to get its checks and units."
            )
        return Dataset(
            self.quantity or Quantity(),
            tuple(self.register.sites),
            np.concatenate(self.parts),
            tuple(self.files),
            dict(+self.dropped),
            tuple(notes),
            next(iter(self.planted), None),
            self.solar,
            tuple(self.places),
        )
