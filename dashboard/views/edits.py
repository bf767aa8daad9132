"""The list of masks and breaks."""

from dataclasses import replace
from typing import Any

import panel as pn
import param

from ionotrend.assets import read_text
from ionotrend.core.records.edits import BREAK_REACHES, TABLE_LACKS_EDITS, Edit
from ionotrend.dashboard.figures.wording import edits_in_words
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.state import State


class EditRows(pn.custom.JSComponent):  # type: ignore[misc]
    shown = param.Dict(default={"title": "", "edits": [], "notes": ""})
    _esm = read_text("edit_list.js")


def _key(edit: Edit) -> str:
    return str(replace(edit, reason=""))


class EditList:
    """Hidden while there are no edits. With `open_first`, those of the open station lead."""

    def __init__(self, state: State, controls: Controls, open_first: bool = False) -> None:
        self._state, self._open_first = state, open_first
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
        return {"visible": bool(edits), "shown": shown}

    def _received(self, message: dict[str, str]) -> None:
        state = self._state
        edit = next((edit for edit in state.data.edits if _key(edit) == message["key"]), None)
        if edit and message["action"] == "open":
            state.open_station(edit.station)
        elif edit and message["action"] == "remove":
            mending.remove(state, edit)
        elif edit:
            mending.give_reason(state, edit, message["reason"])
