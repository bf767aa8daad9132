"""The trend in every run of years: Gromenko, Kokoszka and Sojka (2017), Fig. 7."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.trend.breakdowns.windows import SHORTEST_WINDOW, TrendWindows
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.terms import model_in_words
from ionotrend.core.trend.result import SIGNIFICANCE, TrendFit, p_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Scale
from ionotrend.dashboard.figures.trend.estimate import describe_method, estimate_in_words, partial_residuals
from ionotrend.dashboard.figures.wording import number, trend_label

STANDS_IN_YEARS = 7.0
BORROWED = "Pale cells borrow a neighbour's value until their own is in."
# The paper's symbols, by sign and significance: legend, colour, marker, hollow.
SYMBOLS = {
    (-1, True): ("−, significant", "blue", "circle", False),
    (-1, False): ("−", "blue", "circle", True),
    (1, True): ("+, significant", "red", "cross", True),
    (1, False): ("+", "red", "diamond", True),
}


def _stability(result: TrendWindows) -> str:
    stable = result.stable_sign
    if stable is None:
        return "even the longest windows disagree in sign"
    return f"every window of {stable[0]} years or more has a {'negative' if stable[1] < 0 else 'positive'} trend"


def finding(result: TrendWindows, by_other_methods: Sequence[TrendWindows]) -> Finding:
    detail = "Overlapping windows share their data, so they are not independent tests."
    detail += "".join(f" {TREND_METHODS[other.method]}: {_stability(other)}." for other in by_other_methods)
    return Finding(f"By the {result.method} method, {_stability(result)}.", detail, result.warnings)


def colour_scale(first: TrendWindows, *others: TrendWindows) -> Scale:
    """One that suits them all. Short windows have wild trends, so it stops short of the largest fifth."""
    trends = [0.0, *(window.trend for result in (first, *others) for window in result.windows)]
    limit = float(np.nanpercentile(np.abs(trends), 80)) * first.quantity.trend_scale
    return Scale.about_zero(trend_label(first.quantity), limit)


def _standing_in(result: TrendWindows, years: tuple[int, int]) -> dict[str, Any]:
    """While a slow method fills in, each cell that is still to come takes the value of the nearest that is in."""
    done = {(window.first_year, window.last_year): window.trend for window in result.windows}
    first, last = years
    lengths = range(SHORTEST_WINDOW, last - first + 2, 2)
    spans = [(start, start + length - 1) for length in lengths for start in range(first, last - length + 2)]
    waiting, known = [span for span in spans if span not in done], [span for span in done if np.isfinite(done[span])]

    def places(spans: list[tuple[int, int]]) -> Array:
        return np.array([((b + a + 1) / 2, (b - a + 1) / 2) for a, b in spans]).reshape(-1, 2)

    away = np.linalg.norm(places(waiting)[:, None] - places(known), axis=2)
    near = (away <= STANDS_IN_YEARS).any(axis=1)
    centre, half = places(waiting)[near].T
    trends = [done[known[row.argmin()]] * result.quantity.trend_scale for row in away[near]]
    return {
        "left": centre - 0.5,
        "right": centre + 0.5,
        "bottom": half - 0.5,
        "top": half + 0.5,
        "value": np.array(trends),
    }


def heatmap(
    result: TrendWindows,
    years: tuple[int, int],
    scale: Scale | None,
    outlined: tuple[int, int] | None = None,
    filling: bool = False,
) -> Chart:
    """`years` are those of the records. With no `scale`, the paper's symbols stand in for colours."""
    method, symbols = result.method, scale is None
    frame, quantity = result.to_frame(), result.quantity
    first, last = frame["first_year"].to_numpy(), frame["last_year"].to_numpy()
    centre, half = (first + last + 1) / 2, (last - first + 1) / 2
    trend, error = (frame[name].to_numpy() * quantity.trend_scale for name in ("trend", "standard_error"))
    tips = [
        "\n".join(filter(None, [
            f"{a}–{b}",
            "" if np.isnan(t) else f"{number(t, signed=True)} {quantity.trend_unit}",
            note or f"standard error {number(e, 2)}, {p_in_words(p)}",
        ]))
        for a, b, t, e, p, note in zip(first, last, trend, error, frame["p_value"], frame["note"], strict=True)
    ]  # fmt: skip
    keys = list(zip(first.tolist(), last.tolist(), strict=True))
    cells = {"left": centre - 0.5, "right": centre + 0.5, "bottom": half - 0.5, "top": half + 0.5}
    significant = frame["p_value"].to_numpy() < SIGNIFICANCE
    layers = {"windows": Layer("cells", cells | {"value": trend, "tip": tips, "key": keys}, alpha=0 if symbols else 1)}
    if filling and not symbols:
        layers["standing in"] = Layer(
            "cells", _standing_in(result, years), alpha=0.55, decoration=True, borrowed=BORROWED
        )
    if symbols:
        for (sign, strong), (label, colour, marker, hollow) in SYMBOLS.items():
            these = (np.sign(trend) == sign) & (significant == strong)
            layers[label] = Layer(
                "points", {"x": centre[these], "y": half[these]}, colour, label, 4.5, marker=marker, hollow=hollow
            )
    else:
        layers["significant"] = Layer("points", {"x": centre[significant], "y": half[significant]}, "black", size=2.2)
    opened = np.array([key == outlined for key in keys])
    outline = {side: edge[opened] for side, edge in cells.items()}
    layers["opened"] = Layer("cells", outline, "green", size=2.5, hollow=True, decoration=True, control=True)

    start, end = years
    caption = "" if symbols else "A dot marks P < 0.05. "
    caption += "" if method == "calibrated" else "Its P-values are far too small."
    if "standing in" in layers and not layers["standing in"].is_empty:
        caption += f" {BORROWED}"
    return Chart(
        f"{TREND_METHODS[method]}: {model_in_words(result.model).lower()}",
        Axis("Window centre (year)", (start + 1, end)),
        Axis("Half-length (years)", (1.5, (end - start + 3) / 2)),
        layers,
        partial(tidy.of_trends, frame, quantity),
        scale=scale,
        caption=caption,
    )


def window_fit(fit: TrendFit, first: int, last: int, stations: bool = False) -> Chart:
    chart = partial_residuals(fit, f"{first}–{last}: {estimate_in_words(fit)}", stations)
    return replace(
        chart, caption=f"{describe_method(fit)}. {fit.no_interval or p_in_words(fit.p_value) + '.'} {chart.caption}"
    )
