"""A trend: the estimate, and the yearly means that it runs through."""

import math
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.errors import counted
from ionotrend.core.trend.checks.diagnostics import yearly_levels
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.terms import model_in_words
from ionotrend.core.trend.result import TrendFit, p_in_words, rounded_rate, trend_in_words, walk_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.marks import ZERO, broken_curves, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, trend_label, with_true_minus, with_unit


def estimate_in_words(fit: TrendFit) -> str:
    """The core's `trend_in_words`, set for a page."""
    words = trend_in_words(fit, _typeset)
    return f"{words} (no honest interval)" if fit.no_interval else words


def rounded_trend(fit: TrendFit) -> str:
    """The number with which `estimate_in_words` starts."""
    return _typeset(rounded_rate(fit.quantity, fit.standard_error, fit.trend))


def _typeset(rounded: str) -> str:
    if float(rounded) == 0:
        return rounded[1:]  # what rounds to zero claims no sign
    return rounded.replace("-", "−")


def describe_method(fit: TrendFit) -> str:
    added = fit.method == "calibrated" and fit.model is not None
    return f"{TREND_METHODS[fit.method]}: {'default terms, and ' if added else ''}{model_in_words(fit.model).lower()}"


def finding(fit: TrendFit) -> Finding:
    """Without the caveats, which are slow."""
    together = fit.with_all_proxies
    headline = (
        f"The {fit.quantity.name} trend is {estimate_in_words(fit)} at {counted(len(fit.records.stations), 'station')} "
        f"over {fit.records.period}, allowing for {fit.proxy or 'no solar proxy'}"
        f"{', weighed by the data' * (len(fit.proxies) > 1)}."
    )
    if together is not None and together is not fit:
        headline += f" With {together.proxy} weighed by the data, it is {estimate_in_words(together)}."
    relative = "" if math.isnan(fit.percent_per_decade) else f"{number(fit.percent_per_decade, 2, True)}% per decade. "
    detail = f"{relative}{fit.no_interval or p_in_words(fit.p_value) + '.'} {describe_method(fit)}."
    return Finding(headline, detail, fit.warnings)


def partial_residuals(fit: TrendFit, title: str = "Yearly means and the trend", stations: bool = False) -> Chart:
    """With the `stations`' curves, this is Gromenko, Kokoszka and Sojka (2017), Fig. 6."""
    records = fit.records
    unit = fit.quantity.unit
    time = np.sort(np.append(records.time[[0, -1]], fit.centre_year))
    line = fit.trend * (time - fit.centre_year)
    ends = np.outer(fit.interval, time - fit.centre_year)
    band = {"x": time, "lower": ends.min(axis=0), "upper": ends.max(axis=0)}
    levels = yearly_levels(fit)
    years, means, errors = (levels[name].to_numpy() for name in ("time", "mean", "standard_error"))
    tips = [
        f"{int(year)}: {number(mean, 2, True)} ± {number(error, 2)} {unit}\n{counted(count, 'station')}"
        for year, mean, error, count in zip(years, means, errors, levels["stations"], strict=True)
    ]
    bars = {"x0": years, "y0": means - errors, "x1": years, "y1": means + errors}
    layers = {
        "interval": Layer(
            "band", {k: v[:0] for k, v in band.items()} if fit.no_interval else band, "red", "95% interval", alpha=0.22
        ),
        "trend": Layer("line", {"x": time, "y": line}, "red", "Trend", 3),
        "zero": ZERO,
        "errors": Layer("segments", bars, "blue", size=1.2, alpha=0.6),
        "mean": Layer("points", {"x": years, "y": means, "tip": tips}, "blue", "Yearly mean", 7),
    }
    limit = 1.06 * float(np.nanmax(np.abs([*bars["y0"], *bars["y1"], *means, *line, *ends.ravel()])))
    caption = "The values less every term but the trend. Bars are one standard error."
    if stations:
        residuals = fit.partial_residuals
        curves = broken_curves(records.time, residuals) | {"tip": station_titles(records), "station": records.stations}
        layers = {"stations": Layer("curves", curves, "faint", "Stations", 0.7, 0.55)} | layers
        limit = max(limit, float(np.nanpercentile(np.abs(residuals), 98)))
        caption += " The most extreme monthly values lie outside the frame."
    caption = f"{caption} {with_true_minus(walk_in_words(fit))}".rstrip()
    y = Axis(with_unit("Partial residual", unit), (-(limit or 1.0), limit or 1.0))
    return Chart(title, year_axis(records), y, layers, partial(_levels, fit, levels, stations), caption=caption)


def _levels(fit: TrendFit, levels: pd.DataFrame, stations: bool) -> pd.DataFrame:
    """The line and its band are given at the middle of each year."""
    unit, since = fit.quantity.unit, levels["time"].to_numpy() - fit.centre_year
    residual = with_unit("Partial residual", unit)
    ends = np.outer((math.nan, math.nan) if fit.no_interval else fit.interval, since)
    columns = {
        "Year": levels["time"].astype(int),
        residual: levels["mean"],
        with_unit("Standard error", unit): levels["standard_error"],
        "Stations": levels["stations"],
        "Values": levels["values"],
        with_unit("Trend line", unit): fit.trend * since,
        **tidy.band(ends.min(axis=0), ends.max(axis=0), unit),
        trend_label(fit.quantity): fit.trend * fit.quantity.trend_scale,
    }
    parts = {"Yearly mean": pd.DataFrame(columns)}
    if stations:
        parts["Station"] = tidy.by_station_and_month(fit.records, residual, fit.partial_residuals)
    return tidy.stacked(parts)


def coefficients(fit: TrendFit) -> Table:
    frame = fit.coefficients
    frame = frame.iloc[np.roll(np.arange(len(frame)), 1)]  # the trend first
    frame.columns = ["Term", "Estimate", "Standard error", "P", "Unit"]
    return Table("Coefficients", frame, {"P": "p"}, "Covariates are centred. SD is the index's standard deviation.")
