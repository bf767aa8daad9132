"""Puts dropped files to use. Each action either succeeds whole, or raises and changes nothing."""

from dataclasses import replace

from ionotrend.core.errors import InputError, listing
from ionotrend.core.reading.loaded import Origin
from ionotrend.core.reading.loading import read_indices, read_stations
from ionotrend.core.reading.reduction import reduce_to_months
from ionotrend.dashboard.state import State


def replace_records(state: State) -> str:
    dataset, names = state.analysis.uploaded(), tuple(upload.name for upload in state.analysis.uploads)
    origin = Origin("files", names, None, state.data.options)
    data = state.data.read_with(merge=()).changed(dataset=dataset, origin=origin).with_indices(dataset.solar)
    state.use(data, state.settings.afresh())
    return f"Loaded {state.records.summary}."


def add_records(state: State) -> str:
    dataset = state.analysis.uploaded()
    if not len(dataset.measurements):
        raise InputError("These files hold no measurements to add.")
    data = state.data.changed(dataset=state.data.dataset.joined(dataset)).with_indices(dataset.solar)
    state.use(data, replace(state.settings, stations=None, latitudes=None, years=None))
    return f"There are now {state.records.summary}."


def use_as_second_field(state: State) -> str:
    second = reduce_to_months(state.analysis.uploaded(), replace(state.data.options, merge=())).records
    state.use(state.data.changed(second=second))
    return f"The Correlation page now compares with {second.quantity.name}."


def use_as_indices(state: State) -> str:
    indices = {
        key: series
        for upload in state.analysis.uploads
        for key, series in read_indices(upload, state.data.options).items()
    }
    state.use(state.data.with_indices(indices))
    return f"The Trend page can now use this {listing([series.name for series in indices.values()])}."


def use_as_places(state: State) -> str:
    tables = [read_stations(upload, state.data.options) for upload in state.analysis.uploads]
    places = tuple(
        (float(north), float(east)) for table in tables for north, east in zip(table["lat"], table["lon"], strict=True)
    )
    state.update(places=places)
    return f"The studies now draw their networks from {len(places)} places."
