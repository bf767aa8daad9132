"""Ordinary kriging of whole curves, month by month among the stations present."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import special
from scipy.linalg import lapack

from ionotrend.core.arguments import require_records
from ionotrend.core.arrays import Array, month_spans, observed_mean, ratio
from ionotrend.core.checks import require_number
from ionotrend.core.distance import chordal_distances, kilometres
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.models import VariogramModel, require_model
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.spatial.weights import station_covariance

PRIOR_STATIONS = 2  # draws a thinly observed month's scatter towards that of all months


@dataclass(frozen=True, eq=False, repr=False)
class KrigedCurve(Result):
    """What a station at some place would have read, from `krige`.

    Attributes
    ----------
    latitude, longitude : float
        The place, in degrees north and east.
    time : array, months
        The middle of each of the records' months, in decimal years.
    curve : array, months
        The prediction, in the values' unit; NaN where no station was observed.
    variance : array, months
        The model's kriging variance, in the values' unit squared.
    lower, upper : array, months
        The 95% band. It rescales the variance by each month's cross-validation errors, so it widens at solar
        maximum and does not rest on the model's sill.
    quantity : Quantity
        What was measured, and its unit.
    model : VariogramModel
        The variogram that was used.
    warnings : tuple of str
        What to know before relying on the result.
    simulation_label : str
        The words that mark simulated records; empty for real ones.

    Examples
    --------
    >>> from ionotrend.core import krige, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> list(krige(records, 48.2, 16.4).to_frame().columns)
    ['year', 'month', 'value', 'lower', 'upper', 'variance']
    """

    latitude: float
    longitude: float
    time: Array
    curve: Array
    variance: Array
    lower: Array
    upper: Array
    quantity: Quantity
    model: VariogramModel
    warnings: tuple[str, ...]
    simulation_label: str = ""

    def to_frame(self) -> pd.DataFrame:
        """A row for each month: year, month, value, lower, upper and variance."""
        months = np.floor(12 * self.time).astype(int)
        calendar = {"year": months // 12, "month": months % 12 + 1}
        band = {"lower": self.lower, "upper": self.upper, "variance": self.variance}
        return pd.DataFrame(calendar | {"value": self.curve} | band)

    def _summary(self) -> list[str]:
        half_width = np.nanmedian(self.upper - self.curve)
        return [
            f"Kriged {self.quantity.label} at latitude {self.latitude:g}°, longitude {self.longitude:g}°: "
            f"{np.nanmean(self.curve):.4g} on average over {int(self.time[0])}–{int(self.time[-1])}",
            f"A typical month's 95% band is ± {half_width:.2g}.",
            f"Variogram: {self.model.in_words()}",
            self.simulation_label,
            *note_lines(self.warnings),
        ]


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation(Result):
    """How well the other stations predict each station, from `cross_validate`.

    Attributes
    ----------
    stations : tuple of str
        The stations' codes.
    errors : array, stations x months
        Each value less its prediction from the other stations of that month, in the values' unit.
    variances : array, stations x months
        The variances that the model expects of the errors, in the values' unit squared.
    quantity : Quantity
        What was measured, and its unit.
    warnings : tuple of str
        What to know before relying on the result.
    simulation_label : str
        The words that mark simulated records; empty for real ones.

    Examples
    --------
    >>> from ionotrend.core import cross_validate, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> list(cross_validate(records).to_frame().columns)
    ['station', 'months', 'rms_error']
    """

    stations: tuple[str, ...]
    errors: Array
    variances: Array  # that the model expects of the errors
    quantity: Quantity
    warnings: tuple[str, ...] = ()
    simulation_label: str = ""

    @property
    def rms_error(self) -> float:
        """The root mean square of all the errors, in the values' unit."""
        return float(np.sqrt(np.nanmean(self.errors**2)))

    def to_frame(self) -> pd.DataFrame:
        """A row for each station: station, months (that were predicted) and rms_error."""
        months = (~np.isnan(self.errors)).sum(axis=1)
        return pd.DataFrame(
            {"station": self.stations, "months": months, "rms_error": np.sqrt(observed_mean(self.errors**2, 1))}
        )

    def _summary(self) -> list[str]:
        by_station = self.to_frame()["rms_error"].to_numpy()
        best, worst = int(np.nanargmin(by_station)), int(np.nanargmax(by_station))
        return [
            f"Cross-validation of {self.quantity.label} at {counted(len(self.stations), 'station')}: "
            f"the others predict a station with an RMS error of {self.rms_error:.3g}",
            f"Best: {self.stations[best]}, {by_station[best]:.3g}. "
            f"Worst: {self.stations[worst]}, {by_station[worst]:.3g}.",
            self.simulation_label,
            *note_lines(self.warnings),
        ]


