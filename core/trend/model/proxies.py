"""Lets the data weigh several solar proxies.

Proxies agree on the solar cycle and differ in its details, both from cycle to cycle and by slow drifts. They are
mapped onto one scale, and their differences become terms. The differences from cycle to cycle then decide how much of
each proxy, and so of its drift, the values follow.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial

from ionotrend.core.arrays import Array, decimal_years, observed_mean
from ionotrend.core.errors import InputError, counted
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries
from ionotrend.core.records import Records
from ionotrend.core.trend.model.columns import Column, standardised

MOST_BEYOND, MOST_MISSING = 0.05, 0.25  # shares of the values: outside a proxy's span, and in all that it lacks
FEWEST_SHARED = 24  # months
HALF_WINDOW = 6  # months, of a 13-month mean
LOOSE = 0.7  # a correlation with the first proxy, below which one is hardly a measure of the same thing
CONSENSUS = "solar consensus"


def solar_proxies(indices: Mapping[str, SolarSeries]) -> tuple[SolarSeries, ...]:
    """The loaded indices that may be tried unasked: not Ap, nor one with a warning, such as an index made from foF2."""
    return tuple(series for key, series in indices.items() if key != "Ap" and not series.warning)


def distinct(proxies: Iterable[SolarSeries]) -> tuple[SolarSeries, ...]:
    """The first of each name."""
    by_name: dict[str, SolarSeries] = {}
    for proxy in proxies:
        by_name.setdefault(proxy.name, proxy)
    return tuple(by_name.values())


def in_fixed_order(proxies: Iterable[SolarSeries]) -> tuple[SolarSeries, ...]:
    """F10.7, the sunspot number, and then the longest first, so that the order in which they came decides nothing."""
    places = {BUNDLED[key][1]: place for place, key in enumerate(("F10.7", "sunspots"))}
    return tuple(sorted(proxies, key=lambda it: (places.get(it.name, len(places)), -len(it.values), it.name)))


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

    The fit's `own` displace others of their names. A fit with no solar term has none to try.
    """
    if not own:
        return [], []
    proxies = distinct((*own, *others))
    covering = [proxy for proxy in proxies if covers(proxy, records)]
    short = [proxy for proxy in proxies if proxy not in covering]
    return covering, short


def leading(proxies: Sequence[SolarSeries], records: Records) -> tuple[SolarSeries, ...]:
    """With the one that decides the months in front: the first that has an index for half of the values."""
    per_month = records.observed.sum(axis=0)
    for proxy in proxies:
        if 2 * per_month[~np.isnan(proxy.at(records.months))].sum() >= per_month.sum():
            return distinct((proxy, *proxies))
    return tuple(proxies)


def _mapping(proxy: SolarSeries, reference: SolarSeries, months: Array) -> Polynomial:
    """The quadratic that best turns the proxy into the reference over these months."""
    own = proxy.at(months)
    target = reference.at(months)
    both = ~np.isnan(own + target)
    if both.sum() < FEWEST_SHARED:
        raise InputError(f"{proxy.name} and {reference.name} share too few months to be compared. Leave one out.")
    _require_change(proxy.name, own[both])
    return Polynomial.fit(own[both], target[both], 2)


def _require_change(name: str, values: Array) -> None:
    if len(np.unique(values)) < 3:
        raise InputError(f"{name} hardly changes over these years, so it can't be a proxy. Leave it out.")


def departure(proxy: SolarSeries, reference: SolarSeries, months: Array) -> Array:
    """The proxy, mapped onto the reference by a quadratic, less the reference. In its unit, and NaN where unknown."""
    return np.asarray(_mapping(proxy, reference, months)(proxy.at(months)) - reference.at(months))


def _repeats(proxy: SolarSeries, other: SolarSeries, months: Array) -> bool:
    return bool(np.nanstd(departure(proxy, other, months)) <= 1e-6 * np.nanstd(other.at(months)))


def usable(
    proxies: Sequence[SolarSeries], records: Records, months: Array, observed: Array
) -> tuple[list[SolarSeries], list[str]]:
    """The first proxy and those that can be weighed beside it, with notes on the rest and on gaps."""
    kept = [proxies[0]]
    notes = []
    for proxy in proxies[1:]:
        if not covers(proxy, records):
            notes.append(
                f"{proxy.name} ({proxy.span}) lacks too many months of {records.period}, so it was left out. "
                "To weigh it, select years that it covers."
            )
        elif twin := next((other for other in kept if _repeats(proxy, other, months)), None):
            notes.append(f"{proxy.name} adds nothing to {twin.name}, so it was left out.")
        else:
            kept.append(proxy)
            if filled := int((observed.any(axis=0) & np.isnan(proxy.at(months))).sum()):
                notes.append(f"{proxy.name} lacks {counted(filled, 'month')}, filled in from the other proxies.")
            if proxy.warning:
                notes.append(proxy.warning)
    return kept, notes


