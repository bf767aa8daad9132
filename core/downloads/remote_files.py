"""Fetches the 2017 authors' table and newer solar indices. Nothing here runs unless the user asks."""

import hashlib
import http.client
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.indices.loader import read_indices
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.saving.storage import data_folder, write_atomically

AUTHORS = "https://raw.githubusercontent.com/gromenko/CoolingTrend/afdd80a1d6ffcd6c6a7d1a2bb237610a26908fc2/data/"
PAPER_BAND, PAPER_YEARS = (30.0, 60.0), (1958, 2015)
ATTEMPTS, SILENCE_SECONDS, TOTAL_SECONDS, LONGEST_PAUSE = 3, 20.0, 300.0, 20.0
MOST_BYTES = 200_000_000
SOLAR_PAUSE_SECONDS = 3 * 3600  # as CelesTrak asks


@dataclass(frozen=True)
class Remote:
    """`blob` is the Git blob id of a file that never changes."""

    name: str
    folder_address: str
    blob: str | None = None

    @property
    def address(self) -> str:
        mirror = os.environ.get("IONOTREND_MIRROR")
        return f"{mirror.rstrip('/')}/{self.name}" if mirror else self.folder_address + self.name

    @property
    def path(self) -> Path:
        return data_folder() / self.name


TABLE = Remote("DATA_PROC.csv", AUTHORS, "d62a7c9fa36f9453db8dd600c6eafef70c70024e")
STATIONS = Remote("IonoStations.txt", AUTHORS, "a0b347c0cf0edfdba84501884a6c8c009e334420")
SOLAR = Remote("SW-Last5Years.txt", "https://celestrak.org/SpaceData/")


class _Passing(Exception):
    """A failure that may not happen again."""

    def __init__(self, reason: str, pause: float | None = None) -> None:
        super().__init__(reason)
        self.pause = pause


def download_all(say: Callable[[str], None]) -> list[str]:
    """Fetch whatever is missing or out of date. Gives the failures, since one need not stop the others."""
    failures = []
    for remote in (STATIONS, TABLE, SOLAR):
        try:
            if _is_current(remote):
                say(f"{remote.name} is up to date.")
            else:
                say(f"Fetching {remote.name}…")
                download(remote)
        except InputError as failure:
            failures.append(str(failure))
    return failures


def _is_current(remote: Remote) -> bool:
    if not remote.path.is_file():
        return False
    if remote.blob:
        return blob_id(remote.path.read_bytes()) == remote.blob
    return time.time() - remote.path.stat().st_mtime < SOLAR_PAUSE_SECONDS


def blob_id(content: bytes) -> str:
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


def download(remote: Remote) -> None:
    try:
        content = _fetch_with_retries(remote.address)
        if remote.blob and blob_id(content) != remote.blob:
            raise InputError("its hash is not the expected one")
        if not remote.blob:
            if b"END OBSERVED" not in content:
                raise InputError("it is not a whole CelesTrak file")
            read_indices(Upload(remote.name, content), ReadOptions())
    except InputError as reason:
        raise InputError(
            f"{remote.name} could not be fetched: {str(reason).rstrip('.')}. "
            f"You can get it by hand from {remote.address} "
            "and drop it on the Data page, or name it on the command line."
        ) from None
    with suppress(OSError):  # writing then says what is wrong
        remote.path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(remote.path, content)


def _fetch_with_retries(address: str) -> bytes:
    for attempt in range(1, ATTEMPTS + 1):
        try:
            return _fetch(address)
        except _Passing as failure:
            pause = 0.5 * 2**attempt if failure.pause is None else failure.pause
            if attempt == ATTEMPTS or pause > LONGEST_PAUSE:
                raise InputError(str(failure)) from None
            time.sleep(pause)
    raise InputError("no attempt was made")


def _fetch(address: str) -> bytes:
    deadline, content = time.monotonic() + TOTAL_SECONDS, bytearray()
    try:
        request = urllib.request.Request(address, headers={"User-Agent": "ionotrend"})
        with urllib.request.urlopen(request, timeout=SILENCE_SECONDS) as response:
            while block := response.read1(2**16):
                content += block
                if len(content) > MOST_BYTES or time.monotonic() > deadline:
                    raise InputError("it is too large, or comes too slowly")
            if response.length:
                raise _Passing("the connection broke off")
    except urllib.error.HTTPError as error:
        reason, wait = f"the server answered {error.code}", error.headers.get("Retry-After", "")
        if error.code == 429 or error.code >= 500:
            raise _Passing(reason, float(wait) if wait.isdecimal() else None) from None
        raise InputError(reason) from None
    except (TimeoutError, ConnectionResetError, http.client.HTTPException) as error:
        raise _Passing(
            "the server stopped answering" if isinstance(error, TimeoutError) else "the connection broke off"
        ) from None
    except OSError as error:
        raise InputError(f"there is no connection ({getattr(error, 'reason', error)})") from None
    return bytes(content)


def authors_table() -> Dataset | None:
    """The authors' table, if it has been downloaded."""
    if not (TABLE.path.is_file() and STATIONS.path.is_file()):
        return None
    uploads = [Upload(remote.name, remote.path.read_bytes()) for remote in (TABLE, STATIONS)]
    return load_dataset(uploads[0], uploads[1], ReadOptions(columns={"value": "FREQ"}))


def newest_indices() -> dict[str, SolarSeries]:
    """The bundled indices, continued by any that were downloaded."""
    newer = read_indices(SOLAR.path, ReadOptions()) if SOLAR.path.is_file() else {}
    return {
        name: solar_series(name).continued(newer[name]) if name in newer else solar_series(name) for name in BUNDLED
    }
