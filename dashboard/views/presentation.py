"""The talk on the whole screen. Every slide is drawn at the start, so the browser turns them by itself."""

from dataclasses import replace
from functools import partial
from typing import Any

from ionotrend.dashboard.figures.content import Framed
from ionotrend.dashboard.pages.page import Card, Page, Script
from ionotrend.dashboard.pages.slides import as_set_up, framed
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.views.variogram.fitter import Fitter
from ionotrend.dashboard.workspace import retuning, talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Task
from ionotrend.dashboard.workspace.fitting import target_of
from ionotrend.dashboard.workspace.state import State


class Presentation(PageView):
    def __init__(self, state: State) -> None:
        self.zoom, self.count = state.slide_zoom, len(talk.slides(state.settings))
        self._jobs = [state.analysis.jobs.beside() for _ in range(self.count)]
        cards = [Card(f"slide-{n + 1}", partial(self._build, n), height="100%") for n in range(self.count)]
        super().__init__(Page("presentation", cards, lambda _: Script([], [])), state)
        for number, card in enumerate(self.refresher.cards):
            styles = card.view.styles | {"grid-area": "1 / 1 / 2 / 13"}
            card.view.param.update(slide=number, css_classes=[card.name], styles=styles)  # in one place at any width

    def suits(self, state: State) -> bool:
        return (self.zoom, self.count) == (state.slide_zoom, len(talk.slides(state.settings)))

    def _build(self, number: int, analysis: Analysis) -> Framed:
        return framed(replace(analysis, jobs=self._jobs[number]), talk.slides(analysis.settings)[number])

    def refresh(self, at_once: bool = False) -> None:
        """The slide on show comes first, and then those that follow it."""
        cards, now = self.refresher.cards, talk.clamped(self.state.settings, self.state.settings.slide)
        self.refresher.groups = [[card] for card in (*cards[now:], *cards[:now][::-1])]
        super().refresh(at_once)

    def open_station(self, card: str, code: str) -> None:
        """A click during a talk opens nothing."""

    def widgets(self) -> dict[str, list[Any]]:
        for number in range(self.count):
            self.figure_hooks[f"slide-{number + 1}"] = Fitter(self, partial(self._move_handle, number)).add_dragging
        return {}

    def _move_handle(self, number: int, handle: str, value: float) -> None:
        """A slide with settings of its own keeps the change to itself."""
        slides = talk.slides(self.state.settings)
        own = as_set_up(self.state.analysis, slides[number])
        tuning = retuning.moved(own, handle, value)
        if slides[number].settings is None:
            retuning.tune(self.state, tuning, target_of(own))
        else:
            slide = replace(slides[number], settings=retuning.with_tuning(own, tuning).settings)
            self.state.update(talk=talk.replaced(slides, number, slide))


def prepare_slides(state: State) -> None:
    """Works them out in the background, so that the talk starts at once."""

    analysis = state.analysis

    def work(task: Task) -> None:
        for slide in talk.slides(analysis.settings):
            if state.data is analysis.data and not task.cancelled.is_set():
                framed(replace(analysis, jobs=analysis.jobs.beside()), slide)

    state.background.start("Preparing the slides", work)
