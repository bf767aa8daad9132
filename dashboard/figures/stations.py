"""The Stations page: where the stations are, what they measured, and when."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ionotrend.core.arrays import month_label, runs
from ionotrend.core.errors import InputError, counted
from ionotrend.core.functional.mean import anomalies
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Finding, Layer
from ionotrend.dashboard.figures.geography import project
from ionotrend.dashboard.figures.marks import (
    broken_curves,
    lone_values,
    map_chart,
    monthly_band,
    station_points,
    year_axis,
)
from ionotrend.dashboard.figures.wording import number, place, station_titles, with_unit
from ionotrend.dashboard.workspace.analysis import Analysis

MOST_NAMED = 4  # curves that get a colour and a legend entry of their own


def finding(analysis: Analysis) -> Finding:
    records = analysis.selected
    count, at_once = len(records.stations), int(records.observed.sum(axis=0).max())
    who = station_titles(records)[0] if count == 1 else f"{count} stations"
    values = counted(int(records.observed.sum()), "monthly value")
    detail = f"That is {records.observed.mean():.0%} of the months."
    if count > 1:
        detail += f" At most {at_once} ran at once."
    if kriged := analysis.kriged():
        half, unit = np.nanmedian(kriged.upper - kriged.curve), records.quantity.unit
        where = place(kriged.latitude, kriged.longitude)
        headline = f"At {where}, {records.quantity.name} is kriged to ±{number(half, 2)} {unit}"
        origin = "hand-tuned" if analysis.settings.tuning("mean").model else "automatic"
        return Finding(
            f"{headline} in a typical month.", f"The 95% band, from {who} and the {origin} variogram.", kriged.warnings
        )
    return Finding(
        f"{who} gave {values} of {records.quantity.name} over {records.period}.",
        detail,
        records.notes if analysis.data.reading.dropped else (),
    )


def station_map(analysis: Analysis) -> Chart:
    records, chosen, projection = analysis.records, analysis.chosen, analysis.settings.projection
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
    hint = "Click, box or lasso to select; Shift adds. Click the sea to select all."
    settings = analysis.settings
    if settings.kriging:
        hint = "Click anywhere to krige the curve there from the selected stations."
    picked = np.reshape((settings.point or ()) if settings.kriging else (), (-1, 2))
    star = Layer(
        "points", dict(zip("xy", project(projection, *picked.T), strict=True)), "green", size=16, marker="star"
    )
    chart = map_chart("Stations", projection, records, {"stations": Layer("points", points), "point": star})
    chart = replace(chart, hint=hint)
    lines = chart.layers["graticule"].data
    if np.ptp(chart.x.limits or 0) > 0.7 * (np.nanmax(lines["x"]) - np.nanmin(lines["x"])):
        return replace(chart, y=Axis(limits=(np.nanmin(lines["y"]), np.nanmax(lines["y"]))))  # room for the whole globe
    return chart


def curves(analysis: Analysis) -> Chart:
    """The selected curves over the rest, with the solar flux (Gromenko, Kokoszka and Sojka 2017, Fig. 2)."""
    records, anomaly = analysis.in_years, analysis.settings.anomaly
    chosen = np.isin(records.stations, np.array(analysis.records.stations)[analysis.chosen])
    values = anomalies(records, analysis.network_mean) if anomaly else records.values
    titles, few = station_titles(records), chosen.sum() <= MOST_NAMED

    def layer(rows: np.ndarray, colour: str, size: float, alpha: float, label: str = "") -> Layer:
        named = {"tip": [titles[row] for row in rows], "key": [records.stations[row] for row in rows]}
        return Layer("curves", broken_curves(records.time, values[rows]) | named, colour, label, size, alpha)

    kriged = None
    with suppress(InputError):  # the page's sentence gives the reason
        kriged = analysis.kriged()
    in_colour = chosen & (few or not kriged)  # many curves would hide the kriged band

    layers = {
        "others": layer(np.flatnonzero(~in_colour), "faint", 0.8, 0.5),
        "selected": layer(np.flatnonzero(in_colour & ~few), "sky", 0.9, 0.55, "Selected"),
    }

    def in_view(time: np.ndarray, curve: np.ndarray) -> np.ndarray:
        return curve - analysis.network_mean.curve[np.isin(records.time, time)] if anomaly else curve

    means = {"simple": ("Plain mean", "red", True), "M2": ("Weighted mean", "ink", False)}
    for method, (label, colour, dashed) in means.items():
        x = y = np.array([])
        if chosen.sum() > 1 and not kriged:
            mean = analysis.mean(method)
            x, y = mean.time, in_view(mean.time, mean.curve)
        layers[method] = Layer("line", {"x": x, "y": y}, colour, label, 1.1, dashed=dashed)

    # Colours follow the order on the map, which includes selected stations with no data in these years.
    codes = np.array(analysis.records.stations)[analysis.chosen].tolist() if few else []
    for slot in range(MOST_NAMED):
        rows = np.flatnonzero(np.isin(records.stations, codes[slot : slot + 1]))
        layers[f"station {slot + 1}"] = layer(
            rows, SERIES[slot], 1.4, 1, records.stations[rows[0]] if rows.size else "Station"
        )
    layers["lone"] = Layer("points", lone_values(records.time, values[chosen]), "blue", size=3)

    time = kriged.time if kriged else np.array([])
    curve, lower, upper = (
        in_view(time, getattr(kriged, part)) if kriged else time for part in ("curve", "lower", "upper")
    )
    layers["band"] = monthly_band(time, lower, upper, "green", "95% band")
    layers["kriged"] = Layer("line", {"x": time, "y": curve}, "ink", "Kriged", 1.2)

    flux = analysis.data.solar["F10.7"].at(records.months)
    layers["flux"] = Layer("line", {"x": records.time, "y": flux}, "yellow", "F10.7", 1.3, right_axis=True)
    # The flux gets the lowest quarter of the frame, so that it does not hide the curves.
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    spread = high - low or 1.0
    name = f"{records.quantity.name} anomaly" if anomaly else records.quantity.name
    return Chart(
        "Departure from the whole network's weighted mean" if anomaly else "Monthly curves",
        year_axis(records),
        Axis(with_unit(name, records.quantity.unit), (low - 0.28 * spread, high + 0.03 * spread)),
        layers,
        right=Axis("F10.7 (sfu)", (50, 1050), {100: "100", 200: "200", 300: "300"}),
        hint="Click a curve to select its station. Drag to zoom.",
    )


def coverage(analysis: Analysis) -> Chart:
    records = analysis.in_years
    chosen = set(np.array(analysis.records.stations)[analysis.chosen])
    order, titles = np.argsort(records.latitude, kind="stable"), station_titles(records)
    stretches = [(rank, row, *run) for rank, row in enumerate(order) for run in runs(records.observed[row])]
    rank, rows, start, stop = np.array(stretches).T
    start, stop = start + records.first_month, stop + records.first_month
    cells = {
        "left": start / 12,
        "right": stop / 12,
        "bottom": rank - 0.42,
        "top": rank + 0.42,
        "colour": ["blue" if records.stations[row] in chosen else "faint" for row in rows],
        "key": [records.stations[row] for row in rows],
        "tip": [
            f"{titles[r]}\n{month_label(a)} to {month_label(b - 1)}" for r, a, b in zip(rows, start, stop, strict=True)
        ],
    }
    ticks = {float(i): f"{records.latitude[order[i]]:.0f}°" for i in range(0, len(order), -(-len(order) // 8))}
    y = Axis("Stations by latitude", (-1, len(order)), ticks)
    return Chart("Coverage by station and month", year_axis(records), y, {"coverage": Layer("cells", cells)})


def station_count(analysis: Analysis) -> Chart:
    """Gromenko, Kokoszka and Sojka (2017), Fig. 4."""
    records = analysis.selected
    count = records.observed.sum(axis=0)
    tips = [
        f"{month_label(month)}: {counted(int(n), 'station')}" for month, n in zip(records.months, count, strict=True)
    ]
    layers = {
        "area": Layer(
            "band", {"x": records.time, "lower": 0 * count, "upper": count}, "blue", alpha=0.15, decoration=True
        ),
        "count": Layer("line", {"x": records.time, "y": count, "tip": tips}, "blue", size=1.2),
    }
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500) if count.max() <= 5 * step)
    y = Axis("Stations", (0, 1.08 * count.max()), {float(n): str(n) for n in range(0, count.max() + 1, step)})
    return Chart("Stations observed in each month", year_axis(analysis.in_years), y, layers)
