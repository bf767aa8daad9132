"""Open the dashboard in a browser.

examples:
  ionotrend                 the built-in simulated network
  ionotrend records.csv     your own records
"""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--port", type=int, metavar="N", help="default: 5006, or a free port if that is busy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: Namespace) -> None:
    records = load_records(arguments)
    print("Starting the dashboard.", file=sys.stderr)
    from ionotrend.dashboard.server import serve  # slow, so it waits until the input is known to be good

    serve(records, arguments.port, not arguments.no_browser)
