"""The Talk page: the list of slides, beside one of them."""

from dataclasses import replace

from ionotrend.core.errors import InputError, counted
from ionotrend.dashboard.figures.content import Chart, Finding, Framed
from ionotrend.dashboard.pages.page import Card, Page, Script, Widgets
from ionotrend.dashboard.pages.slides import framed
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.analysis import Analysis

ADDING = "To add a slide, set any figure up as you want it, and press the + in its corner."


def finding(analysis: Analysis) -> Finding:
    whose = "The starting talk" if analysis.settings.talk is None else "Your talk"
    return Finding(f"{whose} has {counted(len(talk.slides(analysis.settings)), 'slide')}.", ADDING)


def preview(analysis: Analysis) -> Framed:
    settings = analysis.settings
    if not (slides := talk.slides(settings)):
        raise InputError(f"There are no slides. {ADDING}")
    frame = framed(analysis, slides[talk.clamped(settings, settings.previewed)])
    return replace(frame, body=frame.body.printed()) if isinstance(frame.body, Chart) else frame


PAGE = Page(
    "talk",
    [
        Card("finding", finding),
        Widgets("actions"),
        Widgets("slides"),
        Card("slide-preview", preview, 7, on_slides=False),
    ],
    lambda _: Script([], []),
    about="Your slides.",
)
