import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up import THROUGHOUT

from ionotrend.core import Records, SolarSeries, Terms, compare_trends, find_suspects, fit_trend
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.homogeneity import neighbours
from ionotrend.core.homogeneity.stretches import compare_with_neighbours
from ionotrend.core.records.records import with_edits
from ionotrend.core.trend import caveats
from ionotrend.core.trend.breakdowns.one_station import station_record
from ionotrend.core.trend.checks.suspects import mendings
from ionotrend.core.trend.fit import prepare
from ionotrend.core.trend.methods.calibrated import fit_calibrated

CODE = "RO041"
COLUMNS = ["station", "kind", "first", "last", "size", "effect"]


def spoilt(records, first, stop, change, code=CODE):
    values, during = records.values.copy(), (records.time > first) & (records.time < stop)
    row = records.stations.index(code)
    values[row, during] = np.where(records.observed[row, during], change(values[row, during]), np.nan)
    return records.with_values(values)


def own(records):
    return find_suspects(records).query("station == @CODE").sort_values("first")


def test_a_sound_network_has_no_suspects_and_no_caveats(network):
    assert find_suspects(network).to_dict("list") == {name: [] for name in COLUMNS}
    assert fit_trend(network, terms=Terms(solar=None)).caveats == ()


def test_several_steps_at_one_station_are_found_and_not_blamed_on_its_neighbours(network):
    stepped = spoilt(spoilt(network, 1975.5, 3000, lambda v: v + 1.5), 1990, 3000, lambda v: v - 2)
    before, found = stepped.values.copy(), own(stepped)
    near = np.array(network.stations)[network.distances[network.stations.index(CODE)] < 2000 / 6371]
    assert set(find_suspects(stepped)["station"]).intersection(near) == {CODE}
    assert found[["station", "kind"]].to_numpy().tolist() == [[CODE, "step"]] * 2
    assert [first[:4] for first in found["first"]] in (["1975", "1990"], ["1976", "1990"])
    assert found["size"].tolist() == pytest.approx([1.5, -2], abs=0.2)
    assert found["last"].iloc[0] < found["first"].iloc[1]
    np.testing.assert_array_equal(stepped.values, before)


@pytest.mark.parametrize(
    ("kind", "stop", "change"),
    [
        ("stuck", 1981, lambda v: np.full_like(v, 7.5)),
        ("missing seasons", 1983, lambda v: np.nanmean(v) + 0.1 * np.sin(np.arange(len(v)) * 2.0)),
        ("spike", 1980.1, lambda v: v + 6),
    ],
)
def test_bad_values_are_found_with_their_ends(network, kind, stop, change):
    (found,) = own(spoilt(network, 1980, stop, change)).itertuples()
    ends = [int(month[:4]) + (int(month[5:]) - 0.5) / 12 for month in (found.first, found.last)]
    assert (found.kind, ends) == (kind, pytest.approx([1980, stop], abs=0.3))


def test_a_new_level_after_a_long_gap(network):
    found = own(spoilt(spoilt(network, 1978, 1985, lambda v: v * np.nan), 1985, 3000, lambda v: v + 1))
    assert (found["kind"].tolist(), found["first"].str[:4].tolist()) == (["level after gap"], ["1985"])


def test_effects_are_those_of_a_refit_and_mending_clears_the_list(network):
    faulty = spoilt(spoilt(network, 1990, 3000, lambda v: v + 1), 1975, 1977, lambda v: v * 0 + 12, "JR055")
    found = find_suspects(faulty)
    assert len(found) == 2
    assert found["effect"].abs().is_monotonic_decreasing
    held = fit_trend(faulty)
    for edit, effect in zip(mendings(found), found["effect"], strict=True):
        start, _ = prepare(with_edits(faulty, [edit]), "calibrated", None, 1.4, Terms())
        assert effect == pytest.approx(held.trend - fit_calibrated(start, None, held.covariance).trend, rel=1e-4)
    assert find_suspects(with_edits(faulty, mendings(found))).empty


@settings(max_examples=4)
@given(st.floats(-3, 3), st.floats(-100, 100))
def test_suspects_do_not_depend_on_the_unit(network, power, zero):
    faulty = spoilt(network, 1990, 3000, lambda v: v + 1)
    scaled = replace(faulty, values=(faulty.values + zero) * 10**power)
    expected = find_suspects(faulty)
    expected[["size", "effect"]] *= 10**power
    pd.testing.assert_frame_equal(find_suspects(scaled), expected, rtol=1e-3)


