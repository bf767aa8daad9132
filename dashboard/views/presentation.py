"""Presentation mode: one finding and its figure at a time."""

from dataclasses import replace

from ionotrend.dashboard.figures import variogram
from ionotrend.dashboard.figures.content import Content, Finding
from ionotrend.dashboard.sharing.story import SLIDES
from ionotrend.dashboard.views.cards import Card
from ionotrend.dashboard.views.fitter import Fitter
from ionotrend.dashboard.views.page import Page
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.state import State

ZOOM = 1.6


def _finding(analysis: Analysis) -> Finding:
    finding = SLIDES[(analysis.settings.slide or 0) % len(SLIDES)][0].explained(analysis)
    return replace(finding, notes=tuple(filter(None, [analysis.records.simulation_label])))


def _figure(analysis: Analysis) -> Content:
    index = (analysis.settings.slide or 0) % len(SLIDES)
    chapter, name = SLIDES[index]
    build = variogram.fitter if name == "variogram" else chapter.figures[name]
    content = build(chapter.seen(analysis))
    return replace(
        content, caption=f"{content.caption}   {index + 1} / {len(SLIDES)}   ← → to move, Esc to leave", hint=""
    )


class PresentationPage(Page):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        finding = Card("finding", _finding)
        figure = Card("slide", _figure, height="100%", on_figure=Fitter(state, self.controls).add_dragging, zoom=ZOOM)
        self.arrange(finding, figure, groups=[[finding, figure]])
        self.view.styles = {"height": "calc(100vh - 40px)", "grid-template-rows": "auto minmax(0, 1fr)"}
