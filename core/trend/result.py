"""The result of a trend fit."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.trend.design import Design
from ionotrend.core.trend.terms import model_name

SIGNIFICANCE = 0.05


def two_sided_p(estimate: Any, standard_error: Any, degrees_of_freedom: Any) -> Array:
    """By Student's t, which with infinite degrees of freedom is the 2017 paper's eq. 3.30."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(2 * special.stdtr(degrees_of_freedom, -np.abs(np.divide(estimate, standard_error))))


def half_width(standard_error: Any, degrees_of_freedom: Any) -> Array:
    """Half of the 95% interval."""
    return np.asarray(special.stdtrit(degrees_of_freedom, 1 - SIGNIFICANCE / 2) * standard_error)


def p_in_words(p_value: float) -> str:
    return "P < 0.0001" if p_value < 1e-4 else f"P = {p_value:.2g}"


@dataclass(frozen=True, eq=False, repr=False)
class TrendFit:
    """A trend in the value's unit per year.

    Where no honest interval exists, `standard_error` and `p_value` are NaN, and `no_interval` gives the reason.
    """

    method: str
    model: int | None
    _design: Design
    _coefficients: Array
    _errors: Array
    degrees_of_freedom: float = math.inf
    no_interval: str = ""
    _warnings: tuple[str, ...] = ()

    @property
    def trend(self) -> float:
        return float(self._coefficients[-1] * self._design.trend_scale)

    @property
    def standard_error(self) -> float:
        return float(self._errors[-1] * self._design.trend_scale)

    @property
    def p_value(self) -> float:
        return float(two_sided_p(self.trend, self.standard_error, self.degrees_of_freedom))

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval."""
        half = float(half_width(self.standard_error, self.degrees_of_freedom))
        return self.trend - half, self.trend + half

    @property
    def percent_per_decade(self) -> float:
        """The trend relative to the mean value; NaN for values that change sign, where that has no meaning."""
        values = self.records.values
        return float(1000 * self.trend / np.nanmean(values)) if np.nanmin(values) > 0 else math.nan

    @property
    def records(self) -> Records:
        """The values that were fitted."""
        return self._design.records

    @property
    def quantity(self) -> Quantity:
        return self.records.quantity

    @property
    def proxy(self) -> str | None:
        return self._design.proxy.name if self._design.proxy else None

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._design.warnings + self._warnings

    @cached_property
    def residuals(self) -> Array:
        """Stations x months, on the grid of `records`."""
        columns = self.records.months - 12 * self._design.first_year
        return np.asarray(self._design.residuals(self._coefficients)[:, columns] * self._design.response.scale)

    @property
    def centre_year(self) -> float:
        """The mean time of the observations, at which the trend line passes through zero."""
        return float(np.average(self.records.time, weights=self.records.observed.sum(axis=0)))

    @property
    def partial_residuals(self) -> Array:
        """The values less every term but the trend (Gromenko, Kokoszka and Sojka 2017, Fig. 6)."""
        return np.asarray(self.residuals + self.trend * (self.records.time - self.centre_year))

    @property
    def coefficients(self) -> pd.DataFrame:
        """Every term but the stations' offsets. Covariates are centred, so an intercept is the level at their means."""
        design, unit = self._design, self.quantity.unit or "units"
        scales = design.response.scale / np.array([column.scale for column in design.columns])
        estimates, errors = (part[design.offset_count :] * scales for part in (self._coefficients, self._errors))
        if not design.offsets:
            estimates[0] += np.nanmean(self.records.values)
        return pd.DataFrame(
            {
                "term": [column.name for column in design.columns],
                "estimate": estimates,
                "standard_error": errors,
                "p_value": two_sided_p(estimates, errors, self.degrees_of_freedom),
                "unit": [f"{unit}/{column.unit}" if column.unit else unit for column in design.columns],
            }
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "trend": self.trend,
            "standard_error": self.standard_error,
            "p_value": self.p_value,
            "lower": self.interval[0],
            "upper": self.interval[1],
            "unit": f"{self.quantity.unit or 'units'}/year",
            "percent_per_decade": self.percent_per_decade,
            "quantity": self.quantity.name,
            "method": self.method,
            "model": self.model,
            "proxy": self.proxy,
            "stations": len(self.records.stations),
            "first_year": self.records.years[0],
            "last_year": self.records.years[1],
            "values": int(self.records.observed.sum()),
            "no_interval": self.no_interval,
            "simulated": self.records.simulation_label,
        }

    def to_frame(self) -> pd.DataFrame:
        """The result as one row."""
        return pd.DataFrame([self.to_dict()])

    def __repr__(self) -> str:
        scale, unit = self.quantity.trend_scale, self.quantity.trend_unit
        relative = "" if math.isnan(self.percent_per_decade) else f" ({self.percent_per_decade:+.2f}% per decade)"
        low, high = (end * scale for end in self.interval)
        uncertainty = (
            f"95% interval {low:+.3g} to {high:+.3g}, standard error {self.standard_error * scale:.2g}, "
            f"{p_in_words(self.p_value)}"
        )
        lines = [
            f"{self.quantity.name} trend: {self.trend * scale:+.3g} {unit}{relative}",
            self.no_interval or uncertainty,
            f"Method {self.method}, {model_name(self.model)}, solar proxy {self.proxy or 'none'}",
            f"{counted(len(self.records.stations), 'station')}, {self.records.period}",
            self.records.simulation_label,
            *(f"Note: {warning}" for warning in self.warnings),
        ]
        return "\n".join(line for line in lines if line)
