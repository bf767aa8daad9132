"""Reads files of indices."""

from ionotrend.core.errors import InputError, listing
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.reading.files.decoding import measure
from ionotrend.core.reading.files.given import checked_options, corrected_sources, one_path
from ionotrend.core.reading.files.unpacking import Given, naming_damage
from ionotrend.core.reading.indices.providers import monthly_series, own_table, provider_of, provider_table
from ionotrend.core.reading.options import ReadOptions


def read_solar(path: Given, index: str | None = None, *, options: ReadOptions | None = None) -> SolarSeries:
    """Read a solar or geomagnetic index, from a provider's file or any table of dates and values.

    Parameters
    ----------
    path : path
        The file, plain or packed.
    index : str, optional
        Which of the file's indices to read: "F10.7", "sunspots" or "Ap". By default, its first.
    options : ReadOptions, optional
        How to parse a table.

    Returns
    -------
    SolarSeries
        One value a month, for `Terms`.

    Examples
    --------
    >>> from pathlib import Path
    >>> from ionotrend.core import read_solar
    >>> _ = Path("f30.csv").write_text("date,F30\\n1990-01,120.5\\n1990-02,130.1")
    >>> read_solar("f30.csv").values
    (120.5, 130.1)
    """
    found = read_indices(one_path(path), checked_options(options))
    if index is not None and index not in found:
        raise InputError(f"The file has no {index}, only {listing(list(found))}.")
    return found[index or next(iter(found))]


def read_indices(path: Given, usual: ReadOptions) -> dict[str, SolarSeries]:
    found: dict[str, SolarSeries] = {}
    for source, options in corrected_sources([path], usual):
        with naming_damage(source.name):
            text = measure(source, options.encoding)
            provider = provider_of(text.head)
            table, unit = (provider_table(text, provider), "") if provider else own_table(text, options)
        found |= monthly_series(table, text.name, unit)
    if not found:
        raise InputError(f"{path} holds no file.")
    return found
