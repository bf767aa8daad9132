"""The Windows page: Gromenko, Kokoszka and Sojka (2017), Fig. 7."""

import numpy as np

from ionotrend.core.trend.result import SIGNIFICANCE, p_in_words
from ionotrend.core.trend.terms import model_name
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Scale
from ionotrend.dashboard.figures.trend import estimate_in_words, partial_residual_chart
from ionotrend.dashboard.figures.wording import number, trend_label


def finding(analysis: Analysis) -> Finding:
    result = analysis.windows()
    trends = result.to_frame()["trend"].dropna()
    headline = f"The trend is negative in {(trends < 0).mean():.0%} of the {len(trends)} windows."
    detail = f"Least squares, {model_name(result.model)}. Overlapping windows are not independent tests."
    return Finding(headline, detail, result.warnings)


def heatmap(analysis: Analysis) -> Chart:
    result = analysis.windows()
    frame, quantity = result.to_frame(), result.quantity
    first, last = frame["first_year"].to_numpy(), frame["last_year"].to_numpy()
    centre, half = (first + last + 1) / 2, (last - first + 1) / 2
    trend, error = (frame[name].to_numpy() * quantity.trend_scale for name in ("trend", "standard_error"))
    tips = [
        f"{a}–{b}\n" + (note or f"{number(t, signed=True)} ± {number(e, 2)} {quantity.trend_unit}\n{p_in_words(p)}")
        for a, b, t, e, p, note in zip(first, last, trend, error, frame["p_value"], frame["note"], strict=True)
    ]
    keys = list(zip(first.tolist(), last.tolist(), strict=True))
    cells = {"left": centre - 0.5, "right": centre + 0.5, "bottom": half - 0.5, "top": half + 0.5}
    significant, opened = frame["p_value"].to_numpy() < SIGNIFICANCE, np.array([k == analysis.window for k in keys])
    layers = {
        "windows": Layer("cells", cells | {"value": trend, "tip": tips, "key": keys}),
        "significant": Layer("points", {"x": centre[significant], "y": half[significant]}, "black", "P < 0.05", 3),
        "opened": Layer(
            "cells",
            {side: edge[opened] for side, edge in cells.items()},
            "green",
            size=2.5,
            hollow=True,
            decoration=True,
        ),
    }
    scale = Scale.about_zero(trend_label(quantity), float(np.percentile(np.abs(np.nan_to_num(trend)), 85)))
    caption = "Click a cell to open its fit. The largest trends lie beyond the ends of the colour scale."
    return Chart(
        "Trend in each window",
        Axis("Window centre (year)"),
        Axis("Half-length (years)"),
        layers,
        scale=scale,
        caption=caption,
    )


def window_fit(analysis: Analysis) -> Chart:
    fit = analysis.window_fit()
    return partial_residual_chart(fit, f"{analysis.window[0]}–{analysis.window[1]}: {estimate_in_words(fit)}")
