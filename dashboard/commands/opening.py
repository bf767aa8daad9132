"""The data and settings with which the dashboard and the report start."""

import sys
from argparse import Namespace
from dataclasses import replace

from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.commands.inputs import load_second, open_data, selected
from ionotrend.dashboard.commands.remedies import with_flags
from ionotrend.dashboard.workspace.settings import Settings


def open_work(arguments: Namespace, every_hour: bool) -> tuple[Data, Settings]:
    data, settings = open_data(arguments, every_hour)
    # Pages, reports and sessions are seen by others, who need not learn this machine's folders.
    if (named := data.dataset.without_folders()) is not data.dataset:
        data = replace(data, dataset=named)
    if second := load_second(arguments):
        data = data.changed(second=second)
    if any(getattr(arguments, name) for name in ("only", "without", "band", "years")):
        settings = settings.showing(data.records, selected(data.records, settings, arguments))
    for line in (data.records.summary, *data.records.notes):
        print(with_flags(line), file=sys.stderr)
    return data, settings
