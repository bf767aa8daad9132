"""A title, a comment or a footer that bears on a number is applied or asked about, and any other is not."""

import io
import time
import zipfile

import pytest

from ionotrend.core import InputError, ReadOptions, read_records, read_solar
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.tables import blocks

MONTHS = "year,month,foF2\n1990,1,7.1\n1990,2,7.2\n"


def typed(text, name="JR055.csv", **options):
    return read_records(Upload(name, text.encode()), options=ReadOptions(**options))


def values(records):
    return records.to_frame()["value"].tolist()


def monthly(header, *cells):
    return f"year,month,{header}\n" + "".join(f"1990,{month},{cell}\n" for month, cell in enumerate(cells, 1))


def hours_east(above="", below="", header="time", **options):
    """Each value tells its clock's hour, and noon at Greenwich is read."""
    rows = "".join(f"1990-01-0{day} {hour:02}:00,{hour + 1}\n" for day in (1, 2) for hour in range(24))
    records = typed(f"{above}\n{header},foF2\n{rows}{below}\n", position=(50, 0), min_days=1, **options)
    return values(records)[0] - 13, " ".join(records.notes)


@pytest.mark.parametrize(
    ("line", "east"),
    [
        ("# Time zone: +2", 2),
        ("# Time zone: Europe/Athens", 2),
        ("# Time zone: UTC+2", 2),
        ("# utc_offset: -3", -3),
        ("# UTC offset: +02:00", 2),
        ("# Times are 2 hours ahead of UTC", 2),
        ("# 5 h behind GMT", -5),
        ("# Time: 45°E", 3),
        ("# 75 W meridian time", -5),
        ("# Время московское", 3),
        ("Times are Central European Time", 1),
        ("# Japan Standard Time (JST, UT+9)", 9),
        ("# Local time (UT+9)", 9),
        ("# Created 2024-03-01 10:22 CET; times in JST", 9),
    ],
)
@pytest.mark.parametrize("where", ["above", "below"])
def test_a_zone_is_applied(line, east, where):
    found, notes = hours_east(**{where: line})
    assert found == east
    assert "the times were taken as" in notes
    assert hours_east(**{where: line}, time_zone="UT")[0] == 0


@pytest.mark.parametrize(
    "line",
    [
        "# Created 2024-03-01 10:22 CET",
        "# Downloaded on Fri Mar 1 10:22:01 EST 2024",
        "# Sounding time series, with an integration time of 15 s",
        "# Start time: 1990-01-01",
        "# Position 54.6 N 13.4 E",
        "",
    ],
)
def test_ut_is_assumed_aloud(line):
    found, notes = hours_east(line)
    assert found == 0
    assert "UT was assumed" in notes


@pytest.mark.parametrize(
    "line", ["# Tehran time", "# Local standard time", "# Time zone: 5", "# LT = UT + 2", "# Times in IRST", "# IST"]
)
def test_a_doubtful_zone_is_asked_about(line):
    with pytest.raises(InputError, match=r"line 1.*time_zone="):
        hours_east(line)
    assert hours_east(line, time_zone="2")[0] == 2


@pytest.mark.parametrize(("header", "east"), [("LT", 2), ("time (UT)", 0)])
@pytest.mark.parametrize("line", ["# LT = UT + 2 h", "# UT = LT - 2"])
def test_a_remark_defines_local_time(line, header, east):
    assert hours_east(line, header=header)[0] == east


def test_an_answered_zone_is_not_called_unknown():
    assert "not understood" not in hours_east(header="time (IST)", time_zone="2")[1]


def test_a_remark_in_a_later_block_bears_on_the_first(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 200)
    assert hours_east(below="# Times are CET")[0] == 1


@pytest.mark.parametrize(
    "title",
    [
        "Station: Port Stanley (51.7S, 57.8W)",
        "Lat 51 deg 42 min S, Lon 57 deg 48 min W",
        "Latitude: 51 42 S  Longitude: 57 48 W",
        "Lat: 51°42'S Lon: 57°48'00\"W",
        "Latitude: 51.7 deg S, Longitude: 57.8 degrees west",
        "Lat: -51,7  Lon: -57,8",
        "Latitude (S): 51.7\n# Longitude: 57.8 (west)",
        "Geomagnetic: 40.9S 10.1E\n# Geographic: 51.7S 302.2E",
        "Lat -51.7 Lon 57.8\n# Longitude is positive west",
    ],
)
def test_positions_in_titles(title):
    records = typed(f"# {title}\n{MONTHS}", "table.csv")
    assert (records.latitude[0], records.longitude[0] % 360) == pytest.approx((-51.7, 302.2))


