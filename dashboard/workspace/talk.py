"""A tab's talk: its slides, and the changes that a speaker makes to them."""

from dataclasses import replace

from ionotrend.core.errors import InputError, counted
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


def with_card(settings: Settings, page: str, card: str) -> tuple[Slide, ...]:
    """With that card, as it is set up now, at the end. It has no title, since a copied one could keep an old number."""
    if len(talk := slides(settings)) >= MOST_SLIDES:
        raise InputError(f"A talk can have {MOST_SLIDES} slides. Remove some on the Talk page.")
    return (*talk, Slide(page, card, settings=as_kept(settings)))


def replaced(talk: tuple[Slide, ...], number: int, *new: Slide) -> tuple[Slide, ...]:
    """With none, the slide is removed."""
    return (*talk[:number], *new, *talk[number + 1 :])


def moved(talk: tuple[Slide, ...], number: int, to: int) -> tuple[Slide, ...]:
    others = replaced(talk, number)
    return (*others[: max(to, 0)], talk[number], *others[max(to, 0) :])


def reworded(slide: Slide, title: str, notes: str) -> Slide:
    return replace(slide, title=" ".join(title.split())[:LONGEST_TITLE], notes=notes)
