"""The Data page: what was read, dropped, repaired and flagged."""

from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.trend.by_hour import trend_by_hour
from ionotrend.core.trend.suspects import suspicious_values
from ionotrend.dashboard.figures import data as figures
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.pages.page import Card, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.topics import trends

INVITATION = (
    "Drop tables (CSV, text, xlsx, Parquet), GIRO, BoM, NICT or SPIDR files, station tables, solar indices "
    "or a session, plain or as .gz or .zip. What was recognised shows here before anything changes."
)


def finding(analysis: Analysis) -> Finding:
    return figures.finding(analysis.data)


def recognised(analysis: Analysis) -> Table:
    if not analysis.tray:
        raise InputError(INVITATION)
    dataset = analysis.tray.dataset()
    outcome = "There are no measurements here. Use the files as solar indices, or for the studies."
    if any(file.rows for file in dataset.files):
        try:
            records = analysis.cached(reduce_to_months, dataset, replace(analysis.data.options, merge=())).records
            outcome = " ".join([f"This gives {records.summary}.", *records.notes])
        except InputError as reason:
            outcome = str(reason)
    return figures.recognised(dataset.files, outcome)


def sources(analysis: Analysis) -> Table:
    return figures.sources(analysis.data)


def account(analysis: Analysis) -> Table:
    return figures.account(analysis.data.reading)


def flagged(analysis: Analysis) -> Table:
    return figures.flagged(analysis.cached(suspicious_values, analysis.records), analysis.records.quantity)


def inspected(analysis: Analysis) -> str:
    """The station that was asked for, or else the one with the most repairs."""
    codes, asked = analysis.records.stations, analysis.settings.inspected
    if asked in codes:
        return str(asked)
    counts = analysis.data.reading.repair_counts()
    return max(codes, key=lambda code: counts.get(code, 0))


def repairs(analysis: Analysis) -> Chart:
    flags = analysis.cached(suspicious_values, analysis.records)
    return figures.repairs(analysis.data.reading, inspected(analysis), flags)


def by_hour(analysis: Analysis) -> Chart:
    data, settings = analysis.data, analysis.settings
    options, choice = replace(data.options, hour=12), trends.choice(analysis.untuned())
    job = analysis.jobs.get("hours", trend_by_hour, data.dataset, options, choice, settings.stations, settings.years)
    frame, work = job.so_far()
    if frame["trend"].isna().all() and work.finished:
        raise InputError(frame["note"].iloc[len(frame) // 2])
    return replace(figures.by_hour(frame, analysis.records.quantity, choice.method), work=work)


def script(analysis: Analysis) -> Script:
    return Script([], ['print(*records.notes, sep="\\n")'])


HEIGHT = share_of_screen(0.36, 60, 260)
PAGE = Page(
    "data",
    [
        Card("finding", finding),
        Widgets("dropper"),
        Card("recognised", recognised, 8, "100%", tallest="230px"),
        Widgets("uses"),
        Heading("Save and share"),
        Widgets("sharing"),
        Heading("From rows to months"),
        Widgets("monthly"),
        Card("repairs", repairs, 8, HEIGHT, turn=1),
        Card("account", account, 4, HEIGHT, turn=1, file="rows"),
        Card("by-hour", by_hour, 7, HEIGHT, turn=2, file="trend-by-hour"),
        Card("flagged", flagged, 5, HEIGHT, turn=2, file="flagged"),
        Card("sources", sources, tallest="300px", turn=2),
    ],
    script,
)
