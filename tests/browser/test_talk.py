import io

from browsing import TIMEOUT_MS, ForkedServer, Tab
from playwright.sync_api import expect
from pypdf import PdfReader

from ionotrend.core import fit_trend
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words

CARD = "partial-residuals"


def add_slide(tab, records, number):
    """Gives the numbers that the page showed."""
    estimate = estimate_in_words(fit_trend(records))
    tab.sees(estimate)
    tab.settle()
    tab.page.locator(f".{CARD} .card").hover()
    tab.page.locator(f".{CARD}").get_by_label("Add as a slide").click()
    tab.page.get_by_text(f"It is slide {number} on").wait_for()
    return estimate, tab.column(CARD, "errors", "y1")


def retitle(tab, number, title):
    tab.page.get_by_label(f"Title of slide {number}").fill(title)
    tab.page.keyboard.press("Tab")
    tab.sees(title, "slide-preview")


def test_a_talk_is_built_reordered_saved_presented_and_exported(browser, network, network_path, tmp_path):
    shown, home = [], {"IONOTREND_HOME": str(tmp_path)}
    with ForkedServer(network_path, environment=home) as server, Tab(browser, server.address + "?page=talk") as tab:
        tab.click("Remove all")
        tab.sees("Your talk has 0 slides")
        tab.open("Trend")
        for number, search in enumerate(("JR055", "wallops", "RL052"), 1):
            tab.page.get_by_label("Search stations").fill(search)
            tab.click("These")
            tab.sees("at 2 stations" if search == "wallops" else "at 1 station")
            shown.append(add_slide(tab, network.select(tab.selection()), number))
        tab.open("Talk")
        retitle(tab, 3, "<i>Chilton</i>")
        tab.page.get_by_label("Notes for slide 3").fill("Start here")
        for number in (3, 2):
            tab.click(f"Move slide {number} up")
            expect(tab.page.get_by_label(f"Notes for slide {number - 1}")).to_have_value(
                "Start here", timeout=TIMEOUT_MS
            )
        (tmp_path / "saved").write_bytes(tab.download(tab.page.get_by_role("button", name="Save", exact=True)))
    shown.insert(0, shown.pop())
    assert len({estimate for estimate, _ in shown}) == 3

    with ForkedServer(tmp_path / "saved", environment=home) as server, Tab(browser, server.address) as tab:
        tab.settle()
        tab.click("Present")
        tab.sees("<i>Chilton</i>", "slide-1")
        tab.page.locator(".offer").wait_for(state="hidden")  # of the first tab's work
        tab.page.keyboard.press("n")
        tab.page.locator(".slide-1").get_by_text("Start here").wait_for()
        for number, (estimate, heights) in enumerate(shown, 1):
            tab.page.locator(f".slide-{number}:not([inert])").wait_for()
            tab.sees(estimate, f"slide-{number}")
            assert tab.column(f"slide-{number}", "errors", "y1") == heights
            plot = tab.page.locator(f".slide-{number} .plot").bounding_box()
            assert plot["width"] * plot["height"] >= 0.75 * tab.script("innerWidth * innerHeight")
            tab.page.keyboard.press("ArrowRight")
        tab.page.keyboard.press("Escape")
        pages = PdfReader(io.BytesIO(tab.download(tab.page.get_by_role("button", name="Export as PDF")))).pages
    for page, (estimate, _) in zip(pages, shown, strict=True):
        assert estimate in " ".join(page.extract_text().split())


def test_the_starting_talk_fills_a_narrow_screen_and_has_live_handles(open_tab, network_server):
    tab = open_tab(network_server, "?page=talk", size=(820, 1180))
    tab.click("Present")
    tab.sees("Is the ionosphere changing?", "slide-1")
    for _ in range(2):
        tab.page.keyboard.press("ArrowRight")
    tab.sees("How far do stations", "slide-3")
    tab.sees("its own weight", "slide-4")
    assert tab.page.locator(".slide-3 .card").bounding_box() == {"x": 0, "y": 0, "width": 820, "height": 1180}
    weights = tab.column("slide-4", "stations", "value")
    x, y = tab.mark("slide-3", "handles", 0)
    tab.drag((x, y), (x, y - 80))
    tab.column_changes("slide-4", "stations", "value", weights)
    tab.page.keyboard.press("Escape")
    tab.page.locator(".talk-page").wait_for()
