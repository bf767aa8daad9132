import pytest
from browsing import CHROMIUM_FLAGS, Server, Tab, WarmBrowser, find_chromium
from playwright.sync_api import sync_playwright
from samples import unavailable


@pytest.fixture(scope="package")
def browser(tmp_path_factory):
    if not find_chromium():
        unavailable("No Chromium, Chrome or Edge. Install one (Debian: apt install chromium), or set CHROMIUM to it.")
    with sync_playwright() as playwright:
        profile = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"), executable_path=find_chromium(), args=CHROMIUM_FLAGS
        )
        yield WarmBrowser(profile)
        profile.close()


@pytest.fixture(scope="package")
def network_server(browser, network_path):
    """With two workers on any machine, so that a job that a test cancels is still running."""
    with Server(network_path, environment={"LOKY_MAX_CPU_COUNT": "2"}) as server:
        yield server


@pytest.fixture
def open_tab(browser):
    tabs = []

    def open_one(server, query="", **options):
        tabs.append(Tab(browser, server.address + query, **options))
        tabs[-1].settle()
        return tabs[-1]

    yield open_one
    problems = [problem for tab in tabs for problem in tab.problems]
    for tab in tabs:
        tab.context.close()
    assert not problems


@pytest.fixture
def tab(open_tab, network_server, request):
    """On the page that the test's `page` mark names."""
    page = request.node.get_closest_marker("page")
    return open_tab(network_server, f"?page={page.args[0]}" if page else "")
