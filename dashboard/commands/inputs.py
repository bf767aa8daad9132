"""The arguments that name, read and filter the records."""

import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from dataclasses import fields, replace
from functools import reduce

import pandas as pd

from ionotrend.core import Edit, InputError, ReadOptions, Records, simulated_network
from ionotrend.core.downloads.authors import authors_table, papers_part
from ionotrend.core.downloads.indices import newest_indices
from ionotrend.core.messages import Message, as_message
from ionotrend.core.reading.inputs import Data, Origin
from ionotrend.core.reading.loader import load_dataset, read_stations, require_hours
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import REPAIRS, ROLES
from ionotrend.core.reading.vocabulary.roles import DATE_FORMATS
from ionotrend.core.records.edits import as_typed
from ionotrend.core.records.records import edited
from ionotrend.core.saving.session_file import is_session
from ionotrend.dashboard.commands.remedies import flag_of, with_flags
from ionotrend.dashboard.workspace.sessions import load_session
from ionotrend.dashboard.workspace.settings import SELECTION, Settings

BUILT_IN = "the built-in network"


def words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(",") if word.strip())


def numbers(text: str) -> tuple[int, ...]:
    return tuple(int(word) for word in words(text))


def role_and_header(text: str) -> tuple[str, str]:
    role, equals, header = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as ROLE=HEADER, such as value=hmF2")
    return role.strip().lower(), header.strip()


def add_input_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILES",
        help="files, folders or archives; with none, the downloaded table, or else the simulated network",
    )
    parser.add_argument("--simulated", action="store_true", help="with no files, use the simulated network")
    parser.add_argument("--stations", metavar="FILE", help="a table of station, lat and lon")
    add = parser.add_argument_group("selecting").add_argument
    add("--only", type=words, metavar="A,B", help="only these stations")
    add("--without", type=words, default=(), metavar="A,B", help="not these stations")
    add("--band", type=float, nargs=2, metavar=("SOUTH", "NORTH"), help="only these latitudes")
    add("--years", type=int, nargs=2, metavar=("FIRST", "LAST"), help="only these years")
    add = parser.add_argument_group("mending, with months as 2011-01; each may be repeated").add_argument
    add("--mask", action="append", nargs="+", metavar=("CODE FIRST LAST", "REASON"), help="leave a stretch out")
    add(
        "--break",
        dest="breaks",
        action="append",
        nargs="+",
        metavar=("CODE FIRST", "REASON"),
        help="give the trend a new offset from this month on",
    )
    add = parser.add_argument_group("reading files").add_argument
    add(
        "--column",
        dest="columns",
        type=role_and_header,
        action="append",
        metavar="ROLE=HEADER",
        help=f"HEADER may be a position, from 1; roles: {', '.join(ROLES)}",
    )
    add("--quantity", metavar="NAME", help="what was measured, or which of an archive's series to read")
    add("--unit")
    add("--date-order", choices=("day-first", "month-first"))
    add("--decimal", choices=("comma", "point"))
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--time-zone", metavar="ZONE", help="of a table's times: UT (default), local, hours east, JST, Europe/Rome")
    add("--date-format", choices=DATE_FORMATS, help="of dates that are written as numbers")
    add("--year", type=int, help="of a table that gives none")
    add("--position", type=float, nargs=2, metavar=("LAT", "LON"), help="of the one station that has none")
    add(
        "--merge", type=words, action="append", metavar="A,B", help="join codes into the first, or one code's positions"
    )
    add = parser.add_argument_group("from soundings to months").add_argument
    add("--hour", type=float, metavar="H", help="local solar time; default: 12")
    add("--window", type=float, metavar="HOURS", help="its whole width; default: 1")
    add("--statistic", choices=("median", "mean"), help="default: median")
    add("--min-days", type=int, metavar="N", help="default: 10")
    add("--min-confidence", type=int, metavar="N", help="default: 50")
    add("--skip-repair", dest="skip_repairs", choices=REPAIRS, action="append", help="switch a repair off")


def read_options(arguments: Namespace) -> ReadOptions:
    given = {option.name: getattr(arguments, option.name) for option in fields(ReadOptions)}
    return ReadOptions(**{name: value for name, value in given.items() if value is not None})


def _edits(arguments: Namespace) -> Iterator[Edit]:
    """Each is given as separate words, or as one with colons or commas."""
    for kind, size, example, every in (
        ("mask", 3, "MG560 2010-01 2015-12", arguments.mask),
        ("break", 2, "YG431 2011-01", arguments.breaks),
    ):
        for given in every or ():
            parts = re.split("[:,]", given[0], maxsplit=size) + given[1:]
            reason = " ".join(parts[size:])
            if len(parts) < size or any(map(os.path.isfile, parts[size:])):
                raise InputError(
                    f"Write --{kind} as in --{kind} {example}, with any reason after that, and after the files."
                )
            yield Edit(kind, parts[0], parts[1], parts[2] if kind == "mask" else "", reason)


