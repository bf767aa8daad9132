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
from ionotrend.core.spatial.models import VariogramModel, correlation_at, require_model
from ionotrend.core.spatial.systems import Systems
from ionotrend.core.spatial.variogram import empirical_variogram
from ionotrend.core.spatial.weights import station_covariance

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
        forecast, model = Forecast(self.systems, months), self.model
        degrees = drift_latitude(model.drift, self.records, *places)
        terms, points = self.drift.terms_at(degrees), embedded(self.records, model.anisotropy, places)
        stations = embedded(self.records, model.anisotropy)[forecast.stations]
        values, departures, variances = np.empty((3, len(months), len(degrees)))
        for start in range(0, len(degrees), PLACES_AT_ONCE):
            some = slice(start, start + PLACES_AT_ONCE)
            towards = model.partial_sill * correlation_at(model, cdist(stations, points[some]))
            drift, departures[:, some], variances[:, some] = forecast.at(towards, terms[some])
            np.add(drift, departures[:, some], out=values[:, some])
        return values, departures, variances, self.scale.standard_errors(variances, months, degrees)
