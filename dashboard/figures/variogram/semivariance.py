"""Variograms: the bins and the models."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.records import Records
from ionotrend.core.spatial.choice import VariogramChoice
from ionotrend.core.spatial.intervals import pointwise_intervals
from ionotrend.core.spatial.models import DRIFTS, FAMILY_NAMES, VariogramModel, semivariance_at
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Table
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit

DISTANCE = "Straight-line distance (km)"
MOST_PAIRS = 5000  # drawn in the cloud
NEAR_SILL = 1.5  # times the highest bin: a sill above that would flatten the picture, so it is left off the frame
# Each direction's words, colour and marker.
DIRECTIONS = {"east-west": ("East–west", "blue", "circle"), "north-south": ("North–south", "purple", "triangle")}


def describe_model(model: VariogramModel, unit: str, with_drift: bool = True) -> str:
    drift = f", after taking out {DRIFTS[model.drift]}" if model.drift and with_drift else ""
    if model.family == "flat":
        return f"flat, with sill {number(model.sill)} {unit}".strip() + drift
    if model.anisotropy == 1:
        ranges = f"range {kilometres(model.range)}"
        ranges += f", and 95% range {kilometres(model.practical_range)}" if model.practical_range <= 2 else ""
    else:
        ranges = f"and range {kilometres(model.range)} east–west, {kilometres(model.north_south_range)} north–south"
    ranges += " (longer than any distance, so the curve never levels off)" if model.range > 2 else ""
    return (
        f"{FAMILY_NAMES[model.family]}, with nugget {number(model.nugget)} + partial sill {number(model.partial_sill)} "
        f"= sill {f'{number(model.sill)} {unit}'.strip()}, {ranges}{drift}"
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
    by_direction: EmpiricalVariogram | None = None,
) -> Chart:
    """`unit` is the semivariance's. `cloud_of` gives the records whose pairs of stations are to be drawn too.

    `by_direction` is drawn faintly beside pooled `points`. The frame follows the data, so it stays put in a drag.
    """
    two_ranges, (cloud, thinning) = points.directions is not None, _cloud(points, cloud_of)
    by_direction = points if two_ranges else by_direction
    width = EARTH_RADIUS_KM * 1.02 * points.max_lag
    lower, upper = pointwise_intervals(points) if intervals else np.full((2, len(points.lags)), np.nan)
    known, lags = np.isfinite(upper), points.lags * EARTH_RADIUS_KM
    whiskers = {"x0": lags[known], "y0": lower[known], "x1": lags[known], "y1": upper[known]}
    bins = _direction_bins(by_direction, unit, faint=not two_ranges) if by_direction else {}
    if not two_ranges:
        look = ("muted", "All directions") if by_direction else ("blue", "Bins, sized by pairs")
        marker = "square" if by_direction else "circle"
        bins["bins"] = Layer("points", _bins(points, unit, np.arange(len(lags))), *look, alpha=0.85, marker=marker)
    top = max(np.max(layer.data["y"], initial=0) for layer in bins.values()) or points.semivariance.max()
    tops = (
        top,
        automatic.sill if automatic and automatic.sill <= NEAR_SILL * top else 0.0,
        1.2 * model.nugget if model and model.family != "flat" else model.sill if model else 0.0,
        np.percentile(np.append(cloud["y"], 0), 98),
        np.median(np.nan_to_num(upper)),
    )
    if automatic and model and (automatic.drift != model.drift or automatic is model):
        automatic = None  # it would describe other points, or lie under the model
    pairs = "Station pairs" if thinning == 1 else f"Station pairs (1 in {thinning})"
    layers = {
        "cloud": Layer("points", cloud, "muted", pairs, size=4, alpha=0.35),
        "sill": _sill_line(model),
        "automatic": Layer("line", _both_ways(automatic, width), "muted", "Automatic fit", 1.5, 0.6, dashed=True),
        "intervals": Layer("segments", whiskers, "blue", "95% intervals", 1.2, 0.6),
        **bins,
        **_model_lines(model, width, two_ranges),
    }

    def numbers() -> pd.DataFrame:
        parts = {"Bin": _bin_table(points, unit).assign(**(tidy.band(lower, upper, unit) if intervals else {}))}
        if by_direction and not two_ranges:
            parts["Bin by direction, not fitted"] = _bin_table(by_direction, unit)
        if cloud_of:
            parts["Station pair"] = _pair_table(points, cloud_of, unit)
        table = tidy.stacked(parts)
        distance = table[DISTANCE].to_numpy()
        table = table.assign(
            **_along("Model", model, distance, unit), **_along("Automatic fit", automatic, distance, unit)
        )
        return table.assign(**_parameters(model, unit)) if model else table

    return Chart(title, *_axes(width, 1.3 * max(tops) or 1.0, unit), layers, numbers)


def _bin_table(points: EmpiricalVariogram, unit: str) -> pd.DataFrame:
    columns = {
        "Direction": "all" if points.directions is None else points.directions,
        DISTANCE: points.lags * EARTH_RADIUS_KM,
        with_unit("Semivariance", unit): points.semivariance,
        "Pairs": points.pair_counts,
        "Differences": points.counts,
    }
    return pd.DataFrame(columns)


def _pair_table(points: EmpiricalVariogram, records: Records, unit: str) -> pd.DataFrame:
    """Every pair, though the cloud may be thinned."""
    codes = np.array(records.stations, dtype=object)
    columns = {
        "First station": codes[points.pairs.first],
        "Second station": codes[points.pairs.second],
        DISTANCE: points.pairs.distance * EARTH_RADIUS_KM,
        with_unit("Semivariance", unit): points.pair_semivariance,
    }
    return pd.DataFrame(columns).loc[points.pair_overlap > 0]


def _along(name: str, model: VariogramModel | None, distance: Array, unit: str) -> dict[str, Array]:
    """A model's semivariance at these distances in km: in each direction, if they differ."""
    if model is None:
        return {}
    east = semivariance_at(model, distance / EARTH_RADIUS_KM)
    if model.anisotropy == 1:
        return {with_unit(name, unit): east}
    north = semivariance_at(model, distance / EARTH_RADIUS_KM * model.anisotropy)
    return {with_unit(f"{name}, east-west", unit): east, with_unit(f"{name}, north-south", unit): north}


