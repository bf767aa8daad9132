import os
import socket
import subprocess
import sys
import threading
from datetime import UTC, datetime
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from loopback import NICT, REQUESTER, giro_reply, nict_reply, planted

from ionotrend.core import read_records
from ionotrend.core.downloads import stations
from ionotrend.core.downloads.service import DownloadMonitor
from ionotrend.core.downloads.stations import Order, fetch_stations
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.workspace.fetching import get_stations
from ionotrend.dashboard.workspace.settings import DownloadRequest
from ionotrend.dashboard.workspace.state import State

CODES, YEARS = ("EB040", "JI91J", "BC840"), range(2016, 2021)
GOOD = giro_reply("EB040", 2016)


def serve(service, codes=CODES, years=YEARS):
    service.answers |= {f"{code} {year}": [giro_reply(code, year)] for code in codes for year in years}


def download(folder, *codes, years=(2016, 2020), source="giro"):
    return main(["download", source, *(codes or CODES), "--years", *map(str, years), "-o", str(folder)])


def assert_planted(folder, months):
    frame = read_records(folder).to_frame()
    assert len(frame) == months
    assert frame["value"].tolist() == [planted(row.station, row.year, row.month) for row in frame.itertuples()]


def test_three_stations_over_five_years_through_every_mishap(service, tmp_path, capsys):
    serve(service)
    answers, folder = service.answers, tmp_path / "giro"
    answers["EB040 2016"][:0] = [(429, {"Retry-After": "45"}), 429, 429]
    answers["EB040 2017"][:0] = [503, "cut"]
    answers["moved"], answers["EB040 2018"] = answers["EB040 2018"], [(301, {"Location": "/moved"})]
    answers["EB040 2019"] = [("slow", giro_reply("EB040", 2019))]
    answers["JI91J 2016"] = [404]
    answers["JI91J 2017"] = [giro_reply("JI91J", 2017, rows=False)]
    answers["JI91J 2018"] = [b"# STATUS: ERROR (No measurement data could be found for requested time)"]
    answers["BC840 2016"][:0] = [b"<html>Busy</html>"]
    assert download(folder) == 2
    message = capsys.readouterr().err
    assert message.startswith("15 requests to GIRO, one at a time and 2 s apart: about")
    assert all(words in message for words in ("CC BY-NC-SA", "not been tried live", "no foF2 for JI91J in 2016–2018"))
    gaps = np.diff(service.times)
    assert (gaps.min() >= 2, gaps[0], gaps[2] > gaps[1] > 2.1) == (True, 45, True)
    service.asked.clear()
    assert download(folder) == 0
    assert service.asked == ["BC840 2016"]
    assert_planted(folder, 12 * 12)
    path, headers = service.requests[0]
    assert (urlsplit(path).path, headers["User-Agent"][:10]) == ("/lgdc.uml.edu/fastchar/getbest", "ionotrend/")
    assert parse_qs(urlsplit(path).query) == {
        "ursiCode": ["EB040"],
        "charName": ["foF2"],
        "DMUF": ["3000"],
        "fromDate": ["2016/01/01 00:00:00"],
        "toDate": ["2016/12/31 23:59:59"],
    }
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and REQUESTER.encode() in path.read_bytes()]


