"""What the preparation did to the curves."""

from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.functional.preparation import PreparedCurves
from ionotrend.core.functional.scaling import (
    PAPER_SCALING,
    LatitudeScaling,
    amplitude_ratios,
    magnetic_latitude,
)
from ionotrend.core.messages import Kind, as_note, joined
from ionotrend.core.records import Records
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.marks import year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, with_unit


def before_and_after(steps: PreparedCurves, row: int) -> Chart:
    time, filled, gaps = steps.curves.time, steps.filled.values[row], ~steps.chosen.observed[row]
    layers = {
        "observed": Layer("line", {"x": time, "y": steps.chosen.values[row]}, "muted", "Observed", 1),
        "filled": Layer("points", {"x": time[gaps], "y": filled[gaps]}, "red", "Filled", 3.5),
    }
    unit = steps.curves.quantity.unit
    columns = {
        with_unit("Observed", unit): steps.chosen.values[row],
        with_unit("Filled", unit): np.where(gaps, filled, np.nan),
    }
    for label, before, after, colour in (
        ("Smoothed", steps.filled, steps.smoothed, "orange"),
        ("Scaled", steps.smoothed, steps.curves, "blue"),
    ):
        done = np.full(len(time), after is not before)
        layers[label] = Layer("line", {"x": time[done], "y": after.values[row, done]}, colour, label, 2)
        if after is not before:
            columns[with_unit(label, unit)] = after.values[row]
    title = f"{station_titles(steps.curves)[row]}, before and after"
    notes = map(as_note, steps.curves.notes[len(steps.chosen.notes) :])
    caption = joined(note for note in notes if note.kind in (Kind.FILLED, Kind.SMOOTHED, Kind.SCALED))
    numbers = partial(tidy.over_time, steps.curves, columns)
    return Chart(title, year_axis(steps.curves), Axis(steps.curves.quantity.label), layers, numbers, caption=caption)


def scaling(records: Records, magnetic: LatitudeScaling, geographic: LatitudeScaling) -> Chart:
    """Gromenko et al. (2012), Fig. 8."""
    ratios, latitudes, titles = amplitude_ratios(records), magnetic_latitude(records), station_titles(records)
    both = np.concatenate([latitudes, records.latitude])
    grid = np.linspace(max(both.min() - 3, -90), min(both.max() + 3, 90), 100)
    paper = PAPER_SCALING(grid) / PAPER_SCALING(np.abs(latitudes).min())
    points = {"y": ratios, "tip": titles, "station": records.stations}
    layers = {
        "paper": Layer("line", {"x": grid, "y": paper}, "muted", "Paper's", 1, dashed=True),
        "geographic fit": Layer("line", {"x": grid, "y": geographic(grid)}, "orange", size=1),
        "magnetic fit": Layer("line", {"x": grid, "y": magnetic(grid)}, "blue", size=2),
        "geographic": Layer(
            "points",
            {"x": records.latitude} | points,
            "orange",
            "Geographic",
            8,
            marker="cross",
            hollow=True,
        ),
        "magnetic": Layer("points", {"x": latitudes} | points, "blue", "Magnetic", 6),
    }
    caption = (
        f"a = {number(magnetic.a)}, b = {number(magnetic.b)}, c = {number(magnetic.c)}"
        f"{', poorly determined' if magnetic.warnings else ''}. RMS scatter: {number(magnetic.scatter, 2)} in magnetic "
        f"latitude, {number(geographic.scatter, 2)} in geographic. The paper's curve is scaled to the same reference."
    )
    columns = {
        "Magnetic latitude (°N)": latitudes,
        "Ratio to the reference station": ratios,
        "Fit in magnetic latitude": magnetic(latitudes),
        "Fit in geographic latitude": geographic(records.latitude),
        "The paper's curve": PAPER_SCALING(latitudes) / PAPER_SCALING(np.abs(latitudes).min()),
    }
    return Chart(
        "Amplitude against latitude, G(L)",
        Axis("Latitude (°)"),
        Axis("Ratio to the reference station"),
        layers,
        partial(tidy.by_station, records, columns),
        caption=caption,
    )


def scaling_curve(fitted: LatitudeScaling) -> Chart:
    """G(L) without the stations that it was fitted to."""
    grid = np.linspace(-90, 90, 181)
    layers = {
        "paper": Layer("line", {"x": grid, "y": PAPER_SCALING(grid)}, "muted", "Paper's", 1, dashed=True),
        "fit": Layer("line", {"x": grid, "y": fitted(grid)}, "blue", "This one", 2),
    }
    title = f"G(L), with a = {number(fitted.a)}, b = {number(fitted.b)}, c = {number(fitted.c)}"
    numbers = partial(
        pd.DataFrame, {tidy.LATITUDE: grid, "Fit": fitted(grid), "The paper's curve": PAPER_SCALING(grid)}
    )
    return Chart(title, Axis("Latitude (°)", (-90, 90)), Axis("Ratio to the reference station"), layers, numbers)
