"""GLS under one covariance for all years, with the larger of a jackknife's standard error and its own.

This departs from Gromenko, Kokoszka and Sojka (2017). Covariances fitted year by year follow the residuals, so that
no standard error can be trusted, not even a jackknife's. One pooled covariance hardly depends on the noise.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import toeplitz

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import FEWEST_BINS, fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, StationPairs, curve_variogram
from ionotrend.core.trend.model.design import Design
from ionotrend.core.trend.model.options import CovarianceOptions
from ionotrend.core.trend.result import TrendFit, half_width
from ionotrend.core.trend.solving.blocks import YearBlock
from ionotrend.core.trend.solving.equations import solve
from ionotrend.core.trend.solving.jackknife import ONE_RUN_DECIDES, Runs, YearlyGrams, too_short
from ionotrend.core.trend.solving.ordinary import LeastSquares
from ionotrend.core.trend.solving.standard_errors import StandardErrors
from ionotrend.core.trend.solving.whitening import separable_gram

# Floors that keep GLS from leaning on tiny differences between neighbours, where any flaw in the model is magnified.
SMALLEST_NUGGET = 0.05  # of the sill
SMALLEST_TEMPORAL_EIGENVALUE = 0.1
PRIOR_YEARS = 100


@dataclass(frozen=True, eq=False)
class PooledCovariance:
    """One covariance for all years, in the value's unit squared: (shared + the variogram's) ⊗ temporal."""

    points: EmpiricalVariogram | None
    model: VariogramModel
    shared: float  # common to all stations, so that no variogram sees it
    temporal: Array  # between the months of a year, with a diagonal near one
    warnings: tuple[str, ...]
    automatic: "PooledCovariance | None" = None  # where `model` was tuned by hand, which must not narrow an interval

    def spatial(self, records: Records) -> Array:
        model = self.model
        spatial = self.shared + model.covariance(records.distances)
        spatial += max(SMALLEST_NUGGET * model.sill - model.nugget, 0) * np.eye(len(spatial))
        return np.asarray(spatial)

    def grams(self, records: Records, blocks: list[YearBlock]) -> list[Array]:
        return list(self.each_gram(records, blocks))

    def each_gram(self, records: Records, blocks: list[YearBlock]) -> Iterator[Array]:
        """One at a time, for a caller that need not hold them all."""
        spatial = self.spatial(records)
        spatial /= spatial[0, 0]
        for block in blocks:
            months = block.months % 12
            yield separable_gram(block, spatial[np.ix_(block.rows, block.rows)], self.temporal[np.ix_(months, months)])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CalibratedFit(TrendFit):
    """A `TrendFit` by the calibrated method: GLS under one covariance for all years.

    Attributes
    ----------
    covariance : PooledCovariance
        What weighted the values: the residuals' empirical variogram (`points`), its `model` and the variance that all
        stations share (`shared`), in the value's unit squared, and the 12 x 12 `temporal` matrix, which has no unit.
    least_squares_trend : float
        By least squares with the same terms, in the value's unit per year. A wide gap hints at a missing term.

    Examples
    --------
    >>> from ionotrend.core import fit_trend, simulated_network
    >>> records = simulated_network().select(years=(1970, 1999), latitudes=(45, 55))
    >>> fit = fit_trend(records)
    >>> fit.covariance.model.family, fit.covariance.temporal.shape
    ('exponential', (12, 12))
    """

    covariance: PooledCovariance
    least_squares_trend: float  # with the same terms


def pool_covariance(start: LeastSquares, max_lag: float, options: CovarianceOptions) -> PooledCovariance:
    design = start.design
    residuals = design.residuals(start.solution.coefficients) * design.response.scale
    covariance = pooled_from(design, residuals, max_lag, options)
    if options.pooled_model is None:
        return covariance
    automatic = pooled_from(design, residuals, max_lag, replace(options, pooled_model=None))
    notes = covariance.warnings
    if automatic.points is not None and covariance.model.sill < 0.2 * automatic.points.semivariance.max():
        notes += (
            "The pooled sill lies far below the residuals' variogram, which can make the interval needlessly wide.",
        )
    return replace(covariance, automatic=automatic, warnings=notes)


def pooled_from(design: Design, residuals: Array, max_lag: float, options: CovarianceOptions) -> PooledCovariance:
    """`residuals` is stations x the design's months, in the value's unit."""
    variance = max(float(np.nanmean(residuals**2)), 1e-20 * design.response.scale**2)
    notes = []
    points = None
    model = options.pooled_model
    try:
        points = curve_variogram(residuals, StationPairs.within(design.records.distances, max_lag), options.estimator)
    except InputError:
        if len(residuals) > 1:
            notes.append("No two stations within the maximum lag overlap in time, so they are weighted as independent.")
    if model is not None:
        notes.append("The pooled variogram was held by hand. That can widen the interval, and never narrows it.")
    elif points is not None:
        model = fit_variogram(points, "exponential" if len(points.lags) >= FEWEST_BINS else "flat")
    if model is None or model.sill <= 1e-6 * variance:
        model = VariogramModel("flat", variance, 0.0, 1.0)
    elif model.nugget < SMALLEST_NUGGET * model.sill:
        notes.append(f"The pooled nugget was raised to {SMALLEST_NUGGET:.0%} of the sill, to keep the weights steady.")
    temporal = _temporal_covariance(residuals, variance)
    if (lowest := float(np.linalg.eigvalsh(temporal)[0])) < SMALLEST_TEMPORAL_EIGENVALUE:
        shrink = (SMALLEST_TEMPORAL_EIGENVALUE - lowest) / (1 - lowest)
        temporal = (1 - shrink) * temporal + shrink * np.eye(12)
        notes.append(f"The correlation between months was reduced by {shrink:.0%}, to keep the weights steady.")
    return PooledCovariance(points, model, max(variance - model.sill, 0.0), temporal, tuple(notes))


def _temporal_covariance(residuals: Array, variance: float) -> Array:
    """The 12 x 12 mean products, drawn towards a function of the lag alone when there are few station-years."""
    years = residuals.reshape(-1, 12)
    filled = np.nan_to_num(years)
    observed = ~np.isnan(years) * 1.0
    sums = filled.T @ filled / variance
    counts = observed.T @ observed
    by_lag = toeplitz([1.0, *(np.trace(sums, lag) / (np.trace(counts, lag) + PRIOR_YEARS) for lag in range(1, 12))])
    return np.asarray((sums + PRIOR_YEARS * by_lag) / (counts + PRIOR_YEARS))


def _solved(start: LeastSquares, covariance: PooledCovariance) -> StandardErrors:
    floor = _solved(start, covariance.automatic) if covariance.automatic else None
    design = start.design
    grams = YearlyGrams(design.size, start.blocks, covariance.each_gram(design.records, start.blocks))
    solution = solve(grams.whole)
    runs = Runs(len(start.blocks))
    if too_short(runs.years):
        shifts = np.full((len(runs.shares), design.size - 1), np.nan)
    else:
        shifts = grams.coefficients_without(runs.shares) - solution.coefficients
    return StandardErrors(solution, solution.squared_error / start.degrees_of_freedom, runs, shifts, floor)


def fit_calibrated(start: LeastSquares, model: int | None, covariance: PooledCovariance) -> CalibratedFit:
    design = start.design
    years = len(start.blocks)
    errors = _solved(start, covariance)
    coefficients = errors.solution.coefficients
    error = errors.of_coefficients()[-1]
    reason = too_short(years) or (ONE_RUN_DECIDES if np.isnan(error) else "")
    notes = covariance.warnings
    freedom = Runs(years).degrees_of_freedom
    plain = start.solution.coefficients[-1]
    if abs(plain - coefficients[-1]) > half_width(error, freedom):
        quantity = design.records.quantity
        value = f"{plain * design.trend_scale * quantity.trend_scale:+.3g} {quantity.trend_unit}"
        notes += (f"Least squares with the same terms gives {value}, outside the interval. A term may be missing.",)
    return CalibratedFit(
        "calibrated", model, design, coefficients, errors, freedom, reason, notes,
        covariance=covariance, least_squares_trend=float(plain * design.trend_scale),
    )  # fmt: skip
