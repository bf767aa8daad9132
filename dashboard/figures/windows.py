"""The Windows page: Gromenko, Kokoszka and Sojka (2017), Fig. 7."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ionotrend.core.errors import InputError
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.result import SIGNIFICANCE, p_in_words
from ionotrend.core.trend.terms import model_name
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Scale
from ionotrend.dashboard.figures.trend import describe_method, estimate_in_words, partial_residual_chart
from ionotrend.dashboard.figures.wording import number, trend_label
from ionotrend.dashboard.workspace.analysis import Analysis

# The paper's symbols, by sign and significance: legend, colour, marker, hollow.
SYMBOLS = {
    (-1, True): ("−, significant", "blue", "circle", False),
    (-1, False): ("−", "blue", "circle", True),
    (1, True): ("+, significant", "red", "cross", True),
    (1, False): ("+", "red", "diamond", True),
}


def _stability(analysis: Analysis, method: str) -> str:
    stable = analysis.windows(method)[0].stable_sign
    if stable is None:
        return "even the longest windows disagree in sign"
    return f"every window of {stable[0]} years or more has a {'negative' if stable[1] < 0 else 'positive'} trend"


def finding(analysis: Analysis) -> Finding:
    headline = f"By the calibrated method, {_stability(analysis, 'calibrated')}."
    detail, work = "Overlapping windows share their data, so they are not independent tests.", None
    for method in ("ols", "published"):
        try:
            work = analysis.windows(method)[1]
            if work is None or work.finished:
                detail += f" {TREND_METHODS[method]}: {_stability(analysis, method)}."
        except InputError as reason:  # its own card says why
            work = getattr(reason, "work", None)
    return Finding(headline, detail, analysis.windows("calibrated")[0].warnings, work)


def _shared_scale(analysis: Analysis) -> Scale:
    """From the two quick methods, so that the colours hold still while the slow one fills in."""
    quantity, trends = analysis.records.quantity, [0.0]
    for method in ("calibrated", "ols"):
        with suppress(InputError):
            trends += [window.trend for window in analysis.windows(method)[0].windows]
    return Scale.about_zero(trend_label(quantity), float(np.nanpercentile(np.abs(trends), 80)) * quantity.trend_scale)


def heatmap(analysis: Analysis, method: str) -> Chart:
    result, work = analysis.windows(method)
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
    significant, symbols = frame["p_value"].to_numpy() < SIGNIFICANCE, analysis.settings.symbols
    layers = {"windows": Layer("cells", cells | {"value": trend, "tip": tips, "key": keys}, alpha=0 if symbols else 1)}
    if symbols:
        for (sign, strong), (label, colour, marker, hollow) in SYMBOLS.items():
            these = (np.sign(trend) == sign) & (significant == strong)
            layers[label] = Layer(
                "points", {"x": centre[these], "y": half[these]}, colour, label, 4.5, marker=marker, hollow=hollow
            )
    else:
        layers["significant"] = Layer("points", {"x": centre[significant], "y": half[significant]}, "black", size=2.2)
    opened = np.array([key == analysis.window and method == analysis.settings.window_method for key in keys])
    outline = {side: edge[opened] for side, edge in cells.items()}
    layers["opened"] = Layer("cells", outline, "green", size=2.5, hollow=True, decoration=True)

    start, end = analysis.selected.years
    caption = "" if symbols else "A dot marks P < 0.05. "
    caption += "" if method == "calibrated" else "Its P-values are far too small."
    return Chart(
        f"{TREND_METHODS[method]}, {model_name(result.model)}",
        Axis("Window centre (year)", (start + 1, end)),
        Axis("Half-length (years)", (1.5, (end - start + 3) / 2)),
        layers,
        scale=None if symbols else _shared_scale(analysis),
        caption=caption,
        work=work,
        hint="Click to open a fit." if method == "calibrated" else "",
    )


def window_fit(analysis: Analysis) -> Chart:
    fit, (first, last) = analysis.window_fit(), analysis.window
    chart = partial_residual_chart(fit, f"{first}–{last}: {estimate_in_words(fit)}")
    return replace(
        chart, caption=f"{describe_method(fit)}. {fit.no_interval or p_in_words(fit.p_value) + '.'} {chart.caption}"
    )
