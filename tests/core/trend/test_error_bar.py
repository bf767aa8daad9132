from itertools import product

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import make_records, random_field

from ionotrend.core import ReadOptions, Terms, VariogramModel, fit_trend, read_records, station_trends, trend_windows
from ionotrend.core.trend.checks.diagnostics import yearly_levels
from ionotrend.core.trend.solving.jackknife import Runs

PLAIN = Terms(solar=None, seasons="none")


@pytest.mark.parametrize("seed", range(4))
def test_the_error_is_the_larger_of_dense_gls_and_its_jackknife(seed):
    records = random_field(stations=3, months=144)
    records = records.with_values(records.values + np.random.default_rng(seed).standard_normal(records.values.shape))
    fit = fit_trend(records, terms=PLAIN)
    covariance = np.kron(fit.covariance.spatial(records), np.kron(np.eye(12), fit.covariance.temporal))
    columns = np.column_stack([np.kron(np.eye(3), np.ones((144, 1))), np.tile(records.time - 1975, 3)])

    def gls(keep):
        return sm.GLS(records.values.ravel()[keep], columns[keep], covariance[np.ix_(keep, keep)]).fit()

    years = np.tile(np.arange(144) // 12, 3)
    whole = gls(years >= 0)
    shifts = [gls(abs(years - centre) > 1).params[-1] - whole.params[-1] for centre in range(-1, 13)]  # runs of three
    jackknife = np.sqrt((1 - 3 / 12) / 3 * np.sum(np.square(shifts)))
    assert fit.standard_error == pytest.approx(max(whole.bse[-1], jackknife), rel=1e-5)
    window = trend_windows(records, terms=PLAIN, lengths=12).to_frame().iloc[0]
    assert window["standard_error"] == pytest.approx(fit.standard_error, rel=1e-5)

    year = np.tile(np.arange(144) < 12, 3)
    assert yearly_levels(fit)["standard_error"][0] == pytest.approx(
        np.sqrt(covariance[np.ix_(year, year)].mean()), rel=0.05
    )


def test_no_year_is_special_and_nothing_jumps_as_a_record_grows():
    each = [Runs(years) for years in range(11, 150)]
    for runs in each:
        np.testing.assert_allclose(runs.shares.sum(axis=0), runs.length)
        np.testing.assert_allclose(runs.shares, runs.shares[::-1, ::-1])
        # Independent years of variance one give their mean a variance of 1 / years.
        shifts = (runs.shares - runs.shares.mean(axis=1, keepdims=True)) / (runs.years - runs.length)
        assert np.square(runs.error(shifts)).sum() * runs.years == pytest.approx(1, abs=0.1)
    assert np.abs(np.diff([runs.length for runs in each])).max() <= 0.25
    assert np.abs(np.diff([runs.degrees_of_freedom for runs in each])).max() < 0.13


def test_the_error_of_a_disturbance_does_not_depend_on_where_it_falls():
    """Runs that lie end to end see four raised years in full or by halves, according to where their edges are."""
    quiet = 0.01 * np.random.default_rng(0).standard_normal((1, 12 * 56))
    relative = []
    for first in range(6, 15):
        raised = np.isin(np.arange(12 * 56) // 12, range(first, first + 4))
        fit = fit_trend(make_records(8 + quiet + raised), terms=PLAIN)
        relative.append(fit.standard_error / abs(fit.trend))
    assert np.abs(np.diff(np.log(relative), 2)).max() < 0.02  # it changes smoothly


def test_stanleys_error_is_steady_as_its_ends_move(shared):
    stanley = read_records(shared / "stanley_hourly_1957_2009.csv.gz", options=ReadOptions(quantity="foF2"))
    spans = product(range(1957, 1960), range(2006, 2010))
    errors = [fit_trend(stanley.select(years=span)).standard_error for span in spans]
    assert max(errors) <= 1.4 * min(errors)


@settings(max_examples=6)
@given(st.floats(0, 1), st.floats(0.01, 5), st.floats(0.01, 3))
def test_no_drag_narrows_an_interval(network, nugget, partial_sill, reach):
    records = network.select(network.stations[::3])
    options = {"pooled_model": VariogramModel("exponential", nugget, partial_sill, reach)}
    tuned = fit_trend(records, options=options)
    assert tuned.standard_error >= fit_trend(records).standard_error
    by_hand, automatic = (trend_windows(records, options=each, lengths=31).to_frame() for each in (options, None))
    assert (by_hand["standard_error"] >= automatic["standard_error"]).all()


def test_a_hand_tuned_model_is_a_caveat_only_where_it_is_used(network):
    records, options = network.select(network.stations[::5]), {"pooled_model": VariogramModel("exponential", 0.1, 1, 1)}
    said = [fit_trend(records, method, terms=PLAIN, options=options).caveats for method in ("calibrated", "ols")]
    assert ["tuned by hand" in " ".join(caveats) for caveats in said] == [True, False]


def test_a_short_record_hardly_moves_the_average_of_station_trends(network):
    values = network.values.copy()
    values[network.stations.index("AN438")] += 0.03 * (network.time - 2000)  # twelve years
    before, after = (station_trends(records) for records in (network, network.with_values(values)))
    plain_shift = after.to_frame()["trend"].mean() - before.to_frame()["trend"].mean()
    assert 0 < after.average - before.average < plain_shift / 5
    assert "noise alone" in before.scatter_in_words
    # Noise that the stations share doesn't average out, as independent errors would.
    frame = before.to_frame()
    assert np.ptp(before.interval) / 2 > 2 * 1.96 * np.linalg.norm(frame["weight"] * frame["standard_error"])


def test_the_real_interval_is_steady_as_years_are_added(real):
    fits = [fit_trend(real.select(years=(1958, last))) for last in (1996, 2000, 2005, 2008, 2015)]
    widths = [np.ptp(fit.interval) for fit in fits]
    assert max(widths) <= 3 * min(widths)
    assert all(fit.interval[0] < fits[-1].trend < fit.interval[1] for fit in fits)


def test_noise_that_all_stations_share_does_not_hide_their_differences(network):
    records = network.select(network.stations[::3])
    shared = np.repeat(np.random.default_rng(0).standard_normal(36), 12)
    regional = 0.03 * (records.longitude[:, None] > 0) * (records.time - 1988)
    whole = records.observed.mean(axis=1) > 0.8
    trends = station_trends(
        records.with_values(records.values + shared + regional).select(np.array(records.stations)[whole])
    )
    assert trends.to_frame()["standard_error"].min() > 0.015
    assert trends.scatter_p_value < 0.05


@pytest.mark.parametrize("method", ["calibrated", "published", "ols"])
def test_a_coefficient_has_the_error_of_the_sum_that_holds_it_alone(method):
    errors = fit_trend(random_field(stations=15, months=144), method)._spread
    each = errors.of_coefficients()
    assert np.isfinite(each).all()
    np.testing.assert_allclose(each, errors.of_sums(np.eye(len(each))), rtol=1e-9)
