"""The Trend page."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ionotrend.core.errors import InputError
from ionotrend.core.trend.breakdowns.stations import leave_one_out
from ionotrend.core.trend.checks.sensitivity import paper_table, predictor_table
from ionotrend.core.trend.model.proxies import drift_against
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Table
from ionotrend.dashboard.figures.trend import error_bars, residuals
from ionotrend.dashboard.figures.trend import estimate as figures
from ionotrend.dashboard.figures.trend import forest as trend_forest
from ionotrend.dashboard.figures.trend import proxies as trend_proxies
from ionotrend.dashboard.figures.trend import stations as trend_stations
from ionotrend.dashboard.figures.trend import tables as trend_tables
from ionotrend.dashboard.pages import trend_comparisons
from ionotrend.dashboard.pages.caveats import finding_with_caveats, with_caveats
from ionotrend.dashboard.pages.page import Builder, Card, Chapter, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import METHOD, PROXY, STATIONS, YEARS
from ionotrend.dashboard.workspace.topics import simulations, trends


class Fold(NamedTuple):
    """Cards that are neither shown nor computed until they are asked for. Files have them all."""

    label: str
    cards: tuple[str, ...]
    about: str


FOLDS = {
    "check": Fold(
        "Can the error bar be trusted?",
        ("error-bar-check",),
        "Counts false alarms in simulations on your own stations and gaps.",
    ),
    "residuals": Fold(
        "Residuals", ("residual-calendar", "autocorrelation", "quantiles"), "Shows what the fit leaves over."
    ),
    "coefficients": Fold("Coefficients", ("coefficients",), "Lists every term of the fit."),
    "tables": Fold(
        "The 2017 paper's tables", ("table-2", "table-3", "table-4"), "Its Tables 2 to 4, for your selection."
    ),
}
CHECK_INVITATION = (
    "This simulates records with no trend on the selected stations and gaps, and counts how often each method "
    "reports one. An honest method does so in 5% of the runs."
)


def _of_fit(build: Callable[[TrendFit], Content]) -> Builder:
    return lambda analysis: build(trends.fit(analysis).result)


def finding(analysis: Analysis) -> Finding:
    return finding_with_caveats(figures.finding(trends.fit_among_loaded(analysis)), trends.caveats_job(analysis))


def yearly_means(analysis: Analysis) -> Chart:
    chart = figures.partial_residuals(trends.fit(analysis).result, stations=analysis.settings.station_curves)
    assert chart.x.limits
    start, end = chart.x.limits  # widened, or the tools would cover the last years
    return replace(chart, x=replace(chart.x, limits=(start, end + 0.06 * (end - start))))


def forest(analysis: Analysis) -> Chart:
    fit, planned = trends.fit(analysis).result, trends.planned_alternatives(analysis)
    frame, progress = trends.alternatives_job(analysis).so_far()
    return replace(trend_forest.forest(fit, frame, planned, fold=not analysis.settings.every_choice), progress=progress)


def _proxy_colours(analysis: Analysis) -> dict[str, str]:
    return trend_proxies.proxy_colours(analysis.data.solar["F10.7"], trends.proxies_in_hand(analysis))


def proxy_trends(analysis: Analysis) -> Chart:
    fit = trends.fit_among_loaded(analysis)
    if not fit.proxies:
        raise InputError("This fit has no solar term, so there are no proxies to compare.")
    planned = [each for each in trends.planned_alternatives(analysis) if each.question == "Proxy"]
    if not planned:
        raise InputError("No proxy covers these years. Select others, or load one that does.")
    frame, progress = trends.alternatives_job(analysis).so_far()
    frame = frame[frame["question"] == "Proxy"]
    chart = trend_proxies.under_each_proxy(fit, frame, planned, _proxy_colours(analysis))
    return replace(chart, progress=progress if len(frame) < len(planned) else None)


def proxy_drifts(analysis: Analysis) -> Chart:
    reference, years, drifts = analysis.data.solar["F10.7"], trends.fitted_years(analysis), []
    for proxy in trends.proxies_in_hand(analysis):
        if proxy != reference:
            with suppress(InputError):  # it shares too few of these months
                drifts.append(analysis.cached(drift_against, proxy, reference, years))
    if not drifts:
        raise InputError("No proxy shares enough of these months with F10.7 to show a drift. Select more years.")
    return trend_proxies.drifts(trends.fit_among_loaded(analysis), drifts, reference, _proxy_colours(analysis))


def error_bar_check(analysis: Analysis) -> Table:
    result, progress = simulations.error_bar_job(analysis).so_far(CHECK_INVITATION)
    return replace(error_bars.check(result), progress=progress)


def station_map(analysis: Analysis) -> Chart:
    chart = trend_stations.station_map(trends.by_station(analysis), analysis.settings.projection)
    return with_caveats(chart, trends.station_caveats(analysis))


def left_out(analysis: Analysis) -> Chart:
    records, fit = analysis.selected, trends.fit(analysis).result
    few = trends.few_stations(analysis)
    job = analysis.jobs.get("leave-one-out", leave_one_out, records, trends.spec(analysis).relevant(), start=few)
    frame, progress = job.so_far("Run this to repeat the fit without each station.")
    return replace(trend_stations.left_out(fit, records, frame), progress=progress)


def predictors(analysis: Analysis) -> Table:
    return trend_tables.predictors(analysis.cached(predictor_table, analysis.selected))


def table_of_models(analysis: Analysis, method: str) -> Table:
    spec, records = trends.spec(analysis, method).relevant(), analysis.selected
    job = analysis.jobs.get(f"table {method}", paper_table, records, method, spec.terms, spec.options)
    frame, progress = job.so_far()
    if frame["trend"].isna().all() and progress.finished:
        raise InputError(frame["note"].iloc[0])
    build = trend_tables.least_squares if method == "ols" else trend_tables.published
    return replace(build(frame, records.quantity), progress=progress)


def script(analysis: Analysis, method: str | None = None) -> Script:
    return Script([trends.fit(analysis, method)], ["print(fit)"])


def whole_script(analysis: Analysis) -> Script:
    fits = [call for call in (trends.fit(analysis), trends.fit_with_all_proxies(analysis)) if call]
    compared = trend_comparisons.script(analysis)
    return Script([*fits, *compared.calls], [*(f"print({call.name})" for call in fits), *compared.lines])


TALL, SHORT = share_of_screen(1, 300, 440), share_of_screen(0.38, 60, 270)
MIDDLE = share_of_screen(0.42, 60, 330)
PAGE = Page(
    "trend",
    [
        Card("finding", finding, covers=(STATIONS, YEARS, PROXY)),
        Widgets("choices"),
        Card(
            "partial-residuals",
            yearly_means,
            7,
            TALL,
            file="partial-residuals",
            about="What is left each year once the Sun, the seasons and each station's level are taken out.",
        ),
        Card(
            "forest",
            forest,
            5,
            TALL,
            turn=1,
            file="sensitivity",
            about="The trend again, with one choice changed in each row. Rows that move far are what the answer leans"
            " on.",
        ),
        Widgets("views"),
        Heading("Which solar proxy?"),
        Card(
            "proxy-trends",
            proxy_trends,
            6,
            MIDDLE,
            turn=2,
            file="proxy-trends",
            covers=(PROXY,),
            about="The trend under each measure of solar activity. Together, the data decide their weights.",
        ),
        Card(
            "proxy-drifts",
            proxy_drifts,
            6,
            MIDDLE,
            turn=2,
            file="proxy-drifts",
            about="Proxies drift against each other over decades, and such a drift passes for a trend.",
        ),
        *trend_comparisons.LAYOUT,
        Heading("Station by station"),
        Card(
            "station-trends",
            station_map,
            8,
            MIDDLE,
            turn=5,
            file="station-trends",
            about="Each station's own trend. They are grey if their scatter is no more than noise.",
        ),
        Card(
            "leave-one-out",
            left_out,
            4,
            MIDDLE,
            turn=5,
            file="leave-one-out",
            about="How far the trend moves when one station is left out.",
        ),
        Heading("Checks and tables"),
        Widgets("folds"),
        Widgets("checking"),
        Card(
            "error-bar-check",
            error_bar_check,
            12,
            "175px",
            turn=4,
            file="error-bar-check",
            covers=(METHOD,),
            simulated=True,
            about="How often each method finds a trend in simulated records that have none.",
        ),
        Card(
            "residual-calendar",
            _of_fit(residuals.by_month),
            6,
            SHORT,
            turn=4,
            file="residuals",
            about="What the fit leaves over, by year and month. A pattern here means a missing term.",
        ),
        Card(
            "autocorrelation",
            _of_fit(residuals.correlations),
            3,
            SHORT,
            turn=4,
            file="autocorrelation",
            about="How long the fit's errors persist.",
        ),
        Card(
            "quantiles",
            _of_fit(residuals.quantiles),
            3,
            SHORT,
            turn=4,
            file="quantiles",
            about="The fit's errors against a normal distribution's. Ends that curl away are heavy tails.",
        ),
        Card(
            "coefficients",
            _of_fit(figures.coefficients),
            12,
            "340px",
            turn=4,
            file="coefficients",
            in_report=False,
            about="Every term of the fit, with its standard error.",
        ),
        Card(
            "table-2",
            predictors,
            12,
            "100%",
            turn=4,
            file="predictors",
            about="The spread of the solar and magnetic predictors at these stations.",
        ),
        Card(
            "table-3",
            partial(table_of_models, method="ols"),
            5,
            "360px",
            turn=4,
            file="least-squares-trends",
            about="The trend by ordinary least squares, under each of the 2017 paper's ten sets of magnetic terms.",
        ),
        Card(
            "table-4",
            partial(table_of_models, method="published"),
            7,
            "360px",
            turn=4,
            file="published-trends",
            about="The same by that paper's own method, whose errors are far too small.",
        ),
    ],
    whole_script,
    Chapter(
        "Trend",
        "One straight line is fitted to all stations, beside the Sun and the seasons. Its standard error is the larger "
        "of two: the covariance model's own, and a jackknife's, which refits without the run of L years around each "
        "year in turn, partial runs at both ends included. For n years with data, L is 8, but from n/7 to n/4, and w "
        "is the share of a year that a whole run covers. The interval uses Student's t with n/L − 1 degrees of "
        "freedom. It allows for noise that the stations share for a few years, but not for a drift.",
        "Y(s; t) = a(s) + β t + Σⱼ bⱼ(s) zⱼ(t) + ε;   SE² = max(SE²(model), (1 − L/n) Σₖ (β₍₋ₖ₎ − β)² / Σ w²)",
    ),
    about="The long-term trend, and what it leans on.",
)
