"""Write the monthly table of any files, and account for every row.

examples:
  ionotrend convert archive/ -o noon.csv
  ionotrend convert archive.zip --hour 0 --repairs repairs.csv -o midnight.csv
  ionotrend convert wide.xlsx --stations stations.csv --quantity foF2 -o noon.csv
"""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.core.errors import listing
from ionotrend.core.saving.csv_tables import as_csv, monthly_csv
from ionotrend.core.saving.storage import write_atomically
from ionotrend.core.trend.suspects import suspicious_values
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_inputs
from ionotrend.dashboard.commands.outputs import checked_output, print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("-o", "--output", metavar="OUT.csv", help="default: standard output")
    parser.add_argument("--repairs", metavar="FILE", help="also list each value that was dropped or repaired")
    parser.add_argument("--check", action="store_true", help="also flag suspicious steps and spikes")


def run(arguments: Namespace) -> None:
    table, repairs = (
        name and name != "-" and checked_output(name, arguments) for name in (arguments.output, arguments.repairs)
    )
    data, records = load_inputs(arguments)
    if table:
        write_atomically(table, monthly_csv(records).encode())
    else:
        sys.stdout.write(monthly_csv(records))
    if repairs:
        write_atomically(repairs, as_csv(data.reading.repairs()).encode())
    if arguments.check:
        flags = [
            f"{code} ({kind} of {size:+.2g}, {when})"
            for code, kind, when, size in suspicious_values(records).itertuples(index=False)
        ]
        print_notes([f"Flagged, and not changed: {listing(flags, 40)}." if flags else "No step or spike was flagged."])
