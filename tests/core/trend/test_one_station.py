import numpy as np
import pytest
from made_up import faulty_network

from ionotrend.core import InputError, Terms, magnetic_latitude, station_trends
from ionotrend.core.homogeneity.stretches import compare_with_neighbours
from ionotrend.core.trend.breakdowns.one_station import own_trend, station_record


def record_of(unedited, code, records=None):
    records = records or unedited
    return station_record(unedited, records, compare_with_neighbours(records), code)


def test_a_planted_step_shows_in_the_difference_until_it_is_declared():
    records = faulty_network()

    def step(record):
        time, means = record.yearly_difference()
        return np.nanmean(means[time > 1998]) - np.nanmean(means[time < 1998])

    assert step(record_of(records, "RL052")) == pytest.approx(1.5, abs=0.25)
    assert step(record_of(records, "RL052", records.with_break("RL052", 1998))) == pytest.approx(0, abs=0.05)


def test_masked_values_are_kept_apart_even_where_the_network_starts_later(network):
    three = network.select(["GSJ53", "MA560", "SO148", "WP937"])
    record = record_of(three, "GSJ53", three.masked("GSJ53", 1970, 1976))
    early = record.whole.time < 1977
    assert np.array_equal(record.masked, record.whole.observed[0] & early)
    assert np.array_equal(record.kept[~early], record.whole.values[0, ~early], equal_nan=True)
    assert np.array_equal(np.unique(record.whole.months[~np.isnan(record.expected)] // 12), [1980, 1981, 1982])


def test_place_and_neighbour(network):
    record = record_of(network, "WI937")
    assert record.nearest[0] == "WP937"
    assert record.dip_latitude == pytest.approx(magnetic_latitude(network.select("WI937"))[0])


def test_no_prediction_without_values_or_neighbours(network):
    for record, reason in (
        (record_of(network, "LAA38"), "With 3 values"),
        (record_of(network.select(["JR055", "RL052"]), "JR055"), "no neighbours"),
        (record_of(network, "JR055", network.masked("JR055", None, None)), "masked"),
    ):
        assert reason in record.no_prediction
        assert np.isnan(record.difference).all()


def test_own_trend_is_that_of_station_trends_and_needs_a_solar_cycle(network):
    expected = station_trends(network.select("JR055", years=(1975, 2000))).average
    assert own_trend(network, "JR055", (1975, 2000), Terms()).trend == expected
    with pytest.raises(InputError, match="in 5 of the selected years"):
        own_trend(network, "JR055", (1975, 1979), Terms())
