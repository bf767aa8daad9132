"""Lets the data weigh several solar proxies.

Proxies agree on the solar cycle and differ in its details, both from cycle to cycle and by slow drifts. Each further
proxy is mapped onto the first, and what is left of it becomes a term. The differences from cycle to cycle then decide
how much of its drift the values follow.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from ionotrend.core.arrays import Array, decimal_years, observed_mean
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.records import Records
from ionotrend.core.trend.model.columns import Column, standardised

MOST_BEYOND, MOST_MISSING = 0.05, 0.25  # shares of the values: outside a proxy's span, and in all that it lacks
FEWEST_SHARED = 24  # months
SHARED_DRIFT = "A drift that all the proxies share stays invisible."


def solar_proxies(indices: Mapping[str, SolarSeries]) -> tuple[SolarSeries, ...]:
    """The loaded indices that may be tried unasked: not Ap, nor one with a warning, such as an index made from foF2."""
    return tuple(series for key, series in indices.items() if key != "Ap" and not series.warning)


def distinct(proxies: Iterable[SolarSeries]) -> tuple[SolarSeries, ...]:
    """The first of each name."""
    by_name: dict[str, SolarSeries] = {}
    for proxy in proxies:
        by_name.setdefault(proxy.name, proxy)
    return tuple(by_name.values())


def in_words(proxies: Iterable[SolarSeries]) -> str:
    *others, last = (proxy.name for proxy in proxies)
    return f"{', '.join(others)} and {last}" if others else last


def covers(proxy: SolarSeries, records: Records) -> bool:
    """Whether it lacks so few of the records' months that they can be filled in."""
    share = records.observed.sum(axis=0) / records.observed.sum()
    known = ~np.isnan(proxy.at(records.months))
    within = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
    return bool(share[~within].sum() <= MOST_BEYOND and share[~known].sum() <= MOST_MISSING)


def split_by_coverage(
    own: Sequence[SolarSeries], others: Iterable[SolarSeries], records: Records
) -> tuple[list[SolarSeries], list[SolarSeries]]:
    """The proxies to try in a fit: those that cover the records, and those that are too short.

    The fit's `own` come first. A fit with no solar term has none to try.
    """
    if not own:
        return [], []
    proxies = distinct((*own, *others))
    covering = [proxy for proxy in proxies if covers(proxy, records)]
    short = [proxy for proxy in proxies if proxy not in covering]
    return covering, short


def departure(proxy: SolarSeries, reference: SolarSeries, months: Array) -> Array:
    """The proxy, mapped onto the reference by a quadratic, less the reference. In its unit, and NaN where unknown."""
    own = proxy.at(months)
    target = reference.at(months)
    both = ~np.isnan(own + target)
    if both.sum() < FEWEST_SHARED:
        raise InputError(f"{proxy.name} and {reference.name} share too few months to be compared. Leave one out.")
    if len(np.unique(own[both])) < 3:
        raise InputError(f"{proxy.name} hardly changes over these years, so it can't be a proxy. Leave it out.")
    return np.asarray(Polynomial.fit(own[both], target[both], 2)(own) - target)


def weighing_columns(
    first: SolarSeries, further: Iterable[SolarSeries], records: Records, months: Array, observed: Array, slow: bool
) -> tuple[list[Column], list[str]]:
    """Each further proxy's departure, monthly and if `slow` as a 13-month mean too, and notes on what was not used."""
    columns = []
    notes = []
    for proxy in further:
        if not covers(proxy, records):
            notes.append(
                f"{proxy.name} ({proxy.span}) does not cover {records.period}, so it was left out. "
                "To weigh it, select years that it covers."
            )
            continue
        difference = departure(proxy, first, months)
        known = ~np.isnan(difference)
        if difference[known].std() <= 1e-6 * np.nanstd(first.at(months)):
            notes.append(f"{proxy.name} adds nothing to {first.name}, so it was left out.")
            continue
        if filled := int((observed.any(axis=0) & ~known).sum()):
            notes.append(f"{proxy.name} lacks {counted(filled, 'month')}, filled in from {first.name}.")
        smooth = SolarSeries("", "", int(months[0]), tuple(difference.tolist())).smoothed_at(months)
        smooth = np.interp(months, months[known], smooth[known])
        name = f"{proxy.name} less {first.name}"
        own = [standardised(name, np.where(known, difference, smooth), first.unit, observed)]
        if slow:
            own.append(replace(standardised(f"{name}, 13-month", smooth, first.unit, observed), slow=True))
        columns += [replace(column, weighs=proxy) for column in own]
        notes += [proxy.warning] if proxy.warning else []
    return columns, notes


@dataclass(frozen=True, eq=False)
class ProxyDrift:
    """A proxy's `departure` from the reference in each year, and its slope per decade, in the reference's unit."""

    name: str
    years: Array
    departures: Array
    per_decade: float


def drift_against(proxy: SolarSeries, reference: SolarSeries, years: tuple[int, int]) -> ProxyDrift:
    months = np.arange(12 * years[0], 12 * years[1] + 12)
    difference = departure(proxy, reference, months)
    known = ~np.isnan(difference)
    slope = np.polyfit(decimal_years(months[known]), difference[known], 1)[0]
    yearly = np.where(known.reshape(-1, 12).sum(axis=1) >= 6, observed_mean(difference.reshape(-1, 12), axis=1), np.nan)
    return ProxyDrift(proxy.name, np.arange(years[0], years[1] + 1) + 0.5, yearly, 10 * float(slope))
