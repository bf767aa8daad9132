"""Where and when the trend occurs: one fit with a trend for each group of values, and a test that they differ."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, decimal_years
from ionotrend.core.checks import one_of, require_whole_number
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, usable_lag
from ionotrend.core.trend.breakdowns import groups as ways
from ionotrend.core.trend.breakdowns.differences import JointTest, joint_test, pairs_among, t_tests, wider
from ionotrend.core.trend.breakdowns.station_jackknife import leave_out_stations
from ionotrend.core.trend.caveats import FEW_STATIONS, FEWEST_STATIONS, Answer, Refits, caveat_lines, estimates
from ionotrend.core.trend.methods.calibrated import CalibratedFit, fit_calibrated, pool_covariance
from ionotrend.core.trend.model.columns import SOLAR_CYCLE_YEARS, Column, Need
from ionotrend.core.trend.model.departures import departures, proxies_in_words
from ionotrend.core.trend.model.design import Design, build_design
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_terms
from ionotrend.core.trend.result import SIGNIFICANCE, p_in_words, rate_in_words
from ionotrend.core.trend.solving.ordinary import least_squares

NAMED_WAYS = {"season": ways.by_season, "month": ways.by_month, "latitude": ways.by_latitude}
WAYS_IN_WORDS = 'Give "season", "month", "latitude", a year, or groups as in {"West": ["JR055"], "East": ["MO155"]}.'


@dataclass(frozen=True, eq=False, repr=False)
class TrendComparison(Result):
    """The trends of several groups of values, as `compare_trends` returns them.

    Attributes
    ----------
    quantity : Quantity
        What was measured. Trends are in its unit per year.
    differences : pandas.DataFrame
        A row for each pair of groups: first, second, the first's trend less the second's (difference), standard_error,
        the 95% interval's lower and upper, and p_value. These allow for the number of pairs, so no pair differs
        unless the comparison's own `p_value` says that the groups do.
    warnings : tuple of str
        What was left out or dropped.
    simulation_label : str
        Empty for real records.

    Examples
    --------
    >>> from ionotrend.core import compare_trends, simulated_network
    >>> comparison = compare_trends(simulated_network().select(latitudes=(45, 55)), "season")
    >>> comparison.to_frame()["group"].tolist(), len(comparison.differences)
    (['Winter', 'Spring', 'Summer', 'Autumn'], 6)
    """

    quantity: Quantity
    _frame: pd.DataFrame
    differences: pd.DataFrame
    _words: str
    warnings: tuple[str, ...] = ()
    simulation_label: str = ""
    _asked: tuple[Records, Any, Terms] | None = None
    _joint: JointTest | None = field(default=None, kw_only=True)
    _fitted: Answer | None = field(default=None, kw_only=True)
    _refits: Refits | None = field(default=None, kw_only=True)

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What the groups' trends or the verdict lean on, as for a `TrendFit`. They are worked out when first read."""
        if self._refits is None:
            return ()
        # The warnings say it already where the stations are few.
        return tuple(caveat for caveat in self._refits.caveats(self._answer()) if caveat not in self.warnings)

    @property
    def p_value(self) -> float:
        """Against one trend for all the groups. By a joint test if there is one, or else the smallest pair's."""
        return self._joint.p_value if self._joint else float(self.differences["p_value"].min())

    @property
    def finding(self) -> str:
        """Whether the trends differ, in a sentence. If they don't, it says how large a difference could be hidden."""
        test = p_in_words(self.p_value)
        pairs = self.differences.to_dict("records")
        if self.p_value >= SIGNIFICANCE:
            largest = max(max(-pair["lower"], pair["upper"]) for pair in pairs)
            limit = rate_in_words(self.quantity, largest, largest).removeprefix("+")
            return (
                f"The trend does not differ detectably {self._words} ({test}), though differences of up to "
                f"{limit} can't be ruled out."
            )
        pair = min(pairs, key=lambda pair: pair["p_value"])
        if pair["p_value"] >= SIGNIFICANCE:
            return f"The trend differs {self._words} ({test}), though no one pair of them shows it alone."
        size = rate_in_words(
            self.quantity, *(pair[name] for name in ("standard_error", "difference", "lower", "upper"))
        )
        return (
            f"The trend differs {self._words} ({test}): “{pair['first']}” less “{pair['second']}” is {size}. "
            "Noise that they share cancels in that, so their own intervals may overlap."
        )

    def to_frame(self) -> pd.DataFrame:
        """Each group's trend.

        Returns
        -------
        pandas.DataFrame
            A row for each group: group; trend, standard_error and the 95% interval's lower and upper, in the value's
            unit per year; p_value against no trend; and the number of its stations and of its values.
        """
        return self._frame.copy()

    def _answer(self) -> Answer:
        assert self._fitted
        return replace(self._fitted, verdict=self.p_value < SIGNIFICANCE, finding=self.finding)

    def _summary(self) -> list[str]:
        columns = ["group", "standard_error", "trend", "lower", "upper"]
        rows = [f"{group}: {rate_in_words(self.quantity, *rest)}" for group, *rest in self._frame[columns].to_numpy()]
        caveats = caveat_lines(self.caveats)
        return [self.finding, *rows, *self._made_with(), self.simulation_label, *caveats, *note_lines(self.warnings)]

    def _made_with(self) -> list[str]:
        if self._asked is None or self._fitted is None:
            return []
        records, _, terms = self._asked
        fitted = replace(terms, solar=self._fitted.proxies)
        proxy = "" if terms.proxies == DEFAULT_TERMS.proxies else f"Fitted {proxies_in_words(fitted)}"
        return [proxy, departures(records, terms)]


