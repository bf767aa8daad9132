"""The mean curve of a network."""

from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array, month_spans, observed_mean
from ionotrend.core.errors import InputError, listing, require_choice
from ionotrend.core.records import Quantity, Records
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.spatial.weights import monthly_weights, optimal_weights, station_covariance

MEAN_METHODS = ("simple", "M2")


@dataclass(frozen=True, eq=False)
class MeanEstimate:
    """A mean curve, with one value for each of the records' months: NaN where no station was observed."""

    method: str
    time: Array
    curve: Array
    quantity: Quantity
    stations: tuple[str, ...]
    weights: Array  # for a month in which every station is present
    monthly_weights: Array  # stations x months, as used
    effective_stations: float  # independent stations that would give as precise a mean
    model: VariogramModel | None
    warnings: tuple[str, ...]


def estimate_mean(records: Records, method: str = "M2", *, model: VariogramModel | None = None) -> MeanEstimate:
    """The plain mean ("simple"), or the mean weighted by the functional variogram ("M2").

    M2 is Gromenko et al. (2012), eqs. 2.2, 2.3 and 2.8. With gaps, the weights are solved again among the stations
    present in each month. `model` replaces the automatic variogram fit.
    """
    require_choice("mean method", method, MEAN_METHODS)
    warnings: tuple[str, ...] = ()
    covariance = np.eye(len(records.stations))
    if method == "simple":
        model = None
    else:
        model = model or automatic_model(records)
        covariance, warnings = station_covariance(records, model)
        warnings = (model.warnings if isinstance(model, VariogramFit) else ()) + warnings
    by_month, weights = monthly_weights(covariance, records.observed), optimal_weights(covariance)
    plain = observed_mean(records.values, axis=0)
    if np.isnan(plain).any():
        empty = listing(month_spans(records.months, np.isnan(plain)))
        warnings += (f"No station was observed in {empty}, so the mean has gaps there.",)
    return MeanEstimate(
        method=method,
        time=records.time,
        curve=plain + np.nansum(by_month * (records.values - plain), axis=0),
        quantity=records.quantity,
        stations=records.stations,
        weights=weights,
        monthly_weights=by_month,
        effective_stations=float(covariance[0, 0] / (weights @ covariance @ weights)),
        model=model,
        warnings=warnings,
    )


def automatic_model(records: Records) -> VariogramFit:
    """The best fit to the functional variogram; where there is no variogram, a flat model that says why."""
    try:
        return fit_variogram(empirical_variogram(records))
    except InputError as reason:
        return VariogramFit("flat", 1.0, 0.0, 1.0, warnings=(f"The stations weigh equally. {reason}",))


def anomalies(records: Records, mean: MeanEstimate) -> Array:
    """Each station's departure from the network's mean curve, in which the solar cycle and the seasons cancel."""
    return np.asarray(records.values - mean.curve)
