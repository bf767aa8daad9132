"""Open the dashboard in a browser.

examples:
  ionotrend                 the built-in simulated network
  ionotrend records.csv     your own records
"""

import sys
from argparse import ArgumentParser, Namespace
from functools import cache

from ionotrend.core.downloads import TABLE, newest_indices
from ionotrend.dashboard.commands.inputs import (
    add_input_arguments,
    add_places_argument,
    add_second_argument,
    load_places,
    load_second,
    open_dataset,
    read_options,
    selected,
)
from ionotrend.dashboard.data import Data
from ionotrend.dashboard.settings import Settings
from ionotrend.dashboard.state import State


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_second_argument(parser)
    add_places_argument(parser)
    parser.add_argument("--port", type=int, metavar="N", help="default: 5006, or a free port if that is busy")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: Namespace) -> None:
    places = load_places(arguments)
    settings = Settings(places=None if places is None else tuple(zip(places["lat"], places["lon"], strict=True)))

    @cache
    def opening(downloaded: bool) -> tuple[Data, Settings]:
        """With no files, tabs that open after a download get the downloaded table."""
        own = Namespace(**vars(arguments))
        data = Data(open_dataset(own, every_hour=True), read_options(own), load_second(own), newest_indices())
        data = data.with_indices(data.dataset.solar)
        chosen = selected(data.records, own)
        for line in (chosen.summary, *chosen.notes):
            print(line, file=sys.stderr)
        return data, settings.showing(data.records, chosen)

    def new_state() -> State:
        return State(*opening(not arguments.files and TABLE.path.exists()))

    new_state()
    print("Starting the dashboard.", file=sys.stderr)
    from ionotrend.dashboard.server import serve  # slow, so it waits until the input is known to be good

    serve(new_state, arguments.port, not arguments.no_browser)
