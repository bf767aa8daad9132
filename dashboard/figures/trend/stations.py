"""The trend station by station."""

from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.errors import counted
from ionotrend.core.messages import joined
from ionotrend.core.records import Records
from ionotrend.core.trend.breakdowns.stations import StationTrends
from ionotrend.core.trend.result import SIGNIFICANCE, TrendFit, p_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Scale
from ionotrend.dashboard.figures.marks import map_chart, station_points
from ionotrend.dashboard.figures.wording import number, station_titles, to_precision_of, trend_label


def station_map(result: StationTrends, projection: str) -> Chart:
    frame, quantity = result.to_frame(), result.quantity
    records, trends = result.records, frame["trend"].to_numpy() * quantity.trend_scale
    details = [
        f"{number(trend, signed=True)} {quantity.trend_unit}, {p_in_words(p)}\n{first}–{last}"
        for trend, p, first, last in zip(trends, frame["p_value"], frame["first_year"], frame["last_year"], strict=True)
    ]
    strong = frame["p_value"].to_numpy() < SIGNIFICANCE
    markers = np.where(strong, np.where(trends < 0, "inverted_triangle", "triangle"), "circle").tolist()
    weights = frame["weight"].to_numpy()
    sizes = np.maximum(17 * np.sqrt(weights / weights.max()), 5)  # so that the area goes with the weight
    points = station_points(projection, records, details, value=trends, marker=markers, size=sizes)
    # Colours would draw a pattern out of noise.
    noise = result.scatter_p_value >= SIGNIFICANCE
    scale = None if noise else Scale.about_zero(quantity.trend_unit, float(np.percentile(np.abs(trends), 90)))
    layer = Layer("points", points, "muted", alpha=0.8) if noise else Layer("points", points)
    lower, upper = (end * quantity.trend_scale for end in result.interval)
    average, low, high = (
        to_precision_of(value, (upper - lower) / 4) for value in (result.average * quantity.trend_scale, lower, upper)
    )
    title = (
        f"Weighted average of {counted(len(frame), 'station')}: {average} {quantity.trend_unit} "
        f"(95% interval {low} to {high})"
    )
    key = "Larger marks weigh more, and triangles have P < 0.05."
    sentences = [result.scatter_in_words, "So the marks are not coloured." * noise, key, *result.warnings]
    numbers = partial(tidy.of_trends, frame, quantity)
    return map_chart(title, projection, records, {"stations": layer}, numbers, scale, joined(sentences))


def left_out(fit: TrendFit, records: Records, frame: pd.DataFrame) -> Chart:
    """`frame` has the trend without each station of the records."""
    numbers = partial(_with_and_without, fit, frame)
    failed, frame = int(frame["trend"].isna().sum()), frame.dropna(subset="trend").sort_values("trend")
    titles, scale = dict(zip(records.stations, station_titles(records), strict=True)), fit.quantity.trend_scale
    trends, names = frame["trend"].to_numpy() * scale, [titles[code] for code in frame["station"]]
    tips = [
        f"Without {name}\n{number(trend, signed=True)} {fit.quantity.trend_unit}"
        for name, trend in zip(names, trends, strict=True)
    ]
    points = {"x": np.arange(1.0, len(trends) + 1), "y": trends, "tip": tips, "station": list(frame["station"])}
    layers = {
        "all": Layer("level", {"y": [fit.trend * scale]}, "red", "All stations", dashed=True),
        "without": Layer("points", points, "blue", "One left out", 6),
    }
    caption = f"{counted(failed, 'fit')} gave no result. " if failed else ""
    if len(trends):
        most = int(np.abs(trends - fit.trend * scale).argmax())
        caption += f"{names[most]} matters most: without it, {number(trends[most], 2, True)} {fit.quantity.trend_unit}."
    axes = Axis("Stations, in order"), Axis(trend_label(fit.quantity))
    return Chart("The trend without each station", *axes, layers, numbers, caption=caption)


def _with_and_without(fit: TrendFit, frame: pd.DataFrame) -> pd.DataFrame:
    table = tidy.of_trends(frame.rename(columns={"station": "station_left_out"}), fit.quantity)
    table[f"Trend of all stations ({fit.quantity.trend_unit})"] = fit.trend * fit.quantity.trend_scale
    return table
