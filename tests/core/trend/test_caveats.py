import pickle

import numpy as np
import pytest
from made_up import drifting_soundings

from ionotrend.core import ReadOptions, SolarSeries, Terms, fit_trend, station_trends, trend_windows
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.homogeneity.stretches import Stretch
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.trend import caveats
from ionotrend.core.trend.breakdowns.by_hour import caveats_by_hour, trend_by_hour
from ionotrend.core.trend.breakdowns.one_station import own_trend
from ionotrend.core.trend.breakdowns.windows import fit_window
from ionotrend.core.trend.caveats import WHOLE, Answer, Estimate, Trials, among_indices
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS
from ionotrend.core.trend.result import trend_in_words

MONTHS = np.arange(12 * 1965, 12 * 2012)


def drifting(name, per_year):
    """The flux with a drift. Each sfu a year takes about 30 kHz/year from the trend."""
    values = solar_series().at(MONTHS) + per_year * (MONTHS - MONTHS.mean()) / 12
    return SolarSeries(name, "", int(MONTHS[0]), tuple(values.tolist()))


FALLING, RISING = drifting("falling", -2), drifting("rising", 6)
CODES = ("DB049", "EB040", "JR055", "PQ052", "RL052", "RO041")
RESULTS = {
    "fit": lambda records, terms: fit_trend(records, terms=terms),
    "windows": lambda records, terms: trend_windows(records, terms=terms, lengths=[11, 23]),
    "one window": lambda records, terms: fit_window(
        records, (1972, 1993), "calibrated", None, 1.4, terms, DEFAULT_OPTIONS
    ),
    "stations": lambda records, terms: station_trends(records, terms=terms),
    "one station": lambda records, terms: own_trend(records, "JR055", None, terms),
}


@pytest.fixture(scope="module")
def sound(network):
    return network.select(CODES, years=(1970, 1993))


def stepped(records, year):
    step = np.outer(np.array(records.stations) == "JR055", records.time > year)
    return records.with_values(records.values + 2 * step)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_names_a_reversing_proxy_and_a_planted_step_only_when_asked(sound, kind, monkeypatch):
    faulty = stepped(sound, 1982)
    with monkeypatch.context() as patch:
        patch.delattr(caveats, "find_stretches")
        result = pickle.loads(pickle.dumps(RESULTS[kind](faulty, Terms(FALLING))))
    result = among_indices(result, {"rising": RISING})
    on_proxy, on_suspects = result.caveats
    assert on_proxy.startswith("The trend's sign changes with the solar proxy: with rising alone, ")
    assert on_suspects.startswith("The trend leans on 1 suspect stretch at 1 station. Without it, ")
    assert all(f"Caveat: {caveat}" in str(result) for caveat in result.caveats)


@pytest.mark.parametrize("kind", RESULTS)
def test_sound_records_under_one_proxy_have_no_caveat(sound, kind):
    assert among_indices(RESULTS[kind](sound, Terms()), {"F10.7": solar_series()}).caveats == ()


@pytest.mark.parametrize("kind", ["fit", "stations"])
def test_a_short_proxys_caveats_are_those_of_its_own_years(sound, kind):
    short = SolarSeries("short", "", 12 * 1979, FALLING.values[12 * 14 :])
    faulty = stepped(sound, 1974)  # before the proxy starts
    whole, cut = (
        among_indices(RESULTS[kind](records, Terms(short)), {"rising": RISING})
        for records in (faulty, faulty.select(years=(1979, None)))
    )
    assert whole.caveats == cut.caveats
    assert len(whole.caveats) == 1
    if kind == "fit":
        assert f"with rising alone, {trend_in_words(fit_trend(cut.records, terms=Terms(RISING)))}" in whole.caveats[0]
        assert whole.with_all_proxies.records.years == (1979, 1993)


@pytest.mark.parametrize("method", ["ols", "published"])
def test_windows_are_refitted_by_their_own_method_on_the_proxys_years(sound, method):
    short = SolarSeries("short", "", 12 * 1985, FALLING.values[12 * 20 :])
    records = sound.select(years=(1983, 1993))
    windows = among_indices(trend_windows(records, method, 1, terms=Terms(short), lengths=11), {"rising": RISING})
    other = fit_trend(records.select(years=(1985, 1993)), method, 1, terms=Terms(RISING))
    assert "with rising alone, for 1985–1993, from +" in windows.caveats[0]
    assert trend_in_words(other) in windows.caveats[0]


def around(trend, error=1.0):
    return Estimate(trend / 1000, error / 1000, (trend - 2 * error) / 1000, (trend + 2 * error) / 1000)


@pytest.mark.parametrize(
    ("own", "other", "raised"),
    [
        (around(-0.5), around(0.5), False),
        (around(-1.5), around(1.5), True),
        (around(-3), around(0.1, 9), True),
        (around(-0.1, 9), around(3), True),
        (around(-3), around(-9), False),
        (around(-0.5, np.nan), around(0.5, np.nan), True),
    ],
)
def test_a_change_of_sign_within_both_intervals_is_no_caveat(sound, own, other, raised):
    own, other = (Answer(sound, (), {WHOLE: estimate}) for estimate in (own, other))
    assert bool(Trials(own, {"other": other}, (), None, ()).caveats) == raised


@pytest.mark.parametrize(
    ("parts", "move", "raised"), [([WHOLE], 0.15, False), ([WHOLE], 0.3, True), ("ABC", 0.9, False), ("ABC", 1.1, True)]
)
def test_suspects_are_a_caveat_only_if_mending_moves_a_trend(sound, parts, move, raised):
    own, mended = (Answer(sound, (), dict.fromkeys(parts, around(trend))) for trend in (-5, -5 + move))
    stretch = Stretch("JR055", "step", "1980-01", "1993-12", 1.0)
    assert bool(Trials(own, {}, (stretch,), mended, ()).caveats) == raised


def test_the_hours_caveat_counts_the_hours_that_another_proxy_reverses():
    dataset = load_dataset([Upload("a.csv", drifting_soundings())], None, ReadOptions(), every_hour=True)
    asked = (dataset, ReadOptions(), TrendSpec(terms=Terms(FALLING)), None, None)
    on_proxy, on_stations = in_this_process(caveats_by_hour(*asked, indices={"F10.7": solar_series()}))
    # Under F10.7 the planted trend falls at the first two hours alone, and the falling proxy makes all four rise.
    assert (in_this_process(trend_by_hour(*asked))["lower"].dropna() > 0).tolist() == [True] * 4
    assert "with F10.7 alone, for 2 of the 4 hours, such as 0" in on_proxy
    assert on_stations == caveats.FEW_STATIONS


def in_this_process(batch):
    return batch.assemble([task() for task in batch.tasks])
