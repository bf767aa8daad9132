"""Tabs' work through reloads, restarts and pruning, without a browser."""

import json
import os
import shutil
import tempfile
import threading
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from samples import ROOT, random_field

from ionotrend.core import Terms, VariogramModel
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.session_file import to_plain
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.serving import pruning
from ionotrend.dashboard.serving import recovery as recovery_module
from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.serving.recovery import Recovery
from ionotrend.dashboard.serving.work_store import Standing, tab_key
from ionotrend.dashboard.workspace import retuning, uploads
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.history import History
from ionotrend.dashboard.workspace.sessions import load_session
from ionotrend.dashboard.workspace.settings import Settings, Tuning

OPENING = Data.of(random_field(stations=4, months=24)), Settings()
VISITORS = ("ada", "ben", "cyd")


@pytest.fixture(autouse=True)
def written_only_when_asked(monkeypatch):
    monkeypatch.setattr(recovery_module, "WRITE_AFTER_SECONDS", 3600)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # no power fails here, and it is slow


def opened(recovery, visitor="ada", name=None, opening=OPENING, **query):
    tab = KeptTab(recovery, opening, visitor, query | ({"tab": [name]} if name else {}))
    tab.offered, tab.troubles = tab.offers(), []
    tab.connect(visitor, tab.troubles.append)
    return tab


def table(mark, rows=1):
    lines = (
        f"U{mark},50,10,{1900 + row // 12},{row % 12 + 1},{5 + hash((mark, row)) % 997 / 100}" for row in range(rows)
    )
    return Upload("own.csv", "\n".join(["station,lat,lon,year,month,foF2", *lines]).encode())


def upload(tab, mark, rows=1):
    tab.state.hold(DroppedFiles([table(mark, rows)]))
    tab.state.change_data(uploads.replace_records, lambda: tab.state.hold(DroppedFiles()))


def tune(tab, mark):
    retuning.tune(tab.state, Tuning(model=VariogramModel("exponential", 0.1, 0.5, 0.001 * mark)))


def shown(state):
    return (
        state.records.fingerprint,
        state.data.options,
        repr(replace(state.settings, page="data")),
        state.dropped_files.uploads,
    )


def folder_bytes(folder):
    return sum(path.stat().st_size for path in folder.glob("*"))


UNTOUCHED = shown(KeptTab(None, OPENING, "", {}).state)


@dataclass
class Away:
    """A tab that has closed, or is waiting for the server."""

    visitor: str
    name: str | None  # None for work that was replaced in its tab
    work: tuple
    answered: bool = False


