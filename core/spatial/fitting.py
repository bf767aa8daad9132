"""Fits a model to one empirical variogram, and chooses its family."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, FAMILIES, VariogramModel
from ionotrend.core.spatial.search import LONGEST_RANGE, NOTHING_FIXED, FixedParameters, fit_batch
from ionotrend.core.spatial.variogram import EmpiricalVariogram

FEWEST_BINS = 4  # one more than a structured model has parameters


@dataclass(frozen=True)
class VariogramFit(VariogramModel):
    """A fitted model. `misfit` is its weighted RMS distance from the points, in the semivariance's unit."""

    misfit: float = 0.0
    warnings: tuple[str, ...] = ()


def variogram_misfit(points: EmpiricalVariogram, model: VariogramModel) -> float:
    """The weighted RMS distance between a model and the points: what `fit_variogram` minimises."""
    return math.sqrt(points.weights @ (points.semivariance - model.semivariance(points.lags)) ** 2)


def fit_variogram(
    points: EmpiricalVariogram,
    family: str | None = None,
    *,
    nugget: float | None = None,
    partial_sill: float | None = None,
    sill: float | None = None,
    range: float | None = None,
    smoothness: float = DEFAULT_SMOOTHNESS,
) -> VariogramFit:
    """Fit by weighted least squares (Gromenko et al. 2012, eq. 2.9; Gromenko, Kokoszka and Sojka 2017, eqs. 3.11-12).

    `family` is "exponential", "gaussian", "matern" or "flat". With none, the closest fit is taken, unless the flat
    model is as good by Akaike's criterion. Any parameter that is given is fixed, so `nugget=0` fits no nugget.
    """
    fixed = _fixed_parameters(nugget, partial_sill, sill, range, smoothness)
    if family is None:
        return best_fits([points], fixed)[0]
    require_choice("variogram family", family, FAMILIES)
    fits = fit_batch(
        (family,), points.lags[None], points.semivariance[None], points.weights[None], points.max_lag, fixed
    )
    return _described(points, family, np.ravel(fits), fixed)


def best_fits(variograms: Sequence[EmpiricalVariogram], fixed: FixedParameters = NOTHING_FIXED) -> list[VariogramFit]:
    """The automatic fit of each variogram. They must have the same bins and counts, as those of complete fields do."""
    first, structured = variograms[0], tuple(name for name in FAMILIES if name != "flat")
    given = (
        first.lags[None],
        np.array([points.semivariance for points in variograms]),
        first.weights[None],
        first.max_lag,
        fixed,
    )
    names, bins = ("flat", *structured), len(first.lags)
    fits = np.concatenate([fit_batch(("flat",), *given), fit_batch(structured, *given)], axis=1)
    if bins < FEWEST_BINS:
        reason = f"With data in only {counted(bins, 'distance bin')}, no range can be fitted, so the model is flat."
        return [
            replace(_described(points, "flat", fits[:, 0, i], fixed), warnings=(reason,))
            for i, points in enumerate(variograms)
        ]
    # Akaike's criterion: two more parameters must bring the squared error down by this factor.
    chosen = (fits[3] * np.array([math.exp(-4 / bins), *[1] * len(structured)])[:, None]).argmin(axis=0)
    return [_described(points, names[chosen[i]], fits[:, chosen[i], i], fixed) for i, points in enumerate(variograms)]


def _fixed_parameters(
    nugget: float | None, partial_sill: float | None, sill: float | None, range: float | None, smoothness: float
) -> FixedParameters:
    if sill is not None and nugget is not None:
        if partial_sill is not None and not math.isclose(sill, nugget + partial_sill):
            raise InputError("The sill is the nugget plus the partial sill. Hold at most two of the three.")
        partial_sill = sill - nugget
    elif sill is not None and partial_sill is not None:
        nugget = sill - partial_sill
    for size in (partial_sill, sill):  # the model's own checks name a value that is out of bounds
        VariogramModel("flat", nugget or 0.0, size or 0.0, 1.0 if range is None else range, smoothness)
    return FixedParameters(nugget, partial_sill, sill, range, smoothness)


def _described(points: EmpiricalVariogram, family: str, numbers: Array, fixed: FixedParameters) -> VariogramFit:
    nugget, partial_sill, reach, error = numbers.tolist()
    warnings = []
    if not np.any(points.semivariance):
        warnings.append("The curves are identical wherever they overlap, so the variogram is zero.")
    elif family != "flat" and fixed.range is None and partial_sill > 0:
        if len(points.lags) < FEWEST_BINS:
            warnings.append(f"Data in only {counted(len(points.lags), 'distance bin')} cannot determine this model.")
        elif reach > 0.99 * LONGEST_RANGE * points.max_lag:
            warnings.append("The variogram does not level off within the maximum lag, so sill and range are uncertain.")
    return VariogramFit(
        family, nugget, partial_sill, fixed.range or reach, fixed.smoothness, math.sqrt(error), tuple(warnings)
    )
