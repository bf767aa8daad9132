"""Quality control of one station's measurements near one hour of the day, in order of time."""

import numpy as np

from ionotrend.core.arrays import Array, runs
from ionotrend.core.reading.options import REPAIRS, ReadOptions
from ionotrend.core.reading.rows import CHECKED, FIRST_RULES, QUALIFIED, WHOLE_MONTH
from ionotrend.core.reading.vocabulary.quantities import HUGE, fill_values, plausible_range
from ionotrend.core.records.quantities import FOF2, Quantity

# The codes that sessions of format 1 were checked for. There, only foF2 had a range.
FIRST_CODES = (-999.0, -999.9, -9999.0, -9999.9, -99999.0, 9999.0, 9999.9, 99999.0)
FIRST_FOF2_CODES = (0.0, -1.0, 99.9, 999.0, 999.9)
FOF2_RANGE = plausible_range(FOF2)
TENFOLD = 10**0.5  # over the usual value: foF2 at one hour never truly rises this far
OUTLIER_DEVIATIONS, FEWEST_FOR_OUTLIERS = 6.0, 8
UNTOUCHED = -1
VERDICTS = {name: number for number, name in enumerate(REPAIRS)}


def check_quality(table: Array, months: Array, quantity: Quantity, options: ReadOptions) -> tuple[Array, Array, Array]:
    """The values after repair, why each was dropped (a number in VERDICTS), and which were divided by ten."""
    values, verdicts = table["value"].copy(), np.full(len(table), UNTOUCHED, dtype=np.int8)
    unchecked, divided = table["flags"] & CHECKED == 0, np.zeros(len(table), dtype=bool)

    def drop(repair: str, found: Array) -> None:
        if repair not in options.skip_repairs:
            verdicts[found & (verdicts == UNTOUCHED) & (unchecked | (repair == "repeats"))] = VERDICTS[repair]

    is_fof2, first_rules = quantity == FOF2, table["flags"] & FIRST_RULES > 0
    codes = np.isin(values, fill_values(quantity)) | (np.abs(values) >= HUGE)
    if first_rules.any():
        first_codes = np.isin(values, FIRST_CODES + FIRST_FOF2_CODES * is_fof2) | (np.abs(values) >= 1e30)
        codes = np.where(first_rules, first_codes, codes)
    drop("codes", codes)
    drop("confidence", table["confidence"] < options.min_confidence)
    drop("letters", table["flags"] & QUALIFIED > 0)
    left = np.flatnonzero(verdicts == UNTOUCHED)
    repeated = np.zeros(len(table), dtype=bool)
    repeated[left[1:]] = (np.diff(table["seconds"][left]) == 0) & (np.diff(values[left]) == 0)
    drop("repeats", repeated)
    if is_fof2 and "tenfold" not in options.skip_repairs:
        left = np.flatnonzero((verdicts == UNTOUCHED) & unchecked)
        divided[left] = _tenfold(values[left])
        values[divided] = np.round(values[divided] / 10, 10)
    low, high = plausible_range(quantity)
    drop("range", ((values < low) | (values > high)) & (is_fof2 | ~first_rules))
    left = np.flatnonzero((verdicts == UNTOUCHED) & (table["flags"] & WHOLE_MONTH == 0))
    outlying = np.zeros(len(table), dtype=bool)
    outlying[left] = _outliers(values[left], months[left])
    drop("outliers", outlying)
    return values, verdicts, divided


def _tenfold(values: Array) -> Array:
    """Stretches magnified ten times (Gromenko et al. 2012, section 8).

    A stretch must reach beyond the plausible range or last three values, since a lone spike is more often a
    scaling error.
    """
    found = np.zeros(len(values), dtype=bool)
    if not len(values):
        return found
    usual = np.median(np.where(values > FOF2_RANGE[1], values / 10, values))
    for start, stop in runs((values > min(TENFOLD * usual, FOF2_RANGE[1])) & (values <= 10 * FOF2_RANGE[1])):
        reduced = np.median(values[start:stop]) / 10
        found[start:stop] = (
            stop - start >= 3 or values[start:stop].max() > FOF2_RANGE[1]
        ) and reduced > usual / TENFOLD
    return found


def _outliers(values: Array, months: Array) -> Array:
    """Far from the month's median, in robust standard deviations. Rounding can make those zero, hence the floor."""
    if not len(values):
        return np.zeros(0, dtype=bool)
    groups = np.unique(months, return_inverse=True)[1]
    distance = np.abs(values - group_medians(values, groups)[groups])
    spread = 1.4826 * group_medians(distance, groups)
    spread = np.maximum(spread, np.median(spread))[groups]
    return np.asarray(
        (distance > OUTLIER_DEVIATIONS * spread) & (spread > 0) & (np.bincount(groups)[groups] >= FEWEST_FOR_OUTLIERS)
    )


def group_medians(values: Array, groups: Array) -> Array:
    """`groups` numbers them from zero, with none empty."""
    sizes = np.bincount(groups)
    ordered, starts = values[np.lexsort((values, groups))], sizes.cumsum() - sizes
    return np.asarray(ordered[starts + (sizes - 1) // 2] / 2 + ordered[starts + sizes // 2] / 2)
