"""The dashboard's speed in Chromium, against minimal Panel apps."""

import sys
import time
from functools import partial
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from browsing import CHROMIUM_FLAGS, Server, Tab, find_chromium

MINIMAL = (sys.executable, str(Path(__file__).with_name("minimal_app.py")))
# Milliseconds from the next release of the mouse until all these sources have changed and a frame has been painted.
STOPWATCH = """\
window.lap = new Promise((done, fail) => document.addEventListener("pointerup", (event) => {
    setTimeout(() => fail(new Error("Nothing was redrawn.")), 30000);
    const change = ([card, layer]) => new Promise((changed) => source(card, layer).change.connect(changed));
    const stop = () => done(performance.now() - event.timeStamp);
    Promise.all(args[0].map(change)).then(() => requestAnimationFrame(() => setTimeout(stop)));
}, { once: true, capture: true })), null"""
PAINTED = """globalThis.Bokeh?.documents.length && [...Bokeh.index.query((view) => view.model.renderers && view.frame)]
    .some((view) => (!args[0] || view.model.name === args[0]) && view.has_finished())"""
FIRST_FIGURES = {
    "Variogram": "fitter",
    "Components": "component-mean",
    "Correlation": "against-p",
    "Trend": "partial-residuals",
    "Windows": "windows-calibrated",
}


def lap(tab, sources, act):
    tab.script(STOPWATCH, sources)
    act()
    elapsed = tab.page.evaluate("window.lap") / 1000
    tab.page.wait_for_timeout(700)
    return elapsed


def painted(browser, server, figure):
    tab = Tab(browser, server.address)
    tab.until(PAINTED, figure)
    return tab


def wait_for_quiet():
    """Work left over from the last measurement would slow the next. A machine that is never quiet gets a minute."""
    for _ in range(200):
        if psutil.cpu_percent(0.3) < 15:
            return


def new_tab_seconds(browser, server):
    wait_for_quiet()
    start = time.perf_counter()
    with painted(browser, server, None):
        return time.perf_counter() - start


def launch(browser, figure, *arguments, **options):
    start = time.perf_counter()
    server = Server(*arguments, **options)
    tab = painted(browser, server, figure)
    elapsed = time.perf_counter() - start
    tab.context.close()
    server.stop()
    return elapsed


# For each request in a drag, milliseconds until its results are painted. The hand has moved on by then, and its latest
# position waits for the next request, so what is on show is between one and two of these behind.
LAGS = """((parts) => {
    window.lags = [];
    parts.answered.properties.data.change.connect(() => {
        const asked = parts.answered.data.number[0] - performance.timeOrigin;
        requestAnimationFrame(() => setTimeout(() => lags.push(performance.now() - asked)));
    });
})(figure("fitter").js_event_callbacks.pan[0].args.parts)"""


def lag_in_a_drag(tab, repeat):
    """While the mouse goes on moving, 60 times a second."""
    x, y = tab.mark("fitter", "handles", 2)
    wait_for_quiet()
    tab.script("window.lags = []")
    tab.press_and_move((x, y))
    for step in range(60):
        tab.page.mouse.move(x - (step + repeat / 10), y)
        tab.page.wait_for_timeout(8)
    tab.page.mouse.up()
    lags = tab.script("lags")
    tab.click("Undo")
    tab.sees("The automatic model")
    tab.settle()
    wait_for_quiet()
    return median(lags) / 1000


def first_opening(browser, server, page):
    """Until the page's sentence is there and its first figure is painted."""
    with Tab(browser, server.address) as tab:
        tab.settle()
        wait_for_quiet()
        start = time.perf_counter()
        tab.page.locator(".navigation").get_by_role("button", name=page, exact=True).click()
        tab.page.locator(f".{page.lower()}-page .headline").wait_for()
        if page in FIRST_FIGURES:
            tab.until(PAINTED, FIRST_FIGURES[page])
        elapsed = time.perf_counter() - start
        tab.settle()
        # All in one step, since a button goes when its work ends.
        tab.page.get_by_role("button", name="Cancel").evaluate_all("(buttons) => buttons.forEach((b) => b.click())")
    return elapsed


