"""The Stations page's map, and what it can be coloured by."""

from contextlib import suppress
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.messages import joined
from ionotrend.core.spatial.station_means import station_means
from ionotrend.core.trend.checks.suspects import find_suspects, suspicion
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.stations import station_map as figures
from ionotrend.dashboard.pages.caveats import with_caveats
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import COLOURINGS
from ionotrend.dashboard.workspace.topics import spatial, trends


def colouring(analysis: Analysis) -> figures.Colouring:
    """Of every station, over the selected years, so that selecting stations neither changes nor recomputes it."""
    whole, choice = analysis.changed(stations=None), analysis.settings.colour_by
    try:
        records = whole.selected
        match choice:
            case "mean":
                return figures.by_mean(records, whole.cached(station_means, records))
            case "trend":
                return figures.by_trend(trends.by_station(whole))
            case "error":
                return figures.by_error(spatial.validation(whole).result)
            case "suspicion":
                suspects = whole.cached(find_suspects, records, terms=trends.spec(whole).terms)
                shown = figures.by_suspicion(suspicion(suspects, records.stations), records.quantity)
                return replace(shown, caption=joined([shown.caption, suspects.attrs["not_judged"]]))
        return figures.by_length(records)
    except InputError as reason:
        return figures.unavailable(COLOURINGS[choice], str(reason))


def station_map(analysis: Analysis) -> Chart:
    settings = analysis.settings
    point = settings.point if settings.kriging else None
    chart = figures.station_map(analysis.records, settings.projection, settings.stations, point, colouring(analysis))
    if settings.colour_by == "trend":
        with suppress(InputError):  # the caption says why there are no trends
            chart = with_caveats(chart, trends.station_caveats(analysis.changed(stations=None)))
    if settings.kriging:
        return replace(chart, hint="Click anywhere to krige the curve there from the selected stations.")
    return replace(chart, hint="Click a station to open it. Box or lasso to select; Shift adds.")
