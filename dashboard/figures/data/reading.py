"""What was read, dropped and repaired."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import decimal_years
from ionotrend.core.errors import InputError, counted
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.measurements import FileReport
from ionotrend.core.reading.monthly.reduction import Reading
from ionotrend.core.reading.options import REPAIRS
from ionotrend.core.reading.previews import Preview
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import Quantity
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.data.notes import warnings_first
from ionotrend.dashboard.figures.marks import ZERO, lone_values, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, trend_label

MOST_MARKS = 2000  # of each kind of repair
LONGEST_CELL = 40  # characters, in a preview


def finding(data: Data) -> Finding:
    notes = warnings_first(note for note in data.records.notes if note != data.reading_in_use.account())
    second = f" The second field is {data.second.summary}." if data.second else ""
    return Finding(f"{data.records.summary}.", data.reading_in_use.account() + second, notes)


def _pairs(pairs: tuple[tuple[str, str], ...]) -> str:
    return ", ".join(f"{name}: {value}" for name, value in pairs)


def _files(files: tuple[FileReport, ...]) -> pd.DataFrame:
    corrected = [_pairs(file.corrections) for file in files]
    return pd.DataFrame(
        {
            "File": [file.name for file in files],
            "Read as": [file.format for file in files],
            "Rows": [file.rows for file in files],
        }
        | ({"Corrected": corrected} if any(corrected) else {})
    )


def recognised(files: tuple[FileReport, ...], outcome: str) -> Table:
    return Table("What was recognised", _files(files), caption=outcome)


def unread(uploads: Sequence[Upload], outcome: str) -> Table:
    """With the answers that have been given so far."""
    files = tuple(
        FileReport(each.name, "not read yet", corrections=each.corrections.corrections() if each.corrections else ())
        for each in uploads
    )
    return Table("What was recognised", _files(files).drop(columns="Rows"), caption=outcome)


def first_rows(preview: Preview) -> Table:
    """Each column is headed by its own header, and then by what was made of it."""
    if not preview.headers:
        raise InputError(preview.problem)

    def cut(cell: str) -> str:
        return cell if len(cell) <= LONGEST_CELL else f"{cell[: LONGEST_CELL - 1]}…"

    columns = pd.MultiIndex.from_arrays([list(map(cut, preview.headers)), preview.meanings])
    frame = pd.DataFrame([list(map(cut, row)) for row in preview.rows], columns=columns, dtype=object)
    numbered = [f"{place}: {header}" for place, header in enumerate(preview.headers, 1)]  # since headers may repeat
    numbers = partial(pd.DataFrame, list(preview.rows), columns=numbered)
    return Table(f"The first rows of {preview.name}{', as read' * preview.parsed}", frame, numbers=numbers)


def sources(data: Data) -> Table:
    frame = _files(data.dataset.files).assign(**{"SHA-256": [file.sha256 for file in data.dataset.files]})
    indices = "; ".join(f"{series.name}, {series.span}" for series in data.solar.values())
    return Table("Sources", frame, {"SHA-256": ".16s"}, f"Indices: {indices}.")


def account(reading: Reading) -> Table:
    rows = {"Read": reading.rows_read} | {
        f"Dropped: {reason[0].lower()}{reason[1:]}": n for reason, n in reading.dropped.items()
    }
    rows |= {"Kept": reading.rows_kept, "of which divided by ten": reading.repaired}
    return Table("What became of the rows", pd.DataFrame({"Rows": list(rows), "Count": list(rows.values())}))


def repairs(reading: Reading, code: str, flags: pd.DataFrame) -> Chart:
    """One station's curve, with what was dropped or repaired, and whichever of the `flags` are its own."""
    records = reading.records
    row, changes, unit = records.stations.index(code), reading.repairs(code), records.quantity.unit
    curve, own = records.values[row], records.select([code])
    low, high = np.nanmin(curve), np.nanmax(curve)
    reach = high - low or abs(high) / 2 or 1.0
    low, high = low - 0.5 * reach, high + 0.5 * reach
    layers = {
        "curve": Layer("line", {"x": records.time, "y": curve}, "blue", "Monthly", 1.3),
        "lone": Layer("points", lone_values(records.time, curve[None]), "blue", size=5),
    }
    for name, colour in zip(REPAIRS, (*SERIES[1:], "muted"), strict=True):
        these = changes[changes["repair"] == name]
        step = -(-len(these) // MOST_MARKS) or 1
        these, label = these.iloc[::step], name.capitalize() + (f" (1 in {step})" if step > 1 else "")
        time, values = these["time"].dt, these["value"].to_numpy()
        x = time.year.to_numpy() + (time.day_of_year.to_numpy() - 0.5) / 365.25
        tips = [
            f"{REPAIRS[name]}\n{when:%Y-%m-%d %H:%M}: read as {value:g} {unit}"
            for when, value in zip(these["time"], values, strict=True)
        ]
        points = {"x": x, "y": np.clip(values, low, high), "tip": tips}
        layers[name] = Layer(
            "points", points, colour, label, 6, marker="x" if name != "tenfold" else "triangle", hollow=True
        )
    when = [np.datetime64(text, "M").astype(int) + 12 * 1970 for text in flags["first"][flags["station"] == code]]
    layers["flags"] = Layer("upright", {"x": decimal_years(np.array(when))}, "red", "Suspect", 1, dashed=True)
    title = f"{station_titles(own)[0]}: {counted(len(changes), 'value')} dropped or repaired"
    y = Axis(records.quantity.label, (low - 0.05 * reach, high + 0.05 * reach))
    return Chart(
        title,
        year_axis(records),
        y,
        layers,
        partial(_values_and_repairs, own, changes),
        caption="Values beyond the frame are drawn at its edge.",
        hint="Hover for the value as read.",
    )


def _values_and_repairs(station: Records, changes: pd.DataFrame) -> pd.DataFrame:
    """Every repaired value as it was read, though the chart thins them and holds them within its frame."""
    label, time = station.quantity.label, changes["time"]
    columns = {
        "Station": changes["station"],
        "Year": time.dt.year,
        "Month": time.dt.month,
        label: changes["value"],
        "Local time": time,
        "Repair": changes["repair"].map(REPAIRS),
    }
    monthly = tidy.by_station_and_month(station, label, station.values)
    return tidy.stacked({"Monthly value": monthly, "As read": pd.DataFrame(columns)})


def by_hour(frame: pd.DataFrame, quantity: Quantity, method: str) -> Chart:
    hours, notes = frame["hour"].to_numpy(dtype=float), [note for note in frame["note"] if note]
    trend, lower, upper = (
        frame[name].to_numpy(dtype=float) * quantity.trend_scale for name in ("trend", "lower", "upper")
    )
    tips = [
        f"{hour:02.0f}:00: {number(value, signed=True)} {quantity.trend_unit}"
        for hour, value in zip(hours, trend, strict=True)
    ]
    layers = {
        "zero": ZERO,
        "intervals": Layer("segments", {"x0": hours, "y0": lower, "x1": hours, "y1": upper}, "blue", size=1.5),
        "trends": Layer("points", {"x": hours, "y": trend, "tip": tips}, "blue", size=7),
    }
    x = Axis("Local solar time (hours)", (-0.7, 23.7), {float(hour): str(hour) for hour in range(0, 24, 3)})
    caption = notes[0] if notes else f"The {method} trend of the selection, with 95% intervals."
    numbers = partial(tidy.of_trends, frame, quantity)
    return Chart("The trend at each hour of the day", x, Axis(trend_label(quantity)), layers, numbers, caption=caption)
