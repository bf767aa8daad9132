"""Finds the files in folders and archives. Members are read as streams, and nothing is extracted by name."""

import bz2
import gzip
import hashlib
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from io import BufferedIOBase, BytesIO
from pathlib import Path, PurePath
from typing import IO, Any

from ionotrend.core.errors import InputError
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.tar_members import TarMembers, is_tar
from ionotrend.core.reading.files.workbooks import parquet_as_text, sheets_as_text
from ionotrend.core.reading.options import ReadOptions

PathName = str | os.PathLike[str]
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, NotImplementedError)
BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
MOST_XZ_MEMORY = 2**28  # four times what xz's strongest setting needs


@dataclass(frozen=True)
class Upload:
    """A file that is held in memory. Its `corrections`, if any, say how to parse it, and no other file."""

    name: str
    content: bytes = field(repr=False, compare=False)
    corrections: ReadOptions | None = None
    digest: str = field(default="", repr=False)  # a field, so that a corrected copy need not hash the content again

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", self.digest or hashlib.sha256(self.content).hexdigest())


Given = PathName | Upload


@dataclass(frozen=True)
class Source:
    """A stream of text, valid until the next source is asked for."""

    name: str
    stream: IO[bytes]
    contained: bool  # in a folder or an archive, where other kinds of file are to be expected
    container: str = ""  # "workbook" or "Parquet", if it was converted from one
    sheet: str = ""  # its title, in a workbook
    unreadable: str = ""  # what it is instead of a file, such as "a link"

    @property
    def stem(self) -> str:
        """The file's own name, up to its first dot."""
        name = self.name.removesuffix(f", sheet {self.sheet}") if self.sheet else self.name
        return PurePath(name).name.split(".")[0]


def too_large(name: str, limit: int) -> InputError:
    return InputError(
        f"{name} holds more than the limit of {limit / limits.GIGABYTE:g} GB. Split it into smaller files."
    )


@contextmanager
def naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{name} cannot be read: {reason}. Check the name, or fetch or save the file again.") from None


def sources(given: Iterable[Given]) -> Iterator[Source]:
    for item in given:
        if isinstance(item, Upload):
            yield from _unpack(item.name, BytesIO(item.content), False, 0)
            continue
        with naming_damage(str(item)):
            folder = Path(item).is_dir()
            paths = _files_in(Path(item)) if folder else [Path(item)]
        for path in paths:
            with naming_damage(str(path)), path.open("rb") as stream:
                if not stream.seekable():
                    raise InputError(f"{path} is a pipe or a device. Save its content to a file first.")
                yield from _unpack(str(path), stream, folder, 0)


def _hidden(parts: Iterable[str]) -> bool:
    return any((part.startswith((".", "~$")) and part.strip(".")) or part == "__MACOSX" for part in parts)


def _files_in(folder: Path) -> list[Path]:
    found = []
    for path in folder.rglob("*"):
        if path.is_file() and not _hidden(path.relative_to(folder).parts):
            found.append(path)
            if len(found) > limits.MOST_FILES:
                raise InputError(f"{folder} holds more than {limits.MOST_FILES:,} files. Name a smaller folder.")
    return sorted(found)


def _unpack(name: str, stream: Any, contained: bool, depth: int) -> Iterator[Source]:
    with naming_damage(name):
        start = stream.read(tarfile.BLOCKSIZE)
        stream.seek(0)
        if depth > limits.MOST_NESTING:
            raise InputError(f"{name} is packed more than {limits.MOST_NESTING} times over. Unpack it first.")
        if is_tar(start):
            yield from _tar_members(name, stream, depth)
        elif inner := _decompressed(start, stream):
            with inner:
                yield from _unpack(name, inner, contained, depth + 1)
        elif start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from _zip_members(name, _in_memory(name, stream) if depth else stream, depth)
        elif start.startswith(b"PAR1"):
            with parquet_as_text(name, _in_memory(name, stream) if depth else stream) as text:
                yield Source(name, text, contained, "Parquet")
        elif start.startswith(b"\xd0\xcf\x11\xe0") and not contained:
            raise InputError(f"{name} is an old or a password-protected Excel file. Save it as plain .xlsx or as CSV.")
        else:
            yield Source(name, stream, contained)


