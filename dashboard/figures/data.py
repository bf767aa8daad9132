"""The Data page: what was read, dropped, repaired and flagged."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import decimal_years
from ionotrend.core.errors import InputError, counted
from ionotrend.core.reading.measurements import FileReport
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import REPAIRS
from ionotrend.core.trend.by_hour import trend_by_hour
from ionotrend.core.trend.suspects import suspicious_values
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Finding, Layer, Table
from ionotrend.dashboard.figures.marks import ZERO, lone_values, year_axis
from ionotrend.dashboard.figures.wording import number, station_titles, trend_label, with_unit
from ionotrend.dashboard.workspace.analysis import Analysis

MOST_MARKS = 2000  # of each kind of repair
INVITATION = (
    "Drop tables (CSV, text, xlsx, Parquet), GIRO, BoM, NICT or SPIDR files, station tables, solar indices "
    "or a session, "
    "plain or as .gz or .zip. What was recognised shows here before anything changes."
)


def finding(analysis: Analysis) -> Finding:
    data = analysis.data
    notes = tuple(note for note in data.records.notes if note != data.reading.account())
    second = f" The second field is {data.second.summary}." if data.second else ""
    return Finding(f"{data.records.summary}.", data.reading.account() + second, notes)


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


def recognised(analysis: Analysis) -> Table:
    if not analysis.tray:
        raise InputError(INVITATION)
    dataset = analysis.tray.dataset()
    frame = _files(dataset.files).assign(Columns=[_pairs(file.columns) for file in dataset.files])
    outcome = "There are no measurements here. Use the files as solar indices, or for the studies."
    if any(file.rows for file in dataset.files):
        try:
            records = analysis.cached(reduce_to_months, dataset, replace(analysis.data.options, merge=())).records
            outcome = " ".join([f"This gives {records.summary}.", *records.notes])
        except InputError as reason:
            outcome = str(reason)
    return Table("What was recognised", frame, caption=outcome)


def sources(analysis: Analysis) -> Table:
    data = analysis.data
    frame = _files(data.dataset.files).assign(**{"SHA-256": [file.sha256 for file in data.dataset.files]})
    indices = "; ".join(f"{series.name}, {series.span}" for series in data.solar.values())
    return Table("Sources", frame, {"SHA-256": ".16s"}, f"Indices: {indices}.")


def account(analysis: Analysis) -> Table:
    reading = analysis.data.reading
    rows = {"Read": reading.rows_read} | {
        f"Dropped: {reason[0].lower()}{reason[1:]}": n for reason, n in reading.dropped.items()
    }
    rows |= {"Kept": reading.rows_kept, "of which divided by ten": reading.repaired}
    return Table("What became of the rows", pd.DataFrame({"Rows": list(rows), "Count": list(rows.values())}))


def flagged(analysis: Analysis) -> Table:
    frame = analysis.cached(suspicious_values, analysis.records)
    if frame.empty:
        raise InputError("No suspicious step or spike was found.")
    frame = frame.set_axis(["Station", "Kind", "When", with_unit("Size", analysis.records.quantity.unit)], axis=1)
    return Table(
        "Flagged, and not changed", frame, caption="Against the solar cycle, the seasons and the other stations."
    )


def inspected(analysis: Analysis) -> str:
    """The station that was asked for, or else the one with the most repairs."""
    codes, asked = analysis.records.stations, analysis.settings.inspected
    if asked in codes:
        return str(asked)
    counts = analysis.data.reading.repair_counts()
    return max(codes, key=lambda code: counts.get(code, 0))


def repairs(analysis: Analysis) -> Chart:
    code, records = inspected(analysis), analysis.records
    row, changes, unit = records.stations.index(code), analysis.data.reading.repairs(code), records.quantity.unit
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
    flags = analysis.cached(suspicious_values, records)
    when = [np.datetime64(text, "M").astype(int) + 12 * 1970 for text in flags["when"][flags["station"] == code]]
    layers["flags"] = Layer("upright", {"x": decimal_years(np.array(when))}, "red", "Flagged", 1, dashed=True)
    title = f"{station_titles(own)[0]}: {counted(len(changes), 'value')} dropped or repaired"
    y = Axis(records.quantity.label, (low - 0.05 * reach, high + 0.05 * reach))
    return Chart(
        title,
        year_axis(records),
        y,
        layers,
        caption="Values beyond the frame are drawn at its edge.",
        hint="Hover for the value as read.",
    )


def by_hour(analysis: Analysis) -> Chart:
    data, settings, quantity = analysis.data, analysis.settings, analysis.records.quantity
    options, choice = replace(data.options, hour=12), analysis.untuned().choice()
    frame, work = analysis.jobs.get(
        "hours", trend_by_hour, data.dataset, options, choice, settings.stations, settings.years
    ).so_far()
    if frame["trend"].isna().all() and work.finished:
        raise InputError(frame["note"].iloc[len(frame) // 2])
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
    caption = notes[0] if notes else f"The {choice.method} trend of the selection, with 95% intervals."
    return Chart(
        "The trend at each hour of the day", x, Axis(trend_label(quantity)), layers, caption=caption, work=work
    )
