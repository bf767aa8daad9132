import io
import json
from dataclasses import replace

import pandas as pd
import pytest
from made_up import drifting_soundings, write_network

from ionotrend.core import ReadOptions, station_trends, trend_windows
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.trend.caveats import FEW_STATIONS
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.pages.slides import framed, source_of
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import Settings, Slide

SETTINGS = Settings(opened="JR055", colour_by="trend")
CARDS = [
    "windows finding",
    "windows window-fit",
    "trend station-trends",
    "stations station-map",
    "one_station station-part",
]


@pytest.fixture(scope="module")
def pair(network):
    return network.select(["JR055", "RL052"], years=(1970, 1984))


def words(content):
    return content.caption if isinstance(content, Chart) else " ".join(content.caveats)


@pytest.mark.parametrize("card", CARDS)
def test_a_card_has_its_caveats_and_does_not_wait_for_them(pair, card):
    build = source_of(Slide(*card.split()))[1].build
    analysis = Analysis(Data.of(pair), SETTINGS)
    idle = Analysis(analysis.data, SETTINGS, analysis.cached)
    idle.jobs.close()
    early = build(idle)
    assert (FEW_STATIONS in words(early), early.progress.finished) == (False, False)
    if card == "windows finding":  # without the published windows
        analysis = Analysis(analysis.data, SETTINGS, analysis.cached, analysis.jobs.waiting(frozenset({"windows"})))
    assert FEW_STATIONS in words(build(analysis))


def test_a_slide_of_windows_has_its_own_methods_caveats(pair):
    analysis = Analysis(Data.of(pair))
    caveats = framed(analysis, Slide("windows", "windows-ols")).caveats
    assert [each.replace("−", "-") for each in caveats] == list(trend_windows(pair, "ols", 4).caveats) != []


@pytest.mark.parametrize(
    ("flags", "result"), [(["windows"], trend_windows), (["trend", "--by-station"], station_trends)]
)
def test_a_table_of_trends_has_its_caveats_beside_the_csv_and_in_the_json(capsys, tmp_path, pair, flags, result):
    path = str(write_network(tmp_path / "pair.csv", pair))
    caveats = list(result(pair).caveats)
    main([*flags, path])
    table, remarks = capsys.readouterr()
    assert [line for line in remarks.splitlines() if "Caveat" in line] == [f"Caveat: {each}" for each in caveats] != []
    main([*flags, path, "--json"])
    rows = json.loads(capsys.readouterr().out)
    assert [row["caveats"] for row in rows] == [caveats] * len(pd.read_csv(io.StringIO(table)))


def test_the_hours_have_their_caveats_on_the_page_and_the_command_line(capsys, tmp_path):
    path = tmp_path / "soundings.csv"
    path.write_bytes(drifting_soundings())
    main(["trend", str(path), "--by-hour", "--json"])
    assert FEW_STATIONS in json.loads(capsys.readouterr().out)[0]["caveats"]
    dataset = load_dataset([Upload(path.name, path.read_bytes())], None, ReadOptions(), every_hour=True)
    assert FEW_STATIONS in framed(Analysis(Data(dataset)), Slide("data", "by-hour")).caption


def test_the_check_of_a_conversion_says_what_it_did_not_judge(capsys, tmp_path, pair):
    main(["convert", str(write_network(tmp_path / "early.csv", replace(pair, first_month=12 * 1950))), "--check"])
    assert "values in 1950-01 to 1957-09" in capsys.readouterr().err
