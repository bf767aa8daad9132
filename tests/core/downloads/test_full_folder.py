"""A data folder that is full or read-only gives a sentence, and costs neither a request nor a finished run."""

import errno
import io
import os

import pytest

from ionotrend.core import run_study
from ionotrend.core.parallel import checkpoints
from ionotrend.dashboard.commands.main import main

STUDY = ["simulate", "--study", "mean", "--runs", "2", "--sizes", "32"]


@pytest.fixture(params=[errno.ENOSPC, errno.EROFS, errno.EACCES])
def unwritable(request, service, monkeypatch):
    """Every call that would change the data folder fails, since permissions alone don't stop an administrator."""
    (service.home / "studies").mkdir(parents=True)

    def guarded(call, writes):
        def attempt(path, *arguments, **options):
            if str(path).startswith(str(service.home)) and writes(*arguments[:1]):
                raise OSError(request.param, os.strerror(request.param), str(path))
            return call(path, *arguments, **options)

        return attempt

    for name in ("mkdir", "unlink", "replace"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name), lambda *_: True))
    monkeypatch.setattr(os, "open", guarded(os.open, lambda flags: flags & (os.O_WRONLY | os.O_RDWR)))
    monkeypatch.setattr(io, "open", guarded(io.open, lambda mode="r": set(mode) & set("wxa+")))
    return service


@pytest.mark.parametrize(
    "asked", ["", "indices", "giro EB040 --years 2016 2016", "nict TO536 --years 2016 2016 --again"]
)
def test_a_download_is_refused_before_any_request(unwritable, capsys, asked):
    assert main(["download", *asked.split()]) == 2
    assert "IONOTREND_HOME" in capsys.readouterr().err
    assert not unwritable.asked


def test_a_simulation_runs_without_its_checkpoint(unwritable, capsys):
    assert main(STUDY) == 0
    printed = capsys.readouterr()
    assert "can't resume" in printed.err and "32" in printed.out


def test_a_disk_that_fills_during_a_study_costs_no_result(tmp_path, monkeypatch):
    class Full(io.StringIO):
        def flush(self):
            if self.getvalue().count("\n") > 1:
                raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(checkpoints, "open", lambda *_, **__: Full(), raising=False)
    with pytest.warns(checkpoints.CheckpointLost, match="No space left"):
        result = run_study("mean", runs=2, sizes=[32], checkpoint=tmp_path / "study")
    assert result.to_frame().equals(run_study("mean", runs=2, sizes=[32]).to_frame())
