"""Print the kriged curve at a place, a month's map, or with neither each station's cross-validation error, as CSV.

examples:
  ionotrend krige records.csv --at 48.2 16.4 > vienna.csv
  ionotrend krige records.csv --map 1980-03 > march.csv
  ionotrend krige records.csv --variogram papers
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import choose_variogram, cross_validate, krige, krige_map
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import add_json_argument, monthly_table, print_notes, print_table


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    wanted = parser.add_mutually_exclusive_group()
    wanted.add_argument("--at", type=float, nargs=2, metavar=("LAT", "LON"), help="in degrees north and east")
    wanted.add_argument("--map", metavar="MONTH", help="such as 1980-03, or a year, on a grid of 1°")
    parser.add_argument(
        "--variogram",
        choices=("chosen", "papers"),
        default="chosen",
        help="chosen by cross-validation (default), or the papers' isotropic fit",
    )
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    records = load_records(arguments)
    model = choose_variogram(records) if arguments.variogram == "chosen" else None
    if model:
        print_notes([f"The variogram is {model.in_words()}.", *model.warnings])
    if arguments.at:
        found = krige(records, *arguments.at, model=model)
        print_notes(found.warnings)
        table = monthly_table(records, value=found.curve, variance=found.variance, lower=found.lower, upper=found.upper)
    elif arguments.map is not None:
        field = krige_map(records, arguments.map, model=model)
        print_notes(field.warnings)
        table = field.to_frame()
    else:
        check = cross_validate(records, model=model)
        error = f"The RMS error over all stations is {check.rms_error:.4g} {records.quantity.unit}."
        print_notes([error, *check.warnings])
        table = check.to_frame()
    print_table(table, arguments.json, records.simulation_label)
