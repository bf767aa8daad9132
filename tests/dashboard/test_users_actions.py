"""Random runs of what users do, on every page, with saves and reloads. Every new action belongs here.

Controls are found on the pages themselves, so a new one joins by itself. What is done on a figure or with files has a
rule of its own.
"""

import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import panel as pn
import param
import pytest
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from made_up import made_up_network

from ionotrend.core import Edit, InputError
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.csv_tables import monthly_csv
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.pages.slides import SOURCES
from ionotrend.dashboard.serving import recovery as recovery_module
from ionotrend.dashboard.serving.kept_tab import KeptTab
from ionotrend.dashboard.serving.recovery import Recovery
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.views.sidebar import Sidebar
from ionotrend.dashboard.workspace import mending, retuning, talk, uploads
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.fitting import fitting, target_of
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import ANALYSIS, HANDLES, NAVIGATION, TALK, Settings

NETWORK = made_up_network()
CODES = ("AL945", "BC840", "DB049", "EB040", "IR352", "JR055", "MO155", "NV355", "PQ052", "RL052", "RO041", "WI937")
RECORDS = NETWORK.select(CODES, years=(1978, 1990))
OPENING = Data.of(RECORDS), Settings()
EVERY_PAGE = SOURCES | PAGES
# Cards that need no job. That of the page in use is checked after each action.
CHECKED = {
    "stations": "curves",
    "variogram": "weights",
    "components": "explained",
    "correlation": "score-models",
    "trend": "coefficients",
    "windows": "window-fit",
    "data": "account",
    "one_station": "station-calendar",
}
# They ask a provider, or start minutes of work.
NOT_PRESSED = {"Fetch", "Solar indices", "The 2017 authors' table", "Check this error bar", "Play"}
TYPED = ("", "West", "RL052,DB049", "1984-03")
SOME = st.integers(0, 999)
DESCRIBED = {}  # the numbers that each description has stood for, in all the runs


@cache
def file_of(kind):
    if kind in ("F30", "F30 corrected"):
        months = np.arange(12 * 1976, 12 * 1993)
        values = 0.7 * solar_series().at(months) + 6 * np.sin(months / (9 if kind == "F30" else 14))
        rows = (f"{month // 12},{month % 12 + 1},{value:.1f}" for month, value in zip(months, values, strict=True))
        return Upload("f30.csv", "\n".join(["year,month,F30", *rows]).encode())
    records = {
        "corrected": RECORDS.with_values(RECORDS.values + 0.02 * (RECORDS.time - 1984)),
        "later": NETWORK.select(CODES[:6], years=(1989, 1992)),
        "other": NETWORK.select(("KB547", "PA836", "TO535"), years=(1978, 1990)),
    }[kind]
    return Upload("table.csv", monthly_csv(records).encode())


def work_in(analysis):
    """All that Undo must bring back."""
    return analysis.data.fingerprint, analysis.settings.marked(ANALYSIS | TALK)


def result_of(page, analysis):
    """A card's description, and its numbers or the reason why it has none."""
    card = next(card for card in EVERY_PAGE[page].cards if card.name == CHECKED[page])
    try:
        content = card.content(analysis)
    except InputError as reason:
        return None, str(reason)
    numbers = (content.numbers() if content.numbers else content.frame).select_dtypes("number")
    return (card.name, content.title, content.description), numbers.round(9).to_csv()


def locked_values(analysis):
    values = {}
    for target, tuning in analysis.settings.tunings.items():
        with suppress(InputError):
            there = analysis.changed(target=target)
            if not tuning.locked or target_of(there) != target:
                continue
            model = fitting(there).model
            values |= {(target, handle): retuning.amount(model, handle) for handle in tuning.locked}
    return values


def can_be_used(widget):
    wanted = not isinstance(widget, pn.widgets.FileDropper) and widget.label not in NOT_PRESSED
    return wanted and widget.visible and not widget.disabled


def operate(widget, choice):
    """As the browser would."""
    if isinstance(widget, pn.widgets.Button):
        widget.clicks += 1
    elif isinstance(widget, pn.widgets.CheckButtonGroup):
        pressed = widget.values[choice % len(widget.values)]
        widget.value = [each for each in widget.values if (each in widget.value) != (each == pressed)]
    elif hasattr(widget, "options"):
        widget.value = widget.values[choice % len(widget.values)]
    elif isinstance(widget.value, bool):
        widget.value = not widget.value
    elif isinstance(widget, pn.widgets.TextInput):
        widget.value = TYPED[choice % len(TYPED)]
    elif isinstance(widget, pn.widgets.IntSlider | pn.widgets.IntRangeSlider):
        at = widget.start + choice % (widget.end - widget.start + 1)
        widget.value = (widget.start + choice % 2, max(at, widget.end - 2)) if isinstance(widget.value, tuple) else at
        with param.edit_constant(widget):
            widget.value_throttled = widget.value
    else:
        changed = (widget.value or widget.step) * (0.8, 1.2, 0.999)[choice % 3]
        changed = min(changed, widget.end or np.inf)
        widget.value = round(changed) if isinstance(widget, pn.widgets.IntInput) else changed