@settings(max_examples=25)
@given(st.integers(1, 5), st.integers(1, 150), st.floats(0, 0.9), st.sampled_from([0, 1]), st.integers(0, 99))
def test_any_small_network_gives_a_table(stations, months, missing, noise, seed):
    random = np.random.default_rng(seed)
    values = np.where(
        random.random((stations, months)) < missing, np.nan, 5 + noise * random.random((stations, months))
    )
    values[:, 0] = values[:, -1] = 5
    codes = tuple("ABCDE"[:stations])
    records = Records(codes, codes, random.choice([50.0, 51], stations), np.zeros(stations), 12 * 1980, values)
    found = find_suspects(records)
    assert list(found.columns) == COLUMNS
    assert np.isfinite(found["size"]).all()


def test_the_trend_says_what_it_is_without_its_suspects_only_when_asked(network, monkeypatch):
    faulty = spoilt(network, 1990, 3000, lambda v: v + 2)
    with monkeypatch.context() as patch:
        patch.delattr(caveats, "find_stretches")
        fit = pickle.loads(pickle.dumps(fit_trend(faulty)))
    without = fit_trend(with_edits(faulty, mendings(find_suspects(faulty)))).trend
    (caveat,) = (caveat for caveat in fit.caveats if "suspect" in caveat)
    assert f"1 suspect stretch at 1 station. Without it, the trend is {1000 * without:+.1f}" in caveat
    assert caveat in str(fit)


@pytest.mark.parametrize("count", [1, 4, 5])
def test_few_stations_cannot_tell_a_new_instrument_from_a_trend(network, count):
    fullest = np.array(network.stations)[np.argsort(-network.observed.sum(axis=1))[:count]]
    assert (caveats.FEW_STATIONS in fit_trend(network.select(fullest)).caveats) == (count < 5)


def test_the_real_tables_two_faults_lead_the_list(real):
    leading = find_suspects(real).head(5)
    assert {("YG431", "2011"), ("MG560", "2010")} <= set(zip(leading["station"], leading["first"].str[:4], strict=True))
    mended = real.masked("YG431", 2011, None).masked("MG560", 2011, None)
    assert real.observed.sum() - mended.observed.sum() == 72
    assert fit_trend(mended).trend == pytest.approx(-0.0053, abs=0.0001)


@pytest.mark.parametrize(
    ("first", "stop", "size"), [(1980, 1988, -2), (1974, 1978, -1.5), (1990, 1992, 3), (1985, 1996, 8)]
)
def test_an_offset_of_a_few_years_is_two_steps(network, first, stop, size):
    found = own(spoilt(network, first, stop, lambda v: v + size))
    assert found["size"].tolist() == pytest.approx([size, -size], abs=0.3)
    assert found["first"].str[:4].astype(int).tolist() == [first, stop]


def test_many_steps_do_not_hide_each_other(network):
    steps = {1974: 1.5, 1983: -2, 1987: 2.5, 1998: -1.5}
    for year, size in steps.items():
        network = spoilt(network, year, 3000, lambda v, size=size: v + size)
    assert own(network)["size"].tolist() == pytest.approx(list(steps.values()), abs=0.3)


def test_an_absurd_value_does_not_spread(network):
    found = find_suspects(spoilt(network, 1980, 1980.1, lambda v: v + 999))
    assert found[["station", "kind", "first"]].to_numpy().tolist() == [[CODE, "spike", "1980-01"]]


def test_what_every_station_shares_is_no_fault(network):
    compared = network.observed & (network.observed.sum(axis=0) >= 3)
    shared = 7 + np.random.default_rng(0).standard_t(4, len(network.months))
    yearly = np.repeat(np.random.default_rng(0).normal(7, 1, 36), 12)
    for curve in (shared, yearly):
        assert find_suspects(network.with_values(np.where(compared, curve, np.nan))).empty


def test_years_with_one_or_two_stations_are_a_caveat(network):
    values = network.values.copy()
    values[2:, network.time > 1995] = np.nan
    assert "only one or two stations" in fit_trend(network.with_values(values), terms=Terms(None)).caveats[-1]


