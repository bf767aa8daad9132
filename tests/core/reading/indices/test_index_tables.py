"""Any table of an index gives its true values, or is refused."""

import calendar
import io
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from ionotrend.core import InputError, ReadOptions, read_solar
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.questions import Question

FOLDER = Path(__file__).parents[3] / "inputs" / "tables"


def read(content, index=None, name="file.csv", **options):
    return read_solar(Upload(name, content.encode()), index, options=ReadOptions(**options))


@pytest.mark.parametrize(
    ("file", "name", "values", "note"),
    [
        ("fills", "F10.7", (181.2, None, None, None, 176.4), "3 fill values"),
        ("third_column", "sunspot number", (12, 13), "not used: n"),
        ("uncertainty", "MgII", (0.1655, 0.1641), "not used: uncertainty"),
        ("ymd", "F30", (120.5, 130.1), ""),
        ("month_names", "F30", (120.5, 130.1), ""),
        ("title", "F10.7", (120.5, 130.1), ""),
        ("trailing_comma", "F30", (120.5, 130.1), ""),
    ],
)
def test_typed_tables(file, name, values, note):
    series = read_solar(FOLDER / f"solar_{file}.csv")
    assert (series.name, series.first_month, series.values) == (name, 12 * 1990, values)
    assert note in series.notes[0] if note else not series.notes


def test_a_bad_cell_is_named():
    with pytest.raises(InputError, match="line 2: F30 holds '#DIV/0!'"):
        read_solar(FOLDER / "solar_bad_cell.csv")


def test_a_years_value_serves_its_months():
    series = read_solar(FOLDER / "solar_yearly.csv")
    assert (series.first_month, series.values[:13]) == (12 * 1978, (124.5,) * 12 + (143.0,))
    assert "yearly" in series.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "date,F30 (sfu)\n1990-01-15,80\n1990-02-15,90.5\n",
        "1990 1 80\n1990 2 90.5\n",
        "1990 Jan 80\n1990 Feb 90.5\n",
        "1990 1 15 80\n1990 2 15 90.5\n",
        "01/1990;80\n02/1990;90,5\n",
        "t,value\n199001,80\n199002,90.5\n",
        "date,index\n1990-01,80\n1990-02,90.5\nSource: my notes\n",
        "date,F30\n1990-01,80\n1990-02,90.5\nTotal,170.5\n",
        "year,Jan,Feb,Mar\n1990,80,90.5,\n",
        "date,F30 (0.1 sfu)\n1990-01,800\n1990-02,905\n",
        "date,F30\n,sfu x 10\n1990-01,800\n1990-02,905\n",
        "date,parameter,value\n1990-01,Ap,7\n1990-01,F30,80\n1990-02,F30,90.5\n",
        "date,F30_adj,F30_obs\n1990-01,70,80\n1990-02,70,90.5\n",
    ],
)
def test_shapes_and_units(content):
    series = read(content, name="F30.txt")
    assert (series.name, series.unit, series.first_month, series.values) == ("F30", "sfu", 12 * 1990, (80, 90.5))


def test_a_workbook_with_a_sheet_an_index():
    with pd.ExcelWriter(content := io.BytesIO()) as writer:
        for sheet, value in (("Ap", 7), ("F30", 80)):
            pd.DataFrame({"year": [1990], "month": 1, "value": value}).to_excel(writer, sheet_name=sheet, index=False)
    workbook = Upload("indices.xlsx", content.getvalue())
    assert (read_solar(workbook).values, read_solar(workbook, "Ap").values) == ((80,), (7,))


