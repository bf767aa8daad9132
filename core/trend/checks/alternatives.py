"""The trend under other choices, grouped by the question that a referee would ask."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from ionotrend.core.distance import kilometres
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.homogeneity.stretches import find_stretches, with_mended
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.results import frame_with_notes
from ionotrend.core.trend.checks.sensitivity import PAPER_LAGS, TrendSpec, summarise
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.model.proxies import split_by_coverage
from ionotrend.core.trend.model.terms import MODELS, model_in_words
from ionotrend.core.trend.result import TrendFit

QUESTIONS = ("Proxy", "Suspect data", "Years", "Method", "Terms")
MATTERS = 1.0  # standard errors of the chosen fit, by which an answer must move


@dataclass(frozen=True)
class Alternative:
    """A fit that differs from the chosen one in a single thing, under one of the `QUESTIONS`."""

    question: str
    label: str
    spec: TrendSpec
    years: tuple[int | None, int | None] | None = None
    mended: bool = False  # with every suspect stretch masked or given a break

    def row(self, records: Records) -> dict[str, object]:
        if self.mended:
            records = with_mended(records, find_stretches(records, self.spec.terms.proxies))
        found = summarise(records.select(years=self.years), self.spec)
        return {"question": self.question, "choice": self.label} | found


def alternatives(records: Records, chosen: TrendSpec, loaded: Sequence[SolarSeries]) -> list[Alternative]:
    """Each changes one thing. `loaded` holds the solar proxies that are in hand."""
    return [
        *other_proxies(records, chosen, loaded),
        Alternative("Suspect data", "Suspects mended", chosen, mended=True),
        *_other_years(records, chosen),
        *_other_methods(chosen),
        *_other_terms(chosen),
    ]


def fit_alternatives(records: Records, planned: Sequence[Alternative]) -> Batch[pd.DataFrame]:
    return Batch([partial(alternative.row, records) for alternative in planned], frame_with_notes)


def questions_that_matter(fit: TrendFit, frame: pd.DataFrame) -> list[str]:
    """Those with an answer of the other sign, or one that is clearly elsewhere. Without an interval, all do."""
    steady = ((frame["trend"] - fit.trend).abs() <= MATTERS * fit.standard_error) & (frame["trend"] * fit.trend > 0)
    moved = set(frame.loc[frame["trend"].notna() & ~steady, "question"])
    return [question for question in QUESTIONS if question in moved]


def other_proxies(records: Records, chosen: TrendSpec, loaded: Sequence[SolarSeries]) -> Iterator[Alternative]:
    """Each proxy alone, and all that cover the years together. A short one goes beside a long one, on its own years."""

    def using(label: str, *proxies: SolarSeries, years: tuple[int, int] | None = None) -> Alternative:
        return Alternative("Proxy", label, replace(chosen, terms=replace(chosen.terms, solar=proxies)), years)

    covering, short = split_by_coverage(chosen.terms.proxies, loaded, records)
    yield from (using(proxy.name, proxy) for proxy in covering)
    if len(covering) > 1:
        yield using("Both together" if len(covering) == 2 else f"All {len(covering)} together", *covering)
    for proxy in short:
        first = max(records.years[0], -(-proxy.first_month // 12))
        last = min(records.years[1], (proxy.first_month + len(proxy.values)) // 12 - 1)
        if records.observed[:, (records.time > first) & (records.time < last + 1)].any():
            for each in (proxy, *covering[:1]):
                yield using(f"{each.name}, {first}–{last}", each, years=(first, last))


def _other_years(records: Records, chosen: TrendSpec) -> Iterator[Alternative]:
    """Without the first or the last solar cycle, where two would be left."""
    first, last = records.years
    if last - first + 1 >= 3 * SOLAR_CYCLE_YEARS:
        for years in ((first + SOLAR_CYCLE_YEARS, last), (first, last - SOLAR_CYCLE_YEARS)):
            yield Alternative("Years", "{}–{}".format(*years), chosen, years)


def _other_methods(chosen: TrendSpec) -> Iterator[Alternative]:
    for method, name in TREND_METHODS.items():
        if method != chosen.method:
            other = chosen.by(method)
            yield Alternative("Method", name + (f", model {other.model}" if other.model else ""), other)
    for lag in PAPER_LAGS:
        if lag != chosen.max_lag and chosen.method != "ols":
            yield Alternative("Method", f"Lags to {kilometres(lag)}", replace(chosen, max_lag=lag))


def _other_terms(chosen: TrendSpec) -> Iterator[Alternative]:
    terms = replace(chosen.terms, ap=not chosen.terms.ap)
    yield Alternative("Terms", "With Ap" if terms.ap else "Without Ap", replace(chosen, terms=terms))
    # The calibrated method adds a model's field terms to its own, and model 1 has none.
    own = chosen.model or (1 if chosen.method == "calibrated" else None)
    for model in MODELS:
        if model != own:
            yield Alternative("Terms", model_in_words(model), replace(chosen, model=model))
