import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from archives import hourly, noon_medians, table
from hypothesis import given
from hypothesis import strategies as st
from samples import random_field

from ionotrend.core import InputError, Quantity, ReadOptions, fit_trend, read_records
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.saving.csv_tables import monthly_csv

CLEAN = """station,name,lat,lon,year,month,foF2
09429,Tromsø,51.5,-105.3,1990,1,5.25
09429,Tromsø,51.5,-105.3,1990,2,6.5
CD2,Rome,41.8,12.5,1990,1,7.75
"""
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
NASTY = ["<img src=x onerror=alert(1)>", "=1+1", "$x^$", "'quoted", "@a,b", "-1", "#5", 'say "hi"']


def read(*contents, stations=None, **options):
    uploads = [Upload(f"file{i}", part.encode() if isinstance(part, str) else part) for i, part in enumerate(contents)]
    return read_records(uploads, stations and Upload("stations", stations.encode()), options=ReadOptions(**options))


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame(), check_exact=True)


def written(frame, kind):
    if kind in ("xlsx", "parquet"):
        buffer = io.BytesIO()
        frame.to_excel(buffer, index=False) if kind == "xlsx" else frame.rename(columns=str).to_parquet(buffer)
        return buffer.getvalue()
    separator, decimal = {"csv": ",.", "tsv": "\t.", "blanks": " .", "semicolons": ";,", "pipes": "|."}[kind]
    return frame.to_csv(index=False, sep=separator, decimal=decimal, na_rep="NaN")


def laid_out(frame, layout):
    frame = frame.rename(columns={"value": "foF2"})
    dated = frame.assign(
        date=[f"{year}-{month:02d}" for year, month in zip(frame["year"], frame["month"], strict=True)]
    )
    if layout == "dated":
        return dated.drop(columns=["year", "month"])
    if layout == "by station":
        return dated.pivot(index="date", columns="station", values="foF2").reset_index()
    if layout == "by month of year":
        wide = frame.pivot(index=["station", "lat", "lon", "year"], columns="month", values="foF2")
        return wide.rename(columns=lambda month: MONTHS[month - 1]).reset_index()
    if layout == "by month":
        return dated.pivot(index=["station", "lat", "lon"], columns="date", values="foF2").reset_index()
    return frame


@pytest.mark.parametrize("layout", ["long", "dated", "by station", "by month of year", "by month"])
@given(
    seed=st.integers(0, 999), kind=st.sampled_from(["csv", "tsv", "blanks", "semicolons", "pipes", "xlsx", "parquet"])
)
def test_random_records_read_back(layout, seed, kind):
    frame = random_field(seed, 4, 15, missing=0.3).to_frame().round(3)
    positions = frame[["station", "lat", "lon"]].drop_duplicates().to_csv(index=False)
    found = read(written(laid_out(frame, layout), kind), stations=positions, decimal="comma")
    pd.testing.assert_frame_equal(found.to_frame(), frame, check_exact=True)


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows code page": CLEAN.encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "title rows": "Noon values by station, year and month\nMade: 2020\n\n" + CLEAN,
    "units row": CLEAN.replace("foF2\n", "foF2\n,,deg,deg,,,MHz\n"),
    "units row with dashes": CLEAN.replace("foF2\n", "foF2\n-,-,deg,deg,-,-,-\n"),
    "line break in a cell": CLEAN.replace("09429,Tromsø", '09429,"Tromsø\n"'),
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,,\n  \n"),
    "spaces": CLEAN.replace(",", " , "),
    "old Mac": CLEAN.replace("\n", "\r"),
    "other headers": CLEAN.replace(
        "station,name,lat,lon,year,month,foF2", "URSI,Station,Latitude,LONG,YEAR,Month,foF2 (MHz)"
    ),
    "commented header": "# " + CLEAN + "# the end\n",
    "joined": CLEAN + CLEAN,
    "longitude 0-360": CLEAN.replace("-105.3", "254.7", 1),
    "compass": CLEAN.replace("-105.3", "105.3W").replace("51.5", "51.5° N"),
    "kHz": CLEAN.replace("foF2", "foF2 [kHz]")
    .replace("5.25", "5250")
    .replace("6.5\n", "6500\n")
    .replace("7.75", "7750"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(
        **{"../../a.csv.gz": gzip.compress(CLEAN.encode()), "README": "Nothing to see here.", "__MACOSX/._a": "\0"}
    ),
}


@pytest.mark.parametrize("way", SAVED)
def test_as_people_save_it(way):
    found, clean = read(SAVED[way]), read(CLEAN)
    assert_same(found, clean)
    assert (found.names, found.quantity) == (clean.names, Quantity("foF2", "MHz"))


@pytest.mark.parametrize("mark", ["", "NaN", "---", "-999", "9999", "1.0E33", "0"])
def test_missing_marks(mark):
    records = read(CLEAN + f"CD2,Rome,41.8,12.5,1990,2,{mark}\n")
    assert_same(records, read(CLEAN))
    assert "Read 4 rows and kept 3" in records.notes[0]


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%Y %H:%M",
        "%Y/%m/%d %H:%M",
        "%d %b %Y %H:%M",
        "%Y%m%d%H%M",
    ],
)
def test_date_spellings(spelling):
    np.testing.assert_allclose(read(table(hourly(20), spelling=spelling)).values[0], noon_medians(hourly(20), 0))


