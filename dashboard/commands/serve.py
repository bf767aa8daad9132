"""Open the dashboard in a browser.

examples:
  ionotrend                 the built-in simulated network
  ionotrend records.csv     your own records
"""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.dashboard.commands.inputs import (
    add_input_arguments,
    add_places_argument,
    add_second_argument,
    load_places,
    load_records,
    load_second,
)


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_second_argument(parser)
    add_places_argument(parser)
    parser.add_argument("--port", type=int, metavar="N", help="default: 5006, or a free port if that is busy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: Namespace) -> None:
    records, second, places = load_records(arguments), load_second(arguments), load_places(arguments)
    print("Starting the dashboard.", file=sys.stderr)
    from ionotrend.dashboard.server import serve  # slow, so it waits until the input is known to be good
    from ionotrend.dashboard.settings import Settings
    from ionotrend.dashboard.state import State

    settings = Settings(places=None if places is None else tuple(zip(places["lat"], places["lon"], strict=True)))
    serve(lambda: State(records, settings, second), arguments.port, not arguments.no_browser)