def compare_trends(
    records: Records, groups: Mapping[str, Iterable[str]] | str | int, *, terms: Terms = DEFAULT_TERMS
) -> TrendComparison:
    """Fit a trend for each group of values, by the calibrated method, and test whether they differ.

    The groups are fitted together, so noise that they share drops out of their differences. A difference can thus be
    clear although the groups' own intervals overlap. Seasons are compared by one joint test, given 27 years. Between
    groups of stations, the errors allow for stations that step or wander.

    Parameters
    ----------
    records : Records
        Monthly values at stations. A DataFrame that `Records.from_frame` can read will do.
    groups : dict, {"season", "month", "latitude"} or int
        A dictionary gives each group's stations. One group is compared with the rest; with more, other stations are
        left out. Seasons are local: winter is December to February in the north, and June to August in the south.
        "latitude" makes three bands with about as many values each, or two from fewer than nine stations. A year
        lets the slope change at its start. Choose it beforehand: the test does not allow for a search.
    terms : Terms or dict
        As for `fit_trend`.

    Returns
    -------
    TrendComparison

    Raises
    ------
    InputError
        If a group has data in fewer than eleven years, which gives no honest interval.

    Examples
    --------
    >>> from ionotrend.core import compare_trends, simulated_network
    >>> records = simulated_network().select(latitudes=(45, 55))
    >>> compare_trends(records, {"Central Europe": ["JR055", "PQ052"]})
    The trend does not differ detectably between the groups (P = ...
    Central Europe: ... kHz/year (95% interval ...
    The rest: ...
    """
    records = require_records(records, "compare_trends")
    terms = as_terms(terms)
    notes: tuple[str, ...] = ()
    if isinstance(groups, Mapping):
        codes = ways.members(records, groups)
        if others := sorted(set(records.stations).difference(*codes.values())):
            note = f"Left out {counted(len(others), 'station')} in no group: {listing(others)}."
            records = records.select(set(records.stations).difference(others))
            notes = (note,)
    design = build_design(records, None, terms, full=True)
    if isinstance(groups, Mapping):
        division = _by_labels(design, ways.by_stations(design.records, codes), keep_empty=True)
    elif isinstance(groups, str) and not groups.strip().isdecimal():
        way = one_of("comparison", groups, NAMED_WAYS)
        if records.yearly and way != "latitude":
            raise InputError("These are yearly values, so they have no months or seasons to compare.")
        division = _by_labels(design, NAMED_WAYS[way](design.records), keep_empty=False)
    else:
        division = _by_hinge(design, require_whole_number("groups", groups, WAYS_IN_WORDS))
    asked = codes if isinstance(groups, Mapping) else groups
    # A refit keeps each station in its group, although fewer values could move the bands of latitude.
    again = division.members(design.records) if division.divides == "stations" else asked
    refits = Refits(records, terms, partial(_answer_again, again, division.words))
    return replace(_compared(design, division, notes), _asked=(records, asked, terms), _refits=refits)


def _answer_again(groups: Mapping[str, set[str]] | str | int, words: str, records: Records, terms: Terms) -> Answer:
    """For the caveats. Mending may have cost a group some of its stations."""
    if isinstance(groups, Mapping):
        groups = {name: codes.intersection(records.stations) for name, codes in groups.items()}
    return replace(compare_trends(records, groups, terms=terms), _words=words)._answer()


@dataclass(frozen=True, eq=False)
class _Division:
    """The further columns that give each group of values a trend of its own.

    The design's time column gives the first group's trend, and `slopes` each other group's less that.
    """

    cells: dict[str, Array]  # each group's observed values, as stations x months
    slopes: list[Column]
    responses: list[Column]  # lest a group's own response to the Sun pass for a trend of its own
    words: str
    parts: str
    divides: Literal["stations", "the year", "the record"]

    def members(self, records: Records) -> dict[str, set[str]]:
        """The codes of each group's stations."""
        codes = np.array(records.stations)
        return {name: set(codes[cells.any(axis=1)].tolist()) for name, cells in self.cells.items()}