def test_unknown_columns_are_asked_about_and_chosen_by_header_or_position():
    content = "date,east,west\n1990-01,1,2\n1990-02,3,4\n"
    with pytest.raises(Question) as asked:
        read(content)
    assert (asked.value.option, asked.value.choices) == ("columns.value", ("east", "west"))
    assert read(content, "West") == read(content, "3") == read(content, columns={"value": "west"})
    assert read(content, "west").values == (2, 4)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,F30\n1990-01,80\n", "no F10.7, only F30"),
        ("date,F10.7 smoothed\n1990-01,80\n", "no F10.7, only F10.7 smoothed"),
        ("date,F10.7,F107\n1990-01,80,90\n", "several columns"),
        ("date,F10.7\n1990-01,1200\n", "impossible for F10.7"),
        ("date,F10.7 (Jy)\n1990-01,120\n", "not a known unit"),
        ("year,part,F10.7\n1990,a,80\n1990,b,90\n1990,c,95\n", "repeat a date"),
    ],
)
def test_nothing_else_is_passed_off_as_the_index(content, message):
    with pytest.raises(InputError, match=message):
        read(content, "F10.7")


def test_impossible_values_are_counted_and_anomalies_are_kept():
    series = read("date,F30\n1990-01,80\n1990-02,8000\n1990-03,90\n")
    assert (series.values, series.notes[0][:18]) == ((80, None, 90), "1 impossible value")
    assert read("date,F30\n1990-01,-3.5\n1990-02,0\n1990-03,4\n").values == (-3.5, 0, 4)


TRUTH = {1: 120.5, 2: None, 3: 98.2, 4: 143.7, 5: 101.1}
DATES = {
    ("date",): lambda month, day: [f"1990-{month:02d}-{day:02d}"],
    ("Datum",): lambda month, day: [f"{day:02d}.{month:02d}.1990"],
    ("Date",): lambda month, day: [f"{month}/{day}/1990"],
    ("when",): lambda month, day: [f"1990{month:02d}{day:02d}"],
    ("year", "month", "day"): lambda month, day: ["1990", str(month), str(day)],
    ("day", "Mon", "Yr"): lambda month, day: [str(day), calendar.month_abbr[month], "1990"],
    ("year", "part", "day"): lambda month, day: ["1990", str(month), str(day)],
    ("year", "doy"): lambda month, day: ["1990", str(pd.Timestamp(1990, month, day).day_of_year)],
    ("MJD",): lambda month, day: [str(47891 + pd.Timestamp(1990, month, day).day_of_year)],
}
# Each header, and what the numbers under it are multiplied by.
HEADERS = {
    **dict.fromkeys(("F30", "f30_c", "F30(sfu)", "F30_obs", "1GHz", "value", "F30(foo)"), 1),
    **dict.fromkeys(("F30(0.1sfu)", "F30(x10)", "F30_scaled", "F30(dsfu)"), 10),
    "F30_smoothed": 0.9,
}


@settings(max_examples=120)
@given(
    dates=st.sampled_from(list(DATES)),
    header=st.sampled_from(list(HEADERS)),
    days=st.sampled_from([[1], [15], range(1, 15)]),
    separator=st.sampled_from([",", ";", "\t", " "]),
    fill=st.sampled_from(["", "NaN", "-1", "0", "999.9", "-9999", "1.0E33", "---", "#N/A"]),
    extra=st.sampled_from([None, "n", "uncertainty", "F10.7", "F30_adj", "other"]),
    title=st.sampled_from(["", "Daily flux\n", "# made in 2020\n\n"]),
    flips=st.fixed_dictionaries(dict.fromkeys(("comma", "newest first", "extra first", "crlf"), st.booleans())),
)
def test_one_truth_in_any_habits(dates, header, days, separator, fill, extra, title, flips):
    def line(time, value, other):
        values = [value] if extra is None else [other, value] if flips["extra first"] else [value, other]
        return separator.join([*time, *values]) + ("\r\n" if flips["crlf"] else "\n")

    def number(value):
        text = fill if value is None else f"{value * HEADERS[header]:g}"
        return text.replace(".", ",") if flips["comma"] and separator != "," else text

    rows = [line(DATES[dates](month, day), number(value), "77") for month, value in TRUTH.items() for day in days]
    content = title + line(dates, header, extra) + "".join(rows[:: -1 if flips["newest first"] else 1])
    try:
        series = read(content, "F30")
    except InputError:
        event("refused")
        assert not (header == "F30" and dates == ("date",) and fill), content
    else:
        event("read")
        assert (series.first_month, series.values) == (12 * 1990, tuple(TRUTH.values())), content
