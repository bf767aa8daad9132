"""Small made-up tables, each of a kind that was once misread or refused."""

import json

import numpy as np
import pandas as pd
import pytest
from samples import ROOT

from ionotrend.core import InputError, Quantity, ReadOptions, Records, fit_trend, read_records
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.dashboard.commands.main import main

INPUTS = ROOT / "tests" / "inputs"
FOF2 = {"quantity": "foF2"}
TWO_MONTHS = {(1990, 1): 7.1, (1990, 2): 7.2}


def read(name, **options):
    path = next(INPUTS.glob(f"*/{name}"))
    return read_records(path, path.parent / "stations.csv", options=ReadOptions(**options))


def by_month(records):
    return {(year, month): value for year, month, value in records.to_frame()[["year", "month", "value"]].to_numpy()}


def typed(text, name="table.csv", **options):
    return read_records(Upload(name, text.encode()), options=ReadOptions(**options))


@pytest.mark.parametrize("name", sorted(path.name for path in INPUTS.glob("tables/h_*.csv")))
def test_noon_is_found_however_the_time_is_written(name):
    records = read(name, **({"time_zone": "9"} if "offset" in name else {}))
    assert by_month(records) == {(1990, 1): 8.0}
    assert not any("odd local time" in note for note in records.notes)


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("lon_west_hdr.csv", (40, -105.3)),
        ("hemi_cols.csv", (-35.3, -58.5)),
        ("geomag_lat.csv", (52.1, 10.5)),
        ("lat_rad.csv", (52.1, 10.5)),
        ("dm.csv", (52.1, -10.5)),
        ("dm_colon.csv", (52.1, -10.5)),
        ("lat_N_hdr.csv", (40, 10)),
    ],
)
def test_positions(name, position):
    records = read(name)
    assert (*records.latitude, *records.longitude) == pytest.approx(position, abs=0.02)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        *((name, {}, TWO_MONTHS) for name in ("letters.csv", "decyear_in_year.csv", "yyyyddd.csv", "unix.csv")),
        ("month_es.csv", {}, TWO_MONTHS),
        ("sheet_per_q.xlsx", FOF2, TWO_MONTHS),
        ("sheet_per_q2.xlsx", FOF2, TWO_MONTHS),
        *((name, {}, TWO_MONTHS | {(1990, 3): 7.3}) for name in ("mjd.csv", "mjd_time.csv")),
        ("month_de.csv", {}, {(1990, 3): 7.1, (1990, 5): 7.2}),
        ("months_across_de.csv", FOF2, {(1990, month + 1): 7 + month / 10 for month in range(12)}),
        ("yyyy_dot_mm.csv", {}, {(1990, month): 7.1 + n / 10 for n, month in enumerate((1, 2, 3, 10, 11, 12))}),
        ("yyyy_dot_mm_sparse.csv", {}, {(1990, 6): 7.1, (1991, 6): 7.2, (1992, 12): 7.3}),
        ("hours_across.csv", FOF2, {(1990, 1): 6.0, (1990, 2): 6.0}),
        ("spec_hours_as_columns.csv", {}, {(1990, month): 8 + month / 10 for month in range(1, 13)}),
        ("years_across.csv", FOF2, {(1990, 1): 7.1, (1991, 1): 7.2, (1990, 2): 7.3, (1991, 2): 7.4}),
        ("minus_one_hmF2.csv", {"quantity": "hmF2", "position": None}, {(1990, 1): 306}),
        ("minus_one_hmF2.csv", {"quantity": "foE"}, {(1990, 1): 3.1}),
        ("doy_no_year.csv", {"year": 2019}, {(2019, 1): 6.6}),
        ("metoffice_station.txt", {"columns": {"value": "tmax"}}, {(2001, n): 7 + 1.5 * n for n in (1, 2, 3, 4, 5, 6)}),
        (
            "headerless_hourly.txt",
            FOF2 | {"columns": {"year": 1, "month": 2, "day": 3, "hour": 4, "value": 9}},
            {(1960, 3): 8.6},
        ),
    ],
)
def test_values(name, options, expected):
    assert by_month(read(name, **options)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "counts"),
    [("wide_text_col.csv", [36, 5]), ("wide_units.csv", [2, 2]), ("sheet_per_station.xlsx", [2, 2])],
)
def test_every_station_of_a_wide_table_or_a_workbook_is_read(name, counts):
    records = read(name, **FOF2)
    assert (records.stations, records.observed.sum(axis=1).tolist()) == (("JR055", "SL051"), counts)
    assert records.values[0, 0] in (7.0, 7.1)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("hmf2_only.csv", {"quantity": "foE"}, "holds hmF2, not foE"),
        *((name, {}, "two-digit year") for name in ("yymmdd05.csv", "yyddd.csv", "jan90.csv", "dmyy.csv")),
        ("doy_no_year.csv", {}, "day of year but no year"),
        ("headerless_hourly.txt", {}, "no header line"),
        ("letters.csv", {"time_zone": "9"}, r"time_zone=\S+ cannot apply"),
        ("letters.csv", {"year": 1990}, r"year=\S+ cannot apply"),
        ("letters.csv", {"position": (1, 2)}, r"position=\S+ cannot apply"),
        ("letters.csv", {"hour": 0}, r"hour=\S+ cannot apply"),
    ],
)
def test_refusals(name, options, message):
    with pytest.raises(InputError, match=message):
        read(name, **options)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("swapped.csv", "the catalogue has it at 54.6, 13.4, so lat and lon look swapped"),
        ("stuck.csv", "S03 (7 for 168 months"),
        ("tec_one_fill.csv", "Dropped 1 (missing-value codes)"),
        ("hmf2_zeros.csv", "Dropped 10 (missing-value codes)"),
        ("geomag_lat.csv", "not used: Lat (geomagnetic)"),
    ],
)
def test_notes(name, note):
    assert note in " ".join(read(name).notes)


