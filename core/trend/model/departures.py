"""How a trend fit departs from the default one, in a few words each. Summaries and pages share these phrases."""

import calendar
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from ionotrend.core.distance import kilometres
from ionotrend.core.errors import counted
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.model.proxies import in_words
from ionotrend.core.trend.model.terms import Terms

HAND_TUNED = "hand-tuned variogram"
SEASONS_IN_WORDS = {"harmonics": "seasonal waves", "months": "a level for each month", "none": "no seasonal term"}


def changed_fields(given: Any, default: Any) -> dict[str, Any]:
    """Those of a dataclass that differ from the default's."""
    values = {field.name: getattr(given, field.name) for field in fields(given)}
    return {name: value for name, value in values.items() if value != getattr(default, name)}


def plainly(name: str, value: object) -> str:
    """For a choice that has no words of its own, so that none goes unsaid."""
    return f"{name.replace('_', ' ')} {value}"


def months_in_words(months: Sequence[int]) -> str:
    """Such as "November to February", or "March and June to August". Some month must be missing."""
    phrases = []
    for first in (month for month in months if (month - 2) % 12 + 1 not in months):
        run = [first]
        while run[-1] % 12 + 1 in months:
            run.append(run[-1] % 12 + 1)
        names = [calendar.month_name[month] for month in run]
        phrases += names if len(run) < 3 else [f"{names[0]} to {names[-1]}"]
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def proxies_in_words(terms: Terms) -> str:
    return f"allowing for {in_words(terms.proxies) if terms.proxies else 'no solar proxy'}"


def terms_in_words(terms: Terms) -> list[str]:
    """All but the solar proxy, which is named even if it is the default."""
    changed = changed_fields(terms, Terms(solar=terms.solar))
    phrases = []
    if months := changed.pop("months", None):
        phrases.append(months_in_words(months))
    if changed.pop("ap", None) and terms.ap_series:
        phrases.append(f"with {terms.ap_series.name}")
    if field := changed.pop("field", None):
        phrases.append(f"with the field's {' and '.join(field)}")
    if seasons := changed.pop("seasons", None):
        phrases.append(f"with {SEASONS_IN_WORDS[seasons]}")
    return phrases + [plainly(name, value) for name, value in changed.items()]


def covariance_in_words(method: str | None, max_lag: float, options: CovarianceOptions) -> list[str]:
    """The choices that this method heeds. With None, those that any does."""
    if method == "ols":
        return []
    changed = changed_fields(options, DEFAULT_OPTIONS)
    if method == "calibrated":
        changed = {name: value for name, value in changed.items() if name in ("estimator", "pooled_model")}
    if method == "published":
        changed.pop("pooled_model", None)
    phrases = [] if max_lag == DEFAULT_MAX_LAG else [f"lags up to {kilometres(max_lag)}"]
    for name, value in changed.items():
        match name:
            case "families":
                phrases.append(f"{' or '.join(FAMILY_NAMES[family] for family in value)} variograms")
            case "estimator":
                phrases.append(f"{value.capitalize()}'s estimator")
            case "weighted_products":
                phrases.append("weighted products")
            case "block_years":
                phrases.append(f"blocks of {value} years")
            case "yearly_models" | "pooled_model":
                phrases.append(HAND_TUNED)
            case _:
                phrases.append(plainly(name, value))
    return list(dict.fromkeys(phrases))


def edits_in_words(edits: Iterable[Edit]) -> str:
    """Such as "2 masks and 1 break"."""
    kinds = [edit.kind for edit in edits]
    return " and ".join(counted(kinds.count(kind), kind) for kind in ("mask", "break") if kind in kinds)


def departures(
    records: Records,
    terms: Terms,
    method: str = "calibrated",
    max_lag: float = DEFAULT_MAX_LAG,
    options: CovarianceOptions = DEFAULT_OPTIONS,
) -> str:
    """A line for a summary, which is empty for the default fit to unedited records."""
    edits = edits_in_words(edit for edit in records.edits if edit.station in records.stations)
    phrases = [*terms_in_words(terms), *covariance_in_words(method, max_lag, options), edits]
    said = ", ".join(filter(None, phrases))
    return said and f"Choices: {said}"
