import asyncio
import re
import subprocess
import sys
import time
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest
from browsing import TIMEOUT_MS, ForkedServer, Server, Tab
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.pages.catalogue import PAGES

# Serves as usual, and answers each line on standard input with the number of states that are alive.
COUNTING = """
import gc, sys, threading
from ionotrend.dashboard.commands.main import main
def count():
    for _ in sys.stdin:
        gc.collect()
        from ionotrend.dashboard.workspace.state import State
        print(sum(type(thing) is State for thing in gc.get_objects()), flush=True)
threading.Thread(target=count, daemon=True).start()
main()
"""


def socket_opens(address, page, **headers):
    """Whether the session whose token is in this page answers."""

    async def attempt():
        request = HTTPRequest(address.replace("http", "ws") + "ws", headers=headers)
        try:
            connection = await websocket_connect(
                request, subprotocols=["bokeh", re.search(r'"token":\s*"([^"]+)"', page)[1]]
            )
        except HTTPClientError:
            return False
        answer = await connection.read_message()
        connection.close()
        return answer is not None

    with ThreadPoolExecutor(1) as thread:  # Playwright has this thread's event loop
        return thread.submit(asyncio.run, attempt()).result()


def test_a_foreign_origin_is_refused(network_server):
    page = urllib.request.urlopen(network_server.address).read().decode()
    assert socket_opens(network_server.address, page, Origin=network_server.address.rstrip("/"))
    assert not socket_opens(network_server.address, page, Origin="http://elsewhere.example")


@pytest.mark.parametrize("arguments", [["--address", "0.0.0.0"], ["--allow-origin", "lab.example"]])
def test_no_other_address_without_a_password(capsys, monkeypatch, arguments):
    monkeypatch.delenv("IONOTREND_PASSWORD", raising=False)
    assert main([*arguments, "--no-browser"]) == 2
    assert "needs a password" in capsys.readouterr().err


def test_nothing_is_served_without_the_password(browser, network_path):
    with (
        ForkedServer(network_path, environment={"IONOTREND_PASSWORD": "open sesame"}) as server,
        Tab(browser, server.address) as tab,
    ):
        for path in ("", "assets/stations.csv", "autoload.js", "metadata"):
            assert "/login" in urllib.request.urlopen(server.address + path).url
        for password in ("wrong", "open sesame"):
            tab.page.get_by_label("Password").fill(password)
            tab.click("Enter")
            if password == "wrong":
                tab.page.get_by_text("That is not the password").wait_for()
        tab.sees("30 stations")
        page, origin = tab.context.request.get(server.address).text(), server.address.rstrip("/")
        cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in tab.context.cookies())
        assert socket_opens(server.address, page, Origin=origin, Cookie=cookies)
        assert not socket_opens(server.address, page, Origin=origin)
        assert tab.context.request.get(server.address + "assets/..%2fpyproject.toml").status in (403, 404)
        tab.open("Data")
        assert str(network_path.parent) not in tab.text("sources")


def test_closed_tabs_are_collected(browser):
    with Server(command=(sys.executable, "-c", COUNTING), stdin=subprocess.PIPE) as server:

        def alive():
            print(file=server.process.stdin, flush=True)
            return int(server.process.stdout.readline())

        with Tab(browser, f"{server.address}?page=variogram") as tab:
            tab.drag_handle("sill", 0, -30)
            tab.sees("hand-tuned")
            tab.open("Windows")  # which leaves a job running
            assert alive() > 0
            for page in (*PAGES, *["variogram"] * 3):  # each is closed in the middle of its work
                with tab.context.new_page() as other:
                    with other.expect_websocket() as socket:
                        other.goto(f"{server.address}?page={page}", wait_until="commit")
                    socket.value.wait_for_event("framereceived")
        deadline = time.monotonic() + TIMEOUT_MS / 1000
        while alive() and time.monotonic() < deadline:
            time.sleep(1)
        assert alive() == 0
