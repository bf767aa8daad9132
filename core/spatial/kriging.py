"""Ordinary kriging of whole curves, month by month among the stations present."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special
from scipy.linalg import lapack

from ionotrend.core.arrays import Array, month_spans, observed_mean, ratio
from ionotrend.core.distance import chordal_distances, kilometres
from ionotrend.core.errors import InputError, listing
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.spatial.weights import station_covariance

PRIOR_STATIONS = 2  # draws a thinly observed month's scatter towards that of all months


@dataclass(frozen=True, eq=False)
class KrigedCurve:
    """What a station at this place would have read, in each of the records' months; NaN where none was observed.

    `variance` is the model's. The 95% band from `lower` to `upper` rescales it by each month's cross-validation
    errors, so it widens at solar maximum and does not rest on the model's sill.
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


@dataclass(frozen=True, eq=False)
class CrossValidation:
    """Each value less its prediction from the other stations of that month, as stations x months."""

    stations: tuple[str, ...]
    errors: Array
    variances: Array  # that the model expects of the errors
    quantity: Quantity

    @property
    def rms_error(self) -> float:
        return float(np.sqrt(np.nanmean(self.errors**2)))

    def to_frame(self) -> pd.DataFrame:
        months = (~np.isnan(self.errors)).sum(axis=1)
        return pd.DataFrame(
            {"station": self.stations, "months": months, "rms_error": np.sqrt(observed_mean(self.errors**2, 1))}
        )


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


def cross_validate(records: Records, *, model: VariogramModel | None = None) -> CrossValidation:
    """Leave out each station in turn and krige it from the rest, under `model` or the automatic fit."""
    return _leave_one_out(records, station_covariance(records, model or fit_variogram(empirical_variogram(records)))[0])


def krige(records: Records, latitude: float, longitude: float, *, model: VariogramModel | None = None) -> KrigedCurve:
    """Predict the curve at a place from the functional variogram, as Gromenko et al. (2012) review in section 1."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise InputError(f"There is no place at latitude {latitude:g}, longitude {longitude:g}. Give both in degrees.")
    model = model or fit_variogram(empirical_variogram(records))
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
    )
