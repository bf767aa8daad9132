"""Changes to a tab's masks and breaks. None touches the selection."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.messages import is_warning, joined
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import edited
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import Finish
from ionotrend.dashboard.workspace.state import Change, State

Edits = tuple[Edit, ...]


def add(state: State, wanted: Sequence[Edit], then: Finish = lambda: None) -> None:
    """As one step to undo. An edit that is there already, whatever its reason, is not repeated.

    One that touches no value changes no figure, so its warning is shown.
    """
    warnings: list[str] = []

    def with_new(now: Edits) -> Edits:
        known = {replace(edit, reason="") for edit in now}
        new = tuple(edit for edit in wanted if replace(edit, reason="") not in known)
        records = state.records
        for edit in new:
            edited(state.unedited, edit)  # against the whole record, so that a refusal gives its true span
            if edit.station not in records.stations:
                raise InputError(f"All of {edit.station} is masked already. Remove a mask first.")
            records = edited(records, edit)
        warnings.extend(filter(is_warning, records.notes[len(state.records.notes) :]))
        return (*now, *new)

    def warn() -> None:
        if warnings:
            state.on_message(joined(warnings), False)
        then()

    _revise(state, with_new, warn)


def remove(state: State, unwanted: Edit) -> None:
    _revise(state, lambda edits: tuple(edit for edit in edits if not _are_one(edit, unwanted)))


def give_reason(state: State, chosen: Edit, reason: str) -> None:
    _revise(
        state, lambda edits: tuple(replace(edit, reason=reason) if _are_one(edit, chosen) else edit for edit in edits)
    )


def _are_one(first: Edit, second: Edit) -> bool:
    """Whatever their reasons, which a change that is still waiting may be about to reword."""
    return replace(first, reason="") == replace(second, reason="")


def _revise(state: State, revise: Callable[[Edits], Edits], then: Finish = lambda: None) -> None:
    """In turn with other changes of the data, which would otherwise put the old edits back."""

    def revised(analysis: Analysis) -> Change:
        data = analysis.data
        edits = revise(data.edits)
        return Change(data if edits == data.edits else data.with_edits(edits))

    state.change_data(revised, then)
