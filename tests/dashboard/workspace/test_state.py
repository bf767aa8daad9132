"""The dashboard without a browser."""

import numpy as np
import pytest
from samples import random_field

from ionotrend.core import InputError, simulated_network
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.trend import FOLDS
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.presentation import Presentation
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.fitter_targets import fitting
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.state import State

CODES = simulated_network().stations
SELECTIONS = {
    "nothing": {"stations": ()},
    "one station": {"stations": CODES[:1]},
    "two stations": {"stations": CODES[:2]},
    "five stations": {"stations": CODES[:5]},
    "one year": {"years": (1980, 1980)},
    "no data": {"years": (1900, 1901)},
    "odd views": {"projection": "south", "anomaly": True, "cloud": True, "target": "CM2", "years": (1970, 1990)},
}


@pytest.mark.parametrize("page", [*PAGES, "presentation"])
@pytest.mark.parametrize("selection", SELECTIONS)
def test_every_card_shows_a_result_or_a_plain_reason(page, selection, caplog):
    state = State(simulated_network(), Settings(unfolded=tuple(FOLDS), **SELECTIONS[selection]))
    state.analysis.jobs.close()  # slow results have tests of their own
    view = view_of(PAGES[page], state) if page in PAGES else Presentation(state)
    view.refresh()
    shown = [card.view.shown for card in view.refresher.cards if card.view.visible]
    assert not [record for record in caplog.records if record.levelname == "ERROR"]
    assert all(card["kind"] in ("chart", "table", "text") or card["reason"].endswith(".") for card in shown)
    if selection == "nothing" and page not in ("studies", "data", "talk"):
        assert "No station is selected" in shown[2 if page == "presentation" else 0]["reason"]


def test_handles_locks_and_undo():
    state = State(random_field(stations=40, months=200))
    automatic = fitting(state.analysis).model
    state.move_handle("nugget", 0.5)
    moved = fitting(state.analysis).model
    assert (moved.nugget, moved.sill, moved.range) == pytest.approx((0.5, automatic.sill, automatic.range))
    state.lock("nugget", True)
    state.auto_fit()
    held = fitting(state.analysis).model
    assert held.nugget == 0.5
    assert held.range != pytest.approx(moved.range)
    state.undo()
    assert fitting(state.analysis).model == moved
    state.undo()
    assert not fitting(state.analysis).hand_tuned
    with pytest.raises(InputError, match="range"):
        state.move_handle("range", 0)


def test_cache_keeps_within_its_bound_and_drops_the_oldest():
    cached = ResultCache(most_bytes=20_000)
    first = cached(np.zeros, 1000)
    assert cached(np.zeros, 1000) is first
    cached(np.ones, 1000), cached(np.ones, 1001)
    assert cached.bytes <= 20_000
    assert cached(np.zeros, 1000) is not first
