"""Each provider's layout gives the observed index."""

import json
from contextlib import suppress
from pathlib import Path

import archives
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ionotrend.core import InputError, ReadOptions, read_solar
from ionotrend.core.geophysics.solar import solar_series, sun_distance
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.indices import series
from ionotrend.core.reading.loader import load_dataset

FOLDER = Path(__file__).parents[3] / "inputs" / "providers"
JANUARY = 1.0335  # observed over adjusted flux
DAYS = range(1, 13)
CASES = [
    ("nrcan_fluxtable.txt", None, "F10.7", [116.0]),
    ("cls_radio_flux.txt", None, "F30", [76.0]),
    ("cls_radio_flux.txt", "f30", "F30", [77.0]),
    ("cls_radio_flux.txt", "F10.7", "F10.7", [116.0]),
    ("norp_dailyflux.txt", None, "F30", [65.0]),
    ("norp_dailyflux.txt", "2 GHz", "2 GHz", [86.0]),
    ("bremen_mgii.dat", None, "MgII", [0.1516, 0.15455]),
    ("decimal_year_daily.txt", "MgII", "MgII", [0.1516, 0.15455]),
    ("lyman_three_columns.dat", "Lyman-alpha", "Lyman-α", [4.16]),
    ("apf107.dat", "Ap", "Ap", [38.0]),
    ("ig_rz.dat", "IG12", "IG12", list(range(131, 143))),
    ("ig_rz.dat", None, "Rz12", list(range(101, 113))),
    ("swpc_cycle_indices.json", "F10.7", "F10.7", [np.nan, 142.0, 143.0]),
    ("swpc_cycle_indices.json", "sunspots", "sunspot number", [81.0, 82.0, 83.0]),
    ("lisird.json", None, "MgII", [0.2716]),
]
ADJUSTED = {"spidr_flux.dat": 115.0, "apf107.dat": 116.0, "omni2.dat": 106.0}


def read(content, index=None):
    return read_solar(Upload("file", content.encode()), index)


def daily(line):
    return "".join(line.format(day=day) + "\n" for day in DAYS)


@pytest.mark.parametrize(("file", "index", "name", "values"), CASES)
def test_made_up_files(file, index, name, values):
    found = read_solar(FOLDER / file, index)
    assert found.name == name
    np.testing.assert_allclose(found.at(12 * 2001 + np.arange(len(values) + 1)), [*values, np.nan])
    assert not any("1 AU" in note for note in found.notes)


@pytest.mark.parametrize("file", ADJUSTED)
def test_adjusted_flux_is_converted_and_said_to_be(file):
    found = read_solar(FOLDER / file)
    assert (found.name, found.values) == ("F10.7", pytest.approx([ADJUSTED[file] * JANUARY], rel=1e-3))
    assert "converted to observed" in str(found)


def test_the_sun_is_nearest_in_january():
    days = (pd.to_datetime(["2020-01-05", "2020-07-04"]) - pd.Timestamp(0)).days.to_numpy()
    assert sun_distance(days) == pytest.approx([0.98324, 1.01669], abs=1e-4)


@pytest.mark.parametrize("provider", archives.INDEX_LAYOUTS)
def test_observed_index_without_missing_values(provider):
    index, frequency, head, row = archives.INDEX_LAYOUTS[provider]
    monthly, days = {1: 101.5, 2: -1.0, 3: 140.0}, pd.date_range("1990-01-01", "1990-03-31", freq=frequency)
    found = read(head + "".join(row.format(day=day, value=monthly[day.month]) + "\n" for day in days), index)
    assert (found.first_month, found.values) == (12 * 1990, (101.5, None, 140.0))


@pytest.mark.parametrize(
    ("content", "name", "value"),
    [
        (":Product: Daily Solar Data  DSD.txt\n# Date\n" + daily("2001 01 {day:02d} 146 54 -999 * 0"), "F10.7", 146),
        (daily("2001;01;{day:02d};2001.001;  54; -1.0;   3;1"), "sunspot number", 54),
        (daily("2001 1 {day} 2001.001  54 2.0  3 *"), "sunspot number", 54),
        ("".join(f"{year}.5;  54.0; -1.0;   -1;1\n" for year in (2000, 2001, 2002)), "sunspot number", 54),
        ("; MgII\n" + daily("2001.0014 01 {day:02d} 0.1601 0.0003 4"), "MgII", 0.1601),
        (
            "time (Julian Date),irradiance (W/m^2),uncertainty (W/m^2)\n"
            + "".join(f"{2451910 + day}.0,0.0081,0.0006\n" for day in DAYS),
            "irradiance",
            0.0081,
        ),
        (json.dumps({"datetime": [f"2001-01-{d:02d}T00:00:00Z" for d in DAYS], "Fobs": [146] * 12}), "F10.7", 146),
    ],
    ids=["SWPC", "SILSO daily", "SILSO text", "SILSO yearly", "Bremen", "LISIRD", "GFZ"],
)
def test_other_layouts(content, name, value):
    found = read(content)
    assert (found.name, found.at([12 * 2001]).tolist()) == (name, [value])


