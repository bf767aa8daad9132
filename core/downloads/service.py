"""How a provider is described, and the ways in which it can let one down."""

import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.messages import Note, Weight

UNTESTED = "These services have not been tried live, only against a local copy of their formats."


@dataclass(frozen=True)
class Service:
    name: str
    terms: str  # to read before fetching
    credit: str  # to print with results
    pause: float = 1.0  # seconds from the end of one request to the start of the next
    seconds: float = 3.0  # that a reply typically takes, as a guess
    most_bytes: int = 50_000_000
    insist: bool = True  # whether to follow redirects, and to try again


@dataclass(frozen=True)
class Remote:
    """One file. `public` is its address at the provider."""

    service: Service
    public: str
    mirror_name: str = ""  # on a mirror, in place of its host and path

    @property
    def address(self) -> str:
        mirror = os.environ.get("IONOTREND_MIRROR")
        return f"{mirror.rstrip('/')}/{self.mirror_name or self.public.partition('://')[2]}" if mirror else self.public

    def failure(self, what: str, reason: object) -> Note:
        return Note(
            f"{self.service.name} did not give {what}: {str(reason).rstrip('.')}. "
            f"Try {self.address} in a browser. Its file can be dropped on the Data page, or named on the command line.",
            weight=Weight.WARNING,
        )


@dataclass(frozen=True)
class YearFile:
    """A station's year, as one provider's file. `name` is what it is kept as, without an extension."""

    remote: Remote
    name: str
    code: str
    year: int
    quantity: str


@dataclass(frozen=True)
class Archive:
    """A provider of soundings.

    `files` gives those that may hold a station's year, the best first, and `cleaned` makes a reply fit to keep.
    """

    service: Service
    stations: Callable[[], pd.DataFrame]  # station, name, lat and lon
    quantities: Sequence[str]
    first_year: int
    files: Callable[[str, int, str], list[YearFile]]
    cleaned: Callable[[bytes, YearFile], bytes]
    reader: ModuleType  # of `reading.archives`, which reads its files
    other_codes: bool = False  # whether it may have stations that its list lacks
    has_files: bool = True  # if so a 404 means no data, where from a query it may be a passing fault
    aliases: Mapping[str, str] = field(default_factory=dict)  # a station's earlier codes, and its present one


@dataclass(frozen=True, eq=False)
class DownloadMonitor:
    """Whom a download reports to, and who can stop it."""

    say: Callable[[str], None] = lambda message: None
    stop: threading.Event = field(default_factory=threading.Event)


class Cancelled(Exception):
    """The download was stopped."""


class BadReply(InputError):
    """The service answered, but not with what was asked for. The message is a clause, such as "it is a web page"."""


class Unavailable(InputError):
    """The service can't be reached, or wants to be left alone, so further requests are pointless."""


class NoConnection(Unavailable):
    """The request never reached the service."""


class NoData(Exception):
    """The service says that it has nothing for this request."""


class NotFound(NoData):
    """A 404, which may also mean that the address is wrong."""
