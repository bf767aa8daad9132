from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import TREND

from ionotrend.core import InputError, Terms, compare_trends
from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.trend.breakdowns.magnetic import magnetic_effect

EUROPE = ["AT138", "DB049", "EB040", "JR055", "MO155", "PQ052", "RL052", "RO041", "KL154", "SO148", "EA036"]


def with_trend(records, extra):
    return records.with_values(records.values + extra * (records.time - 1988))


@pytest.mark.parametrize("groups", ["season", "latitude", 1988, {"Europe": EUROPE}])
def test_every_group_has_the_planted_trend_and_the_sentence_follows_the_test(network, groups):
    """benchmarks/referee.py counts the false alarms."""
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


def test_the_regression_bounds_a_magnetic_effect_and_finds_a_planted_one(network):
    none = magnetic_effect(network)
    assert (none.lower < 0 < none.upper, "rules out" in none.finding) == (True, True)
    size = 2 * (none.upper - none.lower)
    field = field_terms(network.latitude, network.longitude, network.months)["M"]
    planted = magnetic_effect(network.with_values(network.values + size * field))
    assert (planted.estimate - none.estimate, planted.p_value < 0.05) == (pytest.approx(size), True)