def test_a_comparison_says_when_it_leans_on_suspects(network):
    group = {"Some": ["AL945", "BC840", "BP440", "JR055", CODE]}
    faulty = network
    for code in group["Some"]:  # steps at only a few of them would widen the interval, and pass for no difference
        faulty = spoilt(faulty, 1988, 3000, lambda v: v + 2, code)
    comparison = compare_trends(faulty, group)
    assert comparison.p_value < 0.05
    assert "Without them, the trend does not differ" in " ".join(comparison.caveats)


def test_a_regional_trend_is_no_suspect(network):
    east = network.longitude[:, None] > 60
    assert find_suspects(network.with_values(network.values + 0.04 * east * (network.time - 1988))).empty


def before_the_flux(network, codes):
    """Twelve more years in front, with a strong solar cycle of their own; and a proxy that knows of it."""
    records = network.select(codes, years=(1970, 1999))
    months = np.arange(12 * 1946, 12 * 1957 + 9)
    flux = 75 + 220 * np.sin(np.pi * (months - months[0]) / len(months)) ** 8
    whole = replace(records, first_month=int(months[0]), values=np.full((len(codes), 12 * 54), np.nan))
    activity, time = (flux - 125) / 55, whole.time[: len(months)]
    seasons = (0.9 + 0.5 * activity) * np.cos(2 * np.pi * time) - 0.5 * np.cos(4 * np.pi * time)
    north = (records.latitude[:, None] - 45) / 15
    noise = 0.25 * np.random.default_rng(0).standard_normal((len(codes), len(months)))
    values = whole.values.copy()
    values[:, : len(months)] = 8 - 0.6 * north + (1.7 - 0.15 * north) * activity + seasons + noise
    values[:, -12 * 30 :] = records.values
    proxy = solar_series().continued(SolarSeries("F10.7", "sfu", int(months[0]), tuple(flux.tolist())))
    return whole.with_values(values), SolarSeries("own", "", proxy.first_month, np.sqrt(proxy.values))


@pytest.mark.parametrize("codes", [(CODE,), ("EB040", "JR055", "PQ052", CODE)])
def test_months_without_flux_are_not_judged_unless_a_proxy_covers_them(network, codes):
    records, proxy = before_the_flux(network, codes)
    faulty = spoilt(spoilt(records, 1947, 1947.1, lambda v: v + 7), 1980, 1980.1, lambda v: v + 7)
    found = find_suspects(faulty)
    assert found["first"].tolist() == ["1980-01"]
    assert f"{141 * len(codes)} values in 1946-01 to 1957-09" in found.attrs["not_judged"]
    covered = find_suspects(faulty, terms=Terms(proxy))
    assert (sorted(covered["first"]), covered.attrs["not_judged"]) == (["1947-01", "1980-01"], "")

    comparison = compare_with_neighbours(faulty)
    early = faulty.time < 1958
    assert np.isnan(comparison.expected[:, early]).all()
    later = compare_with_neighbours(faulty.select(years=(1958, None)))
    np.testing.assert_allclose(comparison.expected[:, -12 * 30 :], later.expected)
    assert station_record(faulty, faulty, comparison, CODE).without_flux == 141


def test_records_wholly_before_the_flux_are_judged_only_if_they_need_none(network):
    few = network.select(network.stations[:6])
    seasons = 10 - 8 * np.cos(2 * np.pi * few.time) + np.random.default_rng(0).standard_normal(few.values.shape)
    faulty = replace(spoilt(few.with_values(seasons), 1980, 1980.1, lambda v: v + 20, "AL945"), first_month=12 * 1900)
    found = find_suspects(faulty)
    assert found.empty
    assert f"{faulty.observed.sum():,} values" in found.attrs["not_judged"]
    assert "no solar flux" in station_record(faulty, faulty, compare_with_neighbours(faulty), "AL945").no_prediction
    weather = find_suspects(replace(faulty, quantity="temperature (°C)"))
    assert (weather["first"].tolist(), weather.attrs["not_judged"]) == (["1910-01"], "")


def test_a_large_networks_way_to_krige_gives_the_same(network, monkeypatch):
    for records in (network.select(years=(1996, 2002)), network.select(THROUGHOUT[4:], years=(1980, 1982))):
        usual = compare_with_neighbours(records)
        with monkeypatch.context() as patch:
            patch.setattr(neighbours, "MOST_REMEMBERED", 0)
            large = compare_with_neighbours(records)
        np.testing.assert_allclose([large.expected, large.spread], [usual.expected, usual.spread], rtol=1e-8)
