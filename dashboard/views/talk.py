"""The Talk page's list of slides, and its buttons."""

from functools import partial
from typing import Any

import panel as pn
import param

from ionotrend.dashboard.pages.slides import own_set_up
from ionotrend.dashboard.sharing.downloads import DOWNLOADS
from ionotrend.dashboard.views.controls import UNANSWERED, Typing, toolbar, with_typing
from ionotrend.dashboard.views.page import PageView
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import Slide


class SlideList(pn.custom.JSComponent):  # type: ignore[misc]
    shown = param.Dict(default={"slides": [], "current": 0, "answered": UNANSWERED})
    longest_title = param.Integer(default=talk.LONGEST_TITLE)

    _esm = with_typing("slide_list.js")


class View(PageView):
    def widgets(self) -> dict[str, list[Any]]:
        state, controls = self.state, self.controls
        self._typing = Typing(state, controls)
        slides = controls.follow(SlideList(margin=0, css_classes=["slide-list"]), self._listed)
        slides.on_msg(lambda event: controls.act(self._received, event.data))
        export = controls.button(
            "Export as PDF", self._export, about="The talk as 16:9 pages, with the notes attached."
        )
        clear = controls.button("Remove all", lambda: self._change(()), about="Empties the talk, for one of your own.")
        for button in (export, clear):
            controls.follow(button, lambda: {"disabled": not talk.slides(state.settings)})
        restart = controls.button(
            "Back to the starting talk", lambda: self._change(None), about="Replaces your slides with the usual nine."
        )
        controls.follow(restart, lambda: {"disabled": state.settings.talk is None})
        return {"actions": [toolbar(export, clear, restart)], "slides": [slides]}

    def _listed(self) -> dict[str, Any]:
        settings = self.state.settings
        rows = [_row(self.state.analysis, slide) for slide in talk.slides(settings)]
        current = talk.clamped(settings, settings.previewed)
        return {"shown": {"slides": rows, "current": current, "answered": self._typing.answered}}

    def _received(self, message: dict[str, Any]) -> None:
        slides, number, action = talk.slides(self.state.settings), int(message["number"]), message["action"]
        if action == "reword":
            part = message["part"]
            self._typing.take(message, partial(self._reword, number, part), lambda: self._words(number).get(part, ""))
            return
        if not 0 <= number < len(slides):
            return
        slide = slides[number]
        if action == "show":
            self.state.update(previewed=number)
        elif action == "move":
            self._change(talk.moved(slides, number, int(message["to"])), previewed=int(message["to"]))
        elif action == "remove" and message["among"] == len(slides):  # or else it meant one that has gone
            self._change(talk.replaced(slides, number))
        elif action == "open":
            self._open_source(slide, number)

    def _words(self, number: int) -> dict[str, str]:
        """Empty if the slide has gone."""
        slides = talk.slides(self.state.settings)
        if not 0 <= number < len(slides):
            return {}
        return {"title": slides[number].title, "notes": slides[number].notes}

    def _reword(self, number: int, part: str, text: str) -> None:
        slides, words = talk.slides(self.state.settings), self._words(number)
        if part not in words:
            return
        slide = talk.reworded(slides[number], **words | {part: text})
        if slide != slides[number]:  # the starting talk stays that until a word differs
            self._change(talk.replaced(slides, number, slide))

    def _open_source(self, slide: Slide, number: int) -> None:
        page = self.page.name if slide.page == "one_station" else slide.page
        if slide.settings is None:
            self.state.update(page=page)
            return
        talk.set_up_as(self.state, slide.settings, page)
        self.state.on_message(
            f"The pages, and the slides that follow them, are now set up as slide {number + 1} is. "
            "Undo takes that back.",
            True,
        )

    def _change(self, slides: tuple[Slide, ...] | None, **more: Any) -> None:
        self.state.update(talk=slides, **more)

    def _export(self) -> None:
        name, make = DOWNLOADS["slides"]
        self.state.on_download(name, partial(make, self.state.analysis))


def _row(analysis: Analysis, slide: Slide) -> dict[str, str]:
    page = "A station" if slide.page == "one_station" else slide.page.capitalize()
    how = "following the page"
    if slide.settings:
        how = own_set_up(analysis, slide) or "as it was set up"
    figure = slide.card.replace("-", " ").capitalize()
    return {
        "title": slide.title,
        "untitled": f"{figure} (titles itself)",
        "notes": slide.notes,
        "source": f"{page}, {how}",
    }
