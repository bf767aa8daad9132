"""The archives that are known. Each module has `recognises(head)` and `read(text, options)`."""

from types import ModuleType
from typing import Any

from ionotrend.core.reading.archives import bom, giro, iiwg, nict, sao, spidr, ukssdc

ARCHIVES = (sao, giro, spidr, nict, bom, ukssdc, iiwg)


def name_of(archive: ModuleType) -> str:
    """As a `FileReport` holds it, such as "giro"."""
    return archive.__name__.rpartition(".")[2]


def archive_of(head: list[str]) -> Any:
    """The module that recognises a file by its first lines, or None."""
    return next((archive for archive in ARCHIVES if archive.recognises(head)), None)
