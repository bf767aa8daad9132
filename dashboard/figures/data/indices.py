"""Solar and geomagnetic indices."""

from functools import partial

import numpy as np

from ionotrend.core.arrays import decimal_years
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Axis, Chart, Layer
from ionotrend.dashboard.figures.wording import with_unit


def index_curve(series: SolarSeries) -> Chart:
    months = series.first_month + np.arange(len(series.values))
    time, values = decimal_years(months), series.at(months)
    smoothed = np.where(np.isnan(values), np.nan, series.smoothed_at(months))
    layers = {
        "monthly": Layer("line", {"x": time, "y": values}, "yellow", "Monthly", 1),
        "smoothed": Layer("line", {"x": time, "y": smoothed}, "ink", "13-month mean", 1.6),
    }
    label = with_unit(series.name, series.unit)
    numbers = partial(tidy.by_month, months, {label: values, with_unit("13-month mean", series.unit): smoothed})
    return Chart(f"{series.name}, {series.span}", Axis("Year"), Axis(label), layers, numbers)
