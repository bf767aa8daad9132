"""The Stations page's map, and what it can be coloured by."""

from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.spatial.station_means import station_means
from ionotrend.core.trend.breakdowns.stations import station_trends
from ionotrend.core.trend.checks.suspects import find_suspects, suspicion
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.stations import station_map as figures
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
                return figures.by_trend(whole.cached(station_trends, records, terms=trends.spec(whole).terms))
            case "error":
                return figures.by_error(spatial.validation(whole).result)
            case "suspicion":
                suspects = whole.cached(find_suspects, records, terms=trends.spec(whole).terms)
                return figures.by_suspicion(suspicion(suspects, records.stations), records.quantity)
        return figures.by_length(records)
    except InputError as reason:
        return figures.unavailable(COLOURINGS[choice], str(reason))


def station_map(analysis: Analysis) -> Chart:
    settings = analysis.settings
    point = settings.point if settings.kriging else None
    chart = figures.station_map(analysis.records, settings.projection, settings.stations, point, colouring(analysis))
    if settings.kriging:
        return replace(chart, hint="Click anywhere to krige the curve there from the selected stations.")
    return replace(chart, hint="Click a station to open it. Box or lasso to select; Shift adds.")
