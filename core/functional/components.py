"""Functional principal components."""

from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.functional.completion import complete_curves
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import DEFAULT_BINS, EmpiricalVariogram, StationPairs, norm_variogram
from ionotrend.core.spatial.weights import optimal_weights, station_covariance

COMPONENT_METHODS = ("standard", "CM2")
DEFAULT_COUNT = 7  # as many as Gromenko et al. (2012) use
NEGLIGIBLE = 1e-10  # of the largest eigenvalue


@dataclass(frozen=True, eq=False)
class Components:
    """X(s; t) ≈ mean(t) + Σ scores[s, i] functions[i, t] (Gromenko et al. 2012, eq. 1.1).

    Time is scaled to the unit interval, so each function has a mean square of one, scores are in the value's unit
    and eigenvalues in its square. Each function's largest excursion is positive.
    """

    method: str
    records: Records  # the complete curves that were analysed
    mean: MeanEstimate
    functions: Array  # components x months
    eigenvalues: Array
    scores: Array  # stations x components
    explained: Array  # each component's share of the variance
    weights: Array | None  # of the stations in the covariance
    model: VariogramModel | None
    warnings: tuple[str, ...]

    @property
    def stations(self) -> tuple[str, ...]:
        return self.records.stations

    @property
    def time(self) -> Array:
        return self.records.time


def estimate_components(
    records: Records,
    method: str = "CM2",
    *,
    count: int | None = None,
    mean_model: VariogramModel | None = None,
    model: VariogramModel | None = None,
) -> Components:
    """The "standard" components (Gromenko et al. 2012, eq. 3.7), or the spatially weighted "CM2" ones (eq. 3.8).

    Records with gaps go through `complete_curves`, and the warnings say what that used and filled. `mean_model`
    and `model` replace the automatic variogram fits of the M2 mean and of CM2. `count` is at most seven by default.
    """
    require_choice("component method", method, COMPONENT_METHODS)
    if count is not None and count < 1:
        raise InputError(f"The number of components is {count}. Ask for at least one.")
    curves = complete_curves(records)
    mean = estimate_mean(curves, "simple" if method == "standard" else "M2", model=mean_model)
    centred = curves.values - mean.curve
    if np.abs(centred).max() <= 1e-13 * np.abs(curves.values).max():
        raise InputError("The curves are identical, so there is no variation to split into components.")
    warnings = curves.notes[len(records.notes) :] + mean.warnings
    if method == "standard":
        weights, model = mean.weights, None
    else:
        model = model or fit_variogram(operator_variogram(curves, mean))
        covariance, repairs = station_covariance(curves, model)
        weights = optimal_weights(covariance)
        warnings += tuple(f"CM2: {text}" for text in (model.warnings if isinstance(model, VariogramFit) else ()))
        warnings += tuple(f"CM2: {text}" for text in repairs if text not in warnings)

    # The covariance lives in the span of the curves, so no basis is needed.
    months = centred.shape[1]
    left, singular, basis = np.linalg.svd(centred / np.sqrt(months), full_matrices=False)
    coordinates = left * singular
    eigenvalues, vectors = np.linalg.eigh(coordinates.T @ (weights[:, None] * coordinates))
    eigenvalues, vectors = eigenvalues[::-1], vectors[:, ::-1]

    positive = eigenvalues[eigenvalues > NEGLIGIBLE * eigenvalues[0]]
    if (lost := -eigenvalues[eigenvalues < 0].sum() / positive.sum()) > 1e-6:
        warnings += (f"The weighted covariance had negative eigenvalues ({lost:.2%} of the variance), set to zero.",)
    if count is not None and count > len(positive):
        warnings += (f"These curves have only {counted(len(positive), 'component')}, not the {count} asked for.",)
    kept = positive[: count or DEFAULT_COUNT]
    functions = np.sqrt(months) * vectors[:, : len(kept)].T @ basis
    functions *= np.sign(functions[np.arange(len(kept)), np.abs(functions).argmax(axis=1)])[:, None]
    scores = centred @ functions.T / months
    return Components(method, curves, mean, functions, kept, scores, kept / positive.sum(), weights, model, warnings)


def operator_distances(centred: Array) -> Array:
    """‖C_k - C_l‖² in the Hilbert-Schmidt norm, which is ‖X_k‖⁴ + ‖X_l‖⁴ - 2⟨X_k, X_l⟩²."""
    squared_products = (centred @ centred.T / centred.shape[1]) ** 2
    own = squared_products.diagonal()
    return np.asarray(own[:, None] + own - 2 * squared_products)


def operator_variogram(
    curves: Records,
    mean: MeanEstimate,
    max_lag: float | None = None,
    *,
    bins: int = DEFAULT_BINS,
    estimator: str = "matheron",
) -> EmpiricalVariogram:
    """CM2's variogram of the operators ⟨X, ·⟩X of complete, centred curves (Gromenko et al. 2012, section 3)."""
    pairs = StationPairs.within(curves.distances, max_lag, bins)
    return norm_variogram(operator_distances(curves.values - mean.curve), pairs, estimator)
