"""The quick ways of splitting lines and parsing times must give what the general ones give."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from ionotrend.core.reading.tables.cells import Cells
from ionotrend.core.reading.tables.dates import NOT_A_TIME, DateReader, _iso
from ionotrend.core.reading.tables.delimited import split_any, split_plain

CELLS = st.sampled_from(["", "09429", "NA", "nan", "1.50", "a b ", "Tromsø", "\ufeffx", "true", "\\", "'"])
ROWS = st.lists(st.lists(CELLS, min_size=3, max_size=3) | st.just([]), min_size=1, max_size=6)


@given(ROWS, st.sampled_from(",;\t|"), st.sampled_from([None, 0, 2]))
def test_both_splitters_give_the_same_cells(rows, separator, time):
    content = ("\n" + "\n".join(map(separator.join, rows)) + "\n").encode()
    plain, general = split_plain(content, separator, 3, time), split_any(content, separator, 3, time)
    assert plain.to_numpy().tolist() == general.to_numpy().tolist()


def test_the_plain_splitter_declines_what_it_would_misread():
    for line in (b'"a",b', b"a, b", b" a,b", b"a", b"a,b,c"):
        assert split_plain(b"\nx,y\n" + line, ",", 2, 0) is None


@given(
    st.dates(pd.Timestamp("1900").date(), pd.Timestamp("2099").date()),
    st.sampled_from(["", " 07:30", "T23:59:59", "T12:00:00.750Z", " 01:00+05:30", "T01:00:00-0800"]),
)
def test_times_equal_those_of_pandas(day, clock):
    expected = pd.to_datetime(f"{day}{clock}", utc=True).floor("s").timestamp()
    stamps = DateReader(None)(Cells("time", np.array([f"{day}{clock}"], dtype=object), np.array([0]), str))
    assert (stamps.clock - (0 if stamps.seconds_east is None else stamps.seconds_east)).tolist() == [expected]
    plain = expected if stamps.seconds_east is None else NOT_A_TIME  # a zone must have been split off first
    assert _iso(np.array([f"{day}{clock}", "1990-02-30"], dtype=object)).tolist() == [plain, NOT_A_TIME]
