"""The Components page."""

from dataclasses import replace

import numpy as np

from ionotrend.core.errors import InputError, counted
from ionotrend.core.functional.components import Components
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer
from ionotrend.dashboard.figures.marks import ZERO, monthly_band, value_map, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit
from ionotrend.dashboard.workspace.analysis import Analysis


def _spatial(analysis: Analysis, index: int = 0) -> Components:
    result = analysis.components(analysis.settings.component_method)
    if index >= len(result.eigenvalues):
        raise InputError(f"These curves have only {counted(len(result.eigenvalues), 'component')}.")
    return result


def finding(analysis: Analysis) -> Finding:
    result = _spatial(analysis)
    leading = min(3, len(result.explained))
    headline = f"The first component holds {result.explained[0]:.0%} of the variance between the stations"
    headline += f", and the first {leading} hold {result.explained[:leading].sum():.0%}." if leading > 1 else "."
    origin = {name: "hand-tuned" if analysis.settings.tuning(name).model else "automatic" for name in ("mean", "CM2")}
    detail = (
        f"From {len(result.stations)} stations over {result.records.period}. The variogram in use is {origin['mean']} "
        f"for the mean and {origin.get(result.method, 'automatic')} for {result.method}."
    )
    return Finding(headline, detail, result.warnings)


def mean(analysis: Analysis) -> Chart:
    spatial, standard = _spatial(analysis), analysis.components("standard")
    layers = {
        "band": monthly_band(spatial.time, *spatial.mean.band, "sky", "95% band"),
        "standard": Layer("line", {"x": standard.time, "y": standard.mean.curve}, "orange", "Plain", 1),
        "spatial": Layer("line", {"x": spatial.time, "y": spatial.mean.curve}, "blue", "Weighted (M2)", 1.3),
    }
    return Chart(
        "Mean of the prepared curves", year_axis(spatial.records), Axis(spatial.records.quantity.label), layers
    )


def component(analysis: Analysis, index: int) -> Chart:
    spatial, standard = _spatial(analysis, index), analysis.components("standard")
    function, other = spatial.functions[index], standard.functions[min(index, len(standard.functions) - 1)]
    other = other if other @ function >= 0 else -other  # a component's sign is arbitrary
    layers = {
        "zero": ZERO,
        "standard": Layer("line", {"x": standard.time, "y": other}, "orange", "Standard", 1),
        "spatial": Layer("line", {"x": spatial.time, "y": function}, "blue", f"Spatial ({spatial.method})", 1.3),
    }
    title = f"Component {index + 1}: {spatial.explained[index]:.1%} of the variance"
    return Chart(title, year_axis(spatial.records), Axis("Amplitude (RMS 1)"), layers)


def explained(analysis: Analysis) -> Chart:
    spatial = _spatial(analysis)
    layers = {}
    bars = (
        (spatial, -0.38, "blue", f"Spatial ({spatial.method})"),
        (analysis.components("standard"), 0.02, "orange", "Standard"),
    )
    for result, shift, colour, label in bars:
        left, share = np.arange(1, len(result.explained) + 1) + shift, 100 * result.explained
        tips = [f"{label}: {own:.1f}%, {total:.1f}% in all" for own, total in zip(share, share.cumsum(), strict=True)]
        cells = {"left": left, "right": left + 0.36, "bottom": 0 * share, "top": share, "tip": tips}
        layers[colour] = Layer("cells", cells, colour, label)
    ticks = {float(n): str(n) for n in range(1, len(spatial.explained) + 1)}
    return Chart("Variance explained", Axis("Component", ticks=ticks), Axis("Share of variance (%)", (0, 100)), layers)


def perturbed_mean(analysis: Analysis, index: int) -> Chart:
    result = _spatial(analysis, index)
    step, curve = 2 * np.sqrt(result.eigenvalues[index]) * result.functions[index], result.mean.curve
    layers = {
        "mean": Layer("line", {"x": result.time, "y": curve}, "muted", "Mean", 1),
        "plus": Layer("line", {"x": result.time, "y": curve + step}, "red", "+2 SD", 1.1),
        "minus": Layer("line", {"x": result.time, "y": curve - step}, "blue", "−2 SD", 1.1),
    }
    return Chart(
        f"Mean ± component {index + 1}", year_axis(result.records), Axis(result.records.quantity.label), layers
    )


def score_map(analysis: Analysis, index: int) -> Chart:
    result = _spatial(analysis, index)
    label, projection = with_unit("Score", result.records.quantity.unit), analysis.settings.projection
    return value_map(f"Scores on component {index + 1}", projection, result.records, result.scores[:, index], label)


def means_compared(analysis: Analysis) -> Chart:
    plain, curves = analysis.prepared_mean("simple").curve, analysis.curves
    lower, upper = analysis.prepared_mean("M2").band
    layers = {
        "band": monthly_band(curves.time, lower - plain, upper - plain, "faint", "M2's 95% band"),
        "zero": replace(ZERO, colour="ink", label="Plain"),
    }
    reasons = []
    for method, colour in {"M1a": "green", "M1b": "purple", "M2": "blue", "M3": "red"}.items():
        try:
            line = {"x": curves.time, "y": analysis.prepared_mean(method).curve - plain}
        except InputError as reason:
            line = {"x": plain[:0], "y": plain[:0]}
            reasons.append(str(reason))
        layers[method] = Layer("line", line, colour, method, dashed=method == "M1b")
    y = Axis(with_unit("Difference", curves.quantity.unit))
    return Chart("The five means, less the plain one", year_axis(curves), y, layers, caption=" ".join(reasons[:1]))


def station_on_show(analysis: Analysis) -> int:
    codes = analysis.curves.stations
    return codes.index(analysis.settings.station) if analysis.settings.station in codes else 0


def rebuilt(analysis: Analysis) -> Chart:
    result, row = _spatial(analysis), station_on_show(analysis)
    count, curves = min(analysis.settings.rebuilt_from, len(result.eigenvalues)), result.records
    observed, approximation = curves.values[row], result.rebuilt(count)[row]
    layers = {
        "curve": Layer("line", {"x": curves.time, "y": observed}, "muted", "Prepared curve", 2.5, 0.6),
        "rebuilt": Layer("line", {"x": curves.time, "y": approximation}, "red", "Rebuilt", 1.3),
    }
    title = f"{station_titles(curves)[row]} from the mean and {counted(count, 'component')}"
    caption = (
        f"RMS difference {number(float(np.sqrt(np.mean((observed - approximation) ** 2))), 2)} {curves.quantity.unit}"
    )
    return Chart(title, year_axis(curves), Axis(curves.quantity.label), layers, caption=caption)
