"""Fits a model to one empirical variogram, and chooses its family."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.checks import described, require_number
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.records import Records, require_records
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.directions import stretched_lags
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, FAMILIES, VariogramModel, is_plain, semivariance_at
from ionotrend.core.spatial.search import LONGEST_RANGE, NOTHING_FIXED, FixedParameters, fit_batch
from ionotrend.core.spatial.variogram import EmpiricalVariogram, empirical_variogram

FEWEST_BINS = 4  # one more than a structured model has parameters
STRUCTURED = tuple(name for name in FAMILIES if name != "flat")
ANISOTROPIES = np.geomspace(1 / 8, 16, 8)  # tried first; 1 is among them
FINER_ANISOTROPIES = 2 ** np.linspace(-0.8, 0.8, 9)  # times the best of those


@dataclass(frozen=True, repr=False)
class VariogramFit(VariogramModel):
    """A `VariogramModel` that `fit_variogram` has fitted. It serves wherever a model does.

    Attributes
    ----------
    family, nugget, partial_sill, range, smoothness, anisotropy, drift
        As in `VariogramModel`.
    misfit : float
        The weighted RMS distance from the points, in the values' unit squared.
    warnings : tuple of str
        What to know before relying on the result.

    Examples
    --------
    >>> from ionotrend.core import empirical_variogram, fit_variogram, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> fit = fit_variogram(empirical_variogram(records), "exponential")
    >>> round(fit.sill, 1), round(fit.misfit, 2)
    (1.3, 0.06)
    """

    misfit: float = 0.0
    warnings: tuple[str, ...] = ()
    simulation_label: str = ""

    def __repr__(self) -> str:
        return Result.__repr__(self)

    def to_frame(self) -> pd.DataFrame:
        """The model's row, with the column misfit added."""
        return super().to_frame().assign(misfit=self.misfit)

    def _summary(self) -> list[str]:
        # Checkpoints are recognised by the repr of their settings, so the exact numbers must be in it.
        exact = (self.family, self.nugget, self.partial_sill, self.range, self.smoothness)
        in_full = f"VariogramModel{exact!r}" if is_plain(self) else VariogramModel.__repr__(self)
        return [
            f"Fitted variogram: {self.in_words()}",
            f"It misses the points by {self.misfit:.3g} (weighted RMS).",
            f"In full: {in_full}",
            *note_lines(self.warnings),
        ]


def variogram_misfit(points: EmpiricalVariogram, model: VariogramModel) -> float:
    """The weighted RMS distance between a model and the points: what `fit_variogram` minimises."""
    lags = points.lags if points.northings is None else stretched_lags(points.lags, points.northings, model.anisotropy)
    return math.sqrt(points.weights @ (points.semivariance - semivariance_at(model, lags)) ** 2)


def fit_variogram(
    points: EmpiricalVariogram | Records,
    family: str | None = None,
    *,
    nugget: float | None = None,
    partial_sill: float | None = None,
    sill: float | None = None,
    range: float | None = None,
    smoothness: float = DEFAULT_SMOOTHNESS,
    range_km: float | None = None,
    anisotropy: float | None = None,
    north_south_range: float | None = None,
) -> VariogramFit:
    """Fit a model to an empirical variogram, by weighted least squares.

    This is eq. 2.9 of Gromenko et al. (2012), with eqs. 3.11 and 3.12 of Gromenko, Kokoszka and Sojka (2017). Any
    parameter that is given is fixed, so ``nugget=0`` fits no nugget.

    Parameters
    ----------
    points : EmpiricalVariogram or Records
        The points to fit. Records stand for their `empirical_variogram` with its defaults.
    family : {"exponential", "gaussian", "matern", "flat"}, optional
        By default the closest fit is taken, unless the flat model is as good by Akaike's criterion.
    nugget, partial_sill, sill : float, optional
        In the values' unit squared. The sill is the sum of the other two, so fix at most two of them.
    range : float, optional
        As a chord on the unit sphere (km / 6,371).
    smoothness : float
        The Matérn ν, from 0.1 to 10. It is never fitted.
    range_km : float, optional
        The range in km, in place of `range`.
    anisotropy : float, optional
        The east-west range over the north-south one. It needs points that were binned with ``directional=True``,
        for which it is otherwise fitted. The model takes its drift from the points, too.
    north_south_range : float, optional
        As a chord, for such points. `range` is then the east-west one.

    Returns
    -------
    VariogramFit
        The model, with its misfit and warnings.

    Examples
    --------
    >>> from ionotrend.core import empirical_variogram, fit_variogram, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> fit = fit_variogram(empirical_variogram(records), "exponential", nugget=0)
    >>> fit.nugget, round(fit.range, 1)
    (0.0, 0.8)
    """
    if not isinstance(points, EmpiricalVariogram):
        points = _points_of(points)
    if range_km is not None:
        if range is not None:
            raise InputError("The range is given twice. Give range as a chord, or range_km.")
        range = require_number("The range", range_km) / EARTH_RADIUS_KM
    fixed = fixed_parameters(nugget, partial_sill, sill, range, smoothness)
    if family is not None:
        require_choice("variogram family", family, FAMILIES)
    if points.northings is not None:
        families, hold = STRUCTURED if family is None else (family,), _held_ranges(fixed, anisotropy, north_south_range)
        return min(directional_fits(points, families, *hold), key=lambda fit: fit.misfit)
    if north_south_range is not None or (anisotropy is not None and require_number("The anisotropy", anisotropy) != 1):
        raise InputError("These points pool all directions. Use empirical_variogram(records, directional=True).")
    if family is None:
        return best_fits([points], fixed)[0]
    fits = fit_batch(
        (family,), points.lags[None], points.semivariance[None], points.weights[None], points.max_lag, fixed
    )
    return _described(points, family, np.ravel(fits), fixed)


