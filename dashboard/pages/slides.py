"""A slide is one card of a page, built with the slide's own settings."""

from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile

from ionotrend.core.errors import InputError
from ionotrend.core.messages import joined
from ionotrend.core.reading.vocabulary.quantities import is_ionospheric
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Framed, Table
from ionotrend.dashboard.figures.marks import in_frame
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.pages import (
    components,
    correlation,
    data,
    one_station,
    stations,
    studies,
    trend,
    variogram,
    windows,
)
from ionotrend.dashboard.pages.page import Card, Page
from ionotrend.dashboard.pages.remedies import naming_controls, with_controls
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import explain
from ionotrend.dashboard.workspace.description import OF_THE_DATA, PROXY, Description, describe_set_up
from ionotrend.dashboard.workspace.settings import Slide
from ionotrend.dashboard.workspace.topics import trends

FIGURE_SHAPE = 2.0  # the width over the height of what a slide leaves for a map
LONGEST_OWN_TITLE = 130  # characters; a longer one would shrink too far to be read
SOURCES = {
    module.PAGE.name: module.PAGE
    for module in (stations, variogram, components, correlation, trend, windows, studies, data, one_station)
}


def source_of(slide: Slide) -> tuple[Page, Card]:
    page = SOURCES.get(slide.page)
    for card in page.cards if page else ():
        if page and card.name == slide.card:
            return page, card
    raise InputError("This version of ionotrend no longer has this slide's figure. Remove the slide, and add another.")


def as_set_up(analysis: Analysis, slide: Slide) -> Analysis:
    """The analysis behind this slide."""
    if slide.settings:
        return replace(analysis, settings=slide.settings)
    page = SOURCES.get(slide.page)
    return page.as_reported(analysis) if page else analysis


def own_set_up(analysis: Analysis, slide: Slide) -> str:
    """How its settings depart from the defaults, for a list of slides, where no figure is worked out."""
    return describe_set_up(as_set_up(analysis, slide)).hushed(OF_THE_DATA).brief


def framed(analysis: Analysis, slide: Slide) -> Framed:
    """`analysis` is the tab's, with jobs that this slide may displace."""
    own = as_set_up(analysis, slide)
    body, description = _built(lambda: source_of(slide)[1], own)
    found, of_sentence = _built(lambda: _sentence_card(slide), own) if slide.with_finding else (None, Description())
    progresses = (getattr(part, "progress", None) for part in (body, found))
    title, description_left = slide.title, description
    if not title:
        title, description_left = _own_title(analysis, slide, body, description)
    frame = Framed(
        title,
        with_controls(str(body)),
        stamp=analysis.records.simulation_label,
        notes=slide.notes,
        progress=next((progress for progress in progresses if progress and progress.running), None),
    )
    if not isinstance(body, Chart | Table):
        return frame
    if isinstance(body, Chart) and "handles" not in body.layers:  # a variogram can be dragged during the talk
        body = in_frame(body.printed(), FIGURE_SHAPE)
    card = source_of(slide)[1]
    named = body.title.lower() in title.lower() or slide.card == "partial-residuals"
    caption = [] if named else [f"{body.title}."]
    finding = [description_left.sentence]
    if isinstance(found, Finding) and found.headline:
        # The sentence may rest on more than the figure does.
        more = of_sentence.apart_from(description)
        finding += [more.sentence, found.headline, found.sample]
        frame = replace(frame, caveats=found.caveats)
    proxy = description.on(PROXY)
    is_named = not proxy or proxy.brief or proxy.full in frame.title or PROXY in card.covers or of_sentence.on(PROXY)
    if proxy and not is_named:  # even the default is named
        caption.append(f"Fitted {proxy.full}.")
    frame = replace(frame, body=body, finding=joined(finding), caption=joined([*caption, body.caption]))
    return replace(frame, stamp="Simulated data") if card.simulated else frame


def _sentence_card(slide: Slide) -> Card:
    page, card = source_of(slide)
    return replace(page.cards[0], build=card.says) if card.says else page.cards[0]


def _built(card: Callable[[], Card], analysis: Analysis) -> tuple[Content | InputError, Description]:
    try:
        content, description = card().described(analysis)
        return naming_controls(content), description.hushed(card().covers)
    except InputError as reason:
        return reason.with_traceback(None), Description()
    except Exception as fault:
        return InputError(explain(fault, "A slide")), Description()


def _own_title(
    analysis: Analysis, slide: Slide, body: Content | InputError, description: Description
) -> tuple[str, Description]:
    """And what it leaves for the foot to say."""
    quantity = analysis.records.quantity
    if slide.card == "curves" and slide.settings is None:
        return f"Is {'the ionosphere' if is_ionospheric(quantity) else quantity.name} changing?", description
    title = body.title if isinstance(body, Chart | Table) else slide.page.capitalize()
    if slide.card == "partial-residuals" and isinstance(body, Chart):
        title = f"The trend is {estimate_in_words(trends.fit(as_set_up(analysis, slide)).result)}"
        if (proxy := description.on(PROXY)) and not proxy.brief:  # any other is among the brief phrases
            title += f", {proxy.full}"
    if len(whole := f"{title}: {description.brief}") <= LONGEST_OWN_TITLE and description.brief:
        title, description = whole, Description()
    if repeats := _repeats_before(analysis, slide):
        title += f" (copy {repeats + 1})"
    return title, description


def _repeats_before(analysis: Analysis, slide: Slide) -> int:
    """How many earlier slides show the same card, set up alike."""

    def likeness(each: Slide) -> tuple[str, str | None]:
        return own_set_up(analysis, each), each.settings.opened if each.settings else None

    earlier = takewhile(lambda other: other is not slide, talk.slides(analysis.settings))
    rivals = (other for other in earlier if not other.title and (other.page, other.card) == (slide.page, slide.card))
    return sum(likeness(other) == likeness(slide) for other in rivals)
