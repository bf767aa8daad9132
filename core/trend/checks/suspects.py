"""Ranks the stretches that look faulty by what they do to the trend."""

from collections.abc import Sequence
from dataclasses import asdict, fields, replace

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.homogeneity.stretches import Stretch, find_stretches, not_judged
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.edits import Edit, months_of
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, usable_lag
from ionotrend.core.trend.methods.calibrated import pool_covariance
from ionotrend.core.trend.model.columns import break_column
from ionotrend.core.trend.model.design import build_design
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_terms
from ionotrend.core.trend.solving.blocks import split_into_blocks, total_gram
from ionotrend.core.trend.solving.equations import solve_slope
from ionotrend.core.trend.solving.ordinary import least_squares


def find_suspects(records: Records, *, terms: Terms = DEFAULT_TERMS) -> pd.DataFrame:
    """List the stretches of stations' records that look faulty. Nothing is changed.

    Each station is compared with its own response to the Sun and the seasons, plus what its neighbours' departures
    krige there. A step can be found only in months with at least three stations, and a step that they all share
    cannot. Declared breaks are allowed for. Months with no solar flux are not judged, except for absurd values.

    Parameters
    ----------
    records : Records
        Monthly values at stations. A DataFrame that `Records.from_frame` can read will do.
    terms : Terms or dict
        Those of the calibrated trend on which the effects are measured. Its proxies stand in for F10.7 in months that
        the bundled series lacks.

    Returns
    -------
    pandas.DataFrame
        A row for each stretch, the largest effect first, with these columns:

        - station;
        - kind: "step" or "level after gap", which `Records.with_break` mends, or "missing seasons", "stuck" or
          "spike", which `Records.masked` does;
        - first and last: months, such as "2011-01". A step whose month is unsure is dated to the start of a year;
        - size: the change of level, or the mean difference from what was expected, in the value's unit;
        - effect: the trend, less the trend with this stretch mended, in the value's unit per year. The fit's
          weights are held, so a whole new fit differs a little. It is NaN where the records give no trend.

        ``attrs["not_judged"]`` says in a sentence which values were not judged, and is empty if all were.

    Examples
    --------
    >>> from ionotrend.core import find_suspects, simulated_network
    >>> records = simulated_network().select(latitudes=(45, 55))
    >>> values = records.values.copy()
    >>> values[records.stations.index("JR055"), records.time > 1990] += 2
    >>> find_suspects(records.with_values(values)).loc[0, ["station", "kind", "first"]].tolist()
    ['JR055', 'step', '1990-01']
    """
    records = require_records(records, "find_suspects")
    terms = as_terms(terms)
    stretches = find_stretches(records, terms.proxies)
    frame = pd.DataFrame(map(asdict, stretches), columns=[field.name for field in fields(Stretch)])
    try:
        effects = _effects(records, terms, [stretch.mending for stretch in stretches]) if stretches else []
    except InputError:
        effects = [np.nan] * len(stretches)
    frame = frame.assign(effect=effects).astype({"size": float, "effect": float})
    frame = frame.sort_values(["effect", "size"], key=np.abs, ascending=False, ignore_index=True)
    frame.attrs["not_judged"] = not_judged(records, terms.proxies)
    return frame


def mendings(suspects: pd.DataFrame) -> list[Edit]:
    """The edit that accepts each row of `find_suspects`."""
    return [Stretch(*row).mending for row in suspects.drop(columns="effect").itertuples(index=False)]


def suspicion(suspects: pd.DataFrame, stations: Sequence[str]) -> pd.DataFrame:
    """For each station, how many `stretches` of `find_suspects` it has, and the sum of their `effect`s' sizes.

    The effect is zero for a station with no stretch, and NaN for one whose effects are all unknown.
    """
    sizes = suspects["effect"].abs().groupby(suspects["station"])
    frame = pd.DataFrame({"stretches": sizes.size(), "effect": sizes.sum(min_count=1)})
    return frame.reindex(list(stations), fill_value=0)


def _effects(records: Records, terms: Terms, edits: list[Edit]) -> list[float]:
    """The covariance is held, so that one set of normal equations serves every edit.

    It has a column for each break, of which all but one are left out in turn. A mask changes only its own years' terms.
    """
    start = least_squares(build_design(records, None, terms, full=True))
    design = start.design
    records = design.records
    covariance = pool_covariance(start, usable_lag(records.distances, DEFAULT_MAX_LAG), DEFAULT_OPTIONS)
    months = design.months
    rows = {code: row for row, code in enumerate(records.stations)}
    breaks = [edit for edit in edits if edit.kind == "break" and edit.station in rows]
    columns = [break_column(records, rows[edit.station], months_of(edit)[0], months) for edit in breaks]
    widened = replace(design, columns=(*columns, *design.columns))
    blocks = split_into_blocks(widened)
    grams = covariance.grams(records, blocks)
    whole = total_gram(widened.size, blocks, grams)
    usual = np.delete(np.arange(widened.size), design.offset_count + np.arange(len(breaks)))

    def trend(gram: Array, unknowns: Array) -> float:
        slope = solve_slope(gram[np.ix_(unknowns, unknowns)], whole.diagonal()[unknowns])
        return slope.value * design.trend_scale if slope else np.nan

    def mended(edit: Edit) -> float:
        if edit in breaks:
            return trend(whole, np.append(design.offset_count + breaks.index(edit), usual))
        first, last = months_of(edit)
        hidden = np.outer(np.array(records.stations) == edit.station, (months >= first) & (months <= last))
        gram = whole.copy()
        for block, before in zip(blocks, grams, strict=True):
            if (lost := hidden[np.ix_(block.rows, block.months)]).any():
                (after,) = covariance.grams(records, [replace(block, observed=block.observed & ~lost)])
                gram[np.ix_(block.unknowns, block.unknowns)] += after - before
        return trend(gram, usual)

    as_it_is = trend(whole, usual)
    return [as_it_is - mended(edit) for edit in edits]
