"""What a trend leans on that its interval does not cover. Each costs further fits, so they wait until asked for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import SolarSeries, solar_series
from ionotrend.core.homogeneity.neighbours import FEWEST_AT_ONCE
from ionotrend.core.homogeneity.stretches import Stretch, find_stretches, with_mended
from ionotrend.core.records import Records
from ionotrend.core.trend.model.proxies import solar_proxies, split_by_coverage
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit, trend_in_words

FEWEST_STATIONS = 5
MOST_UNCHECKED = 0.15  # of the months
NEGLIGIBLE = 0.1  # of a standard error
FEW_STATIONS = (
    "With fewer than five stations, a change of instrument can't be told from a trend. Add stations, or declare each "
    "known change as a break."
)
HAND_TUNED = (
    "A variogram was tuned by hand. If that was done while watching the trend, the P-value is optimistic. Say so where "
    "you report it."
)
Fit = TypeVar("Fit", bound=TrendFit)


@dataclass(frozen=True, eq=False)
class Refits:
    """The further fits behind a result's `caveats` and `with_all_proxies`.

    `refit` is `fit_trend` with all but its records and terms filled in. `loaded` replaces the bundled proxies.
    """

    records: Records
    terms: Terms
    refit: Callable[..., TrendFit]
    hand_tuned: bool
    loaded: tuple[SolarSeries, ...] = ()

    def caveats(self, fit: TrendFit) -> tuple[str, ...]:
        found = [self._on_proxies(fit), self._on_suspects(fit), on_few_stations(fit.records)]
        if self.hand_tuned:
            found.append(HAND_TUNED)
        return tuple(caveat for caveat in found if caveat)

    def with_all_proxies(self, fit: TrendFit) -> TrendFit | None:
        if len(proxies := self._proxies(fit)) > len(fit.proxies):
            with suppress(InputError):
                return self.refit(self.records, terms=replace(self.terms, solar=proxies))
        return fit if len(fit.proxies) > 1 else None

    def _proxies(self, fit: TrendFit) -> tuple[SolarSeries, ...]:
        """The fit's own, and then the others that cover its years. A fit with no solar term has none."""
        others = self.loaded or (solar_series("F10.7"), solar_series("sunspots"))
        covering, _ = split_by_coverage(fit.proxies, others, fit.records)
        return tuple(covering)

    def _under_each_proxy(self, fit: TrendFit) -> Iterator[TrendFit]:
        for proxy in self._proxies(fit):
            if (proxy,) != fit.proxies:
                with suppress(InputError):
                    yield self.refit(self.records, terms=replace(self.terms, solar=proxy))

    def _on_proxies(self, fit: TrendFit) -> str:
        opposed = [other for other in self._under_each_proxy(fit) if other.trend * fit.trend < 0]
        each = "; ".join(f"with {other.proxy} alone, {trend_in_words(other)}" for other in opposed)
        return f"The trend's sign changes with the solar proxy: {each}." if opposed else ""

    def _on_suspects(self, fit: TrendFit) -> str:
        if not (stretches := find_stretches(self.records)):
            return ""
        what, without = suspects_in_words(stretches)
        try:
            mended = self.refit(with_mended(self.records, stretches), terms=self.terms)
        except InputError:
            return f"The trend leans on {what}. {without}, no trend can be fitted."
        if abs(mended.trend - fit.trend) <= NEGLIGIBLE * fit.standard_error:
            return ""
        return f"The trend leans on {what}. {without}, the trend is {trend_in_words(mended)}."


def on_few_stations(records: Records) -> str:
    if len(records.stations) < FEWEST_STATIONS:
        return FEW_STATIONS
    counts = records.observed.sum(axis=0)
    share = ((counts > 0) & (counts < FEWEST_AT_ONCE)).sum() / (counts > 0).sum()
    thin = f"In {share:.0%} of the months only one or two stations have data. "
    return thin + "A change of instrument in those can't be told from a trend." if share > MOST_UNCHECKED else ""


def suspects_in_words(stretches: Sequence[Stretch]) -> tuple[str, str]:
    """How many there are, and how a sentence about leaving them out starts."""
    count = len(stretches)
    stations = len({stretch.station for stretch in stretches})
    noun, pronoun = ("stretch", "it") if count == 1 else ("stretches", "them")
    return f"{count:,} suspect {noun} at {counted(stations, 'station')}", f"Without {pronoun}"


def among_indices(fit: Fit, indices: Mapping[str, SolarSeries]) -> Fit:
    """The same fit, whose `caveats` and `with_all_proxies` try these loaded indices, and not only the bundled ones."""
    assert isinstance(fit._refits, Refits)
    return replace(fit, _refits=replace(fit._refits, loaded=solar_proxies(indices)))
