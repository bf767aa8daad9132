from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import TREND
from samples import make_records, random_field

from ionotrend.core import (
    CovarianceOptions,
    InputError,
    Quantity,
    SolarSeries,
    Terms,
    check_error_bars,
    fit_trend,
    simulated_network,
    station_trends,
    trend_windows,
)
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.trend.breakdowns.stations import leave_one_out
from ionotrend.core.trend.breakdowns.windows import TrendWindows, fit_window
from ionotrend.core.trend.checks.diagnostics import autocorrelation
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import prepare
from ionotrend.core.trend.methods.calibrated import fit_calibrated
from ionotrend.core.trend.solving import running, updates
from ionotrend.core.trend.solving.equations import solve_slope
from ionotrend.core.trend.solving.running import Window


def test_real_trend_and_its_dependence_on_the_proxy(real):
    fit = fit_trend(real)
    assert (1000 * fit.trend, 1000 * fit.standard_error) == pytest.approx((-6.4, 1.2), abs=0.1)
    assert fit_trend(real, terms=Terms(solar="sunspots")).trend > 0


def test_the_default_fit_finds_the_planted_trend_and_depends_on_the_proxy(network):
    fit = fit_trend(network)
    assert fit.method == "calibrated"
    assert fit.trend == pytest.approx(TREND, abs=fit.standard_error)
    assert fit_trend(network, terms=Terms(solar="sunspots")).trend > 0  # the two indices drift apart
    assert "kHz/year" in str(fit)
    assert fit.to_frame()["percent_per_decade"][0] == pytest.approx(1000 * fit.trend / np.nanmean(network.values))


def test_false_alarms_quickly():
    """The full study is benchmarks/false_alarms.py. The limits here are 5% within Monte Carlo error."""
    network = simulated_network()
    result = check_error_bars(network.select(network.stations[::7]), 300, methods=["calibrated", "ols"]).to_frame()
    ours, plain = result.itertuples()
    assert 0.02 <= ours.false_alarms <= 0.09
    assert abs(ours.bias) < 0.25 * ours.standard_deviation
    assert plain.false_alarms > 0.3
    assert ours.rms_error < plain.rms_error
    assert 2.5 < ours.detectable_trend / ours.standard_deviation < 4


def test_built_in_network_gives_back_its_trend():
    trends = np.array([fit_trend(simulated_network(seed)).trend for seed in range(24)])
    assert trends.mean() == pytest.approx(-0.005, abs=3 * trends.std() / np.sqrt(len(trends)))


def test_jackknife_equals_refitting_without_each_run():
    records = random_field(stations=6, months=12 * 28, missing=0.2)
    records = records.with_values(records.values + np.sin(records.time / 2))  # slow noise, which the model lacks
    fit, shifts = fit_trend(records), []
    for first in range(1964, 1998):
        rest = records.with_values(
            np.where((records.time > first) & (records.time < first + 7), np.nan, records.values)
        )
        refit = fit_calibrated(prepare(rest, "calibrated", None, 1.4, Terms())[0], None, fit.covariance)
        shifts.append(refit.trend - fit.trend)
    assert fit.standard_error == pytest.approx(np.sqrt(3 / (4 * 7) * np.sum(np.square(shifts))), rel=1e-5)
    assert fit.degrees_of_freedom == 3


def test_each_window_is_its_own_fit(network, monkeypatch):
    monkeypatch.setattr(updates, "MOST_INFLATION", 0)  # every run is refitted; the next test is of the updates
    for window in trend_windows(network).to_frame().iloc[3::29].itertuples():
        fit = fit_window(
            network, (window.first_year, window.last_year), "calibrated", None, 1.4, Terms(), CovarianceOptions()
        )
        assert (window.trend, window.standard_error) == pytest.approx(
            (fit.trend, fit.standard_error), rel=1e-3, nan_ok=True
        )
        assert window.note == fit.no_interval


def awkward(network):
    """Networks in which a run of years holds much of what is known of some term."""
    yield network, Terms()
    yield network.select(network.stations[::3]), Terms(["F10.7", "sunspots"], ap=True)
    yield network.with_break("RL052", "1985-01").with_break("JR055", "2003-01"), Terms(field=["M"])
    early = (np.arange(len(network.stations)) % 2 == 0)[:, None]
    yield network.with_values(np.where(early == (network.time < 1988), network.values, np.nan)), Terms()
    yield network.with_values(network.values * 1e-6 + network.time), Terms()  # hardly any residuals


def test_updating_a_window_gives_the_error_of_refitting_it(network, monkeypatch):
    for records, terms in awkward(network):
        updated = trend_windows(records, terms=terms, lengths=[13, 29]).to_frame()
        with monkeypatch.context() as patch:
            patch.setattr(updates, "MOST_INFLATION", 0)
            refitted = trend_windows(records, terms=terms, lengths=[13, 29]).to_frame()
        pd.testing.assert_frame_equal(updated[["trend", "note"]], refitted[["trend", "note"]])
        np.testing.assert_allclose(updated["standard_error"], refitted["standard_error"], rtol=0.05)


def test_few_runs_are_refitted_and_the_whole_window_is_the_whole_fit(network, monkeypatch):
    refits = []
    monkeypatch.setattr(running, "solve_slope", lambda *given: refits.append(1) or solve_slope(*given))
    windows = trend_windows(network).windows
    assert 0 < len(refits) < len(windows)
    (whole,) = trend_windows(network, lengths=36).windows
    assert whole.standard_error == pytest.approx(fit_trend(network).standard_error, rel=1e-6)


