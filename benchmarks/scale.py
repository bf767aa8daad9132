"""Time and memory as the network grows to 800 stations over 696 months, with the real table's gaps.

The cases are growth, pages, and limit, which has 2,000 stations over 20 years.
"""

from common import arguments, header, measured_process, real_table, row, wanted

# isort: split
import sys
import tempfile
import time
from pathlib import Path

import in_browser
import numpy as np
from playwright.sync_api import sync_playwright

from ionotrend.core import Records
from ionotrend.core.records.extent import MOST_STATIONS
from ionotrend.core.records.quantities import FOF2
from ionotrend.core.saving.csv_tables import monthly_csv
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.dashboard.pages.catalogue import PAGES

SIZES = (200, 400, 800)
WORK = {
    "Variogram": "fit_variogram(empirical_variogram(r))",
    "Choosing a variogram": "choose_variogram(r)",
    "A year of 1° maps": "krige_map(r, 1980, model=VariogramModel('matern', 0.1, 1, 1, anisotropy=2, drift='dip'))",
    "M2 mean": "estimate_mean(r)",
    "CM2 components": "estimate_components(r)",
    "Calibrated trend": "fit_trend(r)",
}
SCRIPT = """import pathlib, sys, time
from ionotrend.core import *
r = read_records(sys.argv[1]); start = time.perf_counter(); {}
pathlib.Path(sys.argv[2]).write_text(str(time.perf_counter() - start))"""


def network(real, size):
    random = np.random.default_rng(size)
    codes, values = tuple(f"S{index:03d}" for index in range(size)), real.values[random.integers(0, 79, size)]
    layout = Records(
        codes, codes, random.uniform(20, 70, size), random.uniform(-180, 180, size), real.first_month, values
    )
    drawn = NoTrend(layout).draw(random)
    return drawn.with_values(np.round(drawn.values, 2))


def growth(paths, scratch):
    header("Work", *(f"{size} stations (s)" for size in SIZES), "Power of N, 400 to 800", "Peak memory at 800 (MB)")
    for name, call in WORK.items():
        times = []
        for path in paths:
            memory = measured_process([sys.executable, "-c", SCRIPT.format(call), path, scratch / "time"])[1]
            times.append(float((scratch / "time").read_text()))
        row(name, *(f"{seconds:.2f}" for seconds in times), f"{np.log2(times[-1] / times[-2]):.1f}", f"{memory:.0f}")


def at_the_limit(scratch):
    """Every station has data in every year, which takes the most memory. So do gaps that are scattered."""
    random = np.random.default_rng(0)
    codes = tuple(f"S{index:04d}" for index in range(MOST_STATIONS))
    places = random.uniform(20, 70, MOST_STATIONS), random.uniform(-180, 180, MOST_STATIONS)
    drawn = NoTrend(Records(codes, codes, *places, 12 * 1980, np.full((MOST_STATIONS, 240), 8.0), FOF2)).draw(random)
    path = scratch / "limit.csv"
    fit = [sys.executable, "-c", SCRIPT.format("fit_trend(r)"), path, scratch / "time"]
    command = [sys.executable, "-m", "ionotrend.dashboard", "trend", path]
    cases = [("`fit_trend`", 0.1, fit), ("`ionotrend trend`, with its caveats", 0.0, command)]
    header("2,000 stations over 20 years", "Months missing", "Seconds", "Peak memory (MB)")
    for name, missing, work in cases:
        values = np.where(random.random(drawn.values.shape) < missing, np.nan, np.round(drawn.values, 2))
        path.write_text(monthly_csv(drawn.with_values(values)), encoding="utf-8")
        seconds, memory = measured_process(work)
        row(name, f"{missing:.0%}", f"{seconds:.0f}", f"{memory:,.0f}")


def pages(path):
    """Each is opened in turn, in one tab. A page is usable if it shows its results and still answers a change.

    Figures that come from a job, with a progress bar, are not waited for.
    """
    with sync_playwright() as playwright, in_browser.Server(path) as server:
        browser = playwright.chromium.launch(executable_path=in_browser.find_chromium(), args=in_browser.CHROMIUM_FLAGS)
        header("Page, with 800 stations", "Its sentence (s)", "Its figures (s)", "Answers a click in (s)")
        for name in PAGES:
            in_browser.wait_for_quiet()
            start = time.perf_counter()
            with in_browser.Tab(browser, f"{server.address}?page={name}") as tab:
                tab.page.locator(".headline").wait_for()
                sentence = time.perf_counter() - start
                tab.settle()
                clicked = time.perf_counter()
                tab.page.locator(".station-picker input:checked").first.click()
                tab.page.get_by_text("799 of 800 stations").wait_for()
                times = (sentence, clicked - start, time.perf_counter() - clicked)
                row(name.capitalize(), *(f"{seconds:.1f}" for seconds in times))
                tab.page.get_by_role("button", name="Cancel").evaluate_all("(all) => all.forEach((b) => b.click())")
        browser.close()


if __name__ == "__main__":
    options = arguments(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / f"{size}.csv" for size in SIZES]
        for stations, file in zip(SIZES, files, strict=True):
            file.write_text(monthly_csv(network(real_table(options), stations)), encoding="utf-8")
        if wanted(options, "growth"):
            growth(files, Path(folder))
        if wanted(options, "limit"):
            at_the_limit(Path(folder))
        if wanted(options, "pages"):
            pages(files[-1])
