"""The one history: what is a step, and what it is called. test_users_actions.py tries it on random runs."""

from dataclasses import replace

import pytest
from samples import random_field

from ionotrend.core import Edit, Quantity
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.csv_tables import monthly_csv
from ionotrend.dashboard.workspace import history, mending, retuning, talk, uploads
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.sessions import save_session
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import COVARIANCES, CURVES

RECORDS = random_field(stations=12, months=48)
MASK = Edit("mask", "S001", "1971-01", "1971-06")


def replace_with(state, records):
    state.hold(DroppedFiles([Upload("new.csv", monthly_csv(records).encode())]))
    state.change_data(uploads.replace_records)


def test_each_step_says_what_it_is():
    state = State(RECORDS)
    saved = Upload("saved.ionotrend", save_session(state.analysis))
    steps = {
        "the selection of 2 stations": lambda: state.select_stations(["S001", "S002"]),
        "the selection of all stations": lambda: state.select_stations(None),
        "the selection of 1970–1972": lambda: state.update(years=(1970, 1972)),
        "the change to bins 20": lambda: state.update(bins=20),
        "the change to ap on": lambda: state.change_trend(ap=True),
        "the tuning of the curves' variogram": lambda: retuning.move_handle(state, "nugget", 0.1),
        "the lock of the curves' variogram": lambda: retuning.lock(state, "nugget", True),
        "the mask on S001 from 1971-01 to 1971-06": lambda: mending.add(state, [MASK]),
        "the reason for the mask on S001 from 1971-01 to 1971-06": lambda: mending.give_reason(state, MASK, "Ice"),
        "the removal of slide 2": lambda: state.update(talk=talk.replaced(talk.slides(state.settings), 1)),
        "the move of a slide": lambda: state.update(talk=talk.moved(state.settings.talk, 0, 1)),
        "the return to the starting talk": lambda: state.update(talk=None),
        "the change of solar proxy": lambda: state.update(**vars(state.settings.with_proxies(["sunspots"]))),
        "the change of several settings": lambda: state.update(p=2, bins=8),
        "the opening of a session": lambda: state.change_data(lambda _: uploads.open_session(saved)),
        "the merging of codes": lambda: state.read_with(merge=[["S001", "S002"]]),
        "the reading with min days 7": lambda: state.read_with(min_days=7),
        "the loading of foF2 at 3 stations": lambda: replace_with(state, RECORDS.select(RECORDS.stations[:3])),
    }
    for step in steps.values():
        step()
    assert [entry.words for entry in state.history.past] == list(steps)


def test_looking_is_no_step_and_is_not_undone_but_a_tuning_comes_into_view():
    state = State(RECORDS)
    retuning.move_handle(state, "nugget", 0.1)
    state.update(page="trend", theme="dark", opened="S001", target=COVARIANCES)
    assert len(state.history.past) == 1
    state.undo()
    settings = state.settings
    assert (settings.page, settings.theme, settings.opened, settings.target) == ("trend", "dark", "S001", CURVES)
    state.update(cloud=True)
    assert state.history.future


def test_a_run_of_key_presses_on_one_thing_is_one_step():
    state = State(RECORDS)
    state.update(bins=6)
    state.keys_pressed(1)
    for bins in (8, 10, 12):
        state.update(bins=bins)
    for p in (5, 6):
        state.update(p=p)
    state.keys_pressed(2)
    for p in (7, 6, 5):  # back where it began, which is no step, and then on
        state.update(p=p)
    state.keys_pressed(None)
    state.update(p=1)
    seen = []
    while state.history.past:
        state.undo()
        seen.append((state.settings.bins, state.settings.p))
    assert seen == [(12, 5), (12, 6), (12, 4), (6, 4), (State(RECORDS).settings.bins, 4)]


def test_the_history_is_bounded_in_steps_and_in_datasets():
    state = State(RECORDS)
    for runs in range(200, 210 + history.MOST_ENTRIES):
        state.update(runs=runs)
    assert len(state.history.past) == history.MOST_ENTRIES
    for count in range(2, 10):
        state.use(Data.of(RECORDS.select(RECORDS.stations[:count])))
    assert [len(entry.data.records.stations) for entry in state.history.past] == [4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("new", "kept", "words"),
    [
        (RECORDS.select(RECORDS.stations[:3]), (MASK,), ("Kept 1 edit", ": 1 edit, 1 hand-tuned model. Undo")),
        (replace(RECORDS, quantity=Quantity("TEC", "TECU")), (), (": 2 edits, 1 hand-tuned model. Undo",)),
    ],
)
def test_replace_keeps_the_edits_that_apply_and_says_what_it_leaves(new, kept, words):
    state, messages = State(RECORDS), []
    state.on_message = lambda text, good: messages.append(text)
    mending.add(state, [MASK, Edit("break", "S009", "1972")])
    retuning.move_handle(state, "nugget", 0.1)
    before = state.analysis
    replace_with(state, new)
    assert state.records.edits == kept
    assert all(part in messages[-1] for part in words)
    state.undo()
    assert (state.data, state.settings) == (before.data, before.settings)
