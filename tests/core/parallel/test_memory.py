import errno
import os
import tracemalloc
from functools import partial

import numpy as np
import pytest
from distributed import KilledWorker
from samples import random_field

from ionotrend.core import fit_trend
from ionotrend.core.parallel.pool import Pool
from ionotrend.dashboard.commands import trend
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.workspace.background import explain

TOO_MUCH = partial(bytearray, 2**60)


@pytest.fixture(scope="module")
def shortages():
    """Each way in which a lack of memory shows."""
    with pytest.raises(MemoryError) as in_numpy:
        np.empty(2**57)
    pool = Pool()
    try:
        in_workers = [pool.submit(task).exception() for task in (TOO_MUCH, partial(os._exit, 1))]
    finally:
        pool.stop()
    return [in_numpy.value, OSError(errno.ENOMEM, "Cannot allocate"), KilledWorker("task", None, 3), *in_workers]


def failing_with(fault):
    def run(arguments):
        raise fault

    return run


def test_a_command_says_that_memory_ran_out(shortages, monkeypatch, capsys):
    for fault in shortages:
        monkeypatch.setattr(trend, "run", failing_with(fault))
        assert main(["trend"]) == 2
        (line,) = capsys.readouterr().err.splitlines()
        assert "memory" in line
        assert "Select fewer stations" in line


def test_a_page_says_that_memory_ran_out(shortages, caplog):
    for fault in shortages:
        assert "Select fewer stations" in explain(fault, "A card")
    assert not caplog.records


def test_other_faults_are_not_blamed_on_memory(monkeypatch):
    assert "A fault in ionotrend" in explain(KeyError("memory"), "A card")
    monkeypatch.setattr(trend, "run", failing_with(KeyError("memory")))
    with pytest.raises(KeyError):
        main(["trend"])


def test_a_year_adds_less_than_one_gram_matrix_to_a_fits_memory():
    """benchmarks/scale.py measures 2,000 stations. Here the stations outnumber the columns too."""

    def peak(years):
        records = random_field(stations=300, months=12 * years, missing=0.1)
        tracemalloc.start()
        try:
            return fit_trend(records)._design.size, tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    (size, short), (_, long) = peak(11), peak(17)
    matrix = 8 * size**2
    assert long - short < 6 * matrix
