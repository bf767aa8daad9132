"""The 2012 paper's studies on real ionosonde positions, and the coverage of the bands."""

from common import arguments, header, real_table, row, wanted

# isort: split
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core import estimate_mean, krige
from ionotrend.core.functional.mean import MEAN_METHODS
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.simulation.designs import TRUE_MEAN, Network
from ionotrend.core.simulation.runs import run_pieces
from ionotrend.core.simulation.studies import StudyGrid, study_runs


def errors(study, runs, stations, sizes):
    frame = study_runs(study, runs, stations, sizes, 0).run().to_frame().query("estimator != ''")
    header("Stations", "Estimator", *frame["method"].unique())
    for (size, estimator), rows in frame.groupby(["stations", "estimator"], sort=False):
        row(
            size,
            estimator,
            *(f"{ratio:.3f} ({gain:.1f})" for ratio, gain in zip(rows["ratio"], rows["gain"], strict=True)),
        )


def rejections(study, runs, stations, grid):
    frame = study_runs(study, runs, stations, None, 0, grid).run().to_frame()
    keys = [name for name in ("stations", "p", "field", "correlation") if name in frame]
    header(*keys, *grid.tests)
    for key, rows in frame.groupby(keys):
        row(*key, *(f"{share:.1%}" for share in rows["rejections"]))


def coverage(runs, stations):
    """Kriging is judged at a 101st station, which is another one in each run."""
    places = stations[["lat", "lon"]].to_numpy()[np.random.default_rng(0).permutation(len(stations))]

    def one_run(run, random):
        target = places[100 + run % (len(places) - 100)]
        drawn = Network(*np.vstack([places[:100], target]).T).for_mean(random)
        records = drawn.select(drawn.stations[:-1])
        kriged = krige(records, *target)
        cases = [(*estimate_mean(records, method).band, TRUE_MEAN) for method in MEAN_METHODS]
        return [
            [
                np.mean((low <= truth) & (truth <= high))
                for low, high, truth in [*cases, (kriged.lower, kriged.upper, drawn.values[-1])]
            ]
        ]

    shares = Batch(run_pieces(one_run, runs, 0, 10), lambda pieces: np.mean(list(chain(*pieces)), axis=0)).run()
    header(*MEAN_METHODS, "Kriging")
    row(*(f"{share:.1%}" for share in shares))


def main():
    options = arguments(__doc__, runs=1000)
    stations, runs = pd.read_csv(options.data / "stations_225.csv"), options.runs
    years = real_table(options).select(years=(1964, 1991))
    fullest = years.select(np.array(years.stations)[years.observed.mean(axis=1) >= 0.7])
    cases = {
        "coverage": lambda: coverage(runs, stations),
        "size": lambda: rejections("size", runs, stations, StudyGrid(components=(1, 4, 7))),
        "power": lambda: rejections("power", runs, stations, StudyGrid(correlations=(0.5, 0.8), fields=(1,))),
        "mid-latitude": lambda: errors("mean", runs, fullest, None),
        "mean": lambda: errors("mean", runs, stations, (100, 218)),
        "components": lambda: errors("components", runs, stations, (100, 218)),
    }
    for name, case in cases.items():
        if wanted(options, name):
            print(f"\n{name}, {runs} runs")
            case()


if __name__ == "__main__":
    main()
