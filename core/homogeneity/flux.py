"""The solar flux against which values are judged. Where there is none, a solar maximum would pass for a fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from ionotrend.core.arrays import Array, month_spans
from ionotrend.core.errors import counted, listing
from ionotrend.core.geophysics.solar import SolarSeries, solar_series, yearly_means
from ionotrend.core.reading.vocabulary.quantities import is_ionospheric
from ionotrend.core.records import Records

FEWEST_SHARED = 24  # months, from which another proxy can be put on the scale of the flux


@dataclass(frozen=True)
class Flux:
    """F10.7 as some records need it. `series` is None where they are judged with no solar term."""

    series: SolarSeries | None

    @classmethod
    def for_judging(cls, records: Records, proxies: Sequence[SolarSeries] = ()) -> "Flux":
        """The bundled series, continued by the `proxies` if the records outrun it."""
        series = solar_series()
        for proxy in sorted(proxies, key=lambda proxy: (-len(proxy.values), proxy.name)):  # whatever their order
            if cls(series).lacking(records).any():
                series = series.continued(_on_scale_of(series, proxy))
        lost = records.observed[:, cls(series).lacking(records)].sum() / records.observed.sum()
        # As in a trend: the weather hardly follows the Sun, and an unknown quantity may not.
        most_lost = {True: 1.0, None: 0.5, False: 0.0}[is_ionospheric(records.quantity)]
        return cls(series if lost <= most_lost else None)

    def of(self, records: Records) -> SolarSeries | None:
        """With each year's mean in its months, if the records are yearly."""
        return yearly_means(self.series) if self.series and records.yearly else self.series

    def lacking(self, records: Records) -> Array:
        """For each of the records' months, whether it has values that can't be judged."""
        if (series := self.of(records)) is None:
            return np.zeros(len(records.months), dtype=bool)
        return np.asarray(np.isnan(series.at(records.months)) & records.observed.any(axis=0))

    def judged(self, records: Records) -> Records | None:
        """The records without those months, or None if that leaves nothing."""
        lacking = self.lacking(records)
        if not lacking.any():
            return records
        values = np.where(lacking, np.nan, records.values)
        return None if np.isnan(values).all() else records.with_values(values)

    def not_judged(self, records: Records) -> str:
        """A sentence on the values that can't be judged, if there are any."""
        lacking = self.lacking(records)
        if not lacking.any():
            return ""
        count = counted(int(records.observed[:, lacking].sum()), "value")
        # Gaps in the records would only break the span up.
        months = records.months[records.observed.any(axis=0)]
        when = listing(month_spans(months, np.isin(months, records.months[lacking])))
        return f"Not judged, for want of a solar flux: {count} in {when}. Choose a proxy that covers them."


def _on_scale_of(flux: SolarSeries, proxy: SolarSeries) -> SolarSeries:
    """By a quadratic, over the months that they share. If those are too few, the proxy adds nothing."""
    if (proxy.name, proxy.unit) == (flux.name, flux.unit):
        return proxy
    months = proxy.first_month + np.arange(len(proxy.values))
    own = proxy.at(months)
    target = flux.at(months)
    both = ~np.isnan(own + target)
    if both.sum() < FEWEST_SHARED or len(np.unique(own[both])) < 3:
        return flux
    mapped = Polynomial.fit(own[both], target[both], 2)(own)
    return SolarSeries(flux.name, flux.unit, proxy.first_month, tuple(mapped.tolist()))
