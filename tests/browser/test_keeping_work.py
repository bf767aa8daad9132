import io
import os
import subprocess
import sys
import time
import zipfile

import archives
import pytest
from browsing import TIMEOUT_MS, ForkedServer, Tab

from ionotrend.core import Terms, fit_trend, read_records
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words


def tune(tab):
    tab.open("Variogram")
    tab.drag_handle("range", 70, 0)
    tab.sees("The hand-tuned model")
    return tab.text(), tab.column("weights", "stations", "value")


def shows(tab, expected):
    tab.sees("The hand-tuned model")
    tab.settle()
    assert (tab.text(), tab.column("weights", "stations", "value")) == expected


def test_saving_restarting_and_opening(browser, network_path, tmp_path):
    with ForkedServer(network_path) as server, Tab(browser, server.address) as tab:
        tuned = tune(tab)
        tab.settle()
        error = tab.text("cross-validation").split("error is ")[1].split()[0].rstrip("0")
        saved = tab.download(tab.page.get_by_role("button", name="Save", exact=True))
        tab.click("Python")
        tab.page.locator("#script pre").get_by_text("VariogramModel").wait_for()
        script = tab.page.locator("#script pre").inner_text()
        sent = tab.download(tab.page.get_by_role("button", name="Download it with its data"))
    zipfile.ZipFile(io.BytesIO(sent)).extractall(tmp_path)
    assert (tmp_path / "variogram_page.py").read_text(encoding="utf-8") == script
    printed = subprocess.check_output([sys.executable, "variogram_page.py"], text=True, cwd=tmp_path)
    assert f"Cross-validation error {error}" in printed

    (tmp_path / "saved").write_bytes(saved)
    with ForkedServer(tmp_path / "saved") as server, Tab(browser, server.address) as tab:
        shows(tab, tuned)
        tab.click("Auto-fit")
        tab.open("Data")
        tab.upload({"saved": saved})
        shows(tab, tuned)


@pytest.mark.page("data")
def test_a_reload_keeps_the_work_and_a_link_carries_only_the_view(tab, open_tab, network_server):
    tab.upload({"giro.txt": archives.giro(archives.hourly()).encode()})
    tab.sees("This gives", "recognised")
    tab.click("Add to the records")
    tab.sees("at 31 stations")
    tab.page.locator(".station-picker input[type=checkbox]").first.uncheck()
    tuned = tune(tab)
    tab.page.reload()
    shows(tab, tuned)

    other = open_tab(network_server, "?" + tab.page.url.partition("?")[2])
    other.page.get_by_text("29 of 30 stations").wait_for()
    assert "automatic" in other.text()
    assert "ZZ001" not in other.page.locator(".station-picker").inner_text()


def kept(tab, folder, text):
    deadline = time.monotonic() + TIMEOUT_MS / 1000
    while not any(text in path.read_text() for path in folder.glob("recovery/*.json")):
        assert time.monotonic() < deadline
        tab.page.wait_for_timeout(50)


def crash(server, *tabs):
    """Gives the port, for the next server."""
    server.process.kill()
    for tab in tabs:
        tab.page.get_by_text("The connection to ionotrend is lost").wait_for()
    return server.address.rstrip("/").rpartition(":")[2]


def comes_back(tab):
    tab.page.get_by_text("The connection to ionotrend is lost").wait_for(state="hidden")
    tab.problems[:] = [problem for problem in tab.problems if "ERR_CONNECTION_" not in problem]  # while it was down


