"""The Trend page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.sensitivity import Choice, alternatives, compare, paper_table, predictor_table
from ionotrend.core.trend.stations import leave_one_out, station_trends
from ionotrend.dashboard.figures import error_bars, residuals, trend_stations, trend_tables
from ionotrend.dashboard.figures import trend as figures
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Table
from ionotrend.dashboard.pages.page import Builder, Card, Chapter, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import NothingYet, Work
from ionotrend.dashboard.workspace.topics import simulations, trends

MOST_UNASKED = 120  # stations; beyond that, refitting without each waits for a click
CHECK_INVITATION = (
    "This simulates records with no trend on the selected stations and gaps, and counts how often each method "
    "reports one. An honest method does so in 5% of the runs."
)


def _of_fit(build: Callable[[TrendFit], Content]) -> Builder:
    return lambda analysis: build(trends.fit(analysis).result)


def _plan_alternatives(records: Records, choice: Choice) -> Batch[pd.DataFrame]:
    return compare(records, alternatives(choice))


def _alternatives(analysis: Analysis) -> tuple[pd.DataFrame, Work]:
    return analysis.jobs.get("alternatives", _plan_alternatives, analysis.selected, trends.choice(analysis)).so_far()


def finding(analysis: Analysis) -> Finding:
    """The proxy matters most, so the other proxies are fitted at once, and don't wait for the other choices."""
    fit, others = trends.fit(analysis).result, {}
    for choice in trends.choice(analysis).other_proxies():
        with suppress(InputError):
            other = trends.fit_as(analysis, choice).result
            others[str(other.proxy)] = other.trend
    try:
        frame, work = _alternatives(analysis)
        rows = frame.loc[frame["group"] != "Proxy", ["choice", "trend"]].to_numpy()
        others |= {name[0].lower() + name[1:]: trend for name, trend in rows}
    except NothingYet as waiting:
        work = waiting.work
    return replace(figures.finding(fit, others), work=work)


def forest(analysis: Analysis) -> Chart:
    fit, planned = trends.fit(analysis).result, [str(row["choice"]) for row, _ in alternatives(trends.choice(analysis))]
    frame, work = _alternatives(analysis)
    return replace(figures.forest(fit, frame, planned), work=work)


def error_bar_check(analysis: Analysis) -> Table:
    result, work = simulations.error_bar_job(analysis).so_far(CHECK_INVITATION)
    return replace(error_bars.check(result), work=work)


def station_map(analysis: Analysis) -> Chart:
    result = analysis.cached(station_trends, analysis.selected, terms=trends.choice(analysis).terms)
    return trend_stations.station_map(result, analysis.settings.projection)


def left_out(analysis: Analysis) -> Chart:
    records, fit = analysis.selected, trends.fit(analysis).result
    few = len(records.stations) <= MOST_UNASKED
    job = analysis.jobs.get("leave-one-out", leave_one_out, records, trends.choice(analysis).relevant(), start=few)
    frame, work = job.so_far("Run this to repeat the fit without each station.")
    return replace(trend_stations.left_out(fit, records, frame), work=work)


def predictors(analysis: Analysis) -> Table:
    return trend_tables.predictors(analysis.cached(predictor_table, analysis.selected))


def table_of_models(analysis: Analysis, method: str) -> Table:
    choice, records = trends.choice(analysis, method).relevant(), analysis.selected
    job = analysis.jobs.get(f"table {method}", paper_table, records, method, choice.terms, choice.options)
    frame, work = job.so_far()
    if frame["trend"].isna().all() and work.finished:
        raise InputError(frame["note"].iloc[0])
    build = trend_tables.least_squares if method == "ols" else trend_tables.published
    return replace(build(frame, records.quantity), work=work)


def script(analysis: Analysis, method: str | None = None) -> Script:
    return Script([trends.fit(analysis, method)], ["print(fit)"])


TALL, SHORT = share_of_screen(1, 215, 420), share_of_screen(0.38, 60, 270)
PAGE = Page(
    "trend",
    [
        Card("finding", finding),
        Widgets("choices"),
        Card("partial-residuals", _of_fit(figures.partial_residuals), 7, TALL, file="partial-residuals"),
        Card("forest", forest, 5, TALL, file="sensitivity"),
        Heading("Can the error bar be trusted?"),
        Widgets("checking"),
        Card("error-bar-check", error_bar_check, 12, "175px", turn=1, file="error-bar-check", simulated=True),
        Heading("Station by station"),
        Card("station-trends", station_map, 6, SHORT, turn=2, file="station-trends"),
        Card("leave-one-out", left_out, 6, SHORT, turn=2, file="leave-one-out"),
        Heading("Residuals"),
        Card("residual-calendar", _of_fit(residuals.by_month), 6, SHORT, turn=1, file="residuals"),
        Card("autocorrelation", _of_fit(residuals.correlations), 3, SHORT, turn=1, file="autocorrelation"),
        Card("quantiles", _of_fit(residuals.quantiles), 3, SHORT, turn=1, file="quantiles"),
        Heading("Coefficients, and the 2017 paper's tables for this selection"),
        Card("coefficients", _of_fit(figures.coefficients), 6, "340px", turn=3, file="coefficients", in_report=False),
        Card("table-2", predictors, 6, "340px", turn=3, file="predictors"),
        Card("table-3", partial(table_of_models, method="ols"), 5, "360px", turn=3, file="least-squares-trends"),
        Card("table-4", partial(table_of_models, method="published"), 7, "360px", turn=3, file="published-trends"),
    ],
    script,
    Chapter(
        "Trend",
        "One straight line is fitted to all stations, beside the Sun and the seasons. The calibrated interval comes "
        "from refitting without each run of years, so slow noise that the stations share cannot pass for a trend.",
        "Y(s; t) = a(s) + β t + Σⱼ bⱼ(s) zⱼ(t) + ε;   SE² = (K − 1)/K Σₖ (β₍₋ₖ₎ − mean β₍₋ₖ₎)²",
        slides=("partial-residuals", "sensitivity"),
    ),
)