class Visitors(RuleBasedStateMachine):
    """The model is a plain list of what each tab last showed. Every change bears a mark that no other has."""

    MOST_BYTES = 45 * pruning.RECORD_BYTES  # more than the three visitors can fill, and less than a flood does

    @initialize(shared=st.booleans())
    def start(self, shared):
        self.folder, self.shared = Path(tempfile.mkdtemp()), shared
        self.recovery = Recovery(self.folder, shared, self.MOST_BYTES)
        self.open, self.away, self.marks, self.flooded = [], [], 0, False
        self.open_tab("ada")

    def teardown(self):
        if hasattr(self, "folder"):
            shutil.rmtree(self.folder)

    def pick(self, index):
        return self.open[index % len(self.open)]

    def mark(self):
        self.marks += 1
        return self.marks

    def visit(self, visitor, name=None):
        # Without a password there is one user, who has one browser here.
        tab = opened(self.recovery, visitor if self.shared else "ada", name)
        tab.visitor = visitor if self.shared else "ada"
        self.open.append(tab)
        return tab

    def leave(self, tab):
        tab.close()
        self.open.remove(tab)
        self.away.append(Away(tab.visitor, tab.name, shown(tab.state)))

    @rule(visitor=st.sampled_from(VISITORS))
    def open_tab(self, visitor):
        assert shown(self.visit(visitor).state) == UNTOUCHED

    @precondition(lambda self: self.open)
    @rule(index=st.integers(0, 9), how=st.sampled_from(["tune", "setting", "option", "drop", "upload"]))
    def change(self, index, how):
        tab, mark = self.pick(index), self.mark()
        if how == "tune":
            tune(tab, mark)
        elif how == "setting":
            tab.state.update(trend=TrendSpec(terms=Terms("sunspots")), runs=1000 + mark)
        elif how == "option":
            tab.state.read_with(hour=mark / 100)
        elif how == "drop":
            tab.state.hold(tab.state.dropped_files.added(table(mark)).corrected(None, time_zone="9"))
        else:
            upload(tab, mark)

    @precondition(lambda self: self.open)
    @rule(index=st.integers(0, 9))
    def reload(self, index):
        old = self.pick(index)
        new = KeptTab(self.recovery, OPENING, old.visitor, {"tab": [old.name]})  # asked for while the old one is up
        old.close()
        new.connect(old.visitor)
        old.close()  # as when its Bokeh session expires
        new.visitor, new.offered, self.open[self.open.index(old)] = old.visitor, [], new
        assert (new.name, shown(new.state)) == (old.name, shown(old.state))

    @precondition(lambda self: self.open)
    @rule(index=st.integers(0, 9), visitor=st.sampled_from(VISITORS))
    def follow_link(self, index, visitor):
        original = self.pick(index)
        tab = self.visit(visitor, original.name)
        own = [other for other in self.open[:-1] if (other.visitor, other.name) == (tab.visitor, original.name)]
        gone = [away for away in self.away if (away.visitor, away.name) == (tab.visitor, original.name)]
        if gone and not own:
            self.came_back(gone[0], tab)
        else:
            assert shown(tab.state) == (shown(own[0].state) if own else UNTOUCHED)
            assert (tab.name != original.name) == bool(own)

    @precondition(lambda self: self.open)
    @rule(index=st.integers(0, 9))
    def close(self, index):
        self.leave(self.pick(index))

    @rule(crash=st.booleans())
    def restart(self, crash):
        if crash:
            self.recovery.flush()
        for tab in list(self.open):
            self.leave(tab)
        if not crash:
            self.recovery.flush()
        self.recovery = Recovery(self.folder, self.shared, self.MOST_BYTES)

    @precondition(lambda self: any(away.name for away in self.away))
    @rule(index=st.integers(0, 9))
    def come_back(self, index):
        named = [away for away in self.away if away.name]
        away = named[index % len(named)]
        self.came_back(away, self.visit(away.visitor, away.name))

    def came_back(self, away, tab):
        assert shown(tab.state) == away.work or (away.answered == "pruned" and shown(tab.state) == UNTOUCHED)
        self.away.remove(away)

    @rule(visitor=st.sampled_from(VISITORS), index=st.integers(0, 9), restore=st.booleans(), tuned=st.booleans())
    def answer(self, visitor, index, restore, tuned):
        tab = self.visit(visitor)
        if not tab.offered:
            return
        offer = tab.offered[index % len(tab.offered)]
        work = shown(self.state_of(offer))
        if tuned:
            tune(tab, self.mark())
        if restore:
            self.away.append(Away(tab.visitor, None, shown(tab.state)))
            tab.restore(offer)
            assert shown(tab.state) == work
        else:
            tab.dismiss(offer)
        for away in self.away:
            away.answered = away.answered or (away.visitor, away.work) == (tab.visitor, work)

    def state_of(self, offer):
        work = self.recovery.take(offer)
        tab = KeptTab(None, (work.data, work.settings), "", {})
        tab.state.hold(work.dropped_files)
        return tab.state

    @precondition(lambda self: self.shared and not self.flooded and self.marks > 1)
    @rule()
    def flood(self):
        """Another visitor leaves more work behind than there is room for."""
        self.flooded = True
        for _ in range(46):
            tab = opened(self.recovery, "flooder")
            tab.state.update(runs=1000 + self.mark())
            tab.close()
        self.recovery.flush()
        assert len(list(self.folder.glob("*.json"))) <= 45
        for away in self.away:
            away.answered = away.answered and "pruned"

    @invariant()
    def each_visitor_is_offered_their_own_work_and_all_of_it(self):
        for visitor in VISITORS if self.shared else VISITORS[:1]:
            left = {away.work for away in self.away if away.visitor == visitor and not away.answered}
            in_sight = {shown(tab.state) for tab in self.open if tab.visitor == visitor}
            offered = [shown(self.state_of(offer)) for offer in self.recovery.offers(visitor)]
            assert len(offered) == len(set(offered))
            assert set(offered) == left - in_sight - {UNTOUCHED}


