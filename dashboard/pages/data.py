"""The Data page: what was read, dropped and repaired."""

from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.reading.monthly.daily_curve import daily_curves
from ionotrend.core.trend.breakdowns.by_hour import caveats_by_hour, trend_by_hour
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.figures.data import reading as figures
from ionotrend.dashboard.figures.data.daily_curve import daily_curve
from ionotrend.dashboard.figures.data.notes import notes_table
from ionotrend.dashboard.pages import fetching
from ionotrend.dashboard.pages.caveats import with_caveats
from ionotrend.dashboard.pages.page import Card, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import HOUR, PROXY, TERMS
from ionotrend.dashboard.workspace.dropped_files import Outcome
from ionotrend.dashboard.workspace.topics import one_station, trends

INVITATION = (
    "Drop tables (CSV, text, xlsx, Parquet); GIRO, SAO, IIWG, NICT, UKSSDC, BoM or SPIDR files; station tables; "
    "solar indices; or a session. They may be packed as zip, tar, gz, bz2 or xz. "
    "What was recognised shows here before anything changes."
)


def finding(analysis: Analysis) -> Finding:
    return figures.finding(analysis.data)


def _outcome(analysis: Analysis) -> Outcome:
    if not analysis.dropped_files:
        raise InputError(INVITATION)
    return analysis.dropped_files.outcome(analysis.data.options)


def recognised(analysis: Analysis) -> Table:
    outcome = _outcome(analysis)
    if outcome.problem:
        words = "These files give no records yet. The reason is beside the first rows."
    elif outcome.records:
        words = f"This gives {outcome.records.summary}."
    else:
        words = "There are no measurements here. Use the files as solar indices, or for the studies."
    if outcome.dataset is None:
        return figures.unread(analysis.dropped_files.uploads, words)
    return figures.recognised(outcome.dataset.files, words)


def preview(analysis: Analysis) -> Table:
    _outcome(analysis)  # a question decides which file is on show
    analysis.dropped_files.previews()
    if not (shown := analysis.dropped_files.shown):
        raise InputError("There is no file in what was dropped.")
    return figures.first_rows(shown)


def file_notes(analysis: Analysis) -> Table:
    outcome = _outcome(analysis)
    noted = outcome.records or outcome.dataset
    return notes_table(noted.notes if noted else ())


def dropped_daily(analysis: Analysis) -> Chart:
    outcome, options = _outcome(analysis), replace(analysis.data.options, merge=())
    if outcome.dataset is None:
        raise InputError("The files have not been read yet.")
    return daily_curve(analysis.cached(daily_curves, outcome.dataset, options), outcome.dataset.quantity, options)


def daily(analysis: Analysis) -> Chart:
    dataset, options = analysis.data.dataset, analysis.data.options
    return daily_curve(analysis.cached(daily_curves, dataset, options, inspected(analysis)), dataset.quantity, options)


def sources(analysis: Analysis) -> Table:
    return figures.sources(analysis.data)


def account(analysis: Analysis) -> Table:
    return figures.account(analysis.data.reading_in_use)


def inspected(analysis: Analysis) -> str:
    """The station that was asked for, or else the one with the most repairs."""
    codes, asked = analysis.records.stations, analysis.settings.inspected
    if asked in codes:
        return str(asked)
    counts = analysis.data.reading.repair_counts()
    return max(codes, key=lambda code: counts.get(code, 0))


def repairs(analysis: Analysis) -> Chart:
    return figures.repairs(analysis.data.reading, inspected(analysis), one_station.all_suspects(analysis))


def by_hour(analysis: Analysis) -> Chart:
    data, settings = analysis.data, analysis.settings
    options, spec = replace(data.options, hour=12), trends.spec(analysis.untuned())
    asked = (data.without_masked_parts, options, spec, settings.stations, settings.years, data.edits)
    frame, progress = analysis.jobs.get("hours", trend_by_hour, *asked).so_far()
    if frame["trend"].isna().all() and progress.finished:
        raise InputError(frame["note"].iloc[len(frame) // 2])
    chart = replace(figures.by_hour(frame, analysis.records.quantity, spec.method), progress=progress)
    if not progress.finished:  # the caveats would take the workers from it
        return chart
    return with_caveats(chart, analysis.jobs.get("caveats of the hours", caveats_by_hour, *asked, False, data.solar))


def script(analysis: Analysis) -> Script:
    return Script([], ['print(*records.notes, sep="\\n")'])


HEIGHT = share_of_screen(0.36, 60, 260)
PAGE = Page(
    "data",
    [
        Card("finding", finding),
        Widgets("dropper"),
        Card(
            "recognised",
            recognised,
            8,
            "100%",
            tallest="170px",
            on_slides=False,
            about="What each dropped or fetched file was taken for. Nothing changes until you press a button below.",
        ),
        Widgets("uses"),
        *fetching.JOINING,
        Card(
            "preview",
            preview,
            7,
            "100%",
            on_slides=False,
            about="The file's first rows, and what each column was taken for.",
        ),
        Widgets("question"),
        Card(
            "dropped-daily",
            dropped_daily,
            5,
            share_of_screen(0.33, 60, 255),
            on_slides=False,
            about="The usual day in the new files. A peak far from early afternoon suggests a wrong time zone.",
        ),
        Card(
            "file-notes",
            file_notes,
            height="100%",
            tallest="260px",
            on_slides=False,
            about="What was dropped, converted or not understood.",
        ),
        *fetching.FETCHING,
        Heading("Save and share"),
        Widgets("sharing"),
        Heading("From rows to months"),
        Widgets("monthly"),
        Card(
            "repairs",
            repairs,
            8,
            HEIGHT,
            turn=2,
            covers=(TERMS, PROXY),  # they only rank the suspects
            about="The values that quality control dropped or changed at one station.",
        ),
        Card(
            "account",
            account,
            4,
            HEIGHT,
            turn=2,
            file="rows",
            about="Every row that was read, and why any was left out.",
        ),
        Card(
            "daily",
            daily,
            5,
            HEIGHT,
            turn=2,
            file="daily-curve",
            covers=(HOUR,),
            about="The usual day at this station, and the window of hours that stands for it.",
        ),
        Card(
            "by-hour",
            by_hour,
            7,
            HEIGHT,
            turn=2,
            file="trend-by-hour",
            covers=(HOUR,),
            about="The trend if another local hour stood for the day.",
        ),
        Card(
            "sources",
            sources,
            12,
            "100%",
            tallest="300px",
            turn=2,
            about="The files behind the records, with checksums.",
        ),
    ],
    script,
    about="Load, fetch and check records.",
)
