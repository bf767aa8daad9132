"""The page, the open station and the selection in the address, so that a view can be bookmarked."""

import base64
import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlencode

import numpy as np

from ionotrend.core.records import Records
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.workspace.settings import Settings

# Of the stations' part, in characters. Tornado refuses over 1,000 fields, and nginx an address of over 8 kB.
LONGEST_LIST = 4000


def to_query(settings: Settings, records: Records, tab: str) -> str:
    parts = [("page", settings.page)]
    if settings.opened in records.stations:
        parts.append(("open", str(settings.opened)))
    if settings.years:
        parts.append(("years", "{}-{}".format(*settings.years)))
    if settings.stations is not None:
        parts += _selection(settings.stations, records.stations)
    return urlencode([*parts, ("tab", tab)] if tab else parts)


def _selection(chosen: tuple[str, ...], codes: tuple[str, ...]) -> list[tuple[str, str]]:
    """By their codes, which outlast a change of the records. If those are too many, by a bit for each station."""
    others = sorted(set(codes).difference(chosen))
    if len(others) < len(chosen):
        parts = [("without", code) for code in others]
    else:
        parts = [("station", code) for code in chosen or ("-",)]
    if len(urlencode(parts)) <= LONGEST_LIST:
        return parts
    bits = np.packbits(np.isin(codes, chosen)).tobytes()
    return [("ticked", base64.urlsafe_b64encode(_digest(codes) + bits).decode())]


def _digest(codes: tuple[str, ...]) -> bytes:
    return hashlib.sha256("\n".join(codes).encode(errors="replace")).digest()[:6]


def _ticked(text: str, codes: tuple[str, ...]) -> tuple[str, ...]:
    """Raises ValueError unless the bits are whole, and stand for these very stations."""
    packed, digest = base64.urlsafe_b64decode(text), _digest(codes)
    if not packed.startswith(digest):
        raise ValueError("other stations")
    bits = np.unpackbits(np.frombuffer(packed.removeprefix(digest), np.uint8))[: len(codes)]
    return tuple(code for code, bit in zip(codes, bits, strict=True) if bit)


def from_query(query: Mapping[str, list[str]], settings: Settings, records: Records) -> Settings:
    """Parts that make no sense for these records are ignored, since a bookmark may be older than the data."""
    if (page := query.get("page", [""])[0]) in PAGES:
        settings = replace(settings, page=page)
    if "page" in query or "open" in query:  # a bare address leaves a session's open station open
        code = query.get("open", [""])[0]
        settings = replace(settings, opened=code if code in records.stations else None)
    with suppress(KeyError, ValueError):
        first, last = map(int, query["years"][0].split("-"))
        first, last = max(first, records.years[0]), min(last, records.years[1])
        settings = replace(settings, years=(first, last)) if first <= last else settings
    if "station" in query or "without" in query:
        wanted = set(query.get("station", records.stations)).difference(query.get("without", ()))
        settings = replace(settings, stations=tuple(code for code in records.stations if code in wanted))
    with suppress(KeyError, ValueError):
        settings = replace(settings, stations=_ticked(query["ticked"][0], records.stations))
    return settings
