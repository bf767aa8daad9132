"""What a trend leans on that its interval does not cover. Each costs further fits, so they wait until asked for.

Any result that holds trends states them as an `Answer`. Its `Refits` work that out again on the same values, under each
other proxy and with the suspect stretches mended, and the `Trials` say in words where that matters.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import SolarSeries, solar_series
from ionotrend.core.homogeneity.neighbours import FEWEST_AT_ONCE
from ionotrend.core.homogeneity.stretches import Stretch, find_stretches, with_mended
from ionotrend.core.messages import Message
from ionotrend.core.records import Records
from ionotrend.core.records.edits import month_number
from ionotrend.core.trend.model.proxies import solar_proxies, split_by_coverage
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit, rate_in_words, rounded_rate

FEWEST_STATIONS = 5
MOST_UNCHECKED = 0.15  # of the months
# Standard errors, by which mending must move a trend. Among many parts, some would nearly always move a little.
LEAST_MOVE, LEAST_MOVE_AMONG_MANY = 0.2, 1.0
MANY_PARTS = 3
WHOLE = ""  # the name of the trend that is not a part's
FEW_STATIONS = (
    "With fewer than five stations, a change of instrument can't be told from a trend. Add stations, or declare each "
    "known change as a break."
)
HAND_TUNED = (
    "A variogram was tuned by hand. If that was done while watching the trend, the P-value is optimistic. Say so where "
    "you report it."
)
Refitted = TypeVar("Refitted")


class Estimate(NamedTuple):
    """A trend and its 95% interval, in the value's unit per year. All but the trend are NaN if it has no interval."""

    trend: float
    standard_error: float
    lower: float
    upper: float

    def covers(self, other: "Estimate") -> bool:
        return self.lower <= other.trend <= self.upper

    def is_reversed_by(self, other: "Estimate") -> bool:
        """A change of sign within both intervals is no news, since each already allows for it."""
        return self.trend * other.trend < 0 and not (self.covers(other) and other.covers(self))

    def is_moved_by(self, other: "Estimate", errors: float) -> bool:
        """Without a standard error to go by, a move is measured against the trend itself."""
        unit = abs(self.trend) if np.isnan(self.standard_error) else self.standard_error
        return abs(other.trend - self.trend) > errors * unit


@dataclass(frozen=True, eq=False)
class Answer:
    """What a result says, as far as its caveats need to know.

    Attributes
    ----------
    records, proxies
        The values and the solar proxies that were really fitted.
    trends : mapping of str to Estimate
        Under `WHOLE`, or under the name of a part, such as "Winter".
    parts : str
        What those parts are, in the plural, such as "groups".
    verdict : bool, optional
        The outcome of a test among the trends, which `finding` states in a sentence.
    """

    records: Records
    proxies: tuple[SolarSeries, ...]
    trends: Mapping[str, Estimate]
    parts: str = ""
    verdict: bool | None = None
    finding: str = ""

    @classmethod
    def of(cls, result: "TrendFit | Answer") -> "Answer":
        if isinstance(result, Answer):
            return result
        estimate = Estimate(result.trend, result.standard_error, *result.interval)
        return cls(result.records, result.proxies, {WHOLE: estimate})

    def in_words(self, part: str) -> str:
        trend, error, *interval = self.trends[part]
        return rate_in_words(self.records.quantity, error, trend, *(() if np.isnan(error) else interval))


def estimates(rows: Iterable[tuple[object, Mapping[Any, Any]]]) -> dict[str, Estimate]:
    """From parts' names, each with a row that has the fields of an `Estimate`. Those with no trend are left out."""
    every = {str(name): Estimate(*(float(row[field]) for field in Estimate._fields)) for name, row in rows}
    return {name: estimate for name, estimate in every.items() if not np.isnan(estimate.trend)}


