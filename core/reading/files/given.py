"""The paths and uploads that a caller gives, each with the options that parse it."""

import os
from collections.abc import Iterable, Iterator

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.reading.files.unpacking import Given, Source, Upload, sources
from ionotrend.core.reading.options import ReadOptions


def checked_options(options: object) -> ReadOptions:
    if options is not None and not isinstance(options, ReadOptions):
        raise InputError("The options must be a ReadOptions, such as ReadOptions(hour=0).")
    return options or ReadOptions()


def one_path(given: object) -> Given:
    if not isinstance(given, str | os.PathLike | Upload):
        remedy = "For a DataFrame, use from_frame." if isinstance(given, pd.DataFrame) else "Give the name of a file."
        raise InputError(f"A {type(given).__name__} is not a path. {remedy}")
    return given


def corrected_sources(given: Iterable[Given], usual: ReadOptions) -> Iterator[tuple[Source, ReadOptions]]:
    """Each source, with the options that parse it: an upload's own corrections, or else the usual ones."""
    for item in given:
        options = usual.parsing_as(item.corrections) if isinstance(item, Upload) and item.corrections else usual
        for source in sources([item]):
            yield source, options
