"""Algorithm 3.1 of Gromenko, Kokoszka and Sojka (2017): GLS, with each year's covariance taken from its residuals.

It starts from ordinary least squares, and repeats a round of four steps until the coefficients converge:

1. Measure each block's residuals: their semivariance and their mean square.
2. Fit a variogram model to each block.
3. Build each block's covariance, and with it the block's Gram matrix.
4. Solve the normal equations, and move the coefficients towards the solution.

A year's matrices are small, so much of their cost is NumPy's overhead. Overlapping windows share years, so several
fits can go in step, with steps 1 and 3 done once for a stack of alike blocks. Each fit still takes exactly the rounds
that it would take alone.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.trend.methods.yearly import YearlyVariograms, block_covariances, rescaled, stand_in
from ionotrend.core.trend.model.options import CovarianceOptions
from ionotrend.core.trend.solving.blocks import YearBlock, split_into_blocks, total_gram
from ionotrend.core.trend.solving.equations import solve
from ionotrend.core.trend.solving.ordinary import LeastSquares
from ionotrend.core.trend.solving.whitening import nugget_grams

TOLERANCE = 0.01  # of each coefficient's standard error
# A year can flip between two families, or two ranges, that fit equally well. Then no fixed point exists, so first the
# families and later the whole variograms are held as they are.
HOLD_FAMILIES_AFTER = 10
HOLD_VARIOGRAMS_AFTER = 25
MOST_ITERATIONS = 100
SHORTEST_STEP = 1 / 8  # of the way to a round's solution
SMALLEST_VARIANCE = 0.01  # of the median block's
NOT_CONVERGED = "The iteration did not converge."


class Iteration:
    """The state of one fit between rounds. Everything but `trends` is in the design's standardised units.

    Parameters
    ----------
    start : LeastSquares
        The ordinary fit, whose residuals begin the first round.
    max_lag : float
        The chord up to which the variograms are fitted.
    options : CovarianceOptions
    """

    def __init__(self, start: LeastSquares, max_lag: float, options: CovarianceOptions) -> None:
        # What stays the same in every round.
        self.design = start.design
        self.options = options
        self.blocks = start.blocks if options.block_years == 1 else split_into_blocks(self.design, options.block_years)
        self.years = [self.design.first_year + block.year for block in self.blocks]
        self.variograms = YearlyVariograms(self.blocks, self.design.records.distances, max_lag, options.estimator)
        to_standard = 1 / self.design.response.scale**2
        self.given_models = {year: rescaled(model, to_standard) for year, model in dict(options.yearly_models).items()}

        # What steps 1 to 3 find, with an entry for each block.
        count = len(self.blocks)
        self.semivariance = np.zeros_like(self.variograms.counts)  # (blocks, distance bins)
        self.variances = np.zeros(count)  # the mean squared residuals
        self.fitted_models: list[VariogramModel] = []
        self.models: list[VariogramModel] = []  # the ones in use: fitted, given or standing in
        self.grams: list[Array] = [np.empty(0)] * count
        self.temporal_repaired = [False] * count
        self.nugget_repaired = [False] * count

        # What step 4 finds. The arrays have an entry for each unknown.
        self.solution = start.solution
        self.coefficients = start.solution.coefficients  # for the next residuals; behind `solution` after a short step
        self.errors = np.zeros(len(self.coefficients))
        self.last_change = np.zeros(len(self.coefficients))  # in standard errors
        self.step = 1.0
        self.converged = False
        self.trends = [self._trend()]  # in the value's unit per year: at the start, and after each round

    @property
    def rounds(self) -> int:
        """How many rounds are complete."""
        return len(self.trends) - 1

    @property
    def finished(self) -> bool:
        """Whether it has converged or has run out of rounds."""
        return self.converged or self.rounds >= MOST_ITERATIONS

    def choose_models(self) -> None:
        """Step 2: from `semivariance` and `variances` to `models`."""
        # A year with a value or two may be fitted exactly, and would then take all the weight.
        floor = max(SMALLEST_VARIANCE * float(np.median(self.variances)), 1e-20)
        self.variances = np.maximum(self.variances, floor)

        if self.rounds < HOLD_VARIOGRAMS_AFTER:
            hold_families = self.rounds >= HOLD_FAMILIES_AFTER
            families = [model.family for model in self.fitted_models] if hold_families else None
            self.fitted_models = self.variograms.fit(self.semivariance, self.options.families, families)
        models = list(self.fitted_models)

        # A block with too few stations for a variogram borrows the others' shape, at its own variance.
        thin = self.variograms.thin
        if thin.any():
            typical = stand_in(self.fitted_models, self.variances, thin)
            for index in np.flatnonzero(thin):
                models[index] = rescaled(typical, self.variances[index])

        self.models = [self.given_models.get(year, model) for year, model in zip(self.years, models, strict=True)]

    def update_coefficients(self) -> None:
        """Step 4: from `grams` to the GLS `solution` (eq. 3.28), and a step towards it."""
        self.solution = solve(total_gram(self.design.size, self.blocks, self.grams))
        self.errors = np.sqrt(self.solution.variances())
        self.trends.append(self._trend())

        change = (self.solution.coefficients - self.coefficients) / self.errors
        self.converged = bool(np.abs(change).max() < TOLERANCE)

        # Full steps can swing between two solutions for ever. Damp them while each undoes over half of the last.
        oscillating = change @ self.last_change < -0.5 * (self.last_change @ self.last_change)
        self.step = max(self.step / 2, SHORTEST_STEP) if oscillating else min(1.5 * self.step, 1.0)
        self.coefficients = self.coefficients + self.step * change * self.errors
        self.last_change = change

    def _trend(self) -> float:
        return float(self.solution.coefficients[-1] * self.design.trend_scale)


@dataclass(frozen=True, eq=False, slots=True)
class BlockOfFit:
    """One block of one fit. `index` is its place in that fit's lists."""

    fit: Iteration
    index: int
    block: YearBlock


