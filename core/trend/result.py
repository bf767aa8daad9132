"""The result of a trend fit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import pandas as pd
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, note_lines
from ionotrend.core.trend.model.blind_spots import (
    UNSEEN_DRIFT,
    ErasingDrift,
    SharedWalk,
    erasing_drift,
    largest_shared_walk,
)
from ionotrend.core.trend.model.design import Design
from ionotrend.core.trend.model.proxies import in_words
from ionotrend.core.trend.model.terms import model_name
from ionotrend.core.trend.solving.standard_errors import StandardErrors

SIGNIFICANCE = 0.05
CLEAR_RESPONSE = 5.0  # standard errors; a weight is a share of the solar response, so it needs a clear one


def two_sided_p(estimate: Any, standard_error: Any, degrees_of_freedom: Any) -> Array:
    """By Student's t, which with infinite degrees of freedom is the 2017 paper's eq. 3.30."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(2 * special.stdtr(degrees_of_freedom, -np.abs(np.divide(estimate, standard_error))))


def half_width(standard_error: Any, degrees_of_freedom: Any) -> Array:
    """Half of the 95% interval."""
    return np.asarray(special.stdtrit(degrees_of_freedom, 1 - SIGNIFICANCE / 2) * standard_error)


def p_in_words(p_value: float) -> str:
    if p_value >= 0.995:
        return "P > 0.99"
    return "P < 0.0001" if p_value < 1e-4 else f"P = {p_value:.2g}"


def rounded_rate(quantity: Quantity, standard_error: float, rate: float) -> str:
    """Signed, in the quantity's unit for trends, to two digits of the standard error."""
    error = standard_error * quantity.trend_scale
    form = "+.3g"
    if 1e-4 < error < 1e5:
        decimals = max(1 - math.floor(math.log10(error)), 0)
        form = f"+.{decimals}f"
    return format(rate * quantity.trend_scale, form)


def rate_in_words(
    quantity: Quantity, standard_error: float, rate: float, *interval: float, typeset: Callable[[str], str] = str
) -> str:
    """A trend and any interval, in the quantity's unit for trends, to two digits of the standard error.

    Each number passes through `typeset` once it is rounded, so that a page can give it a true minus sign.
    """

    def written(value: float) -> str:
        return typeset(rounded_rate(quantity, standard_error, value))

    words = f"{written(rate)} {quantity.trend_unit}"
    if not interval:
        return words
    lower, upper = interval
    return f"{words} (95% interval {written(lower)} to {written(upper)})"


def trend_in_words(fit: "TrendFit", typeset: Callable[[str], str] = str) -> str:
    """A fit's trend and its interval, as they stand in a sentence, whether printed or on a page."""
    interval = () if fit.no_interval else fit.interval
    return rate_in_words(fit.quantity, fit.standard_error, fit.trend, *interval, typeset=typeset)


class FurtherFits(Protocol):
    """The fits that a result makes only when asked. `Refits` does them, from a higher layer."""

    def caveats(self, fit: "TrendFit") -> tuple[str, ...]: ...

    def with_all_proxies(self, fit: "TrendFit") -> "TrendFit | None": ...

    def _proxies(self, fit: "TrendFit") -> tuple[SolarSeries, ...]: ...