@pytest.mark.parametrize(
    "title", ["26,9° S; 65,4° O", "Lat 26.9 Lon 65.4 O", "Lat 0.9 rad Lon 0.2 rad", "Lat 48.9 Lon 320.1 (geomagnetic)"]
)
def test_a_doubtful_position_is_not_taken(title):
    with pytest.raises(InputError, match="position="):
        typed(f"# {title}\n{MONTHS}", "table.csv")


@pytest.mark.parametrize(
    ("line", "longitude"),
    [
        ("Longitude is positive west", -105.3),
        ("West positive", -105.3),
        ("Longitudes in degrees west", -105.3),
        ("Longitude: east positive, west negative", 105.3),
        ("Coordinates are positive north and east", 105.3),
        ("The zonal wind is positive west", 105.3),
    ],
)
def test_the_sign_of_longitude(line, longitude):
    inside = typed(f"# {line}\nstation,lat,lon,date,foF2\nA,40,105.3,1990-01,7\n")
    stations = Upload("stations.csv", f"# {line}\nstation,lat,lon\nA,40,105.3\n".encode())
    beside = read_records(Upload("A.csv", MONTHS.encode()), stations)
    assert [*inside.longitude, *beside.longitude] == pytest.approx([longitude] * 2)


@pytest.mark.parametrize(("header", "cell", "latitude"), [("colatitude", 50, 40), ("lat (DD.MM)", -51.42, -51.7)])
def test_other_latitudes(header, cell, latitude):
    assert typed(f"station,{header},lon,date,foF2\nA,{cell},10,1990-01,7\n").latitude[0] == pytest.approx(latitude)


@pytest.mark.parametrize(
    ("first", "second"), [("Station: JR055", "Station: SL051"), ("Site: A", "Site: B"), ("54N 13E", "51N 1W")]
)
def test_two_stations_never_become_one(first, second):
    with pytest.raises(InputError, match=r"line 5.*a file of its own"):
        typed(f"# {first}\n{MONTHS}# {second}\n{MONTHS.replace('1990', '1991')}", "table.csv", position=(50, 0))


def test_the_code_comes_from_a_remark_or_a_folder():
    assert typed(f"# Station: JR055\n{MONTHS}# Station: JR055\n", "table.csv").stations == ("JR055",)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("JR055/1990.csv", MONTHS)
    assert read_records(Upload("all.zip", packed.getvalue())).stations == ("JR055",)


@pytest.mark.parametrize(
    ("line", "header", "expected"),
    [
        ("Missing values: 88.8", "TEC", [62, 12]),
        ("_FillValue = 12", "TEC", [62, 88.8]),
        ("88.8 = no data", "temperature", [62, 12]),
        ("Gaps are marked with 88.8 or 12", "TEC", [62]),
        ("TEC in units of 0.1 TECU", "TEC", [6.2, 8.88, 1.2]),
        ("scale_factor = 0.1; missing = 88.8", "TEC", [6.2, 1.2]),
        ("Values are in tenths of a degree", "temperature", [6.2, 8.88, 1.2]),
        ("Values multiplied by 10", "TEC", [6.2, 8.88, 1.2]),
        ("Divide by 10 to get MHz", "foF2", [6.2, 8.88, 1.2]),
        *(
            (line, "TEC", [62, 88.8, 12])
            for line in (
                "Data are missing for 12 months",
                "No data in month 12",
                "Number of missing values: 12",
                "foE: missing = 12",
                "hmF2 multiplied by 10",
                "Resolution: steps in 0.1 TECU",
                "Converted from units of 0.1 TECU",
                "Times in 0.1 h",
                "TEC in 10^16 el/m^2",
            )
        ),
        ("TEC in units of 0.1 TECU", "TEC (0.1 TECU)", [62, 88.8, 12]),
    ],
)
@pytest.mark.parametrize("form", ["# {line}\n{table}", "{table}# {line}\n"])
def test_codes_and_scales(line, header, expected, form):
    assert values(typed(form.format(line=line, table=monthly(header, 62, 88.8, 12)))) == pytest.approx(expected)


