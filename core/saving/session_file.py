"""Saved sessions: a zip of one JSON manifest and the measurements as plain binary. docs/formats.md has the layout.

Released versions must open for ever. Before renaming or removing any field that is stored here, raise VERSION and add
a step to `_migrated`. A new field with a default needs neither, unless an older version would pass over it and give
other numbers. The dashboard migrates its own settings.
"""

import json
import zipfile
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import version as installed_version
from io import BytesIO
from os import PathLike
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.unpacking import DAMAGE, Given, Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.measurements import MEASUREMENT, Dataset, FileReport
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import FIRST_RULES, Site, month_start
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.extent import YEARS, checked_position
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.saving.note_facts import Facts, facts_of, facts_of_indices, indices_with_facts, with_facts

VERSION = 3
MANIFEST = "ionotrend-session.json"
HEADER = "dataset.json"
MOST_MANIFEST_BYTES = 50_000_000
MALFORMED = (*DAMAGE, ValueError, KeyError, TypeError, RuntimeError, OverflowError)
Kind = TypeVar("Kind")


@dataclass(frozen=True)
class _Header:
    """A dataset without its measurements."""

    quantity: Quantity
    sites: tuple[tuple[str, str, float, float], ...]
    files: tuple[FileReport, ...]
    dropped: dict[str, int]
    notes: tuple[str, ...]
    planted_trend: float | None
    note_facts: Facts | None = None


@dataclass(frozen=True)
class _Manifest:
    version: int
    written_by: str
    records: _Header
    options: ReadOptions
    solar: dict[str, SolarSeries]
    second: _Header | None = None
    settings: dict[str, Any] = field(default_factory=dict)  # the dashboard's
    edits: tuple[Edit, ...] = ()
    solar_note_facts: dict[str, Facts] = field(default_factory=dict)


@cache
def _adapter(kind: type) -> Any:
    from pydantic import TypeAdapter  # only sessions need it

    return TypeAdapter(kind)


def to_plain(value: Any) -> Any:
    """Nested dataclasses as JSON's types."""
    return _adapter(value.__class__).dump_python(value, mode="json")


def from_plain(kind: type[Kind], plain: Any) -> Kind:
    """Raises ValueError unless every part has the declared type."""
    value: Kind = _adapter(kind).validate_python(plain)  # type: ignore[arg-type]
    return value


def session_bytes(data: Data, settings: dict[str, Any]) -> bytes:
    """People send sessions to each other, so they name files without their folders."""
    datasets = {"records": data.dataset.without_folders()}
    if data.second:
        datasets["second"] = Dataset.of(data.second, "the second field").without_folders()
    headers = {name: _header(dataset) for name, dataset in datasets.items()}
    manifest = _Manifest(
        VERSION,
        f"ionotrend {installed_version('ionotrend')}",
        headers["records"],
        data.options,
        data.solar,
        headers.get("second"),
        settings,
        data.edits,
        facts_of_indices(data.solar),
    )
    return _packed(MANIFEST, manifest, datasets)


def dataset_bytes(dataset: Dataset) -> bytes:
    """A dataset alone, packed as a session packs it, so that many settings can share one copy."""
    return _packed(HEADER, _header(dataset), {"records": dataset})


def read_dataset(path: Path) -> Dataset:
    try:
        with zipfile.ZipFile(path) as archive:
            header = from_plain(_Header, json.loads(_member(archive, HEADER, MOST_MANIFEST_BYTES)))
            return _dataset(archive, "records", header)
    except MALFORMED as error:
        raise damaged(path.name, error) from None


def _header(dataset: Dataset) -> _Header:
    sites: Any = dataset.sites  # each has its position by now
    return _Header(
        dataset.quantity,
        sites,
        dataset.files,
        dataset.dropped,
        dataset.notes,
        dataset.planted_trend,
        facts_of(dataset.notes),
    )


def _packed(name: str, description: object, datasets: dict[str, Dataset]) -> bytes:
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(name, json.dumps(to_plain(description), allow_nan=False))  # first, so that it marks the file
        for member, dataset in datasets.items():
            archive.writestr(f"{member}.bin", dataset.measurements.tobytes())
    return buffer.getvalue()


def _opened(given: Given) -> IO[bytes]:
    return BytesIO(given.content) if isinstance(given, Upload) else Path(given).open("rb")


def is_session(given: Given) -> bool:
    """By its content. A file that was cut short is still known by its first bytes."""
    try:
        if not isinstance(given, Upload) and not Path(given).is_file():
            return False
        with _opened(given) as stream:
            start = stream.read(30 + len(MANIFEST))
            return start.startswith(b"PK") and (
                start.endswith(MANIFEST.encode()) or MANIFEST in zipfile.ZipFile(stream).namelist()
            )
    except (*DAMAGE, ValueError):
        return False


