from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import TREND
from scipy import stats

from ionotrend.core import InputError, Terms, compare_trends, fit_trend
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.trend.breakdowns.differences import JointTest
from ionotrend.core.trend.breakdowns.magnetic import magnetic_effect
from ionotrend.core.trend.breakdowns.station_jackknife import StationJackknife, leave_out_stations

EUROPE = ["AT138", "DB049", "EB040", "JR055", "MO155", "PQ052", "RL052", "RO041", "KL154", "SO148", "EA036"]


def with_trend(records, extra):
    return records.with_values(records.values + extra * (records.time - 1988))


@pytest.mark.parametrize("groups", ["season", "latitude", 1988, {"Europe": EUROPE}])
def test_every_group_has_the_planted_trend_and_the_sentence_follows_the_test(network, groups):
    """benchmarks/comparisons.py counts the false alarms."""
    comparison = compare_trends(network, groups)
    frame = comparison.to_frame()
    assert ((frame["lower"] < TREND) & (frame["upper"] > TREND)).all()
    assert ("does not differ" in str(comparison)) == (comparison.p_value >= 0.05)
    assert frame["values"].sum() == network.observed.sum()


@settings(max_examples=4)
@given(st.floats(0.03, 0.1), st.booleans())
def test_a_planted_regional_difference_comes_back(network, size, reverse):
    records = with_trend(network, size * np.isin(network.stations, EUROPE)[:, None])
    groups = [("Europe", EUROPE), ("Elsewhere", set(network.stations) - set(EUROPE))]
    comparison = compare_trends(records, dict(groups[:: -1 if reverse else 1]))
    trends = comparison.to_frame().set_index("group")["trend"]
    before = compare_trends(network, {"Europe": EUROPE}).differences["difference"][0]
    assert trends["Europe"] - trends["Elsewhere"] == pytest.approx(before + size)
    assert (comparison.p_value < 0.05, "trend differs" in comparison.finding) == (True, True)


def test_seasons_are_local(network):
    south = np.arange(len(network.stations)) % 2 == 1
    records = replace(network, latitude=np.where(south, -network.latitude, network.latitude))
    summer = np.isin((records.months % 12 + 6 * south[:, None]) % 12, (5, 6, 7))
    before, after = (
        compare_trends(each, "season").to_frame() for each in (records, with_trend(records, 0.05 * summer))
    )
    assert (after["trend"] - before["trend"]).tolist() == pytest.approx([0, 0, 0.05, 0], abs=1e-6)


def test_a_planted_change_of_slope_and_a_gradient_in_latitude(network):
    hinge = compare_trends(with_trend(network, 0.08 * (network.time > 1988)), 1988)
    assert (hinge.differences["difference"][0], hinge.p_value < 0.05) == (pytest.approx(-0.08, abs=0.02), True)
    bands = compare_trends(with_trend(network, 0.003 * network.latitude[:, None]), "latitude")
    assert (bands.to_frame()["trend"].is_monotonic_increasing, bands.p_value < 0.05) == (True, True)


def test_stations_in_no_group_are_left_out_and_named(network):
    comparison = compare_trends(network, {"A": EUROPE[:5], "B": EUROPE[5:8]})
    assert comparison.to_frame()["stations"].tolist() == [5, 3]
    assert "22 stations in no group" in comparison.warnings[0]
    assert "fewer than five stations in B" in comparison.warnings[-1]


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ({"A": ["JR055"], "B": ["JR055", "RO041"]}, "JR055 cannot be in more than one"),
        ({"A": ["JR55"]}, "In “A”.*Did you mean"),
        ({"A": [], "B": ["JR055"]}, "no station in A"),
        ({"A": ["LAA38"]}, "“A” has 1"),
        ({}, "no groups"),
        ("seasons", "Did you mean 'season'"),
        (2003, "“From 2003” has 3"),
        (["JR055"], "latitude"),
    ],
)
def test_groups_that_cannot_be_compared(network, groups, words):
    with pytest.raises(InputError, match=words):
        compare_trends(network, groups)


