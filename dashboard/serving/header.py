"""The header's buttons, and all that only the browser can do: save files, set the address, go full screen."""

import base64
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import parse_qs

import panel as pn
import param

from ionotrend.assets import read_text
from ionotrend.core.errors import InputError
from ionotrend.core.trend.model.departures import edits_in_words
from ionotrend.dashboard.pages.remedies import with_controls
from ionotrend.dashboard.serving.address import from_query, to_query
from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.sharing.downloads import DOWNLOADS
from ionotrend.dashboard.sharing.script import python_script
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.background import Finish, Task
from ionotrend.dashboard.workspace.settings import NAVIGATION

HEIGHT_AT_NO_ZOOM = 450  # so a slide's smallest letters are a fortieth of its height


class BrowserLink(pn.custom.JSComponent):  # type: ignore[misc]
    mirrored = param.Dict()

    _esm = "\n".join(map(read_text, ("explaining.js", "guarding.js", "presenting.js", "undoing.js", "browser.js")))

    def send(self, message: dict[str, Any]) -> None:
        self._send_msg(message)


class Browser:
    """The server's end of the link to one tab's browser. `pause` stops whatever is playing on the page."""

    def __init__(self, tab: KeptTab, pause: Callable[[], None] = lambda: None) -> None:
        state = tab.state
        self._pause = pause
        self._state, self._tab = state, tab
        self._trouble = ""  # why this tab's work is not being kept
        self._document, self._controls = pn.state.curdoc, Controls(state)
        self._busy: list[str] = []
        self.view = self._controls.follow(BrowserLink(align="center", margin=(0, 10, 0, 0)), self._mirrored)
        self.view.on_msg(lambda event: self._controls.act(self._received, event.data))
        state.on_download, state.on_message = self._download, self._tell
        state.background.call_soon, state.background.on_busy = self._call_soon, self._controls.sync
        state.subscribe(self._controls.sync)
        self._controls.sync()

    def _mirrored(self) -> dict[str, Any]:
        settings, history = self._state.settings, self._state.history
        query = to_query(settings, self._state.unedited, self._tab.name)
        busy = [f"Writing {', '.join(self._busy)}…"] * bool(self._busy) + ["Reading…"] * self._state.background.busy
        records = self._state.records
        in_sidebar = (records.simulation_label, talk.selection_in_words(settings), edits_in_words(records.edits))
        return {
            "mirrored": {
                "query": query,
                "theme": settings.theme,
                "slide": None if settings.slide is None else talk.clamped(settings, settings.slide),
                "slides": len(talk.slides(settings)),
                "folded": " · ".join(filter(None, in_sidebar)),
                "opened": settings.slide is None and self._state.analysis.opened is not None,
                "busy": " ".join(busy),
                "trouble": self._trouble,
                "undo": history.past[-1].words if history.past else "",
                "redo": history.future[-1].words if history.future else "",
            }
        }

    def _received(self, message: dict[str, Any]) -> None:
        state, action = self._state, message.get("action")
        if action in (*DOWNLOADS, "python", "present"):
            self._pause()  # so that the page goes on showing what has left it
        if action == "hello":
            self._tab.connect(str(message["visitor"]), lambda reason: self._call_soon(partial(self._warn, reason)))
        elif action in DOWNLOADS:
            name, make = DOWNLOADS[action]
            self._download(name, partial(make, state.analysis))
        elif action == "python":
            self.view.send({"script": python_script(state.analysis)})
        elif action == "undo":
            state.undo()
        elif action == "redo":
            state.redo()
        elif action == "keys":
            state.keys_pressed(message["run"])
        elif action == "theme":
            state.update(theme="dark" if state.settings.theme == "light" else "light")
        elif action == "present":
            self._present(float(message["height"]))
        elif action == "leave":
            state.update(slide=None)
        elif action == "step":
            state.step_station(int(message["by"]))
        elif action == "close":
            state.open_station(None)
        elif action == "visit":  # by Back or Forward, which leave the selection as it is
            visited = from_query(parse_qs(str(message["query"])), state.settings, state.unedited)
            state.update(**visited.marked(NAVIGATION))
        elif action == "move" and state.settings.slide is not None:
            state.update(slide=talk.clamped(state.settings, int(message["to"])))

    def _present(self, height: float) -> None:
        """`height` is that of the largest 16:9 frame that fits the screen, in pixels."""
        if not talk.slides(self._state.settings):
            raise InputError("The talk has no slides. Press the + in any figure's corner.")
        self._state.slide_zoom = round(min(max(height / HEIGHT_AT_NO_ZOOM, 1.0), 4.0), 1)
        self._state.update(slide=0)

    def _call_soon(self, callback: Callable[[], None]) -> None:
        """From any thread. A tab that has gone has no document left to call back."""
        with suppress(AttributeError):
            self._document.add_next_tick_callback(callback)

    def _warn(self, trouble: str) -> None:
        self._trouble = trouble
        self._controls.sync()

    def _tell(self, text: str, good: bool) -> None:
        self.view.send({"text": with_controls(text), "good": good})

    def _download(self, name: str, make: Callable[[], bytes]) -> None:
        def work(_: Task) -> Finish:
            message = {"name": name, "content": base64.b64encode(make()).decode()}
            return partial(finish, partial(self.view.send, message))

        def finish(done: Finish) -> None:
            done()
            self._busy.remove(name)
            self._controls.sync()

        if name not in self._busy:
            self._busy.append(name)
            self._controls.sync()
            self._state.background.start(name, work, lambda reason: finish(partial(self._tell, reason, False)))
