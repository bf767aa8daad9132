import archives
import numpy as np
import pandas as pd
import pytest
from archives import hourly, noon_medians
from hypothesis import given
from hypothesis import strategies as st
from samples import misses

from ionotrend.core import InputError, Quantity, ReadOptions, read_records
from ionotrend.core.arrays import month_label
from ionotrend.core.reading.files.unpacking import Upload
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.monthly.reduction import reduce_to_months
from ionotrend.core.trend.breakdowns.by_hour import trend_by_hour
from ionotrend.core.trend.checks.sensitivity import TrendSpec

LONGITUDES = {"giro": -15, "bom": 149, "nict": 139.49, "spidr": -105.3, "table": 0}
LONGITUDES |= {"nict_auto": 139.49, "sao": -15, "iiwg": -75}


def reading(*contents, **options):
    uploads = [Upload("file", content.encode("shift_jis")) for content in contents]
    return reduce_to_months(load_dataset(uploads, None, ReadOptions(**options)), ReadOptions(**options))


@pytest.mark.parametrize("layout", LONGITUDES)
@given(seed=st.integers(0, 99), hour=st.integers(0, 23), start=st.sampled_from(["1957-01-10", "1999-12-10"]))
def test_each_layout_gives_the_medians_at_a_local_hour(layout, seed, hour, start):
    soundings = hourly(45, seed, start)
    found = reading(getattr(archives, layout)(soundings), hour=hour)
    np.testing.assert_allclose(found.records.values[0], noon_medians(soundings, LONGITUDES[layout], hour))
    assert found.records.years[0] == int(start[:4])
    assert found.rows_read == len(soundings) == found.rows_kept + sum(found.dropped.values())


def test_slough_matches_the_main_table(shared, real):
    ours = read_records(shared / "slough_hourly_1978_1982.csv")
    assert (np.abs(ours.values - real.select(["SL051"], years=(1978, 1982)).values) <= 0.06).sum() >= 58


def giro_summary(source):
    """The site, the number of rows, the first value, and whether the requester's address was copied out."""
    dataset = load_dataset(source, None, ReadOptions())
    site = (dataset.sites[0].code, *dataset.sites[0][2:])
    return site, dataset.files[0].rows, dataset.measurements["value"][0], "192.0.2" in repr(dataset)


def first_months(path, count=1, **options):
    """The site, the number of months, and the first of them with its values."""
    records = read_records(path, options=ReadOptions(min_days=1, **options))
    site = (records.stations[0], records.latitude[0], records.longitude[0])
    return site, records.observed.sum(), month_label(records.months[0]), records.values[0, :count].round(6).tolist()


def test_archive_samples(shared):
    expected = {
        "v10_ramey": (("PRJ18", 18.5, -67.1), 538, 3.0, False),
        "v10_jicamarca": (("JI91J", -12.0, -76.8), 98, 6.7, False),
        "v11_roquetes": (("EB040", 40.8, 0.5), 37, 4.35, False),
    }
    found = {name: giro_summary(shared / "samples" / f"giro_{name}.txt") for name in expected}
    samples, kokubunji = shared / "samples", ("TO536", 35.71, 139.49)
    for quantity, value in {"foF2": 12.34, "fmin": 4.35, "h'F": 233.5}.items():
        expected[quantity] = (kokubunji, 1, "2024-03", [value])
        found[quantity] = first_months(samples / "nict_auto_kokubunji.txt", quantity=quantity)
    expected["SAO"] = (("TR169", 69.6, 19.2), 1, "2020-04", [4.225])
    found["SAO"] = first_months(samples / "sao_tromso.zip")
    expected["UKSSDC"] = (("ukssdc_slough_medians", 51.5, -0.6), 173, "1993-12", [7.1, 7.1, 6.6])
    found["UKSSDC"] = first_months(samples / "ukssdc_slough_medians.txt", 3, position=(51.5, -0.6))
    assert not misses(found, expected), misses(found, expected)


@pytest.mark.parametrize("place", ["10.0S 345.0E", "( 10.0 S    15.0 W )"], ids=["version 1.0", "version 1.1"])
def test_giro_headers_give_the_site_and_not_the_requester(place):
    soundings = hourly(2)
    upload = Upload("file", archives.giro(soundings, place=place).encode())
    assert giro_summary(upload) == (("ZZ001", -10, -15), 48, soundings.iloc[0], False)


def test_a_sounding_of_low_confidence_is_dropped_and_listed_in_local_time():
    soundings = hourly(2)
    doubtful = pd.Series([17.4], [pd.Timestamp("1990-01-01 00:10:05")])
    found = reading(archives.giro(soundings) + archives.giro(doubtful, score=5), window=24, min_days=1)
    assert found.repairs()[["time", "value", "repair"]].to_numpy().tolist() == [
        [pd.Timestamp("1989-12-31 23:10:05"), 17.4, "confidence"]
    ]


def test_rameys_autoscaling_error_is_dropped(shared):
    options = ReadOptions(window=24, min_days=1)
    dataset = load_dataset(shared / "samples" / "giro_v10_ramey.txt", None, options)
    shift = pd.Timedelta(seconds=round(240 * -67.1))
    assert pd.Timestamp(dataset.measurements["seconds"][0], unit="s") == pd.Timestamp("2019-12-30 00:00:05") + shift
    first = reduce_to_months(dataset, options).repairs().iloc[0]
    assert (first["time"] - shift, first["value"], first["repair"]) == (
        pd.Timestamp("2019-12-30 00:10:05"),
        17.4,
        "confidence",
    )


