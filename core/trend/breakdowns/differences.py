"""Whether groups' trends differ: one test of them all, and a row for each pair that never claims more than it does."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import special

from ionotrend.core.arrays import Array
from ionotrend.core.trend.methods.calibrated import CalibratedFit
from ionotrend.core.trend.result import SIGNIFICANCE, two_sided_p
from ionotrend.core.trend.solving.blocks import split_into_blocks
from ionotrend.core.trend.solving.jackknife import Runs, YearlyGrams

SHORT_RUN_YEARS = 2
YEARS_PER_FREEDOM = 3  # more than a run's, because a slope's error comes mostly from the record's ends
FREEDOM_PER_DIFFERENCE = 3  # with less, the covariance is so rough that testing each pair finds more


def pairs_among(count: int) -> Array:
    """A row for each pair of groups, which takes the second's trend from the first's."""
    return np.array([first - second for first, second in combinations(np.eye(count), 2)])


def t_tests(estimates: Array, errors: Array, freedom: Array | float, tests: int = 1) -> pd.DataFrame:
    """By Student's t. The intervals and P-values allow for there being this many `tests` (Šidák 1967)."""
    level = (1 - SIGNIFICANCE) ** (1 / tests)  # of each interval
    half = special.stdtrit(freedom, (1 + level) / 2) * errors
    p_values = -special.expm1(tests * special.log1p(-two_sided_p(estimates, errors, freedom)))
    return _rows(estimates, errors, half, p_values)


def wider(one: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """From two tables of the same estimates, each row's wider interval, and its larger error and P-value."""
    larger = {name: np.fmax(one[name], other[name]) for name in ("standard_error", "upper", "p_value")}
    return one.assign(lower=np.fmin(one["lower"], other["lower"]), **larger)


def _rows(estimates: Array, errors: Array, half: Array, p_values: Array) -> pd.DataFrame:
    ends = {"lower": estimates - half, "upper": estimates + half}
    return pd.DataFrame({"estimate": estimates, "standard_error": errors, **ends, "p_value": p_values})


@dataclass(frozen=True, eq=False)
class JointTest:
    """Hotelling's test that the trends of several times of year are equal.

    Attributes
    ----------
    trends : array (groups,)
    covariance : array (groups, groups)
        Of the trends. Only what it says of their differences is to be trusted.
    freedom : float
        The covariance's degrees of freedom.
    """

    trends: Array
    covariance: Array
    freedom: float

    @property
    def has_enough_years(self) -> bool:
        """Without them, each pair is tested instead."""
        return self.freedom + 1 >= FREEDOM_PER_DIFFERENCE * (len(self.trends) - 1)

    @property
    def p_value(self) -> float:
        """Against one trend for all."""
        if not self.has_enough_years:
            return float(self.pairs()["p_value"].min())
        from_first = pairs_among(len(self.trends))[: len(self.trends) - 1]
        differences = from_first @ self.trends
        precision = np.linalg.pinv(from_first @ self.covariance @ from_first.T, hermitian=True)
        return float(self._p_values(differences @ precision @ differences))

    def pairs(self) -> pd.DataFrame:
        """With Scheffé's intervals, by which a pair can differ only if the joint test finds a difference."""
        sums = pairs_among(len(self.trends))
        differences = sums @ self.trends
        errors = np.sqrt(np.einsum("pg,gh,ph->p", sums, self.covariance, sums).clip(min=0))
        if not self.has_enough_years:
            return t_tests(differences, errors, self.freedom, len(sums))
        contrasts, left, scale = self._as_f()
        half = np.sqrt(special.fdtri(contrasts, left, 1 - SIGNIFICANCE) / scale) * errors
        with np.errstate(divide="ignore", invalid="ignore"):
            return _rows(differences, errors, half, self._p_values(np.square(differences / errors)))

    def _as_f(self) -> tuple[int, float, float]:
        """The two degrees of freedom of Fisher's F, and the factor that turns T² into it."""
        contrasts = len(self.trends) - 1
        left = self.freedom - contrasts + 1
        return contrasts, left, left / (contrasts * self.freedom)

    def _p_values(self, t_squared: Array) -> Array:
        contrasts, left, scale = self._as_f()
        return np.asarray(special.fdtrc(contrasts, left, scale * t_squared))


class _ShortRuns(Runs):
    """Slow noise is the same in every season and drops out of their differences, so those need no long runs."""

    @property
    def length(self) -> float:
        return SHORT_RUN_YEARS

    @cached_property
    def shares(self) -> Array:
        """Whole years. Runs that are mostly parts of years understate how far the fit follows each one."""
        starts = np.arange(1 - SHORT_RUN_YEARS, self.years)
        since = np.arange(self.years) - starts[:, None]
        return np.asarray((since >= 0) & (since < SHORT_RUN_YEARS), dtype=float)


def joint_test(fit: CalibratedFit, trends: Array, years: int) -> JointTest:
    """Each row of `trends` weights the coefficients to give a group's trend. The shortest group has so many `years`."""
    design = fit._design
    blocks = split_into_blocks(design)
    grams = YearlyGrams(design.size, blocks, fit.covariance.each_gram(design.records, blocks))
    runs = _ShortRuns(len(blocks))
    shifts = (grams.coefficients_without(runs.shares) - fit._coefficients) @ trends.T
    return JointTest(trends @ fit._coefficients, runs.factor * shifts.T @ shifts, years / YEARS_PER_FREEDOM - 1)