TestVisitors = Visitors.TestCase
TestVisitors.settings = settings(max_examples=30, stateful_step_count=20)


def test_reloads_and_links_leave_nothing_behind(tmp_path):
    recovery = Recovery(tmp_path, shared=True)
    tab, idle = opened(recovery), opened(recovery, "ben", years=["1970-1970"], page=["trend"])
    tune(tab, 1)
    for _ in range(120):
        tab.close(), idle.close()
        tab, idle = opened(recovery, name=tab.name), opened(recovery, "ben", idle.name, years=["1970-1970"])
    recovery.flush()
    assert [path.stem for path in tmp_path.glob("*.json")] == [tab_key("ada", tab.name)]


def test_work_goes_through_its_standings(tmp_path):
    recovery = Recovery(tmp_path, shared=True)
    tab, seen = opened(recovery), []
    steps = [
        lambda: tab.state.update(page="trend"),
        lambda: tab.state.update(cloud=True),
        lambda: tab.state.update(cloud=False),
        lambda: tab.state.update(p=2),
        lambda: tab.state.update(theme="dark"),
        tab.close,
        lambda: opened(recovery).dismiss(recovery.offers("ada")[0]),
        lambda: opened(recovery, name=tab.name),
    ]
    for step in steps:
        step()
        seen.append(recovery.standing(tab_key("ada", tab.name)).value)
    assert seen == ["untouched", "open", "untouched", "open", "open", "left", "answered", "open"]


