"""Simulate records with no trend on your stations and gaps, and count each method's false alarms.

examples:
  ionotrend simulate records.csv --runs 200
  ionotrend simulate records.csv --runs 1000 --noise C --method calibrated
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core.simulation.error_bars import error_bar_runs
from ionotrend.core.simulation.no_trend import NOISES, NoTrend
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.dashboard.commands.choices import add_choice_arguments, read_choice
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import add_json_argument, print_notes, print_table, run_batch


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--runs", type=int, default=200, metavar="N", help="default: 200")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--noise", choices=NOISES, default="B", help="default: B")
    add_choice_arguments(parser)
    parser.set_defaults(method=None)  # all three
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    records, choice = load_records(arguments), read_choice(arguments)
    methods = (arguments.method,) if arguments.method else tuple(TREND_METHODS)
    batch = error_bar_runs(
        NoTrend(records, arguments.noise),
        arguments.runs,
        methods,
        choice.model,
        arguments.seed,
        choice.max_lag,
        choice.terms,
        choice.options,
    )
    print_notes([f"Noise {arguments.noise} is {NOISES[arguments.noise]}. Trends are in the value's unit per year."])
    print_table(run_batch(batch, arguments).to_frame(), arguments.json, "Simulated data, no trend planted")