@pytest.mark.parametrize(
    ("headers", "spelling"),
    [("year,month,day,hour", "%Y,%m,%d,%H"), ("Date,Time", "%Y-%m-%d,%H:%M"), ("yr,doy,UT", "%Y,%j,%H")],
)
def test_times_in_several_columns(headers, spelling):
    np.testing.assert_allclose(
        read(table(hourly(), spelling=spelling).replace("time", headers)).values[0], noon_medians(hourly(), 0)
    )


@pytest.mark.parametrize(
    ("content", "cause", "option"),
    [
        ("station,date,foF2\nBC840,03/04/1990,5\nBC840,03/05/1990,6\n", "date_order=", {"date_order": "day-first"}),
        ("station,year,month,foF2,hmF2\nBC840,1990,1,5,300\n", "foF2, hmF2.*columns=", {"columns": {"value": "hmF2"}}),
        ("station\tyear\tmonth\tNmF2\nBC840\t1990\t1\t1,234\n", "decimal=", {"decimal": "point"}),
        (CLEAN.replace("Tromsø", "Москва").encode("cp1251"), "encoding=", {"encoding": "cp1251"}),
        (
            "Ort,Vuosi,Kuukausi,foF2\nBC840,1990,1,5\n",
            "columns=",
            {"columns": {"station": "Ort", "year": "Vuosi", "month": "Kuukausi"}},
        ),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(content, cause, option):
    with pytest.raises(InputError, match=cause):
        read(content)
    assert read(content, **option).observed.any()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("6.5\n", "6,5\n"), "line 3 has more cells"),
        (CLEAN.replace("6.5\n", "6,5,1,2,3\n"), "line 3 has more cells"),
        (CLEAN.replace(",", " ").replace(" 6.5\n", "\n"), "line 3 has fewer cells"),
        (CLEAN.replace("6.5\n", "6_5\n"), "line 3.*not a plain number"),
        ("station,year,month,day,foF2\nBC840,1990,2,30,5\n", "line 2.*no such day"),
        ("station,year,month,foF2\nNOWHERE,1990,2,5\n", "stations="),
    ],
)
def test_damaged_rows_are_never_misread(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_rules_for_fof2_apply_to_it_alone():
    rows = "".join(f"BC840,{1960 + i // 12},{i % 12 + 1},{value}\n" for i, value in enumerate([0, 250, 300, -3] * 40))
    records = read("station,year,month,Temp (°C)\n" + rows)
    assert (records.values[0, :4].tolist(), records.quantity) == ([0, 250, 300, -3], Quantity("Temp", "°C"))
    assert "°C/year" in str(fit_trend(read(monthly_csv(records))))


def test_folders_station_tables_and_an_empty_file(tmp_path):
    (tmp_path / "a.csv").write_text(
        "CODE,YEAR,MONTH,DATE,FREQ,F107,TREND,I,H_NT\n09429,1990,1,1990.04,5,100,1,60,20000\n"
    )
    (tmp_path / "b.csv").touch()
    (tmp_path / "z.txt").write_text("CODE|LON|LAT\n09429|106.4|29.5\n")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for given_paths in (tmp_path, sorted(before)):
        records = read_records(given_paths)
        assert (records.stations, records.latitude[0], records.values[0, 0]) == (("09429",), 29.5, 5)
        assert "b.csv is empty" in " ".join(records.notes)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_codes_and_sites_are_merged_only_on_request():
    content = "station,lat,lon,year,month,foF2\nA,50,10,1990,1,5\nA,55,10,1990,2,6\nB,20,0,1990,1,7\nC,20,0,1990,2,8\n"
    apart = read(content)
    assert apart.stations == ("A@50,10", "A@55,10", "B", "C")
    assert "One code at several positions" in apart.notes[0]
    assert "B and C" in apart.notes[1]
    merged = read(content, merge=["A", ("C", "B")])
    assert (merged.stations, merged.values.tolist()) == (("A", "C"), [[5, 6], [7, 8]])


@pytest.mark.parametrize("name", NASTY)
def test_any_name_survives_conversion_and_is_no_formula(name):
    frame = pd.DataFrame({"station": name, "name": name, "lat": 1, "lon": -2, "year": 1990, "month": [1, 2], "foF2": 5})
    records = read(frame.to_csv(index=False, quoting=1))
    again = read(monthly_csv(records))
    assert records.stations == again.stations == again.names == (name,)
    assert not pd.read_csv(io.StringIO(monthly_csv(records)), dtype=str)["station"][0].startswith(("=", "+", "-", "@"))


def test_a_workbook_with_real_dates_and_a_station_sheet():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [
        ("foF2 at noon",),
        (),
        ("Date", "X1", "X2"),
        *((time, 5.5, 6.5) for time in pd.date_range("1990", periods=3, freq="MS")),
    ]:
        book.active.append(row)
    places = book.create_sheet("Places")
    for row in [("Code", "Lat", "Lon"), ("X1", 1, 2), ("X2", 30, 40)]:
        places.append(row)
    book.save(buffer)
    records = read(buffer.getvalue())
    assert (records.values.tolist(), records.quantity.unit) == ([[5.5] * 3, [6.5] * 3], "MHz")


def test_pieces_of_a_long_file_keep_their_line_numbers(monkeypatch):
    monkeypatch.setattr("ionotrend.core.reading.tables.blocks.BLOCK_CHARACTERS", 2000)
    lines = table(hourly()).splitlines()
    np.testing.assert_allclose(read("\n".join(lines)).values[0], noon_medians(hourly(), 0))
    lines[700] += "x"
    with pytest.raises(InputError, match="line 701"):
        read("\n".join(lines))
