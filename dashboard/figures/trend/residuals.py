"""Checks on the residuals of the trend fit."""

import calendar
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import month_label, observed_mean
from ionotrend.core.trend.checks.diagnostics import autocorrelation, normal_quantiles
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Scale
from ionotrend.dashboard.figures.marks import ZERO, year_axis
from ionotrend.dashboard.figures.wording import number, with_unit


def by_month(fit: TrendFit) -> Chart:
    mean = observed_mean(fit.residuals, axis=0)
    months, mean, unit = fit.records.months[~np.isnan(mean)], mean[~np.isnan(mean)], fit.quantity.unit
    year, month = months // 12, months % 12 + 1
    tips = [f"{month_label(when)}: {number(value, 2, True)} {unit}" for when, value in zip(months, mean, strict=True)]
    cells = {"left": year, "right": year + 1, "bottom": month - 0.5, "top": month + 0.5, "value": mean, "tip": tips}
    y = Axis("Month", (0.5, 12.5), {float(m): calendar.month_abbr[m] for m in (1, 4, 7, 10)})
    scale = Scale.about_zero(with_unit("Residual", unit), float(np.percentile(np.abs(mean), 98)))
    layers = {"months": Layer("cells", cells)}
    numbers = partial(tidy.by_month, months, {with_unit("Mean residual", unit): mean}, fit.records.yearly)
    return Chart("Mean residual by year and month", year_axis(fit.records), y, layers, numbers, scale=scale)


def correlations(fit: TrendFit) -> Chart:
    residuals = fit.residuals
    own, shared = autocorrelation(residuals), autocorrelation(observed_mean(residuals, axis=0)[None])
    lags = np.arange(1, len(own) + 1)
    layers = {
        "zero": ZERO,
        "stations": Layer("line", {"x": lags, "y": own}, "blue", "Stations"),
        "network": Layer("line", {"x": lags, "y": shared}, "orange", "Their mean", dashed=True),
    }
    columns = {"Lag (months)": lags, "Correlation at the stations": own, "Correlation of their mean": shared}
    return Chart("Autocorrelation", Axis("Lag (months)"), Axis("Correlation"), layers, partial(pd.DataFrame, columns))


def quantiles(fit: TrendFit) -> Chart:
    normal, found = normal_quantiles(fit.residuals)
    layers = {
        "normal": Layer(
            "line", {"x": normal[[0, -1]], "y": normal[[0, -1]]}, "muted", size=1, dashed=True, decoration=True
        ),
        "residuals": Layer("points", {"x": normal, "y": found}, "blue", size=3.5),
    }
    x, y = Axis("Normal quantile (SD)"), Axis("Residual (SD)")
    return Chart("Normal Q–Q plot", x, y, layers, partial(pd.DataFrame, {x.label: normal, y.label: found}))
