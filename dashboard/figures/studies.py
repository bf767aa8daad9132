"""The simulation studies of Gromenko et al. (2012), Figs. 4 to 7."""

from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.simulation.studies import StudyResult
from ionotrend.core.spatial.variogram import ESTIMATORS
from ionotrend.core.trend.result import SIGNIFICANCE
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Finding, Layer, Numbers
from ionotrend.dashboard.figures.correlation import TEST_STYLES
from ionotrend.dashboard.figures.names import COMPONENT_NAMES, MEAN_NAMES, TEST_NAMES
from ionotrend.dashboard.figures.trend.forest import capitalised
from ionotrend.dashboard.figures.wording import number

TITLES = {
    "mean": "Error of the mean (Fig. 4)",
    "components": "Error of the first component (Fig. 5)",
    "size": "False alarms of the correlation test (Fig. 6)",
    "power": "Power of the correlation test, on 4 components (Fig. 7)",
}
HEADINGS = {
    "p": "Components (p)",
    "field": "Score field",
    "error": "Mean absolute error",
    "monte_carlo_error": "Monte Carlo error",
    "ratio": "Ratio to the standard method's",
    "gain": "Gain (Monte Carlo errors)",
}
FEWEST_RUNS = 20  # before which the error of an error is too rough to quote
MARKERS = ("circle", "square", "triangle", "diamond")


def finding(result: StudyResult | None) -> Finding:
    """From the study of the mean, once enough of it is in."""
    detail = (
        "These are simulated curves, made as in the 2012 paper. Bars and ± are two Monte Carlo standard errors. "
        "The first 100 runs at the paper's network sizes come with ionotrend, and any others are run here."
    )
    if result is None or result.runs < FEWEST_RUNS:
        return Finding("Do the spatial methods beat the standard ones where the truth is known?", detail)
    row = result.to_frame().query("method == 'M2' and estimator == 'matheron'").iloc[-1]
    margin = 2 * abs((1 - row["ratio"]) / row["gain"])  # the gain is that difference over its Monte Carlo error
    share = f"{row['ratio']:.2f} ± {margin:.2f} of the plain mean's"
    headline = f"On {row['stations']} stations, the weighted mean's error is {share}, over {result.runs:,} runs."
    return Finding(headline, detail, result.warnings)


def chart(result: StudyResult) -> Chart:
    study = result.study
    frame, title = result.to_frame(), f"{TITLES[study]}, {result.runs:,} runs"
    numbers = partial(_outcomes, result)
    if study in ("mean", "components"):
        return _errors(frame, title, numbers)
    layers = {"level": Layer("level", {"y": [100 * SIGNIFICANCE]}, "ink", size=1, dashed=True, decoration=True)}
    if study == "power":  # a chart has room for one test
        frame = frame[frame["test"] == frame["test"].iloc[-1]]
    along, across = ("p", "test") if study == "size" else ("correlation", "field")
    sizes = list(frame["stations"].unique())
    for index, ((name, size), rows) in enumerate(frame.groupby([across, "stations"], sort=False)):
        colour, marker = TEST_STYLES[str(name)] if study == "size" else (SERIES[index % 4], MARKERS[index % 4])
        label, smaller = TEST_NAMES[str(name)] if study == "size" else f"Score field {name}", size != sizes[-1]
        x = rows[along].to_numpy(dtype=float) + (index - 4) * (0.02 if study == "size" else 0.003)
        layers |= _with_bars(
            f"{name} {size}",
            x,
            100 * rows["rejections"],
            100 * rows["monte_carlo_error"],
            colour,
            marker,
            "" if smaller else label,
            smaller,
            most=100,
        )
        layers[f"{name} {size} line"] = Layer(
            "line", {"x": x, "y": 100 * rows["rejections"].to_numpy()}, colour, dashed=smaller, decoration=True
        )
    caption = f"Solid: {sizes[-1]} stations." + (f" Dashed: {sizes[0]}." if len(sizes) > 1 else "")
    caption += f" Test: {TEST_NAMES[frame['test'].iloc[0]]}." if study == "power" else " An honest test stays at 5%."
    return Chart(
        title,
        Axis("Components (p)" if study == "size" else "Correlation"),
        Axis("Rejections (%)"),
        layers,
        numbers,
        caption=caption,
    )


def _outcomes(result: StudyResult) -> pd.DataFrame:
    frame = result.to_frame()
    if "rejections" in frame:
        shares = {"rejections": "Rejections (%)", "monte_carlo_error": "Monte Carlo error (%)"}
        frame = frame.assign(**{name: 100 * frame[name] for name in shares}).rename(columns=shares)
    return frame.rename(columns=lambda name: HEADINGS.get(name, capitalised(name)))


def _errors(frame: pd.DataFrame, title: str, numbers: Numbers) -> Chart:
    sizes, methods = list(frame["stations"].unique()), list(frame["method"].unique())
    layers: dict[str, Layer] = {}
    step = 0.8 / len(methods)
    for (method, estimator), rows in frame.groupby(["method", "estimator"], sort=False):
        index, robust = methods.index(method), estimator == "cressie"
        x = np.arange(len(sizes)) + step * (index - (len(methods) - 1) / 2 + 0.3 * robust)
        colour = SERIES[index] if estimator else "ink"
        layers |= _with_bars(
            f"{method} {estimator}",
            x,
            rows["error"],
            rows["monte_carlo_error"],
            colour,
            MARKERS[index % 4],
            "" if robust else (MEAN_NAMES | COMPONENT_NAMES)[str(method)],
            robust,
        )
    axis = Axis("Stations", (-0.55, len(sizes) - 0.45), {float(index): str(size) for index, size in enumerate(sizes)})
    caption = f"Filled: {ESTIMATORS['matheron']}'s variogram. Hollow: {ESTIMATORS['cressie']}."
    return Chart(title, axis, Axis("Mean absolute error"), layers, numbers, caption=caption)


def _with_bars(
    name: str,
    x: np.ndarray,
    values: "pd.Series[float]",
    errors: "pd.Series[float]",
    colour: str,
    marker: str,
    label: str,
    hollow: bool,
    most: float = np.inf,
) -> dict[str, Layer]:
    y, half = values.to_numpy(), 2 * np.nan_to_num(errors.to_numpy())
    tips = [
        f"{name}: {number(value)} ± {number(error, 2)}" for value, error in zip(y.tolist(), half.tolist(), strict=True)
    ]
    return {
        f"{name} bars": Layer(
            "segments",
            {"x0": x, "y0": np.maximum(y - half, 0), "x1": x, "y1": np.minimum(y + half, most)},
            colour,
            size=1,
            alpha=0.7,
        ),
        name: Layer("points", {"x": x, "y": y, "tip": tips}, colour, label, 7, marker=marker, hollow=hollow),
    }
