"""The handles that tune a variogram, and what the browser needs to follow a drag by itself."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.spatial.fitting import variogram_misfit
from ionotrend.core.spatial.models import VariogramModel, correlation_at, semivariance_at
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.dashboard.figures.content import Chart, Layer
from ionotrend.dashboard.figures.variogram.semivariance import DIRECTIONS
from ionotrend.dashboard.figures.wording import number
from ionotrend.dashboard.workspace.retuning import amount

# Limits for the handles, as shares of the frame, which leave room to drag them further either way.
SILL_POSITION, HIGHEST = 0.95, 0.88
NEAREST, FARTHEST = 0.04, 0.7
CROWDED = 0.05  # of the width, between the two range handles
DRAGGED_LAYERS = ("model", "north model", "sill", "handles", "names", "misfit")
RANGES = ("range", "north")


def with_handles(
    chart: Chart, points: EmpiricalVariogram, model: VariogramModel, unit: str, locked: Collection[str]
) -> Chart:
    assert chart.x.limits and chart.y.limits
    width, height, two_ranges = chart.x.limits[1], chart.y.limits[1], points.directions is not None
    places = _places(model, width, height, two_ranges)
    names, (x, y) = list(places), np.array(list(places.values())).T
    amounts = [amount(model, name) * (EARTH_RADIUS_KM if name in RANGES else 1) for name in names]
    colours = dict(zip(RANGES, (colour for _, colour, _ in DIRECTIONS.values()), strict=True)) if two_ranges else {}
    handles = {
        "x": x,
        "y": y,
        "name": names,
        "amount": amounts,
        "locked": [name in locked for name in names],
        "colour": ["faint" if name in locked else colours.get(name, "orange") for name in names],
    }
    words = {"range": "E–W range", "north": "N–S range"} if two_ranges else {}
    beyond = {
        name: " →" for name, size, at in zip(names, amounts, x, strict=True) if name in RANGES and size > 1.001 * at
    }
    beyond |= {"sill": " ↑"} if model.sill > HIGHEST * height else {}
    lower = two_ranges and ("range" if model.anisotropy >= 1 else "north")  # whose name goes below its curve
    labels = {
        "x": np.clip(x, 0.035 * width, None),
        "y": y + height * np.array([-0.06 if name == lower else 0.06 for name in names]),
        "word": [words.get(name, name) for name in names],
        "text": [words.get(name, name) + beyond.get(name, "") for name in names],
    }
    misfit = f"Misfit {number(variogram_misfit(points, model))} {unit}"
    scaled = np.append(0, np.geomspace(1e-4, 30, 900))
    fitted = {
        "x": points.lags * EARTH_RADIUS_KM,
        "y": points.semivariance,
        "northing": EARTH_RADIUS_KM * (np.zeros(len(points.lags)) if points.northings is None else points.northings),
        "weight": points.weights,
    }
    unprinted = {
        "handles": Layer("points", handles, size=22, marker="diamond"),
        "names": Layer("text", labels, "ink", size=12),
        "misfit": Layer("text", {"x": [0.5 * width], "y": [0.96 * height], "text": [misfit], "unit": [unit]}, size=13),
        "shape": Layer("line", {"x": scaled, "y": correlation_at(replace(model, range=1.0), scaled)}, alpha=0),
        "fitted": Layer("line", fitted, alpha=0),
    }
    layers = chart.layers | {name: replace(layer, decoration=True, control=True) for name, layer in unprinted.items()}
    return replace(
        chart, layers={name: replace(layer, moving=name in DRAGGED_LAYERS) for name, layer in layers.items()}
    )


def _places(model: VariogramModel, width: float, height: float, two_ranges: bool) -> dict[str, tuple[float, float]]:
    """In km and the semivariance's unit. A sill or a range that is off the frame gets a stand-in on its curve."""
    if model.family == "flat":
        return {"sill": (SILL_POSITION * width, model.sill)}

    def curve(kilometres: float) -> float:
        return float(semivariance_at(model, np.array(kilometres / EARTH_RADIUS_KM)))

    def reaching(share: float) -> float:
        """How far east the curve goes before it has used this share of the room above the nugget."""
        east = np.geomspace(1e-9, 1e4, 3000) * width
        rise = semivariance_at(model, east / EARTH_RADIUS_KM) - model.nugget
        within = east[rise <= share * (HIGHEST * height - model.nugget)]
        return float(within[-1] if within.size else east[0])

    sill_x, sill_shown = SILL_POSITION * width, model.sill <= HIGHEST * height
    if not sill_shown:
        sill_x = min(sill_x, reaching(1))
    places = {"nugget": (0.0, model.nugget), "sill": (sill_x, model.sill if sill_shown else curve(sill_x))}
    for name, stretch in zip(RANGES[: 1 + two_ranges], (1, model.anisotropy), strict=False):
        x = float(np.clip(model.range_km / stretch, NEAREST * width, FARTHEST * width))
        x = x if sill_shown else min(x, reaching(0.7) / stretch)
        if (
            name == "north"
            and np.hypot((x - places["range"][0]) / width, (curve(x * stretch) - places["range"][1]) / height) < CROWDED
        ):
            x = 0.6 * x if x > 3 * CROWDED * width else x + 2 * CROWDED * width
        places[name] = (x, min(curve(x * stretch), HIGHEST * height))
    return places
