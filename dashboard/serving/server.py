"""Serves the dashboard."""

import asyncio
import errno
import hmac
import logging
import secrets
import signal
import socket
import sys
import traceback
import webbrowser
from contextlib import suppress
from dataclasses import dataclass, field

import panel as pn
from panel.io.server import get_server
from tornado.iostream import StreamClosedError
from tornado.websocket import WebSocketClosedError

from ionotrend.assets import FOLDER
from ionotrend.core.errors import InputError
from ionotrend.core.parallel.pool import LOCAL_POOL
from ionotrend.core.saving.storage import data_folder, write_atomically
from ionotrend.dashboard.serving.queued_updates import never_strand_updates
from ionotrend.dashboard.serving.tabs import Opening, Tabs

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 5006
LOADING_MS = 120_000  # a page that takes longer to connect has lost its state


@dataclass(frozen=True)
class Access:
    address: str = LOOPBACK
    port: int | None = None
    origins: tuple[str, ...] = ()
    password: str | None = field(default=None, repr=False)


def choose_port(wanted: int | None, address: str = LOOPBACK) -> int:
    """The port asked for; or the default, or any free one if the default is busy."""
    for port in (DEFAULT_PORT, 0) if wanted is None else (wanted,):
        try:
            with socket.create_server(
                (address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
            ) as probe:
                return int(probe.getsockname()[1])
        except (OSError, OverflowError) as error:
            reason = "is in use" if getattr(error, "errno", 0) == errno.EADDRINUSE else f"cannot be used ({error})"
    raise InputError(f"Port {port} on {address} {reason}. Choose another --port or --address.")


def serve(opening: Opening, access: Access, open_browser: bool) -> None:
    """Serve until Ctrl-C."""
    pn.extension("filedropper", css_files=["assets/components.css"])
    never_strand_updates()
    logging.getLogger("bokeh").setLevel(logging.ERROR)
    logging.getLogger("tornado.access").setLevel(logging.ERROR)
    for name in ("tornado.application", "asyncio"):
        logging.getLogger(name).addFilter(_worth_showing)
    asyncio.run(_run(Tabs(opening, shared=access.password is not None), access, open_browser))


def _worth_showing(record: logging.LogRecord) -> bool:
    """Not the harmless faults of writing to a tab just as it closes. A ping then fails an assertion in Bokeh."""
    kind, _, trace = record.exc_info or (None, None, None)
    closing = kind is AssertionError and any(frame.name == "on_close" for frame in traceback.extract_tb(trace))
    return not (closing or kind in (WebSocketClosedError, StreamClosedError))


def _cookie_secret(password: str) -> str:
    """The same after a restart, so that waiting tabs return by themselves. A new password signs everyone out."""
    path, secret = data_folder() / "recovery" / "login-secret", secrets.token_bytes(32)
    with suppress(OSError, InputError):  # then visitors are asked for the password again
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not path.is_file() or path.stat().st_size != len(secret):
            write_atomically(path, secret)
        secret = path.read_bytes()
    return hmac.new(secret, password.encode(errors="replace"), "sha256").hexdigest()


async def _run(tabs: Tabs, access: Access, open_browser: bool) -> None:
    port, stopping = choose_port(access.port, access.address), asyncio.Event()
    host = (
        socket.gethostname()
        if access.address in ("0.0.0.0", "::")
        else "localhost"
        if ":" in access.address
        else access.address
    )
    protection = {}
    if access.password:
        protection = {
            "basic_auth": access.password,
            "cookie_secret": _cookie_secret(access.password),
            "login_template": str(FOLDER / "login.html"),
        }
    server = get_server(
        {"/": lambda: tabs.open().template},
        port=port,
        address=access.address,
        websocket_origin=[*(f"{name}:{port}" for name in (LOOPBACK, "localhost", host)), *access.origins],
        use_xheaders=bool(access.origins),
        sign_sessions=True,
        secret_key=secrets.token_hex(32).encode(),
        unused_session_lifetime_milliseconds=LOADING_MS,
        check_unused_sessions_milliseconds=2_500,
        title="ionotrend",
        static_dirs={"assets": str(FOLDER)},
        location=False,
        start=False,
        show=False,
        **protection,
    )
    server._tornado.applications["/"].application.add(tabs)
    server.start()
    loop = asyncio.get_running_loop()
    for interruption in (signal.SIGINT, signal.SIGTERM):
        signal.signal(interruption, lambda *_: loop.call_soon_threadsafe(stopping.set))
    address = f"http://{host}:{port}/"
    print(f"ionotrend is at {address}  (Ctrl-C stops it)", flush=True)
    if open_browser:
        loop.run_in_executor(None, webbrowser.open, address)
    await stopping.wait()
    logging.getLogger("tornado.application").setLevel(logging.CRITICAL)  # messages in flight are about to be cut off
    server.stop(wait=False)
    tabs.close()
    LOCAL_POOL.stop()
    print("Stopped.", file=sys.stderr)
