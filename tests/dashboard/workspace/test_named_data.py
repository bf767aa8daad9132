"""Settings name what is loaded, so they follow it: corrected indices, merged codes, and work from older versions."""

import json
from dataclasses import replace

import numpy as np
import pytest
from made_up import write_network

from ionotrend.core import Edit, SolarSeries, Terms, fit_trend
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.trend.caveats import among_indices
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.commands import report
from ionotrend.dashboard.commands.main import main
from ionotrend.dashboard.pages.slides import as_set_up, framed
from ionotrend.dashboard.serving.work_store import Contents, Record, Standing, TabWork, WorkStore
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.views.trend.choices import trend_choices
from ionotrend.dashboard.workspace import retuning, talk
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import Group, Settings, Slide, Tuning
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES, POOLED
from ionotrend.dashboard.workspace.topics import spatial, trends

MONTHS = np.arange(12 * 1965, 12 * 2010)


def f30(drift):
    noise = np.random.default_rng(0).standard_normal(len(MONTHS))
    values = 0.6 * solar_series().at(MONTHS) + drift * (MONTHS / 12 - 1988) + noise
    return SolarSeries("F30", "sfu", int(MONTHS[0]), tuple(values.tolist()))


FIRST, SECOND, CORRECTED = f30(1.0), f30(0.5), f30(0.0)


@pytest.fixture(scope="module")
def few(network):
    return network.select(network.stations[:5], years=(1975, 1999))


def proxy_buttons(state):
    controls = Controls(state)
    (buttons,) = trend_choices(state, controls)[0].select(lambda part: "proxies" in part.css_classes)
    controls.sync()
    return buttons


def trend(analysis):
    return trends.fit(analysis).result.trend


def reopened(data, settings):
    return Analysis(*load_session(Upload("saved", save_session(Analysis(data, settings)))))


def test_a_corrected_index_reaches_the_trend_its_slides_and_its_session(few):
    state = State(Data.of(few).with_indices({"F30": FIRST}))
    proxy_buttons(state).value = ["F30"]
    state.update(talk=talk.with_card(state.settings, "trend", "partial-residuals"))
    assert trend(state.analysis) == fit_trend(few, terms=Terms(FIRST)).trend
    state.use(state.data.with_indices({"F30": CORRECTED}))
    for analysis in (state.analysis, reopened(state.data, state.settings)):
        on_slide = as_set_up(analysis, analysis.settings.talk[-1])
        assert trend(analysis) == trend(on_slide) == fit_trend(few, terms=Terms(CORRECTED)).trend


def test_a_series_that_is_not_loaded_is_named_and_can_be_unticked(few):
    state = State(few, Settings().with_proxies(["F10.7", "F30"]))
    body = framed(state.analysis, Slide("trend", "partial-residuals", settings=state.settings)).body
    assert "F30, which is not loaded" in body
    buttons = proxy_buttons(state)
    assert buttons.value == ["F10.7", "F30 (not loaded)"]
    buttons.value = ["F10.7"]
    assert state.settings == Settings()


def as_kept_work(data, settings, folder):
    store, work = WorkStore(folder), TabWork(data, settings)
    store.write("tab", Record(Contents.of(work), Standing.LEFT, "trend", None, "", 0.0), work)
    assert "first_month" in json.dumps(json.loads((folder / "tab.json").read_bytes())["contents"]["settings"])
    store.scan()
    work = store.load(store.records["tab"])
    return Analysis(work.data, work.settings)


@pytest.mark.parametrize("kept", [False, True])
def test_settings_that_hold_series_open_with_names_and_the_same_numbers(few, kept, tmp_path):
    data = Data.of(few).with_indices({"F30": CORRECTED})
    chosen = [FIRST, [CORRECTED, "sunspots"], ["F10.7", SECOND], FIRST, "F10.7"]
    own, *others = (Settings(trend=TrendSpec(terms=Terms(proxies))) for proxies in chosen)
    settings = replace(own, talk=tuple(Slide("trend", "forest", settings=each) for each in others))
    opened = as_kept_work(data, settings, tmp_path) if kept else reopened(data, settings)
    every = [opened, *(as_set_up(opened, slide) for slide in opened.settings.talk)]
    names = {each.settings.proxies for each in every}
    assert names == {("F30 (earlier)",), ("F30", "sunspots"), ("F10.7", "F30 (earlier 2)"), None}
    for analysis, proxies in zip(every, chosen, strict=True):
        was, now = among_indices(fit_trend(few, terms=Terms(proxies)), data.solar), trends.fit_among_loaded(analysis)
        assert (now.trend, now.with_all_proxies.trend) == (was.trend, was.with_all_proxies.trend)
    assert proxy_buttons(State(opened.data, opened.settings)).value == ["F30 (earlier)"]
    again = reopened(opened.data, opened.settings)
    assert (again.data.solar, again.settings.talk) == (opened.data.solar, opened.settings.talk)


