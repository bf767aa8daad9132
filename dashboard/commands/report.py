"""Write the report as one HTML file that opens offline. A saved session brings its settings and hand-tuned models.

examples:
  ionotrend report records.csv -o report.html
  ionotrend report session.ionotrend -o report.html --figures figures.zip
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from ionotrend.core.saving.storage import write_atomically
from ionotrend.dashboard.commands.inputs import add_input_arguments, add_second_argument
from ionotrend.dashboard.commands.opening import open_work
from ionotrend.dashboard.commands.outputs import checked_output
from ionotrend.dashboard.sharing.exports import all_figures
from ionotrend.dashboard.sharing.report import report_html
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.sessions import save_session


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="report.html", metavar="OUT.html", help="default: report.html")
    parser.add_argument("--figures", metavar="OUT.zip", help="also write every figure and table")
    parser.add_argument("--one-column", action="store_true", help="draw those figures 84 mm wide, not 174 mm")
    parser.add_argument("--session", metavar="OUT.ionotrend", help="also save the session")
    parser.add_argument("--all", action="store_true", help="also compute the published windows, which take minutes")
    add_input_arguments(parser)
    add_second_argument(parser)


def run(arguments: Namespace) -> None:
    width = "one column" if arguments.one_column else "two columns"
    writers: list[tuple[str | None, Callable[[Analysis], bytes]]] = [
        (arguments.output, lambda analysis: report_html(analysis, arguments.all)),
        (arguments.figures, lambda analysis: all_figures(analysis, width, arguments.all)),
        (arguments.session, save_session),
    ]
    outputs = {checked_output(name, arguments): write for name, write in writers if name}
    analysis = Analysis.keeping(*open_work(arguments, every_hour=bool(arguments.session)), DiskCache())
    for path, write in outputs.items():
        print(f"Writing {path}", file=sys.stderr)
        write_atomically(path, write(analysis))
