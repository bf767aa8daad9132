"""Splits lines into columns of text, numbered from zero.

Most columns repeat a few texts, so they become categories, which are parsed once. Time stamps are all different.
"""

import io

import pandas as pd
import pyarrow as pa
from pyarrow import csv


def split_any(content: bytes, separator: str, width: int, time: int | None) -> pd.DataFrame:
    return pd.read_csv(
        io.BytesIO(content),
        sep=separator,
        header=None,
        names=list(range(width)),
        dtype={index: object if index == time else "category" for index in range(width)},
        index_col=False,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
    )


def split_plain(content: bytes, separator: str, width: int, time: int | None) -> pd.DataFrame | None:
    """As `split_any`, but quicker. None if there are quotation marks, padded cells or uneven rows."""
    if len(separator) > 1 or b'"' in content:
        return None
    category = pa.dictionary(pa.int32(), pa.string())
    kinds = {str(index): pa.string() if index == time else category for index in range(width)}
    try:
        table = csv.read_csv(
            pa.py_buffer(content),
            csv.ReadOptions(column_names=list(kinds), use_threads=False, block_size=len(content) + 1),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=kinds, check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    frame: pd.DataFrame = table.to_pandas(types_mapper={pa.string(): pd.StringDtype("pyarrow")}.get, use_threads=False)
    frame.columns = pd.RangeIndex(width)
    texts = (column if index == time else column.cat.categories for index, column in frame.items())
    return None if any(each.str.startswith(" ").any() for each in texts) else frame
