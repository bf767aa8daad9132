"""Fit a long-term trend. JSON gives it in the value's unit per year.

examples:
  ionotrend trend records.csv                          the calibrated trend
  ionotrend trend records.csv --solar sunspots         the same with another proxy
  ionotrend trend records.csv --solar F10.7 --solar sunspots --solar f30.csv
  ionotrend trend records.csv --compare season
  ionotrend trend records.csv --mask MG560 2010-01 2015-12 --break YG431 2011-01
  ionotrend trend records.csv --method ols --model 4 --json
  ionotrend trend records.csv --table 4                the 2017 paper's Table 4, as CSV
"""

from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from ionotrend.core import InputError, PublishedFit, Records, TrendFit, compare_trends, station_trends
from ionotrend.core.reading.inputs import Data
from ionotrend.core.saving.session_file import is_session
from ionotrend.core.trend.breakdowns.by_hour import caveats_by_hour, trend_by_hour
from ionotrend.core.trend.caveats import among_indices, caveat_lines
from ionotrend.core.trend.checks.alternatives import other_proxies
from ionotrend.core.trend.checks.sensitivity import TrendSpec, paper_table, predictor_table
from ionotrend.core.trend.model.proxies import solar_proxies
from ionotrend.dashboard.commands.choices import add_fit_arguments, has_fit_arguments, read_spec
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_work, words
from ionotrend.dashboard.commands.outputs import add_json_argument, print_json, print_notes, print_table
from ionotrend.dashboard.commands.remedies import with_flags
from ionotrend.dashboard.commands.running import add_scheduler_argument, run_batch
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.targets import Residuals
from ionotrend.dashboard.workspace.topics import trends

UNUSED_TUNING = "The session has a variogram that was tuned by hand, which this fit does not use. --as-saved uses it."


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_fit_arguments(parser)
    parser.add_argument("--as-saved", action="store_true", help="fit as a session does, with its hand-tuned models")
    instead = parser.add_mutually_exclusive_group().add_argument
    instead("--table", type=int, choices=(2, 3, 4), help="recompute a table of the 2017 paper")
    instead("--by-station", action="store_true", help="each station's own trend, and their weighted average")
    instead("--by-hour", action="store_true", help="the trend at each hour of local time")
    instead("--by-hour-and-month", action="store_true", help="the same in each month of the year")
    instead("--compare", metavar="WAY", help="season, month, latitude, or the year of a change of slope")
    instead("--group", action="append", metavar="NAME=A,B", help="compare these stations with the rest; or repeat it")
    add_scheduler_argument(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    hourly = arguments.by_hour or arguments.by_hour_and_month
    data, records, settings = load_work(arguments, hourly, arguments.as_saved)
    spec = _saved_spec(arguments, data, settings) if arguments.as_saved else read_spec(arguments, data)
    if hourly:
        _print_hours(arguments, data, records, spec)
    elif arguments.table == 2:
        print_table(predictor_table(records), arguments.json, records.simulation_label)
    elif arguments.table:
        method = "ols" if arguments.table == 3 else "published"
        table = run_batch(paper_table(records, method, spec.terms, spec.options), arguments)
        print_table(table, arguments.json, records.simulation_label)
    elif arguments.by_station:
        own = among_indices(station_trends(records, terms=spec.terms), data.solar)
        print_notes(line for line in str(own).splitlines() if line not in caveat_lines(own.caveats))
        print_table(own.to_frame(), arguments.json, records.simulation_label, own.caveats)
    elif arguments.compare or arguments.group:
        _print_comparison(arguments, data, records, spec)
    else:
        unused = not arguments.as_saved and any(isinstance(target, Residuals) for target in settings.tuned_models)
        _print_fit(records, spec, data, [UNUSED_TUNING] * unused, arguments.json)


def _print_hours(arguments: Namespace, data: Data, records: Records, spec: TrendSpec) -> None:
    selection = (records.stations, records.years, data.edits)
    asked = (data.without_masked_parts, data.options, spec, *selection, arguments.by_hour_and_month)
    frame = run_batch(trend_by_hour(*asked), arguments)
    caveats = run_batch(caveats_by_hour(*asked, data.solar), arguments)
    print_table(frame, arguments.json, records.simulation_label, caveats)


def _print_fit(records: Records, spec: TrendSpec, data: Data, caveats: list[str], as_json: bool) -> None:
    fit = among_indices(spec.fit(records), data.solar)
    short = [each.row(records) for each in other_proxies(records, spec, solar_proxies(data.solar)) if each.years]
    if as_json:
        print_json(_as_json(fit) | {"caveats": [*fit.caveats, *caveats], "short_proxies": short})
        return
    print(with_flags(str(fit)), *caveat_lines(caveats), sep="\n")
    scale, unit = fit.quantity.trend_scale, fit.quantity.trend_unit
    for row in pd.DataFrame(short).to_dict("records"):
        trend, low, high = (f"{row[name] * scale:+.3g}" for name in ("trend", "lower", "upper"))
        print(f"With {row['choice']}: " + (with_flags(row["note"]) or f"{trend} {unit} (95% interval {low} to {high})"))


def _saved_spec(arguments: Namespace, data: Data, settings: Settings) -> TrendSpec:
    if not (arguments.files and is_session(arguments.files[0])) or has_fit_arguments(arguments):
        raise InputError("--as-saved takes the whole fit from a saved session. Give one, and no flag for the fit.")
    return trends.spec(Analysis(data, settings))


def _print_comparison(arguments: Namespace, data: Data, records: Records, spec: TrendSpec) -> None:
    if spec.method != "calibrated" or spec.model:
        raise InputError("Trends are compared by the calibrated method alone. Leave out --method and --model.")
    named = [given.partition("=") for given in arguments.group or ()]
    groups = {name: words(codes) for name, _, codes in named}
    if len(groups) < len(named) or not all(equals for _, equals, _ in named):
        raise InputError("Give each --group a name of its own and its stations, as in --group West=JR055,SL051.")
    comparison = among_indices(compare_trends(records, groups or arguments.compare, terms=spec.terms), data.solar)
    if arguments.json:
        tables = {"groups": comparison.to_frame(), "differences": comparison.differences}
        about = {
            "p_value": comparison.p_value,
            "finding": comparison.finding,
            "warnings": comparison.warnings,
            "caveats": comparison.caveats,
        }
        rows = {name: table.to_dict("records") for name, table in tables.items()}
        print_json(about | rows | {"simulated": comparison.simulation_label})
    else:
        print(with_flags(str(comparison)))


def _as_json(fit: TrendFit) -> dict[str, Any]:
    def with_weights(each: TrendFit) -> dict[str, Any]:
        return each.to_dict() | {"proxy_weights": each.proxy_weights.to_dict("records")}

    together = fit.with_all_proxies
    result = with_weights(fit) | {"with_all_proxies": together and with_weights(together), "warnings": fit.warnings}
    if isinstance(fit, PublishedFit):
        years = fit.yearly_frame().to_dict("records")
        result |= {"converged": fit.converged, "iterations": fit.iterations, "years": years}
    return result
