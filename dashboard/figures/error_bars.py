"""The check of the error bars on simulated records with no trend."""

import pandas as pd

from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.simulation.error_bars import ErrorBarCheck, error_bar_runs
from ionotrend.core.simulation.no_trend import NOISES, NoTrend
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.sensitivity import Choice
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import Job

INVITATION = (
    "This simulates records with no trend on the selected stations and gaps, and counts how often each method "
    "reports one. An honest method does so in 5% of the runs."
)


def _plan(records: Records, choice: Choice, noise: str, runs: int) -> Batch[ErrorBarCheck]:
    source = NoTrend(records, noise)
    return error_bar_runs(
        source, runs, tuple(TREND_METHODS), choice.model, 0, choice.max_lag, choice.terms, choice.options
    )


def _job(analysis: Analysis) -> Job[ErrorBarCheck]:
    settings = analysis.settings
    return analysis.jobs.get(
        "check", _plan, analysis.selected, analysis.untuned().choice(), settings.noise, settings.runs, start=False
    )


def start(analysis: Analysis) -> None:
    if not _job(analysis).work.running:
        analysis.jobs.toggle("check")


def check(analysis: Analysis) -> Table:
    result, work = _job(analysis).so_far(INVITATION)
    found, scale, unit = result.to_frame(), result.quantity.trend_scale, result.quantity.trend_unit
    frame = pd.DataFrame(
        {
            "Method": found["method"].map(TREND_METHODS),
            "Runs": found["runs"],
            "No answer": found["no_answer"],
            "False alarms (%)": 100 * found["false_alarms"],
            "± Monte Carlo error": 100 * found["monte_carlo_error"],
            f"RMS error ({unit})": scale * found["rms_error"],
            f"Smallest detectable trend ({unit})": scale
            * found["detectable_trend"].where(found["method"] == "calibrated"),
        }
    )
    formats = {"False alarms (%)": ".1f", "± Monte Carlo error": ".1f"}
    caption = f"Detectable means found in 80% of runs. Noise {result.noise} is {NOISES[result.noise]}."
    return Table("Simulated records with no trend: 5% false alarms is honest", frame, formats, caption, work)
