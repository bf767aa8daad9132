"""Each year's covariance, from its residuals (Gromenko, Kokoszka and Sojka 2017, sections 3.3 and 3.4)."""

from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.errors import InputError
from ionotrend.core.spatial.fitting import FEWEST_BINS
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.search import fit_batch
from ionotrend.core.spatial.variogram import DEFAULT_BINS, StationPairs, binned_semivariance, pair_sums
from ionotrend.core.spatial.weights import conditioned, monthly_weights
from ionotrend.core.trend.equations import Block

FEWEST_PAIRS = 10
SMALLEST_NUGGET = 0.05  # of the block's mean squared residual


@dataclass(frozen=True, eq=False)
class BlockCovariance:
    """spatial ⊗ temporal + I ⊗ diag(nugget), and the repairs that made it positive definite."""

    spatial: Array
    temporal: Array
    nugget: Array
    temporal_repaired: bool
    nugget_repaired: bool


class YearlyVariograms:
    """Fits every block's variogram in one batch. What depends only on the gaps is worked out once."""

    def __init__(self, blocks: list[Block], distances: Array, max_lag: float, estimator: str) -> None:
        self.max_lag, self.estimator = max_lag, estimator
        self.distances = [distances.take(block.rows, 0).take(block.rows, 1) for block in blocks]
        self.pairs: list[StationPairs | None] = []
        self.counts, moments = np.zeros((2, len(blocks), DEFAULT_BINS))
        self.thin = np.ones(len(blocks), dtype=bool)
        for index, block in enumerate(blocks):
            try:
                pairs = StationPairs.within(self.distances[index], max_lag)
            except InputError:
                self.pairs.append(None)
                continue
            self.pairs.append(pairs)
            overlap = pair_sums(np.where(block.observed, 0.0, np.nan), pairs)[1]
            self.counts[index], moments[index] = pairs.total(overlap), pairs.total(overlap * pairs.distance)
            self.thin[index] = (
                np.count_nonzero(overlap) < FEWEST_PAIRS or np.count_nonzero(self.counts[index]) < FEWEST_BINS
            )
        if self.thin.all():
            raise InputError(
                f"The published method fits a variogram to each year, which needs {FEWEST_PAIRS} pairs of stations in "
                f"{FEWEST_BINS} distance bins. No year has that. Select more stations, or use the calibrated method."
            )
        self.lags = ratio(moments, self.counts, otherwise=0.0)
        filled = self.counts > 0
        self.weights = ratio(filled, filled.sum(axis=1, keepdims=True), otherwise=0.0)  # plain least squares

    def fit(self, residuals: list[Array], families: tuple[str, ...], chosen: list[str] | None) -> list[VariogramModel]:
        """The family with the least squared error in each block, unless `chosen` already names it."""
        semivariance = np.zeros_like(self.counts)
        for index in np.flatnonzero(~self.thin):
            pairs = self.pairs[index]
            assert pairs is not None
            semivariance[index] = binned_semivariance(residuals[index], pairs, self.estimator)
        fits = np.stack(fit_batch(families, self.lags, semivariance, self.weights, self.max_lag), axis=1)
        best = fits[:, 3].argmin(axis=0) if chosen is None else np.array([families.index(name) for name in chosen])
        return [
            VariogramModel(families[family], *fits[family, :3, index].tolist()) for index, family in enumerate(best)
        ]


def stand_in(models: list[VariogramModel], variances: Array, thin: Array) -> VariogramModel:
    """For a thin block of unit variance: the commonest family, with its median range and shares of the variance."""
    fitted = [(model, variance) for model, variance, skip in zip(models, variances, thin, strict=True) if not skip]
    names = [model.family for model, _ in fitted]
    family = max(sorted(set(names)), key=names.count)
    rows = [(m.nugget / variance, m.partial_sill / variance, m.range) for m, variance in fitted if m.family == family]
    return VariogramModel(family, *np.median(rows, axis=0).tolist())


def rescaled(model: VariogramModel, factor: float) -> VariogramModel:
    return replace(model, nugget=model.nugget * factor, partial_sill=model.partial_sill * factor)


def block_covariance(
    residuals: Array, distances: Array, model: VariogramModel, variance: float, weighted: bool, thin: bool
) -> BlockCovariance:
    """The scaling that gives the authors' numbers, which their text leaves open.

    The temporal matrix has trace one (eq. 3.6), the spatial one is the partial sill times the correlation, and the
    nugget brings the diagonal up to `variance`, the block's mean squared residual (eq. 3.15).
    """
    spatial, months = model.partial_sill * model.correlation(distances), residuals.shape[1]
    if thin:
        temporal, repaired = np.eye(months) / months, False
    else:
        squared = (
            conditioned(replace(model, nugget=max(variance - model.partial_sill, 0)).covariance(distances) ** 2)[0]
            if weighted
            else None
        )
        temporal, repaired = _definite(_temporal_products(residuals, squared))
    nugget, floor = variance - model.partial_sill * temporal.diagonal(), SMALLEST_NUGGET * variance
    return BlockCovariance(spatial, temporal, np.maximum(nugget, floor), repaired, bool(nugget.min() < floor))


def _temporal_products(residuals: Array, squared_covariance: Array | None) -> Array:
    """Eq. 3.17 over the stations that have both months, with equal weights or those of eq. 3.18."""
    observed = ~np.isnan(residuals)
    filled = np.where(observed, residuals, 0.0)
    if squared_covariance is None:
        mask = observed.astype(float)
        return np.asarray(filled.T @ filled / np.maximum(mask.T @ mask, 1))
    both = (observed[:, :, None] & observed[:, None, :]).reshape(len(filled), -1)
    weights = monthly_weights(squared_covariance, both).reshape(*filled.shape, -1)
    return np.asarray(np.einsum("kij,ki,kj->ij", weights, filled, filled))


def _definite(products: Array) -> tuple[Array, bool]:
    values, axes = np.linalg.eigh(products)
    if values[-1] <= 0:
        return np.eye(len(values)) / len(values), True
    kept = np.maximum(values, 0)
    return (axes * (kept / kept.sum())) @ axes.T, bool(values[0] < -1e-10 * values[-1])
