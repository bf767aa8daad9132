"""Variograms: the bins, the models, and the handles that tune one."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import variogram_misfit
from ionotrend.core.spatial.intervals import pointwise_intervals
from ionotrend.core.spatial.models import FAMILY_NAMES, VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit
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


def variogram(
    title: str,
    unit: str,
    points: EmpiricalVariogram,
    model: VariogramModel | None = None,
    *,
    automatic: VariogramModel | None = None,
    intervals: bool = False,
    cloud_of: Records | None = None,
) -> Chart:
    """`unit` is the semivariance's. `cloud_of` gives the records whose pairs of stations are to be drawn too."""
    cloud, thinning = _cloud(points, cloud_of)
    reach = model.range if model and model.family != "flat" else 0.0
    width = EARTH_RADIUS_KM * max(1.02 * points.max_lag, 1.15 * reach)
    lower, upper = pointwise_intervals(points) if intervals else np.full((2, len(points.lags)), np.nan)
    known, lags = np.isfinite(upper), points.lags * EARTH_RADIUS_KM
    whiskers = {"x0": lags[known], "y0": lower[known], "x1": lags[known], "y1": upper[known]}
    tops = (
        points.semivariance.max(),
        model.sill if model else 0.0,
        np.percentile(np.append(cloud["y"], 0), 98),
        np.median(np.nan_to_num(upper)),
    )
    tips = [
        f"{kilometres(lag)}\nγ = {number(value)} {unit}\n{pairs:,} pairs, {count:,} differences"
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
    pairs = "Station pairs" if thinning == 1 else f"Station pairs (1 in {thinning})"
    layers = {
        "cloud": Layer("points", cloud, "muted", pairs, size=4, alpha=0.35),
        "sill": _sill_line(model),
        "automatic": Layer("line", _line(automatic, width), "muted", "Automatic fit", 1.5, 0.6, dashed=True),
        "intervals": Layer("segments", whiskers, "blue", "95% intervals", 1.2, 0.6),
        "bins": Layer("points", binned, "blue", "Bins, sized by pairs", alpha=0.85),
        "model": Layer("line", _line(model, width), "orange", "Model in use", 2.5),
    }
    return Chart(title, *_axes(width, 1.3 * max(tops) or 1.0, unit), layers)


def model_curve(model: VariogramModel, unit: str = "") -> Chart:
    """A model alone, out to a little beyond its 95% range."""
    width = EARTH_RADIUS_KM * (2.0 if model.family == "flat" else min(1.3 * model.practical_range, 2.0))
    name = FAMILY_NAMES[model.family]
    layers = {"sill": _sill_line(model), "model": Layer("line", _line(model, width), "orange", f"Model: {name}", 2.5)}
    return Chart("Variogram model", *_axes(width, 1.3 * model.sill or 1.0, unit), layers)


def _axes(width: float, height: float, unit: str) -> tuple[Axis, Axis]:
    x = Axis("Straight-line distance (km; chord × 6,371)", (-0.025 * width, width))
    return x, Axis(with_unit("Semivariance γ", unit), (-0.05 * height, height))


def _line(model: VariogramModel | None, width: float) -> dict[str, Any]:
    distance = np.linspace(0, width, 200 if model else 0)
    return {"x": distance, "y": model.semivariance(distance / EARTH_RADIUS_KM) if model else distance}


def _sill_line(model: VariogramModel | None) -> Layer:
    heights = [model.sill] if model else []
    return Layer("level", {"y": heights}, "orange", size=1, alpha=0.6, dashed=True, decoration=True)


def with_handles(
    chart: Chart, points: EmpiricalVariogram, model: VariogramModel, unit: str, locked: Collection[str]
) -> Chart:
    """A variogram with its handles, and what the browser needs to follow a drag by itself."""
    assert chart.x.limits and chart.y.limits
    width, height = chart.x.limits[1], chart.y.limits[1]
    places = {
        "nugget": (0.0, model.nugget),
        "sill": (SILL_POSITION * width, model.sill),
        "range": (model.range * EARTH_RADIUS_KM, float(model.semivariance(np.array(model.range)))),
    }
    names = ["sill"] if model.family == "flat" else list(HANDLES)
    x, y = np.array([places[name] for name in names]).T
    handles = {
        "x": x,
        "y": y,
        "name": names,
        "locked": [name in locked for name in names],
        "colour": ["faint" if name in locked else "orange" for name in names],
    }
    labels = {"x": x + np.where(x > 0, 0, 0.03 * width), "y": y + 0.06 * height, "text": names}
    words = f"Misfit {number(variogram_misfit(points, model))} {unit}"
    misfit = {"x": [0.5 * width], "y": [0.95 * height], "text": [words], "unit": [unit]}
    scaled = np.append(0, np.geomspace(1e-3, 30, 400))
    shape = {"x": scaled, "y": replace(model, range=1.0).correlation(scaled)}
    layers = chart.layers | {
        "handles": Layer("points", handles, size=22, marker="diamond", decoration=True, control=True),
        "names": Layer("text", labels, "ink", size=12, decoration=True, control=True),
        "misfit": Layer("text", misfit, size=13, decoration=True, control=True),
        "shape": Layer("line", shape, alpha=0, decoration=True, control=True),
    }
    return replace(
        chart, layers={name: replace(layer, moving=name in DRAGGED_LAYERS) for name, layer in layers.items()}
    )


def _cloud(points: EmpiricalVariogram, records: Records | None) -> tuple[dict[str, Any], int]:
    """The pairs to draw, and how many pairs each stands for."""
    codes, titles = (records.stations, station_titles(records)) if records else ((), [])
    shown = np.flatnonzero((points.pair_overlap > 0) & bool(records))
    thinning = -(-len(shown) // MOST_PAIRS) or 1
    shown = shown[::thinning]
    ends = list(zip(points.pairs.first[shown].tolist(), points.pairs.second[shown].tolist(), strict=True))
    cloud = {
        "x": points.pairs.distance[shown] * EARTH_RADIUS_KM,
        "y": points.pair_semivariance[shown],
        "tip": [f"{titles[first]}\n{titles[second]}" for first, second in ends],
        "key": [(codes[first], codes[second]) for first, second in ends],
    }
    return cloud, thinning


def describe_pair(points: EmpiricalVariogram, records: Records, pair: tuple[str, str] | None, unit: str) -> str:
    """The caption of a cloud, in which this pair may have been clicked."""
    if pair and set(pair) <= set(records.stations):
        first, second = (records.stations.index(code) for code in pair)
        titles = station_titles(records)
        for index in np.flatnonzero((points.pairs.first == first) & (points.pairs.second == second)):
            return (
                f"{titles[first]} and {titles[second]}: {kilometres(points.pairs.distance[index])} apart, "
                f"γ = {number(points.pair_semivariance[index])} {unit}."
            )
    return "The highest 2% of the pairs may lie above the frame."