def fits_by_family(points: EmpiricalVariogram, fixed: FixedParameters) -> list[VariogramFit]:
    """The best model of each family that has a range."""
    if points.northings is not None:
        return directional_fits(points, STRUCTURED, fixed)
    given = (points.lags[None], points.semivariance[None], points.weights[None], points.max_lag, fixed)
    fits = np.array(fit_batch(STRUCTURED, *given))[:, :, 0]
    return [_described(points, family, fits[:, row], fixed) for row, family in enumerate(STRUCTURED)]


def _held_ranges(
    fixed: FixedParameters, anisotropy: float | None, north: float | None
) -> tuple[FixedParameters, float | None, bool]:
    """The last three arguments of `directional_fits`. The model's own checks name a value that is out of bounds."""
    if anisotropy is not None:
        anisotropy = VariogramModel("flat", 0, 0, 1, anisotropy=anisotropy).anisotropy
    if north is None:
        return fixed, anisotropy, False
    north = VariogramModel("flat", 0, 0, north).range
    if fixed.range is None:
        return replace(fixed, range=north), anisotropy, True
    if anisotropy is not None:
        raise InputError("The anisotropy is the ratio of the two ranges. Hold at most two of the three.")
    return fixed, fixed.range / north, False


def directional_fits(
    points: EmpiricalVariogram,
    families: tuple[str, ...],
    fixed: FixedParameters,
    anisotropy: float | None = None,
    northward: bool = False,
) -> list[VariogramFit]:
    """A fit for each family. With `northward`, the range that is held is the north-south one.

    An anisotropy only stretches the lags, so each trial of it is an ordinary fit.
    """

    def best_among(families: tuple[str, ...], trials: Array) -> tuple[Array, Array]:
        assert points.northings is not None
        lags = stretched_lags(points.lags, points.northings, trials[:, None]) / (trials[:, None] if northward else 1)
        heights = np.broadcast_to(points.semivariance, lags.shape)
        fits = np.array(fit_batch(families, lags, heights, points.weights[None], points.max_lag, fixed))
        best = fits[3].argmin(axis=1)
        return trials[best], fits[:, np.arange(len(families)), best]

    if anisotropy is not None or families == ("flat",):
        grids = [np.array([anisotropy or 1.0])] * len(families)
    else:
        grids = [coarse * FINER_ANISOTROPIES for coarse in best_among(families, ANISOTROPIES)[0]]
    found = []
    for family, grid in zip(families, grids, strict=True):
        ratios, numbers = best_among((family,), grid)
        fit, ratio = _described(points, family, numbers[:, 0], fixed), float(ratios[0])
        reach, warnings = fit.range * (ratio if northward else 1), fit.warnings + _direction_warnings(points)
        found.append(replace(fit, range=reach, anisotropy=ratio, warnings=warnings))
    return found


def _direction_warnings(points: EmpiricalVariogram) -> tuple[str, ...]:
    assert points.northings is not None
    steepness = points.northings / np.maximum(points.lags, 1e-12)
    if steepness.min() < 0.5 < steepness.max():  # the sine of 30°
        return ()
    return ("The pairs of stations all lie in much the same direction, so only the range along it is known.",)


def _points_of(given: object) -> EmpiricalVariogram:
    try:
        records = require_records(given, "fit_variogram")
    except InputError:
        raise InputError(
            f"fit_variogram needs what empirical_variogram(records) returns, or records. This is {described(given)}."
        ) from None
    return empirical_variogram(records)


def best_fits(variograms: Sequence[EmpiricalVariogram], fixed: FixedParameters = NOTHING_FIXED) -> list[VariogramFit]:
    """The automatic fit of each variogram. They must have the same bins and counts, as those of complete fields do."""
    first = variograms[0]
    given = (
        first.lags[None],
        np.array([points.semivariance for points in variograms]),
        first.weights[None],
        first.max_lag,
        fixed,
    )
    names, bins = ("flat", *STRUCTURED), len(first.lags)
    fits = np.concatenate([fit_batch(("flat",), *given), fit_batch(STRUCTURED, *given)], axis=1)
    if bins < FEWEST_BINS:
        reason = f"With data in only {counted(bins, 'distance bin')}, no range can be fitted, so the model is flat."
        return [
            replace(_described(points, "flat", fits[:, 0, i], fixed), warnings=(reason,))
            for i, points in enumerate(variograms)
        ]
    # Akaike's criterion: two more parameters must bring the squared error down by this factor.
    chosen = (fits[3] * np.array([math.exp(-4 / bins), *[1] * len(STRUCTURED)])[:, None]).argmin(axis=0)
    return [_described(points, names[chosen[i]], fits[:, chosen[i], i], fixed) for i, points in enumerate(variograms)]


def fixed_parameters(
    nugget: float | None, partial_sill: float | None, sill: float | None, range: float | None, smoothness: float
) -> FixedParameters:
    nugget, partial_sill, sill, range = (
        None if given is None else require_number(f"The {what}", given)
        for what, given in (("nugget", nugget), ("partial sill", partial_sill), ("sill", sill), ("range", range))
    )
    smoothness = require_number("The smoothness", smoothness)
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
    fit = VariogramFit(
        family,
        nugget,
        partial_sill,
        fixed.range or reach,
        fixed.smoothness,
        math.sqrt(error),
        tuple(warnings),
        points.simulation_label,
        drift=points.drift,
    )
    return replace(fit, warnings=fit.warnings + fit.range_warnings) if fit.range_warnings else fit
