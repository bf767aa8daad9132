"""The columns of the regression, each the product of a number for each station and one for each month."""

import calendar
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ionotrend.core.arrays import Array, decimal_years, month_label
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.records import Records

SOLAR_CYCLE_YEARS = 11
SUBSTANTIAL_MONTHS = 36  # a shorter record cannot show how a station responds to the Sun


class Need(IntEnum):
    """The order in which terms are given up when data are scarce, last first."""

    ASKED_FOR = 0
    SEASONS = 1
    REFINEMENT = 2
    POSITION = 3
    DETAIL = 4  # only sharpens a fit to plenty of data, so it goes without a word
    IF_DISTINCT = 5  # dropped without a word where other terms already do its work


NEED_WORDS = {
    Need.SEASONS: "the seasons",
    Need.REFINEMENT: "all solar terms but the monthly index",
    Need.POSITION: "the variation of the solar and seasonal terms with position",
}
VALUES_PER_COLUMN = {Need.SEASONS: 3, Need.REFINEMENT: 5, Need.POSITION: 8, Need.DETAIL: 12}
MONTHS_FOR_DETAIL = 10  # of the year; a level and four harmonics are nine terms


@dataclass(frozen=True, eq=False)
class Column:
    """One term of the regression, or its response.

    `values` is of order one and broadcasts to stations x months; one of its units is `scale` of `unit`.
    """

    name: str
    values: Array
    unit: str = ""
    scale: float = 1.0
    need: Need = Need.ASKED_FOR
    slow: bool = False  # cannot be told from a trend in less than a solar cycle
    position: Array | None = None  # a factor for each station, kept apart to save memory
    per_index: Array | None = None  # how `values` changes as the solar proxy rises by one of its units
    weighs: SolarSeries | None = None  # the further proxy whose departure from the first this is


def standardised(name: str, values: Array, unit: str, observed: Array) -> Column:
    """A column centred and scaled over the observed station-months, which keeps the normal equations precise."""
    used = np.broadcast_to(values, observed.shape)[observed]
    scale = float(used.std()) or 1.0
    return Column(name, np.nan_to_num((values - used.mean()) / scale), unit or "unit", scale)


def index_column(name: str, values: Array, unit: str, observed: Array) -> Column:
    column = standardised(name, values, unit, observed)
    return replace(column, per_index=np.full(len(values), 1 / column.scale))


def _squared(column: Column) -> Column:
    return Column(f"{column.name} squared", column.values**2, "SD²", per_index=2 * column.values / column.scale)


def seasonal_columns(kind: str, months: Array, observed: Array) -> list[Column]:
    present = np.unique(months[observed.any(axis=0)] % 12)
    # Four harmonics need five months of the year to stand on; with fewer, a level for each month is as flexible.
    if kind == "months" or (kind == "harmonics" and len(present) < 5):
        return [Column(calendar.month_name[m + 1], (months % 12 == m) * 1.0, need=Need.SEASONS) for m in present[1:]]
    if kind != "harmonics":
        return []
    return _waves({1: "annual", 2: "semiannual"}, months, Need.SEASONS)


def _waves(names: dict[int, str], months: Array, need: Need) -> list[Column]:
    """A sine and a cosine for each number of cycles a year."""
    angle = 2 * np.pi * decimal_years(months % 12)
    return [
        Column(f"{name} {wave.__name__}", wave(cycles * angle), need=need)
        for cycles, name in names.items()
        for wave in (np.sin, np.cos)
    ]


def finer_seasons(months: Array, observed: Array) -> list[Column]:
    """The third and fourth harmonics, where enough months of the year are fitted."""
    if len(np.unique(months[observed.any(axis=0)] % 12)) < MONTHS_FOR_DETAIL:
        return []
    return _waves({3: "4-month", 4: "3-month"}, months, Need.DETAIL)


def last_month(proxy: SolarSeries, months: Array, observed: Array) -> Column:
    """The ionosphere lags the Sun. Where last month has no index this month's stands in, so that no value is lost."""
    before = proxy.at(months - 1)
    before = np.where(np.isnan(before), proxy.at(months), before)
    return replace(index_column(f"{proxy.name}, last month", before, proxy.unit, observed), need=Need.DETAIL)


def solar_refinements(
    proxy: SolarSeries, monthly: Column, seasons: list[Column], months: Array, observed: Array
) -> list[Column]:
    """Saturation, seasons that grow with activity, and the 13-month mean.

    GLS leans on month-to-month changes. With one coefficient for both time scales, the weakening of the solar
    cycles since 1958 would leak into the trend.
    """
    smooth = index_column(f"{proxy.name}, 13-month", proxy.smoothed_at(months), proxy.unit, observed)
    columns = [
        _squared(monthly),
        replace(smooth, slow=True),
        replace(_squared(smooth), slow=True),
        *(
            Column(
                f"{season.name} × {monthly.name}",
                season.values * monthly.values,
                "SD",
                per_index=season.values / monthly.scale,
            )
            for season in seasons
        ),
    ]
    return [replace(column, need=Need.REFINEMENT) for column in columns]


def by_position(columns: list[Column], records: Records) -> list[Column]:
    """Let each column vary smoothly over the globe, with as many shapes as the stations can tell apart."""
    substantial = records.observed.sum(axis=1) >= (SOLAR_CYCLE_YEARS if records.yearly else SUBSTANTIAL_MONTHS)
    if substantial.sum() < 2:
        return []
    latitude = records.latitude
    longitude = np.radians(records.longitude)
    shapes = {"latitude": latitude}
    if latitude[substantial].min() < -10 and latitude[substantial].max() > 10:
        shapes["hemisphere"] = np.tanh(latitude / 15)
    shapes["latitude²"] = (latitude - latitude[substantial].mean()) ** 2
    shapes |= {"sin longitude": np.sin(longitude), "cos longitude": np.cos(longitude)}

    chosen = np.ones((substantial.sum(), 1))
    varied = []
    for name, shape in shapes.items():
        if (spread := shape[substantial].std()) < 1e-9:
            continue
        factor = (shape - shape[substantial].mean()) / spread
        trial = np.column_stack([chosen, factor[substantial]])
        if np.linalg.matrix_rank(trial, tol=0.02 * np.sqrt(len(trial))) == trial.shape[1]:
            chosen = trial
            varied += [replace(c, name=f"{c.name} × {name}", need=Need.POSITION, position=factor) for c in columns]
    return varied


def break_column(records: Records, row: int, first_month: int, months: Array) -> Column:
    """A new offset at one station from a month on."""
    name = f"break at {records.stations[row]} in {month_label(first_month)}"
    return Column(name, (months >= first_month) * 1.0, position=(np.arange(len(records.stations)) == row) * 1.0)


def supported(needs: Array, slow: Array, years: int, values: int) -> tuple[Array, list[str]]:
    """Which columns this much data can support, and the dropped ones in words. `values` excludes one a station."""
    keep = np.ones(len(needs), dtype=bool)
    dropped = []
    if years < SOLAR_CYCLE_YEARS and slow.any():
        keep &= ~slow
        dropped.append("the 13-month solar terms")
    if values < VALUES_PER_COLUMN[Need.DETAIL] * keep.sum():
        keep &= needs != Need.DETAIL
    for need in (Need.POSITION, Need.REFINEMENT, Need.SEASONS):
        if values < VALUES_PER_COLUMN[need] * keep.sum() and (keep & (needs == need)).any():
            keep &= needs != need
            dropped.append(NEED_WORDS[need])
    return keep, dropped
