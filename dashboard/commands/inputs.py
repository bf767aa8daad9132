"""The arguments that name and filter the records."""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.core import Records, read_records, simulated_network


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILES", help="the records; with none, the simulated network")
    parser.add_argument("--stations", metavar="FILE", help="a table of station, lat and lon")


def load_records(arguments: Namespace) -> Records:
    records = read_records(arguments.files, arguments.stations) if arguments.files else simulated_network()
    for line in (records.summary, *records.notes):
        print(line, file=sys.stderr)
    return records
