"""The files that were dropped on the Data page, and are not yet in use."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from typing import Any

from ionotrend.core.errors import InputError
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.loader import load_dataset, table_headers
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.options import ReadOptions

MOST_MEGABYTES = 500


class Tray:
    """Never changes. It holds what its files parse to, which may be larger than any cache would keep."""

    def __init__(self, uploads: Iterable[Upload] = ()) -> None:
        self.uploads = tuple(uploads)
        self.headers: list[str] = []  # of its tables, once it has been parsed
        self._parsed: Dataset | str | None = None  # or the reason why it cannot be
        self._parsing = threading.Lock()

    def __len__(self) -> int:
        return len(self.uploads)

    def dataset(self) -> Dataset:
        """Slow the first time, so not for the server's own thread."""
        with self._parsing:
            if self._parsed is None:
                self.headers = table_headers(self.uploads)
                try:
                    self._parsed = load_dataset(self.uploads, None, ReadOptions())
                except InputError as reason:
                    self._parsed = str(reason)
        if isinstance(self._parsed, str):
            raise InputError(self._parsed)
        return self._parsed

    def added(self, upload: Upload) -> "Tray":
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
        return Tray((*self.uploads, replace(upload, name=name)))

    def without(self, names: Iterable[str]) -> "Tray":
        unwanted = set(names)
        return Tray(upload for upload in self.uploads if upload.name not in unwanted)

    def corrected(self, name: str | None, **changes: Any) -> "Tray":
        """With these reading options for the file of that name, or for each file that is here now."""

        def correct(upload: Upload) -> Upload:
            options = replace(upload.corrections or ReadOptions(), **changes)
            return replace(upload, corrections=None if options == ReadOptions() else options)

        return Tray(correct(upload) if name in (None, upload.name) else upload for upload in self.uploads)

    def corrections(self, name: str | None = None) -> ReadOptions | None:
        """Those of the file of that name, or those that all the files share. None if they differ."""
        found = {upload.corrections or ReadOptions() for upload in self.uploads if name in (None, upload.name)}
        return None if len(found) > 1 else next(iter(found), ReadOptions())
