"""Fetches stations' soundings a year at a time, into a folder from which a later download resumes.

A file's name says all that is known of it, so there is no list that a killed download could leave out of step:
`NAME.txt` is a finished year, `NAME.so-far.txt` one that was not over, and `.NAME.none` a finished year with no data.
"""

import re
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from ionotrend.core.arrays import runs
from ionotrend.core.checks import one_of
from ionotrend.core.downloads.asking import ask, duration
from ionotrend.core.downloads.providers import giro, nict
from ionotrend.core.downloads.service import (
    Archive,
    BadReply,
    Cancelled,
    DownloadMonitor,
    NoData,
    NotFound,
    Unavailable,
    YearFile,
)
from ionotrend.core.errors import InputError, counted, listing, problem_of, require_choice
from ionotrend.core.reading.archives.catalogue import archive_of
from ionotrend.core.reading.files.decoding import measure
from ionotrend.core.reading.files.given import corrected_sources
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, month_start
from ionotrend.core.saving.storage import data_folder, require_writable, write_in_folder

ARCHIVES = {"giro": giro.ARCHIVE, "nict": nict.ARCHIVE}
URSI_CODE = re.compile(r"[A-Z0-9_]{5}")
MOST_YEARS = 2000  # over all the stations of one download
MOST_FAILURES = 3  # in a row, after which the service is taken to be down or changed


def today() -> datetime:
    return datetime.now(UTC)


@dataclass
class Outcome:
    """`files` hold the data, whether they were fetched now or earlier."""

    files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Order:
    """What is wanted of a provider. Make one with `Order.of`, which checks it."""

    archive: Archive
    codes: tuple[str, ...]
    years: range
    quantity: str
    folder: Path

    @classmethod
    def of(
        cls, provider: str, codes: Iterable[str], years: tuple[int, int], quantity: str, folder: Path | None = None
    ) -> "Order":
        archive = ARCHIVES[one_of("provider", provider, ARCHIVES)]
        name, known = archive.service.name, archive.stations()["station"].tolist()
        codes = tuple(dict.fromkeys(archive.aliases.get(code.upper(), code.upper()) for code in codes))
        for code in codes:
            if not (archive.other_codes and URSI_CODE.fullmatch(code)):
                require_choice(f"{name} station", code, known)
        if not codes:
            raise InputError("No station is chosen. Pick at least one.")
        if not archive.first_year <= years[0] <= years[1] <= today().year:
            raise InputError(f"{name}'s years run from {archive.first_year} to {today().year}. Give the earlier first.")
        span = range(years[0], years[1] + 1)
        if len(codes) * len(span) > MOST_YEARS:
            raise InputError(f"That is over {MOST_YEARS:,} requests. Ask for fewer stations or years at a time.")
        quantity = one_of(f"quantity at {name}", quantity, archive.quantities)
        return cls(archive, codes, span, quantity, folder or data_folder() / name.lower())

    def station_years(self) -> Iterator[tuple[str, int, list[YearFile]]]:
        for code in self.codes:
            for year in self.years:
                yield code, year, self.archive.files(code, year, self.quantity)

    def path(self, file: YearFile, state: str) -> Path:
        """`state` is "whole", "so far" or "none"."""
        names = {"whole": "{}.txt", "so far": "{}.so-far.txt", "none": ".{}.none"}
        return self.folder / names[state].format(file.name)

    def kept(self, files: list[YearFile]) -> Path | None:
        return next((path for file in files if (path := self.path(file, "whole")).is_file()), None)

    def so_far(self, files: list[YearFile]) -> Path | None:
        return next((path for file in files if (path := self.path(file, "so far")).is_file()), None)

    def to_ask(self, files: list[YearFile]) -> list[YearFile]:
        return [] if self.kept(files) else [file for file in files if not self._known_empty(file)]

    def _known_empty(self, file: YearFile) -> bool:
        if not (mark := self.path(file, "none")).is_file():
            return False
        return self.archive.has_files or not mark.read_bytes() or time.time() - mark.stat().st_mtime < DAY

    def forget(self) -> None:
        """Take every year as unfinished, so that it is asked for again. What it held stays until then."""
        for _, _, files in self.station_years():
            for file in files:
                self.path(file, "none").unlink(missing_ok=True)
                if self.path(file, "whole").is_file():
                    self.path(file, "whole").replace(self.path(file, "so far"))

    def intention(self) -> str:
        """How many requests are left to make, and about how long they take."""
        waiting = [len(self.to_ask(files)) for _, _, files in self.station_years()]
        least, most, service = sum(map(bool, waiting)), sum(waiting), self.archive.service
        if not least:
            return "All of it has been fetched already, so it takes no request."
        spare = f", or up to {most} if some files are missing" if most > least else ""
        kept = f" Already here: {counted(len(waiting) - least, 'year')}." if least < len(waiting) else ""
        return (
            f"{counted(least, 'request')} to {service.name}{spare}, one at a time and {service.pause:.0f} s apart: "
            f"about {duration(least * (service.pause + service.seconds))}.{kept}"
        )


