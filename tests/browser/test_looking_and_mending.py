import pytest
from browsing import TIMEOUT_MS, ForkedServer, Tab
from made_up import faulty_network, write_network
from playwright.sync_api import expect

from ionotrend.core import fit_trend, read_records
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words

REASON = '<img src=x onerror="alert(1)"> new antenna'


def shows_trend(tab, records):
    title = f"Network trend: {estimate_in_words(fit_trend(records)).partition(' (')[0]}"
    tab.sees(title, "network-trend")
    return title


def arm(tab, mode):
    tab.click(mode)
    tab.page.locator(".station-curve .armed").wait_for()


def test_masking_a_fault_undoing_it_and_finding_it_again(browser, tmp_path):
    path = write_network(tmp_path / "faulty.csv", faulty_network())
    everything = read_records(path)
    selection = [code for code in everything.stations if code != "AL945"]
    records = everything.select(selection)
    mended = records.masked("RL052", "1998-01", "2005-12")

    with ForkedServer(path) as server, Tab(browser, f"{server.address}?without=AL945") as tab:
        tab.page.locator(".suspects").get_by_text("Chilton (RL052)").first.click()
        before = shows_trend(tab, records)
        tab.sees("1998-01 to 2005-12", "station-suspects")
        tab.sees("leans on 1 suspect stretch", "station-part")  # a job brings it
        tab.page.mouse.click(*tab.pixel("station-curve", 1985, 9))  # harmless until a mode is chosen

        arm(tab, "Mask a stretch")
        tab.page.get_by_label("Reason", exact=True).fill(REASON)
        tab.drag(tab.pixel("station-curve", 1998, 9), tab.pixel("station-curve", 2006.3, 9))
        assert shows_trend(tab, mended) != before
        tab.click("Undo")
        shows_trend(tab, records)
        tab.click("Redo")
        shows_trend(tab, mended)
        assert tab.selection() == selection
        saved = tab.download(tab.page.get_by_role("button", name="Save", exact=True))

    (tmp_path / "saved").write_bytes(saved)
    with ForkedServer(tmp_path / "saved") as server, Tab(browser, server.address) as tab:
        shows_trend(tab, mended)
        edits = tab.page.locator("#station .edit-list")
        expect(edits.locator(".what")).to_have_text(["Mask on RL052 from 1998-01 to 2005-12"])
        expect(edits.locator("input")).to_have_value(REASON)
        edits.get_by_text("Remove").click()
        shows_trend(tab, records)

        tab.page.locator(".station-suspects tr", has_text="1998-01").get_by_text("Accept").click()
        shows_trend(tab, records.with_break("RL052", "1998-01"))
        edits.get_by_text("take the values as they are").wait_for()
        arm(tab, "Declare a break")
        tab.page.get_by_label("Reason", exact=True).press_sequentially("moved")
        tab.page.mouse.click(*tab.pixel("station-curve", 1980.5, 9))
        edits.get_by_text("Break at RL052 in 1980").wait_for()
        expect(edits.locator("input").last).to_have_value("moved")
        tab.page.locator(".station-curve .armed").wait_for(state="detached")
        arm(tab, "Declare a break")
        tab.page.get_by_label("From", exact=True).fill("1990-03")
        tab.click("Apply")
        edits.get_by_text("Break at RL052 in 1990-03").wait_for()
        tab.page.locator("aside").get_by_text("3 breaks in force").wait_for()
        assert tab.selection() == selection


@pytest.mark.page("variogram")
def test_the_address_and_the_keys_follow_the_open_station(tab, network):
    def shows(code):
        tab.until("new URLSearchParams(location.search).get('open') === args[0]", code)
        expect(tab.page.locator("#station")).to_be_visible(visible=bool(code), timeout=TIMEOUT_MS)
        if code:
            tab.sees(code, "station-finding")

    tab.until("location.search.includes('tab=')")
    tab.page.mouse.click(*tab.mark("weights", "stations", network.stations.index("BC840")))
    shows("BC840")
    tab.page.get_by_label("Search stations").press("ArrowLeft")  # moves the caret alone
    tab.page.locator(".station-finding .headline").click()
    tab.page.keyboard.press("ArrowRight")
    shows("BJJ32")
    tab.open_station("LAA38")
    tab.sees("With 3 values", "station-difference")
    tab.page.go_back()
    shows("BJJ32")
    tab.page.go_back()
    shows(None)
    tab.page.go_forward()
    shows("BJJ32")
    tab.page.reload()
    shows("BJJ32")
    tab.page.keyboard.press("Escape")
    shows(None)
    tab.sees("for each degree northwards")
