"""Tabs' work on disk. Each tab has a small record, which names the large parts that it shares with other tabs.

A part's file is named by its content, so it is written once, however many tabs and settings use it.
"""

import hashlib
import json
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary, WeakValueDictionary

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data, Origin
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.saving.note_facts import Facts, facts_of_indices, indices_with_facts
from ionotrend.core.saving.session_file import (
    dataset_bytes,
    from_plain,
    read_dataset,
    read_session,
    to_plain,
)
from ionotrend.core.saving.storage import write_atomically
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.history import Entry, History
from ionotrend.dashboard.workspace.migration import migrated
from ionotrend.dashboard.workspace.settings import NAVIGATION, Settings

PART_PATTERNS = ("*.dataset", "*.indices", "*.upload", "*.ionotrend", ".*.partial")
GRACE_SECONDS = 60  # for a part that nothing names: another server may be about to write its record


class Standing(Enum):
    """What has become of a tab's work. Only the last two are ever on disk, so a crash leaves open work as LEFT.

    UNTOUCHED -- a change --> OPEN -- its tab closes --> LEFT -- restored elsewhere, or dismissed --> ANSWERED

    Work that is LEFT or ANSWERED is OPEN again as soon as its own tab comes back.
    """

    UNTOUCHED = "untouched"  # as the server opened it, so there is nothing to keep
    OPEN = "open"  # in a tab, so it is not offered
    LEFT = "left"  # offered in new tabs
    ANSWERED = "answered"  # no longer offered, and the first to go


@dataclass(frozen=True, eq=False)
class TabWork:
    """All that is kept of a tab."""

    data: Data
    settings: Settings
    dropped_files: DroppedFiles = field(default_factory=DroppedFiles)
    history: History = field(default_factory=History)
    cancelled: frozenset[str] = frozenset()  # the digests of the jobs that the user has stopped


@dataclass(frozen=True)
class Contents:
    """Names everything in a tab's work. Equal contents are the same work."""

    dataset: str
    second: str | None
    indices: str | None
    options: ReadOptions | None  # None where `dataset` is a whole session, which is how version 0.1 kept it
    settings: Settings  # without the page and the open station, since looking about is not work
    uploads: tuple[tuple[str, str, ReadOptions | None], ...] = ()  # each one's part, name and corrections
    edits: tuple[Edit, ...] = ()

    @classmethod
    def of(cls, work: TabWork) -> "Contents":
        data = work.data
        return cls(
            f"{data.dataset.fingerprint}.dataset",
            f"{data.second.fingerprint}.dataset" if data.second else None,
            f"{data.solar_fingerprint}.indices",
            data.options,
            work.settings.without(NAVIGATION),
            tuple(
                (f"{upload.digest}.upload", upload.name, upload.corrections) for upload in work.dropped_files.uploads
            ),
            data.edits,
        )

    @property
    def parts(self) -> set[str]:
        return {*filter(None, (self.dataset, self.second, self.indices)), *(part for part, _, _ in self.uploads)}


@dataclass(frozen=True)
class KeptEntry:
    """An entry of the history. Of the settings in its `contents`, it holds those that are `named`."""

    words: str
    contents: Contents
    named: tuple[str, ...]
    origin: Origin | None

    @classmethod
    def of(cls, entry: Entry) -> "KeptEntry":
        if entry not in _KEPT_ENTRIES:
            contents = Contents.of(TabWork(entry.data, Settings(**entry.settings)))
            _KEPT_ENTRIES[entry] = cls(entry.words, contents, tuple(entry.settings), entry.data.origin)
        return _KEPT_ENTRIES[entry]


_KEPT_ENTRIES: WeakKeyDictionary[Entry, KeptEntry] = WeakKeyDictionary()  # every change describes them all again


