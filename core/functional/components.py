"""Functional principal components."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.checks import require_whole_number
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.functional.basis import BASES, basis_size, curve_basis, fourier_basis
from ionotrend.core.functional.completion import complete_curves
from ionotrend.core.functional.mean import MeanEstimate, curve_warnings, estimate_mean
from ionotrend.core.messages import Note
from ionotrend.core.records import Records, require_monthly
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.fields import field_means
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.models import VariogramModel, require_plain_model
from ionotrend.core.spatial.variogram import DEFAULT_BINS, EmpiricalVariogram, StationPairs, norm_variogram
from ionotrend.core.spatial.weights import optimal_weights, station_covariance

COMPONENT_METHODS = ("standard", "CM2", "CM3")
DEFAULT_COUNT = 7  # as many as Gromenko et al. (2012) use
NEGLIGIBLE = 1e-10  # of the largest eigenvalue


@dataclass(frozen=True, eq=False, repr=False)
class Components(Result):
    """Functional principal components, from `estimate_components`.

    X(s; t) ≈ mean(t) + Σ scores[s, i] functions[i, t] (Gromenko et al. 2012, eq. 1.1), with time scaled to the unit
    interval.

    Attributes
    ----------
    method : str
        "standard", "CM2" or "CM3".
    records : Records
        The complete curves that were analysed.
    mean : MeanEstimate
        The mean that was taken from them.
    functions : array, components x months
        Each has a mean square of one, and its largest excursion is positive.
    eigenvalues : array, components
        In the values' unit squared, largest first.
    scores : array, stations x components
        In the values' unit.
    explained : array, components
        Each component's share of the variance.
    weights : array or None
        Of the stations in the covariance. None for CM3, which has a set for each of its entries.
    model : VariogramModel or None
        CM2's variogram.
    warnings : tuple of str
        What to know before relying on the result.

    Examples
    --------
    >>> from ionotrend.core import estimate_components, prepare_curves, simulated_network
    >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
    >>> estimate_components(curves, count=3).to_frame().round(2)
       component  eigenvalue  explained  cumulative
    0          1        0.05       0.60        0.60
    1          2        0.01       0.16        0.76
    2          3        0.01       0.07        0.83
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
        """The stations' codes."""
        return self.records.stations

    @property
    def time(self) -> Array:
        """The middle of each month, in decimal years."""
        return self.records.time

    def rebuilt(self, count: int) -> Array:
        """Every station's curve from the mean and the first components.

        Parameters
        ----------
        count : int
            How many components to use. Zero gives the mean alone.

        Returns
        -------
        array, stations x months
            In the values' unit.

        Examples
        --------
        >>> from ionotrend.core import estimate_components, prepare_curves, simulated_network
        >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
        >>> estimate_components(curves).rebuilt(2).shape == curves.values.shape
        True
        """
        count = require_whole_number("The number of components", count)
        if count < 0:
            raise InputError(f"The number of components is {count}. Ask for zero or more.")
        return np.asarray(self.mean.curve + self.scores[:, :count] @ self.functions[:count])

    def to_frame(self) -> pd.DataFrame:
        """A row for each component: component (from 1), eigenvalue, explained and cumulative."""
        numbers = np.arange(1, len(self.eigenvalues) + 1)
        shares = {"explained": self.explained, "cumulative": self.explained.cumsum()}
        return pd.DataFrame({"component": numbers, "eigenvalue": self.eigenvalues} | shares)

    def _summary(self) -> list[str]:
        shares = [f"{share:.1%}" for share in self.explained]
        return [
            f"{counted(len(shares), f'{self.method} component')} of {self.records.quantity.name}, explaining "
            f"{self.explained.sum():.1%} of the variance at {counted(len(self.stations), 'station')} "
            f"over {self.records.period}",
            f"Shares: {listing(shares, most=10)}",
            self.records.simulation_label,
            *note_lines(self.warnings),
        ]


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
    """The main patterns in which the stations' curves depart from their mean.

    The spatial methods are eqs. 3.7, 3.8 and 3.3 of Gromenko et al. (2012). Records with gaps go through
    `complete_curves`, and the warnings say what that used and filled.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    method : {"standard", "CM2", "CM3"}
        "standard" treats the stations as independent. "CM2" weighs them by one variogram, and "CM3" by one for
        each entry of the covariance.
    count : int, optional
        The number of components. By default, at most seven.
    mean_model : VariogramModel, optional
        Replaces the automatic fit of the M2 mean. Its sill is in the values' unit squared.
    model : VariogramModel, optional
        Replaces the automatic fit of CM2. Its sill is in the values' unit to the fourth power.
    basis : {"fourier", "curves"}, optional
        By default "fourier" for CM3, and otherwise "curves", their own span.
    max_lag : float, optional
        The largest distance used, as a chord on the unit sphere (km / 6,371). By default 1.4, or the network's
        width if that is less.
    estimator : {"matheron", "cressie"}
        The estimator of the semivariance. The second resists outliers.

    Returns
    -------
    Components
        The functions, their eigenvalues and the stations' scores.

    Examples
    --------
    >>> from ionotrend.core import estimate_components, prepare_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> estimate_components(prepare_curves(records), "CM2", count=3).functions.shape
    (3, 120)
    """
    records = require_monthly(records, "estimate_components")
    require_choice("component method", method, COMPONENT_METHODS)
    if basis is None:
        basis = "fourier" if method == "CM3" else "curves"
    require_choice("basis", basis, BASES)
    for name, given in (("mean_model", mean_model), ("model", model)):
        if given is not None:
            require_plain_model(name, given)
    if count is not None:
        count = require_whole_number("The number of components", count)
    if count is not None and count < 1:
        raise InputError(f"The number of components is {count}. Ask for at least one.")
    curves = complete_curves(records)
    mean_method, mean_model = ("simple", None) if method == "standard" else ("M2", mean_model)
    mean = estimate_mean(curves, mean_method, model=mean_model, max_lag=max_lag, estimator=estimator)
    centred, months = curves.values - mean.curve, len(curves.months)
    if np.abs(centred).max() <= 1e-13 * np.abs(curves.values).max():
        raise InputError("The curves are identical, so there is no variation to split into components.")
    warnings = curves.notes[len(records.notes) :] + curve_warnings(mean)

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
        warnings += tuple(Note("CM2: ", text) for text in dict.fromkeys((*about_fit, *repairs)) if text not in warnings)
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
