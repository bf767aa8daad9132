"""The trend station by station."""

from dataclasses import replace

import numpy as np

from ionotrend.core.errors import counted
from ionotrend.core.trend.result import SIGNIFICANCE, p_in_words
from ionotrend.core.trend.stations import leave_one_out, station_trends
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Scale
from ionotrend.dashboard.figures.marks import map_chart, station_points
from ionotrend.dashboard.figures.wording import number, station_titles, trend_label
from ionotrend.dashboard.workspace.analysis import Analysis

MOST_UNASKED = 120  # stations; beyond that, refitting without each waits for a click


def station_map(analysis: Analysis) -> Chart:
    result = analysis.cached(station_trends, analysis.selected, terms=analysis.choice().terms)
    frame, quantity, projection = result.to_frame(), result.quantity, analysis.settings.projection
    records, trends = analysis.selected.select(frame["station"]), frame["trend"].to_numpy() * quantity.trend_scale
    details = [
        f"{number(trend, signed=True)} {quantity.trend_unit}, {p_in_words(p)}\n{first}–{last}"
        for trend, p, first, last in zip(trends, frame["p_value"], frame["first_year"], frame["last_year"], strict=True)
    ]
    strong = frame["p_value"].to_numpy() < SIGNIFICANCE
    markers = np.where(strong, np.where(trends < 0, "inverted_triangle", "triangle"), "circle").tolist()
    points = station_points(projection, records, details, value=trends, marker=markers, size=9.0 + 4 * strong)
    scale = Scale.about_zero(quantity.trend_unit, float(np.percentile(np.abs(trends), 90)))
    average = f"{number(result.average * quantity.trend_scale, 2, True)} {quantity.trend_unit}"
    title = f"{counted(len(frame), 'station trend')}, whose plain average is {average}"
    caption = " ".join(["Triangles have P < 0.05.", *result.warnings])
    return map_chart(title, projection, records, {"stations": Layer("points", points)}, scale, caption)


def left_out(analysis: Analysis) -> Chart:
    records, fit = analysis.selected, analysis.trend()
    few = len(records.stations) <= MOST_UNASKED
    job = analysis.jobs.get("leave-one-out", leave_one_out, records, analysis.choice().relevant(), start=few)
    frame, work = job.so_far("Run this to repeat the fit without each station.")
    failed, frame = int(frame["trend"].isna().sum()), frame.dropna(subset="trend").sort_values("trend")
    titles, scale = dict(zip(records.stations, station_titles(records), strict=True)), fit.quantity.trend_scale
    trends, names = frame["trend"].to_numpy() * scale, [titles[code] for code in frame["station"]]
    tips = [
        f"Without {name}\n{number(trend, signed=True)} {fit.quantity.trend_unit}"
        for name, trend in zip(names, trends, strict=True)
    ]
    layers = {
        "all": Layer("level", {"y": [fit.trend * scale]}, "red", "All stations", dashed=True),
        "without": Layer(
            "points", {"x": np.arange(1.0, len(trends) + 1), "y": trends, "tip": tips}, "blue", "One left out", 6
        ),
    }
    chart = Chart(
        "The trend without each station", Axis("Stations, in order"), Axis(trend_label(fit.quantity)), layers, work=work
    )
    caption = f"{counted(failed, 'fit')} gave no result. " if failed else ""
    if len(trends):
        most = int(np.abs(trends - fit.trend * scale).argmax())
        caption += f"{names[most]} matters most: without it, {number(trends[most], 2, True)} {fit.quantity.trend_unit}."
    return replace(chart, caption=caption)
