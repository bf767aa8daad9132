import pytest
from habits import TRUTH, habits
from hypothesis import given, settings

from ionotrend.core import InputError, read_records
from ionotrend.core.reading.files.unpacking import Upload


@settings(max_examples=300)
@given(habits)
def test_any_habits_give_the_truth_or_a_refusal(chosen):
    try:
        records = read_records(Upload("typed.csv", chosen.table().encode()))
    except InputError:
        if chosen.must_be_read:
            raise
        return
    rows = records.to_frame().round(5).itertuples(index=False)
    assert {tuple(row[:5]): row.value for row in rows} == pytest.approx(TRUTH)
    assert records.quantity.label == "foF2 (MHz)"
    assert not chosen.extra_column or "not used: operator" in " ".join(records.notes)
