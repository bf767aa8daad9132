from dataclasses import replace

import archives
import numpy as np
import pytest
from made_up import faulty_network

from ionotrend.core import InputError, estimate_mean, fit_trend
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records.edits import Edit
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.trend.estimate import estimate_in_words
from ionotrend.dashboard.pages import one_station, stations
from ionotrend.dashboard.rendering.interactive import InteractiveChart
from ionotrend.dashboard.rendering.markup import table_html
from ionotrend.dashboard.sharing.exports import export
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import Settings

EUROPE = ("DB049", "JR055", "LAA38", "PQ052", "RL052", "RO041")


def cards(records, code, edits=(), **settings):
    """What each card shows, or its reason. Every chart must also draw and export."""
    data = records if isinstance(records, Data) else Data.of(records)
    analysis, shown = Analysis(data.with_edits(edits), Settings(opened=code, **settings)), {}
    for card in one_station.PAGE.cards:
        try:
            shown[card.name.removeprefix("station-")] = content = card.build(analysis)
        except InputError as reason:
            shown[card.name.removeprefix("station-")] = content = str(reason)
        if isinstance(content, Chart):
            InteractiveChart(content)
            export(content, "csv", "")
    return shown


@pytest.fixture(scope="module")
def europe(network):
    return network.select(EUROPE)


def test_its_part_in_the_network(europe):
    detail = cards(europe, "JR055")["part"].detail
    assert f"is {100 * estimate_mean(europe, 'M2').weights[1]:.2g}%" in detail
    assert estimate_in_words(fit_trend(europe.select(set(EUROPE) - {"JR055"}))) in detail
    assert estimate_in_words(fit_trend(europe.select("JR055"))) in detail


def test_a_station_that_is_not_selected_is_still_compared(europe):
    shown = cards(europe, "JR055", stations=("RL052",))
    assert "not selected" in shown["finding"].notes[0]
    assert "weight" not in shown["part"].detail
    assert isinstance(shown["difference"], Chart)


def test_a_wholly_masked_station_shows_its_values_in_grey(europe):
    shown = cards(europe, "JR055", (Edit("mask", "JR055", "1970", "2005"),))
    assert shown["finding"].headline.endswith("all masked.")
    assert np.array_equal(shown["curve"].layers["masked"].data["y"], europe.values[1], equal_nan=True)
    assert "no trend of its own" in shown["part"].detail
    assert list(shown["network-trend"].y.ticks.values()) == ["Network", "Before any edit"]


def test_three_values_or_no_neighbours_give_no_confident_number(europe):
    short, alone = cards(europe, "LAA38"), cards(europe.select("JR055"), "JR055")
    assert "no trend of its own" in short["part"].detail
    assert "no neighbours" in alone["difference"]
    assert "only station selected" in alone["part"].detail
    for shown in (short, alone):
        assert shown["curve"].layers["predicted"].is_empty
        assert "would not show" in shown["suspects"]


def test_yearly_values_are_joined_by_a_line(europe):
    yearly = replace(europe.with_values(np.where(europe.months % 12 == 6, europe.values, np.nan)), yearly=True)
    shown = cards(yearly, "JR055")
    assert "yearly values" in shown["finding"].headline
    assert len(shown["curve"].layers["measured"].data["y"]) == 36
    assert "no seasons" in shown["calendar"]
    assert isinstance(shown["difference"], Chart)


def test_soundings_by_hour_and_month_without_the_masked_months():
    soundings = archives.hourly(days=59)
    data = Data(load_dataset([Upload("giro.txt", archives.giro(soundings).encode())], None, ReadOptions()))
    cells = cards(data, "ZZ001", (Edit("mask", "ZZ001", "1989-12", "1990-01"),))["hours"].layers["hours"].data
    assert cells["bottom"].tolist() == [1.5] * 24
    assert cells["value"][12] == pytest.approx(data.records.values[0, -1], abs=0.3)


def test_a_name_stays_text_in_the_table_of_suspects():
    records, code = faulty_network(), '"><img src=x>'
    codes = tuple(code if each == "RL052" else each for each in records.stations)
    table = stations.suspects(Analysis(Data.of(replace(records, stations=codes))))
    assert (table.stations[0], table.keys[0].kind) == (code, "break")
    assert "<img" not in table_html(table, live=True)
    assert "<button" not in table_html(table)