@dataclass(frozen=True)
class Record:
    """A tab's small file."""

    contents: Contents
    standing: Standing
    page: str
    origin: Origin | None
    summary: str
    changed: float  # seconds from 1970
    run: str = ""  # of the server that wrote it
    private: bool = False  # made behind a password, so it is its visitor's alone, whichever server finds it
    opened_with: str = ""  # the part that its server showed to new tabs
    past: tuple[KeptEntry, ...] = ()
    future: tuple[KeptEntry, ...] = ()
    cancelled: frozenset[str] = frozenset()

    @property
    def parts(self) -> set[str]:
        """Those of the work, and those that Undo and Redo lead to."""
        return self.contents.parts.union(*(entry.contents.parts for entry in (*self.past, *self.future)))


@dataclass(frozen=True)
class _Version01:
    data: str
    origin: Origin | None
    settings: Settings
    summary: str
    precious: bool


@dataclass(frozen=True)
class _Indices:
    series: dict[str, SolarSeries]
    note_facts: dict[str, Facts] = field(default_factory=dict)


def tab_key(visitor: str, tab: str) -> str:
    """A secret in the visitor's cookie joined with a name in the address, so a shared link carries no one's data."""
    return "-".join(hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32] for text in (visitor, tab))


def owner_of(key: str) -> str:
    return key.partition("-")[0]


