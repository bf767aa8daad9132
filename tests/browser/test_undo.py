"""Undo and Redo in the header, and by their keys."""

import pytest
from browsing import TIMEOUT_MS
from playwright.sync_api import expect

from ionotrend.core.saving.csv_tables import monthly_csv


def will(tab, verb, words):
    button = tab.page.get_by_role("button", name=verb, exact=True)
    keys = "Ctrl+Z" if verb == "Undo" else "Ctrl+Shift+Z"
    expected = f"{verb} {words} ({keys})" if words else f"Nothing to {verb.lower()}"
    expect(button).to_have_attribute("data-help", expected, timeout=TIMEOUT_MS)


@pytest.mark.page("variogram")
def test_key_presses_are_one_step_and_a_replace_is_undone_after_a_reload(tab, network):
    will(tab, "Undo", "")
    automatic = tuned = tab.column("fitter", "handles", "amount")
    for _ in range(3):
        tab.page.get_by_role("slider", name="Nugget").press("ArrowUp")
        tuned = tab.column_changes("fitter", "handles", "amount", tuned)
    will(tab, "Undo", "the tuning of the curves' variogram")

    tab.open("Data")
    tab.upload({"few.csv": monthly_csv(network.select(network.stations[:4])).encode()})
    tab.sees("This gives", "recognised")
    tab.click("Replace the records")
    tab.page.get_by_text("1 hand-tuned model. Undo brings").wait_for()
    tab.page.reload()
    will(tab, "Undo", "the loading of foF2 at 4 stations")
    tab.click("Undo")
    tab.sees("at 30 stations")
    tab.open("Variogram")
    assert tab.column("fitter", "handles", "amount") == tuned

    tab.page.keyboard.press("Control+z")
    assert tab.column_changes("fitter", "handles", "amount", tuned) == automatic
    will(tab, "Undo", "")
    tab.page.keyboard.press("Control+Shift+z")
    assert tab.column_changes("fitter", "handles", "amount", automatic) == tuned
    will(tab, "Redo", "the loading of foF2 at 4 stations")

    tab.click("More")
    field = tab.page.locator(".nugget-field input")
    shown = field.input_value()
    field.fill("0.001")
    field.press("Enter")  # from here on, the keys are the page's and not the field's
    typed = tab.column_changes("fitter", "handles", "amount", tuned)
    field.press("Control+z")
    assert tab.column_changes("fitter", "handles", "amount", typed) == tuned
    expect(field).to_have_value(shown, timeout=TIMEOUT_MS)
