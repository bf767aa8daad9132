"""Changes to a tab's variograms: what a drag, a button or a menu makes of the tuning in the fitter."""

from dataclasses import replace
from typing import Any

from ionotrend.core.spatial.fitting import fit_variogram
from ionotrend.core.spatial.models import MOST_ANISOTROPY, VariogramModel, bare
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES, Target
from ionotrend.dashboard.workspace.topics import spatial

FORM = {"family", "drift", "directional"}  # to choose any of these is to overrule cross-validation


def move_handle(state: State, handle: str, value: float) -> None:
    tune(state, moved(state.analysis, handle, value))


def lock(state: State, handle: str, locked: bool) -> None:
    tuning = state.settings.tuning()
    handles = set(tuning.locked) - {handle}
    if locked:
        handles.add(handle)
    state.update(tunings=state.settings.retuned(replace(tuning, locked=tuple(sorted(handles)))).tunings)


def auto_fit(state: State) -> None:
    tune(state, automatic(state.analysis))


def refit(state: State, **changes: Any) -> None:
    tune(state, refitted(state.analysis, **changes))


def tune(state: State, tuning: Tuning, target: Target | None = None) -> None:
    """Change a variogram, by default the one in the fitter."""
    target = target or state.settings.target
    if tuning != state.settings.tuning(target):
        state.update(tunings=state.settings.tunings | {target: tuning})


def with_tuning(analysis: Analysis, tuning: Tuning) -> Analysis:
    return replace(analysis, settings=analysis.settings.retuned(tuning))


def amount(model: VariogramModel, handle: str) -> float:
    """The parameter that a handle stands for."""
    return float(getattr(model, "north_south_range" if handle == "north" else handle))


def moved(analysis: Analysis, handle: str, value: float) -> Tuning:
    """With the nugget, the total sill or a range set to this value, and the others as they are."""
    now = fitting(analysis)
    model = bare(now.model)
    if handle == "nugget":
        nugget = min(value, model.sill)
        model = replace(model, nugget=nugget, partial_sill=model.sill - nugget)
    elif handle == "sill" and model.family == "flat":
        model = replace(model, nugget=value, partial_sill=0.0)
    elif handle == "sill":
        model = replace(model, partial_sill=max(value - model.nugget, 0.0))
    else:
        checked = replace(model, range=value)
        east, north = (value, model.north_south_range) if handle == "range" else (model.range, value)
        ratio = min(max(east / north, 1 / MOST_ANISOTROPY), MOST_ANISOTROPY)
        model = replace(model, range=east, anisotropy=ratio) if now.tuning.directional else checked
    return replace(now.tuning, model=model)


def automatic(analysis: Analysis) -> Tuning:
    """Auto-fit. For the curves it is free to change the whole form of the model, unless something is locked."""
    tuning = analysis.settings.tuning()
    if analysis.settings.target == CURVES and not tuning.locked:
        return Tuning(nugget=tuning.nugget, smoothness=tuning.smoothness, chosen=True)
    return refitted(analysis)


def refitted(analysis: Analysis, **changes: Any) -> Tuning:
    """Fitted again after these changes, with the locked parameters held where they are."""
    settings, tuning = analysis.settings, analysis.settings.tuning()
    if settings.target == CURVES and (FORM & set(changes) or tuning.locked):
        tuning = replace(spatial.settled(analysis), chosen=False)
    tuning = replace(tuning, **changes, model=None)
    tuning = replace(tuning, locked=tuple(name for name in tuning.locked if name != "north" or tuning.directional))
    # The trend and the correlation test fit their own variograms, so there a family or nugget is a choice by hand.
    by_hand = not settings.target.follows_binning and (tuning.family or not tuning.nugget)
    if not tuning.locked and not by_hand:
        return tuning
    old, points = fitting(analysis).model, fitting(with_tuning(analysis, tuning)).points
    held = {"north_south_range" if name == "north" else name: amount(old, name) for name in tuning.locked}
    held |= {} if tuning.nugget else {"nugget": 0.0}
    holds_a_range = {"range", "north"} & set(tuning.locked)
    family = tuning.family or (old.family if holds_a_range else None)  # a range means nothing across families
    return replace(tuning, model=bare(fit_variogram(points, family, smoothness=tuning.smoothness, **held)))


def as_in_row(analysis: Analysis, name: str) -> Tuning:
    """That of a row of the comparison, with nothing locked."""
    old, choice = analysis.settings.tuning(CURVES), spatial.choice(analysis).result
    plain = Tuning(nugget=old.nugget, smoothness=old.smoothness)
    for row, each in enumerate(choice.candidates[1:], 1):  # the first is the papers'
        if each.name == name:
            if row == choice.chosen:
                return replace(plain, chosen=True)
            family = None if each.model.drift or each.directional else each.model.family
            return replace(plain, family=family, drift=each.model.drift, directional=each.directional)
    return plain
