"""A slide is one card of a page, built with the slide's own settings."""

from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.reading.vocabulary.quantities import is_ionospheric
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Framed, Table
from ionotrend.dashboard.figures.marks import in_frame
from ionotrend.dashboard.figures.trend import estimate_in_words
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
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import explain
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
    # The Windows page's sentence starts the published windows for a remark that no slide shows.
    in_brief = replace(own, jobs=own.jobs.beside(frozenset({"windows"}))) if slide.page == "windows" else own
    found = _built(lambda own: source_of(slide)[0].cards[0].build(own), in_brief) if slide.with_finding else None
    works = (getattr(part, "work", None) for part in (body, found))
    frame = Framed(
        slide.title or _own_title(own, slide, body),
        str(body),
        stamp=analysis.records.simulation_label,
        notes=slide.notes,
        work=next((work for work in works if work and work.running), None),
    )
    if not isinstance(body, Chart | Table):
        return frame
    if isinstance(body, Chart) and "handles" not in body.layers:  # a variogram can be dragged during the talk
        body = in_frame(body.printed(), FIGURE_SHAPE)
    caption = body.caption if frame.title.startswith(body.title) else f"{body.title}. {body.caption}"
    frame = replace(frame, body=body, caption=caption.strip())
    if source_of(slide)[1].simulated:
        frame = replace(frame, stamp="Simulated data")
    return replace(frame, finding=found.headline, caveats=found.caveats) if isinstance(found, Finding) else frame


def _built(build: Builder, analysis: Analysis) -> Content | InputError:
    try:
        return build(analysis)
    except InputError as reason:
        return reason.with_traceback(None)
    except Exception as fault:
        return InputError(explain(fault, "A slide"))


def _own_title(analysis: Analysis, slide: Slide, body: Content | InputError) -> str:
    quantity = analysis.records.quantity
    if slide.card == "curves":
        return f"Is {'the ionosphere' if is_ionospheric(quantity) else quantity.name} changing?"
    if not isinstance(body, Chart | Table):
        return slide.page.capitalize()
    if slide.card == "partial-residuals":
        return f"The trend is {estimate_in_words(trends.fit(analysis).result)}"
    return body.title
