"""Every page, figure and control can explain itself."""

import panel as pn
import pytest

from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.slides import SOURCES
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.sidebar import Sidebar
from ionotrend.dashboard.workspace.state import State


def is_explained(widget):
    """By one text, or by one for each of its buttons."""
    return bool(widget.tags) and all(widget.tags) and len(widget.tags) in (1, len(getattr(widget, "options", ())))


def test_every_page_and_figure_is_explained():
    sentences = {"finding", "station-finding", "station-part", "cross-validation", "plan"}
    assert {card.name for page in SOURCES.values() for card in page.cards if not card.about} == sentences
    assert all(page.about for page in PAGES.values())


@pytest.mark.parametrize("page", SOURCES | PAGES)
def test_every_control_is_explained(page, network):
    state = State(network)
    view = view_of((SOURCES | PAGES)[page], state)
    view.controls.sync()
    found = [widget for part in (view, Sidebar(state)) for widget in part.view.select(pn.widgets.Widget)]
    found = [widget for widget in found if not isinstance(widget, pn.widgets.FileDropper)]  # it has words of its own
    assert found and not [widget for widget in found if not is_explained(widget)]