def _parameters(model: VariogramModel, unit: str) -> dict[str, Any]:
    found: dict[str, Any] = {
        "Family": FAMILY_NAMES[model.family],
        with_unit("Nugget", unit): model.nugget,
        with_unit("Partial sill", unit): model.partial_sill,
    }
    if model.family != "flat":
        found["Range (km)"] = model.range_km
    if model.anisotropy != 1:
        found["North-south range (km)"] = model.north_south_range * EARTH_RADIUS_KM
    if model.family == "matern":
        found["Smoothness"] = model.smoothness
    return found


def _bins(points: EmpiricalVariogram, unit: str, rows: Array) -> dict[str, Any]:
    tips = [
        f"{kilometres(points.lags[row])}\nγ = {number(points.semivariance[row])} {unit}\n"
        f"{points.pair_counts[row]:,} pairs, {points.counts[row]:,} differences"
        for row in rows
    ]
    sizes = 6 + 11 * np.sqrt(points.pair_counts[rows] / points.pair_counts.max())
    return {"x": points.lags[rows] * EARTH_RADIUS_KM, "y": points.semivariance[rows], "size": sizes, "tip": tips}


def _direction_bins(points: EmpiricalVariogram, unit: str, faint: bool) -> dict[str, Layer]:
    layers = {}
    for name, (words, colour, marker) in DIRECTIONS.items():
        data = _bins(points, unit, np.flatnonzero(points.directions == name))
        data["size"] *= (0.75 if faint else 1) * (1.4 if marker == "triangle" else 1)  # which looks smaller
        layers[name] = Layer("points", data, colour, words, alpha=0.7 if faint else 0.9, marker=marker)
    return layers


def _model_lines(model: VariogramModel | None, width: float, two_ranges: bool) -> dict[str, Layer]:
    if not two_ranges:
        return {"model": Layer("line", _line(model, width), "orange", "Model in use", 2.5)}
    return {
        "model": Layer("line", _line(model, width), DIRECTIONS["east-west"][1], "E–W model", 2.5),
        "north model": Layer("line", _line(model, width, True), DIRECTIONS["north-south"][1], "N–S model", 2.5),
    }


def comparison(choice: VariogramChoice, current: int | None = None) -> Table:
    rows, error = choice.candidates, with_unit("Error", choice.quantity.unit)
    frame = pd.DataFrame(
        {
            "Model": [each.name + " ★" * (row == choice.chosen) for row, each in enumerate(rows)],
            "Family": [FAMILY_NAMES[each.model.family] for each in rows],
            error: [each.rms_error for each in rows],
        }
    )
    title = "Models (★ the simplest within 1% of the best)"
    names, places = tuple(each.name for each in rows), np.arange(len(rows))
    unmarked = {"Model": names, "Chosen": places == choice.chosen, "In use": [row == current for row in places]}
    return Table(title, frame, keys=names, current=current, numbers=partial(frame.assign, **unmarked))


def model_curve(model: VariogramModel, unit: str = "") -> Chart:
    """A model alone, out to a little beyond its 95% range."""
    width = EARTH_RADIUS_KM * (2.0 if model.family == "flat" else min(1.3 * model.practical_range, 2.0))
    name, drift = FAMILY_NAMES[model.family], f", after taking out {DRIFTS[model.drift]}" if model.drift else ""
    layers = {"sill": _sill_line(model), **_model_lines(model, width, model.anisotropy != 1)}
    distance = np.linspace(0, width, 200)
    numbers = partial(pd.DataFrame, {DISTANCE: distance} | _along("Model", model, distance, unit))
    return Chart(f"Variogram model: {name}{drift}", *_axes(width, 1.3 * model.sill or 1.0, unit), layers, numbers)


def _axes(width: float, height: float, unit: str) -> tuple[Axis, Axis]:
    x = Axis("Straight-line distance (km; chord × 6,371)", (-0.025 * width, width))
    return x, Axis(with_unit("Semivariance γ", unit), (-0.05 * height, height))


def _line(model: VariogramModel | None, width: float, northward: bool = False) -> dict[str, Any]:
    distance = np.linspace(0, width, 200 if model else 0)
    if model is None:
        return {"x": distance, "y": distance}
    return {"x": distance, "y": semivariance_at(model, distance / EARTH_RADIUS_KM * (model.anisotropy**northward))}


def _both_ways(model: VariogramModel | None, width: float) -> dict[str, Any]:
    """One line, with a break between its two directions if they differ."""
    east, north = _line(model, width), _line(model, width, northward=True)
    if model is None or model.anisotropy == 1:
        return east
    return {side: np.concatenate([east[side], [np.nan], north[side]]) for side in "xy"}


def _sill_line(model: VariogramModel | None) -> Layer:
    heights = [model.sill] if model else []
    return Layer("level", {"y": heights}, "orange", size=1, alpha=0.6, dashed=True, decoration=True)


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
