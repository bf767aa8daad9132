"""Fit the trend in every run of an odd number of years, and print CSV in the value's unit per year.

examples:
  ionotrend windows records.csv --method ols --model 4 > windows.csv
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import trend_windows
from ionotrend.core.trend.breakdowns.windows import published_windows
from ionotrend.core.trend.caveats import among_indices
from ionotrend.dashboard.commands.choices import add_fit_arguments, read_spec
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_inputs
from ionotrend.dashboard.commands.outputs import add_json_argument, print_notes, print_table
from ionotrend.dashboard.commands.running import add_scheduler_argument, run_batch


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_fit_arguments(parser)
    parser.add_argument(
        "--length", type=int, action="append", metavar="YEARS", help="only this length; may be repeated"
    )
    add_scheduler_argument(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    data, records = load_inputs(arguments)
    spec = read_spec(arguments, data)
    model, lag, terms, options = spec.model, spec.max_lag, spec.terms, spec.options
    if spec.method == "published":
        result = run_batch(published_windows(records, model, lag, terms, options, arguments.length), arguments)
    else:
        result = trend_windows(records, spec.method, model, lag, terms=terms, options=options, lengths=arguments.length)
    print_notes(result.warnings)
    print_table(result.to_frame(), arguments.json, records.simulation_label, among_indices(result, data.solar).caveats)
