"""The page, the open station and the selection in the address, so that a view can be bookmarked."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from urllib.parse import urlencode

from ionotrend.core.records import Records
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.workspace.settings import Settings


def to_query(settings: Settings, records: Records, tab: str) -> str:
    parts = [("page", settings.page)]
    if settings.opened in records.stations:
        parts.append(("open", str(settings.opened)))
    if settings.years:
        parts.append(("years", "{}-{}".format(*settings.years)))
    if settings.stations is not None:
        others = sorted(set(records.stations).difference(settings.stations))
        if len(others) < len(settings.stations):
            parts += [("without", code) for code in others]
        else:
            parts += [("station", code) for code in settings.stations or ("-",)]
    return urlencode([*parts, ("tab", tab)] if tab else parts)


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
    return settings
