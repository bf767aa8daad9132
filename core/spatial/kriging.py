"""Kriging of whole curves, month by month among the stations present."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_spans, observed_mean
from ionotrend.core.checks import require_number
from ionotrend.core.distance import chordal_distances, kilometres
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.messages import Message
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.directions import Places, stretched_distances
from ionotrend.core.spatial.drift import drift_latitude
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.predictor import Predictor

FAR_DEGREES = 3.0  # of latitude, beyond the last station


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
        The 95% band. It rescales the variance by the cross-validation errors of each month and of similar latitudes,
        so it widens at solar maximum and towards the equator, and does not rest on the model's sill.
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


def _one_place(latitude: object, longitude: object) -> tuple[float, float]:
    try:
        return require_number("The latitude", latitude), require_number("The longitude", longitude)
    except InputError as reason:
        raise InputError(
            Message(
                reason,
                " krige takes one place, in degrees. For several, use "
                "[krige(records, *place) for place in zip(latitudes, longitudes)].",
            )
        ) from None


def cross_validate(records: Records, *, model: VariogramModel | None = None) -> CrossValidation:
    """Leave out each station in turn, and krige it from the rest.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    model : VariogramModel, optional
        The variogram to use. By default it is the papers' isotropic fit; `choose_variogram` usually finds a better one.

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
    predictor = Predictor.of(records, model)
    errors, variances = predictor.left_out
    label = records.simulation_label
    return CrossValidation(records.stations, errors, variances, records.quantity, predictor.warnings, label)


def krige(records: Records, latitude: float, longitude: float, *, model: VariogramModel | None = None) -> KrigedCurve:
    """Predict the curve at one place, by kriging among the stations present in each month.

    The weights come from the functional variogram, as Gromenko et al. (2012) review in section 1. That is ordinary
    kriging, and with a model that has a drift it is universal kriging.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    latitude, longitude : float
        The place, in degrees north and east. For several places, call this once for each.
    model : VariogramModel, optional
        The variogram to use. By default it is the papers' isotropic fit; `choose_variogram` usually finds a better one.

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
    predictor, place = Predictor.of(records, model), (np.array([latitude]), np.array([longitude]))
    curve, _, variance, error = (part[:, 0] for part in predictor.at(place, np.arange(len(records.months))))
    half = predictor.scale.multiplier(drift_latitude(predictor.model.drift, records, *place)) * error
    warnings = predictor.warnings + _remoteness(predictor, place)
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
        predictor.model,
        warnings,
        records.simulation_label,
    )


def _remoteness(predictor: Predictor, place: Places) -> tuple[str, ...]:
    records, model, warnings = predictor.records, predictor.model, []
    if stretched_distances(records, model.anisotropy, place).min() > model.practical_range:
        nearest = kilometres(chordal_distances(records.latitude, records.longitude, place).min())
        fallback = "drift" if model.drift else "mean"
        warnings.append(f"The nearest station is {nearest} away, so this is little more than the {fallback}.")
    south, north = records.latitude.min(), records.latitude.max()
    if (beyond := max(south - place[0][0], place[0][0] - north)) > FAR_DEGREES:
        warnings.append(
            f"This place lies {beyond:.0f}° of latitude beyond the last station. Nothing shows how the values change "
            "out there, so the band may be far too narrow."
        )
    return tuple(warnings)
