"""A slide is one card of a page, built with the slide's own settings."""

from collections.abc import Iterator
from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.reading.vocabulary.quantities import is_ionospheric
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Framed, Table
from ionotrend.dashboard.figures.marks import in_frame
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.figures.wording import edits_in_words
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
from ionotrend.dashboard.pages.page import Builder, Card, Page
from ionotrend.dashboard.pages.remedies import naming_controls, with_controls
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.background import explain
from ionotrend.dashboard.workspace.settings import Slide
from ionotrend.dashboard.workspace.topics import trends

FIGURE_SHAPE = 2.0  # the width over the height of what a slide leaves for a map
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


def framed(analysis: Analysis, slide: Slide) -> Framed:
    """`analysis` is the tab's, with jobs that this slide may displace."""
    own = as_set_up(analysis, slide)
    body = _built(lambda own: source_of(slide)[1].build(own), own)
    found = _built(lambda own: _sentence(own, slide), own) if slide.with_finding else None
    progresses = (getattr(part, "progress", None) for part in (body, found))
    title = slide.title or _own_title(own, slide, body)
    if not slide.title and (repeats := talk.repeats_before(analysis.settings, slide)):
        title += f" ({repeats + 1})"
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
    named = body.title.lower() in title.lower() or slide.card == "partial-residuals"
    frame = replace(frame, body=body, caption=(body.caption if named else f"{body.title}. {body.caption}").strip())
    if isinstance(found, Finding):
        frame = replace(frame, finding=found.headline, caveats=found.caveats)
    if source_of(slide)[1].simulated:
        return replace(frame, stamp="Simulated data")
    return replace(frame, caveats=(*frame.caveats, *_on_the_records(own)))


def _sentence(analysis: Analysis, slide: Slide) -> Content:
    page, card = source_of(slide)
    found = (card.says or page.cards[0].build)(analysis)
    if isinstance(found, Finding) and found.sample:
        return replace(found, headline=f"{found.headline} {found.sample}")
    return found


def _on_the_records(analysis: Analysis) -> Iterator[str]:
    """What the sidebar would tell the speaker, and the audience can't see."""
    if edits := analysis.records.edits:
        yield f"With {edits_in_words(edits)}."
    if absent := set(analysis.settings.stations or ()).difference(analysis.data.reading.records.stations):
        yield f"The loaded records lack {len(absent)} of this slide's stations."


def _built(build: Builder, analysis: Analysis) -> Content | InputError:
    try:
        return naming_controls(build(analysis))
    except InputError as reason:
        return reason.with_traceback(None)
    except Exception as fault:
        return InputError(explain(fault, "A slide"))


def _own_title(analysis: Analysis, slide: Slide, body: Content | InputError) -> str:
    quantity, set_up = analysis.records.quantity, talk.set_up_in_words(slide)
    if slide.card == "curves" and slide.settings is None:
        return f"Is {'the ionosphere' if is_ionospheric(quantity) else quantity.name} changing?"
    title = body.title if isinstance(body, Chart | Table) else slide.page.capitalize()
    if slide.card == "partial-residuals" and isinstance(body, Chart):
        title = f"The trend is {estimate_in_words(trends.fit(analysis).result)}"
        set_up = talk.set_up_in_words(replace(slide, settings=analysis.settings))  # the number is nothing without it
    return f"{title}: {set_up}" if set_up else title
