"""One station: its record against its neighbours, by season and against the Sun, and its part in the trend."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import SolarSeries, yearly_means
from ionotrend.core.records.edits import Edit, month_number, months_of
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.trend.breakdowns.one_station import StationRecord
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Finding, Layer, Scale
from ionotrend.dashboard.figures.marks import ZERO, lone_values
from ionotrend.dashboard.figures.stations.suspects import months_in_words
from ionotrend.dashboard.figures.trend.estimate import describe_method, estimate_in_words, rounded_trend
from ionotrend.dashboard.figures.wording import number, place, station_titles, trend_label, with_unit

MONTH_TICKS = {1.0: "Jan", 4.0: "Apr", 7.0: "Jul", 10.0: "Oct"}
FAR_KM = 3000  # beyond this, stations share little of their month-to-month changes


def finding(record: StationRecord, selected: bool) -> Finding:
    whole, step = record.whole, "year" if record.whole.yearly else "month"
    where = place(whole.latitude[0], whole.longitude[0])
    if not math.isnan(dip := record.dip_latitude):
        where += f" and dip latitude {abs(dip):.0f}°{'S' if dip < 0 else 'N'}"
    count, masked = int(whole.observed.sum()), int(record.masked.sum())
    headline = (
        f"{station_titles(whole)[0]}, at {where}, has {counted(count, f'{step}ly value')} of {whole.quantity.name} "
        f"over {whole.period}, {record.coverage:.0%} of the {step}s in its span"
    )
    headline += "." if not masked else ", all masked." if masked == count else f", with {masked:,} masked."
    return Finding(headline, notes=() if selected else ("It is not selected, so the other pages leave it out.",))


def _years(record: StationRecord) -> Axis:
    first, last = record.whole.years
    spare = max(6 - (last - first), 0) / 2  # so that ticks fall on whole years
    return Axis("Year", (first - spare, last + 1 + spare))


def _frame(*parts: Array) -> tuple[float, float]:
    low, high = float(np.nanmin(np.concatenate(parts))), float(np.nanmax(np.concatenate(parts)))
    margin = 0.06 * (high - low) or 0.1 * abs(high) or 1.0
    return low - margin, high + margin


def _steps(record: StationRecord) -> slice:
    """The columns that a line joins, which for yearly values are a year apart."""
    return slice(None, None, 12 if record.whole.yearly else 1)


def _line(record: StationRecord, values: Array) -> dict[str, Array]:
    return {"x": record.whole.time[_steps(record)], "y": values[_steps(record)]}


def _lone(record: StationRecord, values: Array) -> dict[str, Array]:
    return lone_values(record.whole.time[_steps(record)], values[None, _steps(record)])


def _spans(months: Sequence[tuple[int, int]], limits: tuple[float, float]) -> dict[str, Array]:
    first, last = np.reshape(np.array(months, dtype=float), (-1, 2)).T
    bottom, top = (np.full(len(first), limit) for limit in limits)
    return {"left": first / 12, "right": (last + 1) / 12, "bottom": bottom, "top": top}


def _masks(edits: Sequence[Edit], limits: tuple[float, float], label: str = "") -> Layer:
    spans = _spans([months_of(edit) for edit in edits if edit.kind == "mask"], limits)
    return Layer("cells", spans, "faint", label, alpha=0.3, decoration=True)


def _breaks(edits: Sequence[Edit], limits: tuple[float, float]) -> Layer:
    at = _spans([months_of(edit) for edit in edits if edit.kind == "break"], limits)
    uprights = {"x0": at["left"], "y0": at["bottom"], "x1": at["left"], "y1": at["top"]}
    return Layer("segments", uprights, "purple", "Break", 2.5)


def _measured(record: StationRecord, beside: tidy.Columns) -> pd.DataFrame:
    """A row for each of the station's values, masked or not."""
    whole = record.whole
    frame = tidy.by_station_and_month(whole, whole.quantity.label, whole.values)
    columns = {"Masked": record.masked, **beside}
    return frame.assign(**{name: column[whole.observed[0]] for name, column in columns.items()})


