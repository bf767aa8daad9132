"""The map of the stations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ionotrend.core.errors import counted
from ionotrend.core.records import Records
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Layer
from ionotrend.dashboard.figures.geography import project
from ionotrend.dashboard.figures.marks import map_chart, station_points
from ionotrend.dashboard.figures.stations import MOST_NAMED
from ionotrend.dashboard.figures.wording import place


def station_map(
    records: Records,
    projection: str,
    selected: Sequence[str] | None = None,
    starred: tuple[float, float] | None = None,
) -> Chart:
    chosen = np.isin(records.stations, records.stations if selected is None else selected)
    details = [
        f"{place(latitude, longitude)}\n{counted(int(row.sum()), 'month')}, "
        f"{records.months[row][0] // 12}–{records.months[row][-1] // 12}"
        for latitude, longitude, row in zip(records.latitude, records.longitude, records.observed, strict=True)
    ]
    colours = np.where(chosen, "blue", "faint").astype(object)
    if chosen.sum() <= MOST_NAMED:
        colours[chosen] = SERIES[: chosen.sum()]
    points = station_points(
        projection,
        records,
        details,
        key=records.stations,
        picked=chosen & ~chosen.all(),
        colour=list(colours),
        size=np.where(chosen, 7.0, 5.0),
    )
    picked = np.reshape(starred or (), (-1, 2))
    star = Layer(
        "points", dict(zip("xy", project(projection, *picked.T), strict=True)), "green", size=16, marker="star"
    )
    chart = map_chart("Stations", projection, records, {"stations": Layer("points", points), "point": star})
    lines = chart.layers["graticule"].data
    if np.ptp(chart.x.limits or 0) > 0.7 * (np.nanmax(lines["x"]) - np.nanmin(lines["x"])):
        return replace(chart, y=Axis(limits=(np.nanmin(lines["y"]), np.nanmax(lines["y"]))))  # room for the whole globe
    return chart
