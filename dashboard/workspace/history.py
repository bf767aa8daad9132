"""The one history of a tab: every change to its data, its analysis or its talk, with the words that name it."""

from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

from ionotrend.core.errors import counted, listing
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records.edits import Edit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import (
    ANALYSIS,
    NAVIGATION,
    SELECTION,
    STARTING_TALK,
    TALK,
    Settings,
    Slide,
)

MOST_ENTRIES = 100
MOST_DATASETS = 5  # that the entries may hold between them, since each can be large


@dataclass(frozen=True, eq=False)
class Entry:
    """The way back from one change, or forward again: the data and the settings to put in place."""

    words: str  # they follow "Undo" or "Redo"
    data: Data
    settings: dict[str, Any]  # only those that the change touched, so what the user looks at meanwhile stays

    def applied_to(self, analysis: Analysis) -> Analysis:
        return replace(analysis.changed(**self.settings), data=self.data)

    def inverse(self, analysis: Analysis) -> "Entry":
        """What leads back to this analysis, once the entry has been applied to it."""
        return Entry(self.words, analysis.data, {name: getattr(analysis.settings, name) for name in self.settings})


@dataclass(frozen=True, eq=False)
class History:
    """What Undo and Redo lead to. The next of each is the last."""

    past: tuple[Entry, ...] = ()
    future: tuple[Entry, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.past or self.future)

    def after(self, before: Analysis, now: Analysis, continued: bool = False) -> "History":
        """With this change, unless it is only one of view. If it is `continued`, it may join the last one."""
        if (entry := _entry(before, now)) is None:
            return self
        past = self.past
        if continued and past and _are_alike(past[-1], entry, now):
            entry = _entry(past[-1].applied_to(before), now)
            past = past[:-1]
        return History(_bounded((*past, entry)) if entry else past)

    def undone(self, now: Analysis) -> tuple["History", Analysis]:
        *past, entry = self.past
        return History(tuple(past), (*self.future, entry.inverse(now))), entry.applied_to(now)

    def redone(self, now: Analysis) -> tuple["History", Analysis]:
        *future, entry = self.future
        return History((*self.past, entry.inverse(now)), tuple(future)), entry.applied_to(now)


def _entry(before: Analysis, now: Analysis) -> Entry | None:
    old, new = before.settings, now.settings
    same_data = before.data is now.data or before.data.fingerprint == now.data.fingerprint
    if same_data and old.marked(ANALYSIS | TALK) == new.marked(ANALYSIS | TALK):
        return None
    touched = {name: value for name, value in vars(old).items() if value != getattr(new, name)}
    if "tunings" in touched:  # so that the variogram which changes is the one on show
        touched["target"] = old.target
    for name in (*old.marked(NAVIGATION), "slide"):  # Undo never takes the user elsewhere
        touched.pop(name, None)
    return Entry(_in_words(before, now), before.data, touched)


def _are_alike(last: Entry, new: Entry, now: Analysis) -> bool:
    """Whether both change the same settings, and both or neither the data."""
    return last.settings.keys() == new.settings.keys() and (last.data is new.data) == (new.data is now.data)


def _bounded(past: tuple[Entry, ...]) -> tuple[Entry, ...]:
    past = past[-MOST_ENTRIES:]
    while len({id(entry.data.dataset) for entry in past}) > MOST_DATASETS:
        past = past[1:]
    return past