def curve(record: StationRecord, edits: Sequence[Edit]) -> Chart:
    whole = record.whole
    limits, hidden = _frame(whole.values[0], record.expected), np.where(record.masked, whole.values[0], np.nan)
    predicted = _line(record, record.expected)
    if record.no_prediction:
        predicted = {side: column[:0] for side, column in predicted.items()}
    greyed = {side: column[: None if record.masked.any() else 0] for side, column in _line(record, hidden).items()}
    layers = {
        "masks": _masks(edits, limits),
        "predicted": Layer("line", predicted, "orange", "Predicted from its neighbours", 1.3),
        "measured": Layer("line", _line(record, record.kept), "blue", "Measured", 1.3),
        "lone": Layer("points", _lone(record, record.kept), "blue", size=4),
        "masked": Layer("line", greyed, "muted", "Masked", 1.1, alpha=0.8),
        "lone masked": Layer("points", _lone(record, hidden), "muted", size=4),
        "breaks": _breaks(edits, limits),
    }
    title = f"{station_titles(whole)[0]}{'' if record.no_prediction else ' against its neighbours'}"
    numbers = partial(_measured, record, {with_unit("Predicted", whole.quantity.unit): record.expected})
    return Chart(title, _years(record), Axis(whole.quantity.label, limits), layers, numbers)


def difference(record: StationRecord, edits: Sequence[Edit], suspects: pd.DataFrame) -> Chart:
    """`suspects` are the station's own rows of `find_suspects`."""
    if record.no_prediction:
        raise InputError(record.no_prediction)
    unit, values = record.whole.quantity.unit, record.difference
    limits = _frame(values, np.zeros(1))
    ends = list(zip(suspects["first"], suspects["last"], strict=True))
    spans = _spans([(month_number(first), month_number(last)) for first, last in ends], limits)
    tips = [
        f"Suspect: {kind}, {number(size, 2, True)} {unit}\n{months_in_words(*months)}"
        for kind, size, months in zip(suspects["kind"], suspects["size"], ends, strict=True)
    ]
    starts = {"x": spans["left"] + 1 / 24, "y": spans["top"] - 0.05 * np.ptp(limits), "tip": tips}
    means = dict(zip("xy", record.yearly_difference(), strict=True))
    monthly = {side: column[: 0 if record.whole.yearly else None] for side, column in _line(record, values).items()}
    layers = {
        "masks": _masks(edits, limits, "Masked"),
        "suspects": Layer("cells", spans, "red", alpha=0.13),
        "zero": ZERO,
        "difference": Layer("line", monthly, "sky", "Monthly", 1),
        "lone": Layer("points", _lone(record, values), "sky", size=4),
        "yearly": Layer("line", means, "ink", "Yearly mean", 1.8),
        "starts": Layer("points", starts, "red", "Suspect", 10, marker="inverted_triangle"),
        "breaks": _breaks(edits, limits),
    }
    y = Axis(with_unit("Difference", unit), limits, tick_count=4)
    years = record.whole.months // 12 - record.whole.years[0]
    columns = {y.label: values, with_unit("Yearly mean difference", unit): means["y"][years]}
    numbers = partial(_measured, record, columns)
    return Chart("Measured less predicted", _years(record), y, layers, numbers, caption=_neighbourhood(record))


def _neighbourhood(record: StationRecord) -> str:
    assert record.nearest
    code, chord = record.nearest
    text = f"The nearest neighbour is {code}, {kilometres(chord)} away"
    text += ", too far to predict much." if chord * EARTH_RADIUS_KM > FAR_KM else "."
    if alone := int((~np.isnan(record.kept) & np.isnan(record.expected)).sum()) - record.without_flux:
        text += f" Too few others ran to compare {counted(alone, 'value')}."
    if record.without_flux:
        text += f" There is no solar flux to predict {counted(record.without_flux, 'value')}."
    return text


def _value_tips(record: StationRecord, shown: Array) -> list[str]:
    whole = record.whole
    return [
        f"{month // 12 if whole.yearly else month_label(month)}: {number(value)} {whole.quantity.unit}"
        + ", masked" * bool(masked)
        for month, value, masked in zip(whole.months[shown], whole.values[0, shown], record.masked[shown], strict=True)
    ]


def _scale(quantity: Quantity, values: Array) -> Scale:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    return Scale(quantity.label, low, high if high > low else low + 1)


def calendar(record: StationRecord) -> Chart:
    whole = record.whole
    if whole.yearly:
        raise InputError("These values are yearly, so they have no seasons to show.")

    def cells(shown: Array) -> dict[str, object]:
        years, months = np.divmod(whole.months[shown].astype(float), 12)
        corners = {"left": years, "right": years + 1, "bottom": months + 0.5, "top": months + 1.5}
        return corners | {"tip": _value_tips(record, shown)}

    kept = ~np.isnan(record.kept)
    layers = {
        "months": Layer("cells", cells(kept) | {"value": record.kept[kept]}),
        "masked": Layer("cells", cells(record.masked), "faint"),
    }
    scale = _scale(whole.quantity, record.kept if kept.any() else whole.values)
    caption = "Masked months are grey." if record.masked.any() else ""
    y = Axis("Month", (0.5, 12.5), MONTH_TICKS)
    return Chart(
        "By year and month", _years(record), y, layers, partial(_measured, record, {}), scale=scale, caption=caption
    )


