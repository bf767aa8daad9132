"""Controls show the state's true value, and change it only at the user's hand."""

from dataclasses import replace

import panel as pn
import pytest
from bokeh.document import Document
from samples import random_field

from ionotrend.core.reading.inputs import Data
from ionotrend.core.records.edits import Edit
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.views.controls import Controls, menu, switch
from ionotrend.dashboard.views.edits import EditList
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.workspace import talk
from ionotrend.dashboard.workspace.state import State


@pytest.fixture
def state():
    return State(random_field(stations=6))


def shown(widget, model):
    """The words that the browser would show as chosen."""
    if isinstance(widget, pn.widgets.Select):
        return dict(model.options)[model.value]
    if isinstance(widget, pn.widgets.RadioButtonGroup):
        return model.labels[model.active]
    return [model.labels[place] for place in model.active]


@pytest.mark.parametrize("drawn_first", [False, True])
@pytest.mark.parametrize(
    ("make", "usual", "odd", "words"),
    [
        (lambda: menu("", {1: "1", 10: "10"}, about="."), 10, 7, "7"),
        (lambda: menu("", {0.5: "0.5 h", 2: "2 h"}, about="."), 2, 1.5, "1.5 h"),
        (lambda: menu("", {0.5: "50%", 1.0: "100%"}, about="."), 1.0, 0.75, "75%"),
        (lambda: menu("", {20: "20", 1000: "1,000"}, about="."), 1000, 2500, "2,500"),
        (lambda: menu("", {1: "1", 2: "2"}, about="."), 2, 2.0000001, "Other: 2.0000001"),
        (lambda: menu("", {(1,): "January", (2,): "February"}, about="."), (2,), (6, 7), "Other: 6, 7"),
        (lambda: menu("", {"a": "A", "b": "B"}, about="."), "b", None, "–"),
        (lambda: switch({0: "First", 2: "Third"}, about="."), 2, 1, "Other: 1"),
        (lambda: pn.widgets.CheckButtonGroup(options=["a", "b"]), ["b"], ["b", "c"], ["b", "Other: c"]),
    ],
)
def test_an_unlisted_value_is_shown_and_never_written_over(state, make, usual, odd, words, drawn_first):
    controls, widget, values, written = Controls(state), make(), [odd], []
    listed = widget.options
    controls.bind(widget, lambda: values[-1], written.append)
    if not drawn_first:
        controls.sync()
    model = widget.get_root(Document())
    controls.sync()
    assert (shown(widget, model), written) == (words, [])
    values.append(usual)
    controls.sync()
    assert (widget.value, widget.options, written) == (usual, listed, [])


def test_the_data_page_shows_the_options_of_a_session_that_is_opened_later(state):
    view = view_of(PAGES["data"], state)
    view.controls.sync()
    menus = {widget: widget.get_root(Document()) for widget in view.view.select(pn.widgets.Select)}
    options = replace(state.data.options, min_days=7, window=1.5)
    state.use(state.data.changed(options=options))
    view.controls.sync()
    assert {"7", "1.5 h"} <= {shown(widget, model) for widget, model in menus.items() if widget.value in (7, 1.5)}
    assert state.data.options == options


def test_every_number_field_is_blank_when_it_has_no_value(state):
    view = view_of(PAGES["variogram"], state)
    fields = view.view.select(pn.widgets.FloatInput)
    assert len(fields) > 4
    for field in fields:
        model = field.get_root(Document())
        view.controls._syncing = True
        field.value = 1.0
        field.value = None
        assert model.value is None, field.label


def test_a_second_press_on_a_list_that_is_out_of_date_removes_nothing(state):
    view = view_of(PAGES["talk"], state)
    before = talk.slides(state.settings)
    for _ in range(2):
        view._received({"action": "remove", "number": 2, "among": len(before)})
    assert talk.slides(state.settings) == talk.replaced(before, 2)


@pytest.mark.parametrize("then_removed", [False, True])
def test_reasons_that_are_typed_while_a_change_is_waiting_all_count(then_removed):
    edit = Edit("break", "S001", "1972-01")
    state = State(Data.of(random_field(stations=6)).with_edits((edit,)))
    edits = EditList(state, Controls(state))
    state.background._changes.append(lambda: lambda: None)  # as if it were under way
    for serial, text in enumerate(("New", "New antenna"), 1):
        edits._received({"action": "reason", "key": str(edit), "text": text, "serial": serial, "finished": False})
    if then_removed:
        edits._received({"action": "remove", "key": str(edit)})
    state.background._work_through()
    assert [edit.reason for edit in state.data.edits] == ([] if then_removed else ["New antenna"])
