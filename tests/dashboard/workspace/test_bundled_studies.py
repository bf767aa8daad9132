import numpy as np
import pytest

from ionotrend.core.reading.inputs import Data
from ionotrend.core.simulation.studies import STUDY_SIZES
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.bundled_studies import RUNS, with_head_start
from ionotrend.dashboard.workspace.topics.simulations import study_job


@pytest.mark.parametrize("name", STUDY_SIZES)
def test_the_bundled_runs_are_what_the_code_gives(name):
    batch = with_head_start(name, RUNS)
    last = len(batch.tasks) - 1
    agree = np.isclose(np.array(batch.tasks[last](), dtype=float), batch.head_start[last], rtol=1e-3)
    # On another processor, a simulated P-value may fall on the other side of 5%.
    assert agree.mean() >= (0.97 if name in ("size", "power") else 1), "Rebuild them: see assets/README.md."


@pytest.mark.parametrize(
    ("changes", "runs"),
    [
        ({}, 100),
        ({"study_runs": 20}, 20),
        ({"study_runs": 400}, 100),
        ({"study_runs": 10000}, 0),
        ({"study_test": "S"}, 0),
        ({"study_stations": "selection"}, 0),
        ({"places": tuple((lat, 7.0 * lat) for lat in range(-20, 21))}, 0),
    ],
)
def test_they_serve_only_the_study_that_they_are_from(network, changes, runs):
    analysis = Analysis(Data.of(network)).changed(**changes)
    analysis.jobs.close()
    assert study_job(analysis, "power").progress.done == runs
