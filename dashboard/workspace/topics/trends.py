"""The trend, over the whole selection and in windows of years."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from ionotrend.core.errors import InputError, listing
from ionotrend.core.geophysics.solar import OWN, SolarSeries
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.trend.breakdowns.stations import StationTrends, station_trends
from ionotrend.core.trend.breakdowns.windows import (
    TrendWindows,
    fit_window,
    published_windows,
    trend_windows,
    window_years,
)
from ionotrend.core.trend.caveats import among_indices
from ionotrend.core.trend.checks.alternatives import Alternative, alternatives, fit_alternatives
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.model.design import build_design
from ionotrend.core.trend.model.proxies import distinct, solar_proxies
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.solving.blocks import split_into_blocks
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call, Result
from ionotrend.dashboard.workspace.jobs import Job, JobProgress
from ionotrend.dashboard.workspace.targets import POOLED, YearResiduals

MOST_UNASKED = 120  # stations; beyond that, the slowest results wait for a click


def few_stations(analysis: Analysis) -> bool:
    return len(analysis.selected.stations) <= MOST_UNASKED


def spec(analysis: Analysis, method: str | None = None) -> TrendSpec:
    """The chosen trend fit, or its counterpart by another method, with the hand-tuned models that bear on it."""
    settings = analysis.settings
    chosen = settings.trend.by(method or settings.trend.method)
    tuned = settings.tuned_models
    yearly = {target.year: model for target, model in tuned.items() if isinstance(target, YearResiduals)}
    options = replace(chosen.options, yearly_models=yearly, pooled_model=tuned.get(POOLED))
    return replace(chosen, terms=_terms(analysis), options=options)


def _terms(analysis: Analysis) -> Terms:
    """With the series that are loaded now under the names in the settings."""
    keys, loaded = analysis.settings.proxies, analysis.data.solar
    terms = analysis.settings.trend.terms.using(loaded)
    if keys is None:
        return terms
    if absent := [key.removeprefix(OWN) for key in keys if key not in loaded]:
        raise InputError(
            f"This trend allows for {listing(absent)}, which is not loaded. "
            "Drop its file on the Data page, or choose another solar proxy on the Trend page."
        )
    return replace(terms, solar=[loaded[key] for key in keys])


def block_starts(analysis: Analysis) -> tuple[int, ...]:
    """The first year of each block of the published method. There are none where there can be no trend."""
    try:
        return analysis.cached(_block_starts, analysis.selected, spec(analysis, "published").relevant())
    except InputError:
        return ()


def _block_starts(records: Records, chosen: TrendSpec) -> tuple[int, ...]:
    design = build_design(records, chosen.model, chosen.terms, full=False)
    return tuple(design.first_year + block.year for block in split_into_blocks(design, chosen.options.block_years))


def terms_as_fitted(analysis: Analysis, chosen: TrendSpec, years: tuple[int, int] | None = None) -> Terms:
    """Without any proxy that the fit leaves out, so that no sentence claims to allow for it."""
    used, _ = _fitted_scope(analysis, chosen, years)
    return replace(chosen.terms, solar=[proxy for proxy in chosen.terms.proxies if proxy.name in used])


def fitted_years(analysis: Analysis) -> tuple[int, int]:
    """Fewer than were selected, if the chosen proxy is a short one."""
    return _fitted_scope(analysis, spec(analysis))[1]


def _fitted_scope(
    analysis: Analysis, chosen: TrendSpec, years: tuple[int, int] | None = None
) -> tuple[list[str], tuple[int, int]]:
    try:
        return analysis.cached(_proxies_and_years, analysis.selected, chosen.relevant(), years)
    except InputError:  # the fit's own card says why
        return [proxy.name for proxy in chosen.terms.proxies], analysis.selected.years


def _proxies_and_years(
    records: Records, chosen: TrendSpec, years: tuple[int, int] | None
) -> tuple[list[str], tuple[int, int]]:
    calibrated = chosen.method == "calibrated"
    full = chosen.model is None or calibrated
    design = build_design(records.select(years=years), chosen.model, chosen.terms, full, calibrated)
    return [proxy.name for proxy in design.proxies], design.records.years


def _as_chosen(analysis: Analysis, name: str, function: Callable[..., Result], chosen: TrendSpec) -> Call[Result]:
    return analysis.call(name, function, analysis.selection, **vars(chosen.relevant()))


def fit_as(analysis: Analysis, chosen: TrendSpec) -> Call[TrendFit]:
    return _as_chosen(analysis, "fit", fit_trend, chosen)


def fit(analysis: Analysis, method: str | None = None) -> Call[TrendFit]:
    return fit_as(analysis, spec(analysis, method))


def fit_among_loaded(analysis: Analysis) -> TrendFit:
    """The chosen fit, whose caveats and `with_all_proxies` try every proxy that the tab has loaded."""
    return analysis.cached(among_indices, fit(analysis).result, analysis.data.solar)


def fit_with_all_proxies(analysis: Analysis) -> Call[TrendFit] | None:
    """The call that gives `with_all_proxies`, unless that is the chosen fit."""
    chosen, own = spec(analysis), fit_among_loaded(analysis)
    if (together := own.with_all_proxies) is None or together is own:
        return None
    terms = replace(chosen.terms, solar=together.proxies)
    records: Call[Any] = analysis.selection
    if own.records.observed.sum() < analysis.selected.observed.sum():  # as when the chosen proxy is a short one
        records = replace(fit(analysis), name="fitted", part="records")
    return analysis.call("with_all_proxies", fit_trend, records, **vars(replace(chosen, terms=terms).relevant()))


def _plan_caveats(result: Any, indices: dict[str, SolarSeries]) -> Batch[tuple[str, ...]]:
    return Batch([lambda: among_indices(result, indices).caveats], lambda pieces: tuple(pieces[0]))


def caveats_of(analysis: Analysis, name: str, result: object, *inputs: object) -> Job[tuple[str, ...]]:
    """They take several further fits, for which no figure should wait.

    `result` must be one that the cache holds. The `name` and the `inputs` that it was made from tell it from any other.
    """
    indices = analysis.data.solar
    return analysis.jobs.get(f"caveats of {name}", _plan_caveats, result, indices, inputs=(name, inputs, indices))


def caveats_job(analysis: Analysis) -> Job[tuple[str, ...]]:
    return caveats_of(analysis, "the trend", fit(analysis).result, analysis.selected, spec(analysis).relevant())


def by_station(analysis: Analysis) -> StationTrends:
    return analysis.cached(station_trends, analysis.selected, terms=spec(analysis).terms)


def station_caveats(analysis: Analysis) -> Job[tuple[str, ...]]:
    return caveats_of(analysis, "the stations", by_station(analysis), analysis.selected, spec(analysis).terms)


def proxies_in_hand(analysis: Analysis) -> tuple[SolarSeries, ...]:
    return distinct((*spec(analysis).terms.proxies, *solar_proxies(analysis.data.solar)))


def planned_alternatives(analysis: Analysis) -> tuple[Alternative, ...]:
    loaded = solar_proxies(analysis.data.solar)
    return tuple(analysis.cached(alternatives, _in_fitted_years(analysis), spec(analysis), loaded))


def alternatives_job(analysis: Analysis) -> Job[pd.DataFrame]:
    return analysis.jobs.get(
        "alternatives", fit_alternatives, _in_fitted_years(analysis), planned_alternatives(analysis)
    )


def _in_fitted_years(analysis: Analysis) -> Records:
    """An alternative changes one thing, so another proxy must not bring other years with it."""
    records, years = analysis.selected, fitted_years(analysis)
    return records if years == records.years else analysis.cached(Records.select, records, years=years)


def windows(analysis: Analysis, method: str) -> Call[TrendWindows]:
    return _as_chosen(analysis, "windows", trend_windows, spec(analysis, method))


def windows_so_far(analysis: Analysis, method: str) -> tuple[TrendWindows, JobProgress | None]:
    """The published windows take minutes, so they fill in as a job."""
    if method != "published":
        return windows(analysis, method).result, None
    job = _published_job(analysis)
    return job.so_far("With so many stations this takes hours. Run it here, or on a cluster with ionotrend windows.")


def _published_job(analysis: Analysis) -> Job[TrendWindows]:
    chosen = spec(analysis, "published").relevant()
    arguments = (analysis.selected, chosen.model, chosen.max_lag, chosen.terms, chosen.options)
    return analysis.jobs.get("windows", published_windows, *arguments, start=few_stations(analysis))


def _outcome(finished: Job[TrendWindows]) -> TrendWindows:
    return finished.so_far()[0]


def windows_caveats(analysis: Analysis, method: str) -> Job[tuple[str, ...]]:
    """For windows that are all in."""
    if method == "published":
        result = analysis.cached(_outcome, _published_job(analysis))
    else:
        result = windows(analysis, method).result
    return caveats_of(analysis, f"{method} windows", result, analysis.selected, spec(analysis, method).relevant())


def open_window(analysis: Analysis) -> tuple[int, int]:
    """The window that was clicked, or the longest."""
    spans, clicked = window_years(analysis.selected), analysis.settings.window
    return clicked if clicked and clicked in spans else max(spans, key=lambda span: span[1] - span[0])


def window_fit(analysis: Analysis) -> TrendFit:
    chosen = spec(analysis, analysis.settings.window_method)
    arguments = (chosen.method, chosen.model, chosen.max_lag, chosen.terms, chosen.options)
    return analysis.cached(fit_window, analysis.selected, open_window(analysis), *arguments)


def window_fit_caveats(analysis: Analysis) -> Job[tuple[str, ...]]:
    inputs = (analysis.selected, open_window(analysis), spec(analysis, analysis.settings.window_method))
    return caveats_of(analysis, "one window", window_fit(analysis), *inputs)
