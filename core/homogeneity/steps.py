"""Finds steps in a station's difference from its neighbours.

Each possible step is a regressor, tested beside the station's own terms. Its statistic is scaled by the scatter of the
yearly means, since months that follow each other are far from independent.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.homogeneity.neighbours import Breaks, Comparison, Neighbours, robust_deviation
from ionotrend.core.homogeneity.step_search import StepSearch

THRESHOLD = 4.0  # standard errors, for the largest of all a station's possible steps
THRESHOLD_AFTER_GAP = 3.3  # lower, since a gap is one place that is known beforehand
EXTRA_FOR_RETURN = 1.0  # since a step and its return can lie in many more places
FEWEST_ON_A_SIDE, FEWEST_YEARLY_ON_A_SIDE = 10, 3  # values
PRIOR_YEARS = 8  # with which a station's scatter is drawn towards the network's
MOST_PERSISTENCE = 0.3  # from year to year; more than that is taken for steps that have not been found yet
DRIFT_ALONE = 1.0  # variances, by which a steady drift must fit better than a step
MOST_SWELLING = 4.0
ROUNDS = 8
RIVALS = 12  # the nearest stations, at which a step may be the echo of another
FAR_RIVAL = 3  # a step that is this many times as clear echoes through the whole network
CLIP = 3.5  # robust standard deviations, so that a spike neither makes a step nor moves one


@dataclass(frozen=True)
class Step:
    row: int
    column: int  # the first month at the new level
    score: float  # in standard errors
    after_gap: bool


def find_steps(neighbours: Neighbours, declared: Breaks) -> tuple[list[Step], Comparison]:
    """The steps beyond the `declared` breaks, and the comparison with a new level at each.

    A step at one station shows as a smaller, opposite one at those near it. So each round takes only the steps that no
    neighbour outdoes, and allows for them before looking again.
    """
    found: list[Step] = []
    comparison = neighbours.compare(declared)
    tester = _Tester(neighbours, comparison)
    for _ in range(ROUNDS):
        breaks = _with_steps(declared, found)
        candidates = [
            step for row in range(len(comparison.spread)) for step in tester.further(row, breaks.get(row, ()))
        ]
        if not candidates:
            break
        found += [step for step in candidates if not _is_outdone(step, candidates, neighbours.covariance)]
        if max(step.score for step in candidates) > 2 * THRESHOLD:  # so large that it has distorted the covariance
            neighbours = Neighbours(neighbours.records, _with_steps(declared, found), neighbours.flux)
        comparison = neighbours.compare(_with_steps(declared, found))
        tester = _Tester(neighbours, comparison)
    # A step was placed before the later ones were known, so each is placed again among them, or given up.
    for step in list(found):
        found.remove(step)
        if again := tester.placed_again(step, _with_steps(declared, found).get(step.row, ())):
            found.append(again)
    return found, neighbours.compare(_with_steps(declared, found))


def _with_steps(declared: Breaks, steps: list[Step]) -> dict[int, list[int]]:
    breaks = {row: list(columns) for row, columns in declared.items()}
    for step in steps:
        breaks.setdefault(step.row, []).append(step.column)
    return breaks


def _is_outdone(step: Step, others: list[Step], covariance: Array) -> bool:
    nearest = np.argsort(-covariance[step.row])[:RIVALS]
    return any(other.score > step.score * (1 if other.row in nearest else FAR_RIVAL) for other in others)


class _Tester:
    """Holds what the network says about the noise: its size in yearly means, and how it carries into the next year."""

    def __init__(self, neighbours: Neighbours, comparison: Comparison) -> None:
        self._terms, self._comparison = neighbours.terms, comparison
        self._months = neighbours.records.months
        self._years = self._months // 12 - neighbours.records.years[0]
        self._fewest = FEWEST_YEARLY_ON_A_SIDE if neighbours.records.yearly else FEWEST_ON_A_SIDE
        yearly = np.array([self._yearly_scores(row) for row in comparison.difference / comparison.spread])
        self._variance = robust_deviation(yearly) ** 2
        products = yearly[:, 1:] * yearly[:, :-1]
        paired = ~np.isnan(products)
        # From the share of pairs with one sign, which a few large steps hardly move.
        agreeing = float((products[paired] > 0).mean()) if paired.sum() > 50 else 0.6
        persistence = float(np.clip(np.sin(np.pi * (agreeing - 0.5)), 0, MOST_PERSISTENCE))
        self._inflation = (1 + persistence) / (1 - persistence)

    def _yearly_scores(self, standardised: Array) -> Array:
        """Each year's sum over the root of its count, whose variance is that which matters over many years."""
        known = ~np.isnan(standardised)
        sums, counts = (np.bincount(self._years, part) for part in (np.where(known, standardised, 0), known))
        return ratio(sums, np.sqrt(counts))

    def further(self, row: int, breaks: Sequence[int]) -> list[Step]:
        """The station's likeliest further step, or a step and its return, if that is significant."""
        # Until a step is allowed for, it is part of the noise, and must not be clipped away.
        if not (search := self._search(row, breaks, None, 2 * CLIP)):
            return []
        single, both = self._single(search), self._there_and_back(search)
        if single and (not both or single.score > both[0].score - EXTRA_FOR_RETURN):
            return [single]
        return both

    def placed_again(self, step: Step, breaks: Sequence[int]) -> Step | None:
        """The likeliest step between the breaks on either side of this one, if it is significant."""
        search = self._search(step.row, breaks, step.column, CLIP)
        return self._single(search) if search else None

    def _search(self, row: int, breaks: Sequence[int], near: int | None, clip: float) -> StepSearch | None:
        comparison = self._comparison
        columns = np.flatnonzero(~np.isnan(comparison.spread[row]))
        if len(columns) < 2 * self._fewest or not self._variance:
            return None
        weights = 1 / comparison.spread[row, columns]
        noise = comparison.difference[row, columns] * weights
        limit = clip * robust_deviation(noise)
        values = np.clip(noise, -limit, limit) + comparison.levels[row, columns] * weights
        allowed = self._allowed(columns, breaks, near)
        search = StepSearch(row, columns, values, weights, self._terms[columns], breaks, allowed)
        if not search.allowed.any():
            return None
        # A region may have a trend of its own. Where that fits better, only a step on top of it counts.
        with_step = search.residuals_with(int(search.explained().argmax()))
        variance = self._long_run_variance(columns, with_step)
        if search.explained().max() < THRESHOLD_AFTER_GAP**2 * variance:
            return search
        terms = np.column_stack([self._terms[columns], (columns - columns.mean()) / 12])
        drifting = StepSearch(row, columns, values, weights, terms, breaks, allowed)
        gain = (with_step @ with_step - drifting.squares) / variance
        drifts = gain > DRIFT_ALONE or gain + drifting.explained().max() / variance > THRESHOLD**2
        return drifting if drifts and drifting.allowed.any() else search

    def _single(self, search: StepSearch) -> Step | None:
        columns, explained = search.columns, search.explained()
        best = int(explained.argmax())
        left = search.residuals_with(best)
        scores = np.sqrt(explained / self._long_run_variance(columns, left))
        if scores[best] > THRESHOLD:
            # A faulty stretch is often noisier than the rest of its record, which makes its start less sure.
            noisier = max(np.square(left[max(best - 12, 0) : best + 12]).mean() / (np.square(left).mean() or 1), 1)
            best = _likeliest_place(self._months[columns], scores**2 / noisier, search.allowed)
        elif (scores * search.after_gap).max() > THRESHOLD_AFTER_GAP:
            best = int((scores * search.after_gap).argmax())
        else:
            return None
        return Step(search.row, int(columns[best]), float(scores.max()), bool(search.after_gap[best]))

    def _there_and_back(self, search: StepSearch) -> list[Step]:
        """An offset of a few years is no single step, and it swells the scatter against which one is tested."""
        explained, start, stop = search.best_stretch(self._fewest)
        if not explained:
            return []
        score = np.sqrt(explained / self._long_run_variance(search.columns, search.residuals_with(start, stop)))
        ends = (start, stop) if score > THRESHOLD + EXTRA_FOR_RETURN else ()
        return [Step(search.row, int(search.columns[end]), float(score), bool(search.after_gap[end])) for end in ends]

    def _allowed(self, columns: Array, breaks: Sequence[int], near: int | None) -> Array:
        """The values at which a new level may start: those with enough on both sides, up to the next break."""
        edges = np.unique([0, *np.searchsorted(columns, breaks), len(columns)])
        allowed = np.zeros(len(columns), dtype=bool)
        for start, stop in pairwise(edges):
            if near is None or columns[start] <= near <= columns[stop - 1]:
                allowed[start + self._fewest : max(stop - self._fewest + 1, 0)] = True
        return allowed

    def _long_run_variance(self, columns: Array, residuals: Array) -> float:
        spread_out = np.full(len(self._years), np.nan)
        spread_out[columns] = residuals
        yearly = self._yearly_scores(spread_out)
        freedom = max(int((~np.isnan(yearly)).sum()) - 4, 0)  # the level, the step and the flux's slow terms
        variance = (np.nansum(yearly**2) + PRIOR_YEARS * self._variance) / (freedom + PRIOR_YEARS)
        # Other steps swell that, but hardly the changes from year to year.
        steady = max(robust_deviation(np.diff(yearly)) ** 2 / 2, self._variance)
        return float(min(variance, MOST_SWELLING * steady) * self._inflation)


def _likeliest_place(months: Array, squared_scores: Array, allowed: Array) -> int:
    """Which value starts the new level. Where the data don't fix the month, it is the first of a year."""
    chance = np.exp((squared_scores - squared_scores.max()) / 2) * allowed
    chance /= chance.sum()
    apart = np.abs(months[:, None] - months)
    best = int(chance.argmax())
    if chance[apart[best] <= 1].sum() > 0.9:
        return best
    opens_year = allowed & (np.diff(months // 12, prepend=0) > 0)
    # The single likeliest month is erratic, so take the place that has most of the chance near it.
    support = (np.clip(1.5 - apart / 12, 0, 1) + 0.3 * np.exp(-apart / 4)) @ chance
    return int(np.where(opens_year, support, -1).argmax()) if opens_year.any() else best