def change_of_selection(tab):
    return lap(
        tab,
        [["station-map", "stations"], ["curves", "selected"]],
        tab.page.locator(".station-picker input:checked").first.click,  # a selection that is not in the cache
    )


def opening_of_station(tab, repeat):
    """From the page, and of a station that is not in the cache."""
    row = tab.page.locator(".station-picker .row button").nth(repeat + 1)
    elapsed = lap(tab, [["station-curve", "measured"]], row.click)
    tab.settle()
    tab.click("Close")
    tab.page.locator(".stations-page").wait_for()
    tab.page.wait_for_timeout(700)
    return elapsed


def first_station(browser, server):
    """The first in a tab, for which the view's figures are made."""
    with Tab(browser, server.address) as tab:
        tab.settle()
        wait_for_quiet()
        start = time.perf_counter()
        tab.page.locator(".station-picker .row button").first.click()
        tab.until(PAINTED, "station-curve")
        return time.perf_counter() - start


def in_turn(ours, theirs, repeats):
    """Median times of two things done alternately, so that a busy spell on the machine slows both."""
    return map(median, zip(*((ours(repeat), theirs(repeat)) for repeat in range(repeats)), strict=True))


def measure(path, report, wanted):
    cases = {"dragging": dragging, "opening": opening, "looking": looking, "sharing": sharing_the_server}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        if wanted("launch"):
            ours, theirs = (
                partial(launch, browser, "station-map", path),
                partial(launch, browser, None, "map", command=MINIMAL),
            )
            launches = in_turn(lambda _: ours(), lambda _: theirs(), 5)
            report("Launch to the painted map", "a minimal GeoViews app", *launches, most=1.5)
        for name, case in cases.items():
            if wanted(name):
                with Server(path) as server:
                    case(browser, server, report)


def dragging(browser, server, report):
    with (
        Server("line", command=MINIMAL) as minimal,
        painted(browser, minimal, None) as other,
        Tab(browser, server.address + "?page=variogram") as tab,
    ):
        tab.settle()
        tab.script(LAGS)

        def round_trip(_):
            return median(lap(other, [["minimal", "line"]], lambda: other.click("Redraw")) for _ in range(3))

        times = in_turn(partial(lag_in_a_drag, tab), round_trip, 5)
        report("During a drag, to redrawn weights, mean and error", "a minimal round trip", *times, most=4)


def opening(browser, server, report):
    with Server("map", command=MINIMAL) as minimal:
        opening_against(minimal, browser, server, report)


def opening_against(minimal, browser, server, report):
    def against_new_tab(name, work):
        times = in_turn(lambda _: work(), lambda _: new_tab_seconds(browser, minimal), 5)
        report(name, "a minimal GeoViews app's new tab", *times, most=1)

    for page in ("Variogram", "Components", "Correlation", "Trend", "Windows", "Studies", "Data"):
        against_new_tab(f"First opening of {page}", partial(first_opening, browser, server, page))
    against_new_tab("First opening of a station", partial(first_station, browser, server))
    with Tab(browser, server.address) as tab:
        tab.settle()
        against_new_tab("A change of selection", partial(change_of_selection, tab))


def looking(browser, server, report):
    with Tab(browser, server.address) as tab:
        tab.settle()
        tab.open_station(tab.selection()[0])
        tab.click("Close")
        times = in_turn(partial(opening_of_station, tab), lambda _: change_of_selection(tab), 11)
        report("Opening a station, to its sentence and curve", "a change of selection", *times, most=1)


def sharing_the_server(browser, server, report):
    with Tab(browser, server.address) as tab:
        tab.settle()
        idle = median(change_of_selection(tab) for _ in range(7))
        with Tab(browser, server.address + "?page=windows") as other:
            other.until("column('windows-published', 'windows', 'value').length > 0")
            busy = median(change_of_selection(tab) for _ in range(7))
            other.page.locator(".windows-published").get_by_role("button", name="Cancel").click()
    report("The same while another tab computes `published` windows", "an idle server", busy, idle, most=3)
