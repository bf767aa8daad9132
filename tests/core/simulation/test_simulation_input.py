"""The simulations take what a physicist would type, and state what they found."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from ionotrend.core import InputError, check_error_bars, run_study, simulated_network
from ionotrend.core.simulation.studies import StudyGrid, study_runs


@pytest.fixture(scope="module")
def records():
    return simulated_network().select(years=(1975, 1988), latitudes=(50, 55))


def test_other_spellings_give_the_same_check(records):
    typed = check_error_bars(records, 3.0, noise="b", methods="ols", model="4", seed=np.int64(1))
    pd.testing.assert_frame_equal(typed.runs, check_error_bars(records, 3, methods=["ols"], model=4, seed=1).runs)
    assert "of 3 runs" in repr(typed)
    assert "detectable_trend" in str(typed)
    assert "<table" in typed._repr_html_()


def test_a_check_without_intervals_says_so(records):
    check = check_error_bars(records.select(years=(1975, 1980)), 1, methods="calibrated")
    assert "Calibrated: no run gave an interval" in repr(check)


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        *(({"runs": bad}, "Ask for 1 to") for bad in (0, 2.5, None, "B")),
        *(({"seed": bad}, "zero or more") for bad in (-1, None, np.random.default_rng(0))),
        ({"model": 11}, "1 to 10"),
        ({"methods": "gls"}, "calibrated"),
        ({"noise": 0.45}, "A, B, C"),
        ({"executor": 4}, "ProcessPoolExecutor"),
        ({"executor": ThreadPoolExecutor}, "ProcessPoolExecutor"),
        ({"progress": True}, "progress=print"),
    ],
)
def test_an_unusable_check_names_the_remedy(records, typed, remedy):
    with pytest.raises(InputError, match=remedy):
        check_error_bars(records, **{"runs": 1, "methods": "ols"} | typed)


def test_other_spellings_give_the_same_study():
    expected = run_study("mean", 1, sizes=[12]).to_frame()
    for twelve in (12, np.array([12, 12])):
        pd.testing.assert_frame_equal(run_study("Mean", 1.0, sizes=twelve).to_frame(), expected)


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ({"stations": 32}, "go in sizes"),
        ({"stations": ["JR055", "MO155"]}, "lat and lon"),
        ({"stations": pd.DataFrame({"lat": ["54N", "50"], "lon": [13, 0]})}, "in degrees"),
        ({"stations": pd.DataFrame({"lat": [140, 50], "lon": [35, 0]})}, "-90 to 90"),
        ({"sizes": 32.5}, "numbers of stations"),
        ({"checkpoint": True}, "path of a file"),
    ],
)
def test_an_unusable_study_names_the_remedy(typed, remedy):
    with pytest.raises(InputError, match=remedy):
        run_study("mean", 1, **typed)


@pytest.mark.parametrize(
    ("study", "finding"),
    [("components", "has the least error"), ("size", "false alarms"), ("power", "power at a correlation of 0.8")],
)
def test_a_study_states_its_finding_and_prints_its_table(study, finding):
    grid = StudyGrid(("simple",), components=(1,), correlations=(0.0, 0.8), fields=(1,))
    result = study_runs(study, 1, None, 16, 0, grid).run()
    assert finding in repr(result).splitlines()[1]
    assert result.to_frame().to_string(index=False) in str(result)


def test_the_simulated_network_reads_its_arguments():
    assert simulated_network(np.int64(0), "-0.005").fingerprint == simulated_network().fingerprint
    for typed, remedy in [({"trend": "steep"}, "MHz/year"), ({"trend": [0, 1]}, "MHz/year"), ({"seed": -1}, "seed")]:
        with pytest.raises(InputError, match=remedy):
            simulated_network(**typed)
