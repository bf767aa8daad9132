"""Fetches the 2017 authors' table and station list, which never change."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from ionotrend.core.downloads.asking import ask
from ionotrend.core.downloads.service import BadReply, DownloadMonitor, NoData, Remote, Service
from ionotrend.core.errors import InputError
from ionotrend.core.reading.authors_table import STATIONS_NAME, TABLE_NAME, read_authors_table
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.records import Records
from ionotrend.core.saving.storage import data_folder, require_writable, write_in_folder

SERVICE = Service(
    "GitHub",
    "From O. Gromenko's repository CoolingTrend. It has no licence, so cite the 2017 paper and don't pass it on.",
    "Records from Gromenko, Kokoszka and Sojka (2017), through O. Gromenko's repository CoolingTrend.",
    pause=0.2,
    most_bytes=200_000_000,
)
FOLDER = "https://raw.githubusercontent.com/gromenko/CoolingTrend/afdd80a1d6ffcd6c6a7d1a2bb237610a26908fc2/data/"
PAPER_BAND, PAPER_YEARS = (30.0, 60.0), (1958, 2015)
INTENTION = "2 requests, and 1 for the latest F10.7; about 10 s."


@dataclass(frozen=True)
class Pinned:
    name: str
    blob: str  # its Git blob id

    @property
    def remote(self) -> Remote:
        return Remote(SERVICE, FOLDER + self.name, self.name)

    @property
    def path(self) -> Path:
        return data_folder() / self.name


TABLE = Pinned(TABLE_NAME, "d62a7c9fa36f9453db8dd600c6eafef70c70024e")
STATIONS = Pinned(STATIONS_NAME, "a0b347c0cf0edfdba84501884a6c8c009e334420")


def blob_id(content: bytes) -> str:
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


def fetch_table(monitor: DownloadMonitor) -> list[str]:
    """Fetch whichever of the two is missing or damaged. Gives the failures, since one need not stop the other."""
    failures: list[str] = []
    for file in (TABLE, STATIONS):
        if file.path.is_file() and blob_id(file.path.read_bytes()) == file.blob:
            continue
        require_writable(data_folder())
        monitor.say(f"Fetching {file.name}…")
        try:
            if blob_id(content := ask(file.remote, monitor)) != file.blob:
                raise BadReply("its hash is not the expected one")
        except (InputError, NoData) as reason:
            failures.append(file.remote.failure(file.name, reason))
            monitor.say(failures[-1])
        else:
            write_in_folder(file.path, content)
    return failures


def authors_table() -> Dataset | None:
    """If it has been downloaded. Without the station list, the catalogue places what it can."""
    if not TABLE.path.is_file():
        return None
    return read_authors_table(TABLE.path.read_bytes(), STATIONS.path.read_bytes() if STATIONS.path.is_file() else b"")


def papers_part(records: Records) -> Records:
    """Its band and its years, or all of it if it has nothing there."""
    try:
        return records.select(latitudes=PAPER_BAND, years=PAPER_YEARS)
    except InputError:
        return records
