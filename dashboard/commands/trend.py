"""Fit a long-term trend. JSON gives it in the value's unit per year.

examples:
  ionotrend trend records.csv --method ols --model 4 --json
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import fit_trend
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.terms import MODELS
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_records
from ionotrend.dashboard.commands.outputs import print_json


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("--method", choices=TREND_METHODS, default="ols")
    parser.add_argument("--model", type=int, choices=MODELS, metavar="1-10", help="a model of the 2017 paper's Table 3")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> None:
    fit = fit_trend(load_records(arguments), arguments.method, arguments.model)
    if arguments.json:
        print_json(fit.to_dict() | {"warnings": fit.warnings})
    else:
        print(fit)
