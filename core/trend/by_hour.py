"""The trend at each hour of the day."""

from dataclasses import replace
from functools import partial

import pandas as pd

from ionotrend.core.edits import Edit
from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import with_edits
from ionotrend.core.trend.sensitivity import Choice, no_result, summarise


def trend_by_hour(
    dataset: Dataset,
    options: ReadOptions,
    choice: Choice,
    stations: tuple[str, ...] | None,
    years: tuple[int, int] | None,
    edits: tuple[Edit, ...] = (),
) -> Batch[pd.DataFrame]:
    if not dataset.has_hours:
        raise InputError("These records have no time of day. Load hourly soundings to see the trend at each hour.")

    def at_hour(near: Dataset, chosen: ReadOptions) -> dict[str, object]:
        try:
            records = with_edits(reduce_to_months(near, chosen).records, edits)
            found = summarise(records.select(stations and set(stations) & set(records.stations), years=years), choice)
        except InputError as reason:
            found = no_result(reason)
        return {"hour": chosen.hour} | found

    hours = [replace(options, hour=hour) for hour in range(24)]
    return Batch([partial(at_hour, dataset.near_hour(chosen), chosen) for chosen in hours], pd.DataFrame)