@pytest.mark.parametrize(
    ("reply", "reason"),
    [
        (b"<!DOCTYPE html><title>Sign in</title>", "web page"),
        (b"# STATUS: WARNING (Unknown characteristic name: foF2)\n" + GOOD, "a warning (Unknown characteristic"),
        (b"# STATUS: ERROR (No known requested characteristic names could be identified)", "an error"),
        *((GOOD + end, "an error") for end in (b"\nERROR: connection reset", b"\n# ERROR: No data\n")),
        (b"", "lacks GIRO's header"),
        (f"Too many requests from {REQUESTER}".encode(), "lacks GIRO's header"),
        *((("unframed", GOOD[:-cut]), "cut off") for cut in (1, 3, 6, 20)),
        (("unframed", GOOD[:150]), "lacks GIRO's header"),
        (giro_reply("JR055", 2016), "another station, JR055"),
        (giro_reply("JR055", 2016, rows=False), "another station"),
        (giro_reply("EB040", 2017), "another year"),
        (GOOD.replace(b"foF2", b"foE"), "has no foF2"),
        (("unframed", GOOD + b" " * 50_000_001), "over 50 MB"),
        ((302, {"Location": "?ursiCode=EB040&fromDate=2016"}), "redirects without end"),
        ((429, {"Retry-After": "7200"}), "another 120 minutes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_reply_is_named_and_never_kept(service, tmp_path, capsys, reply, reason):
    service.answers["EB040 2016"] = [reply]
    assert download(tmp_path / "out", "EB040", years=(2016, 2016)) == 2
    message = capsys.readouterr().err
    assert reason in message
    assert "GIRO did not give EB040 for 2016" in message
    assert f"Try {service.address}/lgdc.uml.edu/fastchar/getbest?ursiCode=EB040" in message
    assert "dropped on the Data page" in message
    assert REQUESTER not in message
    assert not (tmp_path / "out").exists()


def test_a_killed_download_resumes_and_repeats_no_finished_request(service, tmp_path):
    serve(service)
    halfway = threading.Event()
    service.answers["JI91J 2018"].insert(0, lambda: halfway.set() or "hang")
    script = (
        "import sys; from ionotrend.core.downloads import client; client.wait = lambda *_: None\n"
        "from ionotrend.dashboard.commands.main import main; main(sys.argv[1:])"
    )
    arguments = ["download", "giro", *CODES, "--years", "2016", "2020", "-o", tmp_path / "out"]
    with subprocess.Popen(
        [sys.executable, "-c", script, *arguments], env=os.environ, stderr=subprocess.DEVNULL
    ) as process:
        assert halfway.wait(120)
        process.kill()
    assert download(tmp_path / "out") == 0
    assert sorted(service.asked) == sorted([*service.answers, "JI91J 2018"])
    assert_planted(tmp_path / "out", 15 * 12)


def test_only_a_year_that_was_not_over_is_fetched_again(service, tmp_path, monkeypatch):
    serve(service, ["EB040"], (2019, 2020))
    service.answers["EB040 2020"].insert(0, b"\n".join(giro_reply("EB040", 2020).split(b"\n")[: 6 + 24 * 5]))
    for day, asked, months in [((2020, 6, 1), 2, 17), ((2021, 3, 1), 3, 24), ((2021, 4, 1), 3, 24)]:
        monkeypatch.setattr(stations, "today", lambda day=day: datetime(*day, tzinfo=UTC))
        assert download(tmp_path / "out", "EB040", years=(2019, 2020)) == 0
        assert len(service.asked) == asked
        assert_planted(tmp_path / "out", months)
    assert len(list((tmp_path / "out").iterdir())) == 2


def test_nict_takes_manual_scaling_first_and_follows_a_change_of_code(service, tmp_path, capsys):
    service.answers |= {
        f"{NICT}factor-manual-TO535-2000H.sjis.txt": [nict_reply("TO535", 2000)],
        f"{NICT}factor-manual-TO536-2001H.sjis.txt": [nict_reply("TO536", 2001)],
        f"{NICT}factor-auto-TO536-2004.sjis.txt": [nict_reply("TO536", 2004, autoscaled=True)],
        f"{NICT}factor-manual-TO536-2005H.sjis.txt": [
            nict_reply("WK546", 2005),
            ("unframed", nict_reply("TO536", 2005)[:-4]),
            404,
        ],
    }
    for words in ("another station, WK546", "cut off"):
        assert download(tmp_path / "out", "to535", years=(2000, 2005), source="nict") == 2
        assert words in capsys.readouterr().err
    assert download(tmp_path / "out", "TO536", years=(2000, 2005), source="nict") == 0
    assert "no foF2 for TO536 in 2002–2003, 2005" in capsys.readouterr().err
    assert_planted(tmp_path / "out", 36)


def test_nothing_but_404s_is_not_remembered_as_no_data(service, tmp_path, capsys):
    assert download(tmp_path / "out", "EB040", years=(2016, 2017)) == 0
    assert "its address may have changed" in capsys.readouterr().err
    serve(service, ["EB040"])
    assert download(tmp_path / "out", "EB040", years=(2016, 2017)) == 0
    assert_planted(tmp_path / "out", 24)


def test_a_service_that_keeps_failing_is_left_alone(service, tmp_path):
    service.answers |= {f"{code} {year}": [b"<html>"] for code in CODES for year in YEARS}
    assert download(tmp_path / "out") == 2
    assert len(service.asked) == stations.MOST_FAILURES


def test_visitors_share_one_queue_and_one_can_cancel(service, tmp_path):
    at_once, most, errands = [], [], [DownloadMonitor(), DownloadMonitor()]

    def answer(code, year):
        at_once.append(code)
        threading.Event().wait(0.02)
        most.append(len(at_once))
        at_once.pop()
        if (code, year) == ("BC840", 2018):
            errands[1].stop.set()
        return giro_reply(code, year)

    service.answers |= {f"{c} {y}": [lambda c=c, y=y: answer(c, y)] for c in CODES for y in YEARS}
    orders = [Order.of("giro", [code], (2016, 2020), "foF2") for code in ("EB040", "BC840")]
    threads = [threading.Thread(target=fetch_stations, args=pair) for pair in zip(orders, errands, strict=True)]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    assert (max(most), np.diff(service.times).min() >= 2) == (1, True)
    assert [order.intention().split()[0] for order in orders] == ["All", "3"]


@pytest.mark.parametrize("arguments", ["", "indices", "giro EB040 --years 2000 2020", "nict YG431 --years 2000 2020"])
def test_with_no_connection_it_says_so_without_trying_on(service, monkeypatch, capsys, arguments):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("IONOTREND_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        assert main(["download", *arguments.split()]) == 2
    assert "there is no connection" in capsys.readouterr().err
    assert service.clock < 1
    assert not [path for path in service.home.rglob("*") if path.is_file()]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("giro EB040 --years 2016 2020 --plan", 0, "5 requests"),
        ("indices --plan", 0, "4 requests"),
        ("giro ../x --years 2016 2020", 2, "GIRO station"),
        ("giro EB040&a=b --years 2016 2020", 2, "GIRO station"),
        ("nict EB040 --years 2016 2020", 2, "NICT station"),
        ("giro EB040 --years 2020 2016", 2, "earlier first"),
        ("giro EB040 --years 2016 2999", 2, "years run from"),
        ("giro EB040", 2, "--years"),
        ("giro EB040 --years 2016 2020 --quantity fof3", 2, "foF2"),
        ("indices EB040", 2, "for giro and nict"),
    ],
)
def test_a_plan_or_a_mistake_makes_no_request(service, capsys, arguments, status, words):
    assert main(["download", *arguments.split()]) == status
    assert words in capsys.readouterr().err
    assert not service.asked


def test_a_stand_in_or_a_passing_404_is_not_final(service, tmp_path):
    manual = f"{NICT}factor-manual-TO536-2020H.sjis.txt"
    service.answers[manual] = [b"<html>Not found</html>", nict_reply("TO536", 2020)]
    service.answers[f"{NICT}factor-auto-TO536-2020.sjis.txt"] = [nict_reply("TO536", 2020, autoscaled=True)]
    for status, kept in ((2, "factor-auto"), (0, "factor-manual")):
        assert download(tmp_path / "nict", "TO536", years=(2020, 2020), source="nict") == status
        assert [path.name[: len(kept)] for path in (tmp_path / "nict").iterdir()] == [kept]
    serve(service, ["EB040"])
    service.answers["EB040 2017"].insert(0, 404)
    assert download(tmp_path / "giro", "EB040") == download(tmp_path / "giro", "EB040") == 0
    assert_planted(tmp_path / "giro", 48)
    os.utime(next((tmp_path / "giro").glob(".*.none")), (0, 0))
    assert download(tmp_path / "giro", "EB040") == 0
    assert_planted(tmp_path / "giro", 60)


def test_a_fetch_joins_the_earlier_ones_on_the_page_and_replaces_only_what_it_repeats(service, network):
    serve(service, CODES[:2], (2016, 2017))
    state = State(network.select(years=1980))
    for code, last, held in (("EB040", 2016, 1), ("JI91J", 2016, 2), ("JI91J", 2016, 2), ("EB040", 2017, 2)):
        state.update(wanted=DownloadRequest("giro", (code,), (2016, last)))
        get_stations(state.analysis, DownloadMonitor()).use(state)
        assert len(state.dropped_files) == held
    records = state.dropped_files.outcome(state.data.options).records
    assert dict(zip(records.stations, records.observed.sum(axis=1), strict=True)) == {"EB040": 24, "JI91J": 12}
