"""The uses of dropped files. Each works out a change, and leaves making it to the state."""

from dataclasses import replace
from functools import reduce

from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.messages import joined
from ionotrend.core.reading.extending import Join, extended, joins
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.indices.joining import merged
from ionotrend.core.reading.indices.loader import read_indices
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import read_stations
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import with_edits
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import load_session
from ionotrend.dashboard.workspace.settings import SELECTION, Settings
from ionotrend.dashboard.workspace.state import Change

IN_PLACE_OF_OWN = "It takes the place of this tab's data, edits, settings and talk, which Undo brings back."


def _dropped(analysis: Analysis) -> Dataset:
    """An archive may hold someone's folders, and reports are seen by others."""
    return analysis.dropped_files.dataset().without_folders()


def open_session(upload: Upload) -> Change:
    data, settings = load_session(upload)
    return Change(data, lambda _: settings, f"Opened the session: {data.records.summary}. {IN_PLACE_OF_OWN}")


def replace_records(analysis: Analysis) -> Change:
    dataset, shared = _dropped(analysis), analysis.dropped_files.corrections()
    options = replace(analysis.data.options, merge=()).parsing_as(shared or ReadOptions())
    data = analysis.data.changed(dataset=dataset, options=options, edits=()).with_indices(dataset.solar)
    data = data.with_edits(_edits_that_still_apply(analysis, data.records))
    return Change(data, Settings.afresh, f"Loaded {data.records.summary}.{_on_earlier_work(analysis, data)}")


def _edits_that_still_apply(analysis: Analysis, new: Records) -> tuple[Edit, ...]:
    """A fault at a station is still there in a corrected or a longer file, but not in another quantity."""
    old = analysis.records
    if (old.quantity, bool(old.simulation_label)) != (new.quantity, bool(new.simulation_label)):
        return ()
    return with_edits(new, analysis.data.read_with(merge=()).edits).edits


def _on_earlier_work(analysis: Analysis, data: Data) -> str:
    kept = f" Kept {counted(len(data.edits), 'edit')}, which the Stations page lists." if data.edits else ""
    counts = {
        "edit": max(len(analysis.data.edits) - len(data.edits), 0),
        "hand-tuned model": len(analysis.settings.tuned_models),
        "group": sum(bool(group.stations) for group in analysis.settings.groups),
    }
    if lost := [counted(count, noun) for noun, count in counts.items() if count]:
        return f"{kept} Left behind with the earlier records: {listing(lost)}. Undo brings them all back."
    return kept


def add_records(analysis: Analysis) -> Change:
    dataset = _dropped(analysis)
    if not len(dataset.measurements):
        raise InputError("These files hold no measurements to add.")
    return _with_more(analysis.data.changed(dataset=analysis.data.dataset.joined(dataset)).with_indices(dataset.solar))


def overlaps(analysis: Analysis) -> list[Join]:
    """The dropped files' stations that are loaded already."""
    new = analysis.dropped_files.outcome(analysis.data.options).records if analysis.dropped_files else None
    return analysis.cached(joins, analysis.data.reading.records, new) if new else []


def extend_records(analysis: Analysis) -> Change:
    """As adding, but a station that is there already keeps its values, and gains the months that it lacks."""
    dataset, found, data = _dropped(analysis), overlaps(analysis), analysis.data
    breaks = [edit for join in found for edit in join.breaks if analysis.settings.break_at_joins]
    whole = extended(data.dataset, dataset, found, data.options.merge)
    return _with_more(
        data.changed(dataset=whole, edits=(*data.edits, *breaks)).with_indices(dataset.solar), len(breaks)
    )


def _with_more(data: Data, breaks: int = 0) -> Change:
    declared = f" Declared {counted(breaks, 'break')}, which the Stations page lists." if breaks else ""
    return Change(
        data,
        lambda settings: settings.without(SELECTION),
        f"There are now {data.records.summary}.{declared}",
    )


def use_as_second_field(analysis: Analysis) -> Change:
    second = reduce_to_months(_dropped(analysis), replace(analysis.data.options, merge=())).records
    message = f"The Correlation page now compares with {second.quantity.name}."
    return Change(analysis.data.changed(second=second), message=message)


def use_as_indices(analysis: Analysis) -> Change:
    indices = reduce(merged, (read_indices(upload, ReadOptions()) for upload in analysis.dropped_files.uploads))
    message = f"The Trend page can now use this {listing([series.name for series in indices.values()])}."
    notes = (note for series in indices.values() for note in series.notes)
    return Change(analysis.data.with_indices(indices), message=joined([message, *notes]))


def use_as_places(analysis: Analysis) -> Change:
    tables = [read_stations(upload) for upload in analysis.dropped_files.uploads]
    places = tuple(
        (float(north), float(east)) for table in tables for north, east in zip(table["lat"], table["lon"], strict=True)
    )
    message = f"The studies now draw their networks from {len(places)} places."
    return Change(analysis.data, lambda settings: replace(settings, places=places), message)
