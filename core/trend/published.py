"""Algorithm 3.1 of Gromenko, Kokoszka and Sojka (2017)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted, listing
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, StationPairs, curve_variogram
from ionotrend.core.trend.equations import Block, LeastSquares, solve, split_into_blocks, total_gram
from ionotrend.core.trend.options import CovarianceOptions
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.whitening import nugget_gram
from ionotrend.core.trend.yearly import SMALLEST_NUGGET, YearlyVariograms, block_covariance, rescaled, stand_in

TOLERANCE = 0.01  # of each coefficient's standard error
# A year can flip between two families, or two ranges, that fit equally well. Then no fixed point exists.
HOLD_FAMILIES_AFTER, HOLD_VARIOGRAMS_AFTER, MOST_ITERATIONS = 10, 25, 100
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
    """`iterations` holds the trend after least squares and after each round of GLS."""

    iterations: tuple[float, ...]
    converged: bool
    years: tuple[YearModel, ...]
    _max_lag: float
    _options: CovarianceOptions

    def yearly_frame(self) -> pd.DataFrame:
        return pd.DataFrame(
            [{k: v for k, v in vars(year).items() if k != "model"} | vars(year.model) for year in self.years]
        )

    def yearly_variogram(self, year: int) -> EmpiricalVariogram:
        """The residual variogram of the block that starts in this year (Fig. 5)."""
        calendar = self.records.months // 12
        residuals = self.residuals[:, (calendar >= year) & (calendar < year + self._options.block_years)]
        pairs = StationPairs.within(self.records.distances, self._max_lag)
        points = curve_variogram(residuals, pairs, self._options.estimator)
        return replace(points, weights=np.full(len(points.lags), 1 / len(points.lags)))


def fit_published(start: LeastSquares, model: int | None, max_lag: float, options: CovarianceOptions) -> PublishedFit:
    """Alternate the covariance and GLS until no coefficient moves by 1% of its standard error."""
    design, unit = start.design, start.design.response.scale**2
    blocks = start.blocks if options.block_years == 1 else split_into_blocks(design, options.block_years)
    variograms = YearlyVariograms(blocks, design.records.distances, max_lag, options.estimator)
    years = [design.first_year + block.year for block in blocks]
    held = {year: rescaled(given, 1 / unit) for year, given in dict(options.yearly_models).items()}

    coefficients, trends = start.solution.coefficients, [start.solution.coefficients[-1]]
    fitted: list[VariogramModel] = []
    previous, step = np.zeros_like(coefficients), 1.0
    for iteration in range(MOST_ITERATIONS):
        residuals, variances = _block_residuals(blocks, design.residuals(coefficients))
        if iteration < HOLD_VARIOGRAMS_AFTER:
            families = [fit.family for fit in fitted] if iteration >= HOLD_FAMILIES_AFTER else None
            fitted = variograms.fit(residuals, options.families, families)
        typical = stand_in(fitted, variances, variograms.thin)
        models = [
            held.get(year) or (rescaled(typical, variance) if thin else fit)
            for year, fit, variance, thin in zip(years, fitted, variances, variograms.thin, strict=True)
        ]
        covariances = [
            block_covariance(
                residuals[i],
                variograms.distances[i],
                models[i],
                variances[i],
                options.weighted_products,
                variograms.thin[i],
            )
            for i in range(len(blocks))
        ]
        grams = (
            nugget_gram(block, c.spatial, c.temporal, c.nugget) for block, c in zip(blocks, covariances, strict=True)
        )
        solution = solve(total_gram(design.size, blocks, grams))
        errors = np.sqrt(solution.variances())
        trends.append(solution.coefficients[-1])
        change = (solution.coefficients - coefficients) / errors
        if converged := bool(np.abs(change).max() < TOLERANCE):
            break
        step = max(step / 2, 1 / 8) if change @ previous < -0.5 * (previous @ previous) else min(1.5 * step, 1.0)
        coefficients, previous = coefficients + step * change * errors, change

    described = tuple(
        YearModel(
            year,
            len(blocks[i].rows),
            rescaled(models[i], unit),
            float(variances[i] * unit),
            "held" if year in held else "stand-in" if variograms.thin[i] else "fitted",
            covariances[i].temporal_repaired,
            covariances[i].nugget_repaired,
        )
        for i, year in enumerate(years)
    )
    return PublishedFit(
        "published",
        model,
        design,
        solution.coefficients,
        errors,
        _warnings=(CAVEAT, *_report(described, len(trends) - 1, converged, sorted(set(held).difference(years)))),
        iterations=tuple(float(trend * design.trend_scale) for trend in trends),
        converged=converged,
        years=described,
        _max_lag=max_lag,
        _options=options,
    )


def _block_residuals(blocks: list[Block], residuals: Array) -> tuple[list[Array], Array]:
    parts = [residuals.take(block.months, 1).take(block.rows, 0) for block in blocks]
    present = [part[block.observed] for part, block in zip(parts, blocks, strict=True)]
    variances = np.array([values @ values / max(len(values) - 1, 1) for values in present])
    # A year with a value or two may be fitted exactly, and would then take all the weight.
    return parts, np.maximum(variances, max(0.01 * float(np.median(variances)), 1e-20))


def _report(years: tuple[YearModel, ...], iterations: int, converged: bool, unused: list[int]) -> list[str]:
    notes = []
    if not converged:
        notes.append(f"The iteration had not settled after {iterations} rounds, so this result is not reliable.")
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
