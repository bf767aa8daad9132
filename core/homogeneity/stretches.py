"""Gathers every kind of faulty stretch in a network, and says which edit would mend each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.homogeneity.bad_values import absurd_runs, runs_without_seasons, spikes, stuck_runs
from ionotrend.core.homogeneity.flux import Flux
from ionotrend.core.homogeneity.neighbours import Breaks, Comparison, Neighbours, robust_deviation
from ionotrend.core.homogeneity.steps import Step, find_steps
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import with_edits

STEP, LEVEL_AFTER_GAP = "step", "level after gap"
FEWEST_MONTHS = 24  # from the first value to the last; less cannot show what is normal
ROUNDING = 1e-4  # of the values' range


@dataclass(frozen=True)
class Stretch:
    """`size` is the change of level at a step, and otherwise the mean difference from what was expected."""

    station: str
    kind: str
    first: str
    last: str
    size: float

    @property
    def mending(self) -> Edit:
        kind = "break" if self.kind in (STEP, LEVEL_AFTER_GAP) else "mask"
        return Edit(kind, self.station, self.first, self.last, f"Suspect: {self.kind}")


# Every fit of the same records asks for these.
_known: WeakKeyDictionary[Records, dict[Flux, tuple[Stretch, ...]]] = WeakKeyDictionary()


def find_stretches(records: Records, proxies: Sequence[SolarSeries] = ()) -> tuple[Stretch, ...]:
    """Where neither the bundled flux nor the `proxies` have a value, only absurd values can be found."""
    flux = Flux.for_judging(records, proxies)
    known = _known.setdefault(records, {})
    if flux not in known:
        known[flux] = tuple(_search(records, flux))
    return known[flux]


def not_judged(records: Records, proxies: Sequence[SolarSeries] = ()) -> str:
    """A sentence on the values that `find_stretches` passes over, if there are any."""
    return Flux.for_judging(records, proxies).not_judged(records)


def with_mended(records: Records, stretches: Iterable[Stretch]) -> Records:
    return with_edits(records, (stretch.mending for stretch in stretches))


def compare_with_neighbours(records: Records, proxies: Sequence[SolarSeries] = ()) -> Comparison:
    """What each station should have read, with a new level at each declared break. It is NaN where there is no flux."""
    flux = Flux.for_judging(records, proxies)
    expected, spread, levels = np.full((3, *records.values.shape), np.nan)
    scatter = np.ones(len(records.months))
    if judged := flux.judged(records):
        part = Neighbours(judged, _declared(judged), flux).compare(_declared(judged))
        columns = judged.months - records.first_month
        cells = np.ix_(np.isin(records.stations, judged.stations), columns)
        expected[cells] = part.expected
        spread[cells] = part.spread
        levels[cells] = part.levels
        scatter[columns] = part.scatter
    return Comparison(expected, records.values - expected, spread, scatter, levels)


def _shows_what_is_normal(records: Records) -> bool:
    return len(records.months) >= FEWEST_MONTHS and bool(np.nanmin(records.values) < np.nanmax(records.values))


def _search(records: Records, flux: Flux) -> Iterator[Stretch]:
    """Each kind of fault is set aside before those that it would pass for are looked for."""
    if not _shows_what_is_normal(records):
        return
    absurd = list(_absurd(records))
    yield from absurd
    judged = flux.judged(with_mended(records, absurd))
    if judged is None or not _shows_what_is_normal(judged):
        return
    records = judged

    neighbours = Neighbours(records, _declared(records), flux)
    # Where the stations agree almost exactly, differences stand out that are too small to matter.
    least_noise = max(0.2 * neighbours.variability, ROUNDING * float(np.ptp(records.values[records.observed])))
    if dead := list(_dead_runs(records, neighbours.compare(_declared(records)), least_noise)):
        yield from dead
        records = with_mended(records, dead)
        neighbours = Neighbours(records, _declared(records), flux)

    steps, comparison = find_steps(neighbours, _declared(records))
    yield from (each for each in _levels(records, steps, comparison) if abs(each.size) > least_noise)
    yield from (each for each in _spikes(records, comparison) if abs(each.size) > 10 * least_noise)


def _declared(records: Records) -> Breaks:
    breaks: dict[int, list[int]] = {}
    for row, month in records.breaks:
        breaks.setdefault(row, []).append(month - records.first_month)
    return breaks


def _stretch(records: Records, row: int, kind: str, columns: Array, size: float) -> Stretch:
    first, last = (month_label(records.first_month + int(column)) for column in columns[[0, -1]])
    return Stretch(records.stations[row], kind, first, last, float(size))


def _absurd(records: Records) -> Iterator[Stretch]:
    for row, observed in enumerate(records.observed):
        columns, values = np.flatnonzero(observed), records.values[row, observed]
        for start, stop in absurd_runs(values):
            yield _stretch(records, row, "spike", columns[start:stop], values[start:stop].mean() - np.median(values))


def _dead_runs(records: Records, comparison: Comparison, least_noise: float) -> Iterator[Stretch]:
    def found(row: int, kind: str, columns: Array) -> Stretch:
        return _stretch(records, row, kind, columns, comparison.difference[row, columns].mean())

    for row, observed in enumerate(records.observed):
        columns = np.flatnonzero(observed)
        values, expected = records.values[row], comparison.expected[row]
        for start, stop in stuck_runs(values[columns], expected[columns]):
            yield found(row, "stuck", columns[start:stop])
            observed = observed & ~np.isin(np.arange(len(observed)), columns[start:stop])
        columns = np.flatnonzero(observed)
        noise = max(robust_deviation(comparison.difference[row, columns]), least_noise)
        for start, stop in runs_without_seasons(columns, values[columns], expected[columns], noise):
            yield found(row, "missing seasons", columns[start:stop])


def _levels(records: Records, steps: list[Step], comparison: Comparison) -> Iterator[Stretch]:
    """A level lasts until the station's next step or break."""
    declared = _declared(records)
    for step in steps:
        edges = (*declared.get(step.row, ()), *(other.column for other in steps if other.row == step.row))
        end = min((edge for edge in edges if edge > step.column), default=len(records.months))
        columns = step.column + np.flatnonzero(records.observed[step.row, step.column : end])
        size = comparison.levels[step.row, step.column] - comparison.levels[step.row, step.column - 1]
        yield _stretch(records, step.row, LEVEL_AFTER_GAP if step.after_gap else STEP, columns, size)


def _spikes(records: Records, comparison: Comparison) -> Iterator[Stretch]:
    compared = ~np.isnan(comparison.spread)
    # A value with too few others in its month is judged against the station's own fit, and so among its like.
    for among, spread in ((compared, comparison.spread), (records.observed & ~compared, comparison.scatter)):
        standardised = np.where(among, comparison.difference / spread, np.nan)
        usual = robust_deviation(standardised)
        if among.sum() < FEWEST_MONTHS:
            continue
        for row, differences in enumerate(standardised):
            for start, stop in spikes(differences, usual):
                columns = np.arange(start, stop)
                yield _stretch(records, row, "spike", columns, comparison.difference[row, columns].mean())
