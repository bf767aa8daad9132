"""Are two fields of curves correlated? (Gromenko et al. 2012, sections 5 and 6.)"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.checks import require_whole_number
from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.functional.completion import complete_curves
from ionotrend.core.functional.components import Components, estimate_components
from ionotrend.core.functional.preparation import magnetic_curves
from ionotrend.core.functional.score_tests import SpatialTests, calibrated_test, simple_test
from ionotrend.core.messages import as_note
from ionotrend.core.records import Records, require_monthly
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.fitting import best_fits
from ionotrend.core.spatial.models import VariogramModel, require_plain_model
from ionotrend.core.spatial.variogram import EmpiricalVariogram, StationPairs, curve_variogram

TESTS = ("simple", "S", "SM", "T", "calibrated")
SIMULATED_TESTS, MODELLED_TESTS = ("SM", "calibrated"), ("S", "SM", "T")
DEFAULT_DRAWS = 1999
FEWEST_STATIONS = 8
FARTHEST_APART_KM = 100  # for one code in the two fields


@dataclass(frozen=True, eq=False, repr=False)
class CorrelationResult(Result):
    """The P-values of `correlation_test`.

    Attributes
    ----------
    p, q : int
        The numbers of components that were tested, of the first field and of the second.
    p_values : dict of str to float
        Under the keys "simple", "S", "SM", "T" and "calibrated".
    resolution : float
        The simulated P-values, "SM" and "calibrated", are multiples of this, and never zero.
    models : dict of str to VariogramModel
        The variogram of each score field, named "x1", "x2", … and "y1", ….
    hand_tuned : tuple of str
        The tests that rest on a supplied variogram.
    x, y : Components
        Of the two fields.
    warnings : tuple of str
        What to know before relying on the result.

    Examples
    --------
    >>> from ionotrend.core import correlation_test, prepare_curves, simulated_network
    >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
    >>> result = correlation_test(curves, p=2, draws=99)
    >>> result.p, result.q, result.resolution
    (2, 1, 0.01)
    """

    p: int
    q: int
    p_values: dict[str, float]
    resolution: float
    models: dict[str, VariogramModel]
    hand_tuned: tuple[str, ...]
    x: Components
    y: Components
    warnings: tuple[str, ...]

    def in_words(self, test: str) -> str:
        """A P-value as it should be printed.

        Parameters
        ----------
        test : str
            A key of `p_values`.

        Returns
        -------
        str
            Two digits, after "≤" if no simulated draw went beyond the data.

        Examples
        --------
        >>> from ionotrend.core import correlation_test, prepare_curves, simulated_network
        >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
        >>> result = correlation_test(curves, p=2, draws=99)
        >>> result.in_words("calibrated")
        '0.80'
        """
        require_choice("test", test, self.p_values)
        value = self.p_values[test]
        text = f"≤ {value:.2g}" if is_a_bound(self, test) else f"{value:#.2g}"
        return f"{text} (hand-tuned)" if test in self.hand_tuned else text

    def to_frame(self) -> pd.DataFrame:
        """One row of the paper's Table 2: p, q, variance_explained, each P-value, and resolution."""
        described = {"p": self.p, "q": self.q, "variance_explained": float(self.x.explained[: self.p].sum())}
        return pd.DataFrame([described | self.p_values | {"resolution": self.resolution}])

    def _summary(self) -> list[str]:
        first, second = self.x.records, self.y.records
        return [
            f"{first.quantity.name} (p = {self.p}) against {second.quantity.name} (q = {self.q}), "
            f"at {counted(len(first.stations), 'station')} over {first.period}",
            *(f"  {test:<11}{self.in_words(test)}" for test in self.p_values),
            f"Only calibrated holds its level. It and SM are simulated, in steps of {self.resolution:.2g}.",
            first.simulation_label,
            *note_lines(self.warnings),
        ]


