"""Fit the trend in every run of an odd number of years, and print CSV in the value's unit per year.

examples:
  ionotrend windows records.csv --method ols --model 4 > windows.csv
"""

from argparse import Namespace

from ionotrend.core import trend_windows
from ionotrend.dashboard.commands.inputs import load_records
from ionotrend.dashboard.commands.outputs import print_notes, print_table
from ionotrend.dashboard.commands.trend import add_arguments as add_arguments


def run(arguments: Namespace) -> None:
    records = load_records(arguments)
    result = trend_windows(records, arguments.method, arguments.model)
    print_notes(result.warnings)
    print_table(result.to_frame(), arguments.json, records.simulation_label)
