"""Lays out the regression of Gromenko, Kokoszka and Sojka (2017), eq. 3.3, on a grid of whole years."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ionotrend.core.arrays import Array, decimal_years, month_spans
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.geophysics.magnetic import FIELD_UNITS, FIRST_YEAR, LAST_YEAR, field_terms
from ionotrend.core.geophysics.solar import SolarSeries, yearly_means
from ionotrend.core.reading.vocabulary.quantities import is_ionospheric
from ionotrend.core.records import Records
from ionotrend.core.records.quantities import FOF2
from ionotrend.core.trend.model.columns import (
    Column,
    break_column,
    by_position,
    finer_seasons,
    index_column,
    last_month,
    seasonal_columns,
    solar_refinements,
    standardised,
    supported,
)
from ionotrend.core.trend.model.proxies import (
    Weighing,
    about_the_consensus,
    about_the_first,
    in_fixed_order,
    leading,
    usable,
)
from ionotrend.core.trend.model.terms import ALL_MONTHS, DEFAULT_TERMS, MODELS, Terms

FEWEST_YEARS = 3


@dataclass(frozen=True, eq=False)
class Design:
    """The regression's design matrix and its response, on a grid of stations x whole years.

    The unknowns are an offset for each station if `offsets`, then the columns, of which time is the last.
    """

    records: Records  # what is left after months without covariates are set aside
    response: Column  # the values, standardised, zero in the gaps
    observed: Array
    columns: tuple[Column, ...]
    offsets: bool
    weighing: Weighing | None  # None if there is no solar term
    warnings: tuple[str, ...]

    @property
    def first_year(self) -> int:
        return self.records.years[0]

    @property
    def year_count(self) -> int:
        return int(self.observed.shape[1] // 12)

    @property
    def months(self) -> Array:
        """Each column's month, over the whole years of the grid."""
        return 12 * self.first_year + np.arange(self.observed.shape[1])

    @property
    def offset_count(self) -> int:
        return len(self.observed) if self.offsets else 0

    @property
    def size(self) -> int:
        """The side of the normal equations: the unknowns and the response."""
        return self.offset_count + len(self.columns) + 1

    @property
    def trend_scale(self) -> float:
        """Turns the standardised coefficient of time into the value's unit per year."""
        return self.response.scale / self.columns[-1].scale

    @property
    def proxies(self) -> tuple[SolarSeries, ...]:
        """The solar proxies that are part of the index, or have a column."""
        if self.weighing is None:
            return ()
        weighed = [column.weighs for column in self.columns]
        pairs = zip(self.weighing.proxies, self.weighing.shares, strict=True)
        return tuple(proxy for proxy, share in pairs if share or proxy in weighed)

    def responses(self) -> Array:
        """Proxies x unknowns: the sums of coefficients that give the mean response to a lasting rise in each alone.

        The rise is one of the solar index's units, so the rows add up to the response to the Sun.
        """
        proxies = self.proxies
        sums = np.zeros((len(proxies), self.size - 1))
        if self.weighing is None:
            return sums
        shares = self.weighing.shares[[self.weighing.proxies.index(proxy) for proxy in proxies]]
        evenly = self.observed / self.observed.sum()
        for place, column in enumerate(self.columns, self.offset_count):
            if column.per_index is not None:
                by_station = evenly @ column.per_index
                mean = by_station.sum() if column.position is None else by_station @ column.position
                sums[:, place] = shares * mean
            elif column.weighs:
                sums[proxies.index(column.weighs), place] = 1 / column.scale
                sums[0, place] = -1 / column.scale
        return sums

    @cached_property
    def yearly_counts(self) -> Array:
        """Values observed, as years x stations."""
        return np.asarray(self.observed.reshape(len(self.observed), -1, 12).sum(axis=2).T)

    @cached_property
    def priorities(self) -> tuple[Array, Array]:
        return np.array([column.need for column in self.columns]), np.array([column.slow for column in self.columns])

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        """Station and month factors of the columns. Field terms, which are no such product, get zeros."""
        stations, months = self.observed.shape
        every = (*self.columns, self.response)
        by_station = [np.ones(stations) if column.position is None else column.position for column in every]
        by_month = [column.values if column.values.ndim == 1 else np.zeros(months) for column in every]
        return np.column_stack(by_station), np.column_stack(by_month)

    def cells(self, rows: Array, months: Array) -> Array:
        """The columns and the response, as stations x months x columns."""
        by_station, by_month = self._factors
        cells: Array = by_station[rows, None, :] * by_month[months]
        for index, column in enumerate((*self.columns, self.response)):
            if column.values.ndim == 2:
                cells[:, :, index] = column.values[np.ix_(rows, months)]
        return cells

    def residuals(self, coefficients: Array) -> Array:
        """Standardised residuals as stations x months, NaN in the gaps (eq. 3.8)."""
        by_station, by_month = self._factors
        slopes = coefficients[self.offset_count :]
        fitted = (by_station[:, :-1] * slopes) @ by_month[:, :-1].T
        for column, slope in zip(self.columns, slopes, strict=True):
            if column.values.ndim == 2:
                fitted += slope * column.values
        if self.offsets:
            fitted += coefficients[: self.offset_count, None]
        return np.where(self.observed, self.response.values - fitted, np.nan)

    def without(self, indices: list[int], *warnings: str) -> "Design":
        columns = tuple(column for index, column in enumerate(self.columns) if index not in indices)
        return replace(self, columns=columns, warnings=(*self.warnings, *warnings))