Stack = list[BlockOfFit]  # blocks with the same stations, gaps and terms, whose arrays can be stacked


def iterate_to_convergence(fits: Sequence[Iteration]) -> None:
    """Run rounds until no coefficient moves by 1% of its standard error, or `MOST_ITERATIONS` have passed.

    Parameters
    ----------
    fits : sequence of Iteration
        They must have the same options. Each is updated in place, and its `converged` says how it ended.
    """
    stacks = _stack_alike_blocks(fits)
    while running := [fit for fit in fits if not fit.finished]:
        stacks = _only_of(running, stacks)
        residuals = {fit: fit.design.residuals(fit.coefficients) for fit in running}
        stacked_residuals = [_residuals_of(stack, residuals) for stack in stacks]

        for stack, values in zip(stacks, stacked_residuals, strict=True):
            _measure_residuals(stack, values)
        for fit in running:
            fit.choose_models()
        for stack, values in zip(stacks, stacked_residuals, strict=True):
            _update_grams(stack, values)
        for fit in running:
            fit.update_coefficients()


def _stack_alike_blocks(fits: Sequence[Iteration]) -> list[Stack]:
    """Every block of every fit, grouped by all that steps 1 and 3 take to be the same throughout a stack."""
    stacks: dict[Hashable, Stack] = defaultdict(list)
    for fit in fits:
        for index, block in enumerate(fit.blocks):
            gaps = block.observed.tobytes()
            distances = fit.variograms.distances[index].tobytes()
            layout = (gaps, distances, block.cells.shape, block.has_offsets, fit.variograms.max_lag)
            stacks[layout].append(BlockOfFit(fit, index, block))
    return list(stacks.values())


def _only_of(fits: Sequence[Iteration], stacks: list[Stack]) -> list[Stack]:
    """The stacks without the blocks of any other fit."""
    wanted = set(fits)
    reduced = ([member for member in stack if member.fit in wanted] for stack in stacks)
    return [stack for stack in reduced if stack]


def _residuals_of(stack: Stack, residuals: dict[Iteration, Array]) -> Array:
    """The stack's part of each fit's residuals, as (fits, stations, months) with NaN in the gaps."""
    parts = []
    for member in stack:
        in_its_months = residuals[member.fit].take(member.block.months, axis=1)
        parts.append(in_its_months.take(member.block.rows, axis=0))
    return np.array(parts)


def _measure_residuals(stack: Stack, residuals: Array) -> None:
    """Step 1: give each fit its block's mean square and semivariance, from `residuals` (fits, stations, months)."""
    first = stack[0]  # it stands for all, since they have one layout
    present = residuals[:, first.block.observed]  # (fits, values)
    variances = np.square(present).sum(axis=1) / max(present.shape[1] - 1, 1)
    semivariances = first.fit.variograms.semivariances(first.index, residuals)  # (fits, distance bins)
    for member, variance, semivariance in zip(stack, variances, semivariances, strict=True):
        member.fit.variances[member.index] = variance
        member.fit.semivariance[member.index] = semivariance


def _update_grams(stack: Stack, residuals: Array) -> None:
    """Step 3: give each fit its block's Gram matrix under this round's covariance."""
    first = stack[0]
    covariances = block_covariances(
        residuals,
        distances=first.fit.variograms.distances[first.index],
        models=[member.fit.models[member.index] for member in stack],
        variances=np.array([member.fit.variances[member.index] for member in stack]),
        weighted=first.fit.options.weighted_products,
        thin=first.fit.variograms.thin[first.index],
    )
    blocks = [member.block for member in stack]
    grams = nugget_grams(blocks, covariances.spatial, covariances.temporal, covariances.nugget)
    for place, member in enumerate(stack):
        member.fit.grams[member.index] = grams[place]
        member.fit.temporal_repaired[member.index] = bool(covariances.temporal_repaired[place])
        member.fit.nugget_repaired[member.index] = bool(covariances.nugget_repaired[place])
