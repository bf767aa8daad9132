"""Keeps the finished pieces of long work, a line of JSON each, so that it can resume."""

import hashlib
import json
import os
import warnings
from contextlib import suppress
from importlib.metadata import version
from typing import IO, Any

from ionotrend.core.errors import InputError


def signature_of(*parts: Any) -> str:
    return hashlib.sha256(repr((version("ionotrend"), parts)).encode()).hexdigest()[:32]


class CheckpointLost(UserWarning):
    """Finished pieces are no longer being written."""


class Checkpoint:
    """The file of one piece of work. With no path, pieces are kept in memory alone."""

    def __init__(self, path: str | os.PathLike[str] | None, signature: str) -> None:
        self.pieces: dict[int, Any] = {}
        self._path, self._header = path, f"ionotrend checkpoint {signature}\n"
        self._stream: IO[str] | None = None

    def __enter__(self) -> "Checkpoint":
        if self._path is None:
            return self
        try:
            self._stream = open(self._path, "a+", encoding="utf-8", errors="replace")
        except OSError as error:
            raise InputError(f"{self._path} cannot be written: {error.strerror}. Choose another checkpoint.") from None
        self._stream.seek(0)
        if (header := self._stream.readline()) not in ("", self._header):
            self._stream.close()
            raise InputError(f"{self._path} is not a checkpoint of this study. Choose another name.")
        for line in self._stream.readlines():
            with suppress(ValueError):  # a line that the interruption cut short
                index, piece = json.loads(line)
                self.pieces[index] = piece
        self._write("\n" if header else self._header)
        return self

    def add(self, index: int, piece: Any) -> None:
        self.pieces[index] = piece
        if self._stream:
            self._write(json.dumps([index, piece], separators=(",", ":")) + "\n")

    def _write(self, text: str) -> None:
        """A disk that fills up must not cost the work that is in memory."""
        assert self._stream
        try:
            print(text, end="", file=self._stream, flush=True)
        except OSError as error:
            self._close()
            problem = f"{self._path} cannot be written: {error.strerror}."
            warnings.warn(
                f"{problem} The work goes on, but can't resume if it is stopped.", CheckpointLost, stacklevel=2
            )

    def _close(self) -> None:
        stream, self._stream = self._stream, None
        with suppress(OSError):  # it tries again what could not be written
            if stream:
                stream.close()

    def __exit__(self, *error: object) -> None:
        self._close()
