import re

import numpy as np
import pytest
from browsing import TIMEOUT_MS
from playwright.sync_api import expect


def station(tab, code):
    tips = tab.column("station-map", "stations", "tip")
    return tab.mark("station-map", "stations", next(index for index, tip in enumerate(tips) if code in tip))


def test_hover_click_box_and_lasso_on_the_map(tab, open_tab, network_server, network):
    tab.page.mouse.move(*station(tab, "BC840"))
    tab.page.locator(".bk-Tooltip").get_by_text("Boulder").wait_for()
    tab.page.mouse.click(*station(tab, "BC840"))
    tab.sees("Boulder (BC840), at", "station-finding")
    assert len(tab.selection()) == 30
    tab.click("Only this station")
    tab.click("Close")
    tab.sees(f"Boulder (BC840) gave {network.select('BC840').observed.sum()} monthly values")
    tab.until("column('curves', 'others', 'tip').length === 29")
    assert "30 stations" in open_tab(network_server).text()  # another tab has its own state

    (left, top), (right, bottom) = station(tab, "MI540"), station(tab, "TO535")
    tab.drag((left - 6, top - 5), (right + 6, bottom + 6))
    tab.sees("2 stations gave")
    assert set(tab.selection()) == {"MI540", "TO535"}

    tab.page.locator(".station-map").get_by_title("Lasso Select").click()
    x, y = station(tab, "BJJ32")
    tab.drag((x - 6, y - 5), (x + 9, y - 5), (x + 9, y + 9), (x - 6, y + 9))
    tab.sees("Bermuda (BJJ32) gave")


def test_list_band_curves_and_projections(tab, network):
    tab.page.get_by_label("Search stations").fill("wallops")
    tab.click("These")
    tab.sees("2 stations gave")
    tab.page.get_by_label("Search stations").fill("")
    tab.click("All")
    tab.sees("30 stations gave")

    box = tab.page.locator(".band .noUi-handle-lower").bounding_box()
    tab.drag((box["x"] + 5, box["y"] + 5), (box["x"] + 170, box["y"] + 5))
    tab.until("column('curves', 'others', 'tip').length > 15")
    lowest = float(tab.page.locator(".band .noUi-handle-lower").get_attribute("aria-valuenow"))
    assert set(tab.selection()) == set(network.select(latitudes=(lowest, 90)).stations)

    selection = tab.selection()
    row, month = np.unravel_index(np.nanargmax(network.values), network.values.shape)  # clear of the other curves
    tab.page.mouse.click(*tab.pixel("curves", network.time[month], network.values[row, month]))
    tab.sees(network.stations[row], "station-finding")
    assert tab.selection() == selection
    tab.page.keyboard.press("Escape")

    old = tab.column("station-map", "stations", "x")
    tab.click("North polar")
    tab.column_changes("station-map", "stations", "x", old)
    tab.click("Anomalies")
    tab.sees("Departure from", "curves")


def most_in_flight(tab):
    """The most requests for results that were ever unanswered together, from the messages."""
    waiting, most = set(), 0
    for frame in tab.frames:
        if isinstance(frame, str):
            waiting |= set(re.findall(r'\[\[([0-9.]+),"[a-z]+",[^,]+,false\]\]', frame))
            waiting -= set(re.findall(r'\["number", ?\[([0-9.]+)\]', frame))
            most = max(most, len(waiting))
    return most


