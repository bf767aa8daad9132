"""The 2012 paper's studies, and the check of the error bars. All run as jobs."""

import pandas as pd

from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.simulation.error_bars import ErrorBarCheck, error_bar_runs
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.simulation.studies import StudyGrid, StudyResult, run_study, study_runs
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.bundled_studies import SEED, grid_of, with_head_start
from ionotrend.dashboard.workspace.calls import Call
from ionotrend.dashboard.workspace.jobs import Job
from ionotrend.dashboard.workspace.topics import trends

Places = tuple[tuple[float, float], ...] | None


def _table(places: Places) -> pd.DataFrame | None:
    return pd.DataFrame(list(places), columns=["lat", "lon"]) if places else None


def _plan_study(name: str, runs: int, records: Records | None, places: Places, grid: StudyGrid) -> Batch[StudyResult]:
    if records is None and not places and grid == grid_of(name):
        return with_head_start(name, runs)
    return study_runs(name, runs, records or _table(places), None, SEED, grid)


def _study_records(analysis: Analysis) -> Call[Records] | None:
    return analysis.selection if analysis.settings.study_stations == "selection" else None


def study(analysis: Analysis, name: str) -> Call[StudyResult]:
    """The whole study in one call, as a script would run it."""
    stations = _study_records(analysis) or _table(analysis.settings.places)
    return analysis.call("study", run_study, name, analysis.settings.study_runs, stations=stations)


def study_job(analysis: Analysis, name: str) -> Job[StudyResult]:
    settings, records = analysis.settings, _study_records(analysis)
    grid = grid_of(name, settings.study_test)
    arguments = (name, settings.study_runs, records.result if records else None, settings.places, grid)
    return analysis.jobs.get(
        f"study {name}", _plan_study, *arguments, start=records is None or trends.few_stations(analysis)
    )


def _plan_check(records: Records, spec: TrendSpec, noise: str, runs: int) -> Batch[ErrorBarCheck]:
    source = NoTrend(records, noise)
    return error_bar_runs(source, runs, tuple(TREND_METHODS), spec.model, 0, spec.max_lag, spec.terms, spec.options)


def error_bar_job(analysis: Analysis) -> Job[ErrorBarCheck]:
    settings, spec = analysis.settings, trends.spec(analysis.untuned())
    return analysis.jobs.get("check", _plan_check, analysis.selected, spec, settings.noise, settings.runs, start=False)


def start_error_bar_check(analysis: Analysis) -> None:
    if not error_bar_job(analysis).progress.running:
        analysis.jobs.toggle("check")
