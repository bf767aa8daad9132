"""The files that were dropped on the Data page, and are not yet in use."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from ionotrend.core.errors import InputError
from ionotrend.core.reading.authors_table import STATIONS_NAME, TABLE_NAME, read_authors_table
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.previews import Preview, previews_of
from ionotrend.core.reading.questions import Question
from ionotrend.core.records import Records

MOST_MEGABYTES, MOST_HEADERS = 500, 200


@dataclass(frozen=True, eq=False)
class Outcome:
    """How far the files get: to a dataset, to records, or to a problem, which may be a `Question`."""

    dataset: Dataset | None = None
    records: Records | None = None
    problem: InputError | None = None


@dataclass
class _Findings:
    """What has been worked out about one set of files. It may be larger than any cache would keep."""

    previews: list[Preview] | None = None
    parsed: Outcome | None = None
    reduced: tuple[ReadOptions, Outcome] | None = None  # the latest
    lock: threading.RLock = field(default_factory=threading.RLock)


class DroppedFiles:
    """Never changes. `dataset`, `outcome` and `previews` are slow the first time, so not for the server's thread."""

    def __init__(self, uploads: Iterable[Upload] = (), previous: str = "") -> None:
        self.uploads = tuple(uploads)
        # Names of previews: the one that the user asked for, and the one on show before the last correction.
        self._chosen, self._previous = "", previous
        self._found = _Findings()

    def __len__(self) -> int:
        return len(self.uploads)

    def dataset(self) -> Dataset:
        parsed = self._parsed()
        if parsed.dataset is None:
            raise InputError(str(parsed.problem))
        return parsed.dataset

    def _parsed(self) -> Outcome:
        with self._found.lock:
            if self._found.parsed is None:
                try:
                    self._found.parsed = Outcome(self._load())
                except InputError as reason:
                    self._found.parsed = Outcome(problem=_detached(reason))
            return self._found.parsed

    def _load(self) -> Dataset:
        """The authors' table gets its own reader, as it does when it is downloaded."""
        held = {upload.name: upload.content for upload in self.uploads if not upload.corrections}
        if len(held) == len(self.uploads) and {TABLE_NAME} <= set(held) <= {TABLE_NAME, STATIONS_NAME}:
            return read_authors_table(held[TABLE_NAME], held.get(STATIONS_NAME, b""))
        return load_dataset(self.uploads, None, ReadOptions())

    def outcome(self, options: ReadOptions) -> Outcome:
        """With these choices of hour and repairs."""
        with self._found.lock:
            if known := self.known_outcome(options):
                return known
            outcome = self._parsed()
            if outcome.dataset and any(file.rows for file in outcome.dataset.files):
                try:
                    _ = outcome.dataset.has_hours  # the page's layout asks for it on the server's thread
                    reading = reduce_to_months(outcome.dataset, replace(options, merge=()))
                    outcome = replace(outcome, records=reading.records)
                except InputError as reason:
                    outcome = replace(outcome, problem=_detached(reason))
            self._found.reduced = options, outcome
            return outcome

    def known_outcome(self, options: ReadOptions) -> Outcome | None:
        """Never waits."""
        reduced = self._found.reduced
        return reduced[1] if reduced and reduced[0] == options else None

    def previews(self) -> list[Preview]:
        with self._found.lock:
            if self._found.previews is None:
                self._found.previews = previews_of(self.uploads)
            return self._found.previews

    @property
    def known_previews(self) -> list[Preview]:
        """Never waits."""
        return self._found.previews or []

    @property
    def shown(self) -> Preview | None:
        """Of the known previews: the one asked for, or in question, or just corrected, or else the newest file's."""
        problem, previews = self._found.parsed and self._found.parsed.problem, self.known_previews
        names = (self._chosen, problem.file if isinstance(problem, Question) else "", self._previous)
        newest = (each for each in previews if each.upload == previews[-1].upload)
        return next((each for name in names for each in previews if each.name == name), next(newest, None))

    @property
    def shown_upload(self) -> str:
        """The name of the dropped file that is on show, or is likely to be once the previews are known."""
        if shown := self.shown:
            return shown.upload
        return next((each for each in self.uploads if _holds(each, self._previous)), self.uploads[-1]).name

    def showing(self, name: str) -> "DroppedFiles":
        dropped_files = DroppedFiles(self.uploads)
        dropped_files._chosen, dropped_files._found = name, self._found
        return dropped_files

    def headers(self, name: str | None) -> list[str]:
        """As far as they are known, of the tables in the file of that name, or in all the files."""
        tables = [each for each in self.known_previews if not each.parsed and name in (None, each.upload)]
        return list(dict.fromkeys(header for table in tables for header in table.headers if header))[:MOST_HEADERS]

    def concerned(self, question: Question) -> str:
        """The name of the file that an answer corrects. A question about them all is put for the one on show."""
        parsed = self._found.parsed
        measured = [file.name for file in parsed.dataset.files if file.rows] if parsed and parsed.dataset else []
        sources = [question.file] if question.file else measured
        names = [upload.name for upload in self.uploads if any(_holds(upload, source) for source in sources)]
        return self.shown_upload if self.shown_upload in names or not names else names[-1]

    def answered(self, name: str | None, option: str, text: str | None) -> "DroppedFiles":
        """As `corrected`, for an option as a `Question` names it, and its value as it is typed. No text clears it."""
        option, _, role = option.partition(".")
        if option == "columns":
            columns = dict((self.corrections(name) or ReadOptions()).columns) | {role: text} if role else {}
            return self.corrected(name, columns={role: header for role, header in columns.items() if header})
        text = (text or "").strip()
        is_year = option == "year" and text.isdecimal() and len(text) <= 4
        return self.corrected(name, **{option: int(text) if is_year else text or None})

    def added(self, upload: Upload) -> "DroppedFiles":
        """A second file of one name is numbered after its extension, since the part before may be a station's code."""
        if sum(len(held.content) for held in (*self.uploads, upload)) > MOST_MEGABYTES * 10**6:
            raise InputError(
                f"With {upload.name}, the dropped files come to more than {MOST_MEGABYTES} MB, so it was left out. "
                "Put the others to use first."
            )
        taken, name = {held.name for held in self.uploads}, upload.name
        if name in taken:
            numbered = (f"{name}{'' if '.' in name else '.'} ({number})" for number in count(2))
            name = next(candidate for candidate in numbered if candidate not in taken)
        return DroppedFiles((*self.uploads, replace(upload, name=name)))

    def without(self, names: Iterable[str]) -> "DroppedFiles":
        unwanted = set(names)
        return DroppedFiles(upload for upload in self.uploads if upload.name not in unwanted)

    def corrected(self, name: str | None, **changes: Any) -> "DroppedFiles":
        """With these reading options for the file of that name, or for each file that is here now."""

        def correct(upload: Upload) -> Upload:
            options = replace(upload.corrections or ReadOptions(), **changes)
            return replace(upload, corrections=None if options == ReadOptions() else options)

        uploads = (correct(upload) if name in (None, upload.name) else upload for upload in self.uploads)
        return DroppedFiles(uploads, self.shown.name if self.shown else self._previous)

    def corrections(self, name: str | None = None) -> ReadOptions | None:
        """Those of the file of that name, or those that all the files share. None if they differ."""
        found = {upload.corrections or ReadOptions() for upload in self.uploads if name in (None, upload.name)}
        return None if len(found) > 1 else next(iter(found), ReadOptions())


def _holds(upload: Upload, source: str) -> bool:
    return source == upload.name or source.startswith((f"{upload.name}/", f"{upload.name}, sheet "))


def _detached(reason: InputError) -> InputError:
    """Its frames would keep the rows that were being read."""
    reason.__context__ = reason.__cause__ = None
    return reason.with_traceback(None)
