"""Reads files of any known kind, which it tells apart by their content."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.messages import LEAVE_IT_OUT, Message, Note, Option, as_note, joined
from ionotrend.core.reading import limits
from ionotrend.core.reading.archives.catalogue import archive_of, name_of
from ionotrend.core.reading.files.decoding import Text, measure
from ionotrend.core.reading.files.given import checked_options, corrected_sources, one_path
from ionotrend.core.reading.files.unpacking import Given, Source, naming_damage, too_large
from ionotrend.core.reading.indices.joining import merged
from ionotrend.core.reading.indices.loader import indices_among_records
from ionotrend.core.reading.indices.recognition import holds_only_indices, provided_by
from ionotrend.core.reading.measurements import (
    MEASUREMENT,
    NO_VALUE,
    OUTSIDE_WINDOW,
    Dataset,
    FileReport,
    in_window,
    measurements,
    require_one_quantity,
    to_local_time,
)
from ionotrend.core.reading.monthly.clock_check import ClockCheck
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.monthly.sites import SiteRegister
from ionotrend.core.reading.option_uses import OptionUses
from ionotrend.core.reading.options import ROLES, ReadOptions
from ionotrend.core.reading.questions import NotData, Question, Unrecognised
from ionotrend.core.reading.rows import Parsed, Site
from ionotrend.core.reading.tables.columns import lay_out
from ionotrend.core.reading.tables.positions import read_station_table
from ionotrend.core.reading.tables.reader import TableReader, is_station_table
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity

MOST_NOTES = 20  # of each kind
LARGEST_STATION_TABLE = 2**20  # bytes, when it comes among the other files


def read_records(
    paths: Given | Iterable[Given], stations: Given | None = None, *, options: ReadOptions | None = None
) -> Records:
    """Read files, folders or archives into monthly records.

    Whatever in a file is not understood is either named in the records' `notes`, or, if it could change a number,
    asked about by an `InputError` that names the option which settles it.

    Parameters
    ----------
    paths : path or sequence of paths
        Tables and ionosonde archives, plain or packed. Each is recognised by its content.
    stations : path, optional
        A table of station, lat and lon, in degrees north and east, for files that give no positions.
    options : ReadOptions, optional
        How to parse the files, and which hour and repairs to use.

    Returns
    -------
    Records
        Frequencies are in MHz. `notes` says what was dropped, repaired or not used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ionotrend.core import read_records
    >>> _ = Path("noon.csv").write_text("station,date,foF2 (kHz)\\nJR055,1990-01,7100\\nJR055,1990-02,7200")
    >>> read_records("noon.csv").values
    array([[7.1, 7.2]])
    """
    options = checked_options(options)
    dataset = load_dataset(paths, stations, options, every_hour=False)
    require_hours(dataset, options)
    return reduce_to_months(dataset, options).records


def require_hours(dataset: Dataset, options: ReadOptions) -> None:
    """Values with no time of day would be passed off as those of any hour that was asked for."""
    if options.hour != ReadOptions().hour and len(dataset.measurements) and not dataset.has_hours:
        files = listing([file.name for file in dataset.files if file.rows], 3)
        message = Message("there are no times of day here, so ", Option("hour"), " cannot apply. ", LEAVE_IT_OUT)
        raise InputError(message.about(files))


def read_stations(path: Given, options: ReadOptions | None = None) -> pd.DataFrame:
    """A table of stations, as station, name, lat and lon."""
    sites = _station_tables([path], options or ReadOptions(), required=True)
    return pd.DataFrame(sites, columns=["station", "name", "lat", "lon"]).dropna()


def _station_tables(given: list[Given], usual: ReadOptions, required: bool) -> list[Site]:
    """With `required`, each must be one. Otherwise they are looked for among files of any kind."""
    sites = []
    for source, options in corrected_sources(given, usual):
        with naming_damage(source.name), suppress(*[] if required and not source.contained else [InputError]):
            if required or len(source.stream.read(LARGEST_STATION_TABLE)) < LARGEST_STATION_TABLE:
                source.stream.seek(0)
                table = lay_out(
                    measure(source, options.encoding), replace(options, columns=()) if required else options
                )
                if is_station_table(table) or (required and {"station", "lat", "lon"} <= set(table.roles)):
                    sites += read_station_table(table)
                elif required:
                    raise InputError(str(table.lacking("station, lat or lon column", "station")))
    return sites


def load_dataset(
    paths: Given | Iterable[Given],
    stations: Given | None,
    options: ReadOptions,
    every_hour: bool = True,
    strict: bool = True,
) -> Dataset:
    """Without `every_hour`, only the soundings near the chosen hour are kept, so that any archive fits in memory.

    Without `strict`, an option may apply to none of the files, as when it was given for others too.
    """
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes | pd.DataFrame)
    given = [one_path(path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    if not given:
        raise InputError("No file was given. Name at least one.")
    loader = _Loader(given, None if stations is None else one_path(stations), options, every_hour)
    for source, corrected in corrected_sources(given, options):
        with naming_damage(source.name):
            loader.add(source, corrected)
    return loader.dataset(strict)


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
        self.clock, self.uses = ClockCheck(), OptionUses()

    def add(self, source: Source, options: ReadOptions) -> None:
        try:
            text = measure(source, options.encoding)
            self._count(text.name, bytes=text.size, lines=text.line_count, files=1)
            self.files.append(self._read(text, options))
        except (NotData, Question) as reason:
            if isinstance(reason, Question):
                reason.file = source.name
                if not (isinstance(reason, Unrecognised) and source.contained):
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
                remedy = Message(
                    "Use ionotrend convert on fewer files, or with a narrower ",
                    Option("window"),
                    ", and open its tables.",
                )
                raise InputError(Message(f"With {name}, the input has more than {limit:,} {what}. ", remedy))

    def _read(self, text: Text, options: ReadOptions) -> FileReport:
        if provider := provided_by(text):
            return self._read_indices(text, options, provider)
        roles: tuple[tuple[str, str], ...] = ()
        if archive := archive_of(text.head):
            parsed = archive.read(text, options)
        else:
            table = lay_out(text, options)
            if is_station_table(table):
                self.places += read_station_table(table)
                return FileReport(text.name, "station table", 0, text.sha256)
            if holds_only_indices(table, options, self.register.knows):
                return self._read_indices(text, options, "table")
            parsed = TableReader(table, options, self.register.knows).parsed
            roles = tuple((role, table.header(role).text) for role in ROLES if table.has(role))
        if not (rows := self._take(text.name, parsed, options)):
            raise NotData(f"{text.name} has a header and no values.")
        self.notes += parsed.notes
        self.planted.add(parsed.planted_trend)
        self.uses.add(text.name, options, parsed.applied)
        return FileReport(
            text.name,
            parsed.format,
            rows,
            text.sha256,
            roles,
            options.corrections(),
            name_of(archive) if archive else "",
            parsed.yearly,
        )

    def _read_indices(self, text: Text, options: ReadOptions, kind: str) -> FileReport:
        found = indices_among_records(text, options)
        self.solar = merged(self.solar, found)
        self.notes += [as_note(note).about(text.name) for series in found.values() for note in series.notes]
        return FileReport(text.name, f"solar indices, {kind}", 0, text.sha256)

    def _take(self, name: str, parsed: Parsed, options: ReadOptions) -> int:
        count = 0
        for rows in (rows for rows in parsed.pieces if len(rows.values)):
            self.quantity = self.quantity or rows.quantity
            require_one_quantity(self.quantity, rows.quantity, name)
            numbers = np.array([self.register.number(site, name, options.position) for site in rows.sites])
            if any(self.register.placed_by_user(site, options.position) for site in rows.sites):
                parsed.applied.add("position")
            table = measurements(numbers[rows.site], rows.seconds, rows.values, rows.flags, rows.confidence)
            to_local_time(table, np.array([site.longitude for site in self.register.sites]))
            self.clock.add(table, rows.quantity)
            keep = ~np.isnan(rows.values)
            self.dropped[NO_VALUE] += int((~keep).sum())
            if not self.every_hour:
                inside = in_window(table, self.options)
                self.dropped[OUTSIDE_WINDOW] += int((keep & ~inside).sum())
                keep &= inside
            self._count(name, **{"rows to keep": int(keep.sum())})
            self.parts.append(table[keep])
            count += len(table)
        return count

    def dataset(self, strict: bool) -> Dataset:
        if self.quantity is None and not (self.solar or self.places):
            if questions := [reason for reason in self.skipped if isinstance(reason, Question) and reason.option]:
                raise questions[0]
            raise InputError(joined(self.skipped[:3]) or f"{listing(self.given)} holds no files.")
        if len(self.planted) > 1:
            raise InputError(
                "Some of these files are simulated, and cannot be mixed with the others. Read them separately."
            )
        skipped = [Note("Skipped: ", reason) for reason in self.skipped]
        remarks = _grouped(self.notes)
        notes: list[str] = [*self.clock.notes(self.register.sites), *skipped[:MOST_NOTES], *remarks[:MOST_NOTES]]
        if more := len(skipped[MOST_NOTES:]) + len(remarks[MOST_NOTES:]):
            notes.append(f"There are {more:,} more such notes.")
        notes += self.uses.notes() if strict else []
        if self.quantity == Quantity():
            notes.append(
                Message(
                    "The files do not name the quantity. If it is foF2, say so with ",
                    Option("quantity"),
                    " to get its checks and units.",
                )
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


def _grouped(notes: list[str]) -> list[Note]:
    """What is said of many files is said once."""
    files: dict[Note, list[str]] = {}
    for note in map(as_note, notes):
        files.setdefault(note.without_heading(), []).append(note.source)
    return [note.about(listing(list(dict.fromkeys(names)), 2)) if any(names) else note for note, names in files.items()]