def test_data_are_stored_once_and_go_with_their_last_tab(tmp_path):
    recovery = Recovery(tmp_path, shared=False)
    tabs = [opened(recovery), opened(recovery)]
    for hour in range(4):
        for tab in tabs:
            upload(tab, hour // 2, rows=600)
            tab.state.read_with(hour=hour)
            recovery.flush()
        assert len(list(tmp_path.glob("*.dataset"))) == 2 + hour // 2  # Undo leads back to the earlier ones
    assert not list(tmp_path.glob("*.upload"))
    for tab in tabs:
        tab.state.take_up(*OPENING, DroppedFiles(), History())
    recovery.flush()
    assert not list(tmp_path.iterdir())


def test_room_is_made_from_answered_work_and_then_from_the_visitor_who_takes_most(tmp_path, monkeypatch):
    monkeypatch.setattr(pruning, "RECORD_BYTES", 0)
    recovery = Recovery(tmp_path, shared=True, most_bytes=150_000)
    light, answered = opened(recovery, "ben"), opened(recovery, "cyd")
    for mark, tab in enumerate((light, answered), 1):
        tune(tab, mark)
        tab.close()
    answered.dismiss(recovery.offers("cyd")[0])
    for mark in range(12):
        heavy = opened(recovery)
        upload(heavy, mark, rows=3000)
        recovery.flush()
        heavy.close()
        assert folder_bytes(tmp_path) <= 150_000
    assert (
        recovery.standing(tab_key("ben", light.name)) is recovery.standing(tab_key("ada", heavy.name)) is Standing.LEFT
    )
    assert recovery.standing(tab_key("cyd", answered.name)) is Standing.UNTOUCHED
    assert 1 < len(recovery.offers("ada")) < 12


def test_a_tab_is_told_while_its_work_cannot_be_kept(tmp_path):
    (tmp_path / "folder").write_text("in the way")
    recovery = Recovery(tmp_path / "folder", shared=False)
    tab, small = opened(recovery), Recovery(tmp_path / "small", shared=False, most_bytes=100)
    cramped = opened(small)
    tune(tab, 1), tune(cramped, 1)
    recovery.flush(), small.flush()
    assert opened(recovery, name=tab.name).state.settings == tab.state.settings
    (tmp_path / "folder").unlink()
    recovery.flush()
    assert (tab.troubles, cramped.troubles) == (
        ["The server cannot write to its data folder.", ""],
        [recovery_module.NO_ROOM],
    )


@pytest.mark.parametrize(("before", "after", "offered"), [(False, False, 1), (True, False, 0), (False, True, 0)])
def test_only_a_lone_users_work_is_offered_to_another_browser(tmp_path, before, after, offered):
    recovery = Recovery(tmp_path, shared=before)
    tune(opened(recovery), 1)
    recovery.flush()
    assert len(Recovery(tmp_path, shared=after).offers("ben")) == offered


def test_a_slow_duplicate_does_not_overwrite_newer_work(tmp_path):
    recovery = Recovery(tmp_path, shared=False)
    first = opened(recovery)
    tune(first, 1)
    duplicate = KeptTab(recovery, OPENING, "ada", {"tab": [first.name]})
    tune(first, 2)
    first.close()
    duplicate.connect("ada")
    assert shown(opened(recovery, name=first.name).state) == shown(first.state) != shown(duplicate.state)


def test_a_restart_on_other_files(tmp_path):
    recovery, other = Recovery(tmp_path, shared=False), (Data.of(random_field(1, stations=3)), Settings())
    worked, idle = opened(recovery), opened(recovery)
    worked.state.update(p=2)
    recovery.flush()
    recovery = Recovery(tmp_path, shared=False)
    worked, idle = (opened(recovery, name=tab.name, opening=other) for tab in (worked, idle))
    assert (len(worked.state.records.stations), worked.state.settings.p) == (4, 2)
    assert "started on others" in worked.notice
    assert (len(idle.state.records.stations), idle.notice) == (3, "")


@pytest.mark.parametrize("pattern", ["*.dataset", "*.indices"])
def test_damaged_work_is_reported_and_left_alone(tmp_path, pattern):
    recovery = Recovery(tmp_path, shared=False)
    tab = opened(recovery)
    tune(tab, 1)
    recovery.flush()
    next(tmp_path.glob(pattern)).write_bytes(b"PK")
    (tmp_path / "other.json").write_text("[1")
    again = opened(Recovery(tmp_path, shared=False), name=tab.name)
    assert "could not be read back" in again.notice
    assert again.name != tab.name


def test_work_that_version_0_1_kept_is_offered(tmp_path):
    session = ROOT / "tests" / "stored" / "version-1.ionotrend"
    data, chosen = load_session(session)
    shutil.copy(session, tmp_path / "abc.ionotrend")
    old = {"data": "abc.ionotrend", "origin": None, "settings": to_plain(chosen), "summary": "", "precious": True}
    (tmp_path / f"{tab_key('ada', 'old')}.json").write_text(json.dumps(old))
    recovery = Recovery(tmp_path, shared=True)
    tab = opened(recovery)
    tab.restore(tab.offered[0])
    recovery.flush()
    assert (tab.state.data.fingerprint, tab.state.settings) == (data.fingerprint, chosen)
    assert opened(Recovery(tmp_path, shared=True), name="old").state.settings == chosen


def test_offers_say_what_was_changed(tmp_path):
    recovery = Recovery(tmp_path, shared=False)
    first, second = opened(recovery), opened(recovery)
    retuning.refit(first.state, family="gaussian")
    second.state.read_with(statistic="mean")
    first.close(), second.close()
    assert {offer.record.summary.split(";")[0] for offer in recovery.offers("ada")} == {
        "family gaussian",
        "statistic mean",
    }


def test_the_history_comes_back_after_a_restart_and_an_undone_tab_is_not_offered(tmp_path):
    recovery = Recovery(tmp_path, shared=False)
    tab = opened(recovery)
    seen = [shown(tab.state)]
    for change in (lambda: tune(tab, 1), lambda: upload(tab, 2), lambda: tab.state.read_with(hour=3)):
        change()
        seen.append(shown(tab.state))
    for move, expected in [("undo", seen[place]) for place in (2, 1, 0)] + [("redo", each) for each in seen[1:]]:
        recovery.flush()
        recovery = Recovery(tmp_path, shared=False)
        assert len(recovery.offers("ada")) == (shown(tab.state) != UNTOUCHED)
        tab = opened(recovery, name=tab.name)
        getattr(tab.state, move)()
        assert shown(tab.state) == expected


def test_damage_in_the_history_costs_only_the_steps_beyond_it(tmp_path):
    recovery = Recovery(tmp_path, shared=False)
    tab = opened(recovery)
    upload(tab, 1)
    tab.state.update(p=2)
    recovery.flush()
    (tmp_path / f"{OPENING[0].dataset.fingerprint}.dataset").write_bytes(b"PK")
    again = opened(Recovery(tmp_path, shared=False), name=tab.name)
    assert shown(again.state) == shown(tab.state)
    assert [entry.words for entry in again.state.history.past] == ["the change to p 2"]
    assert "Undo" in again.notice


@pytest.mark.parametrize("pattern", ["*.dataset", "*.indices", "*.upload"])
@pytest.mark.parametrize("restart", [False, True])
def test_a_damaged_part_is_written_again_for_later_work(tmp_path, pattern, restart):
    recovery = Recovery(tmp_path, shared=False)
    for mark in (1, 2):
        tab = opened(recovery)
        tab.state.hold(DroppedFiles([table(0)]))
        tune(tab, mark)
        recovery.flush()
        if mark == 1:
            next(tmp_path.glob(pattern)).write_bytes(b"PK")
            recovery = Recovery(tmp_path, shared=False) if restart else recovery
    assert shown(opened(Recovery(tmp_path, shared=False), name=tab.name).state) == shown(tab.state)


@pytest.mark.parametrize("most_bytes", [100, pruning.MOST_BYTES])
def test_a_reloaded_tab_is_told_again_that_its_work_is_not_kept(tmp_path, most_bytes):
    folder = tmp_path / "folder"
    if most_bytes > 100:
        folder.write_text("in the way")
    recovery = Recovery(folder, shared=False, most_bytes=most_bytes)
    tab = opened(recovery)
    tune(tab, 1)
    recovery.flush()
    again = KeptTab(recovery, OPENING, "ada", {"tab": [tab.name]})
    tab.close()
    again.connect("ada", (troubles := []).append)
    assert recovery._timer  # so it hears without any further change
    recovery.flush()
    assert troubles == tab.troubles != []
    assert shown(again.state) == shown(tab.state)


def plan_waiting(name):
    return Batch([partial(RELEASED.wait, 30)], list)


RELEASED = threading.Event()


def test_a_cancelled_job_stays_cancelled_after_a_restart(tmp_path):
    def running(tab, name):
        return tab.state.analysis.jobs.get(name, plan_waiting, name).progress.running

    recovery = Recovery(tmp_path, shared=False)
    tab = opened(recovery)
    try:
        assert running(tab, "stopped") and running(tab, "left")
        tab.state.toggle_job("stopped")
        recovery.flush()
        tab = opened(Recovery(tmp_path, shared=False), name=tab.name)
        assert (running(tab, "stopped"), running(tab, "left")) == (False, True)
        tab.state.toggle_job("stopped")
        assert running(tab, "stopped") and not tab.state.analysis.jobs.cancelled
    finally:
        RELEASED.set()
