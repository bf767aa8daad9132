"""Layers and charts that several pages share."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.records import Records
from ionotrend.dashboard.figures import geography, tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Numbers, Scale
from ionotrend.dashboard.figures.wording import number, station_titles

ZERO = Layer("level", {"y": [0.0]}, "muted", size=1, dashed=True, decoration=True)
LEAST_MAP = 0.04  # of the globe's width: about 1,400 km


def year_axis(records: Records) -> Axis:
    return Axis("Year", (records.first_month / 12, (records.months[-1] + 1) / 12))


def round_up(size: float) -> float:
    """A round limit for a scale, so that it stays put while a model is tuned."""
    power = 10.0 ** np.floor(np.log10(size))
    return float(next(step * power for step in (1, 1.5, 2, 3, 4, 6, 8, 10, 15) if step * power >= size))


def broken_curves(time: Array, values: Array) -> dict[str, Any]:
    """A curve for each row, with each gap cut down to the one NaN that breaks the line."""
    observed = ~np.isnan(values)
    needed = observed | np.roll(observed, 1, axis=1)
    time, values = np.round(time, 4), values.astype(float)
    return {"xs": [time[keep] for keep in needed], "ys": [row[keep] for row, keep in zip(values, needed, strict=True)]}


def lone_values(time: Array, values: Array) -> dict[str, Array]:
    """Values between two gaps, which a line would not show."""
    padded = np.pad(~np.isnan(values), ((0, 0), (1, 1)))
    rows, columns = np.nonzero(padded[:, 1:-1] & ~padded[:, :-2] & ~padded[:, 2:])
    return {"x": time[columns], "y": values[rows, columns]}


def monthly_band(time: Array, lower: Array, upper: Array, colour: str, label: str) -> Layer:
    """A bar for each month, so that gaps stay gaps."""
    known = np.isfinite(lower)
    cells = {"left": time[known] - 1 / 24, "right": time[known] + 1 / 24, "bottom": lower[known], "top": upper[known]}
    return Layer("cells", cells, colour, label, alpha=0.3)


def centred_on(projection: str, records: Records) -> str:
    """The projection in which `station_points` and `map_chart` draw these records."""
    return geography.centred(projection, records.latitude, records.longitude)


def station_points(projection: str, records: Records, details: Sequence[str], **columns: Any) -> dict[str, Any]:
    """The stations that this projection shows, each with a tip and its share of `columns`."""
    x, y = geography.project(centred_on(projection, records), records.latitude, records.longitude)
    tips = [f"{title}\n{detail}" for title, detail in zip(station_titles(records), details, strict=True)]
    shown = np.flatnonzero(np.isfinite(x))
    data = {
        "x": x,
        "y": y,
        "tip": tips,
        "station": records.stations,
        **columns,
    }
    return {
        name: column[shown] if isinstance(column, np.ndarray) else [column[i] for i in shown]
        for name, column in data.items()
    }


def map_chart(
    title: str,
    projection: str,
    records: Records,
    layers: dict[str, Layer],
    numbers: Numbers,
    scale: Scale | None = None,
    caption: str = "",
    region: tuple[Array, Array] | None = None,
) -> Chart:
    """A map centred and framed on the stations of `records`. It also shows all the places of `region`."""
    projection = centred_on(projection, records)
    x, y = geography.project(projection, records.latitude, records.longitude)
    if hidden := int(np.isnan(x).sum()):
        caption = f"{hidden} of the stations lie outside this view. {caption}"
    if hidden == len(x):  # of a polar view, whose edge is the equator
        x, y = geography.project(projection, np.zeros(4), np.arange(0.0, 360, 90))
    across, up = _frame(x[np.isfinite(x)], y[np.isfinite(x)], geography.globe_width(projection))
    if region:
        sides = zip((across, up), geography.project(projection, *region), strict=True)
        across, up = ((float(np.nanmin([*ends, *side])), float(np.nanmax([*ends, *side]))) for ends, side in sides)
    lines, labels = geography.graticule(projection, across, up)
    base = {
        "graticule": Layer("line", lines, "muted", size=0.5, alpha=0.45, decoration=True),
        "degrees": Layer("text", labels, "muted", size=10, decoration=True),
    }
    axes = Axis(limits=across), Axis(limits=up)
    return Chart(title, *axes, base | layers, numbers, scale=scale, projection=projection, caption=caption)


def in_frame(chart: Chart, shape: float) -> Chart:
    """A map, widened until its width over its height is `shape`. Any other chart stays as it is.

    Spare height goes towards the equator, where otherwise half of it would be blank beyond the pole.
    """
    if not (chart.projection and chart.x.limits and chart.y.limits):
        return chart
    width = max(np.ptp(chart.x.limits), shape * np.ptp(chart.y.limits))
    middle, half = float(np.mean(chart.y.limits)), width / shape / 2
    if not chart.projection.startswith(geography.POLAR):
        reach = max(1.04 * float(np.nanmax(np.abs(chart.layers["graticule"].data["y"]))) - half, 0)
        middle = min(max(middle, -reach), reach)
    across = np.mean(chart.x.limits) + width * np.array([-0.5, 0.5])
    return replace(chart, x=Axis(limits=(across[0], across[1])), y=Axis(limits=(middle - half, middle + half)))


def _frame(x: Array, y: Array, globe: float) -> list[geography.Limits]:
    """Room for the marks and the labels, and around stations that are close together, for some coast."""
    size = max(np.ptp(x), np.ptp(y))
    margin = max(min(0.12 * size, 0.045 * globe), (LEAST_MAP * globe - size) / 2)
    return [(float(side.min() - margin), float(side.max() + margin)) for side in (x, y)]


def value_map(title: str, projection: str, records: Records, values: Array, label: str, caption: str = "") -> Chart:
    """Stations coloured by a signed value, and sized by it too."""
    limit = round_up(float(np.abs(values).max()) or 1.0)
    details = [f"{label}: {number(value)}" for value in values]
    points = station_points(projection, records, details, value=values, size=6 + 9 * np.abs(values) / limit)
    layers = {"stations": Layer("points", points, moving=True)}
    numbers = partial(tidy.by_station, records, {label: values})
    return map_chart(title, projection, records, layers, numbers, Scale.about_zero(label, limit), caption)
