"""A trend: the estimate, the residuals that it runs through, and the answers under other choices."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ionotrend.core.errors import counted, listing
from ionotrend.core.trend.diagnostics import yearly_means
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.result import TrendFit, p_in_words
from ionotrend.core.trend.terms import model_name
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.marks import ZERO, broken_curves, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, to_precision_of, trend_label, with_unit

GROUP_COLOURS = {"Chosen": "ink", "Proxy": "red", "Method": "orange", "Model": "blue", "Maximum lag": "green"}


def estimate_in_words(fit: TrendFit) -> str:
    scale, unit = fit.quantity.trend_scale, fit.quantity.trend_unit
    if fit.no_interval:
        return f"{number(fit.trend * scale, 2, signed=True)} {unit}"
    trend, low, high = (
        to_precision_of(value * scale, fit.standard_error * scale) for value in (fit.trend, *fit.interval)
    )
    return f"{trend} {unit} (95% interval {low} to {high})"


def describe_method(fit: TrendFit) -> str:
    added = fit.method == "calibrated" and fit.model is not None
    return f"{TREND_METHODS[fit.method]}, {'default terms with the field of ' if added else ''}{model_name(fit.model)}"


def finding(fit: TrendFit, others: Mapping[str, float]) -> Finding:
    """`others` holds the trends under other choices, by their names in a sentence."""
    headline = (
        f"The {fit.quantity.name} trend is {estimate_in_words(fit)} at {counted(len(fit.records.stations), 'station')} "
        f"over {fit.records.period}, allowing for {fit.proxy or 'no solar proxy'}"
    )
    scale = fit.quantity.trend_scale
    reversals = [
        f"{name} ({number(trend * scale, 2, True)})" for name, trend in others.items() if trend * fit.trend < 0
    ]
    headline += f", but its sign changes with {listing(reversals, 2)}." if reversals else "."
    relative = "" if math.isnan(fit.percent_per_decade) else f"{number(fit.percent_per_decade, 2, True)}% per decade. "
    detail = f"{relative}{fit.no_interval or p_in_words(fit.p_value) + '.'} {describe_method(fit)}."
    return Finding(headline, detail, fit.warnings)


def forest(fit: TrendFit, frame: pd.DataFrame, planned: Sequence[str]) -> Chart:
    """`frame` has the fits of the `planned` choices that are in so far."""
    heights = {name: -float(index) for index, name in enumerate(planned)}
    failed, frame = frame[frame["trend"].isna()], frame[frame["trend"].notna()]
    y = frame["choice"].map(heights).to_numpy(dtype=float)
    trend, lower, upper = (
        frame[name].to_numpy(dtype=float) * fit.quantity.trend_scale for name in ("trend", "lower", "upper")
    )
    colours = [GROUP_COLOURS[group] for group in frame["group"]]
    tips = [
        f"{name}\n{number(t, signed=True)} {fit.quantity.trend_unit}\n" + (note or f"{number(a)} to {number(b)}")
        for name, t, a, b, note in zip(frame["choice"], trend, lower, upper, frame["note"], strict=True)
    ]
    layers = {
        "zero": Layer("upright", {"x": [0.0]}, "ink", size=1, decoration=True),
        "chosen": Layer(
            "upright", {"x": [fit.trend * fit.quantity.trend_scale]}, "muted", size=1, dashed=True, decoration=True
        ),
        "intervals": Layer("segments", {"x0": lower, "y0": y, "x1": upper, "y1": y, "colour": colours}, size=2),
        "estimates": Layer("points", {"x": trend, "y": y, "colour": colours, "tip": tips}, size=8),
    }
    ticks = {height: str(name)[0].upper() + str(name)[1:] for name, height in heights.items()}
    caption = "95% intervals. Only the calibrated ones hold their level."
    caption += f" No result for: {listing(list(failed['choice']), 2)}." if len(failed) else ""
    axis = Axis("", (0.4 - len(planned), 0.6), ticks)
    return Chart("The answer under other choices", Axis(trend_label(fit.quantity)), axis, layers, caption=caption)


def partial_residuals(fit: TrendFit, title: str = "Partial residuals and the trend") -> Chart:
    """Gromenko, Kokoszka and Sojka (2017), Fig. 6."""
    records, residuals = fit.records, fit.partial_residuals
    time = np.sort(np.append(records.time[[0, -1]], fit.centre_year))
    ends = np.outer(fit.interval, time - fit.centre_year)
    band = {"x": time, "lower": ends.min(axis=0), "upper": ends.max(axis=0)}
    curves = broken_curves(records.time, residuals) | {"tip": station_titles(records), "station": records.stations}
    layers = {
        "stations": Layer("curves", curves, "faint", "Stations", 0.7, 0.55),
        "mean": Layer(
            "line", dict(zip("xy", yearly_means(records, residuals), strict=True)), "blue", "Yearly mean", 1.8
        ),
        "zero": ZERO,
        "interval": Layer(
            "band", {k: v[:0] for k, v in band.items()} if fit.no_interval else band, "red", "95% interval", alpha=0.3
        ),
        "trend": Layer("line", {"x": time, "y": fit.trend * (time - fit.centre_year)}, "red", "Trend", 2.5),
    }
    limit = float(np.nanpercentile(np.abs(residuals), 98)) or 1.0
    y = Axis(with_unit("Partial residual", fit.quantity.unit), (-limit, limit))
    caption = "The values less every term but the trend. The most extreme 2% lie outside the frame."
    return Chart(title, year_axis(records), y, layers, caption=caption)


def coefficients(fit: TrendFit) -> Table:
    frame = fit.coefficients
    frame = frame.iloc[np.roll(np.arange(len(frame)), 1)]  # the trend first
    frame.columns = ["Term", "Estimate", "Standard error", "P", "Unit"]
    return Table("Coefficients", frame, {"P": "p"}, "Covariates are centred. SD is the index's standard deviation.")
