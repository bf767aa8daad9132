"""The arguments that choose a trend fit."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ionotrend.core import CovarianceOptions, InputError, SolarSeries, Terms, read_solar
from ionotrend.core.errors import listing
from ionotrend.core.geophysics.magnetic import FIELD_UNITS
from ionotrend.core.geophysics.solar import BUNDLED, OWN
from ionotrend.core.messages import as_note
from ionotrend.core.reading.indices.names import index_named
from ionotrend.core.reading.inputs import Data
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, ESTIMATORS
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.model.proxies import in_words
from ionotrend.core.trend.model.terms import ALL_MONTHS, MODELS, SEASONS
from ionotrend.dashboard.commands.inputs import numbers, words
from ionotrend.dashboard.commands.outputs import print_notes


def add_fit_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the fit").add_argument
    add("--method", choices=TREND_METHODS, default="calibrated", help="default: calibrated")
    add("--model", type=int, choices=MODELS, metavar="1-10", help="a model of the 2017 paper's Table 3")
    add(
        "--solar",
        action="append",
        metavar="PROXY",
        help="F10.7 (default), sunspots, none, a file, or an index that is among the files, such as F30; "
        "repeat it to let the data weigh several",
    )
    add("--solar-column", metavar="NAME", help="which index or column of --solar's file; default: its best index")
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


def has_fit_arguments(arguments: Namespace) -> bool:
    """Whether any of the fit's flags differs from its default."""
    parser = ArgumentParser()
    add_fit_arguments(parser)
    return any(getattr(arguments, name) != default for name, default in vars(parser.parse_args([])).items())


def read_spec(arguments: Namespace, data: Data) -> TrendSpec:
    given, column = arguments.solar or ["F10.7"], arguments.solar_column
    has_file = any(Path(name).exists() for name in given)
    proxies = [_proxy(name, None if has_file and not Path(name).exists() else column, data.solar) for name in given]
    solar: Any = proxies if len(proxies) > 1 else proxies[0]
    terms = Terms(solar, arguments.ap, arguments.field, arguments.seasons, arguments.months).using(data.solar)
    _print_notes_on_indices(terms, data)
    options = CovarianceOptions(
        arguments.families, arguments.estimator, arguments.weighted_products, arguments.block_years
    )
    return TrendSpec(arguments.method, arguments.model, arguments.max_lag, terms, options)


def _proxy(given: str, column: str | None, loaded: dict[str, SolarSeries]) -> str | SolarSeries | None:
    usual = {"f10.7": "F10.7", "sunspots": "sunspots", "none": None}
    keys = _keys_named(given, loaded)
    if given.lower() not in usual and (Path(given).is_file() or (Path(given).exists() and not keys)):
        return read_solar(given, column)
    if column is not None:
        raise InputError(f"--solar-column chooses from the file that --solar names, and {given} is none. Name one.")
    if given.lower() in usual:
        return usual[given.lower()]
    if keys:
        return loaded[keys[0]]
    names = list(dict.fromkeys(key.removeprefix(OWN) for key in loaded if key != "Ap"))
    raise InputError(f"--solar {given} is not {listing(names, 12)}, none or a file. For another index, give its file.")


def _keys_named(name: str, loaded: dict[str, SolarSeries]) -> list[str]:
    """A known index comes before a series of the user's own, as F30 is in older sessions. Ap has its own flag."""
    index = index_named(name)
    keys = [
        key
        for key in loaded
        if name.lower() in (key.lower(), key.removeprefix(OWN).lower())
        or (index and index == index_named(key.removeprefix(OWN)))
    ]
    return sorted((key for key in keys if key != "Ap"), key=lambda key: (key != name, key.startswith(OWN)))


def _print_notes_on_indices(terms: Terms, data: Data) -> None:
    """Those on an index that came among the records' files have been printed with theirs."""
    said = {as_note(note).without_heading() for note in data.dataset.notes}
    for series in filter(None, (*terms.proxies, terms.ap_series)):
        print_notes(as_note(note).about(series.name) for note in series.notes if note not in said)
    unused = [
        series.name for key, series in data.dataset.solar.items() if key not in BUNDLED and series not in terms.proxies
    ]
    if unused and terms.proxy:
        print_notes(
            [f"The proxy is {in_words(terms.proxies)}. To use {listing(unused)} instead, name it with --solar."]
        )
