"""The Trend page: the estimate and the residuals that it runs through."""

import math

import numpy as np

from ionotrend.core.arrays import observed_mean
from ionotrend.core.errors import counted
from ionotrend.core.trend.result import TrendFit, p_in_words
from ionotrend.core.trend.terms import model_name
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.marks import ZERO, broken_curves, year_axis
from ionotrend.dashboard.figures.wording import number, with_unit


def estimate_in_words(fit: TrendFit) -> str:
    scale = fit.quantity.trend_scale
    text = f"{number(fit.trend * scale, 2, signed=True)} {fit.quantity.trend_unit}"
    if fit.no_interval:
        return text
    low, high = (number(end * scale, 2, signed=True) for end in fit.interval)
    return f"{text} (95% interval {low} to {high})"


def finding(analysis: Analysis) -> Finding:
    fit = analysis.trend()
    headline = (
        f"The {fit.quantity.name} trend is {estimate_in_words(fit)} at {counted(len(fit.records.stations), 'station')} "
        f"over {fit.records.period}, allowing for {fit.proxy or 'no solar proxy'}."
    )
    relative = "" if math.isnan(fit.percent_per_decade) else f"{number(fit.percent_per_decade, 2, True)}% per decade. "
    detail = f"{relative}{fit.no_interval or p_in_words(fit.p_value) + '.'} Least squares, {model_name(fit.model)}."
    return Finding(headline, detail, fit.warnings)


def partial_residual_chart(fit: TrendFit, title: str) -> Chart:
    """Gromenko, Kokoszka and Sojka (2017), Fig. 6."""
    records, residuals = fit.records, fit.partial_residuals
    time = np.sort(np.append(records.time[[0, -1]], fit.centre_year))
    ends = np.outer(fit.interval, time - fit.centre_year)
    band = {"x": time, "lower": ends.min(axis=0), "upper": ends.max(axis=0)}
    layers = {
        "stations": Layer("curves", broken_curves(records.time, residuals), "faint", "Stations", 0.7, 0.55),
        "mean": Layer(
            "line", {"x": records.time, "y": observed_mean(residuals, axis=0)}, "blue", "Monthly mean", 1, 0.8
        ),
        "zero": ZERO,
        "interval": Layer(
            "band", {k: v[:0] for k, v in band.items()} if fit.no_interval else band, "red", "95% interval", alpha=0.3
        ),
        "trend": Layer("line", {"x": time, "y": fit.trend * (time - fit.centre_year)}, "red", "Trend", 2.5),
    }
    limit = float(np.nanpercentile(np.abs(residuals), 99.5)) or 1.0
    y = Axis(with_unit("Partial residual", fit.quantity.unit), (-limit, limit))
    caption = "The values less every term but the trend. The most extreme 0.5% lie outside the frame."
    return Chart(title, year_axis(records), y, layers, caption=caption)


def partial_residuals(analysis: Analysis) -> Chart:
    return partial_residual_chart(analysis.trend(), "Partial residuals and the trend")


def coefficients(analysis: Analysis) -> Table:
    frame = analysis.trend().coefficients.iloc[::-1]
    frame.columns = ["Term", "Estimate", "Standard error", "P", "Unit"]
    return Table("Coefficients", frame, {"P": "p"}, "Covariates are centred. SD is the index's standard deviation.")
