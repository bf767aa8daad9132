"""The mean curve of a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from ionotrend.core.arrays import Array, month_spans, observed_mean, ratio
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.functional.basis import fourier_basis
from ionotrend.core.functional.filling import neighbour_estimates
from ionotrend.core.functional.monthly_fits import monthly_covariance
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.spatial.fields import field_means
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import ESTIMATORS, empirical_variogram
from ionotrend.core.spatial.weights import conditioned, monthly_weights, optimal_weights, station_covariance

MEAN_METHODS = ("simple", "M1a", "M1b", "M2", "M3")
SHAPE_PARAMETERS = 2  # the nugget and the range, whose uncertainty widens a band


@dataclass(frozen=True, eq=False)
class MeanEstimate:
    """A mean curve, with one value for each of the records' months: NaN where no station was observed.

    M3 has weights for each basis function, so there the weights, and the band's width, are M2's.
    """

    method: str
    records: Records
    curve: Array
    weights: Array  # for a month in which every station is present
    monthly_weights: Array  # stations x months, as used
    effective_stations: float  # independent stations that would give as precise a mean
    model: VariogramModel | None
    warnings: tuple[str, ...]

    @property
    def time(self) -> Array:
        return self.records.time

    @property
    def stations(self) -> tuple[str, ...]:
        return self.records.stations

    @property
    def quantity(self) -> Quantity:
        return self.records.quantity

    @cached_property
    def band(self) -> tuple[Array, Array]:
        """Pointwise 95% limits; NaN in a month with fewer than two stations, or when no variogram can be fitted.

        The variance is w'Cw, scaled to each month's scatter. C is always the exponential fit: smoother families
        understate the correlation between far stations, and no tuning by hand should narrow an error bar.
        """
        records, mask = self.records, self.records.observed * 1.0
        try:
            model = fit_variogram(empirical_variogram(records), "exponential")
        except InputError:
            return self.curve * np.nan, self.curve * np.nan
        covariance = model.covariance(records.distances) / model.sill if model.sill else np.eye(len(mask))
        expected, freedom = _scatter_moments(covariance, mask)
        freedom = 1 / (1 / freedom + SHAPE_PARAMETERS / _scatter_moments(covariance, np.ones((len(mask), 1)))[1])
        scatter = np.nansum((records.values - observed_mean(records.values, axis=0)) ** 2, axis=0)
        variance = ratio(scatter, expected) * (self.monthly_weights * (covariance @ self.monthly_weights)).sum(axis=0)
        half = special.stdtrit(np.maximum(freedom, 1), 0.975) * np.sqrt(variance)
        return self.curve - half, self.curve + half


def _scatter_moments(correlation: Array, mask: Array) -> tuple[Array, Array]:
    """The expected sum of squares about each month's plain mean, and its Satterthwaite degrees of freedom.

    With H the centring of that month's stations, they are tr(HC) and tr(HC)² / tr(HCHC).
    """
    count, sums = mask.sum(axis=0), mask * (correlation @ mask)
    average = ratio(sums.sum(axis=0), count)
    trace = np.where(count - average > 1e-9, count - average, np.nan)
    square = (mask * (correlation**2 @ mask)).sum(axis=0) - 2 * ratio((sums**2).sum(axis=0), count) + average**2
    return trace, ratio(trace**2, square)


def estimate_mean(
    records: Records,
    method: str = "M2",
    *,
    model: VariogramModel | None = None,
    max_lag: float | None = None,
    estimator: str = "matheron",
) -> MeanEstimate:
    """The plain mean ("simple"), or one of the spatial means of Gromenko et al. (2012), section 2.

    "M1a" and "M1b" fit a variogram to each month, "M2" one to the whole curves, and "M3" one to each Fourier
    coefficient. With gaps, the weights are solved again among the stations present in each month. `model` replaces
    M2's automatic fit.
    """
    require_choice("mean method", method, MEAN_METHODS)
    require_choice("variogram estimator", estimator, ESTIMATORS)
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
        warnings = (model.warnings if isinstance(model, VariogramFit) else ()) + warnings
    by_month, weights = monthly_weights(covariance, records.observed), optimal_weights(covariance)
    plain = observed_mean(records.values, axis=0)
    curve = plain + np.nansum(by_month * (records.values - plain), axis=0)
    if method == "M3":
        curve, notes = _by_coefficients(records, max_lag, estimator)
        warnings += notes
    if np.isnan(plain).any():
        empty = listing(month_spans(records.months, np.isnan(plain)))
        warnings += (f"No station was observed in {empty}, so the mean has gaps there.",)
    effective = float(covariance[0, 0] / (weights @ covariance @ weights))
    return MeanEstimate(method, records, curve, weights, by_month, effective, model, warnings)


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
        return VariogramFit("flat", 1.0, 0.0, 1.0, warnings=(f"The stations weigh equally. {reason}",))


def anomalies(records: Records, mean: MeanEstimate) -> Array:
    """Each station's departure from the network's mean curve, in which the solar cycle and the seasons cancel."""
    return np.asarray(records.values - mean.curve)
