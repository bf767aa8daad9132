"""One station's record beside what its neighbours predict, and its part in the trend."""

from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.homogeneity.neighbours import FEWEST_AT_ONCE, Comparison
from ionotrend.core.records import Records
from ionotrend.core.trend.caveats import Refits
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit

FEWEST_VALUES = 12  # a station's own level is part of the prediction, and fewer would all but predict themselves


@dataclass(frozen=True, eq=False)
class StationRecord:
    """One station's values, beside what the others predict there.

    The arrays have an element for each of the months of `whole`.
    """

    whole: Records  # of this station alone, before any edit
    masked: Array
    expected: Array  # NaN wherever the station cannot be compared with others
    without_flux: int  # the values that can't be compared for that reason
    no_prediction: str  # why `expected` is NaN throughout, if it is
    nearest: tuple[str, float] | None  # the closest station that ran at the same time, and the chord to it
    dip_latitude: float  # in the middle of the record; NaN outside IGRF's years

    @property
    def kept(self) -> Array:
        return np.where(self.masked, np.nan, self.whole.values[0])

    @property
    def difference(self) -> Array:
        return np.asarray(self.kept - self.expected)

    @property
    def coverage(self) -> float:
        """The share of the months, or of the years, from its first value to its last that have one."""
        first, last = self.whole.years
        return float(self.whole.observed.sum() / (last - first + 1 if self.whole.yearly else len(self.whole.months)))

    def yearly_difference(self) -> tuple[Array, Array]:
        """The mean time and the mean difference in each year, which are NaN in a year with none."""
        known = ~np.isnan(self.difference)
        years = self.whole.months // 12 - self.whole.years[0]
        counts = np.bincount(years, known)
        counts[counts == 0] = np.nan
        time, means = (np.bincount(years, np.where(known, part, 0)) for part in (self.whole.time, self.difference))
        return time / counts, means / counts


def station_record(unedited: Records, records: Records, comparison: Comparison, code: str) -> StationRecord:
    """`records` are the network with its edits, and `comparison` is theirs. They lack a station that is all masked."""
    whole = unedited.select([code])
    kept = np.zeros(len(whole.months), dtype=bool)
    expected = np.full(len(whole.months), np.nan)
    without_flux = 0
    nearest = None
    if code in records.stations:
        row = records.stations.index(code)
        columns = np.flatnonzero(records.observed[row])
        own = records.months[columns] - whole.first_month
        kept[own] = True
        expected[own] = np.where(np.isnan(comparison.spread[row, columns]), np.nan, comparison.expected[row, columns])
        without_flux = int(np.isnan(comparison.expected[row, columns]).sum())
        nearest = _nearest(records, row)
    if reason := _why_no_prediction(kept, without_flux, expected):
        expected[:] = np.nan
    middle = whole.months[[len(whole.months) // 2]]
    inclination = np.radians(field_terms(whole.latitude, whole.longitude, middle)["I"][0, 0])
    dip_latitude = float(np.degrees(np.arctan(np.tan(inclination) / 2)))
    return StationRecord(whole, whole.observed[0] & ~kept, expected, without_flux, reason, nearest, dip_latitude)


def _nearest(records: Records, row: int) -> tuple[str, float] | None:
    together = (records.observed & records.observed[row]).any(axis=1)
    together[row] = False
    if not together.any():
        return None
    other = int(np.where(together, records.distances[row], np.inf).argmin())
    return records.stations[other], float(records.distances[row, other])


def _why_no_prediction(kept: Array, without_flux: int, expected: Array) -> str:
    if not kept.any():
        return "All its values are masked, so there is nothing to compare."
    if kept.sum() < FEWEST_VALUES:
        return f"With {counted(int(kept.sum()), 'value')}, its usual level is unknown, so it can't be compared."
    if without_flux and kept.sum() - without_flux < FEWEST_VALUES:
        return f"There is no solar flux for {counted(without_flux, 'value')}, which leaves too few to compare."
    if np.isnan(expected).all():
        return f"It has no neighbours to be compared with: that takes {FEWEST_AT_ONCE} stations running at once."
    return ""


def own_trend(records: Records, code: str, years: tuple[int, int] | None, terms: Terms) -> TrendFit:
    """The station's trend as `station_trends` fits it. One that can have no interval is refused.

    Its caveats are on the suspects that its neighbours show.
    """
    first, last = years or records.years
    if code not in records.stations:
        raise InputError("All its values are masked.")
    seen = np.unique(records.months[records.observed[records.stations.index(code)]] // 12)
    if (count := int(((seen >= first) & (seen <= last)).sum())) < SOLAR_CYCLE_YEARS:
        held = f"{count} of the selected years" if years else counted(count, "year")
        raise InputError(f"That takes values in {SOLAR_CYCLE_YEARS} years, and it has them in {held}.")
    fit = fit_trend(records.select([code], years=years), terms=replace(terms, field=()))
    if fit.no_interval:
        raise InputError(fit.no_interval)
    assert isinstance(fit._refits, Refits)
    return replace(fit, _refits=replace(fit._refits, network=records))