@dataclass(frozen=True, eq=False)
class Trials:
    """A result's own answer, beside those under other proxies and with its suspect `stretches` mended."""

    own: Answer
    by_proxy: Mapping[str, Answer]
    stretches: tuple[Stretch, ...]
    mended: Answer | None  # None if there is nothing to mend, or no answer once it is mended
    standing: tuple[str, ...]  # the caveats that take no further fit

    @classmethod
    def together(cls, several: Sequence["Trials"]) -> "Trials":
        """Of parts that were fitted apart, such as the hours of the day."""

        def merged(answers: Sequence[Answer]) -> Answer:
            return replace(answers[0], trends={part: it for each in answers for part, it in each.trends.items()})

        names = dict.fromkeys(name for each in several for name in each.by_proxy)
        by_proxy = {name: merged([each.by_proxy[name] for each in several if name in each.by_proxy]) for name in names}
        stretches = tuple(stretch for each in several for stretch in each.stretches)
        mended = [each.mended for each in several if each.mended]
        fullest = max(several, key=lambda each: int(each.own.records.observed.sum()))
        own = merged([each.own for each in (fullest, *several)])
        return cls(own, by_proxy, stretches, merged(mended) if mended else None, fullest.standing)

    @property
    def caveats(self) -> tuple[str, ...]:
        found = (self._on_signs(), *self._on_verdicts(), self._on_suspects(), *self.standing)
        return tuple(caveat for caveat in found if caveat)

    def _on_signs(self) -> str:
        clauses = []
        for name, other in self.by_proxy.items():
            parts = self._changed(other, Estimate.is_reversed_by)
            if WHOLE in parts:
                clauses.append(f"with {self._alone(name)}, {other.in_words(WHOLE)}")
            elif parts:
                clauses.append(f"with {self._alone(name)}, for {self._parts_in_words(other, parts)}")
        return f"The trend's sign changes with the solar proxy: {'; '.join(clauses)}." if clauses else ""

    def _on_verdicts(self) -> list[str]:
        changed = {name: other for name, other in self.by_proxy.items() if other.verdict != self.own.verdict}
        return [f"With {self._alone(name)}, {_as_clause(other.finding)}" for name, other in changed.items()]

    def _on_suspects(self) -> str:
        if not self.stretches:
            return ""
        what, without = suspects_in_words(self.stretches)
        mended = self.mended
        if mended is None:
            return f"The trend leans on {what}. {without}, no trend can be fitted."
        if mended.verdict != self.own.verdict:
            return f"This leans on {what}. {without}, {_as_clause(mended.finding)}"
        parts = self._changed(mended, partial(Estimate.is_moved_by, errors=LEAST_MOVE))
        if WHOLE in parts:
            return f"The trend leans on {what}. {without}, the trend is {mended.in_words(WHOLE)}."
        if len(self.own.trends) >= MANY_PARTS:
            parts = self._changed(mended, partial(Estimate.is_moved_by, errors=LEAST_MOVE_AMONG_MANY))
        if parts:
            return f"The trend leans on {what}. {without}, it moves for {self._parts_in_words(mended, parts)}."
        return ""

    def _alone(self, name: str) -> str:
        """A proxy may lack a few of the years, and then the sentence says so."""
        period = self.by_proxy[name].records.period
        is_shorter = len(self.own.trends) == 1 and period != self.own.records.period
        return f"{name} alone, over {period}" if is_shorter else f"{name} alone"

    def _changed(self, other: Answer, matters: Callable[[Estimate, Estimate], bool]) -> list[str]:
        own = self.own.trends
        return [part for part in own if part in other.trends and matters(own[part], other.trends[part])]

    def _parts_in_words(self, other: Answer, parts: Sequence[str]) -> str:
        """How many they are, and the one that moves by most standard errors."""
        own = self.own.trends

        def move(part: str) -> float:
            errors = abs(other.trends[part].trend - own[part].trend) / (own[part].standard_error or np.nan)
            return float(np.nan_to_num(errors))

        clearest = max(parts, key=move)
        was = rounded_rate(self.own.records.quantity, own[clearest].standard_error, own[clearest].trend)
        example = f"{clearest}, from {was} to {other.in_words(clearest)}"
        if len(parts) == 1:
            return example
        count = len(own.keys() - {WHOLE})
        some = f"{len(parts):,} of the {count:,}"
        if len(parts) == count:
            some = "both" if count == 2 else f"all {count:,}"
        return f"{some} {self.own.parts}, such as {example}"


def _as_clause(sentence: str) -> str:
    return sentence[:1].lower() + sentence[1:]