def read_session(path: Given) -> Data:
    """Open the data of a session that was saved from the dashboard.

    Parameters
    ----------
    path : path
        The saved file.

    Returns
    -------
    object
        Its `records` are all of the session's, with its masks and breaks, before its selection. `second` is its
        second field or None, and `solar` holds its indices by name.

    Examples
    --------
    >>> from ionotrend.core import InputError, read_session
    >>> try:
    ...     records = read_session("absent.ionotrend").records
    ... except InputError as reason:
    ...     print(reason)
    absent.ionotrend does not exist. Check the name and the folder.
    """
    if not isinstance(path, str | PathLike | Upload):
        raise InputError(f"A {type(path).__name__} is not a path. Give the name of a saved session.")
    return open_session(path)[0]


def open_session(given: Given) -> tuple[Data, dict[str, Any]]:
    name = given.name if isinstance(given, Upload) else str(given)
    try:
        with _opened(given) as stream, zipfile.ZipFile(stream) as archive:
            plain = json.loads(_member(archive, MANIFEST, MOST_MANIFEST_BYTES))
            # The zip's directory gives the sizes, so nothing is unpacked before the limit is checked.
            sizes = (member.file_size for member in archive.infolist() if member.filename.endswith(".bin"))
            found, rows = plain["version"], max(sizes, default=0) // MEASUREMENT.itemsize
            if found <= VERSION and rows <= limits.MOST_KEPT_ROWS:
                manifest = from_plain(_Manifest, _migrated(plain))
                return _data(archive, manifest), manifest.settings
    except FileNotFoundError:
        raise InputError(f"{name} does not exist. Check the name and the folder.") from None
    except MemoryError:
        raise InputError(
            f"{name} needs more memory than is free. Close other programs, or open it elsewhere."
        ) from None
    except MALFORMED as error:
        raise damaged(name, error) from None
    if found <= VERSION:
        raise limits.too_many_rows(f"{name} unpacks to", rows)
    raise InputError(
        f"{name} was saved by a newer ionotrend (format {found}; this one reads up to {VERSION}). Update ionotrend."
    )


def _data(archive: zipfile.ZipFile, manifest: _Manifest) -> Data:
    if not set(BUNDLED) <= set(manifest.solar):
        raise ValueError("a solar series is missing")
    second = None
    if manifest.second:
        second = reduce_to_months(_dataset(archive, "second", manifest.second), ReadOptions()).records
    dataset = _dataset(archive, "records", manifest.records)
    if manifest.version == 1:  # its values open as they were saved, even those that would now be dropped
        table = dataset.measurements.copy()
        table["flags"] |= FIRST_RULES
        dataset = replace(dataset, measurements=table)
    solar = indices_with_facts(manifest.solar, manifest.solar_note_facts)
    return Data(dataset, manifest.options, second, solar, edits=manifest.edits).reduced()


def damaged(name: str, error: Exception) -> InputError:
    detail = " ".join(str(error).split()[:24])
    return InputError(f"{name} is a damaged session ({detail}). Use an earlier copy, or load the original files.")


def _migrated(plain: dict[str, Any]) -> dict[str, Any]:
    if plain["version"] < 1:
        raise ValueError("it has no known format version")
    return plain | {"edits": []} if plain["version"] == 1 else plain


def _old_report(file: FileReport) -> FileReport:
    """Older files say only in words what was read."""
    archive = next((name for name in ("giro", "nict") if file.format.startswith(name.upper())), "")
    return replace(file, archive=archive, yearly="yearly" in file.format)


def _member(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    about = archive.getinfo(name)
    if about.file_size > most or about.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError(f"{name} is too large")
    with archive.open(about) as stream:
        return stream.read(about.file_size + 1)


def _dataset(archive: zipfile.ZipFile, name: str, header: _Header) -> Dataset:
    table = np.frombuffer(_member(archive, f"{name}.bin", limits.MOST_KEPT_ROWS * MEASUREMENT.itemsize), MEASUREMENT)
    low, high = month_start(12 * np.array([YEARS[0] - 1, YEARS[1] + 2]))
    if not (
        (table["site"] < len(header.sites))
        & (table["seconds"] > low)
        & (table["seconds"] < high)
        & np.isfinite(table["value"])
    ).all():
        raise ValueError("some measurements are impossible")
    sites = tuple(Site(code, title, *checked_position(north, east, code)) for code, title, north, east in header.sites)
    notes = with_facts(header.notes, header.note_facts)
    files = tuple(map(_old_report, header.files)) if header.note_facts is None else header.files
    return Dataset(header.quantity, sites, table, files, header.dropped, notes, header.planted_trend)