@dataclass(frozen=True, eq=False, repr=False)
class TrendFit(Result):
    """A linear trend common to all the stations, as `fit_trend` returns it.

    Attributes
    ----------
    trend, standard_error : float
        In the value's unit per year: MHz/year for foF2, though the summary shows kHz/year.
    p_value : float
        Two-sided, against no trend (Gromenko, Kokoszka and Sojka 2017, eq. 3.30).
    method : str
        "calibrated", "published" or "ols".
    model : int or None
        The model of that paper's Table 3, or None for the default terms.
    degrees_of_freedom : float
        Of the Student's t behind `p_value` and `interval`. Infinite, which is the normal, for the paper's methods.
    no_interval : str
        Usually empty. Where no honest interval exists it says why, and `standard_error` and `p_value` are NaN.

    Examples
    --------
    >>> from ionotrend.core import fit_trend, simulated_network
    >>> records = simulated_network().select(years=(1970, 1999), latitudes=(45, 55))
    >>> fit = fit_trend(records, "ols", model=4)
    >>> fit
    foF2 trend: ... kHz/year (...% per decade)
    95% interval ...
    Method ols, model 4 (flux, H), solar proxy F10.7
    ...
    >>> fit.coefficients["term"].tolist()
    ['intercept', 'F10.7', 'H', 'time']
    """

    method: str
    model: int | None
    _design: Design
    _coefficients: Array
    _spread: StandardErrors  # a released argument, so it keeps this name
    degrees_of_freedom: float = math.inf
    no_interval: str = ""
    _warnings: tuple[str, ...] = ()
    _refits: FurtherFits | None = field(default=None, kw_only=True)
    _departures: str = field(default="", kw_only=True)

    @cached_property
    def _errors(self) -> Array:
        return self._spread.of_coefficients()

    def _estimates(self, sums: Array) -> pd.DataFrame:
        """A row for each row of `sums`, which weights the standardised coefficients."""
        estimates = sums @ self._coefficients
        errors = self._spread.of_sums(sums)
        half = half_width(errors, self.degrees_of_freedom)
        ends = {"lower": estimates - half, "upper": estimates + half}
        p_values = two_sided_p(estimates, errors, self.degrees_of_freedom)
        return pd.DataFrame({"estimate": estimates, "standard_error": errors, **ends, "p_value": p_values})

    @property
    def trend(self) -> float:
        """The trend, in the value's unit per year."""
        return float(self._coefficients[-1] * self._design.trend_scale)

    @property
    def standard_error(self) -> float:
        """The trend's standard error, in the value's unit per year. NaN if there is `no_interval`."""
        return float(self._errors[-1] * self._design.trend_scale)

    @property
    def p_value(self) -> float:
        """The two-sided P-value against no trend. NaN if there is `no_interval`."""
        return float(two_sided_p(self.trend, self.standard_error, self.degrees_of_freedom))

    @property
    def interval(self) -> tuple[float, float]:
        """The lower and upper end of the 95% confidence interval, in the value's unit per year."""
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
        """What was measured, and its unit."""
        return self.records.quantity

    @property
    def proxy(self) -> str | None:
        """The solar proxy's name, or several in words, or None if the fit has no solar term."""
        return in_words(self.proxies) if self.proxies else None

    @property
    def proxies(self) -> tuple[SolarSeries, ...]:
        """The solar proxies that the fit used."""
        return self._design.proxies

    @property
    def proxy_weights(self) -> pd.DataFrame:
        """Each proxy's share of the slow solar response, as proxy, weight, standard_error, and the 95% lower and upper.

        The weights sum to one, and may lie outside 0 to 1. They are NaN if the values hardly follow the Sun.
        """
        names = [proxy.name for proxy in self.proxies]
        sums = self._design.responses()
        columns = ["proxy", "weight", "standard_error", "lower", "upper"]
        if len(names) < 2:
            return pd.DataFrame([(name, 1.0, 0.0, 1.0, 1.0) for name in names], columns=columns)
        whole = sums.sum(axis=0)
        response = whole @ self._coefficients if self._follows_the_sun else math.nan
        weights = sums @ self._coefficients / response
        errors = self._spread.of_sums((sums - np.outer(weights, whole)) / response)  # a ratio's, to first order
        half = half_width(errors, self.degrees_of_freedom)
        return pd.DataFrame(dict(zip(columns, (names, weights, errors, weights - half, weights + half), strict=True)))

    @cached_property
    def _follows_the_sun(self) -> bool:
        """By the model's error, since the jackknife's is huge if one run of years holds all of a station's values."""
        whole = self._design.responses().sum(axis=0)
        (error,) = self._spread.model_based(whole[None])
        return bool(abs(whole @ self._coefficients) > CLEAR_RESPONSE * error)

    @cached_property
    def _erasing_drift(self) -> ErasingDrift | None:
        if not self._follows_the_sun:
            return None
        loaded = self._refits._proxies(self) if self._refits else self.proxies
        return erasing_drift(self._design, self._coefficients, loaded)

    @cached_property
    def _shared_walk(self) -> SharedWalk | None:
        """Only a calibrated interval is worth widening, since the others allow for no slow noise at all."""
        if self.method != "calibrated" or self.no_interval:
            return None
        return largest_shared_walk(self._design, self._coefficients)

    def _interval_under(self, walk: SharedWalk) -> tuple[float, float]:
        half = math.hypot(self.interval[1] - self.trend, float(half_width(walk.trend_error, math.inf)))
        return self.trend - half, self.trend + half

    @cached_property
    def with_all_proxies(self) -> "TrendFit | None":
        """The fit that weighs its own proxies and the bundled ones that cover its years; None if that makes only one.

        Its interval covers the choice among them. A slow drift in any one of them stays invisible.
        """
        return self._refits.with_all_proxies(self) if self._refits else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was left out, dropped or repaired, and any caveat on the method, as sentences."""
        return self._design.warnings + self._warnings

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What the trend leans on that its interval does not cover, as sentences.

        These are a proxy that changes the sign, suspect stretches, too few stations, and a variogram tuned by hand.
        They take a few further fits, which are made when the caveats are first read, or the result is printed.
        """
        return self._refits.caveats(self) if self._refits else ()

    @cached_property
    def residuals(self) -> Array:
        """The values less the fit (eq. 3.8), in the value's unit: (stations, months) as in `records`, NaN in gaps."""
        columns = self.records.months - 12 * self._design.first_year
        return np.asarray(self._design.residuals(self._coefficients)[:, columns] * self._design.response.scale)

    @property
    def centre_year(self) -> float:
        """The mean time of the observations, at which the trend line passes through zero."""
        return float(np.average(self.records.time, weights=self.records.observed.sum(axis=0)))

    @property
    def partial_residuals(self) -> Array:
        """The values less every term but the trend (the 2017 paper's Fig. 6), in the unit and shape of `residuals`."""
        return np.asarray(self.residuals + self.trend * (self.records.time - self.centre_year))

    @property
    def coefficients(self) -> pd.DataFrame:
        """Every term but the stations' offsets, as the columns term, estimate, standard_error, p_value and unit.

        Covariates are centred, so an intercept is the level at their means.
        """
        design = self._design
        unit = self.quantity.unit or "units"
        scales = design.response.scale / np.array([column.scale for column in design.columns])
        estimates = self._coefficients[design.offset_count :] * scales
        errors = self._errors[design.offset_count :] * scales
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
        """The headline numbers and the settings behind them.

        Returns
        -------
        dict
            trend, standard_error, p_value, the interval's lower and upper, and their unit; percent_per_decade;
            quantity, method, model and proxy; the number of stations, first_year, last_year and the number of values;
            and the texts no_interval and simulated, which are empty unless they apply.

            The rest say what no fit can see, and are NaN or None where they don't apply. Adding erasing_drift to the
            proxy drift_proxy would bring the trend to about zero, and the loaded proxies drift apart by up to
            drift_between_proxies, both in drift_unit. The residuals rule out a random walk, shared by the stations,
            with steps above shared_walk_limit, in the value's unit each year. One at that limit would widen the
            interval to shared_walk_lower and shared_walk_upper.
        """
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
            **self._blind_spots(),
        }

    def _blind_spots(self) -> dict[str, Any]:
        drift = self._erasing_drift
        walk = self._shared_walk
        lower, upper = self._interval_under(walk) if walk else (math.nan, math.nan)
        return {
            "erasing_drift": drift.per_decade if drift else math.nan,
            "drift_between_proxies": drift.spread if drift else math.nan,
            "drift_proxy": drift and drift.proxy.name,
            "drift_unit": drift and drift.unit,
            "shared_walk_limit": walk.step if walk else math.nan,
            "shared_walk_lower": lower,
            "shared_walk_upper": upper,
        }

    def to_frame(self) -> pd.DataFrame:
        """The result as a table.

        Returns
        -------
        pandas.DataFrame
            One row, with the keys of `to_dict` as its columns.
        """
        return pd.DataFrame([self.to_dict()])

    def _summary(self) -> list[str]:
        scale = self.quantity.trend_scale
        unit = self.quantity.trend_unit
        relative = "" if math.isnan(self.percent_per_decade) else f" ({self.percent_per_decade:+.2f}% per decade)"
        low, high = (end * scale for end in self.interval)
        uncertainty = (
            f"95% interval {low:+.3g} to {high:+.3g}, standard error {self.standard_error * scale:.2g}, "
            f"{p_in_words(self.p_value)}"
        )
        return [
            f"{self.quantity.name} trend: {self.trend * scale:+.3g} {unit}{relative}",
            self.no_interval or uncertainty,
            f"Method {self.method}, {model_name(self.model)}, solar proxy {self.proxy or 'none'}",
            f"{counted(len(self.records.stations), 'station')}, {self.records.period}",
            self._departures,
            self.records.simulation_label,
            *self._proxy_lines(),
            *(f"Caveat: {caveat}" for caveat in self.caveats),
            drift_in_words(self),
            walk_in_words(self),
            *note_lines(self.warnings),
        ]

    def _proxy_lines(self) -> list[str]:
        together = self.with_all_proxies
        lines = [_weights_in_words(self)] if len(self.proxies) > 1 else []
        if together is not None and together is not self:
            lines.append(f"With {together.proxy} weighed by the data: {trend_in_words(together)}")
        return lines


