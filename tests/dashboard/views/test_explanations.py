"""Every figure and every control can explain itself."""

import re

import panel as pn
import pytest

from ionotrend.dashboard.pages.explanations import CONTROLS, FIGURES
from ionotrend.dashboard.pages.slides import SOURCES
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.sidebar import Sidebar
from ionotrend.dashboard.workspace.state import State


def labels(view):
    for widget in view.select(pn.widgets.Widget):
        if isinstance(widget, pn.widgets.RadioButtonGroup | pn.widgets.CheckButtonGroup):
            yield from widget.labels
        elif widget.label:
            yield "Month" if "month" in widget.css_classes else widget.label


def is_explained(label):
    """As the browser looks it up."""
    return bool({label, re.sub(r" \(.*\)$", "", label), label.split(" ")[-1]} & CONTROLS.keys())


def test_every_figure_is_explained():
    sentences = {"finding", "station-finding", "station-part", "cross-validation", "plan"}
    assert {card.name for page in SOURCES.values() for card in page.cards} - sentences == FIGURES.keys()


@pytest.mark.parametrize("page", SOURCES)
def test_every_control_is_explained(page, network):
    state = State(network)
    view = view_of(SOURCES[page], state)
    view.controls.sync()
    found = [*labels(view.view), *labels(Sidebar(state).view)]
    assert found and not [label for label in found if not is_explained(label)]
