"""The Variogram page: the fit, and what it changes."""

from dataclasses import replace
from typing import Any

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.spatial.fitting import variogram_misfit
from ionotrend.core.spatial.intervals import pointwise_intervals
from ionotrend.core.spatial.models import FAMILY_NAMES, VariogramModel
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitter_targets import Fitting, fitting
from ionotrend.dashboard.workspace.settings import HANDLES

MOST_PAIRS = 5000  # drawn in the cloud
SILL_POSITION = 0.96  # of the frame's width
DRAGGED_LAYERS = ("model", "sill", "handles", "names", "misfit")


def describe_model(model: VariogramModel, unit: str) -> str:
    if model.family == "flat":
        return f"flat, with sill {number(model.sill)} {unit}".strip()
    return (
        f"{FAMILY_NAMES[model.family]}, with nugget {number(model.nugget)} + partial sill {number(model.partial_sill)} "
        f"= sill {f'{number(model.sill)} {unit}'.strip()}, range {kilometres(model.range)}, "
        f"and 95% range {kilometres(model.practical_range)}"
    )


def model_in_words(fit: Fitting) -> str:
    return f"The {'hand-tuned' if fit.hand_tuned else 'automatic'} model is {describe_model(fit.model, fit.unit)}."


def variogram(analysis: Analysis) -> Chart:
    fit = fitting(analysis)
    points, model = fit.points, fit.model
    cloud = _cloud(fit, analysis.settings.cloud)
    structured = model.family != "flat"
    width = EARTH_RADIUS_KM * max(1.02 * points.max_lag, 1.15 * model.range * structured)
    lower, upper = pointwise_intervals(points) if fit.intervals else np.full((2, len(points.lags)), np.nan)
    known, lags = np.isfinite(upper), points.lags * EARTH_RADIUS_KM
    whiskers = {"x0": lags[known], "y0": lower[known], "x1": lags[known], "y1": upper[known]}
    tops = (
        points.semivariance.max(),
        model.sill,
        np.percentile(np.append(cloud["y"], 0), 98),
        np.median(np.nan_to_num(upper)),
    )
    height = 1.3 * max(tops) or 1.0
    distance = np.linspace(0, width, 200)
    tips = [
        f"{kilometres(lag)}\nγ = {number(value)} {fit.unit}\n{pairs:,} pairs, {count:,} differences"
        for lag, value, pairs, count in zip(
            points.lags, points.semivariance, points.pair_counts, points.counts, strict=True
        )
    ]
    binned = {
        "x": lags,
        "y": points.semivariance,
        "size": 5 + 13 * np.sqrt(points.pair_counts / points.pair_counts.max()),
        "weight": points.weights,
        "tip": tips,
    }

    def line(of: VariogramModel) -> dict[str, np.ndarray]:
        return {"x": distance, "y": of.semivariance(distance / EARTH_RADIUS_KM)}

    layers = {
        "cloud": Layer("points", cloud, "muted", "Station pairs", size=4, alpha=0.35),
        "sill": Layer("level", {"y": [model.sill]}, "orange", size=1, alpha=0.6, dashed=True, decoration=True),
        "automatic": Layer("line", line(fit.automatic), "muted", "Automatic fit", 1.5, 0.6, dashed=True),
        "intervals": Layer("segments", whiskers, "blue", "95% intervals", 1.2, 0.6),
        "bins": Layer("points", binned, "blue", "Bins, sized by pairs", alpha=0.85),
        "model": Layer("line", line(model), "orange", "Model in use", 2.5),
    }
    x = Axis("Straight-line distance (km; chord × 6,371)", (-0.025 * width, width))
    y = Axis(with_unit("Semivariance γ", fit.unit), (-0.05 * height, height))
    return Chart(fit.title, x, y, layers, caption=_picked_pair(analysis, fit))


def fitter(analysis: Analysis) -> Chart:
    """The variogram with its handles, and what the browser needs to follow a drag by itself."""
    fit, chart = fitting(analysis), variogram(analysis)
    assert chart.x.limits and chart.y.limits
    model, width, height = fit.model, chart.x.limits[1], chart.y.limits[1]
    places = {
        "nugget": (0.0, model.nugget),
        "sill": (SILL_POSITION * width, model.sill),
        "range": (model.range * EARTH_RADIUS_KM, float(model.semivariance(np.array(model.range)))),
    }
    names = ["sill"] if model.family == "flat" else list(HANDLES)
    locked = [name in fit.tuning.locked or (name == "nugget" and not fit.tuning.nugget) for name in names]
    x, y = np.array([places[name] for name in names]).T
    handles = {
        "x": x,
        "y": y,
        "name": names,
        "locked": locked,
        "colour": ["faint" if held else "orange" for held in locked],
    }
    scaled = np.append(0, np.geomspace(1e-3, 30, 400))
    shape = {"x": scaled, "y": replace(model, range=1.0).correlation(scaled)}
    misfit = f"Misfit {number(variogram_misfit(fit.points, model))} {fit.unit}"
    layers = {
        "handles": Layer("points", handles, size=22, marker="diamond", decoration=True),
        "names": Layer(
            "text",
            {"x": x + np.where(x > 0, 0, 0.03 * width), "y": y + 0.06 * height, "text": names},
            "ink",
            size=12,
            decoration=True,
        ),
        "misfit": Layer(
            "text",
            {"x": [0.5 * width], "y": [0.95 * height], "text": [misfit], "unit": [fit.unit]},
            size=13,
            decoration=True,
        ),
        "shape": Layer("line", shape, alpha=0, decoration=True),
    }
    hint = (
        "Click a grey point to name its pair."
        if analysis.settings.cloud
        else "Drag a diamond. Misfit is the weighted RMS distance from the bins."
    )
    layers = {name: replace(layer, moving=name in DRAGGED_LAYERS) for name, layer in (chart.layers | layers).items()}
    return replace(chart, layers=layers, hint=hint)


def _cloud(fit: Fitting, wanted: bool) -> dict[str, Any]:
    points, titles = fit.points, station_titles(fit.records) if wanted else []
    shown = np.flatnonzero((points.pair_overlap > 0) & wanted)
    shown = shown[:: -(-len(shown) // MOST_PAIRS) or 1]
    ends = list(zip(points.pairs.first[shown].tolist(), points.pairs.second[shown].tolist(), strict=True))
    return {
        "x": points.pairs.distance[shown] * EARTH_RADIUS_KM,
        "y": points.pair_semivariance[shown],
        "tip": [f"{titles[first]}\n{titles[second]}" for first, second in ends],
        "key": [(fit.records.stations[first], fit.records.stations[second]) for first, second in ends],
    }


def _picked_pair(analysis: Analysis, fit: Fitting) -> str:
    pair, codes, pairs = analysis.settings.pair, fit.records.stations, fit.points.pairs
    if not analysis.settings.cloud:
        return ""
    if pair and set(pair) <= set(codes):
        first, second = (codes.index(code) for code in pair)
        titles = station_titles(fit.records)
        for index in np.flatnonzero((pairs.first == first) & (pairs.second == second)):
            return (
                f"{titles[first]} and {titles[second]}: {kilometres(pairs.distance[index])} apart, "
                f"γ = {number(fit.points.pair_semivariance[index])} {fit.unit}."
            )
    total = int((fit.points.pair_overlap > 0).sum())
    thinned = f" An even sample of the {total:,} pairs is drawn." if total > MOST_PAIRS else ""
    return f"The highest 2% of the pairs may lie above the frame.{thinned}"