def against_flux(record: StationRecord, series: SolarSeries) -> Chart:
    whole = record.whole
    flux = (yearly_means(series) if whole.yearly else series).at(whole.months)
    known = whole.observed[0] & ~np.isnan(flux)
    if not known.any():
        raise InputError(f"{series.name} covers {series.span}, and so none of this station's values.")

    def points(shown: Array) -> dict[str, object]:
        return {"x": flux[shown], "y": whole.values[0, shown], "tip": _value_tips(record, shown)}

    kept = known & ~record.masked
    layers = {
        "values": Layer("points", points(kept) | {"value": whole.time[kept]}, size=5, alpha=0.85),
        "masked": Layer("points", points(known & record.masked), "muted", "Masked", 6, marker="x", hollow=True),
    }
    x = Axis(with_unit(series.name, series.unit), _frame(flux[known]), tick_count=4)
    y = Axis(whole.quantity.label, _frame(whole.values[0, known]))
    scale = Scale("Year", *(_years(record).limits or (0, 1)))
    numbers = partial(_measured, record, {f"Solar flux {x.label}": flux})
    return Chart("Against the solar flux", x, y, layers, numbers, scale=scale)


def by_hour(medians: Array, quantity: Quantity) -> Chart:
    """`medians` is hours x months."""
    hours, months = np.nonzero(~np.isnan(medians))
    values = medians[hours, months]
    tips = [
        f"Month {month + 1}, {hour:02d}:00: {number(value)} {quantity.unit}"
        for hour, month, value in zip(hours, months, values, strict=True)
    ]
    cells = {"left": hours - 0.5, "right": hours + 0.5, "bottom": months + 0.5, "top": months + 1.5}
    return Chart(
        "By hour and month",
        Axis("Local solar time (hours)", (-0.5, 23.5), {float(hour): str(hour) for hour in range(0, 24, 3)}),
        Axis("Month", (0.5, 12.5), MONTH_TICKS),
        {"hours": Layer("cells", cells | {"value": values, "tip": tips})},
        partial(pd.DataFrame, {tidy.HOUR: hours, "Month": months + 1, f"Median {quantity.label}": values}),
        scale=_scale(quantity, values),
        caption="Medians of the soundings of all years, without the masked months.",
    )


def trends(network: TrendFit, others: Mapping[str, TrendFit]) -> Chart:
    """`others` are named by how they differ from the network's fit."""
    fits, quantity = {"Network": network, **others}, network.quantity
    rows = -np.arange(len(fits), dtype=float)
    trend, lower, upper = quantity.trend_scale * np.array([(fit.trend, *fit.interval) for fit in fits.values()]).T
    colours = ["red", *["muted"] * len(others)]
    tips = [f"{name}\n{estimate_in_words(fit)}" for name, fit in fits.items()]
    labels = [rounded_trend(fit) for fit in fits.values()]
    layers = {
        "zero": Layer("upright", {"x": [0.0]}, "muted", size=1, dashed=True, decoration=True),
        "intervals": Layer("segments", {"x0": lower, "y0": rows, "x1": upper, "y1": rows, "colour": colours}, size=2.5),
        "estimates": Layer("points", {"x": trend, "y": rows, "colour": colours, "tip": tips}, size=9),
        "numbers": Layer("text", {"x": trend, "y": rows + 0.34, "text": labels}, size=13, decoration=True),
    }
    low, high = _frame(trend, lower, upper, np.zeros(1))
    x = Axis(trend_label(quantity), (low - 0.05 * (high - low), high + 0.05 * (high - low)), tick_count=4)
    y = Axis("", (rows[-1] - 0.4, 0.8), dict(zip(rows.tolist(), fits, strict=True)))
    fitted = f"{counted(len(network.records.stations), 'station')}, {network.records.period}"
    caption = f"{network.no_interval or '95% intervals.'} {fitted}. {describe_method(network)}."
    title = f"Network trend: {rounded_trend(network)} {quantity.trend_unit}"
    return Chart(title, x, y, layers, partial(tidy.of_fits, fits, quantity), caption=caption)
