"""Write the monthly table of any files, and account for every row.

examples:
  ionotrend convert archive/ -o noon.csv
  ionotrend convert archive.zip --hour 0 --repairs repairs.csv -o midnight.csv
  ionotrend convert wide.xlsx --stations stations.csv --quantity foF2 -o noon.csv
"""

import math
import sys
from argparse import ArgumentParser, Namespace

from ionotrend.core import Records, Terms, find_suspects
from ionotrend.core.records.edits import TABLE_LACKS_EDITS
from ionotrend.core.saving.csv_tables import as_csv, monthly_csv
from ionotrend.core.saving.storage import write_atomically
from ionotrend.dashboard.commands.inputs import add_input_arguments, load_inputs
from ionotrend.dashboard.commands.outputs import checked_output, print_notes


def add_arguments(parser: ArgumentParser) -> None:
    add_input_arguments(parser)
    parser.add_argument("-o", "--output", metavar="OUT.csv", help="default: standard output")
    parser.add_argument("--repairs", metavar="FILE", help="also list each value that was dropped or repaired")
    parser.add_argument("--check", action="store_true", help="also list the stretches that look faulty")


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
    if records.edits:
        print_notes([TABLE_LACKS_EDITS])
    if arguments.check:
        print_notes(_suspects_in_words(records, Terms().using(data.solar)))


def _suspects_in_words(records: Records, terms: Terms) -> list[str]:
    quantity, lines = records.quantity, []
    suspects = find_suspects(records, terms=terms)
    for station, kind, first, last, size, effect in suspects.itertuples(index=False):
        adds = "" if math.isnan(effect) else f", adds {effect * quantity.trend_scale:+.2g} {quantity.trend_unit}"
        lines.append(f"  {station}: {kind}, {first} to {last}, {size:+.2g} {quantity.unit}".rstrip() + adds)
    heading = "No stretch of the monthly values was flagged. A step shows only against two or more other stations."
    if lines:
        heading = "Flagged, and not changed:"
    return [line for line in (heading, *lines, suspects.attrs["not_judged"]) if line]
