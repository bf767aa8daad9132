"""Puts one browser tab's header, sidebar and pages together."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from ionotrend.assets import read_text
from ionotrend.dashboard.pages import one_station as station_page
from ionotrend.dashboard.pages.catalogue import PAGES, page_named
from ionotrend.dashboard.serving.header import Browser
from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.serving.offers import Offers
from ionotrend.dashboard.views.controls import Controls, switch
from ionotrend.dashboard.views.one_station import view as one_station
from ionotrend.dashboard.views.page import PageView, view_of
from ionotrend.dashboard.views.presentation import Presentation, prepare_slides
from ionotrend.dashboard.views.sidebar import Sidebar
from ionotrend.dashboard.workspace.analysis import Analysis

FIRST_PAINT_MS = 2500


class App:
    """A page is built when it is first opened, and only the open one follows the state.

    A station's view lies over the page. Both stay in the browser, so that going between them draws nothing afresh.
    """

    def __init__(self, tab: KeptTab) -> None:
        state = tab.state
        self._tab, self.state, self._controls = tab, state, Controls(state)
        self._pages: dict[str, PageView] = {}
        self._open: PageView | None = None
        self._shown: Analysis | None = None  # what the open page follows, if it does
        self._covered = False
        self._document, self._prepared = pn.state.curdoc, object()
        self._station: one_station.View | None = None
        self._main, self._cover = (pn.Column(sizing_mode="stretch_width", margin=0) for _ in range(2))
        self.template = pn.Template(read_text("page.html"))
        self.template.add_panel("header", self._header(Browser(tab, self._pause)))
        self.template.add_panel("sidebar", Sidebar(state).view)
        self.template.add_panel("offer", Offers(tab).view)
        self.template.add_panel("main", self._main)
        self.template.add_panel("station", self._cover)
        state.on_progress = self._progressed
        self._follow_state()
        state.subscribe(self._follow_state)

    def _header(self, browser: Browser) -> Any:
        navigation = self._controls.bind(
            switch({name: name.capitalize() for name in PAGES}, about=[page.about for page in PAGES.values()]),
            lambda: page_named(self.state.settings.page).name,
            lambda name: self.state.update(page=name, opened=None),
        )
        navigation.css_classes = ["navigation"]
        navigation.jscallback(value="document.querySelector('main').scrollTop = 0")
        browser.view.css_classes = ["header-buttons"]
        return pn.Row(navigation, pn.layout.HSpacer(), browser.view, sizing_mode="stretch_width", margin=0)

    def _pause(self) -> None:
        if self._open:
            self._open.controls.on_pause()

    def _progressed(self) -> None:
        """A station's view waits for jobs too. One that has been left takes no notice."""
        for view in filter(None, (self._open, self._station)):
            view.refresher.progressed()

    def _follow_state(self) -> None:
        self._controls.sync()
        analysis = self.state.analysis
        self._prepare_slides()
        unchanged = self._shown is not None and _same_but_for_station(self._shown, analysis)
        turned = self._shown is not None and _same_but_for_slide(self._shown, analysis)
        only_looking = turned or (unchanged and (analysis.opened is not None or self._covered))
        self._covered = analysis.opened is not None and analysis.settings.slide is None
        if self._covered:
            self._show_station()
        elif self._station and self._station.refresher.following:
            self._station.leave()
        if only_looking:
            return
        if not self._covered:
            self._show_page()
        elif self._open:  # it catches up when it is uncovered
            self._open.refresher.leave()
        self._shown = None if self._covered else analysis

    def _prepare_slides(self) -> None:
        """Once for each session that is opened, and after the page on show has had its turn."""
        data = self.state.data
        if data.dataset is not self._prepared and (
            self.state.settings.talk or (data.origin and data.origin.kind == "session")
        ):
            self._document.add_timeout_callback(partial(prepare_slides, self.state), FIRST_PAINT_MS)
        self._prepared = data.dataset

    def _show_station(self) -> None:
        self._station = self._station or one_station.View(station_page.PAGE, self.state)
        self._station.refresh()  # first, since Bokeh fails to disable a widget that is on its way to the browser
        if not self._cover.objects:
            self._cover.objects = [self._station.view]

    def _show_page(self) -> None:
        settings = self.state.settings
        name = page_named(settings.page).name if settings.slide is None else "presentation"
        known = self._pages.get(name)
        if known is None or (isinstance(known, Presentation) and not known.suits(self.state)):
            self._pages[name] = view_of(PAGES[name], self.state) if name in PAGES else Presentation(self.state)
        page, previous = self._pages[name], self._open
        self._open = page
        if previous and previous is not page:
            previous.refresher.leave()
        page.refresh(at_once=previous is None and name == "stations")
        if previous is not page:
            self._main.objects = [page.view]

    def close(self) -> None:
        self._tab.close()
        self.state.analysis.jobs.close()
        self.state.background.close()
        for view in filter(None, (self._open, self._station)):
            view.refresher.stop()


def _same_but_for_station(old: Analysis, new: Analysis) -> bool:
    return (
        old.data is new.data
        and old.dropped_files is new.dropped_files
        and old.settings == replace(new.settings, opened=old.settings.opened)
    )


def _same_but_for_slide(old: Analysis, new: Analysis) -> bool:
    presenting = old.settings.slide is not None and new.settings.slide is not None
    return presenting and old.data is new.data and old.settings == replace(new.settings, slide=old.settings.slide)
