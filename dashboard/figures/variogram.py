"""The Variogram page: the fit, and what it changes."""

from dataclasses import replace
from typing import Any

import numpy as np

from ionotrend.core.spatial.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.spatial.fitting import variogram_misfit
from ionotrend.core.spatial.models import FAMILY_NAMES, VariogramModel
from ionotrend.dashboard.analysis import Analysis
from ionotrend.dashboard.figures import components
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer
from ionotrend.dashboard.figures.marks import ZERO, station_points, value_map, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit
from ionotrend.dashboard.settings import HANDLES
from ionotrend.dashboard.targets import Fitting, fitting

MOST_PAIRS = 5000  # drawn in the cloud
SILL_POSITION = 0.96  # of the frame's width


def describe_model(model: VariogramModel, unit: str) -> str:
    if model.family == "flat":
        return f"flat, with sill {number(model.sill)} {unit}".strip()
    return (
        f"{FAMILY_NAMES[model.family]}, with nugget {number(model.nugget)} + partial sill {number(model.partial_sill)} "
        f"= sill {f'{number(model.sill)} {unit}'.strip()}, range {kilometres(model.range)}, "
        f"and 95% range {kilometres(model.practical_range)}"
    )


def finding(analysis: Analysis) -> Finding:
    fit = fitting(analysis)
    detail = f"The {'hand-tuned' if fit.hand_tuned else 'automatic'} model is {describe_model(fit.model, fit.unit)}."
    if analysis.settings.target == "CM2":
        result = analysis.components("CM2")
        headline = f"With this model, the first spatial component holds {result.explained[0]:.1%} of the variance."
        return Finding(headline, detail, result.warnings)
    mean = analysis.mean("M2")
    headline = f"These {len(mean.stations)} stations are worth {mean.effective_stations:.1f} independent ones."
    return Finding(headline, detail, mean.warnings)


def variogram(analysis: Analysis) -> Chart:
    fit = fitting(analysis)
    points, model = fit.points, fit.model
    cloud = _cloud(fit, analysis.settings.cloud)
    structured = model.family != "flat"
    width = EARTH_RADIUS_KM * max(1.02 * points.max_lag, 1.15 * model.range * structured)
    height = 1.3 * max(points.semivariance.max(), model.sill, np.percentile(np.append(cloud["y"], 0), 98)) or 1.0
    distance = np.linspace(0, width, 200)
    tips = [
        f"{kilometres(lag)}\nγ = {number(value)} {fit.unit}\n{pairs:,} pairs, {count:,} differences"
        for lag, value, pairs, count in zip(
            points.lags, points.semivariance, points.pair_counts, points.counts, strict=True
        )
    ]
    binned = {
        "x": points.lags * EARTH_RADIUS_KM,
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
    shape = {"x": scaled, "y": model.correlation(scaled * model.range)}
    misfit = f"Misfit {number(variogram_misfit(fit.points, model))} {fit.unit}"
    layers = {
        "handles": Layer("points", handles, size=22, marker="diamond", decoration=True),
        "names": Layer(
            "text",
            {"x": x + np.where(x > 0, 0, 0.02 * width), "y": y + 0.05 * height, "text": names},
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
    caption = chart.caption or "Drag a diamond. Misfit is the weighted RMS distance from the bins."
    return replace(chart, layers=chart.layers | layers, caption=caption)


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
    return f"Click a grey point to name the pair. The highest 2% may lie above the frame.{thinned}"


def weights(analysis: Analysis) -> Chart:
    fit, projection = fitting(analysis), analysis.settings.projection
    if analysis.settings.target == "CM2":
        title, values = "Weights in the covariance", analysis.components("CM2").weights
    else:
        title, values = "Weights in the mean, when every station is present", analysis.mean("M2").weights
    assert values is not None
    chart = value_map(title, projection, fit.records, 100 * values, "Weight (%)")
    pair = np.isin(fit.records.stations, (analysis.settings.pair or ()) if analysis.settings.cloud else ())
    rings = station_points(projection, fit.records, [""] * len(pair), size=22.0 * pair)
    rings = {name: rings[name][rings["size"] > 0] for name in ("x", "y")}
    return replace(
        chart, layers=chart.layers | {"pair": Layer("points", rings, "green", size=22, hollow=True, decoration=True)}
    )


def mean_curve(analysis: Analysis) -> Chart:
    records = analysis.selected
    layers = {
        "plain": Layer("line", {"x": records.time, "y": analysis.mean("simple").curve}, "orange", "Plain", 1),
        "weighted": Layer("line", {"x": records.time, "y": analysis.mean("M2").curve}, "blue", "Weighted (M2)", 1.2),
    }
    return Chart("Mean curve", year_axis(records), Axis(records.quantity.label), layers)


def mean_shift(analysis: Analysis) -> Chart:
    """The weights' effect is small beside the solar cycle, so it gets a chart of its own."""
    records, plain = analysis.selected, analysis.mean("simple").curve
    automatic = analysis.untuned().mean("M2").curve - plain
    layers = {
        "zero": ZERO,
        "automatic": Layer("line", {"x": records.time, "y": automatic}, "faint", "Automatic fit", 1),
        "shift": Layer(
            "line", {"x": records.time, "y": analysis.mean("M2").curve - plain}, "blue", "Model in use", 1.2
        ),
    }
    y = Axis(with_unit("Difference", records.quantity.unit))
    return Chart("Weighted mean less plain mean", year_axis(records), y, layers)


def effect(analysis: Analysis) -> Chart:
    """What the model in the fitter changes most directly."""
    return components.component(analysis, 0) if analysis.settings.target == "CM2" else mean_curve(analysis)


def second_effect(analysis: Analysis) -> Chart:
    return components.component(analysis, 1) if analysis.settings.target == "CM2" else mean_shift(analysis)


def third_effect(analysis: Analysis) -> Chart:
    return components.explained(analysis) if analysis.settings.target == "CM2" else components.component(analysis, 0)
