"""The mean curve of a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_spans, observed_mean
from ionotrend.core.checks import require_finite, require_number
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.functional.basis import fourier_basis
from ionotrend.core.functional.filling import neighbour_estimates
from ionotrend.core.functional.mean_band import half_widths
from ionotrend.core.functional.monthly_fits import monthly_covariance
from ionotrend.core.messages import Advice, Message, Note, Option, Topic
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.drift import Drift
from ionotrend.core.spatial.fields import field_means
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel, require_model
from ionotrend.core.spatial.systems import Systems
from ionotrend.core.spatial.variogram import ESTIMATORS, empirical_variogram, require_lag
from ionotrend.core.spatial.weights import conditioned, monthly_weights, optimal_weights, station_covariance

MEAN_METHODS = ("simple", "M1a", "M1b", "M2", "M3")


def curve_warnings(mean: "MeanEstimate") -> tuple[str, ...]:
    """The warnings about the curve and the weights, for an analysis that does not use the band."""
    return tuple(vars(mean)["warnings"])


@dataclass(frozen=True, eq=False, repr=False)
class MeanEstimate(Result):
    """A network's mean curve, from `estimate_mean`.

    M3 has weights for each basis function, so there the weights, and the band's width, are M2's.

    Attributes
    ----------
    method : str
        "simple", "M1a", "M1b", "M2" or "M3".
    records : Records
        The curves that were averaged.
    curve : array, months
        In the values' unit; NaN where no station was observed.
    weights : array, stations
        For a month in which every station is present. They sum to one.
    monthly_weights : array, stations x months
        The weights as they were used, with zero for a station that is absent.
    effective_stations : float
        The number of independent stations that would give as precise a mean.
    model : VariogramModel or None
        The variogram behind the weights of M2 and M3.
    warnings : tuple of str
        What to know before relying on the result.
    latitude : float or None
        With a drift, the curve is the mean at this latitude, in degrees: dip latitude if the drift follows that.

    Examples
    --------
    >>> from ionotrend.core import estimate_mean, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> mean = estimate_mean(records)
    >>> lower, upper = mean.band
    >>> bool((lower < mean.curve).all()), round(float(mean.weights.sum()), 6)
    (True, 1.0)
    """

    method: str
    records: Records
    curve: Array
    weights: Array  # for a month in which every station is present
    monthly_weights: Array  # stations x months, as used
    effective_stations: float  # independent stations that would give as precise a mean
    model: VariogramModel | None
    warnings: tuple[str, ...]
    latitude: float | None = None

    @cached_property
    def _drift(self) -> Drift:
        return Drift.of(self.records, self.model.drift if self.model and self.latitude is not None else None)

    def _band_warnings(self) -> tuple[str, ...]:
        lower, upper = self.band
        widths, values, model = (upper - lower)[~np.isnan(lower)], self.records.values, self._band_model
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        if model is None or not widths.size or (width := float(np.median(widths))) <= high - low:
            return ()
        reason = "Too few independent stations are observed at a time to measure their scatter. Select more stations."
        if model.practical_range > self.records.distances.max() and model.partial_sill > model.nugget:
            reason = Message(
                "The variogram does not level off within the network, as when the values change steadily with "
                "latitude, so the stations say little about the mean of the field beyond them. ",
                Advice(Topic.ALLOW_FOR_DRIFT, ("Allow for latitude with a drift, as choose_variogram does",)),
                ", or select a narrower band of latitudes.",
            )
        half = f"±{width / 2:.3g} {self.quantity.unit}".rstrip()
        note = f"The 95% band, typically {half}, is wider than the data, which run from {low:.3g} to {high:.3g}."
        return (Note(note, " ", reason),)

    @cached_property
    def _band_model(self) -> VariogramFit | None:
        try:
            return fit_variogram(empirical_variogram(self.records, drift=self._drift.form), "exponential")
        except InputError:
            return None

    @property
    def time(self) -> Array:
        """The middle of each month, in decimal years."""
        return self.records.time

    @property
    def stations(self) -> tuple[str, ...]:
        """The stations' codes."""
        return self.records.stations

    @property
    def quantity(self) -> Quantity:
        """What was measured, and its unit."""
        return self.records.quantity

    @property
    def where(self) -> str:
        """Such as "at 45°N", for a mean with a drift; otherwise empty."""
        if self.latitude is None:
            return ""
        kind = "" if self._drift.form == "latitude" else "dip latitude "
        return f"at {kind}{abs(self.latitude):g}°{'S' if self.latitude < 0 else 'N'}"

    @cached_property
    def band(self) -> tuple[Array, Array]:
        """Pointwise 95% limits; NaN in a month with fewer than two stations, or when no variogram can be fitted.

        The variance is w'Cw, scaled to each month's scatter. C is always the exponential fit: smoother families
        understate the correlation between far stations, and no tuning by hand should narrow an error bar.
        """
        if (model := self._band_model) is None:
            return self.curve * np.nan, self.curve * np.nan
        half = half_widths(self._drift, model, self.monthly_weights, self.latitude)
        return self.curve - half, self.curve + half

    def to_frame(self) -> pd.DataFrame:
        """A row for each month: year, month, value, the 95% band's lower and upper, and the stations observed."""
        months = self.records.months
        lower, upper = self.band
        calendar = {"year": months // 12, "month": months % 12 + 1}
        stations = self.records.observed.sum(axis=0)
        return pd.DataFrame(calendar | {"value": self.curve, "lower": lower, "upper": upper, "stations": stations})

    @property
    def _worth(self) -> str:
        if self.method == "simple":
            return "weighed equally as if independent"
        if self.model and self.model.range > self.records.distances.max():  # the count would rest on a guessed sill
            return "weighed so that clusters do not count many times over"
        return f"worth {self.effective_stations:.1f} independent ones"

    def _summary(self) -> list[str]:
        return [
            f"Mean {self.quantity.label} {self.where}".rstrip()
            + f" by the {self.method} method: {np.nanmean(self.curve):.4g} on average over "
            f"{self.records.period}, from {np.nanmin(self.curve):.4g} to {np.nanmax(self.curve):.4g}",
            f"{counted(len(self.stations), 'station')}, {self._worth}.",
            f"Variogram: {self.model.in_words()}" if self.model else "",
            self.records.simulation_label,
            *note_lines(self.warnings),
        ]


def _all_warnings(mean: MeanEstimate) -> tuple[str, ...]:
    """What to know before relying on the result, such as why the band is wider than the data."""
    return tuple(dict.fromkeys(curve_warnings(mean) + mean._band_warnings()))


# The band needs a fit of its own, for which a simulation has no use. So its warning is added when the field is read.
MeanEstimate.warnings = property(  # type: ignore[assignment]
    _all_warnings, lambda mean, warnings: vars(mean).update(warnings=warnings)
)


def estimate_mean(
    records: Records,
    method: str = "M2",
    *,
    model: VariogramModel | None = None,
    max_lag: float | None = None,
    estimator: str = "matheron",
    latitude: float | None = None,
) -> MeanEstimate:
    """The mean curve of a network, weighted so that clustered stations do not count many times over.

    The spatial methods are those of Gromenko et al. (2012), section 2, with the weights of eq. 2.3. With gaps, the
    weights are solved again among the stations present in each month.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    method : {"simple", "M1a", "M1b", "M2", "M3"}
        "simple" is the plain mean. "M1a" and "M1b" fit a variogram to each month, "M2" one to the whole curves,
        and "M3" one to each Fourier coefficient.
    model : VariogramModel, optional
        Replaces M2's automatic fit. The other methods' curves do not use it, and a warning says so.
    max_lag : float, optional
        The largest distance used, as a chord on the unit sphere (km / 6,371). By default 1.4, or the network's
        width if that is less. With one that is no chord, M2 weighs the stations equally, and a warning says so.
    estimator : {"matheron", "cressie", "genton"}
        The estimator of the semivariance. The last two resist outliers.
        "genton" is for M2 alone.
    latitude : float, optional
        For M2 with a model that has a drift: the curve is the mean at this latitude, so stations that come and go do
        not move it. By default it is the whole degree nearest to the stations' middle.

    Returns
    -------
    MeanEstimate
        The curve, with one value for each of the records' months, and the weights.

    Examples
    --------
    >>> from ionotrend.core import estimate_mean, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> estimate_mean(records, method="M2").curve[:3].round(1).tolist()
    [12.0, 12.4, 10.6]
    """
    records = require_records(records, "estimate_mean")
    require_choice("mean method", method, MEAN_METHODS)
    require_choice("variogram estimator", estimator, ESTIMATORS)
    if model is not None:
        require_model("model", model)
    if max_lag is not None:
        max_lag = require_number(Option("max_lag"), max_lag, "Give the maximum lag as a chord, which is km / 6,371.")
    unused = _unused_arguments(method, model, max_lag)
    warnings: tuple[str, ...] = ()
    if method == "simple":
        model, covariance = None, np.eye(len(records.stations))
    elif method in ("M1a", "M1b"):
        covariance, unfitted = monthly_covariance(records, method, max_lag, estimator)
        covariance, repairs = conditioned(covariance)
        model, warnings = None, unfitted + repairs
    else:
        model = model or automatic_model(records, max_lag, estimator)
        covariance, warnings = station_covariance(records, model)
        about_fit = model.warnings if isinstance(model, VariogramFit) else ()
        warnings = about_fit + tuple(text for text in warnings if text not in about_fit)
    plain = observed_mean(records.values, axis=0)
    if model and model.drift and method == "M2":
        drift = Drift.of(records, model.drift)
        latitude, notes = _stated_latitude(drift, latitude)
        curve, by_month, weights = _at_latitude(drift, covariance, latitude)
        warnings += notes + drift.warnings
    elif latitude is not None:
        raise InputError("A mean at one latitude needs M2 and a model with a drift, such as choose_variogram gives.")
    else:
        by_month, weights = monthly_weights(covariance, records.observed), optimal_weights(covariance)
        curve = plain + np.nansum(by_month * (records.values - plain), axis=0)
    if method == "M3":
        curve, notes = _by_coefficients(records, max_lag, estimator)
        warnings += notes
    if np.isnan(plain).any():
        empty = listing(month_spans(records.months, np.isnan(plain)))
        warnings += (f"No station was observed in {empty}, so the mean has gaps there.",)
    effective = float(covariance[0, 0] / (weights @ covariance @ weights))
    return MeanEstimate(method, records, curve, weights, by_month, effective, model, unused + warnings, latitude)


def _stated_latitude(drift: Drift, given: float | None) -> tuple[float, tuple[str, ...]]:
    remedy = "Give it in degrees, from -90 to 90."
    latitude = drift.central_latitude if given is None else require_finite("latitude", given, remedy)
    if abs(latitude) > 90:
        raise InputError(f"There is no latitude {latitude:g}. {remedy}")
    south, north = drift.degrees.min(), drift.degrees.max()
    beyond = f"The stations lie from {south:.0f}° to {north:.0f}°, so the mean at {latitude:g}° is an extrapolation."
    return latitude, () if south <= latitude <= north else (beyond,)


def _at_latitude(drift: Drift, covariance: Array, latitude: float) -> tuple[Array, Array, Array]:
    """The curve, the monthly weights, and the weights of all the stations together.

    It is eq. 2.3 with more constraints: the weights must reproduce each term of the drift at that latitude.
    """
    terms, systems = drift.terms_at(np.array([latitude]))[0], Systems.solve(drift, covariance)
    solved = np.linalg.solve(covariance, drift.terms)
    weights = solved @ np.linalg.solve(drift.terms.T @ solved, terms)
    return systems.coefficients @ terms, systems.weights(terms), weights


def _unused_arguments(method: str, model: VariogramModel | None, max_lag: float | None) -> tuple[str, ...]:
    notes = []
    if model is not None and method != "M2":
        notes.append(f'The {method} method does not use the given model for its curve. To use it, give method="M2".')
    if max_lag is not None and (method == "simple" or (method == "M2" and model is not None)):
        try:
            require_lag(max_lag)  # where it is used, the variogram reports this itself
        except InputError as reason:
            notes.append(Note("The maximum lag was not used. ", reason))
    return tuple(notes)


def _by_coefficients(records: Records, max_lag: float | None, estimator: str) -> tuple[Array, tuple[str, ...]]:
    """Method M3 (eq. 2.11), on the departures from the plain mean, so that what the basis misses is not lost."""
    values, notes = records.values, []
    if not records.observed.all():
        values = np.where(records.observed, values, neighbour_estimates(records))
        filled = int((~np.isnan(values) & ~records.observed).sum())
        notes.append(
            f"M3 needs whole curves, so {counted(filled, 'value')} came from the stations observed at the time."
        )
    plain, basis = values.mean(axis=0), fourier_basis(values.shape[1])
    means, unfitted = field_means(records, np.nan_to_num(values - plain) @ basis.T / len(plain), max_lag, estimator)
    if unfitted:
        notes.append(f"{unfitted} of M3's {len(basis)} coefficients had no variogram, and were averaged plainly.")
    return plain + means @ basis, tuple(notes)


def automatic_model(records: Records, max_lag: float | None, estimator: str) -> VariogramFit:
    """The best fit to the functional variogram; where there is no variogram, a flat model that says why."""
    try:
        return fit_variogram(empirical_variogram(records, max_lag, estimator=estimator))
    except InputError as reason:
        return VariogramFit("flat", 1.0, 0.0, 1.0, warnings=(Note("The stations weigh equally. ", reason),))


def anomalies(records: Records, mean: MeanEstimate) -> Array:
    """Each station's departure from the network's mean curve, in which the solar cycle and the seasons cancel."""
    return np.asarray(records.values - mean.curve)
