"""The arguments that choose a trend fit."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ionotrend.core import CovarianceOptions, InputError, SolarSeries, Terms, read_solar
from ionotrend.core.geophysics.magnetic import FIELD_UNITS
from ionotrend.core.reading.inputs import Data
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, ESTIMATORS
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.options import DEFAULT_OPTIONS
from ionotrend.core.trend.sensitivity import Choice
from ionotrend.core.trend.terms import ALL_MONTHS, MODELS, SEASONS
from ionotrend.dashboard.commands.inputs import numbers, words


def add_choice_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the fit").add_argument
    add("--method", choices=TREND_METHODS, default="calibrated", help="default: calibrated")
    add("--model", type=int, choices=MODELS, metavar="1-10", help="a model of the 2017 paper's Table 3")
    add("--solar", default="F10.7", metavar="PROXY", help="F10.7 (default), sunspots, none, or a file of your own")
    add("--ap", action="store_true", help="allow for geomagnetic activity")
    add("--field", type=words, default=(), metavar="A,B", help=f"field terms to add, from {', '.join(FIELD_UNITS)}")
    add("--seasons", choices=SEASONS, help="default: as the model has it")
    add("--months", type=numbers, default=ALL_MONTHS, metavar="6,7,8", help="keep only these months of the year")
    add("--max-lag", type=float, default=DEFAULT_MAX_LAG, metavar="CHORD", help="km / 6,371; default: 1.4")
    add("--estimator", choices=ESTIMATORS, default="matheron")
    add = parser.add_argument_group("the published method").add_argument
    add(
        "--families",
        type=words,
        default=DEFAULT_OPTIONS.families,
        metavar="A,B",
        help="of gaussian, exponential, matern",
    )
    add("--weighted-products", action="store_true", help="use the weights of eq. 3.18")
    add("--block-years", type=int, default=1, metavar="N", help="years that share a covariance")


def read_choice(arguments: Namespace, data: Data) -> Choice:
    terms = Terms(_proxy(arguments.solar), arguments.ap, arguments.field, arguments.seasons, arguments.months)
    options = CovarianceOptions(
        arguments.families, arguments.estimator, arguments.weighted_products, arguments.block_years
    )
    return Choice(arguments.method, arguments.model, arguments.max_lag, terms.using(data.solar), options)


def _proxy(given: str) -> str | SolarSeries | None:
    known = {"f10.7": "F10.7", "sunspots": "sunspots", "none": None}
    if given.lower() in known:
        return known[given.lower()]
    if not Path(given).exists():
        raise InputError(f"--solar {given} is not F10.7, sunspots, none or a file.")
    return read_solar(given)