def test_giro_traps():
    joined = archives.giro(hourly(), score=999) + archives.giro(hourly(), "ZZ002", "-12.0N 283.2E", score=-1)
    found = reading(joined, "# Global Ionospheric Radio Observatory\nERROR: No data found for requested period\n")
    assert (found.records.stations, found.records.latitude.tolist()) == (("ZZ001", "ZZ002"), [10, -12])
    assert "GIRO found no measurements" in " ".join(found.records.notes)
    heights = reading(joined, quantity="hmF2").records
    assert (heights.quantity, heights.values.min() > 250) == (Quantity("hmF2", "km"), True)


def test_spidr_series_have_their_own_missing_codes():
    soundings = hourly().mask(lambda values: values.index.day == 5)
    found = reading(
        archives.spidr(soundings, missing=7.77)
        + archives.spidr(hourly(), element="foE")
        + archives.spidr(soundings, "RL052", separator=" ")
    )
    assert (found.records.stations, found.dropped["No value"]) == (("BC840", "RL052"), 96)
    assert "foE were not read" in " ".join(found.records.notes)


def test_qualifying_letters_and_zero():
    lines = archives.bom(hourly(12)).splitlines()
    for day, cell in enumerate(["D090 ", "E090 ", "U090 ", "I090 ", " 000C", "J061F"]):
        lines[day] = lines[day][:22] + cell + lines[day][27:]
    assert reading("\n".join(lines), min_days=1).dropped["Qualifying letters D, E, I, U"] == 4
    assert reading("\n".join(lines), min_days=1).rows_kept == 7
    assert reading("\n".join(lines), min_days=1, skip_repairs=["letters"]).repairs()["repair"].isin(["outliers"]).all()


@given(st.integers(0, 40), st.integers(3, 30), st.sampled_from([0, 12]))
def test_tenfold_stretches_are_repaired_listed_and_optional(first, days, hour):
    clean = (hourly(90) * 0.55).round(1)  # so low that ten times a night value is still plausible
    magnified = clean.copy()
    magnified.iloc[24 * first : 24 * (first + days)] *= 10
    found = reading(archives.table(magnified.round(1)), hour=hour)
    np.testing.assert_allclose(found.records.values[0], noon_medians(clean, 0, hour))
    assert found.repaired == days == (found.repairs()["repair"] == "tenfold").sum()
    assert reading(archives.table(magnified), hour=hour, skip_repairs=["tenfold"]).repaired == 0


def test_skipped_rows_repeats_outliers_and_thin_months():
    soundings = hourly(35)
    soundings[pd.Timestamp("1990-01-07 12:00")] = 19.0
    soundings = soundings[soundings.index.day != 20]
    found = reading(archives.table(pd.concat([soundings, soundings.iloc[:48]])), statistic="mean")
    assert {reason: found.dropped[reason] for reason in list(found.dropped)[1:]} == {
        "Exact repeats": 2,
        "Outliers within a month": 1,
        "Too few days in the month": 4,
    }
    assert found.skipped_days == 1
    assert found.records.values[0, 0] == pytest.approx(8, abs=0.2)
    with pytest.raises(InputError, match="min_days="):
        reading(archives.table(hourly(3)))


def test_keeping_one_hour_equals_keeping_all():
    upload = Upload("file", archives.giro(hourly()).encode())
    assert read_records(upload).fingerprint == reading(archives.giro(hourly())).records.fingerprint


def test_time_zones():
    content = archives.table(hourly(), longitude=90)
    np.testing.assert_allclose(reading(content, time_zone="local").records.values[0], noon_medians(hourly(), 0))
    np.testing.assert_allclose(reading(content, time_zone="9").records.values[0], noon_medians(hourly(), 90 - 135))


def test_a_trend_at_night_alone_shows_by_hour():
    soundings = hourly(365 * 4)
    soundings += (soundings.index.hour == 3) * np.arange(len(soundings)) / (24 * 365) * 0.5
    dataset = load_dataset(Upload("file", archives.table(soundings).encode()), None, ReadOptions())
    trends = trend_by_hour(dataset, ReadOptions(), TrendSpec("ols", 1), None, None).run().set_index("hour")["trend"]
    assert (trends[3], trends.drop(3).abs().max()) == pytest.approx((0.5, 0), abs=0.06)


def test_a_trend_in_june_at_night_alone_shows_by_hour_and_month():
    time = pd.date_range("1980", "1992", freq="h", inclusive="left")
    time = time[time.day <= 10]
    planted = 0.2 * (time.year - 1986) * (time.hour == 3) * (time.month == 6)
    values = 6 + planted + 0.1 * np.random.default_rng(0).standard_normal(len(time))
    table = pd.DataFrame({"station": "AA000", "lat": 50, "lon": 0, "time": time, "foF2": np.round(values, 2)})
    dataset = load_dataset([Upload("a.csv", table.to_csv(index=False).encode())], None, ReadOptions(), every_hour=True)
    frame = trend_by_hour(dataset, ReadOptions(), TrendSpec(), None, None, by_month=True).run()
    trends = frame.set_index(["hour", "month"])["trend"]
    assert (len(trends), trends.notna().all()) == (24 * 12, True)
    assert (trends[3, 6], trends.drop((3, 6)).abs().max()) == pytest.approx((0.2, 0), abs=0.04)
