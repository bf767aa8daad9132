"""Starts the dashboard on loopback and drives it in Chromium, with a real mouse."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlparse

from axe_playwright_python.sync_playwright import Axe
from forking import CAN_FORK, Fork

CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SHARED_CACHE = "TESTS_SHARED_CACHE"  # the variable that names the folder of slow results
TIMEOUT_MS = 1000 * int(os.environ.get("BROWSER_TIMEOUT", 180))

FIND = """
const models = () => [...globalThis.Bokeh?.documents[0]?.all_models ?? []];
const figure = (name) => models().findLast((m) => m.name === name && m.renderers);
const source = (name, layer) => figure(name)?.renderers.map((r) => r.data_source).find((s) => s.name === layer);
const column = (name, layer, key) => Array.from(source(name, layer)?.data[key] ?? []);
"""


def usual_places(platform):
    """The installers for macOS and Windows put nothing on the PATH."""
    if platform == "darwin":
        folders, names = (
            (Path("/Applications"), Path.home() / "Applications"),
            ("Google Chrome", "Chromium", "Microsoft Edge"),
        )
        return [folder / f"{name}.app/Contents/MacOS/{name}" for name in names for folder in folders]
    if platform == "win32":
        folders = [os.environ.get(name) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
        programs = {"Google/Chrome": "chrome.exe", "Chromium": "chrome.exe", "Microsoft/Edge": "msedge.exe"}
        return [
            Path(folder, maker, "Application", name) for maker, name in programs.items() for folder in folders if folder
        ]
    return []


def find_chromium(platform=sys.platform):
    commands = ("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge")
    names = (os.environ.get("CHROMIUM", ""), *commands, *map(str, usual_places(platform)))
    return next((path for name in names if name and (path := shutil.which(name))), None)


def share_cache(home, cache):
    """Lets a data folder use slow results that were worked out in another. Without links, this costs only time."""
    with suppress(OSError):
        Path(home, "cache").symlink_to(cache, target_is_directory=True)


class Server:
    """The dashboard in an interpreter of its own, as a user starts it."""

    def __init__(
        self, *arguments, port="0", environment=None, command=(sys.executable, "-m", "ionotrend.dashboard"), stdin=None
    ):
        self.log = tempfile.TemporaryFile("w+")  # noqa: SIM115  closed by stop
        self.home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        arguments = [*map(str, arguments), "--no-browser", *(["--port", port] if port else [])]
        # Starting a second worker process costs more than it gains, while other tests have the other core.
        usual = {"IONOTREND_HOME": self.home.name, "LOKY_MAX_CPU_COUNT": "1"}
        environment = os.environ | usual | (environment or {})
        if cache := environment.get(SHARED_CACHE):
            share_cache(environment["IONOTREND_HOME"], cache)
        self.process = self._start(command, arguments, environment, stdin)
        found = re.search(r"http://\S+", self.process.stdout.readline())
        assert found, self.errors()
        self.address = found.group()

    def _start(self, command, arguments, environment, stdin):
        return subprocess.Popen(
            [*command, *arguments], stdin=stdin, stdout=subprocess.PIPE, stderr=self.log, text=True, env=environment
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if "Traceback" in (remarks := self.stop()):
            raise AssertionError(remarks)

    def errors(self):
        self.log.seek(0)
        return self.log.read()

    def stop(self):
        self.process.send_signal(signal.SIGINT if os.name != "nt" else signal.SIGTERM)
        try:
            self.process.wait(30)
        finally:
            self.process.kill()
            self.process.stdout.close()
        with self.log, self.home:
            return self.errors()


class ForkedServer(Server):
    """A server that starts without the seconds of importing. It takes no `command` or `stdin`."""

    def __init__(self, *arguments, port="0", environment=None):
        super().__init__(*arguments, port=port, environment=environment)

    def _start(self, command, arguments, environment, stdin):
        if CAN_FORK:
            return Fork(arguments, self.log, environment)
        return super()._start(command, arguments, environment, stdin)


class WarmBrowser:
    """A browser that lends one profile to tab after tab, so that its window and its compiled scripts are made once.

    Each tab is still a new visitor: it starts without cookies, and gets a context of its own if the profile is in use.
    """

    def __init__(self, profile):
        self._profile = profile
        self._loan = None

    def new_context(self, viewport):
        if self._loan and not self._loan.closed:
            return self._profile.browser.new_context(viewport=viewport)
        self._loan = _Loan(self._profile, viewport)
        return self._loan


class _Loan:
    """The profile, as a context that can be closed."""

    def __init__(self, profile, viewport):
        self._profile = profile
        self._viewport = viewport
        self._pages = []
        self.closed = False

    def __getattr__(self, name):
        return getattr(self._profile, name)

    def new_page(self):
        page = self._profile.new_page()
        page.set_viewport_size(self._viewport)
        self._pages.append(page)
        return page

    def close(self):
        if not self.closed:
            for page in self._pages:
                page.close()
            self._profile.clear_cookies()
            self.closed = True


class Tab:
    """One browser tab. `problems` collects console errors and requests to other hosts."""

    def __init__(self, browser, address, size=(1366, 768)):
        self.context = browser.new_context(viewport={"width": size[0], "height": size[1]})
        self.context.set_default_timeout(TIMEOUT_MS)
        self.page, self.problems, self.frames = self.context.new_page(), [], []
        host = urlparse(address).netloc

        def check(request):
            if request.url.startswith("http") and urlparse(request.url).netloc != host:
                self.problems.append(request.url)

        self.page.on("request", check)
        self.page.on("console", lambda message: message.type == "error" and self.problems.append(message.text))
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        for way in ("framesent", "framereceived"):
            self.page.on("websocket", lambda socket, way=way: socket.on(way, lambda frame: self.frames.append(frame)))
        self.page.goto(address)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        problems = list(self.problems)
        self.context.close()
        assert not problems

    def script(self, expression, *arguments):
        return self.page.evaluate(f"(args) => {{ {FIND} return {expression} }}", list(arguments))

    def until(self, expression, *arguments):
        self.page.wait_for_function(f"(args) => {{ {FIND} return {expression} }}", arg=list(arguments), polling=50)

    def settle(self):
        """Wait until no card is computing and Bokeh has painted."""
        self.page.locator(".card, .alert-danger").first.wait_for(state="attached")
        assert not self.page.locator(".alert-danger").count(), self.page.locator(".alert-danger").inner_text()
        in_sight = self.page.locator(":root:not(.station-open) main, .station-open #station")
        self._frames()  # by when the cards know whether they are in view
        in_sight.locator('.card:is(.stale, [data-kind="waiting"]):not(.out-of-view)').first.wait_for(state="detached")
        self.until("Bokeh.index.roots.every((view) => view.is_idle)")
        self._frames()

    def _frames(self):
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def reveal(self, card):
        """Scroll to a card that waits until it is in view."""
        if self.page.locator(f".{card} .card.out-of-view").count():
            self.page.locator(f".{card} .card").first.scroll_into_view_if_needed()
            self.settle()

    def finish(self):
        """Wait until the slow results are in, too."""
        self.settle()
        self.page.locator(".card.running:not(.out-of-view)").first.wait_for(state="detached")
        self.settle()

    def open(self, name):
        self.page.locator(".navigation").get_by_role("button", name=name, exact=True).click()
        self.page.locator(f".{name.lower()}-page .card").first.wait_for(state="attached")
        self.settle()

    def serious_faults(self):
        """What axe-core finds, as the rule and the start of each element."""
        unnamed = self.page.locator(":is(.noUi-handle, .bk-Checkbox input):not([aria-label])")
        unnamed.first.wait_for(state="detached")  # the page names them once it is drawn
        found = Axe().run(self.page).response["violations"]
        serious = (fault for fault in found if fault["impact"] in ("serious", "critical"))
        return [(fault["id"], node["html"][:140]) for fault in serious for node in fault["nodes"]]

    def open_station(self, code):
        self.page.locator(".station-picker .row button").filter(has_text=code).click()
        self.sees(code, "station-finding")
        self.settle()

    def selection(self):
        return self.page.locator(".station-picker .row:has(:checked) span:first-of-type").all_inner_texts()

    def click(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()

    def tick(self, label):
        self.page.get_by_text(label, exact=True).click()

    def download(self, button):
        with self.page.expect_download() as waiting:
            button.click()
        return waiting.value.path().read_bytes()

    def upload(self, files):
        payloads = [{"name": name, "mimeType": "text/plain", "buffer": content} for name, content in files.items()]
        self.page.locator("input.filepond--browser").set_input_files(payloads)

    def choose(self, label, option):
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def text(self, card="finding"):
        return self.page.locator(f".{card} .card").inner_text()

    def sees(self, text, card="finding"):
        self.reveal(card)
        self.page.locator(f".{card} .card:not(.stale)").get_by_text(text).first.wait_for(state="attached")

    def column(self, card, layer, key):
        self.reveal(card)
        return self.script("column(...args)", card, layer, key)

    def column_changes(self, card, layer, key, old):
        self.until("JSON.stringify(column(...args)) !== JSON.stringify(args[3])", card, layer, key, old)
        return self.column(card, layer, key)

    def pixel(self, card, x, y):
        """Where a point of a chart is on the screen."""
        self.page.locator(f".{card} .card").scroll_into_view_if_needed()
        self.settle()
        return self.script(
            """((view) => {
                const box = view.canvas_view.el.getBoundingClientRect();
                return [box.left + view.frame.x_scale.compute(args[1]), box.top + view.frame.y_scale.compute(args[2])];
            })(Bokeh.index.get_one(figure(args[0])))""",
            card,
            x,
            y,
        )

    def mark(self, card, layer, index):
        return self.pixel(card, self.column(card, layer, "x")[index], self.column(card, layer, "y")[index])

    def press_and_move(self, start, *stops):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        for stop in stops:
            self.page.mouse.move(*stop, steps=6)

    def drag(self, start, *stops):
        self.press_and_move(start, *stops)
        self.page.mouse.up()

    def drag_handle(self, name, right, down):
        self.settle()
        x, y = self.mark("fitter", "handles", self.column("fitter", "handles", "name").index(name))
        self.drag((x, y), (x + right, y + down))
