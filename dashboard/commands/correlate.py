"""Test whether the prepared curves are correlated with the changing magnetic field, or with other records.

examples:
  ionotrend correlate records.csv
  ionotrend correlate records.csv --against heights.csv -p 3 -q 2 --json
  ionotrend correlate records.csv --table            the 2012 paper's Table 2, as CSV
"""

from argparse import ArgumentParser, Namespace
from typing import Any

import pandas as pd

from ionotrend.core import InputError, Records, Terms
from ionotrend.core.functional.correlation import DEFAULT_DRAWS, ScoreFields
from ionotrend.core.functional.preparation import prepare_second
from ionotrend.core.messages import Message
from ionotrend.core.trend.breakdowns.magnetic import magnetic_effect
from ionotrend.dashboard.commands.inputs import (
    about_second,
    add_input_arguments,
    add_second_argument,
    load_inputs,
    load_second,
)
from ionotrend.dashboard.commands.outputs import add_json_argument, print_json, print_notes, print_table
from ionotrend.dashboard.commands.preparation import add_preparation_arguments, prepared, read_preparation
from ionotrend.dashboard.commands.remedies import with_flags


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    add_second_argument(parser)
    parser.add_argument("-p", type=int, help="components of the records; default: 4, or 7 for the table")
    parser.add_argument("-q", type=int, default=1, help="components of the second field; default: 1")
    parser.add_argument("--table", action="store_true", help="a row for each number of components up to p")
    parser.add_argument("--draws", type=int, default=DEFAULT_DRAWS, metavar="N", help="for simulated P-values")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    add_preparation_arguments(parser)
    add_json_argument(parser)


def run(arguments: Namespace) -> None:
    data, records = load_inputs(arguments)
    curves, second = prepared(records, arguments), load_second(arguments)
    if second:
        second = prepare_second(second, curves, read_preparation(arguments))
        print_notes(about_second(note).about(second.quantity.name) for note in second.notes)
    most = (7 if arguments.table else 4) if arguments.p is None else arguments.p
    fields = ScoreFields.of(curves, second, most, arguments.q)
    results = [
        fields.test(p, arguments.q, arguments.seed, {}, arguments.draws)
        for p in range(1 if arguments.table else most, most + 1)
    ]
    last = results[-1]
    if arguments.table:
        print_notes(last.warnings)
        table = pd.concat(result.to_frame() for result in results).drop_duplicates(["p", "q"])
        print_table(table, arguments.json, curves.simulation_label)
        return
    regression = {} if second else _regression(records, Terms().using(data.solar))
    if arguments.json:
        numbers = {"p": last.p, "q": last.q, "p_values": last.p_values, "resolution": last.resolution}
        about = {"stations": last.x.stations, "warnings": last.warnings, "simulated": curves.simulation_label}
        print_json(numbers | about | {"regression": regression or None})
    else:
        print(with_flags(str(last)), *([with_flags(regression["finding"])] if regression else []), sep="\n")


def _regression(records: Records, terms: Terms) -> dict[str, Any]:
    """The test of correlation sees only complete curves, and can miss what a regression on all the values finds."""
    try:
        effect = magnetic_effect(records, terms)
    except InputError as reason:
        return {"finding": Message("The regression on the magnetic field gave no answer. ", reason)}
    return {name: getattr(effect, name) for name in ("finding", "estimate", "lower", "upper", "p_value")}
