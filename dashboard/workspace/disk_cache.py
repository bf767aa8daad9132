"""Keeps slow results on disk, so that a restart shows them at once. Whatever goes wrong here costs only time."""

import hashlib
import os
import pickle
import struct
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from ionotrend.core.saving.storage import data_folder

MOST_BYTES = 500 * 10**6
LARGEST_SHARE = 0.1  # of that, for one entry
FRAME = struct.Struct("<Q16s")  # each piece's length and checksum


class DiskCache:
    """An entry is a file of numbered pieces, to which more can be added. The least recently used go first.

    Pieces are pickled, so the folder is for its owner alone, and one that others can write to is not used.
    """

    def __init__(self, folder: Path | None = None, most_bytes: int = MOST_BYTES) -> None:
        self._folder, self._most_bytes = folder or data_folder() / "cache", most_bytes
        self._lock = threading.Lock()
        self._room = 0  # bytes that may be written before the folder is measured again

    def read(self, key: str) -> dict[int, Any]:
        """The pieces as far as any damage, which is cut off so that new ones can follow."""
        pieces: dict[int, Any] = {}
        path, good = self._folder / key, 0
        with suppress(OSError):
            content = path.read_bytes() if self._is_private() else b""
            with suppress(Exception):  # unpickling can raise anything
                while good < len(content):
                    length, checksum = FRAME.unpack_from(content, good)
                    body = content[good + FRAME.size : good + FRAME.size + length]
                    if _checksum(key, body) != checksum:
                        break
                    number, pieces[number] = pickle.loads(body)
                    good += FRAME.size + length
            if good < len(content):
                os.truncate(path, good)
            os.utime(path)
        return pieces

    def add(self, key: str, number: int, piece: Any) -> None:
        with suppress(Exception):  # it can't be pickled, or the disk is full or read-only
            body = pickle.dumps((number, piece), pickle.HIGHEST_PROTOCOL)
            if len(body) > LARGEST_SHARE * self._most_bytes:
                return
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with self._lock:
                if not self._is_private():
                    return
                self._make_room(FRAME.size + len(body))
                with (self._folder / key).open("ab", buffering=0) as stream:
                    stream.write(FRAME.pack(len(body), _checksum(key, body)) + body)

    def _is_private(self) -> bool:
        about = self._folder.stat()
        return not hasattr(os, "getuid") or (about.st_uid == os.getuid() and not about.st_mode & 0o022)

    def _make_room(self, size: int) -> None:
        if size > self._room:
            entries = sorted(
                ((path.stat(), path) for path in self._folder.iterdir()), key=lambda each: each[0].st_mtime
            )
            free = self._most_bytes - sum(about.st_size for about, _ in entries)
            for about, path in entries:
                if free >= size:
                    break
                path.unlink()
                free += about.st_size
            # Measured again before long, since another process may be writing here too.
            self._room = min(free, size + self._most_bytes // 50)
        self._room -= size


def _checksum(key: str, body: bytes) -> bytes:
    return hashlib.sha256(key.encode() + body).digest()[:16]