def test_an_old_lock_with_no_value_holds_or_is_lifted_and_moves_no_number(network):
    data = Data.of(network.select(network.stations[:14], years=(1980, 1984)))
    tunings = {CURVES: Tuning(locked=("north",), directional=True), POOLED: Tuning(locked=("sill",))}
    was = Analysis(data, Settings(tunings=tunings))
    now = reopened(data, was.settings)
    np.testing.assert_array_equal(*(spatial.mean(each, "M2").result.curve for each in (was, now)))
    assert now.settings.tuning(POOLED) == Tuning()
    held = retuning.amount(fitting(now.changed(bins=20)).model, "north")
    assert held == retuning.amount(fitting(was).model, "north")


def soundings():
    """A reads 4 MHz and B 8 in the same months, in the half hour before midnight. C is at two places."""
    places = {("A", 50): 4, ("B", 51): 8, ("C", 30): 5, ("C", 35): 7}
    rows = (
        f"{code},{latitude},0,{day} 23:45,{value}"
        for (code, latitude), value in places.items()
        for day in np.arange("1989-12-31", "1990-06-30", dtype="datetime64[D]")
    )
    options = ReadOptions(hour=0, min_days=1)
    table = Upload("t.csv", "\n".join(["station,lat,lon,time,foF2", *rows]).encode())
    return Data(load_dataset([table], None, options, True), options)


def curve(data, code):
    return np.nan_to_num(data.records.values[data.records.stations.index(code)]).tolist()


@pytest.mark.parametrize(
    ("masked", "merge", "expected"),
    [("A", ("A", "B"), 8), ("B", ("A", "B"), 4), ("B", ("B", "A"), 4), ("C@30,0", ("C",), 7)],
)
def test_a_mask_follows_a_merge_and_hides_only_its_own_values(masked, merge, expected):
    edits = (Edit("mask", masked, "1990-02", "1990-03", "Faulty"), Edit("break", masked, "1990-05"))
    apart = soundings().with_edits(edits)
    merged = apart.read_with(merge=[merge])
    for data in (merged, reopened(merged, Settings()).data):
        assert curve(data, merge[0]) == [6, expected, expected, 6, 6, 6]
        assert data.records.breaks == [(data.records.stations.index(merge[0]), 12 * 1990 + 4)]
        assert data.records.edits == data.edits
    assert merged.read_with(merge=[]).edits == edits


def test_a_mask_on_a_merged_station_covers_all_its_codes_and_stays_when_they_part():
    merged = soundings().read_with(merge=[("A", "B")]).with_edits((Edit("mask", "A", "1990-02", "1990-02"),))
    assert curve(merged, "A") == [6, 0, 6, 6, 6, 6]
    apart = merged.read_with(merge=[])
    assert (curve(apart, "A")[:3], curve(apart, "B")[:3]) == ([4, 0, 4], [8, 0, 8])


def test_the_selection_the_groups_and_the_slides_follow_a_merge():
    apart = soundings()
    merged = apart.read_with(merge=[("A", "B"), ("C",)])
    groups = (Group("West", ("B", "C@30,0")), Group("East", ("A",)))
    own = Settings(stations=("B", "C@35,0"), groups=groups, opened="B")
    settings = replace(own, talk=(Slide("trend", "forest", settings=own),)).following(merged.successors(apart))
    for each in (settings, settings.talk[0].settings):
        assert (each.stations, each.opened) == (("A", "C"), "A")
        assert each.groups == (Group("West", ("C",)), Group("East", ("A",)))
    assert settings.following(apart.successors(merged)).stations == apart.records.stations


@pytest.mark.parametrize(
    ("flags", "stations", "years"),
    [
        ("--years 1970 1975", None, (1970, 1975)),
        ("--only AN438", ("AN438",), None),
        ("--without AL945 --years 1970 1975", ("AN438", "AT138"), (1970, 1975)),
    ],
)
def test_a_filter_sets_only_its_own_kind_of_selection(network, tmp_path, monkeypatch, flags, stations, years):
    table = write_network(tmp_path / "three.csv", network.select(network.stations[:3]))
    monkeypatch.setattr(report, "report_html", lambda *_: b"")  # slow, and beside the point
    outputs = ["-o", str(tmp_path / "report.html"), "--session", str(tmp_path / "saved.ionotrend")]
    assert main(["report", str(table), *outputs, *flags.split()]) == 0
    settings = load_session(tmp_path / "saved.ionotrend")[1]
    assert (settings.stations, settings.years) == (stations, years)


def test_a_sessions_mask_and_selection_follow_a_merge_on_the_command_line(tmp_path, monkeypatch):
    data = soundings().with_edits((Edit("mask", "B", "1990-02", "1990-02"),))
    (tmp_path / "apart.ionotrend").write_bytes(save_session(Analysis(data, Settings(stations=("B",)))))
    monkeypatch.setattr(report, "report_html", lambda *_: b"")
    monkeypatch.chdir(tmp_path)
    assert main(["report", "apart.ionotrend", "--merge", "A,B", "--session", "merged.ionotrend"]) == 0
    selected = Analysis(*load_session("merged.ionotrend")).selected
    assert (selected.stations, selected.values[0, :3].tolist()) == (("A",), [6, 4, 6])
