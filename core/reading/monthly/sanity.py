"""Checks of monthly records against what is known: the catalogue, the calendar, and that the ionosphere varies."""

from datetime import date
from functools import cache

import numpy as np

from ionotrend.core.arrays import month_label, runs
from ionotrend.core.distance import EARTH_RADIUS_KM, chordal_distances
from ionotrend.core.errors import counted, listing
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.messages import Kind, Note, Weight
from ionotrend.core.records import Records

FAR_KM = 150.0  # stations have moved by tens of kilometres and kept their codes
STUCK_VALUES = 12


def sanity_notes(records: Records) -> list[str]:
    checks = {Kind.MISPLACED: _misplaced, Kind.IN_THE_FUTURE: _in_the_future, Kind.STUCK: _stuck}
    return [Note(found, kind=kind, weight=Weight.WARNING) for kind, check in checks.items() for found in check(records)]


@cache
def _catalogue() -> dict[str, tuple[float, float]]:
    return {code: (north, east) for code, _, north, east in station_catalogue().itertuples(index=False)}


def _misplaced(records: Records) -> list[str]:
    notes = []
    for code, north, east in zip(records.stations, records.latitude, records.longitude, strict=True):
        if (known := _catalogue().get(code.upper())) is None:
            continue
        slips = {
            "": (north, east),
            "lat and lon look swapped": (east, north),
            "the longitude's sign looks wrong": (north, -east),
            "the latitude's sign looks wrong": (-north, east),
            "both signs look wrong": (-north, -east),
        }
        away = EARTH_RADIUS_KM * chordal_distances(*np.array([known, *slips.values()]).T)[0, 1:]
        if away[0] > FAR_KM:
            slip = next((words for words, distance in zip(slips, away, strict=True) if distance < FAR_KM), None)
            notes.append(
                f"{code} is at {north:g}, {east:g}, but the catalogue has it at {known[0]:g}, {known[1]:g}"
                + (f", so {slip}." if slip else f", {away[0]:,.0f} km away.")
            )
    return notes if len(notes) <= 5 else [*notes[:4], f"{len(notes) - 4} more stations are far from the catalogue's."]


def _in_the_future(records: Records) -> list[str]:
    today = date.today()
    late = records.months > 12 * today.year + (11 if records.yearly else today.month - 1)
    if not late.any():
        return []
    values = counted(int(records.observed[:, late].sum()), "value")
    return [
        f"The dates of {values} lie in the future, up to {month_label(records.months[-1])}. Check how they are written."
    ]


def _stuck(records: Records) -> list[str]:
    found = []
    for code, row, observed in zip(records.stations, records.values, records.observed, strict=True):
        values, months = row[observed], records.months[observed]
        start, stop = max(runs(np.diff(values) == 0), key=lambda run: run[1] - run[0], default=(0, 0))
        if stop - start + 1 >= STUCK_VALUES:
            found.append(f"{code} ({values[start]:g} for {stop - start + 1} months from {month_label(months[start])})")
    return [f"Stuck at one value, and kept as read: {listing(found)}."] if found else []
