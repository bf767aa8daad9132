"""Walks a tar archive once, forwards, since going back in a packed stream means unpacking it again."""

import shutil
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, cast

from ionotrend.core.reading.files.workbooks import IN_MEMORY_BYTES

MOST_HEADER_BYTES = 2**16
END_BLOCK = bytes(tarfile.BLOCKSIZE)


def is_tar(start: bytes) -> bool:
    return start[257:265] in (tarfile.POSIX_MAGIC, tarfile.GNU_MAGIC)


class _Rationed:
    """A stream that gives only so much, since tarfile holds a header in memory whatever size it claims."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.seek, self.tell = stream, stream.seek, stream.tell
        self.allowance, self.last_read = MOST_HEADER_BYTES, b""

    def read(self, size: int) -> bytes:
        if not 0 <= size <= self.allowance:
            raise tarfile.ReadError("a header is too long")
        self.allowance -= size
        self.last_read = self._stream.read(size)
        return self.last_read


@contextmanager
def _as_tar_error() -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError, IndexError, RecursionError):
        raise tarfile.ReadError("a header is damaged") from None


class TarMembers:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = _Rationed(stream)
        self._whole = stream
        with _as_tar_error():
            self._archive = tarfile.TarFile(fileobj=cast(IO[bytes], self._stream), encoding="utf-8", errors="replace")

    def __iter__(self) -> Iterator[tarfile.TarInfo]:
        while member := self._next():
            if member.size < 0:
                raise tarfile.ReadError("a header is damaged")
            yield member
        # tarfile takes a damaged or missing header for the end, which would lose the members after it.
        if self._stream.last_read != END_BLOCK:
            raise tarfile.ReadError("it is damaged or cut short")
        self._whole.read(2**20)  # to reach the checksum of any packing around it

    def _next(self) -> tarfile.TarInfo | None:
        self._stream.allowance = MOST_HEADER_BYTES
        with _as_tar_error():
            return self._archive.next()

    @contextmanager
    def opened(self, member: tarfile.TarInfo) -> Iterator[IO[bytes]]:
        """A copy, which can be read many times over."""
        self._stream.allowance = member.size
        with tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as copy:
            if content := self._archive.extractfile(member):
                shutil.copyfileobj(content, copy)
            copy.seek(0)
            yield copy
