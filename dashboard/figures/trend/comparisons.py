"""Where and when the trend occurs."""

import calendar
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.errors import counted
from ionotrend.core.messages import joined
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.trend.breakdowns.comparison import TrendComparison
from ionotrend.core.trend.caveats import caveat_lines
from ionotrend.core.trend.result import SIGNIFICANCE, p_in_words, rounded_rate
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Scale
from ionotrend.dashboard.figures.marks import map_chart, station_points
from ionotrend.dashboard.figures.trend.forest import Row, rows_chart
from ionotrend.dashboard.figures.wording import number, trend_label, with_true_minus
from ionotrend.dashboard.workspace.settings import Group

GROUP_STYLES = (("red", "square"), ("blue", "triangle"), ("green", "diamond"), ("purple", "inverted_triangle"))
MOST_ON_TWO_LINES = 4  # groups


def comparison(
    result: TrendComparison,
    title: str = "Each group's trend and its 95% interval",
    colours: Mapping[str, str] | None = None,
    known: Sequence[str] = (),
    checked: bool = True,
) -> Chart:
    """Where `colours` are given, a group without one is grey. The `known` warnings are not repeated.

    The caveats take further fits, so a page, which adds them as they come in, asks for a chart that is not `checked`.
    """
    groups = result.to_frame().to_dict("records")
    rows = [
        Row.of(
            found["group"],
            found | {"note": f"{counted(found['stations'], 'station')}, {p_in_words(found['p_value'])}"},
            colours.get(found["group"], "muted") if colours else "blue",
        )
        for found in groups
    ]
    notes = (warning for warning in result.warnings if warning not in known)
    caveats = caveat_lines(result.caveats) if checked else []
    caption = joined([*map(with_true_minus, (result.finding, *caveats)), *notes])
    chart = rows_chart(
        title, result.quantity, rows, lambda: tidy.of_trends(result.to_frame(), result.quantity), caption
    )
    between = "\n" if len(groups) <= MOST_ON_TWO_LINES else ": "
    labels = [f"{found['group']}{between}{_trend_in_figures(result.quantity, found)}" for found in groups]
    return replace(chart, y=replace(chart.y, ticks={-float(place): label for place, label in enumerate(labels)}))


def _trend_in_figures(quantity: Quantity, found: Mapping[Any, Any]) -> str:
    """Without the unit, which is on the axis."""
    trend, lower, upper = (
        rounded_rate(quantity, found["standard_error"], found[name]).replace("-", "−")
        for name in ("trend", "lower", "upper")
    )
    return f"{trend} ({lower} to {upper})"


def group_colours(groups: Sequence[Group]) -> dict[str, str]:
    return {group.name: colour for group, (colour, _) in zip(groups, GROUP_STYLES, strict=True)}


def group_map(records: Records, projection: str, groups: Sequence[Group], in_hand: int) -> Chart:
    """The group `in_hand` counts as picked, so that a box drawn with Shift adds to it."""
    names = {code: group.name for group in groups for code in group.stations}
    details = [names.get(code, "In no group") for code in records.stations]
    picked = np.isin(records.stations, groups[in_hand].stations)
    points = station_points(projection, records, details, key=records.stations, picked=picked)
    layers = {"stations": Layer("points", points, "muted", size=6)}
    for place, (group, (colour, marker)) in enumerate(zip(groups, GROUP_STYLES, strict=True)):
        inside = np.isin(points["key"], group.stations)
        marks = {name: points[name][inside] for name in "xy"}
        layers[f"group {place}"] = Layer("points", marks, colour, f"{group.name} ({inside.sum()})", 11, marker=marker)
    numbers = partial(tidy.by_station, records, {"Group": [names.get(code, "") for code in records.stations]})
    return map_chart("Groups of stations", projection, records, layers, numbers)


def hour_by_month(frame: pd.DataFrame, quantity: Quantity) -> Chart:
    """`frame` has the hours that are in so far."""
    numbers = partial(tidy.of_trends, frame, quantity)
    lacking = int(frame["trend"].isna().sum())
    frame = frame.dropna(subset="trend")
    hours, months, p_values = (frame[name].to_numpy(dtype=float) for name in ("hour", "month", "p_value"))
    trends = frame["trend"].to_numpy(dtype=float) * quantity.trend_scale
    tips = [
        f"{calendar.month_name[int(month)]}, {hour:02.0f}:00\n"
        f"{number(trend, signed=True)} {quantity.trend_unit}, {p_in_words(p_value)}"
        for hour, month, trend, p_value in zip(hours, months, trends, p_values, strict=True)
    ]
    cells = {"left": hours - 0.5, "right": hours + 0.5, "bottom": months - 0.5, "top": months + 0.5}
    strong = p_values < SIGNIFICANCE
    layers = {
        "trends": Layer("cells", cells | {"value": trends, "tip": tips}),
        "significant": Layer("points", {"x": hours[strong], "y": months[strong]}, "black", size=5),
    }
    caption = "By the calibrated method. A dot marks P < 0.05, which one cell in twenty reaches by chance."
    caption += " Blank cells have too few data." if lacking else ""
    return Chart(
        "The trend by hour and month",
        Axis("Local solar time (hours)", (-0.5, 23.5), {float(hour): str(hour) for hour in range(0, 24, 3)}),
        Axis("Month", (0.5, 12.5), {float(month): calendar.month_abbr[month] for month in range(1, 13)}),
        layers,
        numbers,
        scale=Scale.about_zero(trend_label(quantity), float(np.abs(trends).max(initial=0))),
        caption=caption,
    )
