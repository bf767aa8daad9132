"""Trends with their intervals, one above another."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionotrend.core.records.quantities import Quantity
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.wording import number, trend_label


@dataclass(frozen=True)
class Row:
    """In the value's unit per year. One without a trend is only its label."""

    label: str
    trend: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    colour: str = "blue"
    note: str = ""  # on hover

    @classmethod
    def of(cls, label: str, found: Mapping[Any, Any], colour: str = "blue") -> "Row":
        """From a row of one of the core's tables."""
        return cls(label, found["trend"], found["lower"], found["upper"], colour, found.get("note", ""))

    def in_words(self, quantity: Quantity) -> str:
        trend, lower, upper = (
            number(value * quantity.trend_scale, signed=True) for value in (self.trend, self.lower, self.upper)
        )
        interval = "" if math.isnan(self.lower) else f" ({lower} to {upper})"
        return f"{' '.join(self.label.splitlines()[:1])}: {trend} {quantity.trend_unit}{interval}"


def rows_chart(
    title: str, quantity: Quantity, rows: Sequence[Row], caption: str, under: Mapping[str, Layer] | None = None
) -> Chart:
    """Row n is at the height −n. The layers `under` are drawn first."""
    heights = [-float(place) for place, row in enumerate(rows) if not math.isnan(row.trend)]
    shown = [row for row in rows if not math.isnan(row.trend)]
    numbers = np.reshape([(row.trend, row.lower, row.upper) for row in shown], (-1, 3))
    (trend, lower, upper), y = numbers.T * quantity.trend_scale, np.array(heights)
    colours, tips = [row.colour for row in shown], [f"{row.in_words(quantity)}\n{row.note}".strip() for row in shown]
    # A span does not widen the frame, so an unseen mark keeps zero in sight.
    layers = {
        "origin": Layer("points", {"x": np.zeros(1), "y": np.zeros(1)}, alpha=0, decoration=True),
        "zero": Layer("upright", {"x": [0.0]}, "ink", size=1, decoration=True),
        **(under or {}),
        "intervals": Layer("segments", {"x0": lower, "y0": y, "x1": upper, "y1": y, "colour": colours}, size=2.5),
        "estimates": Layer("points", {"x": trend, "y": y, "colour": colours, "tip": tips}, size=9),
    }
    ticks = {-float(place): row.label for place, row in enumerate(rows)}
    x = Axis(trend_label(quantity), tick_count=5)
    return Chart(title, x, Axis("", (0.4 - len(rows), 0.6), ticks), layers, caption=caption)


def capitalised(label: str) -> str:
    return label[:1].upper() + label[1:]
