import copy
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import made_up_network
from samples import random_field

from ionotrend.core import CovarianceOptions, InputError, LatitudeScaling, Records, SolarSeries, Terms, read_records

HEADER = "station,lat,lon,year,month,foF2\n"


def read_text(tmp_path, text):
    (tmp_path / "table.csv").write_text(text)
    return read_records(tmp_path / "table.csv")


def test_real_table(real):
    assert real.values.shape == (79, 696)
    assert real.observed.sum() == 19115


def test_a_table_with_gaps_is_read_as_it_was_written(network):
    written = made_up_network()
    assert (network.stations, network.names, network.planted_trend) == (written.stations, written.names, None)
    np.testing.assert_array_equal(network.values, written.values)
    pd.testing.assert_frame_equal(network.to_frame(), written.to_frame())
    assert list(network.to_frame().columns) == ["station", "lat", "lon", "year", "month", "value"]


@given(st.integers(0, 1000))
def test_shuffled_frame_gives_the_same_records(seed):
    records = random_field(seed, 5, 20, missing=0.4)
    again = Records.from_frame(records.to_frame().sample(frac=1, random_state=seed).rename(columns={"value": "foF2"}))
    assert again.fingerprint == records.fingerprint


def test_deselecting_equals_never_reading():
    records = random_field(missing=0.5)
    frame = records.to_frame().query("station != 'S003' and year >= 1971")
    chosen = records.select(set(records.stations) - {"S003"}, years=(1971, 2000))
    pd.testing.assert_frame_equal(chosen.to_frame(), Records.from_frame(frame).to_frame())


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,50,10,1990,1,5\nA,50,10,1990,2,high\n", "line 3.*'high'"),
        ("A,50,10,1990,1,5\n\nA,50,10,1990,13,5\n", "line 4.*month"),
        ("A,50,10,1990,1,inf\n", "line 2.*'inf'"),
        ("A,149,-35.3,1990,1,5\n", "swapped"),
        ("A,50,10,1990,1,5\nA,50,10,1990,1,6\n", "A has two values for 1990-01"),
        (",50,10,1990,1,5\n", "station is empty"),
        ("A,50,10,1990,1,\n", "no values"),
    ],
)
def test_bad_rows_are_named(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, HEADER + rows)


def test_missing_file_and_column(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_records(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="lon"):
        read_text(tmp_path, "station,lat,year,month,foF2\nA,50,1990,1,5\n")


def test_codes_stay_text_and_nothing_is_dropped_unreported(tmp_path):
    records = read_text(
        tmp_path, HEADER + "09429,29,254.7,1990,1,5\n09429,29,-105.3,1990,1,5\nNA,1,2,1990,2,4\nNA,1,2,1990,3,\n"
    )
    assert records.stations == ("09429", "NA")
    assert records.longitude[0] == -105.3
    assert "no value" in " ".join(records.notes)
    assert "repeats" in " ".join(records.notes)


def test_values_cannot_be_changed_in_place():
    with pytest.raises(ValueError, match="read-only"):
        random_field().values[0, 0] = np.nan


def read_only_view(array):
    view = array.view()
    view.setflags(write=False)
    return view


@pytest.mark.parametrize("field", ["latitude", "longitude", "values"])
@pytest.mark.parametrize("wrap", [np.asarray, np.ndarray.view, read_only_view, np.ma.asarray, memoryview])
def test_records_neither_lock_nor_follow_a_callers_array(field, wrap):
    original = random_field()
    own = getattr(original, field).copy()
    records = replace(original, **{field: wrap(own)})
    own += 1
    np.testing.assert_array_equal(getattr(records, field), getattr(original, field))
    assert not getattr(records, field).flags.writeable


def test_records_do_not_follow_an_array_that_its_owner_unlocks():
    original = random_field()
    own = original.values.copy()
    own.setflags(write=False)
    records = replace(original, values=own)
    own.setflags(write=True)
    own += 1
    assert records.fingerprint == original.fingerprint


@pytest.mark.parametrize("way", ["with_values", "from_frame", "from_xarray"])
def test_no_other_way_to_make_records_locks_or_follows_an_array(way):
    original = random_field()
    own = original.values.copy()
    if way == "with_values":
        records = original.with_values(own)
    elif way == "from_xarray":
        records = Records.from_xarray(original.to_xarray().copy(data=own))
    else:
        columns = dict(original.to_frame())
        own = columns["value"].to_numpy(copy=True)
        records = Records.from_frame(pd.DataFrame(columns | {"value": own}, copy=False))
    own += 1
    np.testing.assert_array_equal(records.values, original.values)


def test_a_trends_settings_neither_lock_nor_follow_an_array():
    months, field, families = np.array([6, 7]), np.array(["H"]), np.array(["gaussian"])
    terms, options = Terms(months=months, field=field), CovarianceOptions(families=families)
    months[0], field[0], families[0] = 1, "F", "matern"
    assert (terms.months, terms.field, options.families) == ((6, 7), ("H",), ("gaussian",))


@pytest.mark.parametrize("remake", [copy.copy, copy.deepcopy, lambda records: pickle.loads(pickle.dumps(records))])
def test_records_share_their_own_arrays_without_a_copy(remake):
    records = remake(random_field().select(["S000", "S001"]))
    noted = replace(records, notes=("A note.",))
    for field in ("latitude", "longitude", "values"):
        assert getattr(noted, field) is getattr(records, field)
        assert not getattr(noted, field).flags.writeable


def test_a_series_and_a_scaling_do_not_follow_the_callers_array():
    values, a = np.array([70.0, 80.0]), np.array(1.0)
    series, scaling = SolarSeries("own", "", 12 * 1980, values), LatitudeScaling(a, 2.0, 3.0)
    values[0] = a[...] = 0
    assert (series.values, scaling.a) == ((70.0, 80.0), 1.0)
