"""The dashboard's speed in Chromium, against minimal Panel apps."""

import shutil
import sys
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

from ionotrend.core import fit_trend, read_records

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
    "Studies": "study-mean",
    "Talk": "slide-preview",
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


def forget(server):
    """So that a repeat can't read what the one before it kept on disk."""
    shutil.rmtree(Path(server.home.name) / "cache", ignore_errors=True)


def go_to(tab, page):
    tab.page.locator(".navigation").get_by_role("button", name=page, exact=True).click()


def first_opening(browser, server, page):
    """Until the page's sentence is there and its first figure is painted."""
    forget(server)
    with Tab(browser, server.address) as tab:
        tab.settle()
        wait_for_quiet()
        start = time.perf_counter()
        go_to(tab, page)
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
    forget(server)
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
    cases = {
        "dragging": dragging,
        "turning": turning,
        "opening": opening,
        "looking": looking,
        "sharing": sharing_the_server,
    }
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        if wanted("launch"):
            ours, theirs = (
                partial(launch, browser, "station-map", path),
                partial(launch, browser, None, "map", command=MINIMAL),
            )
            launches = in_turn(lambda _: ours(), lambda _: theirs(), 5)
            report("Launch to the painted map", "a minimal GeoViews app", *launches, most=1.5)
        if wanted("triangle"):
            triangle(browser, path, report)
        for name, case in cases.items():
            if wanted(name):
                with Server(path) as server:
                    case(browser, server, report)


def round_trip(minimal, _):
    return median(lap(minimal, [["minimal", "line"]], lambda: minimal.click("Redraw")) for _ in range(3))


def dragging(browser, server, report):
    with (
        Server("line", command=MINIMAL) as minimal,
        painted(browser, minimal, None) as other,
        Tab(browser, server.address + "?page=variogram") as tab,
    ):
        tab.settle()
        tab.script(LAGS)
        times = in_turn(partial(lag_in_a_drag, tab), partial(round_trip, other), 5)
        report("During a drag, to redrawn weights, mean and error", "a minimal round trip", *times, most=4)


# Milliseconds from the next key until a frame with another slide has been painted.
TURNED = """\
window.lap = new Promise((done) => document.addEventListener("keydown", (event) => addEventListener("turned",
    () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - event.timeStamp))), { once: true }),
    { once: true, capture: true })), null"""


def change_of_slide(tab, repeat):
    tab.script(TURNED)
    tab.page.keyboard.press("ArrowRight")
    elapsed = tab.page.evaluate("window.lap") / 1000
    assert tab.page.locator(f'.slide-{repeat + 2}:not([inert]) .card[data-kind="chart"]:not(.stale)').count()
    tab.page.wait_for_timeout(700)
    return elapsed


def turning(browser, server, report):
    with (
        Server("line", command=MINIMAL) as minimal,
        painted(browser, minimal, None) as other,
        Tab(browser, server.address) as tab,
    ):
        tab.settle()
        tab.click("Present")
        tab.page.locator(".slide-9 .card").wait_for(state="attached")
        tab.finish()
        wait_for_quiet()
        times = in_turn(partial(change_of_slide, tab), partial(round_trip, other), 8)
        report("A change of slide", "a minimal round trip", *times, most=3)


def filling(browser, path, home):
    """From a click on Windows in a new server, until every cell has a colour, and until each has its own fit."""
    cells = "column('windows-{}', '{}', 'value').length".format
    wanted, own = cells("ols", "windows"), cells("published", "windows")
    with Server(path, environment={"IONOTREND_HOME": home}) as server, Tab(browser, server.address) as tab:
        tab.settle()
        wait_for_quiet()
        start = time.perf_counter()
        go_to(tab, "Windows")
        tab.until(f"{own} && {own} + {cells('published', 'standing in')} === {wanted}")
        coloured = time.perf_counter() - start
        tab.until(f"{own} === {wanted}")
        tab.until(PAINTED, "windows-published")
        return coloured, time.perf_counter() - start


def triangle(browser, path, report):
    records, runs = read_records(path), []
    for _ in range(3):
        with tempfile.TemporaryDirectory() as home:
            first, (_, restarted) = (filling(browser, path, home) for _ in range(2))
        wait_for_quiet()
        runs.append(
            (*first, restarted, min(timeit.repeat(lambda: fit_trend(records, "published", 4), number=1, repeat=3)))
        )
    coloured, whole, restarted, one_fit = map(median, zip(*runs, strict=True))
    report("`published` windows on the page, until every part has a value", "all of them", coloured, whole, most=0.15)
    report("All of them on the page, after a restart", "one `published` fit", restarted, one_fit, most=5)


def opening(browser, server, report):
    with Server("map", command=MINIMAL) as minimal:
        opening_against(minimal, browser, server, report)


def opening_against(minimal, browser, server, report):
    def against_new_tab(name, work):
        times = in_turn(lambda _: work(), lambda _: new_tab_seconds(browser, minimal), 5)
        report(name, "a minimal GeoViews app's new tab", *times, most=1)

    for page in ("Variogram", "Components", "Correlation", "Trend", "Windows", "Studies", "Data", "Talk"):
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
