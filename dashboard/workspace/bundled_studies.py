"""The first runs of the 2012 paper's studies. They are the same for every user, and take minutes, so they are bundled.

After a change to a method that they try, run `python -m ionotrend.dashboard.workspace.bundled_studies`.
"""

import json
from dataclasses import replace

from ionotrend import assets
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.simulation.studies import STUDY_SIZES, StudyGrid, StudyResult, study_runs

FILE, RUNS, SEED, POWER_TEST = "study_runs.json", 100, 0, "calibrated"


def grid_of(name: str, test: str = POWER_TEST) -> StudyGrid:
    """The power study's chart has room for one test."""
    return StudyGrid((test,)) if name == "power" else StudyGrid()


def afresh(name: str, runs: int = RUNS) -> Batch[StudyResult]:
    return study_runs(name, runs, None, None, SEED, grid_of(name))


def with_head_start(name: str, runs: int) -> Batch[StudyResult]:
    """Each run has its own random stream, so a longer or a shorter study begins with the same ones."""
    batch, pieces = afresh(name, runs), json.loads(assets.read_text(FILE))[name]
    if len(batch.tasks) * len(pieces[0]) != runs:  # a very long study has larger pieces
        return batch
    return replace(batch, head_start=dict(enumerate(pieces[: len(batch.tasks)])))


def rebuild() -> None:
    def rounded(row: list[float] | str) -> list[float] | str:
        return row if isinstance(row, str) else [round(value, 8) if value % 1 else int(value) for value in row]

    lines = []
    for name in STUDY_SIZES:
        pieces = [list(map(rounded, piece)) for piece in Batch(afresh(name).tasks, list).run()]
        lines.append(f'"{name}":{json.dumps(pieces, separators=(",", ":"))}')
    (assets.FOLDER / FILE).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    rebuild()
