import numpy as np
import pandas as pd
import pytest

from ionotrend.core import ReadOptions, read_records
from ionotrend.core.reading.files.unpacking import Upload


def warning(frame, **options):
    records = read_records(Upload("a.csv", frame.to_csv(index=False).encode()), options=ReadOptions(**options))
    return next((note for note in records.notes if "odd local time" in note), "")


def made_up(days, peak=13):
    time = pd.date_range("1990-01-01", periods=24 * days, freq="h")
    values = 6 + 2 * np.cos(2 * np.pi * (time.hour + 2 - peak) / 24)  # 30° E is two hours ahead
    return pd.DataFrame({"station": "A", "lat": 50, "lon": 30, "time": time, "foF2": values.round(2)})


@pytest.mark.parametrize("days", [20, 365])
@pytest.mark.parametrize("hours", [-6, 0, 6, 12])
def test_a_wrong_zone_is_noticed(days, hours):
    frame = made_up(days)
    frame["time"] += pd.Timedelta(hours=hours)
    assert f"A near {(13 + hours) % 24} h" in warning(frame) if hours else not warning(frame)


def test_the_years_of_a_change_of_zone_are_named():
    frame = made_up(3 * 365)
    frame.loc[frame["time"].dt.year == 1992, "time"] += pd.Timedelta(hours=9)
    assert "A near 22 h in 1992" in warning(frame)


def test_it_is_silent_on_real_soundings_until_they_are_moved(shared):
    slough = pd.read_csv(shared / "slough_hourly_1978_1982.csv", parse_dates=["time"])
    assert not warning(slough)
    for sign in (1, -1):
        assert warning(slough.assign(time=slough["time"] + pd.Timedelta(hours=6 * sign)))
        assert warning(slough.assign(lon=slough["lon"] + 90 * sign))
    for path in shared.glob("samples/giro*"):
        assert "odd local time" not in str(read_records(path, options=ReadOptions(min_days=1, window=24)).notes)
    columns = {"year": 1, "month": 2, "day": 3, "hour": 4, "minute": 5, "value": 9}
    options = ReadOptions(columns, "foF2", position=(51.5, -0.6))
    long = read_records(shared / "slough_hourly_1935_2009.zip", options=options)
    assert (long.observed.sum(), long.values[0, :3].tolist()) == (879, [6.3, 6.2, 6.4])
    assert "odd local time" not in str(long.notes)
    weather = read_records(shared / "samples" / "metoffice_heathrow.txt", options=ReadOptions({"value": "tmax"}))
    assert (weather.years[0], weather.values[0, :2].tolist()) == (1948, [8.9, 7.9])