def test_every_tabs_work_comes_back_after_a_crash(browser, network_path, tmp_path):
    home = {"IONOTREND_HOME": str(tmp_path)}
    with ForkedServer(network_path, environment=home) as server:
        with Tab(browser, server.address) as closed:
            tuned = tune(closed)
            kept(closed, tmp_path, "1 hand-tuned model")
        waiting = Tab(browser, f"{server.address}?page=trend")
        waiting.sees("F10.7")
        waiting.click("Sunspot number")
        waiting.sees("allowing for F10.7 and sunspot number")
        waiting.click("F10.7")
        kept(waiting, tmp_path, "solar sunspots")
        port = crash(server, waiting)
    trend = estimate_in_words(fit_trend(read_records(network_path), terms=Terms(solar="sunspots")))
    with ForkedServer(network_path, environment=home, port=port) as server, waiting:
        comes_back(waiting)
        waiting.sees(trend)
        assert waiting.page.locator(".proxies .bk-active").all_inner_texts() == ["Sunspot number"]
        # With that tab still open, since once it has closed its work is on offer too.
        with Tab(browser, server.address) as tab:
            tab.page.get_by_text("1 hand-tuned model").wait_for()
            tab.click("Restore it")
            shows(tab, tuned)


def test_a_tab_comes_back_behind_a_password(browser, network_path, tmp_path):
    def enter(password):
        tab.page.get_by_label("Password").fill(password)
        tab.click("Enter")

    def serving(password, **options):
        return ForkedServer(
            network_path, environment={"IONOTREND_HOME": str(tmp_path), "IONOTREND_PASSWORD": password}, **options
        )

    with serving("first") as server:
        tab = Tab(browser, server.address)
        enter("first")
        tuned = tune(tab)
        kept(tab, tmp_path, "1 hand-tuned model")
        port = crash(server, tab)
    with serving("first", port=port) as server:
        comes_back(tab)
        shows(tab, tuned)
        crash(server, tab)
    with serving("second", port=port), tab:
        comes_back(tab)
        enter("second")
        shows(tab, tuned)


def test_an_answer_concerns_one_tabs_work(browser, network_path, tmp_path):
    with (
        ForkedServer(network_path, environment={"IONOTREND_HOME": str(tmp_path)}) as server,
        Tab(browser, server.address) as tab,
    ):
        for count in (1, 2, 3):
            tab.page.goto(server.address)
            tab.settle()
            for box in range(count):
                tab.page.locator(".station-picker input[type=checkbox]").nth(box).uncheck()
                tab.page.get_by_text(f"{29 - box} of 30 stations").wait_for()
            kept(tab, tmp_path, f"{30 - count} selected")
        tab.page.goto("about:blank")
        for _ in range(3):  # a busy server may make the new page before it hears that the last one has closed
            tab.page.goto(server.address)
            offer = tab.page.get_by_text("Work was kept from").text_content()
            if "3 tabs" in offer:
                break
        assert "Work was kept from 3 tabs" in offer
        tab.click("Dismiss")
        tab.page.get_by_text("Work was kept from 2 tabs").wait_for()
        tab.click("Restore it")
        tab.page.get_by_text("28 of 30 stations").wait_for()
        tab.page.goto(server.address)
        tab.page.locator(".offer").get_by_text("29 selected").wait_for(state="attached")


def test_enlarging_theming_and_downloading_a_figure(tab):
    tab.page.locator(".curves").get_by_label("Download").click()
    assert b"<svg" in tab.download(tab.page.locator(".curves").get_by_role("button", name="SVG"))
    tab.click("Light or dark")
    tab.until("figure('curves').background_fill_color === '#19222c'")
    tab.page.locator(".curves .title").click()
    tab.until("figure('curves').inner_width > 1100")
    tab.page.keyboard.press("Escape")
    tab.until("figure('curves').inner_width < 700")


def test_the_report_draws_every_figure_offline(browser, network_path, tmp_path):
    script = (
        "import sys; from ionotrend.dashboard.commands.main import main; sys.exit(main() or 'panel' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, "report", network_path, "-o", tmp_path / "report.html"], check=True)
    assert os.path.getsize(tmp_path / "report.html") < 10**7
    with Tab(browser, (tmp_path / "report.html").as_uri()) as tab:
        figures = tab.page.locator(".plot").count()
        assert figures >= 25
        tab.until("Bokeh.index.roots.filter((view) => view.frame && view.is_idle).length === args[0]", figures)
        trend = estimate_in_words(fit_trend(read_records(network_path)))
        assert trend in tab.page.locator("ul").first.inner_text()
        assert tab.page.pdf().startswith(b"%PDF")
