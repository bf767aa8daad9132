"""Soundings through the local day, with the hour that stands for it."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.reading.monthly.daily_curve import DAY_START, MOST_STATIONS, DailyCurve
from ionotrend.core.reading.monthly.reduction import describe_window
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records.quantities import FOF2, Quantity
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Layer
from ionotrend.dashboard.figures.wording import number

DAY_END = DAY_START + 24
MARKERS = ("circle", "triangle", "square", "diamond")


def daily_curve(curves: Sequence[DailyCurve], quantity: Quantity, options: ReadOptions) -> Chart:
    medians = np.array([curve.medians for curve in curves])
    low, high = float(np.nanmin(medians)), float(np.nanmax(medians))
    margin = 0.1 * (high - low or abs(high) or 1.0)
    low, high = low - margin, high + margin
    hour = (options.hour - DAY_START) % 24 + DAY_START
    layers = {
        "window": Layer("cells", _window(hour, options.window, low, high), "muted", alpha=0.2, decoration=True),
        "hour": Layer("upright", {"x": [hour]}, "ink", size=1.2, dashed=True, decoration=True),
    }
    for slot, (curve, colour, marker) in enumerate(zip(curves, SERIES, MARKERS, strict=False), 1):
        tips = [
            f"{curve.station}, near {whole:02d}:00\n{number(median)} {quantity.unit}, the median of {count:,}"
            for whole, (median, count) in enumerate(zip(curve.medians, curve.counts, strict=True))
        ]
        points = {"x": curve.hours, "y": curve.medians}
        layers[f"line {slot}"] = Layer("line", points, colour, size=2)
        label = curve.station if len(curves) > 1 else ""
        layers[f"station {slot}"] = Layer("points", points | {"tip": tips}, colour, label, 6, marker=marker)
    usual = " foF2 usually peaks between 12 and 15 h." if quantity == FOF2 else ""
    which = " at the stations with most soundings" if len(curves) == MOST_STATIONS else ""
    return Chart(
        f"The daily curve at {curves[0].station}" if len(curves) == 1 else f"Daily curves{which}",
        Axis("Local solar time (hours)", (DAY_START, DAY_END), {float(each): str(each) for each in range(0, 24, 3)}),
        Axis(quantity.label, (low, high)),
        layers,
        partial(_medians, curves, quantity),
        caption=f"Medians. Shaded: the values used, {describe_window(options)}.{usual}",
    )


def _medians(curves: Sequence[DailyCurve], quantity: Quantity) -> pd.DataFrame:
    median = f"Median {quantity.label}"
    parts = {
        curve.station: pd.DataFrame({tidy.HOUR: curve.hours, median: curve.medians, "Soundings": curve.counts})
        for curve in curves
    }
    return tidy.stacked(parts, "Station").dropna(subset=median)


def _window(hour: float, width: float, low: float, high: float) -> dict[str, list[float]]:
    """In two parts, where it spans midnight."""
    spans = [(max(at - width / 2, DAY_START), min(at + width / 2, DAY_END)) for at in (hour - 24, hour, hour + 24)]
    left, right = map(list, zip(*(span for span in spans if span[0] < span[1]), strict=True))
    return {"left": left, "right": right, "bottom": [low] * len(left), "top": [high] * len(left)}
