"""Builds cards for a file, which can neither fill in later nor show a progress bar."""

from dataclasses import replace

from ionotrend.core.simulation.studies import STUDY_SIZES
from ionotrend.dashboard.figures.content import Chart, Content
from ionotrend.dashboard.pages.page import Builder
from ionotrend.dashboard.pages.remedies import naming_controls, with_controls
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import explain
from ionotrend.dashboard.workspace.jobs import NothingYet

# Minutes of work. They are included if the dashboard has finished them.
SLOW_JOBS = frozenset({"windows", *(f"study {name}" for name in STUDY_SIZES)})


def finishing(analysis: Analysis, everything: bool = False) -> Analysis:
    """The same analysis, for which a builder waits until its job is done."""
    return replace(analysis, jobs=analysis.jobs.waiting(frozenset() if everything else SLOW_JOBS))


def attempt(build: Builder, analysis: Analysis) -> Content | str:
    """The content, or the reason why there is none."""
    try:
        content = naming_controls(build(analysis))
        return content.printed() if isinstance(content, Chart) else content
    except NothingYet as waiting:
        return with_controls(waiting.failure) or "It is slow to compute, and has not been run to the end."
    except Exception as fault:
        return with_controls(explain(fault, "A figure"))
