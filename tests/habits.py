"""Writes one true network in random combinations of people's habits, some of which the reader cannot know."""

from dataclasses import dataclass

import pandas as pd
from hypothesis import strategies as st

# Code, latitude and longitude. Each longitude is a whole number of hours, so local solar time falls on the hour.
STATIONS = (("AB101", 35.5, 135.0), ("CD202", -33.25, -75.0))
MONTHS, DAYS = ((1990, 11), (1990, 12), (1991, 1), (1991, 3)), range(2, 15)
LANGUAGES = {
    "en": {11: "Nov", 12: "December", 1: "JAN", 3: "Mar"},
    "de": {11: "Nov", 12: "Dez", 1: "Januar", 3: "Mär"},
    "fr": {11: "nov.", 12: "déc.", 1: "janvier", 3: "mars"},
    "ru": {11: "ноя", 12: "декабрь", 1: "янв", 3: "март"},
    "unknown": {11: "marraskuu", 12: "joulukuu", 1: "tammikuu", 3: "maaliskuu"},
}


def true_value(station, month, local_hour=12):
    """In MHz. It peaks after noon, and differs by hour, month and station."""
    return round(7 + station + MONTHS.index(month) / 10 + 0.3 * (local_hour - 12) * (-1) ** (local_hour > 14), 1)


TRUTH = {
    (code, latitude, longitude, *month): true_value(index, month)
    for index, (code, latitude, longitude) in enumerate(STATIONS)
    for month in MONTHS
}


def _minutes(degrees, letters):
    return f"{int(abs(degrees))}°{round(abs(degrees) % 1 * 60):02d}'{letters[degrees < 0]}"


# Each habit gives its headers, and the cells under them. Those whose names end in "?" may be refused.
POSITIONS = {
    "plain": (["lat", "lon"], lambda north, east: [north, east]),
    "to 360": (["Latitude (deg)", "Longitude [0-360]"], lambda north, east: [north, east % 360]),
    "west": (["Lat (°N)", "Lon (°W)"], lambda north, east: [north, -east]),
    "south": (["lat_S", "long_E"], lambda north, east: [-north, east]),
    "letters": (["LAT", "LON"], lambda north, east: [_minutes(north, "NS"), _minutes(east, "EW")]),
    "columns": (["lat", "h1", "lon", "h2"], lambda n, e: [abs(n), "NS"[n < 0], abs(e), "EW"[e < 0]]),
    "radians": (
        ["lat (rad)", "lon (radians)"],
        lambda north, east: [north / 57.29577951308232, east / 57.29577951308232],
    ),
    "magnetic": (["Geomag Lat", "Lat (geographic)", "Lon"], lambda north, east: [north - 9, north, east]),
    "only magnetic?": (["Lat (CGM)", "Lon (CGM)"], lambda north, east: [north - 9, east + 70]),
    "unknown?": (["lat (gon)", "lon (gon)"], lambda north, east: [north / 0.9, east / 0.9]),
    "colatitude?": (["colat", "lon"], lambda north, east: [90 - north, east]),
}
VALUES = {
    "plain": ("foF2", str),
    "MHz": ("Median foF2 [MHz]", str),
    "kHz": ("foF2_kHz", lambda value: round(1000 * value)),
    "tenths": ("foF2 (0.1 MHz)", lambda value: round(10 * value)),
    "times ten": ("foF2 x10", lambda value: round(10 * value)),
    "hundredths": ("f0F2 (MHz*100)", lambda value: round(100 * value)),
    "letters": ("foF2", lambda value: f"{value}F"),
    "starred": ("foF2 (Mc/s)", lambda value: f"{value}*"),
    "unknown?": ("foF2 (half-MHz)", lambda value: 2 * value),
}
# The words in a header, and the zone's hours east; None is local solar time.
ZONES = {
    "none": ("", 0),
    "UT": (" (UT)", 0),
    "JST": (" (JST)", 9),
    "offset": (" [UT-4]", -4),
    "suffix": ("_UTC+3", 3),
    "local": (" (local time)", None),
    "LT": ("_LT", None),
    "region": (" (Asia/Tokyo)", 9),
    "ambiguous?": (" (CST)", 8),
    "unknown?": (" (ship time)", 5),
    "unknown suffix?": ("_XYZ", 5),
}


def _days_from(start, moment):
    return f"{(moment - pd.Timestamp(start)) / pd.Timedelta(days=1):.5f}"


def _decimal_year(moment):
    return f"{moment.year + (moment.day_of_year - 1 + moment.hour / 24) / 365:.7f}"