def _by_labels(design: Design, grouping: ways.Grouping, keep_empty: bool) -> _Division:
    labels = np.broadcast_to(grouping.labels, (len(design.observed), 12))[:, design.months % 12]
    inside = {name: labels == place for place, name in enumerate(grouping.names)}
    inside = {name: within for name, within in inside.items() if keep_empty or (within & design.observed).any()}
    if len(inside) < 2:
        raise InputError(f"There is nothing to compare {grouping.words}: the values that are fitted lie in one.")
    plain = [column for column in design.columns if column.position is None and column.per_index is not None]
    # With the Sun's slow terms, or failing those its monthly one.
    solar = [column for column in plain if column.slow] or plain[:1]
    shared = [Column("level", np.ones(labels.shape[1]))] * grouping.divides_the_year + solar
    others = list(inside.items())[1:]
    return _Division(
        {name: within & design.observed for name, within in inside.items()},
        [Column(f"time × {name}", design.columns[-1].values * within) for name, within in others],
        [
            Column(f"{column.name} × {name}", column.values * within, need=Need.IF_DISTINCT)
            for name, within in others
            for column in shared
        ],
        grouping.words,
        grouping.parts,
        "the year" if grouping.divides_the_year else "stations",
    )


def _by_hinge(design: Design, year: int) -> _Division:
    since = decimal_years(design.months) - year
    return _Division(
        {f"Before {year}": design.observed & (since < 0), f"From {year}": design.observed & (since > 0)},
        [Column(f"time from {year}", np.maximum(since, 0) / design.columns[-1].scale)],
        [],
        f"before and after {year}",
        "periods",
        "the record",
    )


def _compared(design: Design, division: _Division, notes: tuple[str, ...]) -> TrendComparison:
    years_by_group = {name: _years_with_data(cells) for name, cells in division.cells.items()}
    for name, years in years_by_group.items():
        if years < SOLAR_CYCLE_YEARS:
            raise InputError(
                f"An honest comparison needs data in {SOLAR_CYCLE_YEARS} years in each group, and “{name}” has "
                f"{years}. Select more years, or divide the values otherwise."
            )
    columns = (*design.columns[:-1], *division.responses, *division.slopes, design.columns[-1])
    start = least_squares(replace(design, columns=columns))
    if any(column not in start.design.columns for column in division.slopes):
        raise InputError("A group's trend cannot be told from the other terms. Give it more stations or more years.")
    lag = usable_lag(design.records.distances, DEFAULT_MAX_LAG)
    fit = fit_calibrated(start, None, pool_covariance(start, lag, DEFAULT_OPTIONS))
    if fit.no_interval:
        raise InputError(f"{fit.no_interval} Select more years.")

    count = len(division.cells)
    names = list(division.cells)
    sums = np.zeros((count, start.design.size - 1))
    sums[:, -1] = 1
    sums[1:, -count:-1] = np.eye(count - 1)
    sums *= design.trend_scale
    joint = None
    if division.divides == "the year":
        joint = joint_test(fit, sums, min(years_by_group.values()))
        frame, differences = fit._estimates(sums), joint.pairs()
    else:
        frame, differences = _trends_and_pairs(fit, sums, by_station=division.divides == "stations")

    frame = frame.rename(columns={"estimate": "trend"})
    frame.insert(0, "group", names)
    frame["stations"] = [int(cells.any(axis=1).sum()) for cells in division.cells.values()]
    frame["values"] = [int(cells.sum()) for cells in division.cells.values()]
    pairs = pd.DataFrame(combinations(names, 2), columns=["first", "second"])
    differences = pairs.join(differences.rename(columns={"estimate": "difference"}))
    warnings = (*notes, *start.design.warnings, *fit.covariance.warnings, *_on_small_groups(frame, design))
    label = fit.records.simulation_label
    trends = estimates(zip(names, frame.to_dict("records"), strict=True))
    fitted = Answer(fit.records, fit.proxies, trends, division.parts)
    return TrendComparison(
        fit.quantity, frame, differences, division.words, warnings, label, _joint=joint, _fitted=fitted
    )


def _years_with_data(cells: Array) -> int:
    return int(cells.any(axis=0).reshape(-1, 12).any(axis=1).sum())


def _trends_and_pairs(fit: CalibratedFit, sums: Array, by_station: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """With the fit's own intervals, or with those from leaving out stations where they are wider."""
    enough = len(fit.records.stations) >= max(FEWEST_STATIONS, len(sums) + 1)
    stations = leave_out_stations(fit, sums) if by_station and enough else None

    def tested(among_trends: Array, tests: int) -> pd.DataFrame:
        values = among_trends @ sums @ fit._coefficients
        by_years = t_tests(values, fit._spread.of_sums(among_trends @ sums), fit.degrees_of_freedom, tests)
        if stations is None:
            return by_years
        return wider(by_years, t_tests(values, *stations.errors(among_trends), tests))

    pairs = pairs_among(len(sums))
    return tested(np.eye(len(sums)), 1), tested(pairs, len(pairs))


def _on_small_groups(frame: pd.DataFrame, design: Design) -> list[str]:
    if len(design.records.stations) < FEWEST_STATIONS:
        return [FEW_STATIONS]
    small = frame.loc[frame["stations"] < FEWEST_STATIONS, "group"].tolist()
    note = f"With fewer than five stations in {listing(small)}, a change of instrument can pass for a difference."
    return [note] if small else []