def fetch_stations(order: Order, monitor: DownloadMonitor) -> Outcome:
    """Goes on past a year that fails, unless the service itself seems to be down."""
    outcome, jobs, in_a_row = Outcome(), list(order.station_years()), 0
    missing: list[YearFile] = []  # answered by a 404
    for number, (code, year, files) in enumerate(jobs, 1):
        try:
            faults = _fetch_year(order, files, monitor, f"{number} of {len(jobs)}", missing)
        except Cancelled:
            outcome.failures.append("Cancelled. Finished years are kept, so the same download resumes.")
            break
        outcome.failures += [file.remote.failure(f"{code} for {year}", reason) for file, reason in faults]
        in_a_row = in_a_row + 1 if faults and not order.so_far(files) else 0
        if in_a_row == MOST_FAILURES or any(isinstance(reason, Unavailable) for _, reason in faults):
            outcome.failures += ["The rest was not asked for. The same download resumes here."] * (number < len(jobs))
            break
    _take_stock(order, outcome, missing)
    return outcome


def _fetch_year(
    order: Order, files: list[YearFile], monitor: DownloadMonitor, position: str, missing: list[YearFile]
) -> list[tuple[YearFile, InputError]]:
    """Gives the faults. A file that stands in for a better one which failed is not taken as final."""
    faults: list[tuple[YearFile, InputError]] = []
    for file in order.to_ask(files):
        require_writable(order.folder)
        monitor.say(f"Fetching {file.name} from {file.remote.service.name}, {position}…")
        try:
            if _fetch_one(order, file, files, monitor, missing, final=not faults):
                break
        except BadReply as reason:
            faults.append((file, reason))
        except Unavailable as reason:
            return [*faults, (file, reason)]
    return faults


def _fetch_one(
    order: Order,
    file: YearFile,
    alternatives: list[YearFile],
    monitor: DownloadMonitor,
    missing: list[YearFile],
    final: bool,
) -> bool:
    """Whether it had data."""
    over = _is_over(file.year)  # before the request is made
    try:
        content = order.archive.cleaned(ask(file.remote, monitor), file)
        _check(content, file, order.archive)
    except NoData as answer:
        missing += [file] * isinstance(answer, NotFound)
        if over:
            write_in_folder(order.path(file, "none"), b"404" * isinstance(answer, NotFound))
        return False
    write_in_folder(path := order.path(file, "whole" if over and final else "so far"), content)
    for earlier in {order.path(each, "so far") for each in alternatives} - {path}:
        earlier.unlink(missing_ok=True)
    return True


def _check(content: bytes, file: YearFile, archive: Archive) -> None:
    """Reads all of it, as it will be read when it is used."""
    options, rows = ReadOptions(quantity=file.quantity), 0
    start, end = month_start(12 * np.array([file.year, file.year + 1])) + np.array([-DAY, DAY])
    try:
        for source, _ in corrected_sources([Upload("the reply", content)], options):
            reader = archive_of((text := measure(source, None)).head)
            if reader is not archive.reader:
                raise BadReply(f"the reply is not in {archive.service.name}'s format")
            for piece in reader.read(text, options).pieces:
                codes = {archive.aliases.get(site.code, site.code) for site in piece.sites}
                if others := codes - {archive.aliases.get(file.code, file.code)}:
                    raise BadReply(f"the reply is for another station, {min(others)[:12]}")
                if piece.seconds.min() < start or piece.seconds.max() > end:
                    raise BadReply("the reply has rows from another year")
                rows += len(piece.values)
    except BadReply:
        raise
    except InputError as reason:
        raise BadReply(problem_of(reason)) from None
    if not rows:
        raise BadReply("the reply is empty")


def _take_stock(order: Order, outcome: Outcome, missing: list[YearFile]) -> None:
    empty: defaultdict[str, list[int]] = defaultdict(list)
    for code, year, files in order.station_years():
        if found := order.kept(files) or order.so_far(files):
            outcome.files.append(found)
        elif not order.to_ask(files) or not (outcome.failures or _is_over(year)):
            empty[code].append(year)
    name = order.archive.service.name
    for code, years in empty.items():
        spans = [
            f"{order.years[a]}" if b == a + 1 else f"{order.years[a]}–{order.years[b - 1]}"
            for a, b in runs(np.isin(order.years, years))
        ]
        outcome.notes.append(f"{name} has no {order.quantity} for {code} in {listing(spans)}.")
    if missing and not any(order.folder.glob("*.txt")):
        # With nothing but 404s from this service, the address may be wrong, so they are not remembered.
        for file in missing:
            order.path(file, "none").unlink(missing_ok=True)
        if not outcome.failures:
            reason = "it found no such file, so its address may have changed"
            outcome.notes.append(missing[0].remote.failure("anything", reason))


def _is_over(year: int) -> bool:
    """In every time zone."""
    return (today() - timedelta(days=1)).year > year
