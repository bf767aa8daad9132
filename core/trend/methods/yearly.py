"""Each year's covariance, from its residuals (Gromenko, Kokoszka and Sojka 2017, sections 3.3 and 3.4)."""

from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.errors import InputError
from ionotrend.core.spatial.fitting import FEWEST_BINS
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.search import fit_batch
from ionotrend.core.spatial.variogram import DEFAULT_BINS, StationPairs, pair_sums, robust_semivariance
from ionotrend.core.spatial.weights import conditioned, monthly_weights
from ionotrend.core.trend.solving.blocks import YearBlock

FEWEST_PAIRS = 10
SMALLEST_NUGGET = 0.05  # of the block's mean squared residual


@dataclass(frozen=True, eq=False)
class BlockCovariances:
    """One block's covariance in each of several fits.

    It is spatial ⊗ temporal + I ⊗ diag(nugget), after any repairs that make it positive definite.
    """

    spatial: Array
    temporal: Array
    nugget: Array
    temporal_repaired: Array
    nugget_repaired: Array


class YearlyVariograms:
    """Every block's variogram, fitted in one batch. What depends only on the gaps is worked out once."""

    def __init__(self, blocks: list[YearBlock], distances: Array, max_lag: float, estimator: str) -> None:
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

    def semivariances(self, index: int, residuals: Array) -> Array:
        """γ as fits x bins, from this block's residuals as fits x stations x months."""
        pairs = self.pairs[index]
        if pairs is None or self.thin[index]:
            return np.zeros((len(residuals), DEFAULT_BINS))
        if self.estimator != "matheron":
            return np.array([robust_semivariance(values, pairs, self.estimator) for values in residuals])
        missing = np.isnan(residuals)
        filled = np.where(missing, 0.0, residuals)
        halves = np.square(filled) @ (1.0 - missing[0].T) - filled @ filled.mT
        squares = (halves + halves.mT)[:, pairs.first, pairs.second]
        return np.asarray(np.array([pairs.total(row) for row in squares]) / np.maximum(2 * self.counts[index], 1))

    def fit(self, semivariance: Array, families: tuple[str, ...], chosen: list[str] | None) -> list[VariogramModel]:
        """The family with the least squared error in each block, unless `chosen` already names it."""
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


def block_covariances(
    residuals: Array, distances: Array, models: list[VariogramModel], variances: Array, weighted: bool, thin: bool
) -> BlockCovariances:
    """The scaling that gives the authors' numbers.

    Eq. 3.6 gives the temporal matrix a mean diagonal of one. Their scripts depart from it, and give it trace one, as
    here. The spatial matrix is the partial sill times the correlation, and the nugget brings the diagonal up to the
    variance: the block's mean squared residual (eq. 3.15).
    `residuals` is one block in several fits, as fits x stations x months.
    """
    count, _, months = residuals.shape
    spatial = np.array([model.partial_sill * model.correlation(distances) for model in models])
    if thin:
        products = np.tile(np.eye(months), (count, 1, 1))
    elif weighted:
        each = zip(residuals, models, variances, strict=True)
        products = np.array([_weighted_products(*one, distances) for one in each])
    else:  # eq. 3.17, over the stations that have both months
        filled = np.where(np.isnan(residuals), 0.0, residuals)
        mask = 1.0 - np.isnan(residuals[0])
        products = filled.mT @ filled / np.maximum(mask.T @ mask, 1)
    temporal, repaired = _definite(products)
    nugget = variances[:, None] - spatial[:, :1, 0] * temporal.diagonal(axis1=1, axis2=2)
    floor = SMALLEST_NUGGET * variances[:, None]
    return BlockCovariances(spatial, temporal, np.maximum(nugget, floor), repaired, (nugget < floor).any(axis=1))


def _weighted_products(residuals: Array, model: VariogramModel, variance: float, distances: Array) -> Array:
    """Eq. 3.17 with the weights of eq. 3.18."""
    covariance = replace(model, nugget=max(variance - model.partial_sill, 0)).covariance(distances)
    observed = ~np.isnan(residuals)
    filled = np.where(observed, residuals, 0.0)
    both = (observed[:, :, None] & observed[:, None, :]).reshape(len(filled), -1)
    weights = monthly_weights(conditioned(covariance**2)[0], both).reshape(*filled.shape, -1)
    return np.asarray(np.einsum("kij,ki,kj->ij", weights, filled, filled))


def _definite(products: Array) -> tuple[Array, Array]:
    """Trace one and no negative eigenvalue. With no positive one either, the months are taken as independent."""
    values, axes = np.linalg.eigh(products)
    largest = values[:, -1:]
    kept = np.where(largest > 0, np.maximum(values, 0), 1.0)
    shares = kept / kept.sum(axis=1, keepdims=True)
    return (axes * shares[:, None, :]) @ axes.mT, values[:, 0] <= -1e-10 * largest[:, 0]
