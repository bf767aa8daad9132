"""The map of the stations, and the values that can colour it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import counted
from ionotrend.core.messages import joined
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.spatial.kriging import CrossValidation
from ionotrend.core.trend.breakdowns.stations import StationTrends
from ionotrend.core.trend.result import p_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Layer, Scale
from ionotrend.dashboard.figures.geography import POLAR, globe_width, project
from ionotrend.dashboard.figures.marks import centred_on, map_chart, round_up, station_points
from ionotrend.dashboard.figures.stations.network import MOST_NAMED
from ionotrend.dashboard.figures.wording import number, place, trend_label, with_unit

NO_DATA = "no data in these years"


@dataclass(frozen=True)
class Colouring:
    """`values` and `remarks` go by station code. `lacking` says what the stations without a value have instead."""

    scale: Scale
    values: Mapping[str, float] = field(default_factory=dict)
    caption: str = ""
    lacking: str = NO_DATA
    remarks: Mapping[str, str] = field(default_factory=dict)


def _from_zero(label: str, values: Array) -> Scale:
    return Scale(label, 0.0, float(np.nanmax(values, initial=0)) or 1.0)


def by_length(records: Records) -> Colouring:
    years = records.observed.sum(axis=1) / 12
    return Colouring(_from_zero("Record length (years)", years), dict(zip(records.stations, years, strict=True)))


def by_mean(records: Records, means: Array) -> Colouring:
    low, high = float(means.min()), float(means.max())
    room = 0.0 if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 1.0
    return Colouring(
        Scale(with_unit(f"Mean {records.quantity.name}", records.quantity.unit), low - room, high + room),
        dict(zip(records.stations, means, strict=True)),
        "Adjusted for the years that each station covers, by comparing stations in the months that they share.",
    )


def by_trend(result: StationTrends) -> Colouring:
    frame = result.to_frame().set_index("station")
    trends = frame["trend"] * result.quantity.trend_scale
    limit = round_up(float(trends.abs().quantile(0.9)) or 1.0)  # a few short records would leave the rest white
    beyond = " The steepest lie beyond the scale." if trends.abs().max() > limit else ""
    return Colouring(
        Scale.about_zero(trend_label(result.quantity), limit),
        dict(trends),
        f"Each station fitted alone.{beyond}",
        "too short a record",
        dict(frame["p_value"].map(p_in_words)),
    )


def by_error(result: CrossValidation) -> Colouring:
    errors = result.to_frame()["rms_error"].to_numpy()
    return Colouring(
        _from_zero(with_unit("RMS error", result.quantity.unit), errors),
        dict(zip(result.stations, errors, strict=True)),
        "Each station kriged from all the others, selected or not.",
        "no month in common with another",
    )


def by_suspicion(suspicion: pd.DataFrame, quantity: Quantity) -> Colouring:
    effects = suspicion["effect"] * quantity.trend_scale
    counts = suspicion["stretches"]
    return Colouring(
        _from_zero(f"Suspicion ({quantity.trend_unit})", effects.to_numpy()),
        dict(effects),
        "How far each station's suspect stretches move the whole network's trend, summed by size.",
        "no data, or no trend to move",
        dict(counts.map(lambda count: f"{count} suspect {'stretch' if count == 1 else 'stretches'}")),
    )


def unavailable(name: str, reason: str) -> Colouring:
    """The map must stay, since stations are selected on it."""
    return Colouring(Scale(name, 0.0, 1.0), caption=reason, lacking="no value")


def station_map(
    records: Records,
    projection: str,
    selected: Sequence[str] | None = None,
    starred: tuple[float, float] | None = None,
    colouring: Colouring | None = None,
) -> Chart:
    """The frame and the caption do not depend on what is selected, so the map keeps still while that changes."""
    colouring, projection = colouring or by_length(records), centred_on(projection, records)
    values = np.array([colouring.values.get(code, np.nan) for code in records.stations], dtype=float)
    chosen = np.isin(records.stations, records.stations if selected is None else selected)
    points = station_points(
        projection,
        records,
        _details(records, colouring, values),
        key=records.stations,
        picked=chosen & ~chosen.all(),
        value=values,
        size=np.where(chosen, 8.0, 5.5),
    )
    unknown = np.isnan(points["value"])
    crosses = {name: points[name][unknown] for name in ("x", "y")} | {"size": 0.75 * points["size"][unknown]}
    star = dict(zip("xy", project(projection, *np.reshape(starred or (), (-1, 2)).T), strict=True))
    layers = {
        "unknown": Layer("points", crosses, "ink", "No value", marker="x", hollow=True, decoration=True),
        "stations": Layer("points", points),
        "selected": _rings(points, [code for code in selected or records.stations if code in records.stations]),
        "point": Layer("points", star, "red", size=16, marker="star"),
    }
    title = "Stations" if chosen.all() else f"Stations, with {chosen.sum()} selected and ringed"
    caption = colouring.caption
    if colouring.values and unknown.any():
        caption = joined([caption, f"Crosses mark {counted(int(unknown.sum()), 'station')} with {colouring.lacking}."])
    numbers = partial(tidy.by_station, records, {"Selected": chosen, colouring.scale.label: values})
    return _on_the_globe(map_chart(title, projection, records, layers, numbers, colouring.scale, caption))


def _on_the_globe(chart: Chart) -> Chart:
    """A band that runs around the world leaves height to spare, which would otherwise be blank beyond the pole."""
    assert chart.projection and chart.x.limits
    if chart.projection.startswith(POLAR) or np.ptp(chart.x.limits) < 0.7 * globe_width(chart.projection):
        return chart
    heights = np.append(chart.layers["graticule"].data["y"], chart.y.limits or ())
    return replace(chart, y=Axis(limits=(float(np.nanmin(heights)), float(np.nanmax(heights)))))


def _details(records: Records, colouring: Colouring, values: Array) -> list[str]:
    details = []
    for row, (code, value) in enumerate(zip(records.stations, values, strict=True)):
        years = records.months[records.observed[row]] // 12
        reading = colouring.lacking if np.isnan(value) else number(value, signed=colouring.scale.diverging)
        lines = (
            place(records.latitude[row], records.longitude[row]),
            f"{counted(len(years), 'month')}, {years[0]}–{years[-1]}",
            f"{colouring.scale.label}: {reading}",
            colouring.remarks.get(code),
        )
        details.append("\n".join(filter(None, lines)))
    return details


def _rings(points: Mapping[str, Array], selected: Sequence[str]) -> Layer:
    """Around the selected stations. A few take the colours of their curves."""
    named = dict(zip(selected, SERIES, strict=False)) if len(selected) <= MOST_NAMED else {}
    rows = np.flatnonzero(np.isin(points["key"], selected) if named else points["picked"])
    rings = {
        "x": points["x"][rows],
        "y": points["y"][rows],
        "colour": [named.get(points["key"][row], "ink") for row in rows],
        "size": np.full(len(rows), 16.0 if named else 12.0),
    }
    return Layer("points", rings, hollow=True, decoration=True)
