"""Algorithm 3.1 of Gromenko, Kokoszka and Sojka (2017), for one fit or for several in step.

A year's matrices are small, so much of their cost is NumPy's overhead. Overlapping windows share years, and stacking
those pays the overhead once. Each fit still takes exactly the rounds that it would take alone.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.trend.equations import LeastSquares, solve, split_into_blocks, total_gram
from ionotrend.core.trend.options import CovarianceOptions
from ionotrend.core.trend.whitening import nugget_grams
from ionotrend.core.trend.yearly import YearlyVariograms, block_covariances, rescaled, stand_in

TOLERANCE = 0.01  # of each coefficient's standard error
# A year can flip between two families, or two ranges, that fit equally well. Then no fixed point exists.
HOLD_FAMILIES_AFTER, HOLD_VARIOGRAMS_AFTER, MOST_ITERATIONS = 10, 25, 100


class Iteration:
    """One fit between rounds, in standardised units but for `trends`. Lists have an entry for each block."""

    def __init__(self, start: LeastSquares, max_lag: float, options: CovarianceOptions) -> None:
        self.design, self.solution, self.options = start.design, start.solution, options
        self.blocks = start.blocks if options.block_years == 1 else split_into_blocks(self.design, options.block_years)
        self.variograms = YearlyVariograms(self.blocks, self.design.records.distances, max_lag, options.estimator)
        self.years = [self.design.first_year + block.year for block in self.blocks]
        unit = self.design.response.scale**2
        self.held = {year: rescaled(given, 1 / unit) for year, given in dict(options.yearly_models).items()}
        self.layouts: list[Hashable] = [  # blocks of equal layout can be stacked
            (block.observed.tobytes(), distances.tobytes(), block.cells.shape, block.has_offsets, max_lag)
            for block, distances in zip(self.blocks, self.variograms.distances, strict=True)
        ]
        self.coefficients = start.solution.coefficients
        self.trends = [float(self.coefficients[-1] * self.design.trend_scale)]
        self.converged, self.step = False, 1.0
        self.last_change, self.errors = np.zeros((2, len(self.coefficients)))
        self.semivariance = np.zeros_like(self.variograms.counts)
        self.variances = np.zeros(len(self.blocks))
        self.fitted: list[VariogramModel] = []
        self.models: list[VariogramModel] = []
        self.grams: list[Array] = [np.empty(0)] * len(self.blocks)
        self.repairs = [(False, False)] * len(self.blocks)  # of the temporal matrix, and of the nugget

    @property
    def rounds(self) -> int:
        return len(self.trends) - 1

    def choose_models(self) -> None:
        """From `semivariance` and `variances`."""
        # A year with a value or two may be fitted exactly, and would then take all the weight.
        self.variances = np.maximum(self.variances, max(0.01 * float(np.median(self.variances)), 1e-20))
        if self.rounds < HOLD_VARIOGRAMS_AFTER:
            families = [fit.family for fit in self.fitted] if self.rounds >= HOLD_FAMILIES_AFTER else None
            self.fitted = self.variograms.fit(self.semivariance, self.options.families, families)
        self.models = list(self.fitted)
        if (thin := self.variograms.thin).any():
            typical = stand_in(self.fitted, self.variances, thin)
            for index in np.flatnonzero(thin):
                self.models[index] = rescaled(typical, self.variances[index])
        self.models = [self.held.get(year, model) for year, model in zip(self.years, self.models, strict=True)]

    def advance(self) -> None:
        """GLS from `grams`. The step towards it shortens while the coefficients swing to and fro."""
        self.solution = solve(total_gram(self.design.size, self.blocks, self.grams))
        self.errors = np.sqrt(self.solution.variances())
        self.trends.append(float(self.solution.coefficients[-1] * self.design.trend_scale))
        change, last = (self.solution.coefficients - self.coefficients) / self.errors, self.last_change
        self.converged = bool(np.abs(change).max() < TOLERANCE)
        self.step = max(self.step / 2, 1 / 8) if change @ last < -0.5 * (last @ last) else min(1.5 * self.step, 1.0)
        self.coefficients, self.last_change = self.coefficients + self.step * change * self.errors, change


Stack = list[tuple[Iteration, int]]  # fits, each with the number of its block


def settle(iterations: Sequence[Iteration]) -> None:
    """Alternate the covariance and GLS until no coefficient moves by 1% of its standard error.

    The fits must have the same options.
    """
    while running := [fit for fit in iterations if not fit.converged and fit.rounds < MOST_ITERATIONS]:
        stacks: dict[Hashable, Stack] = defaultdict(list)
        for fit in running:
            for index, layout in enumerate(fit.layouts):
                stacks[layout].append((fit, index))
        whole = {fit: fit.design.residuals(fit.coefficients) for fit in running}
        residuals = [_measure_residuals(stack, whole) for stack in stacks.values()]
        for fit in running:
            fit.choose_models()
        for stack, values in zip(stacks.values(), residuals, strict=True):
            _weigh(stack, values)
        for fit in running:
            fit.advance()


def _measure_residuals(stack: Stack, whole: dict[Iteration, Array]) -> Array:
    """Gives each fit its block's semivariance and mean square, and returns the stacked residuals."""
    first, number = stack[0]
    residuals = np.array([whole[fit].take(fit.blocks[i].months, 1).take(fit.blocks[i].rows, 0) for fit, i in stack])
    present = residuals[:, first.blocks[number].observed]
    variances = np.square(present).sum(axis=1) / max(present.shape[1] - 1, 1)
    semivariances = first.variograms.semivariances(number, residuals)
    for (fit, index), variance, semivariance in zip(stack, variances, semivariances, strict=True):
        fit.variances[index], fit.semivariance[index] = variance, semivariance
    return residuals


def _weigh(stack: Stack, residuals: Array) -> None:
    """Gives each fit its block's Gram matrix under the covariance of this round."""
    first, number = stack[0]
    found = block_covariances(
        residuals,
        first.variograms.distances[number],
        [fit.models[index] for fit, index in stack],
        np.array([fit.variances[index] for fit, index in stack]),
        first.options.weighted_products,
        first.variograms.thin[number],
    )
    grams = nugget_grams([fit.blocks[index] for fit, index in stack], found.spatial, found.temporal, found.nugget)
    repairs = zip(found.temporal_repaired.tolist(), found.nugget_repaired.tolist(), strict=True)
    for (fit, index), gram, repaired in zip(stack, grams, repairs, strict=True):
        fit.grams[index], fit.repairs[index] = gram, repaired
