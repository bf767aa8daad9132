"""Keeps each tab's work through a reload, a closed tab or a crash, and offers what was left behind.

`Standing` has the states that work goes through.
"""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.reading.options import ReadOptions
from ionotrend.dashboard.serving.pruning import MOST_BYTES, to_drop
from ionotrend.dashboard.serving.work_store import (
    Contents,
    KeptEntry,
    Record,
    Standing,
    TabWork,
    WorkStore,
    owner_of,
    tab_key,
)
from ionotrend.dashboard.workspace.history import differences
from ionotrend.dashboard.workspace.settings import NAVIGATION, SCREEN, SELECTION, TALK, Settings, Tuning

WRITE_AFTER_SECONDS = 0.2
NO_ROOM = "The server's space for kept work is full."


@dataclass(frozen=True)
class Found:
    """The work of a tab that has come back."""

    work: TabWork
    record: Record


@dataclass(frozen=True)
class Offer:
    key: str
    record: Record

    @property
    def words(self) -> str:
        return f"{time.strftime('%d %b, %H:%M', time.localtime(self.record.changed))}: {self.record.summary}"


@dataclass
class _OpenTab:
    untouched: tuple[Contents, ...]  # the first is what the server opens by itself
    on_trouble: Callable[[str], None]
    latest: Found | None = None  # None while it is untouched
    trouble: str = ""
    too_large: set[str] | None = None  # parts for which there was no room


@dataclass(frozen=True, eq=False)
class _Write:
    """With no record, the key's work is to be removed. With no work, its parts are on disk already."""

    record: Record | None
    work: TabWork | None = None


