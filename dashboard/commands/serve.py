"""Open the dashboard in a browser.

examples:
  ionotrend                       the built-in simulated network, or the downloaded table
  ionotrend records.csv           your own records
  ionotrend session.ionotrend     a saved session
"""

import gc
import getpass
import ipaddress
import os
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import cache

from ionotrend.core import InputError
from ionotrend.core.downloads.authors import TABLE
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.commands.inputs import (
    add_input_arguments,
    add_places_argument,
    add_second_argument,
    load_places,
)
from ionotrend.dashboard.commands.opening import open_work
from ionotrend.dashboard.workspace.settings import Settings

PASSWORD_VARIABLE = "IONOTREND_PASSWORD"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: 5006, or a free port if that is busy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    add = parser.add_argument_group(
        f"serving a group, which needs a password from {PASSWORD_VARIABLE} or a prompt"
    ).add_argument
    add("--address", default="127.0.0.1", help="to listen on; default: 127.0.0.1")
    add("--allow-origin", action="append", default=[], metavar="HOST[:PORT]", help="the name that visitors type")
    add_input_arguments(parser)
    add_second_argument(parser)
    add_places_argument(parser)


def _is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def _password(arguments: Namespace) -> str | None:
    """An origin of its own means a proxy, through which others can reach even a loopback address."""
    if any("*" in origin for origin in arguments.allow_origin):
        raise InputError("--allow-origin cannot hold *. Give the host name that visitors type.")
    password = os.environ.get(PASSWORD_VARIABLE)
    if not password and (arguments.allow_origin or not _is_loopback(arguments.address)):
        password = getpass.getpass("Password for visitors: ") if sys.stdin.isatty() else None
        if not password:
            raise InputError(f"Others could reach this server, so it needs a password. Set {PASSWORD_VARIABLE}.")
    if password and os.path.isfile(password):  # Panel would read it as a list of users
        raise InputError("The password is the name of a file. Choose another.")
    return password or None


def run(arguments: Namespace) -> None:
    password, places = _password(arguments), load_places(arguments)

    @cache
    def opened(downloaded: bool) -> tuple[Data, Settings]:
        """With no files, tabs that open after a download get the downloaded table."""
        data, settings = open_work(arguments, every_hour=True)
        if places is not None:
            settings = replace(settings, places=tuple(zip(places["lat"], places["lon"], strict=True)))
        if password and arguments.files:  # visitors need not learn the server's folders
            data = replace(data, origin=None)
        return data, settings

    def opening() -> tuple[Data, Settings]:
        return opened(not arguments.files and TABLE.path.exists())

    gc.disable()  # nothing made during start-up is garbage, and searching it takes a tenth of the time
    try:
        opening()
        print("Starting the dashboard.", file=sys.stderr)
        from ionotrend.dashboard.rendering.basemap import load_geoviews
        from ionotrend.dashboard.serving.server import (  # slow, so it waits until the input is known to be good
            Access,
            serve,
        )

        load_geoviews()
        gc.freeze()
    finally:
        gc.enable()

    serve(
        opening,
        Access(arguments.address, arguments.port, tuple(arguments.allow_origin), password),
        not arguments.no_browser,
    )
