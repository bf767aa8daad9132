"""The open station, and the network's suspect stretches."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from operator import itemgetter

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.homogeneity.stretches import compare_with_neighbours, not_judged
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.trend.breakdowns.one_station import StationRecord, own_trend, station_record
from ionotrend.core.trend.checks.suspects import find_suspects
from ionotrend.core.trend.model.terms import Terms
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.jobs import Job
from ionotrend.dashboard.workspace.topics import spatial, trends


def code(analysis: Analysis) -> str:
    if analysis.opened is None:
        raise InputError("No station is open.")
    return analysis.opened


def record(analysis: Analysis) -> StationRecord:
    """Against the whole network in all its years, since a neighbour need not be selected to be of use."""
    comparison = analysis.cached(compare_with_neighbours, analysis.records, _further_flux(analysis))
    return station_record(analysis.data.reading.records, analysis.records, comparison, code(analysis))


def _further_flux(analysis: Analysis) -> tuple[SolarSeries, ...]:
    """The trend's proxies, as for its suspects. They have no bearing where the bundled flux covers the records."""
    if not_judged(analysis.records):
        with suppress(InputError):  # the trend's own cards say why
            return trends.spec(analysis).terms.proxies
    return ()


def edits(analysis: Analysis) -> list[Edit]:
    return [edit for edit in analysis.records.edits if edit.station == analysis.opened]


def _plan_suspects(cached: ResultCache, records: Records, terms: Terms) -> Batch[pd.DataFrame]:
    return Batch([partial(cached, find_suspects, records, terms=terms)], itemgetter(0))


def all_suspects(analysis: Analysis) -> pd.DataFrame:
    """A large network's take half a minute, so they are a job, for which the page's other cards need not wait."""
    records, terms = analysis.records, trends.spec(analysis).terms
    if len(records.stations) <= trends.MOST_UNASKED:
        return analysis.cached(find_suspects, records, terms=terms)
    return analysis.jobs.get("suspects", _plan_suspects, analysis.cached, records, terms).so_far()[0]


def suspects(analysis: Analysis) -> pd.DataFrame:
    frame = all_suspects(analysis)
    return frame[frame["station"] == code(analysis)]


def alone(analysis: Analysis) -> TrendFit:
    terms = trends.spec(analysis).terms
    return analysis.cached(own_trend, analysis.records, code(analysis), analysis.settings.years, terms)


def own_caveats(analysis: Analysis) -> Job[tuple[str, ...]]:
    inputs = (analysis.records, code(analysis), analysis.settings.years, trends.spec(analysis).terms)
    return trends.caveats_of(analysis, "one station", alone(analysis), *inputs)


def unedited_trend(analysis: Analysis) -> TrendFit:
    return trends.fit(replace(analysis, data=analysis.data.with_edits(()))).result


def _place_in_selection(analysis: Analysis) -> int:
    if code(analysis) not in analysis.selected.stations:
        raise InputError("It is not among the selected values, so it has no part in the network's results.")
    return analysis.selected.stations.index(code(analysis))


def weight(analysis: Analysis) -> float:
    """In the selection's mean, in a month when every station is present."""
    return float(spatial.mean(analysis, "M2").result.weights[_place_in_selection(analysis)])


def trend_without(analysis: Analysis) -> TrendFit:
    others = list(analysis.selected.stations)
    del others[_place_in_selection(analysis)]
    if not others:
        raise InputError("It is the only station selected.")
    return trends.fit(analysis.changed(stations=tuple(others))).result