@settings(max_examples=8)
@given(
    st.integers(0, 99),
    st.sampled_from(["ols", "published", "calibrated"]),
    st.sampled_from([(1e-6, 0), (1e6, 0), (1, 1e6)]),
)
def test_p_value_ignores_the_unit(seed, method, change):
    records = random_field(seed, 12, 150, missing=0.1)
    fits = [fit_trend(r, method, 1) for r in (records, records.with_values(records.values * change[0] + change[1]))]
    assert fits[1].p_value == pytest.approx(fits[0].p_value, rel=1e-4)
    assert fits[1].trend == pytest.approx(fits[0].trend * change[0], rel=1e-4)


@settings(max_examples=60)
@given(st.integers(0, 999), st.integers(1, 6), st.integers(25, 400), st.floats(0, 0.95), st.sampled_from([None, 3]))
def test_any_small_network_gets_an_answer_or_a_reason(seed, stations, months, missing, model):
    try:
        fit = fit_trend(random_field(seed, stations, months, missing=missing), model=model)
    except InputError:
        return
    assert np.isfinite(fit.trend)
    assert np.isfinite(fit.p_value) != bool(fit.no_interval)


def test_a_short_record_gets_a_reason_in_place_of_a_p_value():
    fit = fit_trend(random_field(months=96))
    assert np.isnan(fit.p_value)
    assert "No honest interval" in str(fit)
    assert "13-month" in " ".join(fit.warnings)


def test_seasons_may_reverse_across_the_equator():
    time, latitude = 1970 + (np.arange(480) + 0.5) / 12, np.array([-55, -40, -30, -20, 20, 30, 35, 45, 50, 60])
    values = 8 + np.outer(np.sign(latitude), np.cos(2 * np.pi * time)) + 0.01 * (time - 1990)
    fit = fit_trend(make_records(values + np.random.default_rng(0).normal(0, 0.1, values.shape), latitude))
    assert np.nanstd(fit.residuals) < 0.11
    assert fit.trend == pytest.approx(0.01, abs=0.001)


def test_records_that_never_overlap_are_not_filled_with_zeros():
    values = np.full((2, 480), np.nan)
    values[0, :240], values[1, 240:] = np.random.default_rng(0).normal([[5], [9]], 0.1, (2, 240))
    assert abs(fit_trend(make_records(values)).trend) < 0.005


def test_months_outside_the_proxy_are_reported_and_other_quantities_do_without_it():
    values = np.random.default_rng(0).normal(8, 1, (2, 360))
    fit = fit_trend(make_records(values, first_year=1950))
    assert "Left out 186 values in 1950-01 to 1957-09" in fit.warnings[0]
    temperature = fit_trend(make_records(values - 8, first_year=1880, quantity=Quantity("T", "°C")))
    assert temperature.proxy is None
    assert "°C/year" in str(temperature)
    assert "IGRF" in " ".join(fit_trend(temperature.records, "ols", 4).warnings)


def test_own_proxy_ap_and_months():
    records = random_field(stations=4, months=240)
    frame = pd.DataFrame(
        {"year": records.months // 12, "month": records.months % 12 + 1, "value": 3 * solar_series().at(records.months)}
    )
    own = fit_trend(records, "ols", 1, terms=Terms(solar=SolarSeries.from_frame(frame, "F30")))
    assert (own.proxy, own.trend) == ("F30", pytest.approx(fit_trend(records, "ols", 1).trend))

    stormy = records.with_values(records.values - 0.2 * solar_series("Ap").at(records.months))
    table = fit_trend(stormy, terms=Terms(ap=True, seasons="months")).coefficients.set_index("term")
    assert table.loc["Ap", "estimate"] == pytest.approx(-0.2, abs=0.04)
    assert "July" in table.index

    summer = np.isin(records.months % 12 + 1, (6, 7, 8))
    assert fit_trend(
        records.with_values(records.values + summer * (records.time - 1980)), terms=Terms(months=(6, 7, 8))
    ).trend == pytest.approx(1, abs=0.1)


def test_station_trends_and_leaving_one_out():
    records = random_field(stations=4, months=360)
    values = records.values + np.outer([0, 0, 0.2, 0], records.time - 1985)
    values[3, 60:] = np.nan
    records = records.with_values(values)
    result = station_trends(records)
    np.testing.assert_allclose(result.to_frame()["trend"], [0, 0, 0.2], atol=0.03)
    assert result.scatter_p_value < 0.001
    assert "S003" in result.warnings[0]
    assert leave_one_out(records, TrendSpec()).run().set_index("station")["trend"].abs().idxmin() == "S002"


def test_stable_sign():
    def stable(*trends):
        return TrendWindows(
            "ols", 1, Quantity(), tuple(Window(2000, 1999 + length, trend) for length, trend in trends)
        ).stable_sign

    assert stable((5, 1), (5, -1), (7, -1), (7, np.nan), (9, -1)) == (7, -1)
    assert stable((5, 1), (7, 1), (7, -1)) is None


def test_noise_a_is_as_documented():
    records = replace(random_field(stations=40, months=2400), first_month=12 * 1700)
    source = NoTrend(records, "A")
    noise = source.draw(np.random.default_rng(0)).values - source.expected
    assert noise.std() == pytest.approx(0.45, rel=0.03)
    assert autocorrelation(noise)[0] == pytest.approx(0.6 * 11 / 12, abs=0.03)
    assert np.corrcoef(noise)[0, 1] == pytest.approx(0.8 * np.exp(-records.distances[0, 1] / 0.4), abs=0.08)