def test_celestrak_text_uses_observed_rows_and_shrugs_off_a_flare():
    def row(month, day, flux):
        return f"2011 {month:02d} {day:02d} " + "1 " * 19 + f"7 0.1 0 50 999.0 0 1 1 {flux} 1 1\n"

    observed = "".join(row(3, day, 938.6 if day == 7 else 110.0) for day in DAYS)
    forecast = "".join(row(4, day, 70) for day in DAYS)
    assert read(f"DATATYPE CssiSpaceWeather\nBEGIN OBSERVED\n{observed}END OBSERVED\n{forecast}").values == (110.0,)


def test_forecasts_are_left_out_and_counted():
    rows = daily("2011-03-{day:02d},110,OBS") + daily("2011-04-{day:02d},70,PRD") + "2199-01-01,70,OBS\n"
    found = read(f"DATE,F10.7_OBS,F10.7_DATA_TYPE\n{rows}")
    assert found.values == (110.0,)
    assert "12 rows of forecasts" in str(found)
    assert "1 value dated in the future" in str(found)
    early = read((FOLDER / "ig_rz.dat").read_text().replace("1,15,2003", "1,15,2002"))
    assert (early.span, early.notes) == ("2001-01 to 2001-06", ("left out 6 months of forecasts.",))


def test_only_ig12_has_a_warning():
    assert "made from foF2" in read_solar(FOLDER / "ig_rz.dat", "IG12").warning
    assert not read_solar(FOLDER / "ig_rz.dat", "Rz12").warning


def test_a_damaged_line_is_named():
    lines = (FOLDER / "bremen_mgii.dat").read_text().splitlines()
    for damage in (" 2001.01 01 05 1", " 2001.01 01 05 x.15 1", " 2001.01 13 05 0.15 1"):
        with pytest.raises(InputError, match="line 9"):
            read("\n".join([*lines[:8], damage, *lines[9:]]))


@pytest.mark.parametrize("file", sorted({case[0] for case in CASES} | set(ADJUSTED)))
@settings(max_examples=15)
@given(
    st.floats(0.02, 1),
    st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=2) | st.sampled_from([*map(str.encode, '",\n#9 -[')]))),
)
def test_damage_raises_only_input_error(file, kept, changes):
    content = bytearray((FOLDER / file).read_bytes())
    for where, replacement in changes[:4]:
        content[int(where * len(content)) : int(where * len(content)) + 1] = replacement
    for damaged in (Upload(file, bytes(content)), Upload(file, bytes(content[: int(kept * len(content))]))):
        with suppress(InputError):
            assert np.isfinite(read_solar(damaged).to_frame()["value"]).all()
        with suppress(InputError):
            load_dataset(damaged, None, ReadOptions())


def test_real_months(shared):
    cases = {
        "nrcan_monthly.txt": (1947, 2, 202.75),
        "silso_monthly.csv": (1957, 10, 359.4),
        "bremen_mgii.dat": (1978, 11, 0.1608),
        "lisird_lyman_alpha.dat": (1980, 1, 5.80),
        "nrcan_daily.txt": (2004, 11, 109.3),
        "apf107.dat": (1958, 1, 255.0 * JANUARY),
        "spidr_f107.dat": (2000, 1, 144.8 * JANUARY),
    }
    for file, (year, month, value) in cases.items():
        found = read_solar(shared / "samples" / file)
        assert found.at([12 * year + month - 1]) == pytest.approx([value], rel=1e-3), file
    # Once converted, SPIDR's flux is the observed one.
    months = 12 * 2000 + np.arange(12)
    assert found.at(months) == pytest.approx(solar_series().at(months), rel=0.01)
    ours, means = (read_solar(shared / file) for file in ("samples/norp_daily.txt", "proxies/f30.csv"))
    months = np.arange(12 * 1958, 12 * 2022)
    assert ours.name == means.name == "F30"
    assert np.nanmedian(np.abs(ours.at(months) / means.at(months) - 1)) < 0.02


def test_real_days(shared, monkeypatch):
    cases = {
        "celestrak.csv": ("1998-07-01", 126.8),
        "gfz_nowcast.txt": ("2024-01-21", 178.5),
        "lisird_penticton.csv": ("1947-02-14", 260.4),
        "lisird_cls_f107.csv": ("1951-11-01", 107.3),
    }
    seen, by_month = [], series._by_month
    monkeypatch.setattr(series, "_by_month", lambda readings, *rest: seen.append(readings) or by_month(readings, *rest))
    for file, (day, value) in cases.items():
        read_solar(shared / "samples" / file, "F10.7")
        dates = pd.to_datetime(seen[-1].seconds, unit="s").normalize()
        assert seen[-1].values[dates == day].tolist() == [value], file
