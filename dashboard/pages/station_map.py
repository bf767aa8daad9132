"""The Stations page's map, and what it can be coloured by."""

from dataclasses import replace

from ionotrend.dashboard.figures import station_map as figures
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.workspace.analysis import Analysis


def station_map(analysis: Analysis) -> Chart:
    settings = analysis.settings
    point = settings.point if settings.kriging else None
    chart = figures.station_map(analysis.records, settings.projection, settings.stations, point)
    if settings.kriging:
        return replace(chart, hint="Click anywhere to krige the curve there from the selected stations.")
    return replace(chart, hint="Click, box or lasso to select; Shift adds. Click the sea to select all.")