def correlation_test(
    x: Records,
    y: Records | None = None,
    p: int = 4,
    q: int = 1,
    seed: int = 0,
    *,
    models: Mapping[str, VariogramModel] | None = None,
    draws: int = DEFAULT_DRAWS,
) -> CorrelationResult:
    """Test whether two fields of curves are correlated, by their CM2 scores.

    "simple" ignores space. "S", "SM" and "T" are eqs. 5.3, 5.5 and 6.5 of Gromenko et al. (2012). "calibrated" is a
    parametric bootstrap, and the one that holds its level.

    Parameters
    ----------
    x : Records
        The first field, usually from `prepare_curves`. It needs eight stations or more.
    y : Records, optional
        The second field, under the same station codes. By default, the `magnetic_curves` of `x`.
    p, q : int
        How many components of `x`, and of `y`, to test.
    seed : int
        Of the simulated tests. The same seed gives the same P-values.
    models : mapping of str to VariogramModel, optional
        Replaces the automatic variograms of any score fields ("x1", "y1", …) in S, SM and T.
    draws : int
        The number of simulations for "SM" and "calibrated", from 19 to 10,000,000.

    Returns
    -------
    CorrelationResult
        The five P-values, and the components behind them.

    Examples
    --------
    >>> from ionotrend.core import correlation_test, prepare_curves, simulated_network
    >>> curves = prepare_curves(simulated_network().select(years=(1980, 1989))).curves
    >>> result = correlation_test(curves, p=2, draws=99)
    >>> list(result.p_values)
    ['simple', 'S', 'SM', 'T', 'calibrated']
    """
    x = require_monthly(x, "correlation_test")
    y = None if y is None else require_monthly(y, "correlation_test")
    p, q = require_whole_number("p", p), require_whole_number("q", q)
    seed, draws = require_whole_number("The seed", seed), require_whole_number("The number of draws", draws)
    if models is not None and not isinstance(models, Mapping):
        raise InputError('models names the score field of each model. Give it as {"x1": model}.')
    return ScoreFields.of(x, y, p, q).test(p, q, seed, models or {}, draws)


def is_a_bound(result: CorrelationResult, test: str) -> bool:
    """Whether no simulated draw went beyond the data, so that the true P-value may be any smaller one."""
    return test in SIMULATED_TESTS and result.p_values[test] <= result.resolution


