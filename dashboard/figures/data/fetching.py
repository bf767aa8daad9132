"""The stations that can be fetched, and how fetched ones meet those that are loaded."""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import decimal_years, month_spans
from ionotrend.core.errors import counted, listing
from ionotrend.core.reading.extending import Join
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, Table
from ionotrend.dashboard.figures.marks import map_chart, station_points
from ionotrend.dashboard.figures.wording import place, with_unit


def catalogue_map(provider: str, stations: pd.DataFrame, chosen: Collection[str], loaded: Collection[str]) -> Chart:
    codes, (north, east) = tuple(stations["station"]), stations[["lat", "lon"]].to_numpy(float).T
    sites = Records(codes, tuple(stations["name"]), north, east, 0, np.zeros((len(codes), 1)))
    picked, known = np.isin(codes, list(chosen)), np.isin(codes, list(loaded))
    points = station_points("robinson", sites, list(map(place, north, east)), key=codes, picked=picked)

    def among(these: np.ndarray) -> dict[str, np.ndarray]:
        return {side: points[side][these] for side in "xy"}

    layers = {
        "stations": Layer("points", points, "sky", "Click to choose", 7),
        "loaded": Layer("points", among(known), "ink", "Loaded already", 12, hollow=True),
        "chosen": Layer("points", among(picked), "red", "Chosen", 11, marker="square"),
    }
    title = f"{provider}: {counted(len(codes), 'station')} in the catalogue"
    return map_chart(
        title, "robinson", sites, layers, partial(tidy.by_station, sites, {"Chosen": picked, "Loaded": known})
    )


def joins_table(joins: Sequence[Join], quantity: Quantity, current: int) -> Table:
    difference = with_unit("New less loaded", quantity.unit)
    rows = [
        {
            "Station": join.code if join.new_code == join.code else f"{join.new_code} → {join.code}",
            "Shared months": len(join.differences),
            difference: float(np.median(join.differences)) if len(join.differences) else np.nan,
            "New months": int(join.added.sum()),
            "Join": listing([edit.first for edit in join.breaks], 2) or "–",
        }
        for join in joins
    ]
    caption = "The difference is the median. Extending keeps the loaded values, and leaves gaps of under a year."
    keys = tuple(join.new_code for join in joins)
    frame = pd.DataFrame(rows)
    in_full = {
        "Station": [join.code for join in joins],
        "Join": [" ".join(edit.first for edit in join.breaks) for join in joins],
        "Code in the new files": keys,
    }
    title, numbers = "Stations that are loaded already", partial(frame.assign, **in_full)
    return Table(title, frame, {difference: "+2"}, caption, keys=keys, current=current, numbers=numbers)


def overlap(join: Join, quantity: Quantity) -> Chart:
    time, new = decimal_years(join.months), np.flatnonzero(~np.isnan(join.new))
    starts = [12 * int(edit.first[:4]) + int(edit.first[5:]) - 1 for edit in join.breaks]
    near = np.array([*join.months[new[[0, -1]]], *starts]) / 12
    layers = {
        "loaded": Layer("line", {"x": time, "y": join.loaded}, "blue", "Loaded", 2),
        "new": Layer("points", {"x": time[new], "y": join.new[new]}, "orange", "New", 5),
        "joins": Layer("upright", {"x": np.array(starts) / 12}, "red", "Join", 1, dashed=True),
    }
    shared = listing(month_spans(join.months, ~np.isnan(join.new + join.loaded)), 2)
    caption = f"Both have {shared}." if shared else "They share no month, so nothing shows whether their levels agree."
    x = Axis("Year", (float(near.min() - 5), float(near.max() + 1)))
    columns = {f"Loaded {quantity.label}": join.loaded, f"New {quantity.label}": join.new}
    numbers = partial(tidy.by_month, join.months, columns)
    return Chart(f"{join.code}, loaded and new", x, Axis(quantity.label), layers, numbers, caption=caption)
