"""Count each trend method's false alarms on your stations and gaps, or run a study of the 2012 paper.

examples:
  ionotrend simulate records.csv --runs 200
  ionotrend simulate records.csv --runs 1000 --noise C --method calibrated
  ionotrend simulate --study mean --runs 1000          on the paper's designs
  ionotrend simulate records.csv --study size          on your stations
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core.functional.correlation import TESTS
from ionotrend.core.simulation.error_bars import error_bar_runs
from ionotrend.core.simulation.no_trend import NOISES, NoTrend
from ionotrend.core.simulation.studies import STUDY_SIZES, StudyGrid, study_runs
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.dashboard.commands.choices import add_fit_arguments, read_spec
from ionotrend.dashboard.commands.inputs import (
    add_input_arguments,
    add_places_argument,
    load_inputs,
    load_places,
    load_records,
    numbers,
    words,
)
from ionotrend.dashboard.commands.outputs import add_json_argument, print_notes, print_table
from ionotrend.dashboard.commands.running import add_scheduler_argument, run_batch


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--runs", type=int, default=200, metavar="N", help="default: 200")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--noise", choices=NOISES, default="B", help="default: B")
    parser.add_argument("--study", choices=STUDY_SIZES, help="the 2012 paper's Fig. 4, 5, 6 or 7")
    add_places_argument(parser)
    parser.add_argument("--sizes", type=numbers, metavar="32,100", help="numbers of stations in a study")
    parser.add_argument("--tests", type=words, default=TESTS, metavar="S,SM", help="for the size and power studies")
    add_fit_arguments(parser)
    parser.set_defaults(method=None)  # all three
    add_scheduler_argument(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    if arguments.study:
        return _run_study(arguments)
    data, records = load_inputs(arguments)
    spec = read_spec(arguments, data)
    methods = (arguments.method,) if arguments.method else tuple(TREND_METHODS)
    batch = error_bar_runs(
        NoTrend(records, arguments.noise),
        arguments.runs,
        methods,
        spec.model,
        arguments.seed,
        spec.max_lag,
        spec.terms,
        spec.options,
    )
    print_notes([f"Noise {arguments.noise} is {NOISES[arguments.noise]}. Trends are in the value's unit per year."])
    print_table(run_batch(batch, arguments).to_frame(), arguments.json, "Simulated data, no trend planted")


def _run_study(arguments: Namespace) -> None:
    stations = load_records(arguments) if arguments.files else load_places(arguments)
    batch = study_runs(
        arguments.study, arguments.runs, stations, arguments.sizes, arguments.seed, StudyGrid(arguments.tests)
    )
    result = run_batch(batch, arguments)
    print_notes(result.warnings)
    print_table(result.to_frame(), arguments.json, "Simulated data")
