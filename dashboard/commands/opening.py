"""The data and settings with which the dashboard and the report start."""

import sys
from argparse import Namespace
from dataclasses import replace

from ionotrend.core.reading.inputs import Data
from ionotrend.core.records import Records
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
        settings = _with_filters(settings, data.records, arguments)
    for line in (data.records.summary, *data.records.notes):
        print(with_flags(line), file=sys.stderr)
    return data, settings


def _with_filters(settings: Settings, records: Records, arguments: Namespace) -> Settings:
    """Each flag sets its own kind of selection alone, so that widening the other kind later brings everything in."""
    selected(records, settings, arguments)  # refuses filters that leave nothing
    if arguments.years:
        first, last = max(arguments.years[0], records.years[0]), min(arguments.years[1], records.years[1])
        settings = replace(settings, years=None if (first, last) == records.years else (first, last))
    if arguments.only or arguments.without or arguments.band:
        in_all_years = Namespace(**vars(arguments) | {"years": None})
        codes = selected(records, replace(settings, years=None), in_all_years).stations
        settings = replace(settings, stations=None if codes == records.stations else codes, latitudes=None)
    return settings
