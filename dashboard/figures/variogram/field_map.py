"""The kriged field as a picture, with the stations on top."""

import calendar
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import pandas as pd
from scipy.ndimage import map_coordinates

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted
from ionotrend.core.messages import joined
from ionotrend.core.records.edits import month_number
from ionotrend.core.spatial.maps import KrigedMap
from ionotrend.core.spatial.models import DRIFTS
from ionotrend.dashboard.figures import geography, tidy
from ionotrend.dashboard.figures.content import Chart, Layer, Scale
from ionotrend.dashboard.figures.marks import centred_on, map_chart, round_up, station_points
from ionotrend.dashboard.figures.wording import number, with_unit

PIXELS = 70_000
FULL_SUPPORT = 0.45  # from which the field is opaque
FAINTEST = 0.12  # the opacity with no support at all, which still outlines the region
EDGE_DEGREES = 3.0  # over which the picture fades out at the grid's edges


def month_name(month: int, yearly: bool) -> str:
    return str(month // 12) if yearly else f"{calendar.month_name[month % 12 + 1]} {month // 12}"


def field_map(field: KrigedMap, projection: str, anomaly: bool = False, index: int = 0, steady: bool = False) -> Chart:
    """`index` picks one of several months. `steady` colours are the whole year's, and hold still while it is played."""
    records, month = field.records, month_number(field.months[index])
    grids = (len(field.months), len(field.latitude), len(field.longitude))
    shown, support = (
        np.reshape(part, grids)[index] for part in (field.anomaly if anomaly else field.values, field.support)
    )
    column, quantity = month - records.first_month, records.quantity
    readings = np.atleast_2d(field.station_anomalies)[index] if anomaly else records.values[:, column]
    present = ~np.isnan(readings)
    details = [f"{number(value, signed=anomaly)} {quantity.unit}" for value in readings]
    points = station_points(projection, records, details, value=readings)
    rows = np.flatnonzero(~np.isnan(points["value"]))
    points = {
        name: part[rows] if isinstance(part, np.ndarray) else [part[row] for row in rows]
        for name, part in points.items()
    }

    if anomaly:
        limit = float(np.abs(readings[present]).max())
        scale = Scale.about_zero(with_unit("Anomaly", quantity.unit), round_up(limit or 1.0))
    else:
        year = records.values[:, records.months // 12 == month // 12]
        covered = year if steady else np.append(readings, shown[support >= FULL_SUPPORT])
        low, high = float(np.nanmin(covered)), float(np.nanmax(covered))
        room = 0.02 * (high - low) or 0.1 * abs(high) or 1.0
        scale = Scale(quantity.label, low - room, high + room)
    less = f" less the month's mean{f' and {DRIFTS[field.model.drift]}' if field.model.drift else ''}," * anomaly
    title = (
        f"{quantity.name} in {month_name(month, records.yearly)},{less} from {counted(int(present.sum()), 'station')}"
    )
    caption = joined(["Kriged. It fades where the stations say little.", *field.warnings])
    region = tuple(
        part.ravel()
        for part in np.meshgrid(*(side[[*range(0, len(side), 5), -1]] for side in (field.latitude, field.longitude)))
    )
    numbers = partial(_grid_and_stations, field, index)
    chart = map_chart(title, projection, records, {}, numbers, scale, caption, (region[0], region[1]))
    assert chart.x.limits and chart.y.limits
    projection = centred_on(projection, records)
    picture = _picture(field, shown, support, projection, chart.x.limits, chart.y.limits)
    layers = {
        "field": Layer("image", picture),
        "coast": Layer("line", geography.coastline(projection), "ink", size=0.6, alpha=0.5, decoration=True),
        **chart.layers,
        "rims": Layer("points", {side: points[side] for side in "xy"}, "paper", size=14, decoration=True),
        "stations": Layer("points", points, size=10),
    }
    return replace(chart, layers=layers)


def _grid_and_stations(field: KrigedMap, index: int) -> pd.DataFrame:
    records, month = field.records, month_number(field.months[index])
    label, unit = records.quantity.label, records.quantity.unit
    headings = {
        "lat": tidy.LATITUDE,
        "lon": tidy.LONGITUDE,
        "value": label,
        "standard_error": with_unit("Standard error", unit),
        "anomaly": with_unit("Anomaly", unit),
        "support": "Support",
    }
    frame = field.to_frame()
    grid = frame.loc[12 * frame["year"] + frame["month"] - 1 == month, list(headings)].rename(columns=headings)
    readings = {
        label: records.values[:, month - records.first_month],
        headings["anomaly"]: np.atleast_2d(field.station_anomalies)[index],
    }
    table = tidy.stacked({"Kriged": grid, "Station": tidy.by_station(records, readings).dropna(subset=label)})
    return table.assign(**tidy.dates(np.full(len(table), month), records.yearly))


def _picture(
    field: KrigedMap, values: Array, support: Array, projection: str, across: geography.Limits, up: geography.Limits
) -> dict[str, list[object]]:
    """The grid, resampled onto the map's own pixels."""
    north, east = _pixel_places(projection, across, up)
    step = next((float(side[1] - side[0]) for side in (field.latitude, field.longitude) if len(side) > 1), 1.0)
    rows, columns = (north - field.latitude[0]) / step, (east - field.longitude[0]) % 360 / step
    inward = np.minimum(rows, len(field.latitude) - 1 - rows)
    if len(field.longitude) * step >= 360:
        values, support = (np.column_stack([part, part[:, 0]]) for part in (values, support))
    else:
        inward = np.minimum(inward, np.minimum(columns, len(field.longitude) - 1 - columns))
    inside = inward >= 0
    value, opacity = np.full(north.shape, np.nan), np.zeros(north.shape)
    value[inside], backed = (
        map_coordinates(part, [rows[inside], columns[inside]], order=1, mode="nearest") for part in (values, support)
    )
    opacity[inside] = np.clip(backed / FULL_SUPPORT, FAINTEST, 1) * np.minimum(inward[inside] * step / EDGE_DEGREES, 1)
    edges = dict(zip(("left", "right", "bottom", "top"), (*across, *up), strict=True))
    return {name: [part] for name, part in (edges | {"value": value, "opacity": opacity}).items()}


@lru_cache(maxsize=8)
def _pixel_places(projection: str, across: geography.Limits, up: geography.Limits) -> tuple[Array, Array]:
    size = np.sqrt(np.ptp(across) * np.ptp(up) / PIXELS)
    edges = (np.linspace(*side, round(np.ptp(side) / size) + 1) for side in (across, up))
    return geography.places_at(projection, *np.meshgrid(*((side[1:] + side[:-1]) / 2 for side in edges)))
