"""Changes to a tab's variograms: what a drag, a button or a menu makes of the tuning in the fitter.

A lock fixes the model, so no change of the bins or the selection can move it. Every change here either keeps the
locked values or is refused, and only `automatic` and `as_in_the_papers` give up values that were set by hand.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ionotrend.core.errors import InputError
from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.models import MOST_ANISOTROPY, VariogramModel, bare
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitting import fitting, target_of, tuning_of
from ionotrend.dashboard.workspace.settings import HANDLES, Tuning
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES, Target
from ionotrend.dashboard.workspace.topics import spatial

FORM = {"family", "drift", "directional"}  # to choose any of these is to overrule cross-validation
HANDLE_NAMES = {"nugget": "nugget", "sill": "sill", "range": "range", "north": "north-south range"}


def move_handle(state: State, handle: str, value: float) -> None:
    tune(state, moved(state.analysis, handle, value))


def lock(state: State, handle: str, locked: bool) -> None:
    tune(state, with_lock(state.analysis, handle) if locked else without_lock(state.analysis, handle))


def auto_fit(state: State) -> None:
    tune(state, automatic(state.analysis))


def refit(state: State, **changes: Any) -> None:
    tune(state, refitted(state.analysis, **changes))


def take_row(state: State, name: str) -> None:
    """A click on a table is no control's, so a refusal is reported here."""
    try:
        tune(state, as_in_row(state.analysis, name))
    except InputError as reason:
        state.on_message(str(reason), False)


def tune(state: State, tuning: Tuning, target: Target | None = None) -> None:
    """Change a variogram, by default the one in the fitter."""
    target = target or target_of(state.analysis)
    if tuning != state.settings.tuning(target):
        state.update(tunings=state.settings.retuned(tuning, target).tunings)


def with_tuning(analysis: Analysis, tuning: Tuning) -> Analysis:
    return replace(analysis, settings=analysis.settings.retuned(tuning, target_of(analysis)))


def amount(model: VariogramModel, handle: str) -> float:
    """The parameter that a handle stands for."""
    return float(getattr(model, _parameter(handle)))


def with_lock(analysis: Analysis, handle: str) -> Tuning:
    tuning = _fixed(analysis)
    if handle == "north" and not tuning.directional:
        raise InputError("This model has one range. Untick “Same range both ways” to give it a north-south one.")
    return replace(tuning, locked=tuple(sorted({*tuning.locked, handle})))


def without_lock(analysis: Analysis, handle: str) -> Tuning:
    """A model that was fixed only for the sake of its locks is automatic again once the last has gone."""
    old = tuning_of(analysis)
    tuning = replace(old, locked=tuple(name for name in old.locked if name != handle))
    if handle not in old.locked or tuning.locked or _needs_a_model(target_of(analysis), tuning):
        return tuning
    with suppress(InputError):  # a lock can be undone even where there is no variogram
        if tuning.model == bare(fitting(analysis).automatic):
            return _left_to_choice(tuning) if tuning.chosen else replace(tuning, model=None)
    return tuning


def moved(analysis: Analysis, handle: str, value: float) -> Tuning:
    """With the nugget, the total sill or a range set to this value, and the others as they are."""
    tuning = _fixed(analysis)
    model = tuning.model
    assert model
    if handle == "nugget":
        nugget = min(value, model.sill)
        model = replace(model, nugget=nugget, partial_sill=model.sill - nugget)
    elif handle == "sill" and model.family == "flat" and "nugget" not in tuning.locked:
        model = replace(model, nugget=value, partial_sill=0.0)
    elif handle == "sill":
        model = replace(model, partial_sill=max(value - model.nugget, 0.0))
    else:
        checked = replace(model, range=value)
        east, north = (value, model.north_south_range) if handle == "range" else (model.range, value)
        ratio = min(max(east / north, 1 / MOST_ANISOTROPY), MOST_ANISOTROPY)
        model = replace(model, range=east, anisotropy=ratio) if tuning.directional else checked
    return _keeping_locks(tuning, replace(tuning, model=model))


def automatic(analysis: Analysis) -> Tuning:
    """Auto-fit. For the curves it is free to change the whole form of the model, unless something is locked."""
    tuning = tuning_of(analysis)
    if target_of(analysis) == CURVES and not tuning.locked:
        return _left_to_choice(tuning)
    return _fitted(analysis, _changed(analysis))


def as_in_the_papers(analysis: Analysis) -> Tuning:
    """One range and no drift, fitted to the bins around what is locked."""
    return _fitted(analysis, Tuning(locked=tuning_of(analysis).locked))


def refitted(analysis: Analysis, **changes: Any) -> Tuning:
    """After a menu or a tick box has made these changes. Values that were set by hand stay, and others are fitted."""
    tuning = _changed(analysis, **changes)
    asks_for_a_fit = "family" in changes and tuning.family is None
    if asks_for_a_fit or not _is_set_by_hand(analysis):
        return _fitted(analysis, tuning)
    return _keeping_locks(tuning_of(analysis), replace(tuning, model=_reshaped(tuning)))


