"""The trend under other choices, grouped by the question that each answers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ionotrend.core.errors import listing
from ionotrend.core.trend.checks.alternatives import QUESTIONS, Alternative, questions_that_matter
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures.content import Chart, Layer
from ionotrend.dashboard.figures.trend.rows import Row, capitalised, rows_chart

COLOURS = dict(zip(QUESTIONS, ("red", "purple", "green", "orange", "blue"), strict=True))
FEWEST_FOLDED = 4  # rows, under a question that matters


def forest(fit: TrendFit, frame: pd.DataFrame, planned: Sequence[Alternative], fold: bool = True) -> Chart:
    """`frame` has the fits of the `planned` choices that are in so far. `fold` hides those that hardly matter."""
    quantity, scale = fit.quantity, fit.quantity.trend_scale
    rows, borders, ranges = [Row("AS CHOSEN", fit.trend, *fit.interval, "ink")], [], []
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
        rows += [Row(question.upper()), *own.values()] if own else []
        if fitted := [row for row in folded if not np.isnan(row.trend)]:
            trends, tip = [row.trend * scale for row in fitted], "\n".join(row.in_words(quantity) for row in fitted)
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
    return rows_chart("The answer under other choices", quantity, rows, caption, under)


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
