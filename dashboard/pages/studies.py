"""The Studies page."""

from dataclasses import replace
from functools import partial

from ionotrend.core.simulation.studies import STUDY_SIZES
from ionotrend.dashboard.figures import studies as figures
from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.pages.page import Card, Page, Script, Widgets, no_sentence, share_of_screen
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import NothingYet
from ionotrend.dashboard.workspace.topics import simulations

ABOUT = {
    "mean": "How far each kind of mean lies from a known truth. Lower is better.",
    "components": "How far each kind of first pattern lies from a known truth. Lower is better.",
    "size": "How often each test finds a correlation where there is none.",
    "power": "How often the test finds a correlation that is there.",
}


def finding(analysis: Analysis) -> Finding:
    try:
        result, progress = simulations.study_job(analysis, "mean").so_far()
    except NothingYet as waiting:
        result, progress = None, waiting.progress
    return replace(figures.finding(result), progress=progress)


def chart(analysis: Analysis, study: str) -> Chart:
    invitation = f"{figures.TITLES[study]}. Run it, and the plot sharpens as the runs come in."
    result, progress = simulations.study_job(analysis, study).so_far(invitation)
    return replace(figures.chart(result), progress=progress)


def script(analysis: Analysis) -> Script:
    return Script([simulations.study(analysis, "mean")], ['print(study)  # also try "components", "size" and "power"'])


def _card(study: str) -> Card:
    name, height = f"study-{study}", share_of_screen(0.5, 190, 270)
    return Card(
        name,
        partial(chart, study=study),
        6,
        height,
        file=name,
        simulated=True,
        says=None if study == "mean" else no_sentence,
        about=ABOUT[study],
    )


PAGE = Page(
    "studies",
    [Card("finding", finding), Widgets("choices"), *map(_card, STUDY_SIZES)],
    script,
    about="The 2012 paper's simulations, in which the truth is known.",
)
