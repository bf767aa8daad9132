"""The arguments that name and filter the records."""

import sys
from argparse import ArgumentParser, Namespace

import pandas as pd

from ionotrend.core import Records, read_records, simulated_network
from ionotrend.core.reading.files import read_stations


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILES", help="the records; with none, the simulated network")
    parser.add_argument("--stations", metavar="FILE", help="a table of station, lat and lon")


def load_records(arguments: Namespace) -> Records:
    records = read_records(arguments.files, arguments.stations) if arguments.files else simulated_network()
    for line in (records.summary, *records.notes):
        print(line, file=sys.stderr)
    return records


def add_second_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--against", action="append", metavar="FILE", help="records to correlate with; default: sin I cos I"
    )


def load_second(arguments: Namespace) -> Records | None:
    return read_records(arguments.against, arguments.stations) if arguments.against else None


def add_places_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--places", metavar="FILE", help="station, lat and lon for the studies; default: the catalogue")


def load_places(arguments: Namespace) -> pd.DataFrame | None:
    return read_stations(arguments.places) if arguments.places else None
