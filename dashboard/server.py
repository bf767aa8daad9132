"""Serves the dashboard."""

import asyncio
import errno
import logging
import signal
import socket
import sys
import webbrowser
from collections.abc import Callable
from typing import Any
from weakref import WeakSet

import panel as pn
from panel.io.server import get_server

from ionotrend.assets import FOLDER
from ionotrend.core.batches import stop_local_workers
from ionotrend.core.errors import InputError
from ionotrend.dashboard.app import App
from ionotrend.dashboard.state import State

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 5006


def choose_port(wanted: int | None) -> int:
    """The port asked for; or the default, or any free one if the default is busy."""
    for port in (DEFAULT_PORT, 0) if wanted is None else (wanted,):
        try:
            with socket.create_server((LOOPBACK, port)) as probe:
                return int(probe.getsockname()[1])
        except (OSError, OverflowError) as error:
            reason = "is in use" if getattr(error, "errno", 0) == errno.EADDRINUSE else f"cannot be used ({error})"
    raise InputError(f"Port {wanted} {reason}. Choose another, or leave out --port.")


def serve(new_state: Callable[[], State], port: int | None = None, open_browser: bool = True) -> None:
    """Serve until Ctrl-C."""
    pn.extension(notifications=True, css_files=["assets/components.css"])
    logging.getLogger("bokeh").setLevel(logging.ERROR)

    tabs: WeakSet[App] = WeakSet()

    def new_tab() -> Any:
        app = App(new_state())
        tabs.add(app)
        pn.state.on_session_destroyed(lambda context: app.close())
        return app.template

    async def run() -> None:
        chosen, stopping = choose_port(port), asyncio.Event()
        server = get_server(
            {"/": new_tab},
            port=chosen,
            address=LOOPBACK,
            websocket_origin=[f"{LOOPBACK}:{chosen}", f"localhost:{chosen}"],
            title="ionotrend",
            static_dirs={"assets": str(FOLDER)},
            start=False,
            show=False,
        )
        server.start()
        loop = asyncio.get_running_loop()
        for interruption in (signal.SIGINT, signal.SIGTERM):
            signal.signal(interruption, lambda *_: loop.call_soon_threadsafe(stopping.set))
        address = f"http://{LOOPBACK}:{chosen}/"
        print(f"ionotrend is at {address}  (Ctrl-C stops it)", flush=True)
        if open_browser:
            loop.run_in_executor(None, webbrowser.open, address)
        await stopping.wait()
        server.stop(wait=False)
        for app in list(tabs):
            app.close()
        stop_local_workers()
        print("Stopped.", file=sys.stderr)

    asyncio.run(run())
