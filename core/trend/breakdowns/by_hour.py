"""The trend at each hour of the day."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import with_edits
from ionotrend.core.results import frame_with_notes
from ionotrend.core.trend.breakdowns.comparison import compare_trends
from ionotrend.core.trend.caveats import Answer, Refits, Trials, estimates
from ionotrend.core.trend.checks.sensitivity import TrendSpec, no_result, summarise
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS
from ionotrend.core.trend.model.design import build_design
from ionotrend.core.trend.model.proxies import solar_proxies
from ionotrend.core.trend.model.terms import Terms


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

    def at_hour(near: Dataset, chosen: ReadOptions) -> list[dict[str, object]]:
        try:
            found = _rows(_selected(near, chosen, stations, years, edits), spec, by_month)
        except InputError as reason:
            places = [{"month": month} for month in spec.terms.months] if by_month else [{}]
            found = [place | no_result(reason) for place in places]
        return [{"hour": chosen.hour} | row for row in found]

    return Batch(_each_hour(at_hour, dataset, options), lambda pieces: frame_with_notes(list(chain(*pieces))))


def caveats_by_hour(
    dataset: Dataset,
    options: ReadOptions,
    spec: TrendSpec,
    stations: tuple[str, ...] | None,
    years: tuple[int, int] | None,
    edits: tuple[Edit, ...] = (),
    by_month: bool = False,
    indices: Mapping[str, SolarSeries] | None = None,
) -> Batch[tuple[str, ...]]:
    """What the rows of `trend_by_hour` lean on. It is a batch of its own, so that they need not wait for it."""
    loaded = solar_proxies(indices or {})

    def at_hour(near: Dataset, chosen: ReadOptions) -> list[Trials]:
        refit = partial(_answer_for, spec=spec, hour=chosen.hour, by_month=by_month)
        try:
            records = _selected(near, chosen, stations, years, edits)
            own = refit(records, spec.terms)
        except InputError:
            return []
        return [Refits(records, spec.terms, refit, spec.is_hand_tuned and not by_month, loaded).trials(own)]

    def in_words(pieces: list[list[Trials]]) -> tuple[str, ...]:
        every = list(chain(*pieces))
        return Trials.together(every).caveats if every else ()

    return Batch(_each_hour(at_hour, dataset, options), in_words)


def _each_hour(work: Callable[..., Any], dataset: Dataset, options: ReadOptions) -> Sequence[Callable[[], Any]]:
    if not dataset.has_hours:
        raise InputError("These records have no time of day. Load hourly soundings to see the trend at each hour.")
    hours = [replace(options, hour=hour) for hour in range(24)]
    return [partial(work, dataset.near_hour(chosen), chosen) for chosen in hours]


def _selected(
    dataset: Dataset,
    options: ReadOptions,
    stations: tuple[str, ...] | None,
    years: tuple[int, int] | None,
    edits: tuple[Edit, ...],
) -> Records:
    records = with_edits(reduce_to_months(dataset, options).records, edits)
    return records.select(stations and set(stations) & set(records.stations), years=years)


def _rows(records: Records, spec: TrendSpec, by_month: bool) -> list[dict[str, Any]]:
    return _in_each_month(records, spec) if by_month else [summarise(records, spec)]


def _answer_for(records: Records, terms: Terms, spec: TrendSpec, hour: float, by_month: bool) -> Answer:
    rows = _rows(records, replace(spec, terms=terms), by_month)
    names = [f"{hour:02.0f}:00"]
    if by_month:
        names = [f"{hour:02.0f}:00 in {calendar.month_name[row['month']]}" for row in rows]
    if not (trends := estimates(zip(names, rows, strict=True))):
        raise InputError(rows[0]["note"])
    design = build_design(records, None if by_month else spec.model, terms, full=False)
    return Answer(design.records, design.proxies, trends, "hours and months" if by_month else "hours")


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