def _decompressed(start: bytes, stream: IO[bytes]) -> BufferedIOBase | None:
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=stream, mode="rb")
    if BZIP2.match(start):
        return bz2.BZ2File(stream)
    if start.startswith(b"\xfd7zXZ\0"):
        # LZMAFile takes no limit, and would set aside whatever memory the header asks for.
        lzma.LZMADecompressor(memlimit=MOST_XZ_MEMORY).decompress(start, max_length=1)
        return lzma.LZMAFile(stream)
    return None


def _too_many_files(name: str) -> InputError:
    return InputError(f"{name} holds more than {limits.MOST_FILES:,} files. Split it into smaller archives.")


def _tar_members(name: str, stream: IO[bytes], depth: int) -> Iterator[Source]:
    archive, size = TarMembers(stream), 0
    for count, member in enumerate(archive, 1):
        inner_name = f"{name}/{member.name.removeprefix('./')}"
        if count > limits.MOST_FILES:
            raise _too_many_files(name)
        if member.size > limits.MOST_FILE_BYTES:
            raise too_large(inner_name, limits.MOST_FILE_BYTES)
        if (size := size + member.size) > limits.MOST_BYTES:
            raise too_large(name, limits.MOST_BYTES)
        if member.isdir() or _hidden(member.name.split("/")):
            continue
        if member.isfile() and not member.issparse():
            with archive.opened(member) as inner:
                yield from _unpack(inner_name, inner, True, depth + 1)
        else:
            yield Source(inner_name, BytesIO(), True, unreadable="a link or a special file")


def _in_memory(name: str, stream: IO[bytes]) -> IO[bytes]:
    """These formats are read from the end, which a packed stream could only do by unpacking again and again."""
    size = 0
    while block := stream.read(2**22):
        if (size := size + len(block)) > limits.MOST_WORKBOOK_BYTES:
            raise too_large(name, limits.MOST_WORKBOOK_BYTES)
    stream.seek(0)
    return BytesIO(stream.read())


def _zip_members(name: str, stream: IO[bytes], depth: int) -> Iterator[Source]:
    try:
        archive = zipfile.ZipFile(stream)
    except (ValueError, OverflowError) as error:
        raise zipfile.BadZipFile(error) from None
    with archive:
        members = [
            member
            for member in archive.infolist()
            if not member.filename.endswith("/") and not _hidden(member.filename.split("/"))
        ]
        workbook = "xl/workbook.xml" in archive.namelist()
        limit = limits.MOST_WORKBOOK_BYTES if workbook else limits.MOST_BYTES
        if sum(member.file_size for member in archive.infolist()) > limit:
            raise too_large(name, limit)
        if len(members) > limits.MOST_FILES:
            raise _too_many_files(name)
        if workbook:
            for title, text, several in sheets_as_text(name, stream):
                yield Source(
                    f"{name}, sheet {title}" if several else name, text, several or depth > 0, "workbook", title
                )
            return
        for member in sorted(members, key=lambda member: member.filename):
            inner_name = f"{name}/{member.filename}"
            if member.file_size > limits.MOST_FILE_BYTES:
                raise too_large(inner_name, limits.MOST_FILE_BYTES)
            if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # The other methods unpack a whole block at once, however large it turns out to be.
                raise InputError(f"{inner_name} is encrypted, or packed in an unusual way. Unpack the archive first.")
            try:
                inner = archive.open(member)
            except (ValueError, OverflowError) as error:
                raise zipfile.BadZipFile(error) from None
            with inner:
                yield from _unpack(inner_name, inner, True, depth + 1)
