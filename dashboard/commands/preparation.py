"""The arguments that prepare curves."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from ionotrend.core import Preparation, Records, prepare_curves
from ionotrend.core.functional.preparation import SCALINGS
from ionotrend.dashboard.commands.outputs import print_notes


def add_preparation_arguments(parser: ArgumentParser) -> None:
    add, usual = parser.add_argument_group("preparing the curves").add_argument, Preparation()
    add("--coverage", type=float, default=usual.coverage, metavar="SHARE", help="months a station needs; default: 0.7")
    add(
        "--longest-line",
        type=int,
        default=usual.longest_line,
        metavar="MONTHS",
        help="longest gap to bridge; default: 3",
    )
    add("--smooth", action=BooleanOptionalAction, default=usual.smooth, help="the 16-month smooth; on by default")
    add("--scaling", choices=SCALINGS, help="G(L); default: fitted for foF2, and none for anything else")


def read_preparation(arguments: Namespace) -> Preparation:
    return Preparation(arguments.coverage, arguments.longest_line, arguments.smooth, arguments.scaling)


def prepared(records: Records, arguments: Namespace) -> Records:
    curves = prepare_curves(records, read_preparation(arguments)).curves
    print_notes(curves.notes[len(records.notes) :])
    return curves
