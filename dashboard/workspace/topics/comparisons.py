"""Where and when the trend occurs: the groups that the user draws, and the comparisons."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.trend.breakdowns.by_hour import caveats_by_hour, trend_by_hour
from ionotrend.core.trend.breakdowns.comparison import TrendComparison, compare_trends
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call
from ionotrend.dashboard.workspace.jobs import Job
from ionotrend.dashboard.workspace.settings import Group, Settings
from ionotrend.dashboard.workspace.topics import trends

GROUP_LETTERS = "ABCD"
LONGEST_NAME = 24
WAYS = ("season", "latitude", "period", "group")


def groups(settings: Settings) -> list[Group]:
    """One for each letter, whether it has been drawn or not."""
    blank = [Group(f"Group {letter}") for letter in GROUP_LETTERS]
    return [*settings.groups, *blank[len(settings.groups) :]][: len(blank)]


def in_hand(settings: Settings) -> int:
    return settings.drawn_group % len(GROUP_LETTERS)


def with_members(settings: Settings, codes: Iterable[str]) -> tuple[Group, ...]:
    """The groups, once the one in hand has just these stations. They leave any other."""
    members = set(codes)
    return tuple(
        Group(group.name, tuple(sorted(members if place == in_hand(settings) else set(group.stations) - members)))
        for place, group in enumerate(groups(settings))
    )


def with_name(settings: Settings, name: str) -> tuple[Group, ...]:
    """The groups, once the one in hand is renamed."""
    renamed, place = groups(settings), in_hand(settings)
    name = " ".join(name.split()) or f"Group {GROUP_LETTERS[place]}"
    renamed[place] = replace(renamed[place], name=name)
    if len({group.name for group in renamed}) < len(renamed):
        raise InputError(f"Another group is called {name}. Give each a name of its own.")
    return tuple(renamed)


def selected_groups(analysis: Analysis) -> dict[str, tuple[str, ...]]:
    """Each group's selected stations, if it has any. The others stay in it, for when they are selected again."""
    selected = set(analysis.selected.stations)
    found = {group.name: tuple(sorted(selected.intersection(group.stations))) for group in groups(analysis.settings)}
    return {name: codes for name, codes in found.items() if codes}


def slope_year(analysis: Analysis) -> int:
    first, last = analysis.settings.years or analysis.records.years
    return analysis.settings.slope_year or (first + last + 1) // 2


def _division(analysis: Analysis, way: str) -> dict[str, tuple[str, ...]] | str | int:
    if way != "group":
        return slope_year(analysis) if way == "period" else way
    if not (drawn := selected_groups(analysis)):
        raise InputError("Draw a box or a lasso around some stations on the map, to compare them with the rest.")
    return drawn


def comparison(analysis: Analysis, way: str) -> Call[TrendComparison]:
    terms = trends.spec(analysis).terms
    return analysis.call(f"by_{way}", compare_trends, analysis.selection, _division(analysis, way), terms=terms)


def caveats_job(analysis: Analysis, way: str) -> Job[tuple[str, ...]]:
    inputs = (analysis.selected, _division(analysis, way), trends.spec(analysis).terms)
    return trends.caveats_of(analysis, f"the comparison by {way}", comparison(analysis, way).result, *inputs)


def _by_hour_and_month(analysis: Analysis) -> tuple[Any, ...]:
    """The arguments of `trend_by_hour`."""
    data, settings = analysis.data, analysis.settings
    options, spec = replace(data.options, hour=12), TrendSpec(terms=trends.spec(analysis).terms)
    return data.without_masked_parts, options, spec, settings.stations, settings.years, data.edits, True


def hour_by_month_job(analysis: Analysis) -> Job[pd.DataFrame]:
    return analysis.jobs.get("hours and months", trend_by_hour, *_by_hour_and_month(analysis))


def hour_by_month_caveats(analysis: Analysis) -> Job[tuple[str, ...]]:
    arguments = (*_by_hour_and_month(analysis), analysis.data.solar)
    return analysis.jobs.get("caveats of hours and months", caveats_by_hour, *arguments)
