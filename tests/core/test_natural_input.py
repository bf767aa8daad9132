"""What a physicist would type in a notebook works, or raises an InputError that names the remedy."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import MODEL, random_field

from ionotrend import core
from ionotrend.core import InputError, Quantity, Records, VariogramModel

RECORDS = core.simulated_network().select(years=(1980, 1991))
SMALL = random_field(0, 10, 24)
ODD = st.sampled_from(
    [
        *(None, True, -1, 0, 3, 2.5, 1985, 2000.0, np.nan, np.inf, np.int64(2), np.float32(0.5), "2", "gaussian"),
        *((), [1], (1, 2), [1, 2, 3], ("a", "b"), range(3), slice(1, 5), {"a": 1}, np.arange(3.0), np.eye(2), MODEL),
    ]
)


def years_of(records):
    return set(records.to_frame()["year"])


@given(st.integers(0, 1000))
def test_masked_values_are_gaps(seed):
    hidden = np.random.default_rng(seed).random(SMALL.values.shape) < 0.3
    masked = np.ma.masked_array(np.where(hidden, 999, SMALL.values), hidden)
    expected = SMALL.with_values(np.where(hidden, np.nan, SMALL.values)).fingerprint
    assert SMALL.with_values(masked).fingerprint == SMALL.with_values(list(masked)).fingerprint == expected


def test_integers_become_floats():
    whole = SMALL.values.round()
    assert SMALL.with_values(whole.astype(int)).fingerprint == SMALL.with_values(whole + 0.0).fingerprint


@pytest.mark.parametrize(
    ("values", "remedy"),
    [
        (SMALL.values.T, "Transpose"),
        (SMALL.values[:, 1:], "a column for each month"),
        (SMALL.values[0], "a row for each station"),
        (SMALL.values * np.inf, "Put NaN"),
        (SMALL.observed, "real numbers"),
        (SMALL.values * 1j, "real numbers"),
    ],
)
def test_unusable_values_are_refused(values, remedy):
    with pytest.raises(InputError, match=remedy):
        SMALL.with_values(values)


@pytest.mark.parametrize(
    ("years", "expected"),
    [
        (range(1982, 1992), range(1982, 1992)),
        (range(1982, 1990, 4), [1982, 1986]),
        (1985, [1985]),
        (np.int64(1985), [1985]),
        ([1981, 1983, 1988], [1981, 1983, 1988]),
        ({1981, 1988}, [1981, 1988]),
        (np.arange(1983, 1987), range(1983, 1987)),
        ([1982, 1984], [1982, 1983, 1984]),
        ((1990, None), [1990, 1991]),
        (slice(1982, 1984), [1982, 1983, 1984]),
    ],
)
def test_ways_to_give_years(years, expected):
    assert years_of(RECORDS.select(years=years)) == set(expected)


def test_integer_station_codes():
    frame = SMALL.to_frame()
    records = Records.from_frame(frame.assign(station=frame["station"].factorize()[0]))
    assert records.select(3).stations == ("3",)
    assert records.select(np.array([1, 2])).stations == ("1", "2")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("fof2", Quantity("foF2", "MHz")), ("hmF2 (km)", Quantity("hmF2", "km")), ("M(3000)F2", Quantity("M(3000)F2"))],
)
def test_a_quantity_as_text(text, expected):
    assert Records.from_frame(SMALL.to_frame(), text).quantity == expected


def test_stand_ins_for_records():
    prepared = core.prepare_curves(RECORDS)
    expected = core.estimate_components(prepared.curves).scores
    frame = prepared.to_frame()
    for stand_in in (prepared, frame, frame.set_index(["station", "year", "month"])):
        np.testing.assert_array_equal(core.estimate_components(stand_in).scores, expected)
    assert core.fit_variogram(RECORDS) == core.fit_variogram(core.empirical_variogram(RECORDS))


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: core.estimate_mean("records.csv"), "read_records"),
        (lambda: core.estimate_components(core.estimate_mean(SMALL)), r"pass its \.records"),
        (lambda: core.krige(SMALL, [40, 50], [0, 10]), "for place in zip"),
        (lambda: core.estimate_mean(SMALL, "M1a", max_lag=2000), "max_lag=0.314"),
        (lambda: core.estimate_mean(SMALL, model="exponential"), "fit_variogram"),
        (lambda: core.estimate_mean(SMALL, "m2"), "Did you mean 'M2'"),
        (lambda: core.prepare_curves(SMALL, core.Preparation(scaling=False)), "fitted, paper, none"),
        (lambda: SMALL.select(years=(1990, 1980)), "lower one first"),
        (lambda: core.SolarSeries("index", "", 12 * 1980, (1.0,)).at([1980]), "12 x year"),
    ],
)
def test_the_remedy_is_named(call, remedy):
    with pytest.raises(InputError, match=remedy):
        call()


CALLS = [
    lambda odd: SMALL.select(odd),
    lambda odd: SMALL.select(years=odd),
    lambda odd: SMALL.select(latitudes=odd),
    lambda odd: SMALL.with_values(odd),
    lambda odd: Records.from_frame(odd),
    lambda odd: Records.from_frame(SMALL.to_frame(), odd),
    lambda odd: Records.from_xarray(odd),
    lambda odd: core.SolarSeries.from_frame(odd),
    lambda odd: core.empirical_variogram(odd),
    lambda odd: core.empirical_variogram(SMALL, odd),
    lambda odd: core.empirical_variogram(SMALL, bins=odd),
    lambda odd: core.fit_variogram(odd),
    lambda odd: core.fit_variogram(SMALL, odd),
    lambda odd: core.fit_variogram(SMALL, sill=odd),
    lambda odd: core.fit_variogram(SMALL, range_km=odd),
    lambda odd: VariogramModel("gaussian", odd, 1, 1),
    lambda odd: core.krige(SMALL, odd, 10),
    lambda odd: core.cross_validate(SMALL, model=odd),
    lambda odd: core.estimate_mean(SMALL, odd),
    lambda odd: core.estimate_components(SMALL, count=odd),
    lambda odd: core.estimate_components(SMALL, basis=odd),
    lambda odd: core.correlation_test(SMALL, SMALL, odd, draws=19),
    lambda odd: core.correlation_test(SMALL, SMALL, models=odd, draws=19),
    lambda odd: core.prepare_curves(SMALL, odd),
    lambda odd: core.complete_curves(SMALL, odd),
    lambda odd: core.choose_by_coverage(SMALL, odd),
    lambda odd: core.interpolate_gaps(SMALL, odd),
    lambda odd: core.fill_from_neighbours(SMALL, odd),
    lambda odd: core.smooth_curves(SMALL, odd),
    lambda odd: core.remove_latitude_scaling(SMALL, odd),
]


@pytest.mark.parametrize("call", CALLS)
@given(odd=ODD)
def test_any_argument_gives_a_result_or_an_input_error(call, odd):
    try:
        result = call(odd)
    except InputError as reason:
        assert str(reason).endswith((".", "?"))
    else:
        assert not result.to_frame().empty


def test_a_range_in_km_warns_once_in_every_result():
    with pytest.warns(UserWarning, match="from_km"):
        model = VariogramModel("exponential", 0.1, 0.5, 2000)
    with pytest.warns(UserWarning, match="from_km"):
        fit = core.fit_variogram(SMALL, "exponential", range=2000)
    results = [
        fit,
        core.estimate_mean(SMALL, model=model),
        core.estimate_mean(SMALL, model=fit),
        core.krige(SMALL, 50, 10, model=model),
        core.cross_validate(SMALL, model=model),
        core.estimate_components(SMALL, model=fit),
        core.correlation_test(SMALL, SMALL, models={"x1": model}, draws=19),
    ]
    assert [sum("from_km" in text for text in result.warnings) for result in results] == [1] * len(results)


def test_km_can_be_given_and_long_chords_do_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert VariogramModel.from_km("exponential", 0.1, 0.5, 6371).range == 1
        assert core.fit_variogram(SMALL, "exponential", range_km=2000).range_km == pytest.approx(2000)
        assert not VariogramModel("exponential", 0.1, 0.5, 3 * np.pi).range_warnings