def as_in_row(analysis: Analysis, name: str) -> Tuning:
    """That of a row of the comparison, fitted around what is locked."""
    if _is_set_by_hand(analysis):
        raise InputError("This row would replace the model that you tuned by hand. To give that up, press Auto-fit.")
    old, choice = tuning_of(analysis), spatial.choice(analysis).result
    tuning = Tuning(nugget=old.nugget, smoothness=old.smoothness, locked=old.locked)
    for row, each in enumerate(choice.candidates[1:], 1):  # the first is the papers'
        if each.name != name:
            continue
        if row == choice.chosen and not old.locked:
            return _left_to_choice(old)
        family = None if each.model.drift or each.directional else each.model.family
        tuning = replace(tuning, family=family, drift=each.model.drift, directional=each.directional)
    return _fitted(analysis, tuning)


def _parameter(handle: str) -> str:
    return "north_south_range" if handle == "north" else handle


def _left_to_choice(tuning: Tuning) -> Tuning:
    return Tuning(nugget=tuning.nugget, smoothness=tuning.smoothness, chosen=True)


def _needs_a_model(target: Target, tuning: Tuning) -> bool:
    """The trend and the correlation test fit their own variograms, so there a family or nugget is a choice by hand."""
    return not target.follows_binning and bool(tuning.family or not tuning.nugget)


def _fixed(analysis: Analysis) -> Tuning:
    """The tuning, with the model in use as its own."""
    if tuning_of(analysis).model:
        return tuning_of(analysis)
    now = fitting(analysis)
    drift = now.tuning.drift or now.set_aside
    return replace(now.tuning, drift=drift, model=replace(bare(now.model), drift=drift))


def _changed(analysis: Analysis, **changes: Any) -> Tuning:
    tuning = tuning_of(analysis)
    if target_of(analysis) == CURVES and (FORM & set(changes) or tuning.locked):
        tuning = replace(spatial.settled(analysis) if tuning.chosen and not tuning.model else tuning, chosen=False)
    return replace(tuning, **changes)


def _is_set_by_hand(analysis: Analysis) -> bool:
    """Whether the model has an unlocked value that no fit gave it."""
    if (model := tuning_of(analysis).model) is None:
        return False
    with suppress(InputError):
        fits = (fitting(analysis).automatic, _fitted(analysis, tuning_of(analysis)).model)
        return not any(fit and all(_agree(fit, model, handle, 1e-6) for handle in HANDLES) for fit in fits)
    return True


def _fitted(analysis: Analysis, tuning: Tuning) -> Tuning:
    """With its model fitted afresh, around the values that are locked now."""
    tuning = replace(tuning, model=None)
    if not tuning.locked and not _needs_a_model(target_of(analysis), tuning):
        return tuning
    old = _fixed(analysis)
    assert old.model
    _require_room_for_locks(old, tuning)
    held = {_parameter(handle): amount(old.model, handle) for handle in tuning.locked}
    held |= {} if tuning.nugget else {"nugget": 0.0}
    holds_a_range = {"range", "north"} & set(tuning.locked)
    family = tuning.family or (old.model.family if holds_a_range else None)  # a range means nothing across families
    points = fitting(with_tuning(analysis, tuning)).points
    model = bare(fit_variogram(points, family, smoothness=tuning.smoothness, **held))
    return _keeping_locks(old, replace(tuning, model=replace(model, drift=tuning.drift)))


def _reshaped(tuning: Tuning) -> VariogramModel:
    """The hand-tuned model's values, in the form that this tuning asks for."""
    model = tuning.model
    assert model
    family = tuning.family or model.family
    if model.family == "flat" != family and not model.partial_sill and "nugget" not in tuning.locked:
        model = replace(model, nugget=0.0, partial_sill=model.sill)  # or the new shape would be flat too
    if not tuning.nugget:
        model = replace(model, nugget=0.0, partial_sill=model.sill)
    anisotropy = model.anisotropy if tuning.directional else 1.0
    return replace(model, family=family, smoothness=tuning.smoothness, anisotropy=anisotropy, drift=tuning.drift)


def _require_room_for_locks(old: Tuning, new: Tuning) -> None:
    if "north" in old.locked and not new.directional:
        raise InputError("The north-south range is locked, and this would leave the model one range. Unlock it first.")


def _keeping_locks(old: Tuning, new: Tuning) -> Tuning:
    """The new tuning, unless it moves a value that is locked."""
    assert old.model and new.model
    _require_room_for_locks(old, new)
    for handle in old.locked:
        if not _agree(old.model, new.model, handle):
            raise InputError(f"The {HANDLE_NAMES[handle]} is locked, and this would change it. Unlock it first.")
    return new


def _agree(first: VariogramModel, second: VariogramModel, handle: str, tolerance: float = 1e-12) -> bool:
    """But for rounding, since the sill is a sum and the north-south range a quotient."""
    return math.isclose(amount(first, handle), amount(second, handle), rel_tol=tolerance)
