"""Reads files of indices."""

from dataclasses import replace

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import OWN, SolarSeries
from ionotrend.core.messages import Message, Option, as_message, joined
from ionotrend.core.reading.files.decoding import Text, measure
from ionotrend.core.reading.files.given import checked_options, corrected_sources, one_path
from ionotrend.core.reading.files.unpacking import Given, naming_damage
from ionotrend.core.reading.indices.joining import merged
from ionotrend.core.reading.indices.providers import provider_of
from ionotrend.core.reading.indices.tables import lay_out_indices, read_table
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.questions import NotData, Question, Unrecognised
from ionotrend.core.reading.tables.blocks import blocks
from ionotrend.core.reading.vocabulary.indices import BY_KEY

MOST_LINES = 2_000_000


def read_solar(path: Given, index: str | None = None, *, options: ReadOptions | None = None) -> SolarSeries:
    """Read a solar or geomagnetic index, from a provider's file or any table of dates and values.

    Days become monthly medians (means for sunspots and Ap), from at least ten days. A yearly value serves for each
    month of its year. Fill values, impossible values and forecasts are left out, and flux that is adjusted to 1 AU
    is converted to observed flux. Where several columns could be the index, an `InputError` names them.

    Parameters
    ----------
    path : path
        The file, plain or packed. It is recognised by its content.
    index : str, optional
        Which to read: "F30", "F10.7", "MgII", "Lyman-alpha", "sunspots", "Rz12", "IG12" or "Ap"; or a column's
        header, or its position from 1. By default, the first in that list which the file has.
    options : ReadOptions, optional
        How to parse a table.

    Returns
    -------
    SolarSeries
        One value a month, for `Terms`. Radio flux is in sfu. `notes` says what was converted, dropped or not used.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ionotrend.core import read_solar
    >>> _ = Path("indices.csv").write_text("date,F30,Ap\\n1990-01,120.5,12\\n1990-02,130.1,-1\\n1990-03,125.0,15")
    >>> read_solar("indices.csv").values
    (120.5, 130.1, 125.0)
    >>> ap = read_solar("indices.csv", "Ap")
    >>> ap.values, ap.notes[-1]
    ((12.0, None, 15.0), '1 fill value (-1) of Ap taken as missing.')
    """
    if index is not None and not isinstance(index, str | int):
        raise InputError(f"The index is {index!r}. Give a name, such as 'F30', or a column's header.")
    found = read_indices(one_path(path), checked_options(options), None if index is None else str(index))
    best = next((key for key in BY_KEY if key in found), next(iter(found)))
    return found[best]


def read_indices(path: Given, usual: ReadOptions, wanted: str | None = None) -> dict[str, SolarSeries]:
    """Each index under its key. In a folder, an archive or a workbook, what holds none is skipped."""
    found: dict[str, SolarSeries] = {}
    skipped: dict[str, InputError] = {}
    for source, options in corrected_sources([path], usual):
        try:
            with naming_damage(source.name):
                choice = wanted or dict(options.columns).get("value") or options.quantity
                found = merged(found, indices_in_file(measure(source, options.encoding), options, choice))
        except (NotData, Question) as reason:
            if isinstance(reason, Question):
                reason.file = source.name
            if not (source.contained and isinstance(reason, NotData | Unrecognised)):
                raise
            skipped[source.sheet or source.stem] = reason
    if not found:
        raise next(iter(skipped.values()), InputError(f"{path} holds no file."))
    notes = [f"skipped {name}, which does not hold it." for name in list(skipped)[:10]]
    return {key: replace(series, notes=(*series.notes, *notes)) for key, series in found.items()}


def indices_in_file(text: Text, options: ReadOptions, wanted: str | None = None) -> dict[str, SolarSeries]:
    if text.line_count > MOST_LINES:
        raise InputError(
            f"{text.name} has over {MOST_LINES:,} lines, too many for an index. Give daily or monthly values."
        )
    if provider := provider_of(text.head):
        table, rows = provider.transcribe(text).laid_out(text)
    else:
        table = lay_out_indices(text, options)
        rows = list(blocks(table))
    found = read_table(table, rows, options, wanted)
    key, series = next(iter(found.items()))
    if wanted in BY_KEY and key.startswith(OWN):
        raise InputError(
            Message(
                f"{text.name} cannot be read as {wanted}. Correct its unit, or name no index to read it as it stands. "
                "That gives these notes: ",
                joined(series.notes),
            )
        )
    return found


def indices_among_records(text: Text, options: ReadOptions) -> dict[str, SolarSeries]:
    """The options are meant for the records, so only those on how dates and numbers are written apply."""
    value = dict(options.columns).get("value", "")
    plain = ReadOptions(date_order=options.date_order, decimal=options.decimal, date_format=options.date_format)
    try:
        return indices_in_file(text, plain)
    except Question as question:
        if question.option == "columns.value" and value in question.choices:
            return indices_in_file(text, plain, value)
        if question.option == "columns.value":
            question.args = (as_message(question).naming("index", Option("columns", ({"value": "HEADER"},))),)
        raise
