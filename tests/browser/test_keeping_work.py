import os
import subprocess
import sys
import time

import archives
import pytest
from browsing import TIMEOUT_MS, Server, Tab


def tune(tab):
    tab.open("Variogram")
    tab.drag_handle("range", 70, 0)
    tab.sees("The hand-tuned model")
    return tab.text(), tab.column("weights", "stations", "value")


def shows(tab, expected):
    tab.sees("The hand-tuned model")
    tab.settle()
    assert (tab.text(), tab.column("weights", "stations", "value")) == expected


def test_saving_restarting_and_opening(browser, real_path, tmp_path):
    with Server(real_path) as server, Tab(browser, server.address) as tab:
        tuned = tune(tab)
        saved = tab.download(tab.page.get_by_role("button", name="Save", exact=True))
        tab.click("Python")
        tab.page.locator("#script pre").get_by_text("VariogramModel").wait_for()
        script = tab.page.locator("#script pre").inner_text()
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=tmp_path)
    assert f"Worth {tuned[0].split('worth ')[1].split()[0]} independent" in printed

    (tmp_path / "saved").write_bytes(saved)
    with Server(tmp_path / "saved") as server, Tab(browser, server.address) as tab:
        shows(tab, tuned)
        tab.click("Auto-fit")
        tab.open("Data")
        tab.upload({"saved": saved})
        shows(tab, tuned)


@pytest.mark.page("data")
def test_a_reload_keeps_the_work_and_a_link_carries_only_the_view(tab, open_tab, real_server):
    tab.upload({"giro.txt": archives.giro(archives.hourly()).encode()})
    tab.sees("This gives", "recognised")
    tab.click("Add to the records")
    tab.sees("at 80 stations")
    tab.page.locator(".station-picker input[type=checkbox]").first.uncheck()
    tuned = tune(tab)
    tab.page.reload()
    shows(tab, tuned)

    other = open_tab(real_server, "?" + tab.page.url.partition("?")[2])
    other.sees("These 78 stations")
    assert "automatic" in other.text()
    assert "ZZ001" not in other.page.locator(".station-picker").inner_text()


def test_work_comes_back_after_a_crash(browser, tmp_path):
    home = {"IONOTREND_HOME": str(tmp_path)}
    with Server(environment=home) as server:
        left_open = Tab(browser, server.address)
        tuned = tune(left_open)
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while not any(b'"precious": true' in path.read_bytes() for path in tmp_path.glob("recovery/*.json")):
            assert time.monotonic() < deadline
            left_open.page.wait_for_timeout(100)
        server.process.kill()
        left_open.page.get_by_text("The connection to ionotrend is lost").wait_for()
    with Server(environment=home, port=server.address.rstrip("/").rpartition(":")[2]) as server:
        left_open.page.get_by_text("The connection to ionotrend is lost").wait_for(state="hidden")
        shows(left_open, tuned)
        left_open.context.close()
        with Tab(browser, server.address) as tab:
            tab.click("Restore it")
            shows(tab, tuned)


def test_presenting_theming_and_downloading_a_figure(tab):
    tab.page.locator(".curves").get_by_label("Download").click()
    assert b"<svg" in tab.download(tab.page.locator(".curves").get_by_role("button", name="SVG"))
    tab.click("◐")
    tab.until("figure('curves').background_fill_color === '#19222c'")
    tab.click("Present")
    tab.page.locator("aside").wait_for(state="hidden")
    tab.sees("Each station gives one curve")
    for _ in range(2):
        tab.page.keyboard.press("ArrowRight")
    tab.sees("Functional variogram", "slide")
    x, y = tab.mark("slide", "handles", 2)
    tab.drag((x, y), (x + 80, y))
    tab.sees("The hand-tuned model")
    tab.page.get_by_text("Equation").click()
    tab.page.get_by_text("partial sill ×").wait_for()
    tab.page.keyboard.press("Escape")
    tab.page.locator("aside").wait_for()


def test_the_report_draws_every_figure_offline(browser, real_path, tmp_path):
    script = "import sys; from ionotrend.dashboard.cli import main; sys.exit(main() or 'panel' in sys.modules)"
    subprocess.run([sys.executable, "-c", script, "report", real_path, "-o", tmp_path / "report.html"], check=True)
    assert os.path.getsize(tmp_path / "report.html") < 10**7
    with Tab(browser, (tmp_path / "report.html").as_uri()) as tab:
        figures = tab.page.locator(".plot").count()
        assert figures >= 25
        tab.until("Bokeh.index.roots.filter((view) => view.frame && view.is_idle).length === args[0]", figures)
        assert "its sign changes with sunspot number" in tab.page.locator("ul").first.inner_text()
        assert tab.page.pdf().startswith(b"%PDF")
