"""Presentation mode: one finding and its figure at a time."""

from dataclasses import replace
from typing import Any

from ionotrend.dashboard.figures.content import Chart, Content, Finding
from ionotrend.dashboard.pages.catalogue import SLIDES
from ionotrend.dashboard.pages.page import Card, Page, Script
from ionotrend.dashboard.views.fitter import Fitter
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.state import State


def _number(analysis: Analysis) -> int:
    return (analysis.settings.slide or 0) % len(SLIDES)


def _finding(analysis: Analysis) -> Finding:
    finding = SLIDES[_number(analysis)][0].explained_finding(analysis)
    return replace(finding, notes=tuple(filter(None, [analysis.records.simulation_label])))


def _figure(analysis: Analysis) -> Content:
    page, card = SLIDES[_number(analysis)]
    chart = card.build(page.as_reported(analysis))
    assert isinstance(chart, Chart)
    chart = chart if "handles" in chart.layers else chart.printed()  # a variogram can be dragged during the talk
    position = f"{_number(analysis) + 1} / {len(SLIDES)}"
    return replace(chart, caption=f"{chart.caption}   {position}   ← → to move, Esc to leave", hint="")


PAGE = Page(
    "presentation", [Card("finding", _finding), Card("slide", _figure, height="100%")], lambda _: Script([], [])
)


class Presentation(PageView):
    zoom = 1.6

    def __init__(self, state: State) -> None:
        super().__init__(PAGE, state)
        self.view.styles = {"height": "calc(100vh - 40px)", "grid-template-rows": "auto minmax(0, 1fr)"}

    def open_station(self, card: str, code: str) -> None:
        """A click during a talk opens nothing."""

    def widgets(self) -> dict[str, list[Any]]:
        self.figure_hooks["slide"] = Fitter(self).add_dragging
        return {}
