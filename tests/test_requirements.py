"""What the tests do on a machine that lacks the real measurements, or keeps its browser off the PATH."""

from pathlib import Path

import pytest
from browsing import find_chromium
from samples import REAL_TABLE, shared_data

SKIP, FAIL = pytest.skip.Exception, pytest.fail.Exception


@pytest.mark.parametrize(
    ("ci", "made", "outcome"),
    [("", "", SKIP), ("true", "", SKIP), ("", "shared", SKIP), ("true", "shared", FAIL), ("true", "shared/data", FAIL)],
)
def test_missing_data_fail_only_in_a_ci_that_should_have_them(tmp_path, monkeypatch, ci, made, outcome):
    monkeypatch.setenv("CI", ci)
    folder = tmp_path / "shared" / "data"
    (tmp_path / made).mkdir(parents=True, exist_ok=True)
    with pytest.raises((SKIP, FAIL), match="cannot be redistributed") as raised:
        shared_data(folder)
    assert raised.type is outcome


def test_data_that_are_there_are_used(tmp_path):
    (tmp_path / REAL_TABLE).touch()
    try:
        assert shared_data(tmp_path) == tmp_path
    except SKIP:
        pytest.fail("Every comparison would be skipped.")


@pytest.mark.parametrize(
    ("platform", "place"),
    [
        ("darwin", "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"),
        ("darwin", "Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge"),
        ("win32", "LOCALAPPDATA/Chromium/Application/chrome.exe"),
        ("win32", "PROGRAMFILES/Google/Chrome/Application/chrome.exe"),
        ("win32", "PROGRAMFILES(X86)/Microsoft/Edge/Application/msedge.exe"),
    ],
)
def test_a_browser_is_found_where_its_installer_puts_it(tmp_path, monkeypatch, platform, place):
    for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    installed = str(tmp_path / place)
    monkeypatch.setattr("shutil.which", lambda name: name if name == installed else None)  # hides this machine's own
    assert find_chromium(platform) == installed
