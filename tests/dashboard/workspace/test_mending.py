from urllib.parse import parse_qs

import pytest

from ionotrend.core.records.edits import Edit
from ionotrend.dashboard.serving.address import from_query, to_query
from ionotrend.dashboard.workspace import mending
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.state import State

MASK, BREAK = Edit("mask", "JR055", "1990", "1991"), Edit("break", "RL052", "1998")


def test_each_change_is_one_step_to_undo_and_redo(network):
    state = State(network)
    mending.add(state, [MASK, BREAK])
    mending.give_reason(state, MASK, "Antenna")
    mending.add(state, [MASK])  # there already, so no step
    mending.remove(state, BREAK)
    explained = Edit("mask", "JR055", "1990", "1991", "Antenna")
    for expected in ((explained,), (explained, BREAK), (MASK, BREAK), (), ()):
        assert state.records.edits == expected
        state.undo()
    assert state.records.fingerprint == State(network).records.fingerprint
    state.redo()
    assert state.records.edits == (MASK, BREAK)
    mending.remove(state, MASK)
    assert not state.history.future


@pytest.mark.parametrize(
    ("edit", "reason"),
    [(Edit("break", "JR055", "1950"), "values on both sides"), (Edit("mask", "JR055", "1970", "2005"), "no values")],
)
def test_a_refused_edit_says_why_and_changes_nothing(network, edit, reason):
    state, messages = State(network.select("JR055")), []
    state.on_message = lambda text, good: messages.append(text)
    mending.add(state, [edit])
    assert reason in messages[0]
    assert not state.data.edits and not state.history.past


def test_a_wholly_masked_station_stays_selected_open_and_in_the_address(network):
    state = State(network)
    state.select_stations(["JR055", "RL052"])
    state.open_station("JR055")
    mending.add(state, [Edit("mask", "JR055", "1970", "2005")])
    assert (state.settings.stations, state.analysis.opened) == (("JR055", "RL052"), "JR055")
    state.select_stations(["JR055", "RL052", "RO041"])
    assert "JR055" in state.settings.stations
    query = parse_qs(to_query(state.settings, state.unedited, "t"))
    assert from_query(query, Settings(), state.unedited) == state.settings


def test_looking_leaves_the_jobs_alone_and_steps_round_the_list(network, monkeypatch):
    state = State(network)
    monkeypatch.setattr(state.analysis.jobs, "stop_all", lambda: pytest.fail("The jobs were stopped."))
    state.open_station(network.stations[0])
    state.step_station(-1)
    assert state.settings == Settings(opened=network.stations[-1])
    state.open_station("nowhere")
    assert state.settings == Settings()


def test_an_edit_that_touches_no_value_is_kept_and_says_so(network):
    state, messages = State(network), []
    state.on_message = lambda text, good: messages.append(text)
    in_a_gap = Edit("mask", "AT138", "1980", "1981")
    for edit in (MASK, in_a_gap, BREAK):
        mending.add(state, [edit])
    assert state.records.edits == (MASK, in_a_gap, BREAK)
    assert [message.startswith(f"{in_a_gap} touches no value") for message in messages] == [True]
