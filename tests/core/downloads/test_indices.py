import os

import numpy as np
import pytest
import requests
from loopback import BREMEN, GFZ, LISIRD, NORP, f30, index_replies

from ionotrend.core import SolarSeries, read_solar
from ionotrend.core.downloads import indices
from ionotrend.core.downloads.service import DownloadMonitor
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.sharing.provenance import citations
from ionotrend.dashboard.workspace.analysis import Analysis

MONTHS = np.arange(12 * 2020, 12 * 2022)
PAGE = b"<!DOCTYPE html><html>Please log in</html>"


@pytest.fixture
def answers(service):
    service.answers |= index_replies(2020, 2021)
    return service.answers


def age(service):
    for path in (service.home / "indices").iterdir():
        os.utime(path, (0, 0))


def test_all_four_are_fetched_once_offered_and_credited(service, answers, tmp_path, network):
    assert main(["download", "indices"]) == main(["download", "indices", "-o", str(tmp_path / "copies")]) == 0
    assert service.asked == [NORP, BREMEN, f"{LISIRD}composite_lyman_alpha.csv", "SW-Last5Years.txt"]
    found = indices.newest_indices()
    np.testing.assert_allclose(found["F30"].at(MONTHS), f30(MONTHS))
    assert read_solar(tmp_path / "copies" / "F30.txt") == found["F30"]
    assert ({"MgII", "Lyman-alpha"} < set(found), found["F10.7"].values[-1]) == (True, 123)
    credits = " ".join(citations(Analysis(Data.of(network).changed(solar=found))))
    assert all(name in credits for name in ("Nobeyama Radio Polarimeters", "University of Bremen", "Machol"))
    assert "Nobeyama" not in " ".join(citations(Analysis(Data.of(network))))


@pytest.mark.parametrize(
    "bad", [PAGE, 404, 503, "cut", b"\n", b"Down for maintenance, sorry", (302, {"Location": "ftp://x/"})]
)
def test_a_second_source_stands_in(service, answers, bad, capsys):
    answers |= {name: [bad] for name in (NORP, BREMEN, "SW-Last5Years.txt")}
    assert main(["download", "indices"]) == 0
    found = indices.newest_indices()
    np.testing.assert_allclose(found["F30"].at(MONTHS), f30(MONTHS))
    assert ("MgII" in found, found["F10.7"].values[-1]) == (True, 124)
    assert "from LISIRD, since Nobeyama failed" in capsys.readouterr().err
    assert service.asked.count("SW-Last5Years.txt") == 1  # CelesTrak forbids trying again


def test_one_failure_leaves_the_others_and_what_was_kept(service, answers, capsys):
    assert main(["download", "indices"]) == 0
    before, whole = indices.newest_indices(), answers[NORP][0]
    age(service)
    answers |= {NORP: [("unframed", whole[: whole.index(b'"2021-01')])], f"{LISIRD}cls_radio_flux_f30.csv": [PAGE]}
    answers |= {"SW-Last5Years.txt": [429], GFZ: [404], BREMEN: [answers[BREMEN][0].replace(b" 0.1", b" 0.2")]}
    assert main(["download", "indices"]) == main(["download", "indices"]) == 2
    message, after = capsys.readouterr().err, indices.newest_indices()
    assert "Nobeyama did not give F30: the reply is cut off" in message
    assert f"Try {service.address}/{NORP} in a browser" in message
    assert (after["F30"], after["F10.7"]) == (before["F30"], before["F10.7"])
    assert after["MgII"].values[0] == pytest.approx(before["MgII"].values[0] + 0.1)  # revised values replace the old
    assert service.asked.count("SW-Last5Years.txt") == 2


def test_a_users_own_series_is_not_replaced(service, answers):
    own = indices.newest_indices() | {"F30": SolarSeries("F30", "sfu", 12 * 1980, (100.0,))}
    assert main(["download", "indices"]) == 0
    merged = indices.with_fetched(own, indices.newest_indices())
    assert (merged["F30"], "MgII" in merged) == (own["F30"], True)


@pytest.mark.parametrize(
    ("fault", "counts"),
    [(requests.ConnectionError(), False), (requests.exceptions.ProxyError(), False), (requests.ReadTimeout(), True)],
)
def test_only_a_request_that_reached_celestrak_starts_its_three_hours(service, monkeypatch, fault, counts):
    def failing(*arguments, **options):
        raise fault

    monkeypatch.setattr(requests.Session, "get", failing)
    for _ in range(2):
        _, failures = indices.fetch_indices(DownloadMonitor(), ["F10.7"])
    assert any("less than three hours ago" in failure for failure in failures) == counts
