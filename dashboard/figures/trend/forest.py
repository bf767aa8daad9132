"""Forest plots, which set trends and their intervals one above another, and that of the trend under other choices."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.errors import listing
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.trend.checks.alternatives import QUESTIONS, Alternative, questions_that_matter
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Numbers
from ionotrend.dashboard.figures.wording import number, trend_label

COLOURS = dict(zip(QUESTIONS, ("red", "purple", "green", "orange", "blue"), strict=True))
FEWEST_FOLDED = 4  # rows, under a question that matters


@dataclass(frozen=True)
class Row:
    """One row of a forest plot, in the value's unit per year. One without a trend is only its label."""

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
    title: str,
    quantity: Quantity,
    rows: Sequence[Row],
    numbers: Numbers,
    caption: str,
    under: Mapping[str, Layer] | None = None,
) -> Chart:
    """Row n is at the height −n. The layers `under` are drawn first."""
    heights = [-float(place) for place, row in enumerate(rows) if not math.isnan(row.trend)]
    shown = [row for row in rows if not math.isnan(row.trend)]
    estimates = np.reshape([(row.trend, row.lower, row.upper) for row in shown], (-1, 3))
    trend, lower, upper = estimates.T * quantity.trend_scale
    y = np.array(heights)
    colours = [row.colour for row in shown]
    tips = [f"{row.in_words(quantity)}\n{row.note}".strip() for row in shown]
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
    return Chart(title, x, Axis("", (0.4 - len(rows), 0.6), ticks), layers, numbers, caption=caption)


def capitalised(label: str) -> str:
    return label[:1].upper() + label[1:]


def forest(fit: TrendFit, frame: pd.DataFrame, planned: Sequence[Alternative], fold: bool = True) -> Chart:
    """`frame` has the fits of the `planned` choices that are in so far. `fold` hides those that hardly matter."""
    quantity = fit.quantity
    scale = quantity.trend_scale
    rows = [Row("AS CHOSEN", fit.trend, *fit.interval, "ink")]
    borders = []
    ranges = []
    for question, colour in COLOURS.items():
        if not (labels := [each.label for each in planned if each.question == question]):
            continue
        answers = frame[frame["question"] == question]
        found = {row["choice"]: Row.of(capitalised(row["choice"]), row, colour) for row in answers.to_dict("records")}
        own = {label: found.get(label, Row(capitalised(label))) for label in labels}
        borders.append(0.5 - len(rows))
        if len(labels) == 1:
            only = own[labels[0]]
            rows.append(replace(only, label=question.upper(), note=f"{only.label}. {only.note}"))
            continue
        folded = [own.pop(label) for label in _to_fold(fit, answers, labels)] if fold else []
        if own:
            rows += [Row(question.upper()), *own.values()]
        if fitted := [row for row in folded if not np.isnan(row.trend)]:
            trends = [row.trend * scale for row in fitted]
            tip = "\n".join(row.in_words(quantity) for row in fitted)
            ranges.append((min(trends), max(trends), -float(len(rows)), colour, tip))
        if folded:
            rows.append(Row(f"{len(folded)} other choices" if own else f"{question.upper()}: {len(folded)} choices"))

    under = {
        "borders": Layer("level", {"y": borders}, "faint", size=1, decoration=True),
        "chosen": Layer("upright", {"x": [fit.trend * scale]}, "muted", size=1, dashed=True, decoration=True),
        **_range_layers(ranges),
    }
    caption = "95% intervals; only the calibrated ones hold their level."
    if ranges:
        caption += " Squares span choices that hardly matter."
    if failed := list(frame.loc[frame["trend"].isna(), "choice"]):
        caption += f" No result for: {listing(failed, 2)}."
    return rows_chart(
        "The answer under other choices", quantity, rows, partial(_every_answer, fit, frame), caption, under
    )


def _every_answer(fit: TrendFit, frame: pd.DataFrame) -> pd.DataFrame:
    """With none folded away."""
    chosen = pd.DataFrame([{"question": "", "choice": "As chosen"} | tidy.fit_row(fit)])
    return tidy.of_trends(pd.concat([chosen, frame], ignore_index=True), fit.quantity)


def _to_fold(fit: TrendFit, answers: pd.DataFrame, labels: list[str]) -> list[str]:
    """All of a question that doesn't matter. Of one that does, the choices that don't, if they are many."""
    moving = {label for label, answer in answers.groupby("choice") if questions_that_matter(fit, answer)}
    steady = [label for label in labels if label not in moving]
    return steady if not moving or len(steady) >= FEWEST_FOLDED else []


def _range_layers(ranges: Sequence[tuple[float, float, float, str, str]]) -> dict[str, Layer]:
    """A bar from the lowest answer to the highest. Its ends are marked, since it can be too short to see."""
    low, high, y, colours, tips = ([each[part] for each in ranges] for part in range(5))
    bars = {"x0": np.array(low), "y0": np.array(y), "x1": np.array(high), "y1": np.array(y), "colour": colours}
    ends = {"x": np.array(low + high), "y": np.array(y + y), "colour": colours * 2, "tip": tips * 2}
    return {"ranges": Layer("segments", bars, size=7), "folded": Layer("points", ends, size=8, marker="square")}
