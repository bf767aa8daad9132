"""The correlation test: Gromenko et al. (2012), Tables 1 and 2 and Figs. 9 and 10."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.errors import counted
from ionotrend.core.functional.components import Components
from ionotrend.core.functional.correlation import TESTS, CorrelationResult, is_a_bound
from ionotrend.core.messages import joined
from ionotrend.core.records.quantities import power_of
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.core.trend.result import SIGNIFICANCE
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.components.eigenfunctions import require_component
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.names import TEST_NAMES
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit

TEST_STYLES = {
    "simple": ("muted", "inverted_triangle"),
    "S": ("orange", "triangle"),
    "SM": ("green", "square"),
    "T": ("purple", "diamond"),
    "calibrated": ("blue", "circle"),
}
MOST_PAIRED = 40


def finding(result: CorrelationResult, magnetic: bool) -> Finding:
    """`magnetic` says that the second field is the built-in one."""
    first, second = result.x.records, result.y.records
    other = "the change in the magnetic field" if magnetic else second.quantity.name
    verdict = "is correlated" if result.p_values["calibrated"] <= SIGNIFICANCE else "shows no significant correlation"
    value = result.in_words("calibrated")
    relation = "" if is_a_bound(result, "calibrated") else "= "
    headline = f"{first.quantity.name} {verdict} with {other} (P {relation}{value})."
    detail = (
        f"The calibrated test, at {counted(len(first.stations), 'station')} over {first.period}, on "
        f"{counted(result.p, 'component')} that hold {result.x.explained[: result.p].sum():.0%} of the variance."
    )
    return Finding(headline, detail, result.warnings, sample=detail)


def _simulation_note(result: CorrelationResult) -> str:
    return f"Only the calibrated test holds its level. Simulated P-values go in steps of {result.resolution:g}."


def _p_values(result: CorrelationResult) -> dict[str, float]:
    return {f"P, {TEST_NAMES[test]}": result.p_values[test] for test in TESTS} | {
        "Step of simulated P": result.resolution
    }


def _by_p(results: Sequence[CorrelationResult]) -> pd.DataFrame:
    return pd.DataFrame(
        {"Components (p)": result.p, "Variance (%)": 100 * result.x.explained[: result.p].sum()} | _p_values(result)
        for result in results
    )


def against_p(results: Sequence[CorrelationResult]) -> Chart:
    x = np.array([float(result.p) for result in results])
    layers = {"level": Layer("level", {"y": [SIGNIFICANCE]}, "ink", size=1, dashed=True, decoration=True)}
    for test, (colour, marker) in TEST_STYLES.items():
        y, main = np.array([result.p_values[test] for result in results]), test == "calibrated"
        tips = [f"{TEST_NAMES[test]}, {result.p} components: {result.in_words(test)}" for result in results]
        layers[f"{test} line"] = Layer("line", {"x": x, "y": y}, colour, size=2.5 if main else 1, decoration=True)
        layers[test] = Layer(
            "points", {"x": x, "y": y, "tip": tips}, colour, TEST_NAMES[test], 10 if main else 7, marker=marker
        )
    lowest = min(0.01, *(value for result in results for value in result.p_values.values()))
    powers = np.arange(0, math.floor(math.log10(lowest)) - 1, min(math.floor(math.log10(lowest) / 4), -1))
    ticks = {10.0**power: f"{10.0**power:g}" for power in powers} | ({SIGNIFICANCE: "0.05"} if lowest > 1e-4 else {})
    tuned = " The paper's tests (S, SM, T) use a hand-tuned model." if results[-1].hand_tuned else ""
    x_axis = Axis("Components (p)", (x[0] - 0.3, x[-1] + 0.3), {p: f"{p:g}" for p in x})
    return Chart(
        "P-values, by the number of components tested",
        x_axis,
        Axis("P-value", (lowest / 2, 1.6), ticks, log=True),
        layers,
        partial(_by_p, results),
        caption=f"The dashed line is 5%.{tuned}",
    )


def p_value_table(results: Sequence[CorrelationResult]) -> Table:
    rows = [
        {"p": result.p, "Variance (%)": 100 * result.x.explained[: result.p].sum()}
        | {TEST_NAMES[test]: result.in_words(test) for test in TESTS}
        for result in results
    ]
    return Table(
        "P-values (Table 2 of the 2012 paper)",
        pd.DataFrame(rows),
        {"Variance (%)": ".1f"},
        _simulation_note(results[0]),
        numbers=partial(_by_p, results),
    )


def scaling_table(results: Mapping[str, CorrelationResult], p: int, note: str = "") -> Table:
    """A column for each result, under its key."""
    columns = {label: [result.in_words(test) for test in TESTS] for label, result in results.items()}
    caption = joined(["P-values with automatic variograms.", note])
    return Table(
        f"With and without latitude scaling, p = {p}",
        pd.DataFrame({"Test": [TEST_NAMES[test] for test in TESTS]} | columns),
        caption=caption,
        numbers=lambda: pd.DataFrame({"Scaling": label} | _p_values(result) for label, result in results.items()),
    )


def model_table(result: CorrelationResult) -> Table:
    rows = [
        {
            "Score field": f"{(result.x if name[0] == 'x' else result.y).records.quantity.name} {name[1:]}",
            "Model": FAMILY_NAMES[model.family],
            "Nugget": model.nugget,
            "Partial sill": model.partial_sill,
            "Range (km)": math.nan if model.family == "flat" else model.range * EARTH_RADIUS_KM,
            "Fit": "hand-tuned" if name in result.hand_tuned else "automatic",
        }
        for name, model in result.models.items()
    ]
    units = [power_of((result.x if name[0] == "x" else result.y).records.quantity.unit, "²") for name in result.models]
    return Table(
        "The scores' variograms (its Table 1)",
        pd.DataFrame(rows),
        caption="Variances are in each field's unit squared.",
        numbers=lambda: pd.DataFrame(rows).assign(**{"Unit of the variances": units}),
    )


def scatter(of_first: Components, of_second: Components, index: int) -> Chart:
    require_component(of_first, index)
    x, y, first, second = of_second.scores[:, 0], of_first.scores[:, index], of_first.records, of_second.records
    points = {"x": x, "y": y, "tip": station_titles(first), "station": first.stations}
    layers = {"stations": Layer("points", points, "blue", size=7, alpha=0.8)}
    scores = {
        with_unit(f"First field: score {index + 1} of {first.quantity.name}", first.quantity.unit): y,
        with_unit(f"Second field: score 1 of {second.quantity.name}", second.quantity.unit): x,
    }
    return Chart(
        f"Component {index + 1}: r = {number(float(np.corrcoef(x, y)[0, 1]), 2, signed=True)}",
        Axis(with_unit(f"Score of {second.quantity.name}", second.quantity.unit), tick_count=3),
        Axis(with_unit(f"Score of {first.quantity.name}", first.quantity.unit)),
        layers,
        partial(tidy.by_station, first, scores),
    )


def paired_curves(of_first: Components, of_second: Components) -> Chart:
    """A small panel for each station, from north to south, all on one canvas."""
    records = of_first.records
    order = np.argsort(-records.latitude, kind="stable")
    order = order[np.unique(np.linspace(0, len(order) - 1, MOST_PAIRED).round().astype(int))]
    across = math.ceil(math.sqrt(1.7 * len(order)))
    left, middle = np.arange(len(order)) % across * 1.0, -(np.arange(len(order)) // across) * 1.0
    frames = {"left": left, "right": left + 0.94, "bottom": middle - 0.4, "top": middle + 0.4}
    layers = {"frames": Layer("cells", frames, "faint", size=0.8, hollow=True, decoration=True)}
    titles, heights = station_titles(records), []
    for part, colour, dashed in ((of_first, "blue", False), (of_second, "red", True)):
        centred, quantity = (part.records.values - part.mean.curve)[order], part.records.quantity
        limit, along = float(np.abs(centred).max()), np.linspace(0, 0.94, centred.shape[1])
        curves = {
            "xs": list(left[:, None] + along),
            "ys": list(middle[:, None] + 0.39 * centred / limit),
            "tip": [titles[row] for row in order],
            "station": [records.stations[row] for row in order],
        }
        layers[colour] = Layer("curves", curves, colour, quantity.name, 1.3, dashed=dashed)
        heights.append(f"±{number(limit, 2)} {quantity.unit}".strip() + f" for {quantity.name}")
    names = {"x": left + 0.47, "y": middle + 0.49, "text": [records.stations[row] for row in order]}
    layers["codes"] = Layer("text", names, size=11, decoration=True)
    caption = f"Each panel spans {records.period}, and {' and '.join(heights)}, about the mean curves."
    caption += f" {len(order)} of the {len(titles)} stations are shown." if len(order) < len(titles) else ""
    x, y = Axis("", (-0.03, across - 0.03), {}), Axis("", (middle[-1] - 0.45, 0.62), {})
    numbers = partial(_departures, of_first, of_second)
    return Chart("Both fields at each station, north to south", x, y, layers, numbers, caption=caption)


def _departures(of_first: Components, of_second: Components) -> pd.DataFrame:
    """At every station, whether or not it has a panel."""
    parts = {}
    for name, part in (("First", of_first), ("Second", of_second)):
        curves = part.records
        frame = tidy.by_station_and_month(curves, "Departure from the mean", curves.values - part.mean.curve)
        parts[name] = frame.assign(Quantity=curves.quantity.name, Unit=curves.quantity.unit)
    return tidy.stacked(parts, "Field")
