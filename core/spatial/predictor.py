"""A model, solved for a network: all that curves, maps and cross-validation need."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.distance import cdist

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.spatial.directions import Places, embedded
from ionotrend.core.spatial.drift import Drift, drift_latitude
from ionotrend.core.spatial.error_scale import ErrorScale
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.forecasts import Forecast
from ionotrend.core.spatial.models import FAMILIES, VariogramModel, require_model
from ionotrend.core.spatial.systems import Systems
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.spatial.weights import station_covariance

MONTHS_AT_ONCE = 12
PLACES_AT_ONCE = 512  # so that their covariances stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Predictor:
    records: Records
    model: VariogramModel
    drift: Drift
    systems: Systems
    model_warnings: tuple[str, ...]

    @classmethod
    def of(cls, records: Records, model: VariogramModel | None) -> "Predictor":
        """With no model, the papers' is fitted: the best isotropic one."""
        model = fit_variogram(empirical_variogram(records)) if model is None else require_model("model", model)
        drift, (covariance, warnings) = Drift.of(records, model.drift), station_covariance(records, model)
        return cls(records, model, drift, Systems.solve(drift, covariance), warnings)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.model_warnings + self.drift.warnings

    @property
    def left_out(self) -> tuple[Array, Array]:
        """Cross-validation's errors and their variances."""
        if self.records.observed.sum(axis=0).max() < 2:
            raise InputError("No two stations were observed in the same month, so nothing can be kriged. Select more.")
        return self.systems.left_out

    @cached_property
    def scale(self) -> ErrorScale:
        return ErrorScale.of(*self.left_out, self.drift.degrees)

    def at(self, places: Places, months: Array) -> tuple[Array, Array, Array, Array]:
        """As `months` x places: the values, their departures from the drift, variances and standard errors."""
        model, degrees = self.model, drift_latitude(self.model.drift, self.records, *places)
        terms, shape = self.drift.terms_at(degrees), FAMILIES[model.family]
        stations, points = (embedded(self.records, model.anisotropy, each) / model.range for each in (None, places))
        values, departures, variances = np.empty((3, len(months), len(degrees)))
        for group in _slices(len(months), MONTHS_AT_ONCE):
            forecast = Forecast.of(self.systems, months[group], model.partial_sill)
            for some in _slices(len(degrees), PLACES_AT_ONCE):
                correlations = shape(cdist(stations[forecast.stations], points[some]), model.smoothness)
                found = forecast.at(correlations, terms[some])
                values[group, some], departures[group, some], variances[group, some] = found
        return values, departures, variances, self.scale.standard_errors(variances, months, degrees)


def _slices(count: int, step: int) -> list[slice]:
    return [slice(start, start + step) for start in range(0, count, step)]
