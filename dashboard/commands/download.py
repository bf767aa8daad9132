"""Fetch records or solar indices. With no source, it is the 2017 authors' table, which then opens by default.

examples:
  ionotrend download
  ionotrend download indices
  ionotrend download giro EB040 JR055 --years 2016 2020 -o soundings
  ionotrend download nict TO536 --years 2016 2020 --plan
  ionotrend download giro --list
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ionotrend.core import InputError
from ionotrend.core.downloads import authors, indices
from ionotrend.core.downloads.service import UNTESTED, DownloadMonitor
from ionotrend.core.downloads.stations import ARCHIVES, Order, fetch_stations
from ionotrend.core.errors import counted
from ionotrend.core.messages import is_warning
from ionotrend.core.saving.csv_tables import as_csv
from ionotrend.core.saving.storage import data_folder
from ionotrend.dashboard.commands.inputs import words


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("source", nargs="?", type=str.lower, choices=("table", "indices", *ARCHIVES), default="table")
    parser.add_argument("codes", nargs="*", default=[], metavar="CODES", help="of stations, for giro and nict")
    parser.add_argument("--years", type=int, nargs=2, metavar=("FIRST", "LAST"))
    parser.add_argument("--quantity", metavar="NAME", help="default: foF2")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="default: in the data folder")
    parser.add_argument("--plan", action="store_true", help="give the terms and the number of requests, and make none")
    parser.add_argument("--list", action="store_true", help="print the provider's stations")
    parser.add_argument("--again", action="store_true", help="also ask for years that are finished or were empty")


def _say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr, flush=True)


def run(arguments: Namespace) -> None:
    if arguments.output and arguments.output.exists() and not arguments.output.is_dir():
        raise InputError(f"{arguments.output} is a file. Give -o a folder.")
    if arguments.source in ARCHIVES:
        _stations(arguments)
        return
    if any(getattr(arguments, name) for name in ("codes", "years", "quantity", "list", "again")):
        raise InputError("Codes, --years, --quantity, --list and --again are for giro and nict. Name one of those.")
    if arguments.source == "table" and arguments.output:
        raise InputError(f"The table is kept in {data_folder()}, where it opens by default. Leave out -o.")
    if arguments.source == "table":
        _say(authors.INTENTION, authors.SERVICE.terms, UNTESTED)
    else:
        _say(indices.intention(), *(f"{each.name}: {each.terms}" for each in indices.services()), UNTESTED)
    if not arguments.plan:
        _table() if arguments.source == "table" else _indices(arguments.output)


def _progress(message: str) -> None:
    """Failures are given together at the end."""
    if not is_warning(message):
        _say(message)


def _table() -> None:
    failures = authors.fetch_table(monitor := DownloadMonitor(_progress))
    done, about_flux = indices.fetch_indices(monitor, ["F10.7"])
    _say(*done)
    if failures:
        raise InputError("\n".join(failures + about_flux))
    _say(*about_flux)  # the bundled indices cover the table's years
    print(data_folder())


def _indices(folder: Path | None) -> None:
    done, failures = indices.fetch_indices(DownloadMonitor(_progress), copies=folder)
    _say(*done)
    if failures:
        raise InputError("\n".join(failures))
    print(folder or data_folder())


def _stations(arguments: Namespace) -> None:
    if arguments.list:
        print(as_csv(ARCHIVES[arguments.source].stations()), end="")
        return
    if not (arguments.codes and arguments.years):
        raise InputError("Give the stations' codes and --years FIRST LAST. --list prints the codes.")
    codes, quantity = words(",".join(arguments.codes)), arguments.quantity or "foF2"
    order = Order.of(arguments.source, codes, arguments.years, quantity, arguments.output)
    if arguments.again and not arguments.plan:
        order.forget()
    _say(order.intention(), order.archive.service.terms, UNTESTED)
    if arguments.plan:
        return
    outcome = fetch_stations(order, DownloadMonitor(_progress))
    _say(*outcome.notes, f"{counted(len(outcome.files), 'year')} of data in {order.folder}.")
    if outcome.files and order.quantity != "foF2":
        _say(f'Read them with --quantity "{order.quantity}".')
    if outcome.failures:
        raise InputError("\n".join(outcome.failures))
    print(order.folder)
