"""Fetched or dropped stations that are loaded already."""

from dataclasses import replace

import numpy as np
import pytest
from loopback import giro_reply, planted

from ionotrend.core import InputError, Records
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.dashboard.pages import fetching
from ionotrend.dashboard.workspace import uploads
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.state import State

MONTHS = np.arange(12 * 2010, 12 * 2017)


def holding(years, code="EB040", place=(40.8, 0.3), gaps=()):
    """Loaded values for 2010-2016 that lie 0.3 MHz under the new ones."""
    values = np.array([[planted("EB040", month // 12, month % 12 + 1) - 0.3 for month in MONTHS]])
    for first, stop in gaps:
        values[:, first:stop] = np.nan
    state = State(Records((code,), (code,), np.array(place[:1]), np.array(place[1:]), MONTHS[0], values))
    state.hold(
        DroppedFiles(Upload(f"{each}{year}", giro_reply(each, year)) for each in ("EB040", "JR055") for year in years)
    )
    return state


@pytest.mark.parametrize("code", ["EB040", "TORTOSA"])
def test_the_overlap_is_shown_and_a_break_is_declared_at_the_join(code):
    state = holding((2016, 2017), code)
    assert fetching.joins(state.analysis).frame.iloc[0].tolist()[1:] == [12, pytest.approx(0.3), 12, "2017-01"]
    assert "Both have 2016-01 to 2016-12" in fetching.overlap(state.analysis).caption
    records = uploads.extend_records(state.analysis).data.records
    assert set(records.stations) == {code, "JR055"}
    curve = records.select(code).values[0]
    np.testing.assert_array_equal(curve[:84], state.records.values[0])
    assert curve[84:].tolist() == [planted("EB040", 2017, month) for month in range(1, 13)]
    assert [(edit.kind, edit.station, edit.first) for edit in records.edits] == [("break", code, "2017-01")]
    assert not uploads.extend_records(state.analysis.changed(break_at_joins=False)).data.edits


def test_long_gaps_and_earlier_years_are_filled_and_short_gaps_are_not():
    state = holding((2009, 2012, 2015), gaps=[(24, 36), (62, 65)])
    records = uploads.extend_records(state.analysis).data.records.select("EB040")
    assert [edit.first for edit in records.edits] == ["2010-01", "2012-01", "2013-01"]
    assert np.isnan(records.values).sum() == 3


def test_a_code_at_another_place_is_no_overlap_and_nothing_new_is_refused():
    assert not uploads.overlaps(holding((2016,), place=(10, 10)).analysis)
    analysis = holding((2016,)).analysis
    with pytest.raises(InputError, match="nothing to add"):
        uploads.extend_records(replace(analysis, dropped_files=analysis.dropped_files.without(["JR0552016"])))
