"""The mean curve, its weights, and kriged curves."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.functional.mean import MeanEstimate
from ionotrend.core.records import Records
from ionotrend.core.spatial.kriging import CrossValidation, KrigedCurve
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.marks import ZERO, monthly_band, round_up, station_points, value_map, year_axis
from ionotrend.dashboard.figures.names import MEAN_NAMES
from ionotrend.dashboard.figures.wording import number, place, with_unit


def weights(title: str, records: Records, values: Array, projection: str, ringed: Collection[str] = ()) -> Chart:
    chart = value_map(title, projection, records, 100 * values, "Weight (%)")
    named = np.isin(records.stations, list(ringed))
    places = station_points(projection, records, [""] * len(named), named=named)
    rings = Layer(
        "points", {side: places[side][places["named"]] for side in "xy"}, "green", size=22, hollow=True, decoration=True
    )
    return replace(chart, layers=chart.layers | {"pair": rings})


def _line(records: Records, values: Array) -> dict[str, Array]:
    """Yearly values have eleven empty months between them, which would break the line at every step."""
    step = 12 if records.yearly else 1
    return {"x": records.time[::step], "y": values[::step]}


def mean_with_band(mean: MeanEstimate) -> Chart:
    layers = {
        "band": monthly_band(mean.time, *mean.band, "sky", "95% band"),
        "mean": Layer("line", _line(mean.records, mean.curve), "blue", MEAN_NAMES[mean.method], 1.2),
    }
    label = mean.quantity.label
    numbers = partial(tidy.over_time, mean.records, {label: mean.curve} | tidy.band(*mean.band, mean.quantity.unit))
    return Chart(f"Mean curve {mean.where}".strip(), year_axis(mean.records), Axis(label), layers, numbers)


def mean_curve(weighted: MeanEstimate, plain: MeanEstimate) -> Chart:
    """Its frame is rounded, so that it stays put while a model is tuned."""
    layers = {
        "plain": Layer("line", _line(plain.records, plain.curve), "orange", "Plain", 1),
        "weighted": Layer("line", _line(plain.records, weighted.curve), "blue", "Weighted", 1.2, moving=True),
    }
    low, high = np.nanmin([plain.curve, weighted.curve]), np.nanmax([plain.curve, weighted.curve])
    step = round_up(float(np.nanmax(plain.curve) - np.nanmin(plain.curve)) / 12 or 1.0)
    limits = step * np.floor(low / step - 0.1), step * np.ceil(high / step + 0.1)
    unit = plain.quantity.unit
    columns = {with_unit("Weighted mean", unit): weighted.curve, with_unit("Plain mean", unit): plain.curve}
    axes = year_axis(plain.records), Axis(plain.quantity.label, limits)
    return Chart(f"Mean curve {weighted.where}".strip(), *axes, layers, partial(tidy.over_time, plain.records, columns))


def mean_shift(in_use: MeanEstimate, automatic: MeanEstimate, plain: MeanEstimate) -> Chart:
    """The weights' effect is small beside the solar cycle, so it gets a chart of its own."""
    layers = {
        "zero": ZERO,
        "automatic": Layer("line", _line(plain.records, automatic.curve - plain.curve), "faint", "Automatic fit", 1),
        "shift": Layer("line", _line(plain.records, in_use.curve - plain.curve), "blue", "Model in use", 1.2),
    }
    unit = plain.quantity.unit
    columns = {
        with_unit("Weighted less plain, model in use", unit): in_use.curve - plain.curve,
        with_unit("Weighted less plain, automatic fit", unit): automatic.curve - plain.curve,
    }
    y, numbers = Axis(with_unit("Difference", unit)), partial(tidy.over_time, plain.records, columns)
    return Chart("Weighted mean less plain mean", year_axis(plain.records), y, layers, numbers)


def kriged_curve(kriged: KrigedCurve) -> Chart:
    layers = {
        "band": monthly_band(kriged.time, kriged.lower, kriged.upper, "green", "95% band"),
        "kriged": Layer("line", {"x": kriged.time, "y": kriged.curve}, "ink", "Kriged", 1.2),
    }
    title = f"Kriged at {place(kriged.latitude, kriged.longitude)}"
    columns = {kriged.quantity.label: kriged.curve} | tidy.band(kriged.lower, kriged.upper, kriged.quantity.unit)
    numbers = partial(tidy.by_month, np.floor(12 * kriged.time).astype(int), columns)
    return Chart(title, Axis("Year"), Axis(kriged.quantity.label), layers, numbers)


def validation_errors(validation: CrossValidation) -> Chart:
    """Each station's error when it is kriged from the rest, against the error that the model expects there."""
    found, expected = (np.sqrt(observed_mean(part, axis=1)) for part in (validation.errors**2, validation.variances))
    ends, unit = np.array([0, np.nanmax([found, expected])]), validation.quantity.unit
    layers = {
        "equal": Layer("line", {"x": ends, "y": ends}, "muted", size=1, dashed=True, decoration=True),
        "stations": Layer("points", {"x": expected, "y": found, "tip": validation.stations}, "blue", size=7),
    }
    title = f"Kriging each station from the rest: RMS error {number(validation.rms_error)} {unit}".strip()
    x, y = Axis(with_unit("Expected RMS error", unit)), Axis(with_unit("RMS error", unit))
    numbers = partial(pd.DataFrame, {"Station": validation.stations, x.label: expected, y.label: found})
    return Chart(title, x, y, layers, numbers)
