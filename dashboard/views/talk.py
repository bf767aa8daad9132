"""The Talk page's list of slides, and its buttons."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from ionotrend.assets import read_text
from ionotrend.dashboard.sharing.downloads import DOWNLOADS
from ionotrend.dashboard.views.controls import toolbar
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.settings import Slide


class SlideList(pn.custom.JSComponent):  # type: ignore[misc]
    shown = param.Dict(default={"slides": [], "current": 0})

    _esm = read_text("slide_list.js")


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        self._earlier: list[tuple[tuple[Slide, ...] | None, tuple[Slide, ...] | None]] = []  # before and after
        slides = controls.follow(SlideList(margin=0, css_classes=["slide-list"]), self._listed)
        slides.on_msg(lambda event: controls.act(self._received, event.data))
        export = controls.button("Export as PDF", self._export)
        clear = controls.button("Remove all", lambda: self._change(()))
        for button in (export, clear):
            controls.follow(button, lambda: {"disabled": not talk.slides(state.settings)})
        restart = controls.button("Back to the starting talk", lambda: self._change(None))
        undo = controls.follow(controls.button("Undo", self._undo), lambda: {"disabled": not self._can_undo})
        controls.follow(restart, lambda: {"disabled": state.settings.talk is None})
        return {"actions": [toolbar(export, clear, restart, undo)], "slides": [slides]}

    def _listed(self) -> dict[str, Any]:
        settings = self.state.settings
        rows = [{"title": each.title, "notes": each.notes, "source": _source(each)} for each in talk.slides(settings)]
        return {"shown": {"slides": rows, "current": talk.clamped(settings, settings.previewed)}}

    def _received(self, message: dict[str, Any]) -> None:
        slides, number, action = talk.slides(self.state.settings), int(message["number"]), message["action"]
        if not 0 <= number < len(slides):
            return
        slide = slides[number]
        if action == "show":
            self.state.update(previewed=number)
        elif action == "reword":
            self._change(
                talk.replaced(slides, number, talk.reworded(slide, str(message["title"]), str(message["notes"])))
            )
        elif action == "move":
            self._change(talk.moved(slides, number, int(message["to"])), previewed=int(message["to"]))
        elif action == "remove":
            self._change(talk.replaced(slides, number))
        elif action == "open":
            self._open_source(slide)

    def _open_source(self, slide: Slide) -> None:
        now = self.state.settings
        page = now.page if slide.page == "one_station" else slide.page
        settings = replace(slide.settings or now, page=page, talk=now.talk, previewed=now.previewed, theme=now.theme)
        self.state.use(self.state.data, settings)

    def _change(self, slides: tuple[Slide, ...] | None, **more: Any) -> None:
        if slides != self.state.settings.talk:
            self._earlier.append((self.state.settings.talk, slides))
            self.state.update(talk=slides, **more)

    @property
    def _can_undo(self) -> bool:
        """Not once a slide has been added elsewhere, which that would throw away."""
        return bool(self._earlier) and self._earlier[-1][1] == self.state.settings.talk

    def _undo(self) -> None:
        if self._can_undo:
            self.state.update(talk=self._earlier.pop()[0])

    def _export(self) -> None:
        name, make = DOWNLOADS["slides"]
        self.state.on_download(name, partial(make, self.state.analysis))


def _source(slide: Slide) -> str:
    page = "A station" if slide.page == "one_station" else slide.page.capitalize()
    if slide.settings is None:
        return f"{page}, following the sidebar"
    return f"{page}, {talk.selection_in_words(slide.settings) or 'all stations and years'}"