class WorkStore:
    """One thread at a time may change it. Any may look at `records`, which is replaced and never altered, or `load`."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.records: dict[str, Record] = {}
        self.sizes: dict[str, int] = {}  # of each file, by name
        self._stamps: dict[str, tuple[int, int]] = {}  # tell which records another server has changed
        self._named: set[str] = set()  # every part that a record is known to have named
        self._sound: dict[str, tuple[int, int] | None] = {}  # how each part was when this store wrote or read it
        self._in_memory: WeakValueDictionary[str, Dataset] = WeakValueDictionary()

    def scan(self) -> None:
        """Catch up with the folder, and remove the parts that no record names."""
        records, stamps, sizes = {}, {}, {}
        for path in self._folder.glob("*.json"):
            with suppress(OSError):
                about = path.stat()
                stamp, sizes[path.name] = (about.st_mtime_ns, about.st_ino), about.st_size
                known = self.records.get(path.stem) if self._stamps.get(path.stem) == stamp else None
                if record := known or _read_record(path):
                    records[path.stem], stamps[path.stem] = record, stamp
        needed = {part for record in records.values() for part in record.parts}
        # A record that can't be read may be a later version's. Its parts are left for that version.
        unread = " ".join(_text_of(self._folder / name) for name in sizes if Path(name).stem not in records)
        for path in (path for pattern in PART_PATTERNS for path in self._folder.glob(pattern)):
            with suppress(OSError):
                about = path.stat()
                abandoned = path.name in self._named or time.time() - about.st_mtime > GRACE_SECONDS
                if abandoned and path.name not in needed and path.name not in unread:
                    path.unlink()
                else:
                    sizes[path.name] = about.st_size
        self.records, self.sizes, self._stamps, self._named = records, sizes, stamps, needed

    def write(self, key: str, record: Record, work: TabWork | None) -> None:
        """The parts go first, so that a crash never leaves a record without them. With no `work`, they are there."""
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self._folder} cannot be made: {error.strerror}.") from None
        self._named |= record.parts
        for name, make in (_parts(record.contents, work) if work else {}).items():
            # One that is there already may be damaged, and would then spoil all later work on the same data.
            if name not in self._sound or self._sound[name] != _stamp(self._folder / name):
                write_atomically(self._folder / name, make())
                self._sound[name] = _stamp(self._folder / name)
        write_atomically(self._folder / f"{key}.json", json.dumps(to_plain(record)).encode())
        self._stamps.pop(key, None)
        for data in _every_data(work) if work else ():
            self._in_memory[f"{data.dataset.fingerprint}.dataset"] = data.dataset

    def remove(self, key: str) -> None:
        with suppress(OSError):
            (self._folder / f"{key}.json").unlink()

    def load(self, record: Record) -> TabWork:
        """Slow for large data. Raises InputError if a part is missing or damaged."""
        contents, known = record.contents, dict[Hashable, Data]()
        try:
            data = self._data(contents, record.origin, known)
            uploads = [Upload(name, self._path(part).read_bytes(), fixes) for part, name, fixes in contents.uploads]
            _ = data.reduced().fingerprint
        except (OSError, ValueError):
            raise InputError(
                "The kept work could not be read back. Load the files or a saved session instead."
            ) from None
        history = History(self._entries(record.past, known), self._entries(record.future, known))
        data, settings = migrated(data, replace(contents.settings, page=record.page))
        return TabWork(data, settings, DroppedFiles(uploads), history, record.cancelled)

    def _entries(self, kept: tuple[KeptEntry, ...], known: dict[Hashable, Data]) -> tuple[Entry, ...]:
        """As far as they can be read, from the next one on."""
        entries: list[Entry] = []
        with suppress(OSError, ValueError, AttributeError):
            for each in reversed(kept):
                settings = {name: getattr(each.contents.settings, name) for name in each.named}
                entries.insert(0, Entry(each.words, self._data(each.contents, each.origin, known), settings))
        return tuple(entries)

    def _data(self, contents: Contents, origin: Origin | None, known: dict[Hashable, Data]) -> Data:
        """`known` holds those that have been read, since most entries share theirs."""
        key = (contents.dataset, contents.second, contents.indices, contents.options, contents.edits, origin)
        if key in known:
            return known[key]
        if contents.options is None or contents.indices is None:
            known[key] = replace(read_session(self._path(contents.dataset)), origin=origin)
            return known[key]
        second = reduce_to_months(self._dataset(contents.second), ReadOptions()).records if contents.second else None
        stored = from_plain(_Indices, json.loads(self._path(contents.indices).read_bytes()))
        indices = indices_with_facts(stored.series, stored.note_facts)
        known[key] = Data(self._dataset(contents.dataset), contents.options, second, indices, origin, contents.edits)
        return known[key]

    def _dataset(self, part: str) -> Dataset:
        if (dataset := self._in_memory.get(part)) is None:
            stamp = _stamp(self._path(part))
            dataset = self._in_memory[part] = read_dataset(self._path(part))
            self._sound[part] = stamp
        return dataset

    def _path(self, part: str) -> Path:
        return self._folder / Path(part).name


def _every_data(work: TabWork) -> set[Data]:
    return {work.data, *(entry.data for entry in (*work.history.past, *work.history.future))}


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        about = path.stat()
    except OSError:
        return None
    return about.st_mtime_ns, about.st_size


def _indices_bytes(data: Data) -> bytes:
    return json.dumps(to_plain(_Indices(data.solar, facts_of_indices(data.solar)))).encode()


def _second_bytes(second: Records) -> bytes:
    return dataset_bytes(Dataset.of(second, "the second field"))


def _parts(contents: Contents, work: TabWork) -> dict[str, Callable[[], bytes]]:
    """How to make each part's file."""
    parts: dict[str, Callable[[], bytes]] = {}
    for data in _every_data(work):
        names = Contents.of(TabWork(data, work.settings))
        parts[names.dataset] = partial(dataset_bytes, data.dataset)
        parts[str(names.indices)] = partial(_indices_bytes, data)
        if data.second:
            parts[str(names.second)] = partial(_second_bytes, data.second)
    for (part, _, _), upload in zip(contents.uploads, work.dropped_files.uploads, strict=True):
        parts[part] = upload.content.__bytes__
    return parts


def _text_of(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def _read_record(path: Path) -> Record | None:
    with suppress(ValueError, TypeError):
        plain = json.loads(path.read_bytes())
        if "precious" not in plain:
            return from_plain(Record, plain)
        old = from_plain(_Version01, plain)
        contents = Contents(old.data, None, None, None, old.settings.without(NAVIGATION))
        standing = Standing.LEFT if old.precious else Standing.ANSWERED
        return Record(contents, standing, old.settings.page, old.origin, old.summary, path.stat().st_mtime)
    return None
