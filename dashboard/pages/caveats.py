"""Adds a trend's caveats to its card as they come in, so that the figure never waits for them."""

from dataclasses import replace

from ionotrend.core.messages import Message, joined
from ionotrend.core.trend.caveats import caveat_lines
from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.figures.wording import with_true_minus
from ionotrend.dashboard.workspace.jobs import Job

CHECKING = "Checking what the trend leans on…"


def finding_with_caveats(finding: Finding, job: Job[tuple[str, ...]]) -> Finding:
    progress = job.progress
    if not (progress.finished or job.failure):
        return replace(finding, detail=joined([finding.detail, CHECKING]), progress=progress)
    return replace(finding, caveats=_outcome(job))


def with_caveats(chart: Chart, job: Job[tuple[str, ...]]) -> Chart:
    """They lead the caption, which goes wherever the figure does."""
    progress = job.progress
    if not (progress.finished or job.failure):
        return replace(chart, caption=joined([CHECKING, chart.caption]), progress=progress)
    return replace(chart, caption=joined([*caveat_lines(_outcome(job)), chart.caption]))


def _outcome(job: Job[tuple[str, ...]]) -> tuple[str, ...]:
    if job.failure:
        return (Message("The caveats could not be worked out. ", job.failure),)
    return tuple(map(with_true_minus, job.so_far()[0]))
