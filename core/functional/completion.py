"""Chooses the stations and years that can be made into complete curves, and completes them."""

import numpy as np

from ionotrend.core.arrays import Array, runs
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.functional.filling import neighbour_estimates
from ionotrend.core.records import Records

DEFAULT_COVERAGE = 0.7
LONGEST_LINE = 3  # months that a straight line may bridge
FEWEST_STATIONS = 3


def choose_by_coverage(records: Records, coverage: float = DEFAULT_COVERAGE) -> Records:
    """Keep the run of years, and the stations observed in at least `coverage` of its months, that hold most data.

    The run never spans more than three months in which the whole network is silent, since nothing could fill those.
    """
    if not 0 < coverage <= 1:
        raise InputError(f"The coverage is {coverage:g}. Give it as a share of the months, above 0 and up to 1.")
    if len(records.stations) < FEWEST_STATIONS:
        raise InputError(f"This compares curves, so it needs at least {FEWEST_STATIONS} stations. Select more.")
    totals = np.pad(records.observed.cumsum(axis=1), ((0, 0), (1, 0)))
    most, best = 0, None
    for start, stop in _unbroken_stretches(records):
        cuts = np.unique([start, stop, *(m for m in range(start, stop) if (records.first_month + m) % 12 == 0)])
        for index, first in enumerate(cuts[:-1]):
            ends = cuts[index + 1 :]
            counts = totals[:, ends] - totals[:, [first]]
            enough = counts >= coverage * (ends - first) - 1e-9
            held = (counts * enough).sum(axis=0) * (enough.sum(axis=0) >= FEWEST_STATIONS)
            if held.max() > most:
                most, best = held.max(), (enough[:, held.argmax()], slice(first, ends[held.argmax()]))
    if best is None:
        raise InputError(
            f"There is no run of years in which {FEWEST_STATIONS} stations were each observed in {coverage:.0%} of "
            "the months. Select more stations, or accept a lower coverage."
        )
    rows, columns = best
    values = np.full_like(records.values, np.nan)
    values[rows, columns] = records.values[rows, columns]
    chosen = records.with_values(values)
    if chosen.values.shape == records.values.shape:
        return records
    left_out = [code for code in records.stations if code not in chosen.stations]
    note = (
        f"Used {len(chosen.stations)} of {len(records.stations)} stations over {chosen.period}: the years that hold "
        f"the most data from stations observed in at least {coverage:.0%} of the months."
    )
    return chosen.with_values(chosen.values, note + (f" Left out: {listing(left_out)}." if left_out else ""))


def _unbroken_stretches(records: Records) -> list[tuple[int, int]]:
    usable = np.ones(records.values.shape[1], dtype=bool)
    for start, stop in runs(records.observed.sum(axis=0) == 0):
        usable[start:stop] = stop - start <= LONGEST_LINE
    return runs(usable)


def interpolate_gaps(records: Records, longest: int = LONGEST_LINE) -> Records:
    """Bridge gaps of up to `longest` months with a straight line (Gromenko et al. 2012, section 8)."""
    if not 0 <= longest <= 12:
        raise InputError(f"A straight line over {longest} months would miss the solar cycle. Choose from 0 to 12.")
    values = records.values.copy()
    for curve in values:
        for start, stop in runs(np.isnan(curve)):
            if stop - start <= longest and start > 0 and stop < len(curve):
                curve[start:stop] = np.linspace(curve[start - 1], curve[stop], stop - start + 2)[1:-1]
    return _filled(records, values, f"by straight lines across gaps of up to {counted(longest, 'month')}")


def fill_from_neighbours(records: Records, network: Records | None = None) -> Records:
    """Fill gaps from the stations observed at the time, which carries the solar cycle through gaps of years.

    `network` may hold more stations to draw on. Months in which none was observed stay empty.
    """
    if records.observed.all():
        return records
    network = network or records
    if not set(records.stations) <= set(network.stations) or not np.isin(records.months, network.months).all():
        raise InputError("The network to fill from must hold all the stations and months of the records.")
    rows = np.array([network.stations.index(code) for code in records.stations])
    estimates = neighbour_estimates(network)[np.ix_(rows, records.months - network.first_month)]
    values = np.where(records.observed, records.values, estimates)
    return _filled(records, values, "from the stations observed at the time")


def _filled(records: Records, values: Array, how: str) -> Records:
    added = int((~np.isnan(values) & ~records.observed).sum())
    if not added:
        return records
    return records.with_values(values, f"Filled {counted(added, 'value')} ({added / values.size:.1%}) {how}.")


def complete_curves(records: Records, coverage: float = DEFAULT_COVERAGE) -> Records:
    """Curves with no gaps, whose notes say which stations and years were used and what was filled."""
    if records.observed.all() and len(records.stations) >= FEWEST_STATIONS:
        return records
    chosen = choose_by_coverage(records, coverage)
    return interpolate_gaps(fill_from_neighbours(chosen, records.select(years=chosen.years)))
