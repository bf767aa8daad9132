"""The Data page's cards for fetching records, and for joining them to those that are loaded."""

from dataclasses import replace

from ionotrend.core.downloads.service import UNTESTED
from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.extending import Join
from ionotrend.dashboard.figures.content import Chart, Finding, Table
from ionotrend.dashboard.figures.data import fetching as figures
from ionotrend.dashboard.pages.page import Card, Heading, Widgets, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import OF_THE_DATA
from ionotrend.dashboard.workspace.fetching import archive_of, order_of, years_of
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.uploads import overlaps


def catalogue(analysis: Analysis) -> Chart:
    archive, records = archive_of(analysis.settings.wanted), analysis.records
    loaded = () if records.simulation_label else records.stations
    return figures.catalogue_map(archive.service.name, archive.stations(), analysis.settings.wanted.stations, loaded)


def plan(analysis: Analysis) -> Finding:
    """Said before anything is asked for."""
    wanted = analysis.settings.wanted
    terms = archive_of(wanted).service.terms
    try:
        intention = order_of(wanted).intention()
    except InputError as reason:
        invitation = "Click stations on the map, or draw a box around them."
        return Finding("", str(reason) if wanted.stations else invitation, (UNTESTED,), explanation=terms)
    first, last = years_of(wanted)
    what = f"{wanted.quantity} at {listing(wanted.stations, 8)}, {first}–{last}"
    return Finding(what, intention, (UNTESTED,), explanation=terms)


def _choose(state: State, codes: list[str]) -> None:
    state.update(wanted=replace(state.settings.wanted, stations=tuple(sorted(codes))))


def _shown(analysis: Analysis) -> tuple[list[Join], int]:
    if not (found := overlaps(analysis)):
        raise InputError("None of these stations is loaded already.")
    return found, next((row for row, join in enumerate(found) if join.new_code == analysis.settings.join), 0)


def joins(analysis: Analysis) -> Table:
    found, row = _shown(analysis)
    return figures.joins_table(found, analysis.records.quantity, row)


def overlap(analysis: Analysis) -> Chart:
    found, row = _shown(analysis)
    return figures.overlap(found[row], analysis.records.quantity)


MAP_HEIGHT = share_of_screen(0.8, 330, 300)
JOINING = (
    Card(
        "joins",
        joins,
        6,
        "230px",
        on_pick=lambda state, codes: state.update(join=codes[0]),
        on_slides=False,
        about="New stations that share a code or a site with a loaded one.",
    ),
    Card(
        "overlap",
        overlap,
        6,
        "230px",
        on_slides=False,
        about="The loaded and the new values of one station. A step between them would pass for a trend.",
    ),
    Widgets("joining"),
)
FETCHING = (
    Heading("Fetch real records"),
    Widgets("download"),
    Card(
        "catalogue",
        catalogue,
        8,
        MAP_HEIGHT,
        turn=1,
        on_pick=_choose,
        covers=OF_THE_DATA,
        about="The stations that can be asked for. Not every one has every year.",
    ),
    Card("plan", plan, 4, "100%"),
)