def drift_in_words(fit: TrendFit) -> str:
    """The drift that would erase the trend, beside the real ones. Empty if there is no solar term."""
    drift = fit._erasing_drift
    if drift is None:
        return UNSEEN_DRIFT if fit.proxies else ""
    rate = f"{_two_digits(drift.per_decade)} {drift.proxy.unit}".rstrip()
    words = f"{UNSEEN_DRIFT} Adding {rate} a decade to {drift.proxy.name} would erase this trend."
    if not drift.others:
        return words
    # One that is a function of the other drifts by rounding error alone.
    real = ", ".join(f"{other.name} {_two_digits(round(other.per_decade, 9) + 0.0)}" for other in drift.others)
    return f"{words} The others drift against it, in that unit, by: {real}."


def walk_in_words(fit: TrendFit) -> str:
    """How much slow shared noise the residuals rule out, and what the rest would do. Empty without an interval."""
    walk = fit._shared_walk
    if walk is None:
        return ""
    step = f"{_two_digits(walk.step, signed=False)} {fit.quantity.unit}".rstrip()
    lower, upper = (rounded_rate(fit.quantity, fit.standard_error, end) for end in fit._interval_under(walk))
    return (
        f"The residuals rule out a shared random walk with yearly steps of over {step}. "
        f"One of that size would make the interval {lower} to {upper} {fit.quantity.trend_unit}."
    )


def _two_digits(value: float, signed: bool = True) -> str:
    sign = "+" if signed else ""
    return format(float(f"{value:.2g}"), f"{sign}g" if abs(value) >= 9.95 else f"{sign}#.2g")


def _weights_in_words(fit: TrendFit) -> str:
    frame = fit.proxy_weights
    if frame["weight"].isna().any():
        return "The values follow the Sun too weakly to give the proxies weights."
    each = [
        f"{name} {weight:.2f}" + ("" if fit.no_interval else f" ({lower:.2f} to {upper:.2f})")
        for name, weight, lower, upper in frame[["proxy", "weight", "lower", "upper"]].to_numpy()
    ]
    return f"Weights{'' if fit.no_interval else ', with 95% intervals'}: {', '.join(each)}"
