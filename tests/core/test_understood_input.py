"""Labels, units and flags are understood, or the result says that they were not."""

import copy
import inspect
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from samples import MODEL, random_field

from ionotrend import core
from ionotrend.core import InputError, Quantity, Records

xarray = pytest.importorskip("xarray")
RECORDS = core.simulated_network().select(years=(1980, 1983), latitudes=(45, 55))
ARRAY = RECORDS.to_xarray()
FRAME = RECORDS.to_frame().rename(columns={"value": "foF2"})
TABLE = ARRAY.to_pandas()


@pytest.mark.parametrize(
    "labelled",
    [
        *(ARRAY.sortby("lat"), ARRAY[:, ::-1], ARRAY.T, ARRAY[::-1].to_dataset(), ARRAY.drop_vars("time")[::-1]),
        *(TABLE.iloc[::-1, ::-1], pd.DataFrame(RECORDS.values)),
        *(TABLE.set_axis(axis, axis=1).iloc[:, ::-1] for axis in (RECORDS.months, RECORDS.time)),
        TABLE.set_axis(TABLE.columns.strftime("%Y-%m"), axis=1).iloc[:, ::-1],
        FRAME.pivot(index="station", columns=["year", "month"], values="foF2").iloc[::-1],
    ],
)
def test_values_are_aligned_by_label(labelled):
    assert RECORDS.with_values(labelled).fingerprint == RECORDS.fingerprint


@pytest.mark.parametrize(
    "labelled",
    [
        ARRAY.assign_coords(time=TABLE.columns.shift(1, "MS").to_numpy()),
        ARRAY.assign_attrs(units="kHz"),
        ARRAY.rename(station="site"),
        TABLE.rename(index=str.lower),
        TABLE.iloc[[0, *range(len(TABLE) - 1)]],
        pd.DataFrame(RECORDS.values).iloc[::-1],
    ],
)
def test_other_labels_are_refused(labelled):
    with pytest.raises(InputError):
        RECORDS.with_values(labelled)


def test_a_stated_unit_is_kept_or_refused():
    kilohertz = (ARRAY * 1000).assign_attrs(units="kHz")
    table = FRAME.rename(columns={"foF2": "foF2 (kHz)"})
    for make, data in ((Records.from_xarray, kilohertz), (Records.from_frame, table)):
        for asked in ("foF2", "foF2 (kHz)", Quantity("foF2")):
            assert make(data, asked).quantity == Quantity("foF2", "kHz")
        for asked in ("foF2 (MHz)", Quantity("foF2", "MHz")):
            with pytest.raises(InputError, match="is in kHz"):
                make(data, asked)


@pytest.mark.parametrize("header", ["hmF2", "HMF2", "hmF2 (km)"])
def test_the_named_column_is_taken(header):
    for frame in (FRAME, FRAME.drop(columns="foF2"), RECORDS.to_frame()):
        assert np.nanmin(Records.from_frame(frame.assign(**{header: 300.0}), "hmF2 (km)").values) == 300
    assert "foF2 was taken as hmF2" in Records.from_frame(FRAME, "hmF2 (km)").notes[-1]


@pytest.mark.parametrize("rule", ["YS", "YE"])
def test_annual_means_are_yearly(rule):
    means = ARRAY.resample(time=rule).mean()
    records = Records.from_xarray(means)
    assert records.yearly and set(records.to_frame()["month"]) == {7} and "whole year" in records.notes[-1]
    assert Records.from_xarray(records.to_xarray()).fingerprint == records.fingerprint
    assert not Records.from_xarray(means.assign_attrs(time_step="month")).yearly
    assert "3 months apart" in Records.from_xarray(ARRAY.resample(time="QS").mean()).notes[-1]


@pytest.mark.parametrize("attributes", [{"_FillValue": np.float32(-999.9)}, {"missing_value": [-1, -999.9]}])
def test_fill_values_are_gaps(attributes):
    records = Records.from_xarray(ARRAY.fillna(-999.9).assign_attrs(attributes))
    np.testing.assert_array_equal(records.values, RECORDS.values)
    assert "as missing" in records.notes[-1]


@pytest.mark.parametrize("method", [MODEL.correlation, MODEL.semivariance, MODEL.covariance])
def test_distances_are_chords(method):
    with pytest.warns(UserWarning, match="6,371") as caught:
        method([[np.nan, 500], [500, 0]])
    assert caught[0].filename == __file__
    with pytest.raises(InputError, match="cannot be -1"):
        method([[np.nan, -1], [-1, 0]])


def test_no_public_flag_takes_text():
    checked = set()
    for name in core.__all__:
        function = getattr(core, name)
        if not callable(function) or function is InputError:
            continue
        parameters = inspect.signature(function).parameters
        for flag in (flag for flag, parameter in parameters.items() if isinstance(parameter.default, bool)):
            with pytest.raises(InputError, match=flag):
                if function is Records:
                    replace(RECORDS, **{flag: "False"})
                function(*[RECORDS] * ("records" in parameters), **{flag: "False"})
            checked.add(flag)
    assert {"smooth", "magnetic", "centred", "yearly"} <= checked


@pytest.mark.parametrize("copied", [copy.copy, copy.deepcopy, lambda records: pickle.loads(pickle.dumps(records))])
def test_copies_cannot_change(copied):
    fingerprint, twin = RECORDS.fingerprint, copied(RECORDS)
    assert not any(array.flags.writeable for array in (twin.values, twin.latitude, twin.longitude))
    assert twin.fingerprint == fingerprint


def test_two_years_are_the_ends_unless_in_a_set():
    for kind, count in ((list, 4), (np.array, 4), (pd.Series, 4), (set, 2)):
        assert RECORDS.select(years=kind([1980, 1983])).to_frame()["year"].nunique() == count


def test_stations_are_selected_however_their_codes_come():
    assert RECORDS.select(ARRAY.station[0]).stations == RECORDS.stations[:1]
    numbers = pd.factorize(FRAME["station"])[0]
    assert Records.from_frame(FRAME.assign(station=numbers * 1.0)).select([1, 2]).stations == ("1.0", "2.0")
    assert Records.from_frame(FRAME.assign(station=numbers)).select(np.array([1.0, 2.0])).stations == ("1", "2")


@pytest.mark.parametrize("method", ["simple", "M1a", "M1b", "M2", "M3"])
def test_an_unused_model_is_noted(method):
    assert ("does not use the given model" in str(core.estimate_mean(RECORDS, method, model=MODEL))) == (method != "M2")


def test_doubtful_numbers_work_with_a_note():
    for arguments in ({}, {"method": "simple"}, {"model": MODEL}):
        assert "max_lag=0.314" in core.estimate_mean(RECORDS, max_lag=2000, **arguments).warnings[0]
    assert "max_lag=0.314" in str(core.estimate_components(RECORDS, "CM3", max_lag=2000))
    assert "trend=-0.001" in core.simulated_network(1, -1).notes[-1]


@pytest.mark.parametrize("method", ["simple", "M2"])
def test_a_band_wider_than_the_data_is_explained(method):
    noise = np.random.default_rng(0).normal(0, 0.05, RECORDS.values.shape)
    sloping = replace(RECORDS, longitude=RECORDS.longitude * 0).with_values(RECORDS.latitude[:, None] / 2 + noise)
    note = core.estimate_mean(sloping, method).warnings[-1]
    assert "wider than the data" in note and "does not level off" in note
    for usual in (RECORDS, random_field(0, 10, 24)):
        assert "wider" not in str(core.estimate_mean(usual, method))
