"""Chooses the stations and years that can be made into complete curves, and completes them."""

import numpy as np

from ionotrend.core.arrays import Array, runs
from ionotrend.core.checks import require_number, require_whole_number
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.functional.filling import neighbour_estimates
from ionotrend.core.messages import Kind, Note
from ionotrend.core.records import Records, require_monthly

DEFAULT_COVERAGE = 0.7
LONGEST_LINE = 3  # months that a straight line may bridge
FEWEST_STATIONS = 3


def choose_by_coverage(records: Records, coverage: float = DEFAULT_COVERAGE) -> Records:
    """Keep the run of years, and the stations well observed in it, that hold most data.

    The run never spans more than three months in which the whole network is silent, since nothing could fill those.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    coverage : float
        The share of the months, above 0 and up to 1, in which a station must have been observed.

    Returns
    -------
    Records
        At least three stations, still with their gaps, and a note on what was left out.

    Examples
    --------
    >>> from ionotrend.core import choose_by_coverage, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> len(records.stations), len(choose_by_coverage(records, 0.9).stations)
    (56, 27)
    """
    records = require_monthly(records, "choose_by_coverage")
    coverage = require_number("The coverage", coverage)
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
    """Bridge short gaps with a straight line (Gromenko et al. 2012, section 8).

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    longest : int
        The longest gap to bridge, in months, from 0 to 12.

    Returns
    -------
    Records
        With a note on how much was filled. Gaps at either end of a curve stay.

    Examples
    --------
    >>> from ionotrend.core import interpolate_gaps, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> interpolate_gaps(records, 3).notes[-1]
    'Filled 87 values (1.3%) by straight lines across gaps of up to 3 months.'
    """
    records = require_monthly(records, "interpolate_gaps")
    longest = require_whole_number("The longest gap", longest)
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

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    network : Records, optional
        More stations to draw on. It must hold all the stations and months of `records`.

    Returns
    -------
    Records
        With a note on how much was filled. Months in which no station was observed stay empty.

    Examples
    --------
    >>> from ionotrend.core import choose_by_coverage, fill_from_neighbours, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> bool(fill_from_neighbours(choose_by_coverage(records), records).observed.all())
    True
    """
    records = require_monthly(records, "fill_from_neighbours")
    if records.observed.all():
        return records
    network = records if network is None else require_monthly(network, "fill_from_neighbours")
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
    note = Note(f"Filled {counted(added, 'value')} ({added / values.size:.1%}) {how}.", kind=Kind.FILLED)
    return records.with_values(values, note)


def complete_curves(records: Records, coverage: float = DEFAULT_COVERAGE) -> Records:
    """Make curves with no gaps: choose by coverage, fill from the neighbours, and bridge what is left.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    coverage : float
        The share of the months, above 0 and up to 1, in which a station must have been observed.

    Returns
    -------
    Records
        With notes that say which stations and years were used, and what was filled.

    Examples
    --------
    >>> from ionotrend.core import complete_curves, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> bool(complete_curves(records).observed.all())
    True
    """
    records = require_monthly(records, "complete_curves")
    if records.observed.all() and len(records.stations) >= FEWEST_STATIONS:
        return records
    chosen = choose_by_coverage(records, coverage)
    return interpolate_gaps(fill_from_neighbours(chosen, records.select(years=chosen.years)))
