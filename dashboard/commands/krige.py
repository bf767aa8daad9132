"""Print the kriged curve at a place, or with no place each station's cross-validation error, as CSV.

examples:
  ionotrend krige records.csv --at 48.2 16.4 > vienna.csv
  ionotrend krige records.csv
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import cross_validate, krige
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import add_json_argument, monthly_table, print_notes, print_table


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--at", type=float, nargs=2, metavar=("LAT", "LON"), help="in degrees north and east")
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    records = load_records(arguments)
    if arguments.at:
        found = krige(records, *arguments.at)
        print_notes(found.warnings)
        table = monthly_table(records, value=found.curve, variance=found.variance, lower=found.lower, upper=found.upper)
    else:
        check = cross_validate(records)
        print_notes([f"The RMS error over all stations is {check.rms_error:.4g} {records.quantity.unit}."])
        table = check.to_frame()
    print_table(table, arguments.json, records.simulation_label)
