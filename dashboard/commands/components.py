"""Print the principal components of the prepared curves, or the stations' scores, as CSV.

examples:
  ionotrend components records.csv --method CM3 > components.csv
  ionotrend components records.csv --no-smooth --scaling none --scores
"""

from argparse import ArgumentParser, Namespace

import pandas as pd

from ionotrend.core import estimate_components
from ionotrend.core.functional.basis import BASES
from ionotrend.core.functional.components import COMPONENT_METHODS
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import add_json_argument, monthly_table, print_notes, print_table
from ionotrend.dashboard.commands.preparation import add_preparation_arguments, prepared


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--method", choices=COMPONENT_METHODS, default="CM2", help="default: CM2")
    parser.add_argument("--count", type=int, metavar="N", help="default: 7")
    parser.add_argument("--basis", choices=BASES, help="default: fourier for CM3, and otherwise the curves' own")
    parser.add_argument("--scores", action="store_true", help="print the scores in place of the functions")
    add_preparation_arguments(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    curves = prepared(load_records(arguments), arguments)
    result = estimate_components(curves, arguments.method, count=arguments.count, basis=arguments.basis)
    names = [f"component_{index + 1}" for index in range(len(result.eigenvalues))]
    print_notes(
        [*result.warnings, "Shares of the variance: " + ", ".join(f"{share:.1%}" for share in result.explained)]
    )
    if arguments.scores:
        table = pd.DataFrame({"station": result.stations} | dict(zip(names, result.scores.T, strict=True)))
    else:
        table = monthly_table(result.records, mean=result.mean.curve, **dict(zip(names, result.functions, strict=True)))
    print_table(table, arguments.json, curves.simulation_label)
