"""Checks the time zone and the longitude against the Sun: foF2 peaks in the early afternoon.

Over a year, the first daily harmonic of foF2 peaked between 11.7 and 14.8 h local solar time at each station that was
tried, and in single months between 10 and 17 h. A peak far from that means a wrong zone or longitude.
"""

from collections.abc import Sequence

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import listing
from ionotrend.core.messages import Kind, Note, Weight
from ionotrend.core.reading.rows import DAY, NO_HOUR, Site
from ionotrend.core.reading.vocabulary.quantities import plausible_range
from ionotrend.core.records.quantities import FOF2, Quantity

QUARTER = 7_889_238  # seconds
# Hours between which the peak may lie: with data from three seasons of a year, and with less.
USUAL_IN_A_YEAR, USUAL_IN_A_SEASON = (10.25, 16.25), (8.5, 18.5)
FEWEST_HOURS = 18  # of the 24
FEWEST_VALUES = 10  # for each of them, to judge from less than a year
LEAST_SWING = 0.08  # the harmonic's amplitude over the mean; a flat day has no peak
HOURS = np.arange(24)


class ClockCheck:
    """Gathers sums as the rows go by, since a batch command keeps only those near one hour."""

    def __init__(self) -> None:
        self._totals: dict[tuple[int, int], Array] = {}  # by site and year: (sums, counts) x 4 quarters x 24 hours

    def add(self, table: Array, quantity: Quantity) -> None:
        """`table` holds measurements in local time."""
        if quantity != FOF2:
            return
        low, high = plausible_range(FOF2)
        values, seconds, site = table["value"], table["seconds"], table["site"]
        if not (usable := (table["flags"] & NO_HOUR == 0) & (values >= low) & (values <= high)).all():
            values, seconds, site = values[usable], seconds[usable], site[usable]
        if not len(values):
            return
        quarters = seconds // QUARTER
        first_year, first_site = int(quarters.min()) // 4, int(site.min())
        years = int(quarters.max()) // 4 - first_year + 1
        groups = (site.astype(np.int64) - first_site) * 4 * years + quarters - 4 * first_year
        cells = 24 * groups + (seconds + 1800) % DAY // 3600
        size = 96 * years * (int(site.max()) - first_site + 1)
        if size > 10 * len(cells) + 10**6:  # few rows for many sites and years
            for number in np.unique(site):
                self.add(table[table["site"] == number], quantity)
            return
        totals = np.stack([np.bincount(cells, values, size), np.bincount(cells, minlength=size)]).reshape(2, -1, 4, 24)
        for group in np.flatnonzero(totals[1].any(axis=(1, 2))).tolist():
            key = first_site + group // years, 1970 + first_year + group % years
            self._totals[key] = self._totals.get(key, 0) + totals[:, group].astype(np.float32)

    def notes(self, sites: Sequence[Site]) -> list[str]:
        odd: dict[int, dict[int, float]] = {}
        judged: dict[int, int] = {}
        for (site, year), (sums, counts) in sorted(self._totals.items()):
            whole_year = (counts.sum(axis=1) > 0).sum() >= 3
            enough = counts.sum(axis=0) >= (1 if whole_year else FEWEST_VALUES)
            if (peak := peak_hour(sums.sum(axis=0), np.where(enough, counts.sum(axis=0), 0))) is not None:
                low, high = USUAL_IN_A_YEAR if whole_year else USUAL_IN_A_SEASON
                judged[site] = judged.get(site, 0) + 1
                if not low <= peak <= high:
                    odd.setdefault(site, {})[year] = peak
        found = [
            f"{sites[site].code} near {next(iter(peaks.values())):.0f} h"
            + ("" if len(peaks) == judged[site] else f" in {listing(list(peaks), 3)}")
            for site, peaks in odd.items()
        ]
        advice = "It usually peaks between 12 and 15 h, so check the time zone and the longitude."
        doubt = f"foF2 peaks at an odd local time: {listing(found)}. {advice}"
        return [Note(doubt, kind=Kind.ODD_CLOCK, weight=Weight.WARNING)] if found else []


def peak_hour(sums: Array, counts: Array) -> float | None:
    """When the first harmonic of the hourly means peaks. None if too few hours are there, or the day is flat."""
    present = counts > 0
    if present.sum() < FEWEST_HOURS:
        return None
    angle = 2 * np.pi * HOURS[present] / 24
    waves = np.column_stack([np.ones(len(angle)), np.cos(angle), np.sin(angle)])
    mean, cosine, sine = np.linalg.lstsq(waves, sums[present] / counts[present], rcond=None)[0]
    return (
        float(np.arctan2(sine, cosine) * 24 / (2 * np.pi) % 24) if np.hypot(cosine, sine) > LEAST_SWING * mean else None
    )
