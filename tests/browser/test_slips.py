"""Keys, clicks and reloads that must not lose work."""

import re

import pytest
from browsing import TIMEOUT_MS
from playwright.sync_api import expect

from ionotrend.core.arrays import month_label
from ionotrend.dashboard.figures.variogram.field_map import month_name
from ionotrend.dashboard.workspace.talk import LONGEST_TITLE

FEW = "years=1990-2005&station=BC840&station=BJJ32&station=JR055&station=RL052"
PICKED = "source(args[0], 'stations').selected.indices"


def holds(field, text):
    expect(field).to_have_value(text, timeout=TIMEOUT_MS)


def would_undo(tab, words):
    button = tab.page.get_by_role("button", name="Undo", exact=True)
    expect(button).to_have_attribute("data-help", re.compile(words), timeout=TIMEOUT_MS)


def box_around(tab, card, code):
    row = next(row for row, tip in enumerate(tab.column(card, "stations", "tip")) if code in tip)
    x, y = tab.mark(card, "stations", row)
    tab.drag((x - 5, y - 5), (x + 5, y + 5))


def slip_on_map(tab, card, marked, code, other):
    """`marked` is the layer that the server fills with the chosen stations."""

    def shows(count):
        tab.until(
            f"{PICKED}.length === args[2] && column(args[0], args[1], 'x').length === args[2]", card, marked, count
        )

    box_around(tab, card, code)
    shows(1)
    tab.page.keyboard.press("Escape")
    shows(1)
    tools = tab.page.locator(f".{card}")
    tools.get_by_title("Reset").click()
    shows(1)
    x, y = tab.pixel(card, *tab.script("[figure(args[0]).x_range.start, figure(args[0]).y_range.start]", card))
    tools.get_by_title("Lasso Select").click()
    tab.drag((x + 4, y - 4), (x + 16, y - 4), (x + 16, y - 16))
    shows(1)
    tools.get_by_title("Box Select").click()
    tab.page.keyboard.down("Shift")
    box_around(tab, card, other)
    tab.page.keyboard.up("Shift")
    shows(2)


@pytest.fixture
def open_few(open_tab, network_server):
    """With few stations and years selected, so that the pages are quick."""
    return lambda query: open_tab(network_server, f"?{query}&{FEW}")


def test_esc_reset_and_an_empty_lasso_change_nothing_on_any_map(open_few):
    tab = open_few("page=stations")
    slip_on_map(tab, "station-map", "selected", "BC840", "BJJ32")
    assert tab.selection() == ["BC840", "BJJ32"]
    tab.open("Data")
    slip_on_map(tab, "catalogue", "chosen", "AS00Q", "GU513")
    tab.sees("at AS00Q, GU513", "plan")


def test_a_drawn_group_is_kept_and_named_as_it_is_typed(open_few):
    tab = open_few("page=trend")
    slip_on_map(tab, "group-map", "group 0", "BC840", "BJJ32")
    name = tab.page.get_by_label("Its name")
    name.click(click_count=3)
    tab.page.keyboard.type("Far ")
    tab.sees("to draw Far;", "group-map")
    tab.page.keyboard.type("west")  # the server has tidied the space away, and the field has not
    tab.sees("to draw Far west;", "group-map")
    expect(name).to_be_focused()


def test_slides_outlast_double_clicks_and_their_text_a_reload(open_few):
    tab = open_few("page=talk")
    title, notes = tab.page.get_by_label("Title of slide 1"), tab.page.get_by_label("Notes for slide 1")
    tab.page.get_by_label("Remove slide 1").dblclick(delay=80)
    tab.page.get_by_label("Move slide 2 up").dblclick(delay=80)
    holds(title, "How far do stations repeat each other?")
    would_undo(tab, "the move of a slide")
    tab.sees("has 8 slides")

    before = notes.input_value()
    notes.click(click_count=3)
    tab.page.keyboard.type("One ")
    would_undo(tab, "the change to slide 1")
    tab.page.keyboard.type("run")
    tab.page.keyboard.press("Control+z")
    holds(notes, before)
    expect(notes).to_be_focused()
    would_undo(tab, "the move of a slide")

    title.click(click_count=3)
    tab.page.keyboard.insert_text("x" * (LONGEST_TITLE + 1))
    tab.page.get_by_text(f"holds {LONGEST_TITLE} characters").wait_for()
    long_notes = "A line of the notes.\n" * 400
    notes.fill(long_notes)
    tab.page.keyboard.type("Half a wo")
    tab.page.reload()
    holds(notes, long_notes + "Half a wo")
    tab.sees("Half a wo", "slide-preview")


def test_edits_outlast_double_clicks_and_their_reasons_a_reload(open_few):
    tab = open_few("open=RL052")
    edits = tab.page.locator("#station .edit-list .what")
    reason = tab.page.get_by_label("Reason", exact=True)
    tab.click("Mask a stretch")
    for count, year in enumerate(("1991", "1993"), 1):
        tab.page.get_by_label("From", exact=True).fill(year)
        reason.fill("New ant")
        tab.page.get_by_role("button", name="Apply").dblclick(delay=150)
        expect(edits).to_have_count(count, timeout=TIMEOUT_MS)
        holds(reason, "")
    assert not tab.page.get_by_text("Type a month").count()

    first = tab.page.get_by_label("From", exact=True)
    first.press_sequentially("1995-0")
    reason.click()
    tab.page.keyboard.type("For the next")
    listed = tab.page.locator("#station").get_by_label("Reason for: Mask on RL052 from 1993")
    listed.press("End")
    tab.page.keyboard.type("enna")
    tab.page.reload()
    would_undo(tab, "the reason for the mask")
    holds(listed, "New antenna")
    holds(reason, "For the next")
    holds(first, "1995-0")
    tab.page.locator("#station .edit-list").get_by_text("Remove").first.dblclick(delay=400)
    would_undo(tab, "the removal of")
    tab.settle()
    expect(edits).to_have_text(["Mask on RL052 from 1993-01 to 1993-12"])


def test_the_script_has_the_month_that_is_playing_and_no_field_says_nan(open_few):
    tab = open_few("page=variogram")
    tab.click("More")
    lag = tab.page.get_by_label("Maximum lag (km)")
    lag.fill("-5")
    lag.press("Enter")
    tab.page.locator("#messages .bad:not([hidden])").wait_for()
    holds(lag, "")

    tab.reveal("field")
    title = tab.page.locator(".field .title")
    first = title.inner_text()
    tab.click("Play")
    expect(title).not_to_have_text(first, timeout=TIMEOUT_MS)
    tab.click("Python")
    tab.page.locator("#script[open]").wait_for()
    script = tab.page.locator("#script pre").inner_text()
    (month,) = (month for month in range(12 * 1990, 12 * 2006) if month_label(month) in script)
    assert month_name(month, False) not in first
    tab.page.get_by_text("Play", exact=True).wait_for()
    tab.sees(month_name(month, False), "field")