def _in_words(before: Analysis, now: Analysis) -> str:
    if now.data is not before.data and now.data.origin and now.data.origin.kind == "session":
        return "the opening of a session"
    if words := _on_data(before.data, now.data):
        return words
    old, new = before.settings, now.settings
    if old.talk != new.talk:
        return _on_talk(old.talk, new.talk)
    changed = {name for name, value in old.marked(ANALYSIS).items() if value != getattr(new, name)}
    if changed == {"tunings"}:
        target = next(
            target for target in old.tunings | new.tunings if old.tunings.get(target) != new.tunings.get(target)
        )
        what = "lock" if old.tuning(target).locked != new.tuning(target).locked else "tuning"
        return f"the {what} of {_uncapitalised(str(target))}"
    if changed <= old.marked(SELECTION).keys():
        return f"the selection of {_selected(new, changed)}"
    if changed <= {"proxies", "trend"} and (old.proxies, old.trend.terms.solar) != (new.proxies, new.trend.terms.solar):
        return "the change of solar proxy"
    found = list(differences(old.taking(new, ANALYSIS), old))
    return f"the change to {found[0]}" if len(found) == 1 else "the change of several settings"


def _on_data(old: Data, new: Data) -> str:
    if old.dataset.fingerprint != new.dataset.fingerprint:
        return f"the loading of {new.records.quantity.name} at {counted(len(new.records.stations), 'station')}"
    if old.options.merge != new.options.merge:
        return "the merging of codes" if new.options.merge else "the parting of merged codes"
    if old.options != new.options:
        return f"the reading with {listing(list(differences(new.options, old.options)), 3)}"
    if indices := [series.name for key, series in new.solar.items() if series != old.solar.get(key)]:
        return f"the loading of {listing(indices)}"
    if old.edits != new.edits:
        return _on_edits(old.edits, new.edits)
    if old.fingerprint != new.fingerprint:
        return "the change of the second field" if old.second or new.second else "the change of the indices"
    return ""


def _on_edits(old: tuple[Edit, ...], new: tuple[Edit, ...]) -> str:
    def named(edits: list[Edit]) -> str:
        return f"the {_uncapitalised(str(edits[0]))}" if len(edits) == 1 else counted(len(edits), "edit")

    old_bare, new_bare = ([replace(edit, reason="") for edit in edits] for edits in (old, new))
    if added := [edit for edit in new_bare if edit not in old_bare]:
        return named(added)
    if removed := [edit for edit in old_bare if edit not in new_bare]:
        return f"the removal of {named(removed)}"
    return f"the reason for {named([replace(edit, reason='') for edit in new if edit not in old])}"


def _on_talk(old: tuple[Slide, ...] | None, new: tuple[Slide, ...] | None) -> str:
    if new is None:
        return "the return to the starting talk"
    old = STARTING_TALK if old is None else old
    pairs = zip(old, new, strict=False)
    number = 1 + next((place for place, (was, now) in enumerate(pairs) if was != now), min(len(old), len(new)))
    if len(new) > len(old):
        return f"the adding of slide {number}"
    if len(new) < len(old):
        lost = len(old) - len(new)
        return f"the removal of slide {number}" if lost == 1 else f"the removal of {lost} slides"
    return "the move of a slide" if all(slide in old for slide in new) else f"the change to slide {number}"


def _selected(settings: Settings, changed: set[str]) -> str:
    parts = []
    if changed != {"years"}:
        parts.append("all stations" if settings.stations is None else counted(len(settings.stations), "station"))
    if "years" in changed:
        parts.append("{}–{}".format(*settings.years) if settings.years else "all years")
    return " and ".join(parts)


def _uncapitalised(words: str) -> str:
    """An abbreviation keeps its capitals."""
    return words[0].lower() + words[1:] if words[1].islower() else words


def differences(chosen: object, other: object) -> Iterator[str]:
    """Each field in which one dataclass differs from another, with its value if that is short."""
    for name, value in vars(chosen).items():
        old, label = getattr(other, name), name.replace("_", " ")
        if value == old:
            continue
        if is_dataclass(value) and type(value) is type(old):
            yield from differences(value, old)
        elif isinstance(value, bool):
            yield f"{label} {'on' if value else 'off'}"
        elif isinstance(value, float):
            yield f"{label} {value:.4g}"
        elif isinstance(value, str | int):
            yield f"{label} {value}"
        else:
            yield label