@dataclass(frozen=True, eq=False)
class Refits:
    """The further fits behind a result's `caveats`, and a trend's `with_all_proxies`.

    Attributes
    ----------
    records, terms
        As they were given.
    refit : callable
        Works the result out again, as ``refit(records, terms=terms)``, and gives a `TrendFit` or an `Answer`. Results
        are pickled, so it is a module's function, or a `partial` of one.
    loaded : tuple of SolarSeries
        Replaces the bundled proxies.
    network : Records, optional
        The stations among which suspects are looked for. By default, the `records` in the years that were fitted.
    """

    records: Records
    terms: Terms
    refit: Callable[..., Any]
    hand_tuned: bool = False
    loaded: tuple[SolarSeries, ...] = ()
    network: Records | None = None

    def caveats(self, fit: TrendFit | Answer) -> tuple[str, ...]:
        return self.trials(Answer.of(fit)).caveats

    def trials(self, own: Answer) -> Trials:
        """Each is made on the values that were fitted, which a short proxy makes fewer than those that were given."""
        fitted = own.records
        by_proxy = {}
        for proxy in self._proxies(own):
            if (proxy,) != own.proxies and (other := self._answer(fitted, replace(self.terms, solar=proxy))):
                by_proxy[proxy.name] = other
        network = self.network or _in_years(self.records, fitted.years)
        stretches = tuple(each for each in find_stretches(network, own.proxies) if _has_values(fitted, each))
        mended = self._answer(with_mended(fitted, stretches), self.terms) if stretches else None
        standing = (on_few_stations(network, fitted), HAND_TUNED if self.hand_tuned else "")
        return Trials(own, by_proxy, stretches, mended, standing)

    def with_all_proxies(self, fit: TrendFit) -> TrendFit | None:
        if len(proxies := self._proxies(fit)) > len(fit.proxies):
            with suppress(InputError):
                together: TrendFit = self.refit(fit.records, terms=replace(self.terms, solar=proxies))
                return together
        return fit if len(fit.proxies) > 1 else None

    def _proxies(self, fit: TrendFit | Answer) -> tuple[SolarSeries, ...]:
        """The fit's own, and then the others that cover its years. A fit with no solar term has none."""
        others = self.loaded or (solar_series("F10.7"), solar_series("sunspots"))
        covering, _ = split_by_coverage(fit.proxies, others, fit.records)
        return tuple(covering)

    def _answer(self, records: Records, terms: Terms) -> Answer | None:
        """Only the answer is kept, since a large network's fit takes much memory."""
        try:
            return Answer.of(self.refit(records, terms=terms))
        except InputError:
            return None


def _in_years(records: Records, years: tuple[int, int]) -> Records:
    """The very same records if it can be, since their suspects may be known already."""
    return records if records.years == years else records.select(years=years)


def _has_values(records: Records, stretch: Stretch) -> bool:
    if stretch.station not in records.stations:
        return False
    months = records.months[records.observed[records.stations.index(stretch.station)]]
    return bool(((months >= month_number(stretch.first)) & (months <= month_number(stretch.last))).any())


def on_few_stations(network: Records, fitted: Records) -> str:
    """Whether the network has enough stations, in the months that were fitted, to check one against the others."""
    observed = network.observed[:, np.isin(network.months, fitted.months[fitted.observed.any(axis=0)])]
    if observed.any(axis=1).sum() < FEWEST_STATIONS:
        return FEW_STATIONS
    share = (observed.sum(axis=0) < FEWEST_AT_ONCE).mean()
    thin = f"In {share:.0%} of the months only one or two stations have data. "
    return thin + "A change of instrument in those can't be told from a trend." if share > MOST_UNCHECKED else ""


def suspects_in_words(stretches: Sequence[Stretch]) -> tuple[str, str]:
    """How many there are, and how a sentence about leaving them out starts."""
    count = len(stretches)
    stations = len({stretch.station for stretch in stretches})
    noun, pronoun = ("stretch", "it") if count == 1 else ("stretches", "them")
    return f"{count:,} suspect {noun} at {counted(stations, 'station')}", f"Without {pronoun}"


def caveat_lines(caveats: Iterable[str]) -> list[str]:
    """As they stand in a summary."""
    return [Message("Caveat: ", caveat) for caveat in caveats]


def among_indices(result: Refitted, indices: Mapping[str, SolarSeries]) -> Refitted:
    """The same result, whose `_refits` try these loaded indices, and not only the bundled ones."""
    given: Any = result
    changed: Refitted = replace(given, _refits=replace(given._refits, loaded=solar_proxies(indices)))
    return changed
