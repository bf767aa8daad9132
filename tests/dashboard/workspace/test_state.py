"""The dashboard without a browser."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from samples import random_field

from ionotrend.core import InputError, simulated_network
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.trend import FOLDS
from ionotrend.dashboard.sharing.finishing import finishing
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.presentation import Presentation
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.jobs import NothingYet
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import COVARIANCES
from ionotrend.dashboard.workspace.topics import one_station, trends

CODES = simulated_network().stations
SELECTIONS = {
    "nothing": {"stations": ()},
    "one station": {"stations": CODES[:1]},
    "two stations": {"stations": CODES[:2]},
    "five stations": {"stations": CODES[:5]},
    "one year": {"years": (1980, 1980)},
    "no data": {"years": (1900, 1901)},
    "odd views": {"projection": "south", "anomaly": True, "cloud": True, "target": COVARIANCES, "years": (1970, 1990)},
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
    retuning.move_handle(state, "nugget", 0.5)
    moved = fitting(state.analysis).model
    assert (moved.nugget, moved.sill, moved.range) == pytest.approx((0.5, automatic.sill, automatic.range))
    retuning.lock(state, "nugget", True)
    retuning.auto_fit(state)
    held = fitting(state.analysis).model
    assert held.nugget == 0.5
    assert held.range != pytest.approx(moved.range)
    state.undo()
    assert fitting(state.analysis).model == moved
    state.undo(), state.undo()  # the lock, and the drag
    assert not fitting(state.analysis).hand_tuned
    with pytest.raises(InputError, match="range"):
        retuning.move_handle(state, "range", 0)


def test_cache_keeps_within_its_bound_and_drops_the_oldest():
    cached = ResultCache(most_bytes=20_000)
    first = cached(np.zeros, 1000)
    assert cached(np.zeros, 1000) is first
    cached(np.ones, 1000), cached(np.ones, 1001)
    assert cached.bytes <= 20_000
    assert cached(np.zeros, 1000) is not first


def test_threads_that_ask_for_one_result_share_one_call():
    cached, calls = ResultCache(), []

    def slow():
        calls.append(np.sort(np.random.default_rng(0).random(10**6)))  # it lets the other threads run
        return len(calls)

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(cached, [slow] * 4)) == [1] * 4


def test_a_large_networks_suspects_do_not_hold_up_its_page(monkeypatch):
    records, done = random_field(), threading.Event()
    monkeypatch.setattr(trends, "MOST_UNASKED", len(records.stations) - 1)
    monkeypatch.setattr(one_station, "find_suspects", lambda *_, **__: done.wait(60) and "found")
    state = State(records)
    with pytest.raises(NothingYet, match="Computing"):
        one_station.all_suspects(state.analysis)
    state.select_stations(records.stations[:3])
    done.set()
    assert one_station.all_suspects(finishing(state.analysis)) == "found"
