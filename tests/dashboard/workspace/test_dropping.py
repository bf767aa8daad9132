"""Dropped files and their corrections, without a browser."""

import io
import queue
import threading
from dataclasses import replace

import pandas as pd
import pytest
from samples import random_field

from ionotrend.core import InputError, ReadOptions, read_records
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.measurements import FileReport
from ionotrend.dashboard.pages import data as data_page
from ionotrend.dashboard.rendering.markup import table_html
from ionotrend.dashboard.sharing.exports import export
from ionotrend.dashboard.views.page import view_of
from ionotrend.dashboard.workspace import dropped_files as tray_module
from ionotrend.dashboard.workspace import uploads
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.sessions import save_session
from ionotrend.dashboard.workspace.state import Change, State


def soundings(code, noon, name="file.csv"):
    """At 135 E, with 10 MHz at the file's hour `noon` and 4 MHz at the others."""
    rows = (
        f"{code},35,135,1990-01-{day:02d} {hour:02d}:00,{10 if hour == noon else 4}"
        for day in range(1, 16)
        for hour in range(24)
    )
    return Upload(name, "\n".join(["station,lat,lon,time,foF2", *rows]).encode())


def use(state, action):
    state.change_data(action, lambda: state.hold(DroppedFiles()))


def values(state):
    return dict(zip(state.records.stations, state.records.values[:, 0], strict=True))


@pytest.mark.parametrize("first", ["dropped", "saved", "on the command line"])
def test_a_time_zone_stays_with_its_file(first):
    state, japanese = State(random_field()), soundings("JST", 12)
    if first == "on the command line":
        state.use(Data(load_dataset(japanese, None, ReadOptions(time_zone="9")), ReadOptions(time_zone="9")))
    else:
        state.hold(DroppedFiles([japanese]).corrected(None, time_zone="9"))
        use(state, uploads.replace_records)
    if first == "saved":
        saved = Upload("saved", save_session(state.analysis))
        state = State(random_field())
        state.change_data(lambda _: uploads.open_session(saved))
    state.hold(state.dropped_files.added(soundings("UT", 3)))
    use(state, uploads.add_records)
    assert values(state) == {"JST": 10, "UT": 10}
    assert data_page.sources(state.analysis).frame["Corrected"].tolist() == ["time zone: 9", ""]


@pytest.mark.parametrize(
    "correction",
    [
        {"time_zone": "9"},
        {"date_order": "month-first"},
        {"decimal": "point"},
        {"encoding": "cp1251"},
        {"unit": "kHz"},
        {"quantity": "foE"},
        {"columns": {"value": "lat"}},
    ],
)
def test_no_correction_reaches_a_file_that_is_dropped_later(correction):
    dropped_files = DroppedFiles([soundings("A", 12)]).corrected(None, **correction).added(soundings("B", 3))
    assert [upload.corrections for upload in dropped_files.uploads] == [ReadOptions(**correction), None]
    assert dropped_files.corrections() is None


def test_files_of_one_name_are_all_read_each_by_its_own_corrections():
    state = State(random_field())
    state.hold(DroppedFiles([soundings("JST", 12)]).corrected(None, time_zone="9").added(soundings("UT", 3)))
    use(state, uploads.replace_records)
    assert values(state) == {"JST": 10, "UT": 10}


@pytest.mark.parametrize("name", ["JR055.txt", "JR055"])
def test_a_repeated_name_still_gives_the_stations_code(name):
    dropped_files = DroppedFiles()
    for year in (1990, 1991, 1992):
        dropped_files = dropped_files.added(Upload(name, b"year,month,foF2\n%d,1,7\n" % year))
    records = read_records(dropped_files.uploads)
    assert (records.stations, records.observed.sum()) == (("JR055",), 3)


def test_the_server_holds_no_more_than_the_stated_limit(monkeypatch):
    monkeypatch.setattr(tray_module, "MOST_MEGABYTES", 1)
    with pytest.raises(InputError, match="more than 1 MB"):
        DroppedFiles([Upload("a", bytes(600_000))]).added(Upload("b", bytes(600_000)))


def test_files_are_parsed_once_and_never_on_the_servers_thread(monkeypatch):
    threads, soon = [], queue.Queue()

    def noting(function):
        return lambda *arguments: threads.append(threading.current_thread()) or function(*arguments)

    for name in ("load_dataset", "previews_of"):
        monkeypatch.setattr(tray_module, name, noting(getattr(tray_module, name)))
    state = State(random_field())
    state.background.call_soon = soon.put
    state.subscribe(view_of(data_page.PAGE, state).controls.sync)
    state.hold(DroppedFiles([soundings("UT", 3)]))
    for action in (uploads.use_as_second_field, uploads.replace_records):
        state.change_data(action)
    while state.background.busy:
        soon.get(timeout=60)()
    assert values(state) == {"UT": 10}
    assert len(threads) == 1
    assert threading.current_thread() not in threads


def test_slow_changes_keep_their_order_and_the_settings_made_meanwhile():
    state, soon, go_on, messages = State(random_field()), queue.Queue(), threading.Event(), []
    state.background.call_soon, state.on_message = soon.put, lambda text, good: messages.append(good)
    state.change_data(lambda now: go_on.wait(60) and Change(now.data.read_with(hour=3)))
    state.read_with(min_days=99)
    state.read_with(window=2)
    state.update(p=2)
    assert state.data.options == ReadOptions()
    go_on.set()
    while state.background.busy:
        soon.get(timeout=60)()
    assert (state.data.options, state.settings.p, messages) == (ReadOptions(hour=3, window=2), 2, [False])


def test_a_result_larger_than_the_cache_evicts_neither_itself_nor_the_rest():
    cached = ResultCache(most_bytes=2000)
    small, large = cached(bytearray, 100), cached(bytearray, 10_000)
    assert cached(bytearray, 100) is small
    assert cached(bytearray, 10_000) is large


def test_a_long_table_is_cut_on_the_page_and_whole_in_its_download():
    data = Data.of(random_field())
    files = tuple(FileReport(f"{number}.txt", "GIRO", 1, "ab" * 32) for number in range(250))
    data = data.changed(dataset=replace(data.dataset, files=files))
    table = data_page.sources(Analysis(data))
    assert "The first 200 of 250 rows" in table_html(table, 200)
    assert pd.read_csv(io.BytesIO(export(table, "csv", "")))["SHA-256"].tolist() == ["ab" * 32] * 250
