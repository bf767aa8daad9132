"""A tab's talk: its slides, and the changes that a speaker makes to them."""

from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any

from ionotrend.core.errors import InputError, counted
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.terms import Terms
from ionotrend.dashboard.workspace.settings import SCREEN, TALK, Settings, Slide
from ionotrend.dashboard.workspace.state import State

MOST_SLIDES, LONGEST_TITLE, LONGEST_NOTES = 60, 90, 5000
NOT_KEPT = TALK | SCREEN  # of the settings, by a slide
# Questions and plain descriptions, since the answers depend on the data. A slide with no title gets its finding.
_further = partial(Slide, with_finding=False)  # the slide before has said it
STARTING_TALK = (
    Slide("stations", "curves", notes="The solar cycle and the seasons dominate. Any trend lies beneath them."),
    _further("stations", "station-map", "The stations that we have", "Look at the clusters, and the short records."),
    Slide("variogram", "fitter", "How far do stations repeat each other?", "Drag a diamond: the next two follow."),
    _further("variogram", "weights", "So each station needs its own weight", "A crowd must not outvote the rest."),
    _further("variogram", "field", "The field between the stations", "It fades where the stations say little."),
    Slide("trend", "partial-residuals", notes="The interval allows for slow noise that the stations share."),
    _further("trend", "forest", "Should we believe it?", "Each row changes one choice."),
    _further("trend", "proxy-trends", "How much does the solar proxy matter?", "A drift that all share is invisible."),
    Slide("windows", "windows-calibrated", "The trend in every run of years", "Short runs give either sign."),
)


def slides(settings: Settings) -> tuple[Slide, ...]:
    return STARTING_TALK if settings.talk is None else settings.talk


def clamped(settings: Settings, number: int | None) -> int:
    return max(min(number or 0, len(slides(settings)) - 1), 0)


def as_kept(settings: Settings) -> Settings:
    """What a slide keeps of a tab's settings."""
    return settings.without(NOT_KEPT)


def change(state: State, **changes: Any) -> None:
    """As `State.update`, but as one step that the Talk page can undo."""
    old = {name: value for name, value in vars(state.settings).items() if changes.get(name, value) != value}
    if old:
        state.talk_history.append(old)
        state.update(**changes)


def set_up_as(state: State, kept: Settings, page: str) -> None:
    """Give every page the settings that a slide has kept."""
    if state.settings.tuned_models and kept.tunings != state.settings.tunings:
        state.on_losing_models()
    state.tuning_history.clear()
    change(state, **vars(kept.taking(state.settings, NOT_KEPT)) | {"page": page})


def undo(state: State) -> None:
    if state.talk_history:
        state.update(**state.talk_history.pop())


def selection_in_words(settings: Settings) -> str:
    stations = "" if settings.stations is None else counted(len(settings.stations), "station")
    return ", ".join(filter(None, [stations, settings.years and "{}–{}".format(*settings.years)]))


def set_up_in_words(slide: Slide) -> str:
    """What tells this slide from another of the same card, as far as it bears on that card."""
    if (settings := slide.settings) is None or slide.page in ("data", "studies", "one_station"):
        return ""
    selection = selection_in_words(settings)
    # These two pages choose their own stations and years from the selection.
    parts = [f"out of {selection}" if selection and slide.page in ("components", "correlation") else selection]
    if slide.page in ("trend", "windows") and (proxies := settings.trend.terms.proxies) != Terms().proxies:
        parts.append(" and ".join(proxy.name for proxy in proxies) or "no solar proxy")
    if slide.page == "trend" and settings.trend.method != "calibrated":
        parts.append(TREND_METHODS[settings.trend.method].lower())
    if slide.page == "variogram" and settings.tuning().model:
        parts.append("hand-tuned")
    return ", ".join(filter(None, parts))


def with_card(settings: Settings, page: str, card: str) -> tuple[Slide, ...]:
    """With that card, as it is set up now, at the end. It has no title, since a copied one could keep an old number."""
    if len(talk := slides(settings)) >= MOST_SLIDES:
        raise InputError(f"A talk can have {MOST_SLIDES} slides. Remove some on the Talk page.")
    return (*talk, Slide(page, card, settings=as_kept(settings)))


def repeats_before(settings: Settings, slide: Slide) -> int:
    """How many earlier slides would get the same title."""
    earlier = takewhile(lambda other: other is not slide, slides(settings))
    likeness = (slide.card, set_up_in_words(slide), slide.settings and slide.settings.opened)
    return sum(
        not other.title and (other.card, set_up_in_words(other), other.settings and other.settings.opened) == likeness
        for other in earlier
    )


def replaced(talk: tuple[Slide, ...], number: int, *new: Slide) -> tuple[Slide, ...]:
    """With none, the slide is removed."""
    return (*talk[:number], *new, *talk[number + 1 :])


def moved(talk: tuple[Slide, ...], number: int, to: int) -> tuple[Slide, ...]:
    others = replaced(talk, number)
    return (*others[: max(to, 0)], talk[number], *others[max(to, 0) :])


def reworded(slide: Slide, title: str, notes: str) -> Slide:
    return replace(slide, title=" ".join(title.split())[:LONGEST_TITLE], notes=notes[:LONGEST_NOTES])
