"""The ways to divide the values for a comparison of trends."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, listing
from ionotrend.core.messages import Message
from ionotrend.core.records import Records
from ionotrend.core.records.extent import chosen_stations

SEASONS = ("Winter", "Spring", "Summer", "Autumn")
FEWEST_IN_A_BAND = 3
THE_REST = "The rest"


@dataclass(frozen=True, eq=False)
class Grouping:
    """A division of the values into named groups.

    `labels` broadcasts to stations x the months of the year, and holds each value's place in `names`.
    """

    names: tuple[str, ...]
    labels: Array
    words: str  # completes "The trend differs ..."
    parts: str  # what the groups are, in the plural

    @property
    def divides_the_year(self) -> bool:
        """Otherwise it divides the stations."""
        return bool(self.labels.shape[1] > 1)


def by_season(records: Records) -> Grouping:
    """Winter is December to February north of the equator, and June to August south of it."""
    northern = (np.arange(12) + 1) % 12 // 3
    return Grouping(SEASONS, (northern + 2 * (records.latitude[:, None] < 0)) % 4, "between the seasons", "seasons")


def by_month(records: Records) -> Grouping:
    return Grouping(tuple(calendar.month_name[1:]), np.arange(12)[None], "between the months", "months")


def by_latitude(records: Records) -> Grouping:
    """Three bands with about as many values each, or two in a small network."""
    # Stations at one latitude count together, lest their order decide where a band ends.
    latitudes, places = np.unique(records.latitude, return_inverse=True)
    counts = np.bincount(places, records.observed.sum(axis=1))
    bands = 3 if len(places) >= 3 * FEWEST_IN_A_BAND else 2
    shares = (counts.cumsum() - counts / 2) / counts.sum()
    cuts = latitudes[np.searchsorted(shares, np.arange(1, bands) / bands).clip(1, len(latitudes) - 1)]
    edges = np.unique([latitudes[0], *cuts, np.inf])
    if len(edges) < 3:
        raise InputError("A comparison by latitude needs stations at two latitudes or more. Select more stations.")
    inside = [latitudes[(latitudes >= south) & (latitudes < north)] for south, north in pairwise(edges)]
    names = tuple(" to ".join(dict.fromkeys(map(_degrees, band[[0, -1]]))) for band in inside)
    labels = np.searchsorted(edges, records.latitude, "right")[:, None] - 1
    return Grouping(names, labels, "with latitude", "bands")


def _degrees(latitude: float) -> str:
    return f"{abs(latitude):.1f}°{'S' if latitude < 0 else 'N'}"


def members(records: Records, given: Mapping[Any, Any]) -> dict[str, set[str]]:
    """Each group's codes. One group alone is compared with the rest."""
    codes = np.array(records.stations)
    groups = {}
    for name, wanted in given.items():
        try:
            groups[str(name)] = set(codes[chosen_stations(records.stations, wanted)].tolist())
        except InputError as reason:
            raise InputError(Message(f"In “{name}”: ", reason)) from None
    if len(groups) == 1:
        ((name, chosen),) = groups.items()
        if len(chosen) == len(codes):
            raise InputError(f"“{name}” holds every station, so none is left to compare it with. Take some out.")
        groups["The others" if name == THE_REST else THE_REST] = set(records.stations) - chosen
    if empty := [name for name, chosen in groups.items() if not chosen]:
        raise InputError(f"There is no station in {listing(empty)}. Put some in it, or leave it out.")
    if not groups:
        raise InputError('There are no groups. Give them as in {"West": ["JR055", "SL051"], "East": ["MO155"]}.')
    if twice := [code for code in records.stations if sum(code in chosen for chosen in groups.values()) > 1]:
        raise InputError(f"{listing(twice)} cannot be in more than one group. Keep each station in one.")
    return groups


def by_stations(records: Records, groups: Mapping[str, set[str]]) -> Grouping:
    places = {code: place for place, codes in enumerate(groups.values()) for code in codes}
    labels = np.array([[places[code]] for code in records.stations])
    return Grouping(tuple(groups), labels, "between the groups", "groups")
