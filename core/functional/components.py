"""Functional principal components."""

from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.functional.basis import BASES, basis_size, curve_basis, fourier_basis
from ionotrend.core.functional.completion import complete_curves
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.records import Records
from ionotrend.core.spatial.fields import field_means
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import DEFAULT_BINS, EmpiricalVariogram, StationPairs, norm_variogram
from ionotrend.core.spatial.weights import optimal_weights, station_covariance

COMPONENT_METHODS = ("standard", "CM2", "CM3")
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
    weights: Array | None  # of the stations in the covariance; CM3 has a set for each of its entries
    model: VariogramModel | None
    warnings: tuple[str, ...]

    @property
    def stations(self) -> tuple[str, ...]:
        return self.records.stations

    @property
    def time(self) -> Array:
        return self.records.time

    def rebuilt(self, count: int) -> Array:
        """Every station's curve from the mean and the first `count` components."""
        return np.asarray(self.mean.curve + self.scores[:, :count] @ self.functions[:count])


def estimate_components(
    records: Records,
    method: str = "CM2",
    *,
    count: int | None = None,
    mean_model: VariogramModel | None = None,
    model: VariogramModel | None = None,
    basis: str | None = None,
    max_lag: float | None = None,
    estimator: str = "matheron",
) -> Components:
    """The "standard" components, or the spatial "CM2" or "CM3" ones (Gromenko et al. 2012, eqs. 3.7, 3.8 and 3.3).

    Records with gaps go through `complete_curves`, and the warnings say what that used and filled. `mean_model`
    and `model` replace the automatic variogram fits of the M2 mean and of CM2. `count` is at most seven by default.
    `basis` is "fourier", the default for CM3, or "curves", their own span.
    """
    require_choice("component method", method, COMPONENT_METHODS)
    basis = basis or ("fourier" if method == "CM3" else "curves")
    require_choice("basis", basis, BASES)
    if count is not None and count < 1:
        raise InputError(f"The number of components is {count}. Ask for at least one.")
    curves = complete_curves(records)
    mean = estimate_mean(
        curves, "simple" if method == "standard" else "M2", model=mean_model, max_lag=max_lag, estimator=estimator
    )
    centred, months = curves.values - mean.curve, len(curves.months)
    if np.abs(centred).max() <= 1e-13 * np.abs(curves.values).max():
        raise InputError("The curves are identical, so there is no variation to split into components.")
    warnings = curves.notes[len(records.notes) :] + mean.warnings

    directions = fourier_basis(months) if basis == "fourier" else curve_basis(centred)
    directions = directions[: basis_size(months)] if method == "CM3" else directions
    coordinates = centred @ directions.T / months
    if (missed := 1 - np.sum(coordinates**2) * months / np.sum(centred**2)) > 0.01:
        warnings += (f"The {len(directions)} basis functions miss {missed:.0%} of the variance, which is left out.",)

    weights: Array | None = mean.weights
    if method == "CM2":
        model = model or fit_variogram(operator_variogram(curves, mean, max_lag, estimator=estimator))
        station_matrix, repairs = station_covariance(curves, model)
        weights = optimal_weights(station_matrix)
        about_fit = model.warnings if isinstance(model, VariogramFit) else ()
        warnings += tuple(f"CM2: {text}" for text in (*about_fit, *repairs) if text not in warnings)
    else:
        model = None
    if method == "CM3":
        weights, (rows, columns) = None, np.tril_indices(len(directions))
        covariance = np.zeros((len(directions),) * 2)  # eigh reads the lower triangle alone
        covariance[rows, columns], unfitted = field_means(
            curves, coordinates[:, rows] * coordinates[:, columns], max_lag, estimator
        )
        if unfitted:
            warnings += (f"{unfitted:,} of CM3's {len(rows):,} products had no variogram, and were averaged plainly.",)
    else:
        covariance = (coordinates.T * weights) @ coordinates
    eigenvalues, vectors = np.linalg.eigh(covariance)
    eigenvalues, vectors = eigenvalues[::-1], vectors[:, ::-1]

    if eigenvalues[0] <= 0:
        raise InputError(
            "These weights leave no positive variance. Choose a model with a larger nugget, or another basis."
        )
    positive = eigenvalues[eigenvalues > NEGLIGIBLE * eigenvalues[0]]
    if (lost := -eigenvalues[eigenvalues < 0].sum() / positive.sum()) > 1e-6:
        warnings += (f"The weighted covariance had negative eigenvalues ({lost:.2%} of the variance), set to zero.",)
    if count is not None and count > len(positive):
        warnings += (f"These curves have only {counted(len(positive), 'component')}, not the {count} asked for.",)
    kept = positive[: count or DEFAULT_COUNT]
    functions = vectors[:, : len(kept)].T @ directions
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
