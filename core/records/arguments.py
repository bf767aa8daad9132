"""Turns what a caller passes as records into `Records`, or says what to pass."""

import os

import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.records.records import Records
from ionotrend.core.records.xarrays import is_xarray


def require_records(value: object, function_name: str) -> Records:
    """The records that `value` is or stands for.

    Parameters
    ----------
    value : object
        Records, a DataFrame for `Records.from_frame`, an xarray object for `Records.from_xarray`, the result of
        `prepare_curves`, or that of `read_session`.
    function_name : str
        The public function that was called, for the message.

    Raises
    ------
    InputError
        For anything else.
    """
    if isinstance(value, Records):
        return value
    if isinstance(value, pd.DataFrame):
        return Records.from_frame(value)
    if is_xarray(value):
        return Records.from_xarray(value)
    # Prepared curves and sessions are defined in higher layers, so they are known by what they hold.
    if isinstance(curves := getattr(value, "curves", None), Records):
        return curves
    # A mean or a fit holds records too, but whoever passes one does not mean those.
    is_session = type(value).__module__ == "ionotrend.core.reading.inputs"
    if is_session and isinstance(records := getattr(value, "records", None), Records):
        return records
    raise InputError(f"{function_name} needs records, and was given {type(value).__name__}. {_remedy(value)}")


def _remedy(value: object) -> str:
    first = value[0] if isinstance(value, list | tuple) and value else value
    if isinstance(first, str | os.PathLike):
        return "Read files first, with read_records(paths)."
    if isinstance(getattr(value, "records", None), Records):
        return "To analyse the records behind this result, pass its .records."
    return "Make records with read_records(paths) or Records.from_frame(frame)."


def require_monthly(value: object, function_name: str) -> Records:
    """As `require_records`, for an analysis of the curves' shape from month to month."""
    records = require_records(value, function_name)
    if records.yearly:
        raise InputError(
            "These are yearly values, and components and the correlation test need monthly ones. "
            "The trend, the variogram and the mean can use them."
        )
    return records