@pytest.mark.page("variogram")
def test_results_follow_each_handle_before_it_is_released(tab):
    tab.sees("for each degree northwards")
    tab.sees("and not the trend")
    automatic = tab.text()
    tab.tick("Same range both ways")
    tab.until("column('fitter', 'handles', 'name').length === 4")
    tab.click("More")
    drags = [("nugget", 0, -50), ("sill", 0, -20), ("range", 110, 0), ("north", -40, 0)]
    for index, (handle, right, down) in enumerate(drags):
        x, y = tab.mark("fitter", "handles", index)
        weights, mean = tab.column("weights", "stations", "value"), tab.column("effect", "weighted", "y")
        error, amounts = tab.text("cross-validation"), tab.column("fitter", "handles", "amount")
        tab.press_and_move((x, y), (x + right, y + down))
        followed, dragged = tab.column("fitter", "misfit", "text"), tab.column("fitter", "handles", "amount")
        assert [old != new for old, new in zip(amounts, dragged, strict=True)] == [row == index for row in range(4)]
        tab.column_changes("weights", "stations", "value", weights)
        tab.until("column('effect', 'weighted', 'y')[0] !== args[0]", mean[0])
        tab.until("!figure('fitter').dragging.waitingFor")
        tab.settle()
        held = tab.column("weights", "stations", "value"), tab.text("cross-validation")
        assert held[1] != error
        tab.page.mouse.up()
        expect(tab.page.locator(f".{handle}-field input")).to_have_value(
            f"{float(f'{dragged[index]:.4g}'):g}", timeout=TIMEOUT_MS
        )
        tab.settle()
        across, up = (tab.column("fitter", "handles", side)[3] for side in "xy")
        curve = (tab.column("fitter", "north model", side) for side in "xy")
        assert up == pytest.approx(np.interp(across, *curve), rel=0.01)  # wherever the server has put it back
        assert tab.column("fitter", "misfit", "text") == followed  # the browser's arithmetic is the server's
        assert (tab.column("weights", "stations", "value"), tab.text("cross-validation")) == held  # the last position
    assert most_in_flight(tab) == 1

    before = tab.column("fitter", "handles", "amount")
    tab.page.get_by_role("slider", name="N–S range").press("Shift+ArrowRight")
    assert tab.column_changes("fitter", "handles", "amount", before)[3] > before[3]
    tab.column_changes("weights", "stations", "value", held[0])
    for _ in range(6):  # each drag is one step
        before = tab.column("fitter", "handles", "amount")
        tab.click("Undo")
        tab.column_changes("fitter", "handles", "amount", before)
    tab.sees("The automatic model")
    tab.settle()
    assert tab.text() == automatic


@pytest.mark.page("variogram")
def test_rows_of_the_comparison_and_the_map(tab):
    tab.page.locator(".second-effect tr", has_text="No drift, two ranges").click()
    tab.sees("times as far east–west as north–south")
    expect(tab.page.locator(".bk-Checkbox", has_text="Same range both ways").locator("input")).not_to_be_checked()
    tab.click("As in the papers")
    tab.page.locator(".second-effect tr[aria-current]", has_text="As in the papers").wait_for()
    tab.click("Auto-fit")
    tab.sees("so the mean is taken at")
    tab.settle()
    title = tab.page.locator(".field .title")
    first = title.inner_text()
    tab.click("Play")
    expect(title).not_to_have_text(first, timeout=TIMEOUT_MS)
    tab.click("Pause")
    tab.click("Anomalies")
    tab.sees("less the month's mean and a gradient", "field")
    tab.click("As in the papers")
    tab.sees("independent ones")
    tab.drag_handle("range", 40, 0)
    tab.sees("hand-tuned")
    tab.open("Components")
    tab.sees("hand-tuned for the mean")


@pytest.mark.page("variogram")
def test_fields_locks_cloud_and_cm2(tab):
    tab.click("More")
    expect(tab.page.locator(".range-field input")).not_to_have_value("", timeout=TIMEOUT_MS)
    tab.page.locator(".range-field input").fill("3000")
    tab.page.keyboard.press("Enter")
    tab.sees("range 3,000 km")
    tab.page.locator(".range-lock input").check()
    tab.until("column('fitter', 'handles', 'locked')[2]")
    before = tab.column("fitter", "model", "y")
    tab.click("Auto-fit")
    tab.column_changes("fitter", "model", "y", before)
    tab.sees("range 3,000 km")

    tab.tick("Show the cloud of pairs")
    heights = tab.column_changes("fitter", "cloud", "y", [])
    tab.page.mouse.click(*tab.mark("fitter", "cloud", heights.index(sorted(heights)[int(0.96 * len(heights))])))
    tab.sees("km apart", "fitter")

    tab.open("Components")
    tab.click("Tune their variogram")
    tab.sees("covariance operators", "fitter")
    weights = tab.column("weights", "stations", "value")
    tab.drag_handle("range", 60, 0)
    tab.column_changes("weights", "stations", "value", weights)


@pytest.mark.page("windows")
def test_clicking_a_window_opens_its_fit(tab):
    tab.page.mouse.click(*tab.pixel("windows-ols", 1980.5, 10.5))
    tab.sees("1970–1990", "window-fit")


@pytest.mark.page("trend")
def test_an_empty_selection_leaves_no_stale_plot(tab):
    tab.click("None")
    tab.sees("No station is selected")
    for page in ("Variogram", "Components", "Windows", "Trend"):
        tab.open(page)
        tab.sees("No station is selected")
        assert tab.page.locator('.card[data-kind="chart"]').count() == 0
