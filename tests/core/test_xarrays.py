import sys
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import random_field

from ionotrend.core import InputError, Quantity, Records, estimate_mean, simulated_network

xarray = pytest.importorskip("xarray")
RECORDS = random_field(0, 6, 24, missing=0.2)


@given(st.integers(0, 1000), st.text(), st.text(), st.lists(st.text(), max_size=3), st.none() | st.floats(-1, 1))
def test_a_round_trip_loses_nothing(seed, name, unit, notes, planted):
    records = random_field(seed, 4, 14, missing=0.3)
    records = replace(records, quantity=Quantity(name, unit), notes=tuple(notes), planted_trend=planted)
    assert Records.from_xarray(records.to_xarray()).fingerprint == records.fingerprint


@pytest.mark.parametrize("opener", ["open_dataarray", "open_dataset"])
def test_a_round_trip_through_netcdf(tmp_path, opener):
    records = simulated_network().select(years=(1980, 1981))
    records = records.with_values(records.values, "Checked – twice.")
    records.to_xarray().to_netcdf(tmp_path / "records.nc", engine="scipy")
    with getattr(xarray, opener)(tmp_path / "records.nc", engine="scipy") as stored:
        assert Records.from_xarray(stored).fingerprint == records.fingerprint


def test_other_layouts_are_read():
    array, code = RECORDS.to_xarray(), RECORDS.stations[1]
    assert estimate_mean(array.T.reset_coords()).records.fingerprint == RECORDS.fingerprint
    assert Records.from_xarray(array.sel(station=code)).fingerprint == RECORDS.select(code).fingerprint


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        (lambda array: array.drop_vars("lat"), "lat or latitude"),
        (lambda array: array.mean("time"), "dimensions station and time"),
        (lambda array: array.assign_coords(time=range(24)), "dates"),
        (lambda array: array.resample(time="D").ffill(), "resample"),
        (lambda array: xarray.Dataset({"one": array, "other": array}), "Pass one"),
    ],
)
def test_unusable_layouts_name_the_remedy(change, remedy):
    with pytest.raises(InputError, match=remedy):
        Records.from_xarray(change(RECORDS.to_xarray()))


def test_without_xarray(monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(InputError, match="pip install xarray"):
        RECORDS.to_xarray()
