"""Changes to a tab's masks and breaks. Each can be undone, and none touches the selection."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import edited
from ionotrend.dashboard.workspace.background import Finish
from ionotrend.dashboard.workspace.edit_history import EditHistory, Edits
from ionotrend.dashboard.workspace.state import State


def add(state: State, wanted: Sequence[Edit], then: Finish = lambda: None) -> None:
    """As one step to undo. An edit that is there already, whatever its reason, is not repeated."""

    def with_new(now: EditHistory) -> EditHistory:
        known = {replace(edit, reason="") for edit in now.edits}
        new = tuple(edit for edit in wanted if replace(edit, reason="") not in known)
        records = state.records
        for edit in new:
            edited(state.unedited, edit)  # against the whole record, so that a refusal gives its true span
            if edit.station not in records.stations:
                raise InputError(f"All of {edit.station} is masked already. Remove a mask first.")
            records = edited(records, edit)
        return now.then((*now.edits, *new))

    _revise(state, with_new, then)


def remove(state: State, unwanted: Edit) -> None:
    _change(state, lambda edits: tuple(edit for edit in edits if edit != unwanted))


def give_reason(state: State, chosen: Edit, reason: str) -> None:
    _change(state, lambda edits: tuple(replace(edit, reason=reason) if edit == chosen else edit for edit in edits))


def undo(state: State) -> None:
    _revise(state, EditHistory.undone)


def redo(state: State) -> None:
    _revise(state, EditHistory.redone)


def _change(state: State, change: Callable[[Edits], Edits]) -> None:
    _revise(state, lambda now: now.then(change(now.edits)))


def _revise(state: State, revise: Callable[[EditHistory], EditHistory], then: Finish = lambda: None) -> None:
    """In turn with other changes of the data, which would otherwise put the old edits back."""

    def prepare() -> Finish:
        history = revise(state.edit_history)
        data = state.data if history.edits == state.data.edits else state.data.with_edits(history.edits).reduced()

        def finish() -> None:
            state.use(data, edit_history=history)
            then()

        return finish

    state.background.in_turn(prepare)
