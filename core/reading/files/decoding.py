"""Measures a source against the limits, and decodes it."""

import codecs
import hashlib
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from ionotrend.core.errors import InputError
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading import limits
from ionotrend.core.reading.files.binary import binary_kind
from ionotrend.core.reading.files.unpacking import Source, too_large
from ionotrend.core.reading.questions import NotData, Question, Unrecognised

HEAD_LINES = 200
END_BYTES = 4000  # enough for a footer
START_BYTES = 400  # enough to tell the encoding by
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What text in another code page, or UTF-8 with a stray byte, looks like when it is read as Windows-1252.
GARBLED = re.compile(r"[^\x00-\x7f]{3}|[ÂÃ][^\x00-\x7f]|[\ufffd\u0192\u02c6\u2020\u2021\u2030]")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'", "#", "`")  # the last two would start a comment


@dataclass(frozen=True)
class Text:
    source: Source
    encoding: str
    guessed: bool  # not UTF-8, and nothing said what it is
    size: int
    line_count: int
    sha256: str
    hashes: int = 0  # how many # it holds, so that comments are sought only where there may be some
    end: bytes = b""

    @property
    def name(self) -> str:
        return self.source.name

    @contextmanager
    def opened(self) -> Iterator[io.TextIOWrapper]:
        self.source.stream.seek(0)
        decoded = io.TextIOWrapper(self.source.stream, self.encoding, errors="replace")
        try:
            yield decoded
        except UnicodeError as error:
            raise InputError(
                Message(f"{self.name} is not in {self.encoding} ({error}). Give another ", Option("encoding"), ".")
            ) from None
        finally:
            if not decoded.closed:
                decoded.detach()

    def lines(self) -> Iterator[tuple[int, str]]:
        with self.opened() as decoded:
            for number, line in enumerate(decoded, 1):
                yield number, line.rstrip("\n")

    @cached_property
    def head(self) -> list[str]:
        with self.opened() as decoded:
            return decoded.read(2 * limits.MOST_LINE_BYTES if self.size > 200 * self.line_count else 2**16).split("\n")[
                :HEAD_LINES
            ]

    @property
    def tail(self) -> list[str]:
        """The last whole lines. None in an encoding that cannot be read from the middle."""
        if self.encoding.startswith(("utf-16", "utf-32")):
            return []
        return re.split(r"\r\n?|\n", self.end.decode(self.encoding, errors="replace"))[self.size > END_BYTES :]

    def which_code_page(self, cell: str) -> Question:
        return Question(
            Message(
                f"{self.name} is not UTF-8, and read as Windows-1252 it has the name {cell!r}. Name its code "
                "page with ",
                Option("encoding"),
                " (cp1251, cp932, gbk, …), or save it as UTF-8.",
            ),
            "encoding",
            ("cp1251", "cp932", "gbk", "cp949", "cp1250", "cp1252"),
        )

    def label(self, cell: str) -> str:
        """A station's code or name, as it was meant."""
        if self.guessed and GARBLED.search(cell):
            raise self.which_code_page(cell)
        cell = unicodedata.normalize(
            "NFC", " ".join("".join(c for c in cell if c.isspace() or unicodedata.category(c) != "Cc").split())
        )
        return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def without_formula(text: str) -> str:
    """Keeps a spreadsheet from running a cell, and a reader from skipping its line. `Text.label` undoes it."""
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def _evident_encoding(source: Source, start: bytes) -> str | None:
    """From a byte order mark, or from the zeros in UTF-16 that has none."""
    if source.container:
        return "utf-8"
    marked = next((name for mark, name in MARKS.items() if start.startswith(mark)), None)
    if not marked and start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return marked


def _require_text(source: Source, block: bytes, encoding: str | None) -> None:
    if not source.container and (
        kind := binary_kind(block, _evident_encoding(source, block[:START_BYTES]) or encoding or "latin-1")
    ):
        raise Unrecognised(f"{source.name} is {kind}, which cannot be read. Unpack it, or save its table as CSV.")


def measure(source: Source, encoding: str | None) -> Text:
    """One pass in constant memory, so that a file past a limit is refused before any of it is parsed."""
    if source.unreadable:
        raise Unrecognised(f"{source.name} is {source.unreadable}.")
    digest, decoder = hashlib.sha256(), codecs.getincrementaldecoder("utf-8")()
    size, lines, start, valid, blank = 0, 1, b"", True, True
    hashes, end = 0, b""
    if isinstance(source.stream, io.BufferedReader):
        if source.stream.seek(0, io.SEEK_END) > limits.MOST_FILE_BYTES:
            raise too_large(source.name, limits.MOST_FILE_BYTES)
        source.stream.seek(0)
    while block := source.stream.read(limits.MOST_LINE_BYTES):
        if not size:
            _require_text(source, block, encoding)
        size, start = size + len(block), start or block[:START_BYTES]
        if size > limits.MOST_FILE_BYTES:
            raise too_large(source.name, limits.MOST_FILE_BYTES)
        breaks = block.count(b"\n") or block.count(b"\r")
        if not breaks and len(block) == limits.MOST_LINE_BYTES:
            raise Unrecognised(f"{source.name} has a line of over {limits.MOST_LINE_BYTES:,} bytes, so it is no table.")
        lines, blank = lines + breaks, blank and not block.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe,;")
        digest.update(block)
        hashes, end = hashes + (block.count(b"#") if b"#" in block else 0), (end + block[-END_BYTES:])[-END_BYTES:]
        if valid and not block.isascii():
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                valid = False
    if blank:
        raise NotData(f"{source.name} is empty.")
    marked = _evident_encoding(source, start)
    if start.startswith(codecs.BOM_UTF8) and valid:
        marked = "utf-8-sig"
    chosen = marked or encoding or ("utf-8" if valid else "cp1252")
    return Text(source, chosen, not (marked or encoding or valid), size, lines, digest.hexdigest(), hashes, end)
