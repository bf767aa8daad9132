"""What the choice of solar proxy does to a trend, and why."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import cycle

import numpy as np
import pandas as pd

from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.trend.checks.alternatives import Alternative
from ionotrend.core.trend.model.proxies import ProxyDrift
from ionotrend.core.trend.result import TrendFit, drift_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import SERIES, Axis, Chart, Layer
from ionotrend.dashboard.figures.marks import ZERO
from ionotrend.dashboard.figures.trend.forest import Row, capitalised, rows_chart
from ionotrend.dashboard.figures.wording import number, with_true_minus, with_unit

MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")


def proxy_colours(reference: SolarSeries, proxies: Sequence[SolarSeries]) -> dict[str, str]:
    """By name, so that a proxy has one colour in both charts."""
    return dict(zip(dict.fromkeys(each.name for each in (reference, *proxies)), cycle(SERIES)))


def _weights_in_words(together: TrendFit | None) -> dict[str, str]:
    words = {}
    for row in together.proxy_weights.dropna(subset="weight").to_dict("records") if together else ():
        interval = "" if math.isnan(row["lower"]) else f" ({row['lower']:.2f} to {row['upper']:.2f})"
        words[row["proxy"]] = f"\nweight {row['weight']:.2f}{interval}".replace("-", "−")
    return words


def under_each_proxy(
    fit: TrendFit, frame: pd.DataFrame, planned: Sequence[Alternative], colours: dict[str, str]
) -> Chart:
    """`frame` has the fits of the `planned` proxies that are in so far."""
    weights = _weights_in_words(fit.with_all_proxies)
    found = {row["choice"]: row for row in frame.to_dict("records")}
    rows = []
    for each in planned:
        first, *others = each.spec.terms.proxies
        label = each.label + weights.get(each.label, "")
        label = capitalised(label) if first.name == "sunspot number" else label
        colour = "ink" if others else colours[first.name]
        rows.append(Row.of(label, found[each.label], colour) if each.label in found else Row(label))
    caption = "95% intervals."
    if weights:
        caption += " A weight is the proxy's share of the solar response when all are fitted together."
    elif fit.with_all_proxies:
        caption += " The values follow the Sun too weakly to give the proxies weights."
    if any(each.years for each in planned):
        caption += " A short proxy is compared on its own years."
    return rows_chart(
        "The trend under each proxy, and under all",
        fit.quantity,
        rows,
        partial(_trends_and_weights, fit, frame),
        caption,
    )


def _trends_and_weights(fit: TrendFit, frame: pd.DataFrame) -> pd.DataFrame:
    table = tidy.of_trends(frame.drop(columns="question").rename(columns={"choice": "proxy"}), fit.quantity)
    if fit.with_all_proxies:
        weights = fit.with_all_proxies.proxy_weights.set_index("proxy")
        for name, heading in {"weight": "Weight", "lower": "Weight, 95% lower", "upper": "Weight, 95% upper"}.items():
            table[heading] = table["Proxy"].map(weights[name])
    return table


def drifts(fit: TrendFit, found: Sequence[ProxyDrift], reference: SolarSeries, colours: dict[str, str]) -> Chart:
    layers = {"zero": ZERO}
    unit = reference.unit
    for place, (drift, marker) in enumerate(zip(found, cycle(MARKERS))):
        colour = colours[drift.name]
        known = ~np.isnan(drift.departures)
        years = drift.years[known]
        departures = drift.departures[known]
        tips = [
            f"{drift.name}, {int(year)}: {number(departure, 2, True)} {unit}"
            for year, departure in zip(years, departures, strict=True)
        ]
        label = f"{drift.name} {number(drift.per_decade, 2, True)}"
        line = {"x": drift.years, "y": drift.departures}
        points = {"x": years, "y": departures, "tip": tips}
        layers[f"line {place}"] = Layer("line", line, colour, decoration=True)
        layers[f"proxy {place}"] = Layer("points", points, colour, label, 6, marker=marker)
    caption = f"Yearly means of each proxy, scaled to {reference.name}, less {reference.name}."
    caption = f"{caption} {with_true_minus(drift_in_words(fit))}".rstrip()
    y = Axis(with_unit(f"Departure from {reference.name}", unit))
    title = f"How each drifts against {reference.name} (legend: {unit} per decade)"
    return Chart(title, Axis("Year"), y, layers, partial(_departures, found, y.label, unit), caption=caption)


def _departures(found: Sequence[ProxyDrift], heading: str, unit: str) -> pd.DataFrame:
    rate = f"Drift ({unit or 'units'}/decade)"
    parts = {
        drift.name: pd.DataFrame({"Year": drift.years.astype(int), heading: drift.departures, rate: drift.per_decade})
        for drift in found
    }
    return tidy.stacked(parts, "Proxy").dropna(subset=heading)