def open_data(arguments: Namespace, every_hour: bool) -> tuple[Data, Settings]:
    edits = tuple(_edits(arguments))
    data, settings = _as_stored(arguments, every_hour)
    if edits:
        # This refuses one that doesn't fit, where a page would only note it.
        reduce(edited, (as_typed(edit, data.records.stations) for edit in edits), data.records)
        data = data.with_edits((*data.edits, *edits))
    return data, settings


def _as_stored(arguments: Namespace, every_hour: bool) -> tuple[Data, Settings]:
    """The settings are a session's, or select the paper's band and years of the downloaded table."""
    files, options = arguments.files, read_options(arguments)
    if any(map(is_session, files)):
        if len(files) > 1:
            raise InputError("A session holds its own records. Open it alone, and add files on the Data page.")
        data, settings = load_session(files[0])
        given = {name: value for name, value in vars(options).items() if getattr(arguments, name) is not None}
        if parsing := sorted(options.given_for_parsing()):
            raise InputError(
                f"{files[0]} is a session, whose files have been read already, so {flag_of(parsing[0])} cannot apply. "
                "Leave it out, or load the original files."
            )
        require_hours(data.dataset, options)
        read = data.read_with(**given)
        return read, settings.following(read.successors(data)) if "merge" in given else settings
    if files:
        dataset = load_dataset(files, arguments.stations, options, every_hour)
        require_hours(dataset, options)
        data = Data(dataset, options, None, newest_indices())
        return data.with_indices(dataset.solar), Settings()
    try:
        downloaded = None if arguments.simulated else authors_table()
    except InputError as reason:
        raise InputError(
            Message(reason, " This is the downloaded table: run ionotrend download again, or use --simulated.")
        ) from None
    if downloaded is None:
        return Data(
            Dataset.of(simulated_network(), BUILT_IN), options, None, newest_indices(), Origin("simulated")
        ), Settings()
    data = Data(downloaded, options, None, newest_indices())
    return data, Settings().showing(data.records, papers_part(data.records))


def selected(records: Records, settings: Settings, arguments: Namespace) -> Records:
    """A filter on the command line replaces the settings' selection of the same kind."""
    for name in ("band", "years"):
        if (ends := getattr(arguments, name)) and ends[0] > ends[1]:
            raise InputError(f"--{name} runs from {ends[0]:g} down to {ends[1]:g}. Give the lower one first.")
    if arguments.without:
        records.select(arguments.without)  # names a code that is misspelt
    usual = (
        records.stations
        if arguments.band or settings.stations is None
        else set(settings.stations) & set(records.stations)
    )
    codes = set(arguments.only or usual).difference(arguments.without)
    return records.select(codes, years=arguments.years or settings.years, latitudes=arguments.band)


def load_inputs(arguments: Namespace, every_hour: bool = False) -> tuple[Data, Records]:
    return load_work(arguments, every_hour)[:2]


def load_work(arguments: Namespace, every_hour: bool, as_saved: bool = False) -> tuple[Data, Records, Settings]:
    data, settings = open_data(arguments, every_hour)
    records = selected(data.records, settings, arguments)
    for line in (records.summary, *records.notes):
        print(with_flags(line), file=sys.stderr)
    if not as_saved and settings.without(SELECTION) != Settings():
        print(
            "This command takes the session's records, edits and selection. "
            "Its other settings are taken only by report, slides and by trend --as-saved.",
            file=sys.stderr,
        )
    return data, records, settings


def load_records(arguments: Namespace) -> Records:
    return load_inputs(arguments)[1]


def add_second_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--against", action="append", metavar="FILE", help="records to correlate with; default: sin I cos I"
    )
    parser.add_argument("--against-quantity", metavar="NAME", help="which column or series of those to read")


def load_second(arguments: Namespace) -> Records | None:
    if not arguments.against:
        return None
    options = replace(
        read_options(arguments), columns=(), quantity=arguments.against_quantity, unit=None, merge=(), position=None
    )
    try:
        dataset = load_dataset(arguments.against, arguments.stations, options, every_hour=False, strict=False)
        return reduce_to_months(dataset.without_folders(), options).records
    except InputError as reason:
        raise InputError(about_second(str(reason))) from None


def about_second(message: str) -> Message:
    """The second field's series is chosen by a flag of its own."""
    return as_message(message).naming("quantity", "--against-quantity")


def add_places_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--places", metavar="FILE", help="station, lat and lon for the studies; default: the catalogue")


def load_places(arguments: Namespace) -> pd.DataFrame | None:
    return read_stations(arguments.places) if arguments.places else None
