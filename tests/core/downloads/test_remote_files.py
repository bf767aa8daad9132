import subprocess
from dataclasses import replace

import pytest
from loopback import file_server

from ionotrend.core.downloads import remote_files as downloads
from ionotrend.dashboard.commands.main import main

ROWS = "".join(f"{code},{year},1,{5 + year % 3}\n" for code in ("09429", "AA343") for year in range(1950, 1970))
TABLE = f"CODE,YEAR,MONTH,FREQ\n{ROWS}".encode()
STATIONS = b"CODE|LON|LAT\n09429|106.4|29.5\nAA343|76.9|43.2\n"
DAYS = "".join(f"2026 07 {day:02d} " + "1 " * 19 + "7 0.1 0 50 1 0 1 1 123.0 1 1\n" for day in range(1, 32))
SOLAR = f"DATATYPE CssiSpaceWeather\nBEGIN OBSERVED\n{DAYS}END OBSERVED\n".encode()


@pytest.fixture
def service(monkeypatch, tmp_path):
    answers = {"DATA_PROC.csv": [TABLE], "IonoStations.txt": [STATIONS], "SW-Last5Years.txt": [SOLAR]}
    for name, content in (("TABLE", TABLE), ("STATIONS", STATIONS)):
        monkeypatch.setattr(downloads, name, replace(getattr(downloads, name), blob=downloads.blob_id(content)))
    monkeypatch.setattr(downloads, "SILENCE_SECONDS", 1.0)
    monkeypatch.setattr(downloads.time, "sleep", lambda seconds: None)
    monkeypatch.setenv("IONOTREND_HOME", str(tmp_path))
    with file_server(answers) as (address, asked):
        monkeypatch.setenv("IONOTREND_MIRROR", address)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield answers, asked


def test_blob_id_is_gits():
    assert (
        downloads.blob_id(TABLE)
        == subprocess.check_output(["git", "hash-object", "--stdin"], input=TABLE).decode().strip()
    )


def test_success_is_cached_and_opens_by_default(service, capsys):
    assert main(["download"]) == main(["download"]) == 0
    assert len(service[1]) == 3
    assert downloads.newest_indices()["F10.7"].values[-1] == 123
    capsys.readouterr()
    assert main(["convert"]) == 0
    assert "12 monthly values of foF2 at 1 station, 1958–1969" in capsys.readouterr().err
    assert main(["convert", "--simulated"]) == 0
    assert "Simulated" in capsys.readouterr().err


@pytest.mark.parametrize("first", [429, 503, "cut", "hang"])
def test_a_passing_failure_is_retried(service, first):
    service[0]["DATA_PROC.csv"].insert(0, first)
    assert main(["download"]) == 0
    assert downloads.TABLE.path.read_bytes() == TABLE


@pytest.mark.parametrize(
    ("answer", "reason", "tries"),
    [
        ("cut", "broke off", 3),
        (b"other", "hash", 1),
        (404, "404", 1),
        (429, "429", 3),
        ("hang", "stopped answering", 3),
    ],
)
def test_a_failure_is_bounded_explained_and_leaves_nothing(service, capsys, tmp_path, answer, reason, tries):
    service[0]["DATA_PROC.csv"] = [answer]
    assert main(["download"]) == 2
    message = capsys.readouterr().err
    assert reason in message
    assert f"by hand from {downloads.TABLE.address}" in message
    assert service[1].count("DATA_PROC.csv") == tries
    assert {path.name for path in tmp_path.iterdir()} == {"IonoStations.txt", "SW-Last5Years.txt"}


def test_a_bad_solar_file_does_not_replace_a_good_one(service, monkeypatch):
    assert main(["download"]) == 0
    monkeypatch.setattr(downloads, "SOLAR_PAUSE_SECONDS", -1)
    service[0]["SW-Last5Years.txt"] = [b"<html>Please log in</html>"]
    assert main(["download"]) == 2
    assert downloads.SOLAR.path.read_bytes() == SOLAR
