"""Print the network's mean curve with its 95% band, as CSV.

examples:
  ionotrend mean records.csv --method M2 > mean.csv
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import estimate_mean
from ionotrend.core.functional.mean import MEAN_METHODS
from ionotrend.core.spatial.variogram import ESTIMATORS
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import add_json_argument, monthly_table, print_notes, print_table


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--method", choices=MEAN_METHODS, default="M2", help="default: M2")
    parser.add_argument("--estimator", choices=ESTIMATORS, default="matheron")
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    records = load_records(arguments)
    mean = estimate_mean(records, arguments.method, estimator=arguments.estimator)
    print_notes(mean.warnings)
    table = monthly_table(records, mean=mean.curve, lower=mean.band[0], upper=mean.band[1])
    print_table(table, arguments.json, records.simulation_label)
