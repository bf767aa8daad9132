"""What a physicist would type gives the same numbers as the documented form, or an InputError with the remedy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ionotrend.core import (
    CovarianceOptions,
    InputError,
    Terms,
    VariogramModel,
    fit_trend,
    simulated_network,
    station_trends,
    trend_windows,
)
from ionotrend.core.geophysics.solar import solar_series

MODEL = VariogramModel("exponential", 0.05, 0.2, 0.4)


@pytest.fixture(scope="module")
def records():
    return simulated_network().select(years=(1975, 1988), latitudes=(45, 55))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *(({"months": june}, {"months": (6,)}) for june in (6, 6.0, np.int64(6), "6", "June", "jun", ["June", 6])),
        *(({"months": summer}, {"months": (6, 7, 8)}) for summer in (range(6, 9), np.arange(6, 9), "Jun, Jul, Aug")),
        ({"months": None, "field": None, "ap": None, "solar": "f10.7"}, {}),
        ({"solar": False, "seasons": False}, {"solar": None, "seasons": "none"}),
        ({"field": "f, h", "ap": np.True_}, {"field": ("F", "H"), "ap": True}),
    ],
)
def test_terms_have_one_stored_form(typed, meant):
    assert repr(Terms(**typed)) == repr(Terms(**meant))


@pytest.mark.parametrize(
    ("kind", "typed", "remedy"),
    [
        *((Terms, {"months": bad}, "1 to 12") for bad in (0, 13, 6.5, True, "summer", "ju", [], [None])),
        (Terms, {"solar": np.ones(100)}, "indexed by dates"),
        (Terms, {"solar": pd.Series([70.0, 80.0], index=[1985, 1986])}, "to_datetime"),
        (Terms, {"solar": "F30"}, "read_solar"),
        (Terms, {"solar": Path("f30.csv")}, "read_solar"),
        (Terms, {"ap": "no"}, "True, False"),
        (Terms, {"field": True}, "Fx"),
        (Terms, {"seasons": ["months"]}, "harmonics"),
        (CovarianceOptions, {"block_years": 1.5}, "1 to 11"),
        (CovarianceOptions, {"families": None}, "gaussian"),
        (CovarianceOptions, {"weighted_products": "no"}, "True or False"),
        (CovarianceOptions, {"pooled_model": "exponential"}, "VariogramModel"),
        (CovarianceOptions, {"yearly_models": MODEL}, "for each year"),
        (CovarianceOptions, {"yearly_models": {1985: "gaussian"}}, "for each year"),
    ],
)
def test_unusable_settings_name_the_remedy(kind, typed, remedy):
    with pytest.raises(InputError, match=remedy):
        kind(**typed)


def test_options_have_one_stored_form():
    typed = CovarianceOptions("Gaussian", "Cressie", 1, 2.0, {"1985": MODEL})
    assert repr(typed) == repr(CovarianceOptions(("gaussian",), "cressie", True, 2, ((1985, MODEL),)))


@pytest.mark.parametrize(
    "typed",
    [
        *({"model": four} for four in ("4", 4.0, np.int64(4))),
        *({"method": name} for name in ("OLS", "least squares")),
        {"max_lag": "1.4", "terms": None, "options": None},
        {"terms": {"solar": "F10.7"}, "options": {"block_years": 1}},
    ],
)
def test_other_spellings_give_the_same_fit(records, typed):
    fit = fit_trend(records, **{"method": "ols", "model": 4} | typed)
    assert str(fit) == str(fit_trend(records, "ols", 4))
    assert type(fit.model) is int


@pytest.mark.parametrize("analyse", [fit_trend, trend_windows])
@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        *(({"model": bad}, "1 to 10") for bad in (True, 0, 4.5, "H", [4, 5], np.arange(3), MODEL)),
        ({"method": 4}, "model=4"),
        ({"max_lag": 3000}, "max_lag=0.471"),
        *(({"max_lag": bad}, "chord") for bad in (None, np.nan, -1, "3000 km")),
        ({"terms": "sunspots"}, r"terms=Terms\("),
        ({"terms": {"month": 6}}, "months"),
        ({"options": MODEL}, r"options=CovarianceOptions\("),
    ],
)
def test_unusable_arguments_name_the_remedy(records, analyse, typed, remedy):
    with pytest.raises(InputError, match=remedy):
        analyse(records, **typed)


@pytest.mark.parametrize("analyse", [fit_trend, trend_windows, station_trends])
def test_a_frame_stands_for_records_and_a_path_does_not(records, analyse):
    few = records.select(records.stations[:4])
    from_frame = analyse(few.to_frame().rename(columns={"value": "foF2"}))
    np.testing.assert_allclose(from_frame.to_frame()["trend"], analyse(few).to_frame()["trend"])
    with pytest.raises(InputError, match="read_records"):
        analyse("fof2.csv")


def test_a_pandas_series_serves_as_the_proxy(records):
    months = np.arange(12 * 1970, 12 * 1995)
    flux = pd.Series(solar_series().at(months), pd.date_range("1970-01", periods=len(months), freq="MS"), name="flux")
    by_levels = flux.set_axis(pd.MultiIndex.from_arrays([months // 12, months % 12 + 1], names=["year", "month"]))
    expected = fit_trend(records, "ols").trend
    for given in (flux, flux.to_period(), flux.to_frame(), flux[::-1], by_levels):
        fit = fit_trend(records, "ols", terms=Terms(solar=given))
        assert (fit.trend, fit.proxy) == (expected, "flux")


def test_window_lengths(records):
    expected = trend_windows(records, "ols", 1, lengths=[11]).windows
    for eleven in (11, 11.0, "11", np.array([11]), iter([11])):
        assert trend_windows(records, "ols", 1, lengths=eleven).windows == expected
    for bad in (2, 10.5, [], "all", 1985):
        with pytest.raises(InputError, match="lengths"):
            trend_windows(records, "ols", 1, lengths=bad)


def test_a_yearly_variogram_needs_a_year_of_the_fit(records):
    fit = fit_trend(records, "published", 1)
    np.testing.assert_array_equal(fit.yearly_variogram("1980").semivariance, fit.yearly_variogram(1980).semivariance)
    with pytest.raises(InputError, match="1975 to 1988"):
        fit.yearly_variogram(3)
