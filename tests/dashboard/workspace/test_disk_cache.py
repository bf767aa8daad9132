"""Slow results outlive the process, and a cache in any state costs only time."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionotrend.core import Terms, fit_trend
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.inputs import Data
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.workspace import cache, digests
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.digests import digest_of
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.settings import Settings
from ionotrend.dashboard.workspace.topics import trends

PIECES = {0: "first", 1: [1.5, 2.5], 7: {"last": b"x" * 50}}


@pytest.fixture(autouse=True)
def everything_is_slow(monkeypatch):
    monkeypatch.setattr(cache, "SLOW_SECONDS", 0)


@pytest.fixture(scope="module")
def few(network):
    return network.select(network.stations[:8], years=(1980, 1986))


def started(records, folder, **settings):
    """As after a restart: nothing is shared but the folder."""
    return Analysis.keeping(Data.of(records), Settings(**settings), DiskCache(folder))


def test_a_restart_has_the_windows_without_fitting_one(few, tmp_path, monkeypatch):
    first, _ = trends.windows_so_far(started(few, tmp_path), "published")
    monkeypatch.setattr(Batch, "stream", lambda *_, **__: pytest.fail("It was fitted again."))
    again, progress = trends.windows_so_far(started(few, tmp_path), "published")
    assert progress.finished and len(first.windows) == 4
    assert again.to_frame().equals(first.to_frame())


def test_any_change_of_input_or_code_changes_the_name(few, monkeypatch):
    nudged = few.with_values(few.values + np.where(np.arange(84) == 40, 1e-9, 0))
    code = few.stations[0]
    records = [few, nudged, few.masked(code, "1982-01", "1982-12"), few.with_break(code, "1983-01")]
    records.append(replace(few, latitude=few.latitude + 1))
    choices = [
        TrendSpec(),
        TrendSpec(max_lag=1.6),
        TrendSpec(terms=Terms("sunspots")),
        1,
        1.0,
        "1",
        None,
        (1,),
        ((1,),),
    ]
    names = [digest_of(fit_trend, each, choice) for each in records for choice in choices]
    assert None not in names and len(set(names)) == len(names)
    assert digest_of(fit_trend, replace(few), TrendSpec()) == names[0]
    monkeypatch.setattr(digests, "code_version", lambda: "another")
    assert digest_of(fit_trend, few, TrendSpec()) != names[0]


def test_what_has_no_lasting_name_is_never_kept(few):
    assert [digest_of(part) for part in (lambda: 1, object(), np.zeros(3), fit_trend(few, "ols"))] == [None] * 4


@given(data=st.data())
def test_damage_loses_pieces_and_never_changes_one(tmp_path_factory, data):
    folder = tmp_path_factory.mktemp("cache")
    for number, piece in PIECES.items():
        DiskCache(folder).add("key", number, piece)
    content = (folder / "key").read_bytes()
    start, stop = sorted(data.draw(st.tuples(*[st.integers(0, len(content))] * 2)))
    (folder / "key").write_bytes(content[:start] + data.draw(st.binary(max_size=40)) + content[stop:])
    left = DiskCache(folder).read("key")
    assert left == {number: PIECES[number] for number in left}
    for number in PIECES.keys() - left.keys():
        DiskCache(folder).add("key", number, PIECES[number])
    assert DiskCache(folder).read("key") == PIECES


def refusing(code):
    def spoil(folder, monkeypatch):
        opened = Path.open

        def open_unless_writing(path, mode="r", *arguments, **options):
            if path.parent == folder and mode != "rb":
                raise OSError(code, os.strerror(code))
            return opened(path, mode, *arguments, **options)

        for path in folder.iterdir():
            path.write_bytes(path.read_bytes()[:-1])
        monkeypatch.setattr(Path, "open", open_unless_writing)
        monkeypatch.setattr(os, "truncate", lambda path, _: open_unless_writing(path, "w"))

    return spoil


def swapped(folder, _):
    paths = sorted(folder.iterdir())
    contents = [path.read_bytes() for path in paths]
    for path, content in zip(paths, contents[1:] + contents[:1], strict=True):
        path.write_bytes(content)


def folders_for_files(folder, _):
    for path in list(folder.iterdir()):
        path.unlink()
        path.mkdir()


def file_for_folder(folder, _):
    folder.rename(folder.with_name("gone"))
    folder.write_text("not a folder")


@pytest.mark.parametrize(
    "spoil",
    [refusing(errno.ENOSPC), refusing(errno.EROFS), swapped, folders_for_files, file_for_folder],
    ids=["full", "read-only", "swapped", "folders", "file"],
)
def test_a_spoilt_cache_gives_the_same_answers(few, tmp_path, monkeypatch, spoil):
    def answers():
        analysis = started(few, tmp_path / "cache")
        windows, _ = trends.windows_so_far(analysis, "published")
        return trends.fit(analysis).result.trend, [window.trend for window in windows.windows]

    expected = answers()
    assert len(list((tmp_path / "cache").iterdir())) >= 2
    spoil(tmp_path / "cache", monkeypatch)
    assert answers() == expected


def test_the_folder_keeps_within_its_bound_and_the_least_used_go_first(tmp_path):
    disk = DiskCache(tmp_path, most_bytes=12_000)
    for age in range(30):
        disk.add(f"entry {age}", 0, bytes(1000))
        os.utime(tmp_path / f"entry {age}", (age, age))
        assert disk.read("entry 0")
        assert sum(path.stat().st_size for path in tmp_path.iterdir()) <= 12_000
    assert disk.read("entry 29") and not disk.read("entry 1")
    disk.add("huge", 0, bytes(11_000))
    assert disk.read("entry 29") and not disk.read("huge")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions.")
def test_a_folder_that_others_can_write_to_is_not_believed(tmp_path):
    DiskCache(tmp_path).add("key", 0, "piece")
    assert DiskCache(tmp_path).read("key")
    tmp_path.chmod(0o777)
    assert not DiskCache(tmp_path).read("key")
