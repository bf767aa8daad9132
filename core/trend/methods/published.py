"""The trend by the method of Gromenko, Kokoszka and Sojka (2017), with an account of each year."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.checks import require_whole_number
from ionotrend.core.errors import counted, listing
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, StationPairs, curve_variogram
from ionotrend.core.trend.methods.iteration import (
    HOLD_FAMILIES_AFTER,
    HOLD_VARIOGRAMS_AFTER,
    Iteration,
    iterate_to_convergence,
)
from ionotrend.core.trend.methods.yearly import SMALLEST_NUGGET, rescaled
from ionotrend.core.trend.model.options import CovarianceOptions
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.solving.ordinary import LeastSquares
from ionotrend.core.trend.solving.standard_errors import StandardErrors

CAVEAT = "The published standard error is far too small: it raises a false alarm in about half of all simulations."


@dataclass(frozen=True)
class YearModel:
    """One block's variogram in the value's unit squared, and what was done to its covariance."""

    year: int
    stations: int
    model: VariogramModel
    mean_square: float
    source: str  # "fitted", "held" or "stand-in"
    temporal_repaired: bool
    nugget_repaired: bool


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PublishedFit(TrendFit):
    """A `TrendFit` by Algorithm 3.1 of Gromenko, Kokoszka and Sojka (2017). Its standard error is far too small.

    Attributes
    ----------
    iterations : tuple of float
        The trend after least squares and after each round of GLS, in the value's unit per year.
    converged : bool
        Whether the last round moved every coefficient by less than 1% of its standard error.
    years : tuple of YearModel
        Each block's variogram, and the repairs to its covariance. `yearly_frame` gives them as a table.

    Examples
    --------
    >>> from ionotrend.core import fit_trend, simulated_network
    >>> fit = fit_trend(simulated_network().select(years=(1980, 1989)), "published", model=1)
    >>> fit.converged, fit.iterations[-1] == fit.trend
    (True, True)
    >>> fit.yearly_frame()["year"].tolist()
    [1980, 1981, ..., 1989]
    """

    iterations: tuple[float, ...]
    converged: bool
    years: tuple[YearModel, ...]
    _max_lag: float
    _options: CovarianceOptions

    def yearly_frame(self) -> pd.DataFrame:
        """Each block's variogram in the last round.

        Returns
        -------
        pandas.DataFrame
            A row for each block: its first year, its number of stations, the residuals' mean_square, the variogram's
            source ("fitted", "held" or "stand-in"), temporal_repaired and nugget_repaired, and the model's family,
            nugget, partial_sill, range (a chord) and smoothness. Variances are in the value's unit squared.
        """
        return pd.DataFrame(
            [{k: v for k, v in vars(year).items() if k != "model"} | vars(year.model) for year in self.years]
        )

    def yearly_variogram(self, year: int) -> EmpiricalVariogram:
        """The empirical variogram of one block's residuals (the paper's Fig. 5).

        Parameters
        ----------
        year : int
            The calendar year in which the block starts.

        Returns
        -------
        EmpiricalVariogram
            Semivariances in the value's unit squared, against chords.
        """
        first, last = self.records.years
        year = require_whole_number("year", year, f"Choose a year from {first} to {last}.", first, last)
        calendar = self.records.months // 12
        residuals = self.residuals[:, (calendar >= year) & (calendar < year + self._options.block_years)]
        pairs = StationPairs.within(self.records.distances, self._max_lag)
        points = curve_variogram(residuals, pairs, self._options.estimator)
        return replace(points, weights=np.full(len(points.lags), 1 / len(points.lags)))


def fit_published(start: LeastSquares, model: int | None, max_lag: float, options: CovarianceOptions) -> PublishedFit:
    iteration = Iteration(start, max_lag, options)
    iterate_to_convergence([iteration])
    design = start.design
    unit = start.design.response.scale**2
    described = tuple(
        YearModel(
            year,
            len(iteration.blocks[index].rows),
            rescaled(iteration.models[index], unit),
            float(iteration.variances[index] * unit),
            "held" if year in iteration.given_models else "stand-in" if iteration.variograms.thin[index] else "fitted",
            iteration.temporal_repaired[index],
            iteration.nugget_repaired[index],
        )
        for index, year in enumerate(iteration.years)
    )
    unused = sorted(set(iteration.given_models).difference(iteration.years))
    return PublishedFit(
        "published",
        model,
        design,
        iteration.solution.coefficients,
        StandardErrors(iteration.solution),
        _warnings=(CAVEAT, *_report(described, iteration.rounds, iteration.converged, unused)),
        iterations=tuple(iteration.trends),
        converged=iteration.converged,
        years=described,
        _max_lag=max_lag,
        _options=options,
    )


def _report(years: tuple[YearModel, ...], iterations: int, converged: bool, unused: list[int]) -> list[str]:
    notes = []
    if not converged:
        notes.append(f"The iteration had not converged after {iterations} rounds, so this result is not reliable.")
    elif iterations > HOLD_FAMILIES_AFTER:
        what, after = (
            ("variogram", HOLD_VARIOGRAMS_AFTER)
            if iterations > HOLD_VARIOGRAMS_AFTER
            else ("variogram family", HOLD_FAMILIES_AFTER)
        )
        notes.append(f"It took {iterations} rounds. Each year's {what} was held from round {after}.")
    cases = {
        "Too few stations in {}: the other years' median variogram stood in, with independent months.": [
            year.year for year in years if year.source == "stand-in"
        ],
        "The variogram was held by hand in {}.": [year.year for year in years if year.source == "held"],
        "A variogram was given for {}, where no block starts, and was not used.": unused,
        "The temporal covariance had negative eigenvalues, set to zero, in {}.": [
            y.year for y in years if y.temporal_repaired
        ],
        f"The nugget of eq. 3.15 was raised to {SMALLEST_NUGGET:.0%} of the variance in {{}}.": [
            year.year for year in years if year.nugget_repaired
        ],
    }
    return notes + [
        text.format(f"{counted(len(found), 'year')} ({listing(found)})") for text, found in cases.items() if found
    ]
