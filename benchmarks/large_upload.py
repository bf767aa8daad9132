"""How long other visitors wait while one drops a 322 MB table, puts it to use and changes the hour."""

from common import header, row

# isort: split
import sys
import tempfile
import threading
import time
import urllib.request
from pathlib import Path

from convert import write_archive
from playwright.sync_api import sync_playwright

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from browsing import CHROMIUM_FLAGS, Server, Tab, find_chromium


def measured(name, address, action):
    """Another visitor asks for a small file over and over. The server's own thread answers it."""
    waits, done = [], threading.Event()

    def ask():
        while not done.wait(0.05):
            start = time.perf_counter()
            urllib.request.urlopen(f"{address}assets/page.css").read()
            waits.append(time.perf_counter() - start)

    asking, start = threading.Thread(target=ask), time.perf_counter()
    asking.start()
    try:
        action()
    finally:
        done.set()
        asking.join()
    taken = time.perf_counter() - start
    row(name, f"{taken:.1f}", f"{max(waits):.2f}", f"{max(waits) / taken:.0%}")


def main():
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright, Server() as server:
        write_archive(Path(scratch) / "in", 17, one_file=True)
        path = Path(scratch) / "in" / "0.csv"
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        with Tab(browser, f"{server.address}?page=data") as tab:
            tab.settle()
            steps = {
                f"Dropping {path.stat().st_size / 1e6:.0f} MB": lambda: (
                    tab.page.locator("input.filepond--browser").set_input_files(path),
                    tab.sees("at 17 stations", "recognised"),
                ),
                "Replacing the records": lambda: (tab.click("Replace the records"), tab.sees("at 17 stations")),
                "Changing the hour": lambda: (tab.choose("Local solar hour", "3"), tab.sees("of 03:00 local")),
                "Reloading": lambda: (tab.page.reload(), tab.sees("of 03:00 local")),
            }
            header("Step", "Takes (s)", "Longest wait of others (s)", "Share")
            for name, action in steps.items():
                measured(name, server.address, action)


if __name__ == "__main__":
    main()
