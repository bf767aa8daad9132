import datetime
import json
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionotrend.core import Edit, InputError, estimate_mean, fit_trend, read_session, station_trends, trend_windows
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records.records import with_edits
from ionotrend.core.saving.session_file import MANIFEST, session_bytes

CODE = "RO041"


def stepped(records, year, size):
    return replace(
        records, values=records.values + size * np.outer(np.array(records.stations) == CODE, records.time > year)
    )


@settings(max_examples=15)
@given(st.integers(12 * 1975, 12 * 1990), st.integers(0, 60))
def test_a_mask_drops_its_rows_and_no_others(network, first, length):
    masked = network.masked(CODE, *((month // 12, month % 12 + 1) for month in (first, first + length)), "Why")
    frame = network.to_frame()
    hidden = (frame["station"] == CODE) & (12 * frame["year"] + frame["month"] - 1).between(first, first + length)
    pd.testing.assert_frame_equal(masked.to_frame(), frame[~hidden].reset_index(drop=True))
    said = f"(Why): left out {hidden.sum()} value" if hidden.any() else "(Why) touches no value"
    assert said in masked.notes[-1]
    assert (network.edits, len(masked.select(years=(1960, 2000)).edits)) == ((), 1)


@pytest.mark.parametrize(
    "month", ["1985-01", "1985-1", "1985/01/15", "1985", 1985, (1985, 1), datetime.date(1985, 1, 9),
              pd.Timestamp("1985-01-31"), pd.Period("1985-01"), np.datetime64("1985-01")],
)  # fmt: skip
def test_the_ways_to_write_a_month(network, month):
    assert network.with_break(CODE, month).edits == (Edit("break", CODE, "1985-01"),)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("RO04", 1985, 1986), "Did you mean 'RO041'"),
        ((CODE, "1986-01", "1985-01"), "earlier month first"),
        ((CODE, "1985-13", 1986), "year and then the month"),
        ((CODE, "01-1985", 1986), "year and then the month"),
        ((CODE, 1985.5, 1986), "year and then the month"),
        ((CODE, 2101, 2102), "its record runs from"),
        ((CODE, 1900), "values on both sides"),
    ],
)
def test_edits_that_make_no_sense_are_refused(network, arguments, words):
    with pytest.raises(InputError, match=words):
        (network.masked if len(arguments) == 3 else network.with_break)(*arguments)


@pytest.mark.parametrize(("method", "model"), [("ols", None), ("ols", 4)])
def test_a_declared_step_of_any_size_leaves_least_squares_alone(network, method, model):
    level, raised = (fit_trend(stepped(network, 1985, size).with_break(CODE, 1985), method, model) for size in (0, 3))
    assert raised.trend == pytest.approx(level.trend, rel=1e-6)


def test_a_break_reaches_every_trend_and_no_other_analysis(network):
    part = network.select((*network.stations[:6], CODE))
    level, raised = (stepped(part, 1985, size).with_break(CODE, 1985) for size in (0, 3))
    for analyse in (fit_trend, station_trends, lambda records: trend_windows(records, lengths=15)):
        np.testing.assert_allclose(*(analyse(each).to_frame()["trend"] for each in (level, raised)), atol=1e-6)
    terms = fit_trend(raised).coefficients.set_index("term")["estimate"]
    assert terms[f"break at {CODE} in 1985-01"] == pytest.approx(3, abs=0.2)
    np.testing.assert_array_equal(estimate_mean(level).curve, estimate_mean(part).curve)


def test_a_break_is_a_second_station_at_the_same_place(network):
    frame = network.to_frame()
    frame.loc[(frame["station"] == CODE) & (frame["year"] >= 1985), "station"] = "LATER"
    terms = {"solar": None, "seasons": "none"}  # terms that vary with position would count the place twice
    split, declared = (fit_trend(each, "ols", terms=terms) for each in (frame, network.with_break(CODE, 1985)))
    assert (declared.trend, declared.standard_error) == pytest.approx((split.trend, split.standard_error))


def test_a_break_with_values_on_one_side_alone_adds_no_term(network):
    early = network.with_break(CODE, 1985).select(years=(None, 1984))
    assert fit_trend(early).trend == fit_trend(network.select(years=(None, 1984))).trend


def test_an_edit_for_other_records_is_noted(network):
    assert "is not used" in with_edits(network, [Edit("break", "ELSEWHERE", "1985-01")]).notes[-1]


def test_a_session_keeps_edits_and_the_values_beneath_them(network):
    edits = (Edit("mask", CODE, "1900", "2100", "=<b>all</b>"), Edit("break", "JR055", "1985-03"))
    opened = read_session(Upload("saved", session_bytes(Data.of(network).with_edits(edits), {})))
    assert (opened.records.edits, CODE in opened.records.stations) == (edits, False)
    np.testing.assert_array_equal(opened.with_edits(()).records.values, Data.of(network).records.values)


def test_version_1_opens_with_no_edits_and_is_saved_as_version_3():
    old = read_session(Path(__file__).parents[1] / "stored" / "version-1.ionotrend")
    saved = session_bytes(old, {})
    assert (old.edits, json.loads(zipfile.ZipFile(BytesIO(saved)).read(MANIFEST))["version"]) == ((), 3)
    assert read_session(Upload("saved", saved)).records.fingerprint == old.records.fingerprint


@pytest.mark.parametrize("reason", ["2000-12", "06", "JR055 1990-01"])
def test_a_month_or_another_edit_is_not_taken_for_a_reason(network, reason):
    with pytest.raises(InputError, match="where the reason goes"):
        network.with_break(CODE, 1985, reason)


def test_xarray_says_that_it_has_lost_a_break(network):
    again = type(network).from_xarray(network.with_break(CODE, 1985).to_xarray())
    assert (again.breaks, "Declare it again" in again.notes[-1]) == ([], True)


GAP = Edit("mask", "AT138", "1980-01", "1985-12")  # it was closed from 1978 to 1989
EARLY = Edit("mask", CODE, "1970-01", "1980-12")


@pytest.mark.parametrize(
    ("edits", "idle"),
    [
        ([GAP], 0),
        ([EARLY, Edit("mask", CODE, "1975-01", "1975-06")], 1),
        ([EARLY, Edit("break", CODE, "1975-01")], 1),
        ([Edit("break", CODE, "1975-01"), EARLY], 0),
        ([Edit("break", "AT138", "1980-01"), Edit("break", "AT138", "1985-01")], 1),
    ],
)
def test_an_edit_that_touches_no_value_says_so_and_no_other_does(network, edits, idle):
    records = with_edits(network, edits)
    (note,) = (note for note in records.notes if "touches no value" in note)
    assert note.startswith(str(edits[idle]))
    without = with_edits(network, edits[:idle] + edits[idle + 1 :])
    np.testing.assert_array_equal(records.values, without.values)
    assert records.breaks == without.breaks
