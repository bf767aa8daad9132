"""Fit a long-term trend. JSON gives it in the value's unit per year.

examples:
  ionotrend trend records.csv                          the calibrated trend
  ionotrend trend records.csv --solar sunspots         the same with another proxy
  ionotrend trend records.csv --mask MG560 2010-01 2015-12 --break YG431 2011-01
  ionotrend trend records.csv --method ols --model 4 --json
  ionotrend trend records.csv --table 4                the 2017 paper's Table 4, as CSV
"""

from argparse import ArgumentParser, Namespace

from ionotrend.core import station_trends
from ionotrend.core.trend.by_hour import trend_by_hour
from ionotrend.core.trend.published import PublishedFit
from ionotrend.core.trend.sensitivity import paper_table, predictor_table
from ionotrend.dashboard.commands.choices import add_choice_arguments, read_choice
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_inputs
from ionotrend.dashboard.commands.outputs import add_json_argument, print_json, print_notes, print_table
from ionotrend.dashboard.commands.running import add_scheduler_argument, run_batch


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_choice_arguments(parser)
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--table", type=int, choices=(2, 3, 4), help="recompute a table of the 2017 paper")
    instead.add_argument("--by-station", action="store_true", help="each station's own trend, and their average")
    instead.add_argument("--by-hour", action="store_true", help="the trend at each hour of local time")
    add_scheduler_argument(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    data, records = load_inputs(arguments, every_hour=arguments.by_hour)
    choice = read_choice(arguments, data)
    if arguments.by_hour:
        hours = trend_by_hour(data.dataset, data.options, choice, records.stations, records.years, data.edits)
        print_table(run_batch(hours, arguments), arguments.json, records.simulation_label)
    elif arguments.table == 2:
        print_table(predictor_table(records), arguments.json, records.simulation_label)
    elif arguments.table:
        method = "ols" if arguments.table == 3 else "published"
        table = run_batch(paper_table(records, method, choice.terms, choice.options), arguments)
        print_table(table, arguments.json, records.simulation_label)
    elif arguments.by_station:
        trends = station_trends(records, terms=choice.terms)
        print_notes(str(trends).splitlines())
        print_table(trends.to_frame(), arguments.json, records.simulation_label)
    elif arguments.json:
        fit = choice.fit(records)
        result = fit.to_dict() | {"warnings": fit.warnings, "caveats": fit.caveats}
        if isinstance(fit, PublishedFit):
            result |= {
                "converged": fit.converged,
                "iterations": fit.iterations,
                "years": fit.yearly_frame().to_dict("records"),
            }
        print_json(result)
    else:
        print(choice.fit(records))
