"""Principal components. Where the `standard` ones are given too, they are drawn for comparison."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError, counted
from ionotrend.core.functional.components import Components
from ionotrend.core.functional.mean import MeanEstimate
from ionotrend.core.records.quantities import power_of
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer
from ionotrend.dashboard.figures.marks import ZERO, monthly_band, value_map, year_axis
from ionotrend.dashboard.figures.names import COMPONENT_NAMES, MEAN_NAMES
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit

WEIGHTED_MEANS = {"M1a": "green", "M1b": "purple", "M2": "blue", "M3": "red"}


def require_component(result: Components, index: int) -> None:
    if index >= len(result.eigenvalues):
        raise InputError(f"These curves have only {counted(len(result.eigenvalues), 'component')}.")


def _label(result: Components) -> str:
    return COMPONENT_NAMES[result.method]


def finding(result: Components, hand_tuned: Collection[str]) -> Finding:
    """`hand_tuned` may hold "mean" and "CM2"."""
    leading = min(3, len(result.explained))
    headline = f"The first component holds {result.explained[0]:.0%} of the variance between the stations"
    headline += f", and the first {leading} hold {result.explained[:leading].sum():.0%}." if leading > 1 else "."
    for_mean, for_method = ("hand-tuned" if name in hand_tuned else "automatic" for name in ("mean", result.method))
    sample = f"From {len(result.stations)} stations over {result.records.period}."
    detail = (
        f"{sample} Method: {_label(result)}. "
        f"The variogram in use is {for_mean} for the mean, and {for_method} for the components."
    )
    return Finding(headline, detail, result.warnings, sample=sample)


def mean(result: Components, standard: Components) -> Chart:
    layers = {
        "band": monthly_band(result.time, *result.mean.band, "sky", "95% band"),
        "standard": Layer("line", {"x": standard.time, "y": standard.mean.curve}, "orange", "Plain", 1),
        "spatial": Layer("line", {"x": result.time, "y": result.mean.curve}, "blue", "Weighted", 1.3),
    }
    records, unit = result.records, result.records.quantity.unit
    columns = {
        with_unit("Weighted mean", unit): result.mean.curve,
        **tidy.band(*result.mean.band, unit),
        with_unit("Plain mean", unit): standard.mean.curve,
    }
    numbers = partial(tidy.over_time, records, columns)
    return Chart("Mean of the prepared curves", year_axis(records), Axis(records.quantity.label), layers, numbers)


def component(result: Components, index: int, standard: Components | None = None) -> Chart:
    require_component(result, index)
    function, layers = result.functions[index], {"zero": ZERO}
    columns = {f"Component {index + 1}, {_label(result)}": function}
    if standard:
        other = standard.functions[min(index, len(standard.functions) - 1)]
        other = other if other @ function >= 0 else -other  # a component's sign is arbitrary
        layers["standard"] = Layer("line", {"x": standard.time, "y": other}, "orange", _label(standard), 1)
        columns[f"Component {min(index + 1, len(standard.functions))}, {_label(standard)}"] = other
    layers["spatial"] = Layer("line", {"x": result.time, "y": function}, "blue", _label(result), 1.3)
    title = f"Component {index + 1}: {result.explained[index]:.1%} of the variance"
    numbers = partial(tidy.over_time, result.records, columns)
    return Chart(title, year_axis(result.records), Axis("Amplitude (RMS 1)"), layers, numbers)


def explained(result: Components, standard: Components | None = None) -> Chart:
    layers = {}
    bars = [(result, -0.38, "blue"), (standard, 0.02, "orange")] if standard else [(result, -0.18, "blue")]
    for each, shift, colour in bars:
        left, share, label = np.arange(1, len(each.explained) + 1) + shift, 100 * each.explained, _label(each)
        tips = [f"{label}: {own:.1f}%, {total:.1f}% in all" for own, total in zip(share, share.cumsum(), strict=True)]
        cells = {"left": left, "right": left + 0.36, "bottom": 0 * share, "top": share, "tip": tips}
        layers[colour] = Layer("cells", cells, colour, label)
    ticks = {float(n): str(n) for n in range(1, len(result.explained) + 1)}
    axes = Axis("Component", ticks=ticks), Axis("Share of variance (%)", (0, 100))
    return Chart("Variance explained", *axes, layers, partial(_shares, [each for each, _, _ in bars]))


def _shares(results: Sequence[Components]) -> pd.DataFrame:
    parts = {}
    for result in results:
        frame = result.to_frame()
        columns = {
            "Component": frame["component"],
            with_unit("Eigenvalue", power_of(result.records.quantity.unit, "²")): frame["eigenvalue"],
            "Share of variance (%)": 100 * frame["explained"],
            "Cumulative share (%)": 100 * frame["cumulative"],
        }
        parts[_label(result)] = pd.DataFrame(columns)
    return tidy.stacked(parts, "Method")


def perturbed_mean(result: Components, index: int) -> Chart:
    require_component(result, index)
    step, curve = 2 * np.sqrt(result.eigenvalues[index]) * result.functions[index], result.mean.curve
    layers = {
        "mean": Layer("line", {"x": result.time, "y": curve}, "muted", "Mean", 1),
        "plus": Layer("line", {"x": result.time, "y": curve + step}, "red", "+2 SD", 1.1),
        "minus": Layer("line", {"x": result.time, "y": curve - step}, "blue", "−2 SD", 1.1),
    }
    records = result.records
    curves = {"Mean": curve, "Mean plus 2 SD": curve + step, "Mean less 2 SD": curve - step}
    columns = {with_unit(name, records.quantity.unit): values for name, values in curves.items()}
    numbers = partial(tidy.over_time, records, columns)
    return Chart(f"Mean ± component {index + 1}", year_axis(records), Axis(records.quantity.label), layers, numbers)


def score_map(result: Components, index: int, projection: str) -> Chart:
    require_component(result, index)
    label = with_unit("Score", result.records.quantity.unit)
    return value_map(f"Scores on component {index + 1}", projection, result.records, result.scores[:, index], label)


def means_compared(plain: MeanEstimate, weighted: Mapping[str, MeanEstimate], caption: str = "") -> Chart:
    """`weighted` holds M2, and whichever of the other means could be estimated."""
    (lower, upper), time = weighted["M2"].band, plain.time
    layers = {
        "band": monthly_band(time, lower - plain.curve, upper - plain.curve, "faint", "95% band"),
        "zero": replace(ZERO, colour="ink", label="Plain"),
    }
    for method, colour in WEIGHTED_MEANS.items():
        line = {"x": time[:0], "y": time[:0]}
        if method in weighted:
            line = {"x": time, "y": weighted[method].curve - plain.curve}
        layers[method] = Layer("line", line, colour, MEAN_NAMES[method], dashed=method == "M1b")
    y = Axis(with_unit("Difference", plain.quantity.unit))
    numbers = partial(_five_means, plain, weighted)
    return Chart("The five means, less the plain one", year_axis(plain.records), y, layers, numbers, caption=caption)


def _five_means(plain: MeanEstimate, weighted: Mapping[str, MeanEstimate]) -> pd.DataFrame:
    unit, parts = plain.quantity.unit, {}
    for estimate in (plain, *(weighted[method] for method in WEIGHTED_MEANS if method in weighted)):
        columns = {
            with_unit("Mean", unit): estimate.curve,
            with_unit("Less the plain mean", unit): estimate.curve - plain.curve,
        }
        if estimate.method == "M2":
            columns |= tidy.band(*estimate.band, unit)
        parts[MEAN_NAMES[estimate.method]] = tidy.over_time(plain.records, columns)
    return tidy.stacked(parts, "Method")


def rebuilt(result: Components, row: int, count: int) -> Chart:
    count, curves = min(count, len(result.eigenvalues)), result.records
    observed, approximation = curves.values[row], result.rebuilt(count)[row]
    layers = {
        "curve": Layer("line", {"x": curves.time, "y": observed}, "muted", "Prepared curve", 2.5, 0.6),
        "rebuilt": Layer("line", {"x": curves.time, "y": approximation}, "red", "Rebuilt", 1.3),
    }
    title = f"{station_titles(curves)[row]} from the mean and {counted(count, 'component')}"
    difference = float(np.sqrt(np.mean((observed - approximation) ** 2)))
    caption = f"RMS difference {number(difference, 2)} {curves.quantity.unit}"
    unit = curves.quantity.unit
    columns = {with_unit("Prepared", unit): observed, with_unit("Rebuilt", unit): approximation}
    numbers = partial(tidy.over_time, curves, columns)
    return Chart(title, year_axis(curves), Axis(curves.quantity.label), layers, numbers, caption=caption)