# {} is where a zone's words go.
STAMPS = {
    "iso": (["time{}"], lambda t: [f"{t:%Y-%m-%d %H:%M}"]),
    "european": (["Date{}"], lambda t: [f"{t:%d.%m.%Y %H:%M:%S}"]),
    "american": (["Timestamp{}"], lambda t: [f"{t:%m/%d/%Y %I:%M %p}"]),
    "hhmm": (["date", "time{}"], lambda t: [f"{t:%Y%m%d}", f"{t:%H%M}"]),
    "stripped hhmm": (["date", "Hour{}"], lambda t: [f"{t:%d-%b-%Y}", 100 * t.hour]),
    "parts": (["YYYY", "MM", "DD", "hh{}", "mm"], lambda t: [t.year, t.month, t.day, t.hour, 0]),
    "day of year": (["year", "DOY{}"], lambda t: [t.year, f"{t.day_of_year + t.hour / 24:.4f}"]),
    "day fraction": (["date", "time{}"], lambda t: [f"{t:%Y/%m/%d}", t.hour / 24]),
    "MJD": (["MJD{}"], lambda t: [_days_from("1858-11-17", t)]),
    "since": (["time{} (days since 1980-01-01)"], lambda t: [_days_from("1980-01-01", t)]),
    "decimal year": (["time{}"], lambda t: [_decimal_year(t)]),
    "unnamed MJD?": (["time{}"], lambda t: [_days_from("1858-11-17", t)]),
    "unnamed seconds?": (["time{}"], lambda t: [int((t - pd.Timestamp("1958")).total_seconds())]),
    "unknown hour?": (["date", "kello{}"], lambda t: [f"{t:%Y-%m-%d}", t.hour]),
    "short year?": (["time{}"], lambda t: [f"{t:%d/%m/%y %H:%M}"]),
}
MONTHLY = {
    "parts": (["year", "month"], lambda year, month, name: [year, month]),
    "names": (["Jahr", "Monat"], lambda year, month, name: [year, name]),
    "words": (["date"], lambda year, month, name: [f"{name} {year}"]),
    "point": (["date"], lambda year, month, name: [f"{year}.{month:02d}"]),
    "decimal": (["year"], lambda year, month, name: [f"{year + (month - 0.5) / 12:.3f}"]),
    "compact": (["yyyymm"], lambda year, month, name: [f"{year}{month:02d}"]),
    "serial": (["date"], lambda year, month, name: [_days_from("1899-12-30", pd.Timestamp(year, month, 15))]),
    "unnamed MJD": (["time"], lambda year, month, name: [_days_from("1858-11-17", pd.Timestamp(year, month, 15))]),
}
FILLS = ("", "NaN", "---", "-999", "9999", "-32767", "0", "-1")


@dataclass(frozen=True)
class Habits:
    position: str
    value: str
    zone: str
    stamp: str
    monthly: str
    language: str
    shape: str  # soundings, monthly, or a column a month or an hour
    fill: str
    separator: str
    units_row: bool
    extra_column: bool

    @property
    def must_be_read(self):
        timing = {
            "soundings": (self.zone, self.stamp),
            "monthly": (
                self.monthly,
                self.language + "?" * (self.language == "unknown" and self.monthly in ("names", "words")),
            ),
            "months across": ("?" * (self.language == "unknown"),),
            "hours across": (self.zone,),
        }
        return not any(habit.endswith("?") for habit in (self.position, self.value, *timing[self.shape]))

    def table(self):
        headers, rows = getattr(self, f"_{self.shape.replace(' ', '_')}")(*VALUES[self.value])
        place_headers, place = POSITIONS[self.position]
        headers = ["station", *place_headers, *headers]
        rows = [[STATIONS[index][0], *place(*STATIONS[index][1:]), *cells] for index, cells in rows]
        if self.extra_column:
            headers, rows = ["operator", *headers], [["Li", *row] for row in rows]
        if self.units_row:
            names, units = zip(*(header.partition(" (")[::2] for header in headers), strict=True)
            if any(units) and not any("(" in unit for unit in units):
                headers, rows = names, [[unit.rstrip(")") for unit in units], *rows]
        return "\n".join(self.separator.join(map(str, row)) for row in [headers, *rows])

    def _hours_ahead(self, longitude):
        """Of the file's clock over local solar time."""
        east = ZONES[self.zone][1]
        return 0 if east is None else east - round(longitude / 15)

    def _soundings(self, header, write):
        headers, stamp = STAMPS[self.stamp]
        rows = []
        for index, (_, _, longitude) in enumerate(STATIONS):
            for month, day, hour in ((month, day, hour) for month in MONTHS for day in DAYS for hour in range(10, 15)):
                moment = pd.Timestamp(*month, day, hour) + pd.Timedelta(hours=self._hours_ahead(longitude))
                rows.append((index, [*stamp(moment), self.fill if day == 5 else write(true_value(index, month, hour))]))
        return [*(each.format(ZONES[self.zone][0]) for each in headers), header], rows

    def _monthly(self, header, write):
        headers, date = MONTHLY[self.monthly]
        rows = [
            (index, [*date(*month, LANGUAGES[self.language][month[1]]), write(true_value(index, month))])
            for index in range(len(STATIONS))
            for month in MONTHS
        ]
        return [*headers, header], [*rows, (0, [*date(1992, 3, LANGUAGES[self.language][3]), self.fill])]

    def _months_across(self, header, write):
        names = LANGUAGES[self.language]
        rows = [
            (index, [year, *(write(true_value(index, (year, m))) if (year, m) in MONTHS else self.fill for m in names)])
            for index in range(len(STATIONS))
            for year in (1990, 1991)
        ]
        return ["year", *(f"{name} {header}" for name in names.values())], rows

    def _hours_across(self, header, write):
        rows = [
            (index, [*month, *(write(true_value(index, month, (h - self._hours_ahead(east)) % 24)) for h in range(24))])
            for index, (_, _, east) in enumerate(STATIONS)
            for month in MONTHS
        ]
        zone = ZONES[self.zone][0].strip(" _()[]")
        return ["year", "month", *(f"{hour:02d}:00 {zone} {header}" for hour in range(24))], rows


habits = st.builds(
    Habits,
    *(st.sampled_from(list(table)) for table in (POSITIONS, VALUES, ZONES, STAMPS, MONTHLY, LANGUAGES)),
    st.sampled_from(["soundings", "soundings", "monthly", "months across", "hours across"]),
    st.sampled_from(FILLS),
    st.sampled_from([",", ";", "\t", "|"]),
    st.booleans(),
    st.booleans(),
)
