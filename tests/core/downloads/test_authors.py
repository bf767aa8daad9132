import subprocess
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from loopback import celestrak_reply

from ionotrend.core import ReadOptions
from ionotrend.core.downloads import authors
from ionotrend.core.downloads.indices import newest_indices
from ionotrend.core.reading.authors_table import read_authors_table
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles

ROWS = "".join(f"{code},{year},1,{5 + year % 3}\n" for code in ("09429", "AA343") for year in range(1950, 1970))
TABLE = f"CODE,YEAR,MONTH,FREQ\n{ROWS}".encode()
STATIONS = b"CODE|LON|LAT\n09429|106.4|29.5\nAA343|76.9|43.2\nTZ362|61.6|90\nBAD|1|200\nTWO|1|2\nTWO|50|50\n|||\n"


@pytest.fixture
def answers(service, monkeypatch):
    for name, content in (("TABLE", TABLE), ("STATIONS", STATIONS)):
        monkeypatch.setattr(authors, name, replace(getattr(authors, name), blob=authors.blob_id(content)))
    service.answers |= {
        "DATA_PROC.csv": [TABLE],
        "IonoStations.txt": [STATIONS],
        "SW-Last5Years.txt": [celestrak_reply()],
    }
    return service.answers


def test_blob_id_is_gits():
    assert (
        authors.blob_id(TABLE)
        == subprocess.check_output(["git", "hash-object", "--stdin"], input=TABLE).decode().strip()
    )


def test_success_is_kept_and_opens_by_default(service, answers, capsys):
    assert main(["download"]) == main(["download"]) == 0
    assert len(service.asked) == 3
    assert newest_indices()["F10.7"].values[-1] == 123
    capsys.readouterr()
    assert main(["convert"]) == 0
    assert "12 monthly values of foF2 at 1 station, 1958–1969" in capsys.readouterr().err
    assert main(["convert", "--simulated"]) == 0
    assert "Simulated" in capsys.readouterr().err


@pytest.mark.parametrize("first", [429, 503, "cut", "hang"])
def test_a_passing_failure_is_retried(answers, first):
    answers["DATA_PROC.csv"].insert(0, first)
    assert main(["download"]) == 0
    assert authors.TABLE.path.read_bytes() == TABLE


@pytest.mark.parametrize(
    ("answer", "reason", "tries"),
    [
        ("cut", "broke off", 3),
        (b"other", "hash", 1),
        (404, "404", 1),
        (429, "429", 6),
        (500, "500", 3),
        (403, "refuses", 1),
    ],
)
def test_a_failure_is_bounded_explained_and_leaves_nothing(service, answers, capsys, answer, reason, tries):
    answers["DATA_PROC.csv"] = [answer]
    assert main(["download"]) == 2
    message = capsys.readouterr().err
    assert reason in message
    assert f"Try {service.address}/DATA_PROC.csv in a browser" in message
    assert service.asked.count("DATA_PROC.csv") == tries
    assert {path.name for path in service.home.iterdir()} == {"IonoStations.txt", "indices"}


def test_a_failure_of_the_indices_does_not_cost_the_table(service, answers, capsys):
    answers["SW-Last5Years.txt"] = [503]
    service.home.mkdir()
    (service.home / "SW-Last5Years.txt").write_text("damaged")
    assert main(["download"]) == main(["convert"]) == 0
    assert "CelesTrak did not give F10.7" in capsys.readouterr().err


def test_indices_that_the_first_release_downloaded_are_still_used(service):
    service.home.mkdir()
    (service.home / "SW-Last5Years.txt").write_bytes(celestrak_reply())
    assert newest_indices()["F10.7"].values[-1] == 123


def test_awkward_rows_are_set_aside_and_counted():
    rows = [
        "AA343,1960,1,15,12,6.0",
        "AA343,1960,1,15,12,6.0",
        "AA343,1960,1,15,0,3.0",
        *(f"AA343,1960,2,{day},7,{day}" for day in (4, 5, 9)),
        "9429,1960,1,15,5,7.0",
        "9429,1960,2,15,5,7.0",
        "9429,1960,2,15,5,7.5",
        "TZ362,1960,1,15,12,5.0",
        *(f"{code},1960,1,15,12,5.0" for code in ("NOWHERE", "BAD", "TWO")),
        "AA343,1960,13,15,12,6.0",
        "AA343,1960,3,15,12,NA",
        'AA343,"1960',
    ]
    table = "\n".join(
        ["CODE,YEAR,MONTH,DAY,HOUR,FREQ", *(f"{number},{row}" for number, row in enumerate(rows))]
    ).encode()
    reading = DroppedFiles([Upload("DATA_PROC.csv", table), Upload("IonoStations.txt", STATIONS)]).outcome(
        ReadOptions()
    )
    frame = reading.records.to_frame()
    assert frame[["station", "month", "value"]].to_numpy().tolist() == [
        ["09429", 1, 7],
        ["AA343", 1, 6],
        ["AA343", 2, 5],
        ["TZ362", 1, 5],
    ]
    assert frame["lat"].iloc[-1] == 61.6
    assert {
        name: reading.dataset.dropped[name] for name in ("No position", "Conflicting repeats", "Exact repeats")
    } == {
        "No position": 3,
        "Conflicting repeats": 2,
        "Exact repeats": 1,
    }
    assert sum(reading.dataset.dropped.values()) + len(frame) == len(rows)


CELL = st.sampled_from(["AA343", "09429", "1960", "1", "7.5", "", "NA", '"', "inf", "-999", "1e99", "é", "\0"])


@given(st.lists(st.lists(CELL, min_size=3, max_size=5).map(",".join), max_size=12))
def test_no_row_can_stop_the_table_or_go_uncounted(extra):
    reading = reduce_to_months(read_authors_table(TABLE + "\n".join(extra).encode(), STATIONS), ReadOptions())
    assert reading.rows_read == 40 + len(extra) == reading.rows_kept + sum(reading.dropped.values())
    assert reading.records.observed.sum() >= 38
