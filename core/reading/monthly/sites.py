"""Gives each station its position, and keeps apart what may not be one station."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM, chordal_distances
from ionotrend.core.errors import InputError, listing, require_choice
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.messages import Message, Option
from ionotrend.core.reading.questions import Question
from ionotrend.core.reading.rows import Site
from ionotrend.core.records.extent import MOST_STATIONS, too_many_stations

ROUNDING_DEGREES = 0.051  # positions this close differ only by rounding
ONE_SITE_KM = 2.0
Position = tuple[float, float]


class SiteRegister:
    """Numbers the sites as they are met. A position comes from the file, else a station table, else the catalogue."""

    def __init__(self, station_tables: Callable[[], list[Site]]) -> None:
        self.sites: list[Site] = []
        self._numbers: dict[Site, int] = {}
        self._placed: dict[Position, str] = {}
        self._station_tables = station_tables

    @cached_property
    def _known(self) -> dict[str, Site]:
        given: dict[str, Site] = {}
        for site in self._station_tables():
            if site.latitude is not None and given.setdefault(site.code.upper(), site)[2:] != site[2:]:
                raise InputError(f"The station table gives {site.code} two positions. Keep one of them.")
        return {row[0]: Site(*row) for row in station_catalogue().itertuples(index=False)} | given

    def knows(self, code: str) -> bool:
        return code.upper() in self._known

    def placed_by_user(self, site: Site, position: Position | None) -> bool:
        return position is not None and self._placed.get(position) == site.code

    def _located(self, site: Site, source: str, position: Position | None) -> Site:
        """A position that the user gives is that of one station, and comes before any table's."""
        if position and self._placed.setdefault(position, site.code) == site.code:
            return Site(site.code, site.name, *position)
        known = self._known.get(site.code.upper()) or next((s for s in self.sites if s.code == site.code), None)
        if known is None or position:
            given = ""
            if position:
                given = Message(
                    " ", Option("position"), f" has gone to {self._placed[position]}, and can place only one."
                )
            raise Question(
                Message(
                    f"{site.code} has no position{'' if known else ', and is not in the catalogue'}.",
                    given,
                    " Add lat and lon columns, give a table of station, lat and lon with ",
                    Option("stations"),
                    ", or use ",
                    Option("position"),
                    ".",
                ).about(source),
                "position",
            )
        return known._replace(code=site.code, name=site.name or known.name)

    def number(self, site: Site, source: str, position: Position | None = None) -> int:
        if site not in self._numbers:
            located = self._located(site, source, position) if site.latitude is None else site
            if len(self.sites) >= 2 * MOST_STATIONS:
                raise too_many_stations(source, len(self.sites))
            self._numbers[site] = self._numbers.setdefault(located, len(self.sites))
            if self._numbers[site] == len(self.sites):
                self.sites.append(located)
        return self._numbers[site]


def stations_of(sites: tuple[Site, ...], merge: tuple[tuple[str, ...], ...]) -> tuple[list[Site], list[int], list[str]]:
    """The stations in order of code, each site's station, and what the user should know about them."""
    codes = sorted({site.code for site in sites})
    for code in (code for group in merge for code in group):
        require_choice("station to merge", code, codes)
    merged_into = {code: group[0] for group in merge for code in group}
    groups: dict[str, list[list[int]]] = {}
    # In a fixed order, so that the order of the rows cannot matter.
    for index in sorted(
        range(len(sites)),
        key=lambda i: (merged_into.get(sites[i].code) != sites[i].code, sites[i][2:], not sites[i].name, sites[i]),
    ):
        places = groups.setdefault(merged_into.get(sites[index].code, sites[index].code), [])
        same = next(
            (place for place in places if sites[index].code in merged_into or _close(sites[place[0]], sites[index])),
            None,
        )
        places.append([index]) if same is None else same.append(index)

    named = {}
    for code, places in groups.items():
        for place in places:
            first = sites[place[0]]
            label = code if len(places) == 1 else f"{code}@{first.latitude:g},{first.longitude:g}"
            named[label] = (
                first._replace(code=label, name=next((sites[i].name for i in place if sites[i].name), label)),
                place,
            )
    if len(named) > MOST_STATIONS:
        raise too_many_stations("The input", len(named))
    stations = [named[label][0] for label in sorted(named)]
    numbers = {index: number for number, station in enumerate(stations) for index in named[station.code][1]}

    notes = [f"Merged {' and '.join(group) if len(group) > 1 else f'the positions of {group[0]}'}." for group in merge]
    if moved := sorted(code for code, places in groups.items() if len(places) > 1):
        notes.append(
            Message(
                f"One code at several positions, each kept as a station: {listing(moved)}. ",
                Option("merge", ([moved[0].split(",")],)),
                " would join them.",
            )
        )
    if rounded := sorted(
        label
        for label, (first, place) in named.items()
        if label not in merged_into and any(sites[i][2:] != first[2:] for i in place)
    ):
        notes.append(f"The positions of {listing(rounded)} differ only by rounding, and were taken as one.")
    latitude, longitude = np.array([station[2:] for station in stations], dtype=float).T
    close = np.argwhere(np.triu(chordal_distances(latitude, longitude) * EARTH_RADIUS_KM < ONE_SITE_KM, k=1))
    if twins := [f"{stations[a].code},{stations[b].code}" for a, b in close[:50]]:
        notes.append(
            Message(
                f"Two codes at one site, kept apart: {listing([pair.replace(',', ' and ') for pair in twins])}. ",
                Option("merge", ([twins[0].split(",")],)),
                " would join them.",
            )
        )
    return stations, [numbers[index] for index in range(len(sites))], notes


def _close(first: Site, second: Site) -> bool:
    north, east = np.subtract(np.array(first[2:], dtype=float), np.array(second[2:], dtype=float))
    return bool(max(abs(north), abs((east + 180) % 360 - 180)) <= ROUNDING_DEGREES)