class Recovery:
    """A `shared` server has a password and many visitors. One without has a single user, who may change browser.

    `find`, `take` and `flush` use the disk. The other methods don't, so the server's own thread may call them.
    """

    def __init__(self, folder: Path, shared: bool, most_bytes: int = MOST_BYTES) -> None:
        self._store, self._shared, self._most_bytes = WorkStore(folder), shared, most_bytes
        self._run = secrets.token_hex(8)
        self._open: dict[str, _OpenTab] = {}
        self._unwritten: dict[str, _Write] = {}
        self._timer: threading.Timer | None = None
        self._lock = threading.RLock()  # for the three above
        self._writing = threading.Lock()
        self.flush()

    def standing(self, key: str) -> Standing:
        record = self._records().get(key)
        return Standing.UNTOUCHED if record is None else Standing.OPEN if key in self._open else record.standing

    def _records(self) -> dict[str, Record]:
        """As they will be once everything is written."""
        with self._lock:
            records = self._store.records | {key: write.record for key, write in self._unwritten.items()}
            records |= {key: tab.latest.record for key, tab in self._open.items() if tab.latest}
        return {key: record for key, record in records.items() if record}

    def find(self, key: str) -> Found | None:
        with self._lock:
            if tab := self._open.get(key):
                return tab.latest
            record, write = self._records().get(key), self._unwritten.get(key)
        return Found((write and write.work) or self._store.load(record), record) if record else None

    def attach(
        self,
        visitor: str,
        name: str | None,
        found: Found | None,
        untouched: tuple[TabWork, ...],
        on_trouble: Callable[[str], None] = lambda reason: None,
    ) -> str:
        """Start keeping a tab, and give its name. `on_trouble` hears why its work is not being kept, or "" once it is.

        A tab that comes back goes on under the `name` in its address, so reloads leave nothing behind. It gets a new
        one if it is a duplicate, or if that name now holds other work than it `found` there.
        """
        with self._lock:
            key = tab_key(visitor, name or "")
            there = self._records().get(key)
            if not name or key in self._open or (there and (not found or there.contents != found.record.contents)):
                name = secrets.token_urlsafe(6)
            self._open[tab_key(visitor, name)] = _OpenTab(tuple(map(Contents.of, untouched)), on_trouble)
        return name

    def keep(self, key: str, work: TabWork) -> None:
        """An open tab has changed."""
        contents = Contents.of(work)
        with self._lock:
            if (tab := self._open.get(key)) is None:
                return
            before = tab.latest.record if tab.latest else self._records().get(key)
            untouched = contents in tab.untouched
            if untouched and not (work.history or work.cancelled):
                tab.latest = None
                if before:
                    self._write_soon(key, _Write(None))
                return
            record = Record(
                contents,
                Standing.ANSWERED if untouched else Standing.LEFT,  # only its own tab has a use for the history
                work.settings.page,
                work.data.origin,
                _summary(work),
                before.changed if before and before.contents == contents else time.time(),
                self._run,
                self._shared or bool(before and before.private),
                before.opened_with if before else tab.untouched[0].dataset,
                tuple(map(KeptEntry.of, work.history.past)),
                tuple(map(KeptEntry.of, work.history.future)),
                work.cancelled,
            )
            tab.latest = Found(work, record)
            # Work that is still unwritten is tried again, so that a tab which comes back hears of the trouble too.
            if (record != before or key in self._unwritten) and record.parts != tab.too_large:
                self._write_soon(key, _Write(record, work))

    def set_aside(self, key: str) -> None:
        """An open tab's work is about to be replaced by other work. Leave a copy, as if from a closed tab."""
        with self._lock:
            if (tab := self._open.get(key)) and tab.latest:
                self._write_soon(f"{owner_of(key)}-{secrets.token_hex(16)}", _Write(tab.latest.record, tab.latest.work))

    def release(self, key: str) -> None:
        """Its tab has closed."""
        with self._lock:
            self._open.pop(key, None)

    def offers(self, visitor: str) -> list[Offer]:
        """The work that this visitor may restore, newest first. Copies, and what an open tab shows, are left out."""
        visible = self._visible_to(visitor)
        known = [record.contents for key, record in visible.items() if key in self._open]
        offers = []
        for key, record in sorted(visible.items(), key=lambda item: -item[1].changed):
            if record.standing is Standing.LEFT and record.contents not in known:
                offers.append(Offer(key, record))
                known.append(record.contents)
        return offers

    def _visible_to(self, visitor: str) -> dict[str, Record]:
        own = owner_of(tab_key(visitor, ""))
        return {
            key: record
            for key, record in self._records().items()
            if owner_of(key) == own or not (self._shared or record.private or record.run == self._run)
        }

    def take(self, offer: Offer) -> TabWork:
        """The offered work. It stays on offer until it is `answered`."""
        if (found := self.find(offer.key)) is None:
            raise InputError("That work is no longer kept. Load the files or a saved session instead.")
        return found.work

    def answered(self, visitor: str, offer: Offer) -> None:
        """Stop offering this work, and no other. Its own tab, if that is still waiting somewhere, gets it back."""
        with self._lock:
            for key, record in self._visible_to(visitor).items():
                if record.contents == offer.record.contents and key not in self._open:
                    work = self._unwritten[key].work if key in self._unwritten else None
                    self._write_soon(key, _Write(replace(record, standing=Standing.ANSWERED), work))

    def _write_soon(self, key: str, write: _Write) -> None:
        self._unwritten.pop(key, None)  # to the end of the queue, so a copy is on disk before its original is answered
        self._unwritten[key] = write
        if self._timer is None:  # never put off, so that one busy tab can't hold up the others
            self._timer = threading.Timer(WRITE_AFTER_SECONDS, self.flush)
            self._timer.daemon = True
            self._timer.start()

    def flush(self) -> None:
        """Write what has changed, then prune. What can't be written stays in memory, and is tried again next time."""
        with self._writing:
            with self._lock:
                if self._timer:
                    self._timer.cancel()
                self._timer, writes = None, dict(self._unwritten)
            outcomes = {key: self._write(key, write) for key, write in writes.items()}
            self._store.scan()
            with self._lock:
                for key, write in writes.items():
                    if not outcomes[key] and self._unwritten.get(key) is write:
                        del self._unwritten[key]
            for key, trouble in (outcomes | self._prune()).items():
                self._report(key, trouble)

    def _write(self, key: str, write: _Write) -> str:
        """Gives the reason for a failure."""
        try:
            if write.record:
                self._store.write(key, write.record, write.work)
            else:
                self._store.remove(key)
        except InputError as reason:
            logging.getLogger("ionotrend").warning("Work could not be kept for recovery: %s", reason)
            return "The server cannot write to its data folder."
        return ""

    def _prune(self) -> dict[str, str]:
        records = self._store.records
        dropped = list(to_drop(records, self._store.sizes, set(self._open), self._most_bytes))
        for key in dropped:
            self._store.remove(key)
            if records[key].standing is Standing.LEFT:
                logging.getLogger("ionotrend").warning("No room for kept work, so dropped: %s", records[key].summary)
            if (tab := self._open.get(key)) and sum(map(self._size, records[key].parts)) > self._most_bytes:
                tab.too_large = records[key].parts  # so that it isn't written again at each change
        if dropped:
            self._store.scan()
        return dict.fromkeys(dropped, NO_ROOM)

    def _size(self, part: str) -> int:
        return self._store.sizes.get(part, 0)

    def _report(self, key: str, trouble: str) -> None:
        if (tab := self._open.get(key)) and tab.trouble != trouble:
            tab.trouble = trouble
            tab.on_trouble(trouble)


def _summary(work: TabWork) -> str:
    """Enough to tell one tab's work from another's: what was done comes first, and then the records."""
    settings = work.settings
    tuned = len(settings.tuned_models)
    described = settings.without(SELECTION | NAVIGATION | SCREEN | TALK)
    changed = [*differences(replace(described, tunings={}), Settings()), *differences(work.data.options, ReadOptions())]
    for tuning in settings.tunings.values():
        changed += differences(replace(tuning, model=None, chosen=False), Tuning())
    marks = {
        counted(tuned, "hand-tuned model"): tuned,
        f"a talk of {counted(len(settings.talk or ()), 'slide')}": settings.talk,
        counted(len(work.data.edits), "edit"): work.data.edits,
        counted(len(work.dropped_files), "dropped file"): work.dropped_files,
        f"{len(settings.stations or ())} selected": settings.stations is not None,
        "{}–{} selected".format(*settings.years or (0, 0)): settings.years,
        listing(changed, 3): changed,
    }
    return "; ".join([*(words for words, applies in marks.items() if applies), work.data.records.summary])