def test_only_the_months_that_are_fitted_are_compared(network):
    assert len(compare_trends(network, "month", terms=Terms(months=(1, 6, 7))).to_frame()) == 3
    with pytest.raises(InputError, match="nothing to compare"):
        compare_trends(network, "season", terms=Terms(months=(6, 7)))


def test_a_station_pulls_as_dense_kriging_from_the_others_says(network):
    records = network.select(EUROPE[:6], years=(1975, 1987))
    gaps = np.random.default_rng(0).random(records.values.shape) < 0.15
    fit = fit_trend(records.with_values(np.where(gaps, np.nan, records.values)), terms=Terms(months=(1, 2, 6, 7)))
    design = fit._design
    station, month = np.nonzero(design.observed)
    cells = design.cells(np.arange(6), np.arange(design.observed.shape[1]))[station, month]
    regressors = np.column_stack([np.eye(6)[station], cells[:, :-1]])
    residuals = cells[:, -1] - regressors @ fit._coefficients
    covariance = fit.covariance.spatial(fit.records)[np.ix_(station, station)]
    covariance *= fit.covariance.temporal[np.ix_(month % 12, month % 12)] * (month[:, None] // 12 == month // 12)
    weighted = np.linalg.solve(covariance, regressors)
    weights = np.linalg.solve(regressors.T @ weighted, weighted.T)[-1]
    pulls = []
    for own in station == np.arange(6)[:, None]:
        kriged = covariance[np.ix_(own, ~own)] @ np.linalg.solve(covariance[np.ix_(~own, ~own)], residuals[~own])
        pulls.append(weights[own] @ (residuals[own] - kriged))
    found = leave_out_stations(fit, np.eye(design.size - 1)[-1:])
    assert found.pulls[:, 0] == pytest.approx(pulls, rel=1e-6)


@pytest.mark.parametrize("sizes", [(4, 4), (1, 7)])
def test_independent_stations_of_equal_weight_give_students_test_of_two_samples(sizes):
    samples = [np.random.default_rng(group).normal(size=size) for group, size in enumerate(sizes)]
    weights = np.repeat(np.eye(2) / sizes, sizes, axis=0)
    residuals = np.concatenate([sample - sample.mean() for sample in samples])
    stations = StationJackknife(weights * residuals[:, None], weights[:, :, None] * weights[:, None], np.diag(sizes))
    (error,), (freedom,) = stations.errors(np.array([[1, -1]]))
    student = stats.ttest_ind(*samples)
    assert (samples[0].mean() - samples[1].mean()) / error == pytest.approx(student.statistic)
    assert freedom == pytest.approx(student.df)


@pytest.mark.parametrize("groups", ["latitude", {"Europe": EUROPE}, {"Alone": ["JR055"]}])
def test_stations_with_drifts_of_their_own_widen_the_differences(network, groups):
    """A steady drift at each station is what leaving out years sees least."""
    drifts = 0.03 * (-1) ** np.argsort(np.argsort(network.latitude))[:, None]
    steady, drifting = (compare_trends(each, groups) for each in (network, with_trend(network, drifts)))
    typical = 0.03 * np.sqrt((1 / drifting.to_frame()["stations"][:2]).sum())
    assert steady.differences["standard_error"][0] < 0.5 * typical < drifting.differences["standard_error"][0]
    assert drifting.p_value > 0.05


@pytest.mark.parametrize("groups", ["latitude", "season"])
def test_the_order_and_codes_of_the_stations_do_not_matter(network, groups):
    records = network.select(EUROPE)
    records = replace(records, latitude=records.latitude.round(-1))  # so that several lie on the edge of a band
    turned = {name: getattr(records, name)[::-1] for name in ("latitude", "longitude", "values")}
    one, other = (compare_trends(each, groups).differences for each in (records, replace(records, **turned)))
    assert one["first"].tolist() == other["first"].tolist()
    assert one.iloc[:, 2:].to_numpy() == pytest.approx(other.iloc[:, 2:].to_numpy(), rel=1e-4)


def test_the_joint_test_is_hotellings_and_no_pair_contradicts_it():
    random, verdicts = np.random.default_rng(0), set()
    for years in [5, 20] * 30:
        sample = random.normal(size=(years, 4)) + 0.4 * random.normal(size=4)
        test = JointTest(sample.mean(axis=0), np.cov(sample.T) / years, years - 1)
        pairs = test.pairs()
        assert pairs["p_value"].min() >= test.p_value - 1e-12
        assert ((pairs["lower"] * pairs["upper"] > 0) == (pairs["p_value"] < 0.05)).all()
        if years == 5:
            best = min(stats.ttest_rel(*pair).pvalue for pair in combinations(sample.T, 2))
            assert test.p_value == pytest.approx(1 - (1 - best) ** 6)
            continue
        steps = np.diff(sample)
        t_squared = years * steps.mean(axis=0) @ np.linalg.solve(np.cov(steps.T), steps.mean(axis=0))
        assert test.p_value == pytest.approx(stats.f.sf(t_squared * 17 / (3 * 19), 3, 17))
        verdicts.add((test.p_value < 0.05, pairs["p_value"].min() < 0.05))
    assert verdicts >= {(False, False), (True, True)}


def test_a_small_seasonal_difference_is_found_and_only_a_pair_that_shows_it_is_named(network):
    summer = np.isin(network.months % 12, (5, 6, 7))
    plain, planted = (compare_trends(each, "season") for each in (network, with_trend(network, 0.02 * summer)))
    assert (plain.p_value > 0.05, planted.p_value < 0.05, "“Summer”" in planted.finding) == (True, True, True)
    # The benchmark's measure of power relies on this.
    assert planted._joint.covariance == pytest.approx(plain._joint.covariance, rel=1e-3, abs=1e-10)
    spread = JointTest(np.array([1.0, 1.0, -1.0, -1.0]), 0.3 * np.eye(4), 30)
    unnamed = replace(plain, _joint=spread, differences=plain.differences.assign(p_value=spread.pairs()["p_value"]))
    assert unnamed.finding.startswith("The trend differs between the seasons")
    assert "no one pair" in unnamed.finding


@pytest.mark.parametrize("groups", ["season", "month", "latitude"])
def test_the_shortest_record_of_two_stations_can_be_compared(network, groups):
    records = network.select(["JR055", "RO041"], years=(1975, 1986))
    comparison = compare_trends(records, groups)
    assert np.isfinite(comparison.differences.iloc[:, 2:].to_numpy()).all()
    assert 0 < comparison.p_value <= 1
    assert str(comparison).count("fewer than five stations") == 1


def test_the_groups_have_the_caveat_on_proxies(network):
    comparison = compare_trends(network.select(EUROPE), "latitude", terms=Terms("sunspots"))
    other = compare_trends(network.select(EUROPE), "latitude").to_frame()
    # Halfway between the two proxies' answers, they differ in sign.
    middle = (comparison.to_frame()["trend"].mean() + other["trend"].mean()) / 2
    shifted = compare_trends(with_trend(network.select(EUROPE), -middle), "latitude")
    assert "sign changes with the solar proxy: with sunspot number alone" in str(shifted)


def test_the_regression_bounds_a_magnetic_effect_and_finds_a_planted_one(network):
    none = magnetic_effect(network)
    assert (none.lower < 0 < none.upper, "rules out" in none.finding) == (True, True)
    size = 2 * (none.upper - none.lower)
    field = field_terms(network.latitude, network.longitude, network.months)["M"]
    planted = magnetic_effect(network.with_values(network.values + size * field))
    assert (planted.estimate - none.estimate, planted.p_value < 0.05) == (pytest.approx(size), True)
