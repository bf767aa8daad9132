"""Write a session's talk, or the starting talk for any records, as a 16:9 PDF.

examples:
  ionotrend slides session.ionotrend -o talk.pdf
  ionotrend slides records.csv -o talk.pdf
"""

import sys
from argparse import ArgumentParser, Namespace

from ionotrend.core.saving.storage import write_atomically
from ionotrend.dashboard.commands.inputs import add_input_arguments, add_second_argument
from ionotrend.dashboard.commands.opening import open_work
from ionotrend.dashboard.commands.outputs import checked_output
from ionotrend.dashboard.sharing.talk import talk_pdf
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.disk_cache import DiskCache


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", default="talk.pdf", metavar="OUT.pdf", help="default: talk.pdf")
    add_input_arguments(parser)
    add_second_argument(parser)


def run(arguments: Namespace) -> None:
    path = checked_output(arguments.output, arguments)
    analysis = Analysis.keeping(*open_work(arguments, every_hour=False), DiskCache())
    print(f"Writing {path}", file=sys.stderr)
    write_atomically(path, talk_pdf(analysis))
