"""Whether the trend follows the changing magnetic field, answered by regression on the whole network."""

from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import observed_mean, ratio
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.records import Records
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms
from ionotrend.core.trend.result import SIGNIFICANCE, half_width, p_in_words

MODEL = 6  # of Gromenko, Kokoszka and Sojka (2017): M = sin I cos I, which the 2012 paper correlates with


@dataclass(frozen=True, eq=False)
class MagneticEffect:
    """The calibrated fit's coefficient of M, with its 95% interval, in the value's unit.

    `typical_rate` and `fastest_rate` are M's change per year: its RMS over the values, and its largest.
    """

    records: Records
    estimate: float
    lower: float
    upper: float
    p_value: float
    typical_rate: float
    fastest_rate: float

    @property
    def finding(self) -> str:
        quantity = self.records.quantity

        def as_trends(coefficient: float) -> str:
            typical, fastest = (
                abs(coefficient) * quantity.trend_scale * rate for rate in (self.typical_rate, self.fastest_rate)
            )
            where = f"at a typical station, and {fastest:.2g} where the field changes fastest"
            return f"{typical:.2g} {quantity.trend_unit} {where}"

        test = f"A regression on {len(self.records.stations)} stations over {self.records.period}"
        if self.p_value < SIGNIFICANCE:
            return f"{test} finds a magnetic effect ({p_in_words(self.p_value)}) of {as_trends(self.estimate)}."
        limit = as_trends(max(abs(self.lower), abs(self.upper)))
        return f"{test} finds no magnetic effect ({p_in_words(self.p_value)}). It rules out more than {limit}."


def magnetic_effect(records: Records, terms: Terms = DEFAULT_TERMS) -> MagneticEffect:
    """Only differences between the stations' rates count: a change that they share can't be told from the trend."""
    if len(records.stations) < 3:
        raise InputError("The magnetic effect shows in how stations differ, so it needs three or more. Select more.")
    fit = fit_trend(records, model=MODEL, terms=replace(terms, field=()))
    found = fit.coefficients.set_index("term")
    if fit.no_interval or "M" not in found.index:
        raise InputError(
            fit.no_interval or "The field changes alike at these stations. Select some that lie far apart."
        )
    estimate, error, p_value = found.loc[["M"], ["estimate", "standard_error", "p_value"]].to_numpy(dtype=float)[0]
    half, records = float(half_width(error, fit.degrees_of_freedom)), fit.records

    time = np.where(records.observed, records.time, np.nan)
    time -= observed_mean(time, axis=1)[:, None]
    field = field_terms(records.latitude, records.longitude, records.months)["M"]
    rates = ratio(np.nansum(time * field, axis=1), np.nansum(time**2, axis=1), 0.0)
    typical = float(np.sqrt(np.average(rates**2, weights=records.observed.sum(axis=1))))
    return MagneticEffect(records, estimate, estimate - half, estimate + half, p_value, typical, np.abs(rates).max())