@dataclass(frozen=True, eq=False)
class Weighing:
    """Proxies as a regression takes them: one index for all the solar terms, and their differences.

    Attributes
    ----------
    index : SolarSeries
        In the first proxy's unit.
    proxies : tuple of SolarSeries
        Every one that is used.
    shares : array (proxies,)
        How much of the index each is.
    gains : array (proxies,)
        How many of the index's units one of each proxy's own is worth, on average.
    differences : list of pairs of arrays (months,)
        Each further proxy less the first, in the index's unit: monthly, and as a 13-month mean.
    notes : tuple of str
        On any proxy that spoils the index.
    """

    index: SolarSeries
    proxies: tuple[SolarSeries, ...]
    shares: Array
    gains: Array
    differences: list[tuple[Array, Array]]
    notes: tuple[str, ...] = ()

    def columns(self, observed: Array, slow: bool) -> list[Column]:
        """The differences, monthly and if `slow` as 13-month means too."""
        first, *further = self.proxies
        columns = []
        for proxy, (monthly, smooth) in zip(further, self.differences, strict=True):
            name = f"{proxy.name} less {first.name}"
            own = [standardised(name, monthly, first.unit, observed)]
            if slow:
                own.append(replace(standardised(f"{name}, 13-month", smooth, first.unit, observed), slow=True))
            columns += [replace(column, weighs=proxy) for column in own]
        return columns


def _series(values: Array, months: Array, name: str = "", unit: str = "") -> SolarSeries:
    return SolarSeries(name, unit, int(months[0]), tuple(None if np.isnan(it) else it for it in values.tolist()))


def _bridged_mean(values: Array, months: Array) -> Array:
    """The 13-month mean, with a straight line across any gap."""
    known = ~np.isnan(values)
    return np.asarray(np.interp(months, months[known], _series(values, months).smoothed_at(months[known])))


def about_the_first(proxies: Sequence[SolarSeries], months: Array) -> Weighing:
    """The first proxy is the index, and the others are mapped onto it."""
    first = proxies[0]
    gains = [1.0]
    differences = []
    for proxy in proxies[1:]:
        gains.append(float(np.nanmean(_mapping(proxy, first, months).deriv()(proxy.at(months)))))
        difference = departure(proxy, first, months)
        smooth = _bridged_mean(difference, months)
        differences.append((np.where(np.isnan(difference), smooth, difference), smooth))
    return Weighing(first, tuple(proxies), np.eye(len(proxies))[0], np.array(gains), differences)


def about_the_consensus(proxies: Sequence[SolarSeries], months: Array) -> Weighing:
    """Each proxy is mapped onto the mean of them all, standardised, and the index is the mean of the mapped ones.

    The first lends only its unit, and the differences from it span those from any other. So the order changes no fit.
    """
    reach = np.arange(months[0] - HALF_WINDOW, months[-1] + HALF_WINDOW + 1)  # what a 13-month mean takes in
    inside = slice(HALF_WINDOW, -HALF_WINDOW)
    values = np.array([proxy.at(reach) for proxy in proxies])
    shared = values[:, inside][:, ~np.isnan(values[:, inside]).any(axis=0)]  # (proxies, months that all have)
    if shared.shape[1] < FEWEST_SHARED:
        raise InputError(f"{in_words(proxies)} share too few months to be compared. Leave one out.")
    for proxy, own in zip(proxies, shared, strict=True):
        _require_change(proxy.name, own)

    scores = (shared - shared.mean(axis=1, keepdims=True)) / shared.std(axis=1, keepdims=True)
    correlations = scores @ scores[0] / shared.shape[1]
    notes = tuple(
        f"{proxy.name} hardly follows {proxies[0].name} (r = {correlation:.2f}), and so blurs the solar terms. "
        "Weigh only measures of the Sun's activity."
        for proxy, correlation in zip(proxies, correlations, strict=True)
        if abs(correlation) < LOOSE
    )
    scores[correlations < 0] *= -1  # cosmic rays, for one, fall as the Sun's activity rises
    target = shared[0].mean() + shared[0].std() * scores.mean(axis=0)
    mappings = [Polynomial.fit(own, target, 2) for own in shared]
    mapped = np.array([mapping(own) for mapping, own in zip(mappings, values, strict=True)])
    gains = np.array([mapping.deriv()(own).mean() for mapping, own in zip(mappings, shared, strict=True)])

    # In a gap, a proxy keeps its slow departure from the index, so that the index takes no step there.
    departures = np.array([_bridged_mean(own, reach) for own in mapped - mapped.mean(axis=0)])
    index = observed_mean(mapped - departures, axis=0)
    mapped = np.where(np.isnan(mapped), index + departures, mapped)
    differences = [(own[inside], _series(own, reach).smoothed_at(months)) for own in mapped[1:] - mapped[0]]
    shares = np.full(len(proxies), 1 / len(proxies))
    consensus = _series(index, reach, CONSENSUS, proxies[0].unit)
    return Weighing(consensus, tuple(proxies), shares, gains, differences, notes)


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
