"""The Stations page: where the stations are, what they measured, and when."""

from contextlib import suppress
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.figures.marks import year_axis
from ionotrend.dashboard.figures.stations import network as figures
from ionotrend.dashboard.figures.stations.suspects import ranked
from ionotrend.dashboard.pages.page import Card, Chapter, Heading, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.pages.station_map import station_map
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import STATIONS, YEARS
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES
from ionotrend.dashboard.workspace.topics import one_station, spatial


def finding(analysis: Analysis) -> Finding:
    records = analysis.selected
    if kriged := spatial.kriged(analysis):
        return figures.kriged_finding(kriged.result, records, bool(analysis.settings.tuning(CURVES).model))
    return figures.finding(records, records.notes if analysis.data.reading.dropped else ())


def curves(analysis: Analysis) -> Chart:
    records, settings, kriged = analysis.in_years, analysis.settings, None
    with suppress(InputError):  # the page's sentence gives the reason
        kriged = call.result if (call := spatial.kriged(analysis)) else None
    several = (
        len(set(records.stations).intersection(records.stations if settings.stations is None else settings.stations))
        > 1
    )
    methods = ("simple", "M2") if several and not kriged else ()
    chart = figures.curves(
        records,
        settings.stations,
        means=[spatial.mean(analysis, method).result for method in methods],
        kriged=kriged,
        baseline=spatial.mean(analysis.changed(stations=None), "M2").result if settings.anomaly else None,
        flux=analysis.data.solar["F10.7"],
    )
    return replace(chart, hint="Click a curve to open its station. Drag to zoom.")


def coverage(analysis: Analysis) -> Chart:
    return figures.coverage(analysis.in_years, analysis.settings.stations)


def station_count(analysis: Analysis) -> Chart:
    return replace(figures.station_count(analysis.selected), x=year_axis(analysis.in_years))


def suspects(analysis: Analysis) -> Table:
    table = ranked(one_station.all_suspects(analysis), analysis.records)
    return replace(table, hint="Nothing changes until you accept one. Click a row to open its station.")


def _select_on_map(state: State, codes: list[str]) -> None:
    if not state.settings.kriging:
        state.select_stations(codes)


def script(analysis: Analysis) -> Script:
    if kriged := spatial.kriged(analysis):
        return Script([kriged], ["print(kriged.curve, kriged.lower, kriged.upper)"])
    return Script([spatial.mean(analysis, "M2")], ["print(mean.curve)"])


UPPER, LOWER = share_of_screen(0.6, 172, 300), share_of_screen(0.4, 172)
PAGE = Page(
    "stations",
    [
        Card("finding", finding, covers=(STATIONS, YEARS)),
        Widgets("choices"),
        Card(
            "station-map",
            station_map,
            6,
            UPPER,
            on_pick=_select_on_map,
            file="map",
            about="Where the stations are. Click one to look at it, or draw around several to select them.",
        ),
        Card(
            "curves",
            curves,
            6,
            UPPER,
            turn=1,
            file="curves",
            about="Each station's monthly values, with the network's mean and the solar flux that drives them.",
        ),
        Card(
            "station-count",
            station_count,
            6,
            LOWER,
            turn=2,
            file="station-count",
            about="How many of the selected stations have a value in each month.",
        ),
        Card(
            "coverage",
            coverage,
            6,
            LOWER,
            turn=2,
            file="coverage",
            about="A row for each station, filled where it has a value.",
        ),
        Heading("Suspect stretches, masks and breaks"),
        Widgets("edits"),
        Card(
            "suspects",
            suspects,
            tallest="440px",
            turn=3,
            on_pick=mending.add,
            file="flagged",
            in_report=False,
            about="Stretches where a station parts from its neighbours, ranked by how far they move the trend.",
        ),
    ],
    script,
    Chapter(
        "Stations",
        "Each station gives one curve, with gaps of up to decades. The solar cycle and the seasons dominate every "
        "curve, so any trend must be found beneath them.",
        "X(s; t) = μ(t) + ε(s; t)",
        settings={"kriging": False},
    ),
    about="The network and its curves.",
)
