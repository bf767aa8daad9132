"""Names a call by its inputs and the code's version, in a way that holds from one run to the next."""

import hashlib
import platform
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from ionotrend import assets, core
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.records import Records


class _Nameless(Exception):
    """Nothing but its place in memory tells this object from another."""


@cache
def code_version() -> str:
    """Of the text itself, since the version number stays the same while the code is worked on."""
    libraries = [version(name) for name in ("numpy", "scipy", "pandas", "ppigrf")]
    digest = hashlib.sha256(repr((libraries, platform.python_version())).encode())
    for folder, pattern in (
        (Path(core.__file__).parent, "*.py"),
        (Path(__file__).parent, "*.py"),
        (assets.FOLDER, "*.csv"),
    ):
        for path in sorted(Path(str(folder)).rglob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def digest_of(*parts: Any) -> str | None:
    """None if any part can't be named by its content."""
    try:
        return hashlib.sha256(repr([*_words(parts), code_version()]).encode()).hexdigest()[:40]
    except (_Nameless, OSError):
        return None


def _words(part: Any) -> Iterator[str]:
    yield type(part).__qualname__
    if part is None or isinstance(part, str | int | float | np.number):
        yield repr(part)
    elif isinstance(part, Records | Dataset):
        yield part.fingerprint
    elif isinstance(part, FunctionType) and "<" not in part.__qualname__:
        yield f"{part.__module__}.{part.__qualname__}"
    elif isinstance(part, tuple | list | dict):
        yield str(len(part))
        for item in part.items() if isinstance(part, dict) else part:
            yield from _words(item)
    elif is_dataclass(part) and type(part).__eq__ is not object.__eq__:  # a value, and not a result
        yield from _words([getattr(part, each.name) for each in fields(part)])
    else:
        raise _Nameless
