"""The Data page's questions, notes and daily curves, without a browser."""

import archives
import numpy as np
import pytest
from samples import random_field

from ionotrend.core import ReadOptions
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.dashboard.figures.data.notes import WARNING
from ionotrend.dashboard.pages import data as data_page
from ionotrend.dashboard.rendering.markup import table_html
from ionotrend.dashboard.views.controls import Controls
from ionotrend.dashboard.views.data.questions import QuestionBox
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.state import State

GOOD = Upload("good.csv", b"station,year,month,foF2\nRL052,1990,1,7")


def holding(*uploads, **options):
    state = State(random_field())
    state.read_with(**options)
    state.hold(DroppedFiles(uploads))
    return state


def answer(state, value):
    """Through the one control that is on show."""
    controls = Controls(state)
    box = QuestionBox(state, controls)
    data_page.preview(state.analysis)
    controls.sync()
    (control,) = [widget for widget in box.view[1:] if widget.visible]
    if value is None:
        control.clicks += 1
    else:
        control.value = getattr(control, "options", {}).get(value, value)
    return control.label


def test_an_answer_corrects_only_the_file_in_question():
    state = holding(GOOD, Upload("dates.csv", b"station,date,foF2\nJR055,01/02/1990,7\nJR055,01/03/1990,8"))
    assert "dates.csv" in data_page.preview(state.analysis).title
    assert answer(state, "day-first") == "Date order"
    assert [upload.corrections for upload in state.dropped_files.uploads] == [None, ReadOptions(date_order="day-first")]


def test_a_table_with_no_header_is_settled_column_by_column():
    state = holding(Upload("JR055.txt", b"3 1990 1 7.1\n4 1990 2 7.2\n"))
    asked = [answer(state, value) for value in ("2 (only the year)", "4")]
    assert asked == ["Time column", "Value column"]
    assert dict(state.dropped_files.uploads[0].corrections.columns) == {"year": "2", "value": "4"}


def test_a_question_from_the_monthly_values_is_asked_too():
    state = holding(Upload("large.csv", b"station,year,month,foF2\nRL052,1990,1,7100\nRL052,1990,2,7200"))
    assert answer(state, "kHz") == "Unit"
    assert state.dropped_files.outcome(ReadOptions()).records.values.tolist() == [[7.1, 7.2]]


def test_an_option_that_cannot_apply_is_cleared():
    state = holding(Upload("giro.txt", archives.giro(archives.hourly(20)).encode(), ReadOptions(year=1990)))
    assert answer(state, None) == "Clear “Year”"
    assert state.dropped_files.uploads[0].corrections is None


def soundings(longitude, peak):
    rows = (
        f"A,35,{longitude},1990-01-{day:02d} {hour:02d}:00,{6 + 3 * np.cos((hour - peak) * np.pi / 12):.2f}"
        for day in range(1, 16)
        for hour in range(24)
    )
    fills = (f"A,35,{longitude},1990-02-{day:02d} {peak:02d}:00,999.9" for day in range(1, 28))
    return Upload("soundings.csv", "\n".join(["station,lat,lon,time,foF2", *rows, *fills]).encode())


def test_the_daily_curve_is_in_local_time_and_its_window_wraps_at_midnight():
    layers = data_page.dropped_daily(holding(soundings(138, 4), hour=0, window=4).analysis).layers
    curve, window = layers["station 1"].data, layers["window"].data
    assert (curve["x"][curve["y"].argmax()], curve["y"].max()) == pytest.approx((13.2, 9))
    assert (window["left"], window["right"]) == ([-0.5, 22], [2, 23.5])


def test_each_check_against_physics_stands_out():
    rows = (f"JR055,-54.6,13.4,2099,{month},7,x" for month in range(1, 13))
    odd = Upload("odd.csv", "\n".join(["station,lat,lon,year,month,foF2,remark", *rows]).encode())
    table = data_page.file_notes(holding(odd, soundings(0, 1)).analysis)
    marked = [note.startswith(WARNING) for note in table.frame["Note"]]
    assert marked[:5] == [True, True, True, True, False]
    assert table_html(table).count('class="warning"') == 4
