import io
import zipfile
from pathlib import Path

import archives
import pytest

from ionotrend.core import ReadOptions
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.previews import MOST_OF_AN_UPLOAD, previews_of

INPUTS = Path(__file__).parents[2] / "inputs" / "tables"


def meanings(text, *others, **options):
    return previews_of([Upload("a.csv", text.encode(), ReadOptions(**options)), *others])[0].meanings


def test_each_column_is_accounted_for():
    text = "station,lat,lon (W),time (JST),foF2 (kHz),remark\n"
    text += "A,35,135,1990-01-01 12:00,7100,x\nA,35,135,1990-01-01 13:00,7200,y"
    expected = ("station", "latitude", "longitude, west positive", "time, JST", "foF2, kHz → MHz", "not used")
    assert meanings(text) == expected


def test_a_file_in_question_shows_what_is_settled():
    text = "station,year,month,foF2,hmF2\nRL052,2020,1,5,300\n"
    assert meanings(text) == ("station", "year", "month", "not settled", "not settled")
    assert meanings(text, columns={"value": "hmF2"})[3:] == ("not used", "hmF2, km")
    assert meanings("year,year,foF2\n1990,1991,5\n") == ("not settled",) * 3


def test_a_wide_table_knows_the_stations_that_came_with_it():
    stations = Upload("stations.csv", b"station,lat,lon\nAA,1,2\nBB,3,4")
    found = meanings("year,month,AA,BB\n1990,1,5,6\n", stations, quantity="foF2")
    assert found[2:] == ("foF2, MHz, at AA", "foF2, MHz, at BB")


@pytest.mark.parametrize("rows", [archives.hourly(1), {}])
def test_an_archives_header_is_never_shown(rows):
    text = archives.giro(rows).replace("\n", "\n# Requested by someone@example.org\n", 1)
    (preview,) = previews_of([Upload("giro.txt", text.encode())])
    assert "example.org" not in repr(preview)
    assert bool(preview.rows) != bool(preview.problem)


def test_an_index_shows_the_column_that_was_taken():
    (preview,) = previews_of([Upload("flux.csv", b"date,F30,F30 error\n1990-01,120.5,2\n1990-02,130.1,3")])
    assert (preview.headers, preview.rows[0]) == (("Month", "F30"), ("1990-01", "120.5"))


def test_sheets_and_members_are_shown_up_to_a_bound():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for number in range(MOST_OF_AN_UPLOAD + 5):
            archive.writestr(f"{number}.csv", "year,month,foF2\n1990,1,5")
    workbook = Upload("book.xlsx", (INPUTS / "sheet_per_station.xlsx").read_bytes())
    found = previews_of([Upload("many.zip", packed.getvalue()), workbook, Upload("cut.zip", b"PK\x03\x04")])
    assert sum(each.upload == "many.zip" for each in found) == MOST_OF_AN_UPLOAD
    assert sum(each.name.startswith("book.xlsx, sheet") and bool(each.rows) for each in found) > 1
    assert "cannot be read" in found[-1].problem