@pytest.mark.parametrize("line", ["scale factor: 10", "TEC x 10", "Values were divided by 10"])
def test_a_doubtful_scale_is_asked_about(line):
    text = f"# {line}\n{monthly('TEC', 62, 64)}"
    with pytest.raises(InputError, match=r"line 1.*unit="):
        typed(text)
    assert values(typed(text, unit="TECU")) == [62, 64]


def test_a_count_is_not_taken_for_a_code():
    with pytest.raises(InputError, match="'# missing value = 12'"):
        typed(f"# Missing values: 12\n{monthly('TEC', 62, 12)}")


@pytest.mark.parametrize(
    ("line", "header", "expected"),
    [
        ("missing = 180", "F10.7", (90,)),
        ("values multiplied by 10", "Ap", (9, 18)),
        ("Series D (URSI) flux, multiplied by 0.9", "F10.7", (100, 200)),
        ("For flux adjusted to 1 AU see the other file", "F10.7", (90, 180)),
    ],
)
def test_indices(line, header, expected):
    series = read_solar(Upload("index.csv", f"# {line}\n{monthly(header, 90, 180)}".encode()))
    assert [value for value in series.values if value] == pytest.approx(expected)
    assert series.notes


@pytest.mark.parametrize(
    "text",
    [
        MONTHS + "Mean,,7.15\n\nSource: IAP\n",
        MONTHS.replace(",", " ") + "Source: IAP, 2020\n",
        '"year" "month" "foF2"\n"1" 1990 1 7.1\n"2" 1990 2 7.2\n',
        ",foF2\n,JR055\ntime,\n1990-01-01,7.1\n1990-02-01,7.2\n",
        ",1990-01-01,1990-02-01\nJR055,7.1,7.2\n",
        "Jan Feb\n1990 7.1 7.2\n1991 NA NA\n",
        "Year,J,F,M,A,M,J,J,A,S,O,N,D\n1990,7.1,7.2,,,,,,,,,,\n",
        "datenum,foF2\n726848,7.1\n726879,7.2\n",
        "MJD2000,foF2\n-3652,7.1\n-3621,7.2\n",
        "日期,foF2\n1990年1月,7.1\n1990年2月,7.2\n",
        "date,foF2\n15.I.1990,7.1\n15.II.1990,7.2\n",
        "Jahr;Monat;foF2 [kHz]\n1990;1;7.100\n1990;2;7\u202f200\n",
        monthly("foF2", "0.71D+01", "7.2 ± 0.3", "*****"),
    ],
)
def test_other_habits(text):
    frame = typed(text).to_frame()
    assert frame[["year", "month", "value"]].to_numpy().tolist() == [[1990, 1, 7.1], [1990, 2, 7.2]]


@pytest.mark.parametrize(
    "text",
    [
        "date,time,AM/PM,foF2\n1990-01-05,12:00,AM,3\n1990-01-05,12:00,PM,7\n",
        ",Hour (UT+2),,\ndate,12,13,14\n1990-01-05,3,3,7\n1990-01-06,3,3,7\n",
    ],
)
def test_other_clocks(text):
    assert values(typed(text, position=(50, 0), min_days=1)) == [7]


@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ((MONTHS + ",,7.15\n").encode(), "put # before it"),
        ("Год;Месяц;foF2\n1990;1;7,1\n".encode("cp1251"), "encoding="),
        (b"date (MJD1950),foF2\n14610,7.1\n", "days since"),
    ],
)
def test_advice(content, advice):
    with pytest.raises(InputError, match=advice):
        read_records(
            Upload("JR055.csv", content), options=ReadOptions(columns={"time": "1"} if b"JD" in content else {})
        )


@pytest.mark.parametrize("piece", ["1", "1 ", "lat 1", "in ", "missing 1, ", "station ", "mag ", "( ", "A"])
def test_long_remarks_do_not_stall(piece):
    start = time.process_time()
    typed(f"# {piece * 5000}\n{MONTHS}# {piece * 5000}.\n", "table.csv", position=(50, 0))
    assert time.process_time() - start < 3
