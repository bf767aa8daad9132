"""Keeps each tab's work, through a reload, a dropped connection or a crash.

A tab's key joins a secret in the visitor's cookie with a name in the address, so a shared link carries no one's data.
On disk, the data are written once and the settings at each change.
"""

import hashlib
import json
import logging
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from weakref import WeakValueDictionary

from ionotrend.core.errors import InputError
from ionotrend.core.reading.loaded import Data, Origin
from ionotrend.core.reading.session_file import from_plain, read_session, session_bytes, to_plain
from ionotrend.core.storage import write_atomically
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.settings import Settings
from ionotrend.dashboard.state import State

QUIET_SECONDS = 0.7  # after a change, before it is written
MOST_TABS, OLDEST_SECONDS = 100, 14 * 86_400


@dataclass(frozen=True)
class _Saved:
    data: str  # the name of its file
    origin: Origin | None
    settings: Settings
    summary: str
    precious: bool  # holds uploads or hand-tuned models


@dataclass(frozen=True)
class Offer:
    key: str
    words: str


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:32]


def tab_key(visitor: str, tab: str) -> str:
    return f"{_digest(visitor)}-{_digest(tab)}"


class Recovery:
    """On a `shared` server, a visitor is offered only their own earlier work."""

    def __init__(self, folder: Path, shared: bool) -> None:
        self._folder, self._shared = folder, shared
        self._live: WeakValueDictionary[str, State] = WeakValueDictionary()
        self._unsaved: dict[str, tuple[Analysis, bool]] = {}
        self._timer: threading.Timer | None = None
        self._writing = threading.Lock()
        with suppress(OSError):
            self._prune()
        self._earlier = self._saved_tabs()

    def watch(self, key: str, state: State, opening: Data, at_once: bool) -> None:
        """`opening` is what the server opens by itself, which is never precious."""
        self._live[key] = state

        def changed() -> None:
            analysis = state.analysis
            precious = analysis.data.fingerprint != opening.fingerprint or any(
                t.model for t in analysis.settings.tunings.values()
            )
            self._unsaved[key] = replace(analysis, uploads=()), precious
            if self._timer:
                self._timer.cancel()
            self._timer = threading.Timer(QUIET_SECONDS, self.flush)
            self._timer.daemon = True
            self._timer.start()

        state.subscribe(changed)
        if at_once:
            changed()

    def flush(self) -> None:
        with self._writing:
            while self._unsaved:
                key, (analysis, precious) = self._unsaved.popitem()
                try:
                    self._write(key, analysis, precious)
                except (OSError, InputError) as error:
                    logging.getLogger("ionotrend").warning("Work could not be kept for recovery: %s", error)

    def _write(self, key: str, analysis: Analysis, precious: bool) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        data_path = self._folder / f"{analysis.data.fingerprint}.ionotrend"
        if not data_path.exists():
            write_atomically(data_path, session_bytes(analysis.data, {}))
        data_path.touch()
        saved = _Saved(data_path.name, analysis.data.origin, analysis.settings, analysis.records.summary, precious)
        write_atomically(self._folder / f"{key}.json", json.dumps(to_plain(saved)).encode())

    def restored(self, key: str) -> State | None:
        if live := self._live.get(key):
            state = State(live.data, live.settings)
            state.hold_uploads(live.analysis.uploads)
            return state
        self.flush()
        path = self._folder / f"{key}.json"
        saved = self._read(path)
        # After a restart on other files, a tab that held nothing of its own should show those.
        if saved is None or (path in self._earlier and not saved.precious):
            return None
        with suppress(InputError):
            return State(
                replace(read_session(self._folder / Path(saved.data).name), origin=saved.origin), saved.settings
            )
        return None

    def offer(self, visitor: str) -> Offer | None:
        """The last work from before this server started."""
        for path in self._earlier:
            if (
                (not self._shared or path.name.startswith(_digest(visitor)))
                and (saved := self._read(path))
                and saved.precious
            ):
                when = time.strftime("%d %B at %H:%M", time.localtime(path.stat().st_mtime))
                return Offer(path.stem, f"Your work of {when} was kept: {saved.summary}.")
        return None

    def settle(self, offer: Offer) -> None:
        """Once a visitor has answered, nothing older is offered to them, now or after another start."""
        for path in self._earlier:
            if (
                (not self._shared or path.name[:32] == offer.key[:32])
                and (saved := self._read(path))
                and saved.precious
            ):
                with suppress(InputError):
                    write_atomically(path, json.dumps(to_plain(replace(saved, precious=False))).encode())

    def _read(self, path: Path) -> _Saved | None:
        with suppress(OSError, ValueError):
            return from_plain(_Saved, json.loads(path.read_bytes()))
        return None

    def _saved_tabs(self) -> list[Path]:
        """The newest first."""
        return sorted(self._folder.glob("*.json"), key=lambda path: -path.stat().st_mtime)

    def _prune(self) -> None:
        now, tabs = time.time(), self._saved_tabs()
        for rank, path in enumerate(tabs):
            if rank >= MOST_TABS or now - path.stat().st_mtime > OLDEST_SECONDS:
                path.unlink()
        needed = " ".join(path.read_text(errors="replace") for path in self._saved_tabs())
        for path in (*self._folder.glob("*.ionotrend"), *self._folder.glob(".*.partial")):
            if path.name not in needed and now - path.stat().st_mtime > 60:  # another server may be writing
                path.unlink()
