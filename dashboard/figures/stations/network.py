"""Records: where the stations are, what they measured, and when. `selected` names stations; None is all."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label, runs
from ionotrend.core.errors import counted
from ionotrend.core.functional.mean import MeanEstimate, anomalies
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.records import Records
from ionotrend.core.spatial.kriging import KrigedCurve
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Finding, Layer
from ionotrend.dashboard.figures.marks import (
    broken_curves,
    lone_values,
    monthly_band,
    year_axis,
)
from ionotrend.dashboard.figures.wording import number, place, station_titles, with_unit

MOST_NAMED = 4  # curves that get a colour and a legend entry of their own


def _who(records: Records) -> str:
    return station_titles(records)[0] if len(records.stations) == 1 else f"{len(records.stations)} stations"


def _chosen(records: Records, selected: Sequence[str] | None) -> Array:
    return np.isin(records.stations, records.stations if selected is None else selected)


def finding(records: Records, notes: tuple[str, ...] = ()) -> Finding:
    values = counted(int(records.observed.sum()), "monthly value")
    detail = f"That is {records.observed.mean():.0%} of the months."
    if len(records.stations) > 1:
        detail += f" At most {records.observed.sum(axis=0).max()} ran at once."
    return Finding(f"{_who(records)} gave {values} of {records.quantity.name} over {records.period}.", detail, notes)


def kriged_finding(kriged: KrigedCurve, records: Records, hand_tuned: bool) -> Finding:
    half, quantity = np.nanmedian(kriged.upper - kriged.curve), records.quantity
    where = place(kriged.latitude, kriged.longitude)
    return Finding(
        f"At {where}, {quantity.name} is kriged to ±{number(half, 2)} {quantity.unit} in a typical month.",
        f"The 95% band, from {_who(records)} and the {'hand-tuned' if hand_tuned else 'automatic'} variogram.",
        kriged.warnings,
    )


def curves(
    records: Records,
    selected: Sequence[str] | None = None,
    *,
    means: Sequence[MeanEstimate] = (),
    kriged: KrigedCurve | None = None,
    baseline: MeanEstimate | None = None,
    flux: SolarSeries | None = None,
) -> Chart:
    """The selected curves over the rest, with the solar flux (Gromenko, Kokoszka and Sojka 2017, Fig. 2).

    With a `baseline`, everything is drawn as its departure from that mean. A layer with nothing to show is there but
    empty, so that the dashboard can redraw the chart in place.
    """
    chosen = _chosen(records, selected)
    values = anomalies(records, baseline) if baseline else records.values
    titles, few = station_titles(records), chosen.sum() <= MOST_NAMED

    def layer(rows: np.ndarray, colour: str, size: float, alpha: float, label: str = "") -> Layer:
        named = {"tip": [titles[row] for row in rows], "station": [records.stations[row] for row in rows]}
        return Layer("curves", broken_curves(records.time, values[rows]) | named, colour, label, size, alpha)

    in_colour = chosen & (few or not kriged)  # many curves would hide the kriged band

    layers = {
        "others": layer(np.flatnonzero(~in_colour), "faint", 0.8, 0.5),
        "selected": layer(np.flatnonzero(in_colour & ~few), "sky", 0.9, 0.55, "Selected"),
    }

    def in_view(time: np.ndarray, curve: np.ndarray) -> np.ndarray:
        return curve - baseline.curve[np.isin(records.time, time)] if baseline else curve

    styles = {"simple": ("Plain mean", "red", True), "M2": ("Weighted mean", "ink", False)}
    for method, (label, colour, dashed) in styles.items():
        mean = next((mean for mean in means if mean.method == method), None)
        x, y = (mean.time, in_view(mean.time, mean.curve)) if mean else np.empty((2, 0))
        label = f"Mean {mean.where}" if mean and mean.where else label
        layers[method] = Layer("line", {"x": x, "y": y}, colour, label, 1.1, dashed=dashed)

    # Colours follow the order on the map, which includes selected stations with no data in these years.
    codes = list(records.stations if selected is None else selected) if few else []
    for slot in range(MOST_NAMED):
        rows = np.flatnonzero(np.isin(records.stations, codes[slot : slot + 1]))
        layers[f"station {slot + 1}"] = layer(
            rows, SERIES[slot], 1.4, 1, records.stations[rows[0]] if rows.size else "Station"
        )
    layers["lone"] = Layer("points", lone_values(records.time, values[chosen]), "blue", size=3)

    time = kriged.time if kriged else np.array([])
    curve, lower, upper = (
        in_view(time, getattr(kriged, part)) if kriged else time for part in ("curve", "lower", "upper")
    )
    layers["band"] = monthly_band(time, lower, upper, "green", "95% band")
    layers["kriged"] = Layer("line", {"x": time, "y": curve}, "ink", "Kriged", 1.2)

    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    spread = high - low or 1.0
    right, floor = None, low - 0.03 * spread
    if flux:  # it gets the lowest quarter of the frame, so that it does not hide the curves
        line = {"x": records.time, "y": flux.at(records.months)}
        layers["flux"] = Layer("line", line, "yellow", "F10.7", 1.3, right_axis=True)
        right, floor = Axis("F10.7 (sfu)", (50, 1050), {100: "100", 200: "200", 300: "300"}), low - 0.28 * spread
    name = f"{records.quantity.name} anomaly" if baseline else records.quantity.name
    label = with_unit(name, records.quantity.unit)

    def numbers() -> pd.DataFrame:
        parts = {
            "Selected station": tidy.by_station_and_month(records, label, np.where(chosen[:, None], values, np.nan)),
            "Other station": tidy.by_station_and_month(records, label, np.where(chosen[:, None], np.nan, values)),
        }
        for mean in means:
            series = f"{styles[mean.method][0]} {mean.where}".strip()
            parts[series] = tidy.over_time(mean.records, {label: in_view(mean.time, mean.curve)})
        if kriged:
            columns = {label: curve} | tidy.band(lower, upper, records.quantity.unit)
            series = f"Kriged at {place(kriged.latitude, kriged.longitude)}"
            parts[series] = tidy.by_month(np.floor(12 * time).astype(int), columns, records.yearly)
        if flux:
            solar = {with_unit(f"Solar flux {flux.name}", flux.unit): flux.at(records.months)}
            parts["Solar flux"] = tidy.by_month(records.months, solar)
        return tidy.stacked(parts)

    return Chart(
        "Departure from the whole network's weighted mean" if baseline else "Monthly curves",
        year_axis(records),
        Axis(label, (floor, high + 0.03 * spread)),
        layers,
        numbers,
        right=right,
    )


def coverage(records: Records, selected: Sequence[str] | None = None) -> Chart:
    chosen = _chosen(records, selected)
    order, titles = np.argsort(records.latitude, kind="stable"), station_titles(records)
    stretches = [(rank, row, *run) for rank, row in enumerate(order) for run in runs(records.observed[row])]
    rank, rows, start, stop = np.array(stretches).T
    start, stop = start + records.first_month, stop + records.first_month
    cells = {
        "left": start / 12,
        "right": stop / 12,
        "bottom": rank - 0.42,
        "top": rank + 0.42,
        "colour": ["blue" if chosen[row] else "faint" for row in rows],
        "station": [records.stations[row] for row in rows],
        "tip": [
            f"{titles[r]}\n{month_label(a)} to {month_label(b - 1)}" for r, a, b in zip(rows, start, stop, strict=True)
        ],
    }
    ticks = {float(i): f"{records.latitude[order[i]]:.0f}°" for i in range(0, len(order), -(-len(order) // 8))}
    y = Axis("Stations by latitude", (-1, len(order)), ticks)

    def numbers() -> pd.DataFrame:
        spans = {"First month": list(map(month_label, start)), "Last month": list(map(month_label, stop - 1))}
        return tidy.by_station(records, {"Selected": chosen}).take(rows).assign(**spans, Months=stop - start)

    return Chart("Coverage by station and month", year_axis(records), y, {"coverage": Layer("cells", cells)}, numbers)


def station_count(records: Records) -> Chart:
    """Gromenko, Kokoszka and Sojka (2017), Fig. 4."""
    count = records.observed.sum(axis=0)
    tips = [
        f"{month_label(month)}: {counted(int(n), 'station')}" for month, n in zip(records.months, count, strict=True)
    ]
    layers = {
        "area": Layer(
            "band", {"x": records.time, "lower": 0 * count, "upper": count}, "blue", alpha=0.15, decoration=True
        ),
        "count": Layer("line", {"x": records.time, "y": count, "tip": tips}, "blue", size=1.2),
    }
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500) if count.max() <= 5 * step)
    y = Axis("Stations", (0, 1.08 * count.max()), {float(n): str(n) for n in range(0, count.max() + 1, step)})
    numbers = partial(tidy.by_month, records.months, {"Stations": count})
    return Chart("Stations observed in each month", year_axis(records), y, layers, numbers)
