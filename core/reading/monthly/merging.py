"""Carries masks and breaks through a change in which codes are merged.

A part is what would be one station if nothing were merged. An edit always stays on the parts that it was made for.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import days_of
from ionotrend.core.reading.monthly.sites import stations_of
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, Site, month_of
from ionotrend.core.records.edits import Edit, months_of

Merge = tuple[tuple[str, ...], ...]
MASKED_PART = "Masked before its code was merged"


def _codes(sites: tuple[Site, ...], merge: Merge) -> list[str]:
    """The station of each site."""
    stations, numbers, _ = stations_of(sites, merge)
    return [stations[number].code for number in numbers]


@dataclass(frozen=True)
class Regrouping:
    """The station of each part, before and after."""

    before: dict[str, str]
    after: dict[str, str]

    @classmethod
    def of(cls, sites: tuple[Site, ...], old: Merge, new: Merge) -> "Regrouping":
        parts = _codes(sites, ())
        before, after = (dict(zip(parts, _codes(sites, merge), strict=True)) for merge in (old, new))
        return cls(before, after)

    def successors(self) -> dict[str, tuple[str, ...]]:
        """For each earlier station, those that now hold its values."""
        found = defaultdict(set)
        for part, station in self.before.items():
            found[station].add(self.after[part])
        return {station: tuple(sorted(codes)) for station, codes in found.items()}

    def carried(self, edit: Edit) -> Iterator[Edit]:
        """The edits that now do what this one did. One that names no station stays as it is."""
        own = {part for part, station in self.before.items() if station == edit.station}
        if edit.part:
            own = {part for part in own if _is_of(part, edit)}
        if not own:
            yield edit
        for part in sorted(own):
            station = self.after[part]
            is_whole = all(other in own for other, code in self.after.items() if code == station)
            yield replace(edit, station=station, part="" if is_whole else part)


def _is_of(part: str, edit: Edit) -> bool:
    """A code gains its position as a suffix when a later file has it somewhere else too."""
    return edit.part in (part, part.partition("@")[0])


def without_masked_parts(dataset: Dataset, options: ReadOptions, edits: Iterable[Edit]) -> Dataset:
    """Once values are monthly their parts can't be told apart, so these masks act on the measurements."""
    if not (masks := [edit for edit in edits if edit.kind == "mask" and edit.part]):
        return dataset
    table, parts = dataset.measurements, _codes(dataset.sites, ())
    hidden = np.zeros(len(table), bool)
    for mask in masks:
        rows = np.flatnonzero(np.array([_is_of(part, mask) for part in parts])[table["site"]])
        months, (first, last) = month_of(days_of(table[rows], options) * DAY), months_of(mask)
        hidden[rows[(months >= first) & (months <= last)]] = True
    dropped = Counter(dataset.dropped) + Counter({MASKED_PART: int(hidden.sum())})
    return replace(dataset, measurements=table[~hidden], dropped=dict(dropped))