@dataclass(frozen=True, eq=False)
class ScoreFields:
    """The components of two fields at the same stations, from which tests with any p and q follow."""

    x: Components
    y: Components
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, x: Records, y: Records | None, p: int, q: int) -> "ScoreFields":
        if min(p, q) < 1:
            raise InputError("The test needs at least one component of each field. Raise p and q.")
        first, second, notes = _paired(x, y)
        own, other = estimate_components(first, count=p), estimate_components(second, count=q)
        about_second = (
            as_note(warning).about(second.quantity.name) for warning in other.warnings if warning not in own.warnings
        )
        return cls(own, other, (*notes, *own.warnings, *about_second))

    @cached_property
    def scores(self) -> dict[str, Array]:
        return {
            f"{side}{i + 1}": column
            for side, part in (("x", self.x), ("y", self.y))
            for i, column in enumerate(part.scores.T)
        }

    @cached_property
    def _pairs(self) -> StationPairs:
        return StationPairs.within(self.x.records.distances, None)

    @cached_property
    def _covariances(self) -> dict[VariogramModel, Array]:
        """Of the automatic models, which tests with every p share."""
        return {model: model.covariance(self.x.records.distances) for model in self.automatic_models.values()}

    def variogram(self, name: str) -> EmpiricalVariogram:
        require_choice("score field", name, self.scores)
        return curve_variogram(self.scores[name][:, None], self._pairs)

    @cached_property
    def automatic_models(self) -> dict[str, VariogramModel]:
        """The paper's Table 1. A field with no spatial structure gets its sample variance."""
        fits = best_fits([self.variogram(name) for name in self.scores])
        return {
            name: replace(fit, nugget=float(scores.var(ddof=1))) if fit.family == "flat" else fit
            for (name, scores), fit in zip(self.scores.items(), fits, strict=True)
        }

    @cached_property
    def _standard_scores(self) -> tuple[Array, Array]:
        own, other = (
            estimate_components(part.records, "standard", count=len(part.eigenvalues)).scores
            for part in (self.x, self.y)
        )
        return own, other

    def test(
        self,
        p: int,
        q: int,
        seed: int,
        supplied: Mapping[str, VariogramModel],
        draws: int = DEFAULT_DRAWS,
        tests: Sequence[str] = TESTS,
    ) -> CorrelationResult:
        if not 19 <= draws <= 10**7 or seed < 0:
            raise InputError("Ask for 19 to 10,000,000 draws, and a seed of zero or more.")
        for name, model in supplied.items():
            require_choice("score field", name, self.scores)
            if require_plain_model(f"The model of {name}", model).sill <= 0:
                raise InputError(f"The model of {name} has no variance. Give it a sill above zero.")
        records, warnings = self.x.records, self.warnings
        room = len(records.stations) - 3
        asked, q = (p, q), min(q, len(self.y.eigenvalues), room // 2)
        p = min(p, len(self.x.eigenvalues), room - q)
        if (p, q) != asked:
            warnings += (f"These curves and stations allow only p = {p} and q = {q}.",)
        first, second = self.x.scores[:, :p], self.y.scores[:, :q]
        names = [f"x{i + 1}" for i in range(p)] + [f"y{j + 1}" for j in range(q)]
        models = {name: supplied.get(name) or self.automatic_models[name] for name in names}
        warnings += tuple(as_note(text).about(name) for name, model in models.items() for text in model.range_warnings)
        known = self._covariances
        matrices = np.array([known[m] if m in known else m.covariance(records.distances) for m in models.values()])
        spatial = SpatialTests(first, second, (matrices[:p], matrices[p:]))
        weights = self.x.mean.weights if self.x.weights is None else self.x.weights
        compute: dict[str, Callable[[], float]] = {
            "simple": lambda: simple_test(self._standard_scores[0][:, :p], self._standard_scores[1][:, :q]),
            "S": spatial.s,
            "SM": lambda: spatial.sm(draws, np.random.default_rng([seed, 0])),
            "T": spatial.t,
            "calibrated": lambda: calibrated_test(
                records, first, second, weights, draws, np.random.default_rng([seed, 1])
            ),
        }
        tuned = MODELLED_TESTS if set(supplied) & set(names) else ()
        return CorrelationResult(
            p, q, {test: compute[test]() for test in tests}, 1 / (draws + 1), models, tuned, self.x, self.y, warnings
        )


def _paired(x: Records, y: Records | None) -> tuple[Records, Records, tuple[str, ...]]:
    """Complete curves of both fields, at the stations and in the years that they share."""
    notes: tuple[str, ...] = ()
    first = x
    if y is not None:
        years = max(x.years[0], y.years[0]), min(x.years[1], y.years[1])
        shared = _enough(set(x.stations) & set(y.stations))
        if years[0] > years[1]:
            raise InputError(f"The two fields share no year: one covers {x.period}, and the other {y.period}.")
        if (x.stations, x.years) != (y.stations, y.years):
            first = x.select(shared, years=years)
            notes = (f"The two fields share {len(shared)} stations, over {years[0]}–{years[1]}.",)
    first = complete_curves(first)
    _enough(set(first.stations))
    second = magnetic_curves(first) if y is None else complete_curves(y.select(first.stations, years=first.years))
    notes += first.notes[len(x.notes) :]
    notes += tuple(as_note(note).about(second.quantity.name) for note in second.notes[len(y.notes) if y else 0 :])
    if (first.stations, first.years) != (second.stations, second.years):
        first = first.select(_enough(set(second.stations)), years=second.years)
    apart = np.hypot(first.latitude - second.latitude, (first.longitude - second.longitude + 180) % 360 - 180)
    if far := [
        code
        for code, gap in zip(first.stations, apart, strict=True)
        if np.radians(gap) * EARTH_RADIUS_KM > FARTHEST_APART_KM
    ]:
        notes += (f"The two fields place {listing(far)} differently. The first field's positions were used.",)
    return first, replace(second, latitude=first.latitude, longitude=first.longitude), notes


def _enough(stations: set[str]) -> set[str]:
    if len(stations) < FEWEST_STATIONS:
        raise InputError(
            f"The correlation test needs both fields at {FEWEST_STATIONS} or more stations with full records, "
            f"and there are {len(stations)}. Select more stations."
        )
    return stations
