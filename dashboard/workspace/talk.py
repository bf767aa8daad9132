"""A tab's talk: its slides, and the changes that a speaker makes to them."""

from dataclasses import replace
from itertools import takewhile

from ionotrend.core.errors import InputError, counted
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.terms import Terms
from ionotrend.dashboard.workspace.settings import SCREEN, STARTING_TALK, TALK, Settings, Slide
from ionotrend.dashboard.workspace.state import State

MOST_SLIDES, LONGEST_TITLE = 60, 90
NOT_KEPT = TALK | SCREEN  # of the settings, by a slide


def slides(settings: Settings) -> tuple[Slide, ...]:
    return STARTING_TALK if settings.talk is None else settings.talk


def clamped(settings: Settings, number: int | None) -> int:
    return max(min(number or 0, len(slides(settings)) - 1), 0)


def as_kept(settings: Settings) -> Settings:
    """What a slide keeps of a tab's settings."""
    return settings.without(NOT_KEPT)


def set_up_as(state: State, kept: Settings, page: str) -> None:
    """Give every page the settings that a slide has kept."""
    state.update(**vars(kept.taking(state.settings, NOT_KEPT)) | {"page": page})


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
    return replace(slide, title=" ".join(title.split())[:LONGEST_TITLE], notes=notes)
