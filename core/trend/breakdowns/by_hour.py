"""The trend at each hour of the day."""

import calendar
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import with_edits
from ionotrend.core.results import frame_with_notes
from ionotrend.core.trend.breakdowns.comparison import compare_trends
from ionotrend.core.trend.checks.sensitivity import TrendSpec, no_result, summarise
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS


def trend_by_hour(
    dataset: Dataset,
    options: ReadOptions,
    spec: TrendSpec,
    stations: tuple[str, ...] | None,
    years: tuple[int, int] | None,
    edits: tuple[Edit, ...] = (),
    by_month: bool = False,
) -> Batch[pd.DataFrame]:
    """A row for each hour. With `by_month`, one for each hour and month of the year, by the calibrated method."""
    if not dataset.has_hours:
        raise InputError("These records have no time of day. Load hourly soundings to see the trend at each hour.")

    def at_hour(near: Dataset, chosen: ReadOptions) -> list[dict[str, object]]:
        try:
            records = with_edits(reduce_to_months(near, chosen).records, edits)
            records = records.select(stations and set(stations) & set(records.stations), years=years)
            found = _in_each_month(records, spec) if by_month else [summarise(records, spec)]
        except InputError as reason:
            places = [{"month": month} for month in spec.terms.months] if by_month else [{}]
            found = [place | no_result(reason) for place in places]
        return [{"hour": chosen.hour} | row for row in found]

    hours = [replace(options, hour=hour) for hour in range(24)]
    tasks = [partial(at_hour, dataset.near_hour(chosen), chosen) for chosen in hours]
    return Batch(tasks, lambda pieces: frame_with_notes(list(chain(*pieces))))


def _in_each_month(records: Records, spec: TrendSpec) -> list[dict[str, object]]:
    """A month with too few years is left out, so that it doesn't cost the others their trends."""
    years = np.bincount(records.months[records.observed.any(axis=0)] % 12 + 1, minlength=13)
    long = [month for month in spec.terms.months if years[month] >= SOLAR_CYCLE_YEARS]
    too_few = InputError(f"There are data in fewer than {SOLAR_CYCLE_YEARS} years.")
    if len(long) < 2:
        raise too_few
    frame = compare_trends(records, "month", terms=replace(spec.terms, months=tuple(long))).to_frame()
    found = dict(
        zip(frame["group"], frame[["trend", "lower", "upper", "standard_error", "p_value"]].to_numpy(), strict=True)
    )
    rows = []
    for month in spec.terms.months:
        row = no_result(too_few)
        if (numbers := found.get(calendar.month_name[month])) is not None:
            row = dict(zip(row, [*numbers, ""], strict=True))
        rows.append({"month": month} | row)
    return rows