def build_design(records: Records, model: int | None, terms: Terms, full: bool, calibrated: bool = True) -> Design:
    """`full` gives the default terms with the model's field terms; otherwise the model is as in Table 3.

    A full design for the `calibrated` method has the finer terms too, and takes several proxies by their consensus.
    """
    calibrated = calibrated and full
    if model is not None:
        require_choice("model", model, MODELS)
    field = tuple(dict.fromkeys((*MODELS[model or 1], *terms.field)))
    terms = _for_yearly_values(terms) if records.yearly else terms
    proxies = leading(in_fixed_order(terms.proxies), records) if calibrated else terms.proxies
    records, proxies, warnings = _months_with_covariates(records, terms, proxies, bool(field))

    months = np.arange(12 * records.years[0], 12 * records.years[1] + 12)
    values = np.full((len(records.stations), len(months)), np.nan)
    values[:, records.months - months[0]] = records.values
    observed = ~np.isnan(values)
    years = len(np.unique(months[observed.any(axis=0)] // 12))
    if years < FEWEST_YEARS:
        raise InputError(
            f"A trend needs data in at least {FEWEST_YEARS} years, and the selection has {years}. Select more years."
        )
    if np.nanmin(values) == np.nanmax(values):
        raise InputError("Every value is the same, so there is no trend to estimate.")

    weighing = None
    if proxies:
        kept, notes = usable(proxies, records, months, observed)
        weigh = about_the_consensus if calibrated and len(kept) > 1 else about_the_first
        weighing = weigh(kept, months)
        warnings += [*notes, *weighing.notes]
    index = weighing.index if weighing else None
    seasons = terms.seasons or ("harmonics" if full else "none")
    columns = _sun_and_seasons(index, seasons, months, observed, full)
    if records.yearly:
        columns = [column for column in columns if not column.slow]  # a year's mean is slow already
    if full:
        varied = by_position(columns, records)
        if columns and not varied:
            warnings.append("The solar and seasonal terms do not vary with position: that needs two long records.")
        columns += varied
    else:
        columns.insert(0, Column("intercept", np.ones(len(months))))
    if calibrated and not records.yearly:
        columns += _details(index, seasons, months, observed)
    if weighing:
        columns += weighing.columns(observed, slow=full and not records.yearly)
    if terms.ap_series:
        columns.append(standardised("Ap", terms.ap_series.at(months), "", observed))
    if field:
        values_by_term = field_terms(records.latitude, records.longitude, months)
        columns += [standardised(name, values_by_term[name], FIELD_UNITS[name], observed) for name in field]
    columns += [break_column(records, row, month, months) for row, month in records.breaks]
    if records.breaks and not full:
        warnings.append(
            "The paper's models have one level for all stations, so a break also takes up how far its station lies "
            "from that level. The default terms give each station its own."
        )
    columns.append(standardised("time", decimal_years(months), "year", observed))

    response = standardised(records.quantity.name, values, records.quantity.unit, observed)
    design = Design(records, response, observed, tuple(columns), full, weighing, tuple(warnings))
    keep, dropped = supported(*design.priorities, years, int(observed.sum()) - design.offset_count)
    reasons = [f"The data are too few for some terms, so these were dropped: {'; '.join(dropped)}."] if dropped else []
    return design.without(np.flatnonzero(~keep).tolist(), *reasons)


def _sun_and_seasons(index: SolarSeries | None, kind: str, months: Array, observed: Array, full: bool) -> list[Column]:
    seasons = seasonal_columns(kind, months, observed)
    if index is None:
        return seasons
    monthly = index_column(index.name, index.at(months), index.unit, observed)
    refinements = solar_refinements(index, monthly, seasons, months, observed) if full else []
    return [monthly, *seasons, *refinements]


def _details(index: SolarSeries | None, kind: str, months: Array, observed: Array) -> list[Column]:
    """These don't vary with position, which would cost a quarter more and leave the trend's error as it is."""
    columns = finer_seasons(months, observed) if kind == "harmonics" else []
    if index is not None:
        columns.append(last_month(index, months, observed))
    return columns


def _for_yearly_values(terms: Terms) -> Terms:
    """Each index becomes its yearly mean."""
    if terms.months != ALL_MONTHS or terms.seasons not in (None, "none"):
        raise InputError("These are yearly values, so they have no months or seasons to choose. Leave those out.")
    ap = yearly_means(terms.ap_series) if terms.ap_series else False
    return replace(terms, solar=tuple(map(yearly_means, terms.proxies)), ap=ap)


def _outweighs_the_sun(records: Records, proxy: SolarSeries) -> bool:
    """Whether the values that the proxy doesn't cover matter more than a solar term does."""
    per_month = records.observed.sum(axis=0)
    lost = per_month[np.isnan(proxy.at(records.months))].sum()
    if is_ionospheric(records.quantity) is False and proxy.name == DEFAULT_TERMS.solar:
        return bool(lost)  # the weather hardly follows the Sun, so the default proxy may cost it nothing
    return records.quantity != FOF2 and bool(lost > per_month.sum() / 2)


def _months_with_covariates(
    records: Records, terms: Terms, proxies: tuple[SolarSeries, ...], needs_field: bool
) -> tuple[Records, tuple[SolarSeries, ...], list[str]]:
    """The first of the `proxies` decides the months. None is returned if the solar term would cost too many."""
    months = records.months
    per_month = records.observed.sum(axis=0)
    keep = np.isin(months % 12 + 1, terms.months)
    proxy = next(iter(proxies), None)
    warnings = []
    if proxy and _outweighs_the_sun(records, proxy):
        warnings.append(
            f"Part of the record lies outside {proxy.name}'s span, {proxy.span}, so there is no solar term. "
            "To have one, select years within it."
        )
        proxy = None
    if proxy and proxy.warning:
        warnings.append(proxy.warning)
    spans = [(s.name, s.span, ~np.isnan(s.at(months))) for s in (proxy, terms.ap_series) if s]
    if needs_field:
        spans.append(
            ("IGRF", f"{FIRST_YEAR} to {LAST_YEAR}", (months // 12 >= FIRST_YEAR) & (months // 12 <= LAST_YEAR))
        )
    for name, span, known in spans:
        if lost := int(per_month[keep & ~known].sum()):
            when = listing(month_spans(months, ~known))
            warnings.append(f"Left out {counted(lost, 'value')} in {when}, where {name} ({span}) has no value.")
        keep &= known
    if not per_month[keep].any():
        raise InputError(" ".join([*warnings, "No values are left for a trend. Choose other months or other terms."]))
    if not keep.all():
        records = records.with_values(np.where(keep, records.values, np.nan))
    return records, proxies if proxy else (), warnings
