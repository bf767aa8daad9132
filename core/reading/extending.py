"""Extends stations that are loaded already with new measurements, which may come from another instrument."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import Array, month_label, runs
from ionotrend.core.distance import EARTH_RADIUS_KM, chordal_distances
from ionotrend.core.errors import InputError
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.sites import stations_of
from ionotrend.core.reading.rows import month_of
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit

SAME_SITE_KM = 30.0
SAME_CODE_KM = 300.0  # a code that has moved further than this names another station
SHORTEST_FILL = 12  # months; a shorter gap is left, since filling it would need a break at either end
ALREADY_THERE = "Already loaded, or in a short gap there"


@dataclass(frozen=True, eq=False)
class Join:
    """A new station that is a loaded one, by its code or its site. The arrays run over `months`."""

    new_code: str
    code: str
    kilometres: float
    months: Array
    loaded: Array
    new: Array

    @property
    def differences(self) -> Array:
        """New less loaded, in the months that both have."""
        difference = self.new - self.loaded
        return np.asarray(difference[~np.isnan(difference)])

    @property
    def open(self) -> Array:
        """The months in which the new measurements are used: before the loaded record, after it, and in long gaps."""
        usable = np.zeros(len(self.months), bool)
        for start, stop in runs(np.isnan(self.loaded)):
            usable[start:stop] = start == 0 or stop == len(usable) or stop - start >= SHORTEST_FILL
        return usable

    @property
    def added(self) -> Array:
        return np.asarray(self.open & ~np.isnan(self.new))

    @property
    def breaks(self) -> tuple[Edit, ...]:
        """One wherever the joined record passes from one source to the other."""
        present = np.flatnonzero(self.added | ~np.isnan(self.loaded))
        changes = present[1:][np.diff(self.added[present])]
        reason = f"Join with {self.new_code} from another source"
        return tuple(Edit("break", self.code, month_label(month), reason=reason) for month in self.months[changes])


def joins(loaded: Records, new: Records) -> list[Join]:
    if loaded.quantity != new.quantity or loaded.simulation_label or loaded.yearly or new.yearly:
        return []
    apart = EARTH_RADIUS_KM * chordal_distances(new.latitude, new.longitude, (loaded.latitude, loaded.longitude))
    months = np.arange(min(loaded.first_month, new.first_month), max(loaded.months[-1], new.months[-1]) + 1)
    found = []
    for row, label in enumerate(new.stations):
        same_code = np.array([other.partition("@")[0] == label.partition("@")[0] for other in loaded.stations])
        by_code = same_code & (apart[row] <= SAME_CODE_KM)
        matches = np.flatnonzero(by_code if by_code.any() else apart[row] <= SAME_SITE_KM)
        if matches.size:
            match = int(matches[apart[row, matches].argmin()])
            curves = np.full((2, len(months)), np.nan)
            curves[0, loaded.months - months[0]], curves[1, new.months - months[0]] = (
                loaded.values[match],
                new.values[row],
            )
            found.append(Join(label, loaded.stations[match], float(apart[row, match]), months, *curves))
    return found


def extended(loaded: Dataset, new: Dataset, found: list[Join], merge: tuple[tuple[str, ...], ...]) -> Dataset:
    """Both, with each joined station under its loaded code and position. No loaded value changes."""
    stations, numbers, _ = stations_of(loaded.sites, merge)
    own_site = {stations[number].code: site for site, number in zip(loaded.sites, numbers, strict=True)}
    stations, numbers, _ = stations_of(new.sites, ())
    labels = np.array([stations[number].code for number in numbers])
    table, sites, notes = new.measurements, list(new.sites), []
    keep = np.ones(len(table), bool)
    for join in found:
        theirs = np.flatnonzero(labels == join.new_code)
        rows = np.flatnonzero(np.isin(table["site"], theirs))
        keep[rows] = ~np.isin(month_of(table["seconds"][rows]), join.months[~join.open])
        for index in theirs:
            sites[index] = own_site[join.code]
        if join.new_code != join.code:
            notes.append(f"{join.new_code}, {join.kilometres:.0f} km from {join.code}, was joined to it.")
    if not keep.any():
        raise InputError("The loaded records cover all of these months already, so there is nothing to add.")
    dropped = Counter(new.dropped) + Counter({ALREADY_THERE: int((~keep).sum())})
    return loaded.joined(
        replace(new, sites=tuple(sites), measurements=table[keep], dropped=dict(dropped), notes=(*new.notes, *notes))
    )
