"""Tells files of indices from the records' files that they come among."""

import re

from ionotrend.core.errors import InputError
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.indices.names import index_named, meaning_of
from ionotrend.core.reading.indices.providers import JSON, SPIDR, has_soundings_too, provider_of
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.tables.cells import is_number
from ionotrend.core.reading.tables.columns import Table, lay_out
from ionotrend.core.reading.tables.headers import quantities_in
from ionotrend.core.reading.tables.shapes import IsStation


def provided_by(text: Text) -> str:
    """The provider of a file of indices that has a layout of its own, or else nothing."""
    provider = provider_of(text.head)
    if provider is None or (provider is SPIDR and has_soundings_too(text)):
        return ""
    if provider is JSON:
        keys = re.findall(r'"([^"]{1,60})"\s*:', "".join(text.head))
        return provider.name if any(meaning_of(key).index for key in set(keys)) else ""
    return provider.name


def holds_only_indices(table: Table, options: ReadOptions, is_station: IsStation) -> bool:
    """Whether the only known values of a table are indices, and nothing in it or in the options says otherwise."""
    if options.quantity and meaning_of(options.quantity).index:
        return False  # the user means to analyse the index itself
    if options.columns:
        value = table.header("value").text if table.has("value") else ""
        if value and not meaning_of(value).index and not dict(options.columns)["value"].isdecimal():
            return False
        try:  # the options are meant for the records, and by position they would fit any table
            table = lay_out(table.text, ReadOptions())
        except InputError:
            return False
    if table.has("station", "lat", "lon") or not _names_an_index(table):
        return False
    return not any(header.quantity for header in table.headers) and not _names_a_station(table, is_station)


def _names_an_index(table: Table) -> bool:
    headers = [table.headers[column] for column in table.free]
    if any(header.key in ("value", "freq") for header in headers) or not table.layout.has_header:
        if table.has("quantity"):
            return all(meaning_of(name).index for name in table.layout.sample(table.roles["quantity"]) or [""])
        return len(headers) == 1 and index_named(table.text.source.stem) is not None
    return any(meaning_of(header.text).index for header in headers) and not quantities_in(table.layout.title)


def _names_a_station(table: Table, is_station: IsStation) -> bool:
    names = [table.text.source.stem]
    for column in table.free:
        header = table.headers[column]
        names += [header.text, header.label, header.unit] if table.layout.has_header else []
        names += [cell for cell in table.layout.sample(column)[:1] if not is_number(cell)]
    return any(map(is_station, filter(None, names)))