def _precisions(covariance: Array, observed: Array) -> Iterator[tuple[Array, Array, Array]]:
    """For each set of stations that occurs: its rows, its months, and the inverse of its covariance."""
    months: dict[bytes, list[int]] = {}
    for month, present in enumerate(np.ascontiguousarray(observed.T)):
        months.setdefault(present.tobytes(), []).append(month)
    for pattern, columns in months.items():
        if (rows := np.frombuffer(pattern, dtype=bool).nonzero()[0]).size:
            root = lapack.dtrtri(lapack.dpotrf(covariance.take(rows, 0).take(rows, 1), lower=True)[0], lower=True)[0]
            yield rows, np.array(columns), root.T @ root


def _leave_one_out(records: Records, covariance: Array) -> CrossValidation:
    errors, variances = np.full((2, *records.values.shape), np.nan)
    for rows, months, precision in _precisions(covariance, records.observed):
        if len(rows) > 1:
            totals, values = precision.sum(axis=1), records.values[rows[:, None], months]
            precision = precision - np.outer(totals, totals / totals.sum())  # for an unknown mean
            variances[rows[:, None], months] = variance = 1 / precision.diagonal()[:, None]
            errors[rows[:, None], months] = variance * (precision @ (values - values[0]))
    if np.isnan(errors).all():
        raise InputError("No two stations were observed in the same month, so nothing can be kriged. Select more.")
    return CrossValidation(records.stations, errors, variances, records.quantity)


def _given_or_fitted(model: VariogramModel | None, records: Records) -> VariogramModel:
    return fit_variogram(empirical_variogram(records)) if model is None else require_model("model", model)


def _one_place(latitude: object, longitude: object) -> tuple[float, float]:
    try:
        return require_number("The latitude", latitude), require_number("The longitude", longitude)
    except InputError as reason:
        raise InputError(
            f"{reason} krige takes one place, in degrees. For several, use "
            "[krige(records, *place) for place in zip(latitudes, longitudes)]."
        ) from None


def cross_validate(records: Records, *, model: VariogramModel | None = None) -> CrossValidation:
    """Leave out each station in turn, and krige it from the rest.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    model : VariogramModel, optional
        The variogram to use. By default, the best fit to the records' own.

    Returns
    -------
    CrossValidation
        The errors, by station and month.

    Examples
    --------
    >>> from ionotrend.core import cross_validate, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> round(cross_validate(records).rms_error, 1)
    0.5
    """
    records = require_records(records, "cross_validate")
    covariance, warnings = station_covariance(records, _given_or_fitted(model, records))
    return replace(_leave_one_out(records, covariance), warnings=warnings, simulation_label=records.simulation_label)


def krige(records: Records, latitude: float, longitude: float, *, model: VariogramModel | None = None) -> KrigedCurve:
    """Predict the curve at one place, by ordinary kriging among the stations present in each month.

    The weights come from the functional variogram, as Gromenko et al. (2012) review in section 1.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    latitude, longitude : float
        The place, in degrees north and east. For several places, call this once for each.
    model : VariogramModel, optional
        The variogram to use. By default, the best fit to the records' own.

    Returns
    -------
    KrigedCurve
        The prediction and its 95% band, in each of the records' months.

    Examples
    --------
    >>> from ionotrend.core import krige, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> vienna = krige(records, 48.2, 16.4)
    >>> vienna.curve[:3].round(1).tolist()
    [11.7, 12.3, 10.7]
    """
    records = require_records(records, "krige")
    latitude, longitude = _one_place(latitude, longitude)
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise InputError(f"There is no place at latitude {latitude:g}, longitude {longitude:g}. Give both in degrees.")
    model = _given_or_fitted(model, records)
    covariance, warnings = station_covariance(records, model)
    distances = chordal_distances(records.latitude, records.longitude, (np.array([latitude]), np.array([longitude])))[
        :, 0
    ]
    towards = model.partial_sill * model.correlation(distances)
    curve, variance = np.full((2, len(records.months)), np.nan)
    for rows, months, precision in _precisions(covariance, records.observed):
        simple, totals = precision @ towards[rows], precision.sum(axis=1)
        shortfall = 1 - simple.sum()
        curve[months] = (simple + shortfall * totals / totals.sum()) @ records.values[rows[:, None], months]
        variance[months] = max(covariance[0, 0] - simple @ towards[rows] + shortfall**2 / totals.sum(), 0)

    check = _leave_one_out(records, covariance)
    squares = check.errors**2 / check.variances
    counts = (~np.isnan(squares)).sum(axis=0) + PRIOR_STATIONS
    scale = ratio(np.nansum(squares, axis=0) + PRIOR_STATIONS * np.nanmean(squares), counts)
    half = special.stdtrit(counts, 0.975) * np.sqrt(scale * variance)
    if distances.min() > model.practical_range:
        warnings += (
            f"The nearest station is {kilometres(distances.min())} away, so this is little more than the mean.",
        )
    if np.isnan(curve).any():
        warnings += (f"No station was observed in {listing(month_spans(records.months, np.isnan(curve)))}.",)
    return KrigedCurve(
        latitude,
        longitude,
        records.time,
        curve,
        variance,
        curve - half,
        curve + half,
        records.quantity,
        model,
        warnings,
        records.simulation_label,
    )
