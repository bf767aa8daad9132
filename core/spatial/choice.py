"""Chooses a variogram's family, direction and drift by how well they predict each station from the rest."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import UNNAMED, Quantity
from ionotrend.core.results import note_lines
from ionotrend.core.spatial.drift import Drift
from ionotrend.core.spatial.fitting import FEWEST_BINS, VariogramFit, fit_variogram, fits_by_family, fixed_parameters
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, DRIFTS, VariogramModel
from ionotrend.core.spatial.systems import Systems
from ionotrend.core.spatial.variogram import DEFAULT_BINS, EmpiricalVariogram, empirical_variogram
from ionotrend.core.spatial.weights import station_covariance

ABOUT_AS_GOOD = 1.01  # times the least error
SCREENING_MONTHS = 120  # on which the families of one form are compared
LARGE_NETWORK = 100  # stations in a typical month, above which fewer months are as telling, and far quicker
LARGE_MONTHS, LARGE_SCREENING_MONTHS = 48, 12
FEWEST_FOR_DIRECTIONS = 10  # stations
STEADY_SHARE = 0.25  # of the variance between stations that a constant gradient must explain to count as plain to see
PAPERS = "As in the papers"


@dataclass(frozen=True)
class Candidate:
    """One row of the comparison. `name` is in plain words."""

    name: str
    model: VariogramFit
    directional: bool
    rms_error: float


@dataclass(frozen=True, repr=False)
class VariogramChoice(VariogramFit):
    """The model that `choose_variogram` took, with the comparison behind it. It serves wherever a model does.

    Attributes
    ----------
    family, nugget, partial_sill, range, smoothness, anisotropy, drift, misfit, warnings
        As in `VariogramFit`.
    rms_error : float
        Its cross-validation error, in the values' unit.
    gradient : float or None
        With a drift that is a straight line: the average change for each degree northwards, in the values' unit.

    Examples
    --------
    >>> from ionotrend.core import choose_variogram, simulated_network
    >>> model = choose_variogram(simulated_network().select(years=(1980, 1989)))
    >>> list(model.comparison().columns)
    ['model', 'family', 'anisotropy', 'drift', 'rms_error', 'chosen']
    """

    rms_error: float = np.nan
    gradient: float | None = None
    candidates: tuple[Candidate, ...] = ()
    chosen: int = 0
    quantity: Quantity = UNNAMED

    def comparison(self) -> pd.DataFrame:
        """A row for each kind of model that was tried: model, family, anisotropy, drift, rms_error and chosen."""
        rows = [
            (each.name, each.model.family, each.model.anisotropy, each.model.drift, each.rms_error, row == self.chosen)
            for row, each in enumerate(self.candidates)
        ]
        return pd.DataFrame(rows, columns=["model", "family", "anisotropy", "drift", "rms_error", "chosen"])

    def _summary(self) -> list[str]:
        unit = self.quantity.unit
        return [
            f"Chosen variogram: {self.in_words()}",
            f"It predicts a station from the rest with an RMS error of {f'{self.rms_error:.3g} {unit}'.strip()}; "
            f"the papers' model gives {self.candidates[0].rms_error:.3g}. comparison() lists all that were tried.",
            "" if self.gradient is None else f"The gradient averages {self.gradient:+.3g} {unit} a degree northwards.",
            f"In full: {VariogramModel.__repr__(self)}",
            self.simulation_label,
            *note_lines(self.warnings),
        ]


def choose_variogram(
    records: Records,
    max_lag: float | None = None,
    *,
    bins: int = DEFAULT_BINS,
    estimator: str = "matheron",
    nugget: float | None = None,
    smoothness: float = DEFAULT_SMOOTHNESS,
) -> VariogramChoice:
    """Compare families, directions and drifts by cross-validation, and take the simplest that is about as good.

    Each drift that the network can show is tried with one range and with two, and is fitted to its own bins. Its
    family is the one that predicts best in 120 months spread over the records. These, and the papers' model, then
    predict every value from the other stations. The simplest within 1% of the least error is taken. With over 100
    stations at a time, 12 months and 48 months serve instead.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    max_lag, bins, estimator
        As in `empirical_variogram`.
    nugget : float, optional
        Holds every model's nugget, in the values' unit squared.
    smoothness : float
        The Matérn ν, from 0.1 to 10.

    Returns
    -------
    VariogramChoice
        A `VariogramModel`, with its error and the comparison.

    Examples
    --------
    >>> from ionotrend.core import choose_variogram, simulated_network
    >>> model = choose_variogram(simulated_network().select(years=(1980, 1989)))
    >>> model.drift, round(model.gradient, 2)
    ('latitude', -0.05)
    """
    records = require_records(records, "choose_variogram")
    fixed = fixed_parameters(nugget, None, None, None, smoothness)

    def points(drift: str | None, directional: bool) -> EmpiricalVariogram:
        return empirical_variogram(
            records, max_lag, bins=bins, estimator=estimator, drift=drift, directional=directional
        )

    pooled, drifts = points(None, False), _possible_drifts(records)
    large = np.median(records.observed.sum(axis=0)) > LARGE_NETWORK
    months = _spread_months(records, LARGE_MONTHS if large else len(records.months))
    screening = _spread_months(records, LARGE_SCREENING_MONTHS if large else SCREENING_MONTHS)
    papers = fit_variogram(pooled, nugget=nugget, smoothness=smoothness)
    candidates = [Candidate(PAPERS, papers, False, _error(drifts[None], papers, months))]
    for form, drift in drifts.items() if len(pooled.lags) >= FEWEST_BINS else ():
        for directional in (False, True)[: 1 + (len(records.stations) >= FEWEST_FOR_DIRECTIONS)]:
            fits = fits_by_family(points(form, directional) if form or directional else pooled, fixed)
            if (model := min(fits, key=partial(_error, drift, months=screening))) != papers:
                candidates.append(Candidate(_name(form, directional), model, directional, _error(drift, model, months)))
    share = drifts["latitude"].steady_share if "latitude" in drifts else 0.0
    best = candidates[row := _simplest_good(candidates, drifts, sloping=share >= STEADY_SHARE)]
    warnings = best.model.warnings
    if share >= STEADY_SHARE and not best.model.drift:
        warnings += (
            f"A steady gradient in latitude explains {share:.0%} of the variance between stations, but kriging is no "
            "better for allowing for it. Without a drift, the mean moves as stations come and go.",
        )
    if large:
        warnings += (f"The network is large, so the models were compared on {len(months)} of its months.",)
    return VariogramChoice(
        **asdict(replace(best.model, warnings=warnings)),
        rms_error=best.rms_error,
        gradient=drifts[best.model.drift].gradient,
        candidates=tuple(candidates),
        chosen=row,
        quantity=records.quantity,
    )


def _possible_drifts(records: Records) -> dict[str | None, Drift]:
    drifts: dict[str | None, Drift] = {None: Drift.of(records, None)}
    for form in DRIFTS:
        with suppress(InputError):  # the network can't show it
            drifts[form] = Drift.of(records, form)
    return drifts


def _name(form: str | None, directional: bool) -> str:
    drift = {None: "No drift", "latitude": "Latitude", "dip": "Dip latitude", "equatorial": "Equatorial crests"}[form]
    return f"{drift}, {'two ranges' if directional else 'one range'}"


def _spread_months(records: Records, count: int) -> Array:
    """Of those with two stations. A stride of the golden ratio falls on every season, as a regular one might not."""
    shared = np.flatnonzero(records.observed.sum(axis=0) > 1)
    spread = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1
    return shared if len(shared) <= count else shared[np.unique((spread * len(shared)).astype(int))]


def _error(drift: Drift, model: VariogramModel, months: Array) -> float:
    errors = Systems.solve(drift, station_covariance(drift.records, model)[0], months).left_out[0]
    return float(np.sqrt(np.nanmean(errors**2)))


def _simplest_good(candidates: list[Candidate], drifts: dict[str | None, Drift], sloping: bool) -> int:
    """A drift is simpler than a second range. Where a gradient is plain to see, a model must have a drift to be simple.

    Kriging follows a gradient well enough without one, but would then mistake it for a direction, and the mean would
    move as stations come and go.
    """
    rounding = 1e-9 * float(np.nanmax(np.abs(drifts[None].records.values)))
    limit = ABOUT_AS_GOOD * min(each.rms_error for each in candidates) + rounding

    def complexity(row: int) -> tuple[bool, int, int]:
        drift, directional = drifts[candidates[row].model.drift], candidates[row].directional
        return sloping and drift.form is None, drift.terms.shape[1] + 2 * directional, row

    return min((row for row, each in enumerate(candidates) if each.rms_error <= limit), key=complexity)