def test_dates_in_the_future_are_pointed_out():
    assert "lie in the future, up to 2150-01" in typed("station,date,foF2\nJR055,2150-01,7").notes[-1]


def test_a_fill_value_leaves_the_trend_as_it_was():
    clean, filled = (fit_trend(read(name)) for name in ("tec_clean.csv", "tec_one_fill.csv"))
    assert abs(filled.trend - clean.trend) < 0.1 * clean.standard_error


def test_a_fill_value_is_known_before_its_unit_is_converted():
    records = typed("station,date,foF2 (kHz)\nJR055,1990-01,7100\nJR055,1990-02,9999")
    assert by_month(records) == {(1990, 1): 7.1}


@pytest.mark.parametrize("name", ["yearly.csv", "yearly_time.csv"])
def test_yearly_values_are_fitted_against_yearly_flux(name, tmp_path, capsys):
    frame, path = pd.read_csv(INPUTS / "tables" / "yearly.csv"), str(INPUTS / "tables" / name)
    flux = solar_series().at(12 * frame["year"].to_numpy()[:, None] + np.arange(12)).mean(axis=1)
    expected = np.linalg.lstsq(np.column_stack([flux**0, flux, frame["year"]]), frame["foF2"], rcond=None)[0][2]
    assert main(["convert", path, "-o", str(tmp_path / "converted.csv")]) == 0
    assert main(["trend", str(tmp_path / "converted.csv"), "--method", "ols", "--model", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["trend"] == pytest.approx(expected)
    assert np.isfinite(fit_trend(read(name)).standard_error)
    for command in ("components", "correlate"):
        assert main([command, path]) == 2
        assert "yearly values" in capsys.readouterr().err


def test_records_before_the_flux_give_that_reason(capsys):
    assert main(["trend", str(INPUTS / "tables" / "before_flux.csv"), "--by-station"]) == 2
    assert "F10.7 (1957-10 to" in capsys.readouterr().err


@pytest.mark.parametrize(("quantity", "first_year"), [(Quantity("tmax", "degC"), 1948), (Quantity(), 1957)])
def test_the_weather_loses_no_years_to_the_default_proxy(quantity, first_year):
    values = np.random.default_rng(0).normal(10, 1, (1, 12 * 60))
    records = Records(("A",), ("A",), np.array([51.0]), np.array([0.0]), 12 * 1948, values, quantity)
    assert fit_trend(records).records.years[0] == first_year


@pytest.mark.parametrize(
    ("header", "cell", "option"),
    [
        ("time (CST),foF2", "1990-01-{day:02d} {hour:02d}:00,7", "time_zone"),
        ("time (Zorktime),foF2", "1990-01-{day:02d} {hour:02d}:00,7", "time_zone"),
        ("date,Tunti,foF2", "1990-01-{day:02d},{hour},5.{hour}", "columns.hour"),
        ("time,foF2 (zork)", "1990-01-{day:02d} {hour:02d}:00,7", "unit"),
        ("time,foE", "1990-01-{day:02d} {hour:02d}:00,350", "unit"),
        ("time,foF2", "400{day:02d}.{hour:02d},7", "date_format"),
    ],
)
def test_what_could_change_a_number_is_asked_for(header, cell, option):
    rows = ("JR055," + cell.format(day=day, hour=hour) for day in range(2, 14) for hour in range(24))
    with pytest.raises(InputError) as question:
        typed("\n".join([f"station,{header}", *rows]))
    assert question.value.option == option


@pytest.mark.parametrize("unit", ["y", "ms", "(", "-", "1", "UT "])
def test_a_header_of_one_thing_repeated_does_not_stall_the_reader(unit):
    assert by_month(typed(f"station,date,foF2,{unit * 5000}z\nJR055,1990-01,7,a")) == {(1990, 1): 7}
