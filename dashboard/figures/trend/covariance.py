"""What the covariance does to a trend, and the published method's variograms year by year."""

from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.records.quantities import power_of
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.trend.methods.published import PublishedFit
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.marks import year_axis
from ionotrend.dashboard.figures.wording import number, trend_label, with_unit


def trend_change(automatic: TrendFit, in_use: TrendFit) -> Chart:
    method, quantity, fits = in_use.method, in_use.quantity, (automatic, in_use)
    y, colours = np.array([1.0, 0.0]), ["muted", "orange"]
    estimate, lower, upper = np.array([(fit.trend, *fit.interval) for fit in fits]).T * quantity.trend_scale
    layers = {
        "intervals": Layer("segments", {"x0": lower, "y0": y, "x1": upper, "y1": y, "colour": colours}, size=2.5),
        "estimates": Layer(
            "points", {"x": estimate, "y": y, "colour": colours, "tip": [number(x, 4) for x in estimate]}, size=10
        ),
    }
    axis = Axis("", (-0.7, 1.7), {1.0: "Automatic", 0.0: "In use"})
    numbers = partial(tidy.of_fits, {"Automatic": automatic, "In use": in_use}, quantity)
    return Chart(f"The {method} trend and its 95% interval", Axis(trend_label(quantity)), axis, layers, numbers)


def _years_chart(fit: PublishedFit, marked: int, title: str, y: Axis, layers: dict[str, Layer]) -> Chart:
    marker = Layer("upright", {"x": [marked + 0.5]}, "orange", size=2, decoration=True)
    return Chart(title, year_axis(fit.records), y, {"year": marker} | layers, partial(_yearly_models, fit))


def _yearly_models(fit: PublishedFit) -> pd.DataFrame:
    frame, unit = fit.yearly_frame(), power_of(fit.quantity.unit, "²")
    columns = {
        "Year": frame["year"],
        "Stations": frame["stations"],
        "Source": frame["source"],
        "Family": frame["family"].map(FAMILY_NAMES),
        with_unit("Mean square", unit): frame["mean_square"],
        with_unit("Partial sill", unit): frame["partial_sill"],
        with_unit("Nugget", unit): frame["nugget"],
        "Range (km)": frame["range"].where(frame["family"] != "flat") * EARTH_RADIUS_KM,
    }
    return pd.DataFrame(columns)


def yearly_sills(fit: PublishedFit, marked: int) -> Chart:
    frame, unit = fit.yearly_frame(), power_of(fit.quantity.unit, "²")
    x = frame["year"].to_numpy() + 0.5
    series = {
        "mean_square": ("muted", "Mean square"),
        "partial_sill": ("blue", "Partial sill"),
        "nugget": ("green", "Nugget"),
    }
    layers = {name: Layer("line", {"x": x, "y": frame[name].to_numpy()}, *style) for name, style in series.items()}
    return _years_chart(fit, marked, "Every year's variances", Axis(with_unit("Variance", unit)), layers)


def yearly_ranges(fit: PublishedFit, marked: int) -> Chart:
    frame, layers = fit.yearly_frame(), {}
    styles = {"gaussian": ("blue", "circle"), "exponential": ("red", "triangle"), "matern": ("green", "square")}
    for family, (colour, marker) in styles.items():
        rows = frame[frame["family"] == family]
        tips = [
            f"{year}: {source}, {stations} stations"
            for year, source, stations in rows[["year", "source", "stations"]].to_numpy()
        ]
        points = {"x": rows["year"].to_numpy() + 0.5, "y": rows["range"].to_numpy() * EARTH_RADIUS_KM, "tip": tips}
        layers[family] = Layer("points", points, colour, FAMILY_NAMES[family], 6, marker=marker)
    return _years_chart(fit, marked, "Every year's range and family", Axis("Range (km)"), layers)
