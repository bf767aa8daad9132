"""The list of masks and breaks."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

from ionotrend.core.records.edits import BREAK_REACHES, TABLE_LACKS_EDITS, Edit
from ionotrend.core.trend.model.departures import edits_in_words
from ionotrend.dashboard.views.controls import UNANSWERED, Controls, Typing, with_typing
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.state import State


class EditRows(pn.custom.JSComponent):  # type: ignore[misc]
    shown = param.Dict(default={"title": "", "edits": [], "notes": "", "answered": UNANSWERED})
    _esm = with_typing("edit_list.js")


def _key(edit: Edit) -> str:
    return str(replace(edit, reason=""))


class EditList:
    """Hidden while there are no edits. With `open_first`, those of the open station lead."""

    def __init__(self, state: State, controls: Controls, open_first: bool = False) -> None:
        self._state, self._open_first = state, open_first
        self._typing = Typing(state, controls)
        self.view = EditRows(margin=0, css_classes=["edits"], styles={"grid-column": "span 12", "width": "100%"})
        self.view.on_msg(lambda event: controls.act(self._received, event.data))
        controls.follow(self.view, self._shown)

    def _shown(self) -> dict[str, Any]:
        edits, used = list(self._state.data.edits), self._state.records.edits
        if self._open_first:
            edits.sort(key=lambda edit: edit.station != self._state.settings.opened)
        rows = [
            {"key": _key(edit), "what": _key(edit) + ", which is not used" * (edit not in used), "reason": edit.reason}
            for edit in edits
        ]
        notes = [BREAK_REACHES] * any(edit.kind == "break" for edit in edits) + [TABLE_LACKS_EDITS]
        shown = {"title": f"{edits_in_words(edits)} in force", "edits": rows, "notes": " ".join(notes)}
        return {"visible": bool(edits), "shown": shown | {"answered": self._typing.answered}}

    def _received(self, message: dict[str, Any]) -> None:
        key, action = message["key"], message["action"]
        if action == "reason":
            self._typing.take(message, partial(self._give_reason, key), partial(self._reason, key))
        elif action == "open" and (edit := self._in_force(key)):
            self._state.open_station(edit.station)
        elif action == "remove" and (edit := self._in_force(key)):
            mending.remove(self._state, edit)

    def _in_force(self, key: str) -> Edit | None:
        return next((edit for edit in self._state.data.edits if _key(edit) == key), None)

    def _reason(self, key: str) -> str:
        edit = self._in_force(key)
        return edit.reason if edit else ""

    def _give_reason(self, key: str, reason: str) -> None:
        if edit := self._in_force(key):
            mending.give_reason(self._state, edit, reason)