@pytest.fixture(autouse=True)
def written_only_when_asked(monkeypatch):
    monkeypatch.setattr(recovery_module, "WRITE_AFTER_SECONDS", 3600)
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)  # no power fails here, and it is slow


class User(RuleBasedStateMachine):
    """The model is a plain list of the work as it stood after each change, and a place in that list."""

    @initialize(prepared=st.booleans(), handle=st.sampled_from(HANDLES[:3]))
    def start(self, prepared, handle):
        """Half of the runs begin with a lock and a proxy of their own, which few would come upon by chance."""
        self.folder, self.page, self.saved, self.checked = Path(tempfile.mkdtemp()), "stations", None, None
        self.open(name=None)
        self.trail, self.place = [work_in(self.state.analysis)], 0
        if prepared:
            self.drop("F30", uploads.use_as_indices)
            self.do("trend", lambda: self.control("trend", "proxies").param.update(value=["F30"]))
            self.do("variogram", lambda: retuning.lock(self.state, handle, True))

    def teardown(self):
        if hasattr(self, "folder"):
            self.state.analysis.jobs.close()
            shutil.rmtree(self.folder)

    def open(self, name):
        self.recovery = Recovery(self.folder, shared=False)
        self.tab = KeptTab(self.recovery, OPENING, "ada", {"tab": [name]} if name else {})
        self.tab.connect("ada")
        self.state, self.views = self.tab.state, {}
        self.state.on_message = self.told

    def told(self, text, good):
        assert "A fault in ionotrend" not in text

    def view(self, page):
        if page not in self.views:
            self.views[page] = Sidebar(self.state) if page == "sidebar" else view_of(EVERY_PAGE[page], self.state)
        self.views[page].controls.sync()
        self.views[page].controls.sync(results=True)
        return self.views[page]

    def control(self, page, css_class):
        return next(each for each in self.view(page).view.select(pn.widgets.Widget) if css_class in each.css_classes)

    def do(self, page, action, may_drop_locks=False):
        """Take the action. If it changed the work, it must be one step, which Undo and Redo retrace exactly."""
        before, locks = self.state.analysis, locked_values(self.state.analysis)
        self.page = page if page in CHECKED else self.page
        with suppress(InputError):
            action()
        after = self.state.analysis
        if not may_drop_locks:
            now = locked_values(after)
            assert all(handle in after.settings.tuning(target).locked for target, handle in locks)
            assert {key: locks[key] for key in locks.keys() & now} == pytest.approx(
                {key: now[key] for key in locks.keys() & now}
            )
        if work_in(after) == work_in(before):
            return
        self.trail[self.place + 1 :] = [work_in(after)]
        self.place += 1
        for move, expected in ((self.state.undo, before), (self.state.redo, after)):
            move()
            assert self.state.data.fingerprint == expected.data.fingerprint
            assert self.state.settings.without(NAVIGATION) == expected.settings.without(NAVIGATION)

    @rule(
        page=st.sampled_from([*EVERY_PAGE, "sidebar", "variogram", "trend"]),
        uses=st.lists(st.tuples(SOME, SOME), min_size=2, max_size=4),
    )
    def use_controls(self, page, uses):
        if page == "one_station":
            self.state.open_station(self.state.unedited.stations[uses[0][0] % len(self.state.unedited.stations)])
        for which, choice in uses:
            widgets = [each for each in self.view(page).view.select(pn.widgets.Widget) if can_be_used(each)]
            widget = widgets[which % len(widgets)]
            note(f"{page}: {widget.label or getattr(widget, 'labels', '')}")
            self.views[page].refresh = lambda: None  # it would build every card
            self.do(page, lambda: operate(widget, choice), may_drop_locks=widget.label == "Lock")  # noqa: B023
            self.results_are_fresh_and_describe_themselves()

    @rule(handle=st.sampled_from(HANDLES), factor=st.sampled_from([0.6, 1.5]), lock=st.booleans())
    def drag_or_lock(self, handle, factor, lock):
        def act():
            fit = fitting(self.state.analysis)
            if handle in fit.tuning.locked or (handle == "north" and not fit.tuning.directional):
                return
            if lock:
                retuning.lock(self.state, handle, True)
            else:
                retuning.move_handle(self.state, handle, factor * retuning.amount(fit.model, handle))

        self.do("variogram", act)

    @rule(
        pick=st.sampled_from(
            [
                ("stations", "station-map", CODES[:5]),
                ("stations", "station-map", CODES[3:]),
                ("stations", "station-map", CODES[:-3]),
                ("trend", "group-map", CODES[:4]),
                ("variogram", "second-effect", ["No drift, two ranges"]),
                ("windows", "windows-ols", [(1979, 1989)]),
            ]
        )
    )
    def pick_on_a_figure(self, pick):
        page, name, keys = pick
        card = next(card for card in PAGES[page].cards if card.name == name)
        self.do(page, lambda: card.on_pick(self.state, list(keys)))

    @rule(code=st.sampled_from(["RL052", "DB049"]), what=st.sampled_from(["mask", "break", "reason", "remove"]))
    def mend(self, code, what):
        def act():
            if what in ("mask", "break"):
                mending.add(self.state, [Edit(what, code, "1984-02", "1985-06")])
            for edit in self.state.data.edits[:1] if what == "reason" else ():
                mending.give_reason(self.state, edit, code)
            for edit in self.state.data.edits[:1] if what == "remove" else ():
                mending.remove(self.state, edit)

        self.do("trend", act)

    @rule(
        use=st.sampled_from(
            [
                ("F30", uploads.use_as_indices),
                ("F30 corrected", uploads.use_as_indices),
                ("corrected", uploads.replace_records),
                ("corrected", uploads.use_as_second_field),
                ("other", uploads.add_records),
                ("later", uploads.extend_records),
            ]
        )
    )
    def drop_a_file(self, use):
        self.drop(*use)

    def drop(self, kind, use):
        self.state.hold(DroppedFiles([file_of(kind)]))
        page = "correlation" if use is uploads.use_as_second_field else "trend"
        self.do(page, lambda: self.state.change_data(use), may_drop_locks=use is uploads.replace_records)
        self.state.hold(DroppedFiles())

    @rule(action=st.sampled_from(["add", "reword", "move", "remove", "open"]), number=SOME)
    def change_the_talk(self, action, number):
        slides, state = talk.slides(self.state.settings), self.state
        if action == "add" or not slides:
            self.do("talk", lambda: state.update(talk=talk.with_card(state.settings, self.page, CHECKED[self.page])))
            return
        number = len(slides) - 1 - number % min(len(slides), 2)  # the user's own come last
        message = {"action": action, "number": number, "among": len(slides), "to": 0}
        message |= {"part": "notes", "text": "Long " * 1200, "serial": 1, "finished": True}
        self.do("talk", lambda: self.view("talk")._received(message), may_drop_locks=action == "open")

    @rule()
    def save_or_open_a_session(self):
        if saved := self.saved:
            self.do("trend", lambda: self.state.change_data(lambda _: uploads.open_session(saved.file)), True)
            assert self.state.records.fingerprint == saved.records
            assert self.state.settings.marked(ANALYSIS | TALK) == saved.settings
        file, (_, chosen) = Upload("work.ionotrend", save_session(self.state.analysis)), work_in(self.state.analysis)
        self.saved = (
            None if saved else SimpleNamespace(file=file, records=self.state.records.fingerprint, settings=chosen)
        )

    @rule()
    def reload(self):
        before = self.state.settings
        self.recovery.flush()
        self.state.analysis.jobs.close()
        self.open(self.tab.name)
        assert self.state.settings.without(NAVIGATION) == before.without(NAVIGATION)

    @rule(steps=st.sampled_from([-1, -2, -3, 1, 2]))
    def undo_or_redo(self, steps):
        for _ in range(abs(steps)):
            self.state.undo() if steps < 0 else self.state.redo()
        self.place = min(max(self.place + steps, 0), len(self.trail) - 1)

    @invariant()
    def the_work_is_where_the_history_has_led(self):
        assert work_in(self.state.analysis) == self.trail[self.place]

    @invariant()
    def results_are_fresh_and_describe_themselves(self):
        analysis = self.state.analysis
        moment = self.page, analysis.data.fingerprint, analysis.settings
        if moment == self.checked:
            return
        self.checked = moment
        description, numbers = result_of(self.page, analysis)
        fresh = Analysis(*load_session(Upload("fresh.ionotrend", save_session(analysis))))
        assert result_of(self.page, fresh)[1] == numbers
        assert description is None or DESCRIBED.setdefault(description, numbers) == numbers


TestUser = User.TestCase
TestUser.settings = settings(
    max_examples=int(os.environ.get("USER_RUNS", 12)),
    stateful_step_count=14,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],  # shrinking would take many minutes, and a run is short enough to read
)
