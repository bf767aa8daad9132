"""A small made-up network with the awkward features of the real one."""

import numpy as np
import pandas as pd

from ionotrend.core import Records
from ionotrend.core.arrays import decimal_years
from ionotrend.core.distance import chordal_distances
from ionotrend.core.geophysics.catalogue import station_catalogue
from ionotrend.core.geophysics.solar import solar_series

MONTHS = np.arange(12 * 1970, 12 * 2006)
TREND = -0.005  # MHz/year
NOISE = 0.25 / np.sqrt(1 - 0.5**2)  # MHz: its standard deviation, with half of each month carried into the next
THROUGHOUT = (
    *("AL945", "AT138", "BC840", "BP440", "DB049", "EB040", "EG931", "IR352", "JR055", "KB547", "MHJ45"),
    *("MO155", "NV355", "PA836", "PQ052", "RL052", "RO041", "TO535", "WI937"),
)
PART_TIME = {  # from the start of the first year to the start of the second
    "AN438": (1994, 2006),
    "BJJ32": (1987, 1997),
    "EA036": (1993, 2006),
    "GSJ53": (1970, 1983),
    "JJ433": (1998, 2006),
    "KL154": (1970, 1995),
    "LAA38": (1984, 1984.25),  # three months
    "MA560": (1975, 2006),
    "MI540": (1970, 1993),
    "SO148": (1980, 2000),
    "WP937": (1985, 2006),
}
CLOSED = {"AT138": (1978, 1990), "EG931": (1990, 2000), "MHJ45": (1974, 1976)}
TWINS = ("WI937", "WP937")  # 1 km apart
THIN_YEAR, STAY_OPEN = 2001, ("JR055", "RL052")
EMPTY = (2004.5, 2005)


def made_up_network():
    """30 stations, 1970-2005: a solar cycle, seasons and `TREND`, with noise that is correlated in space and time."""
    random, time = np.random.default_rng(0), decimal_years(MONTHS)
    codes = tuple(sorted([*THROUGHOUT, *PART_TIME]))
    sites = station_catalogue().set_index("station").loc[list(codes)]
    sites.loc[TWINS[1], ["lat", "lon"]] = sites.loc[TWINS[0], "lat"] + 0.01, sites.loc[TWINS[0], "lon"]
    latitude, longitude = sites["lat"].to_numpy(), sites["lon"].to_numpy().round(2)

    covariance = 0.85 * np.exp(-chordal_distances(latitude, longitude) / 0.4) + 0.15 * np.eye(len(codes))
    noise = 0.25 * np.linalg.cholesky(covariance) @ random.standard_normal((len(codes), len(MONTHS)))
    for month in range(1, len(MONTHS)):
        noise[:, month] += 0.5 * noise[:, month - 1]
    activity, north = (solar_series().at(MONTHS) - 125) / 55, (latitude[:, None] - 45) / 15
    seasons = (0.9 + 0.5 * activity) * np.cos(2 * np.pi * time) - 0.5 * np.cos(4 * np.pi * time)
    values = 8 - 0.6 * north + (1.7 - 0.15 * north) * activity + seasons + TREND * (time - time.mean()) + noise

    def during(start, stop):
        return (start < time) & (time < stop)

    for code, row in zip(codes, values, strict=True):
        if code != "LAA38":
            row[random.random(len(MONTHS)) < 0.03] = np.nan
        row[~during(*PART_TIME.get(code, (0, np.inf))) | during(*CLOSED.get(code, (0, 0))) | during(*EMPTY)] = np.nan
        if code not in STAY_OPEN:
            row[during(THIN_YEAR, THIN_YEAR + 1)] = np.nan
    return Records(codes, tuple(sites["name"]), latitude.round(2), longitude, int(MONTHS[0]), values.round(2))


def faulty_network():
    """With Chilton reading 1.5 MHz too high from 1998."""
    records = made_up_network()
    values = records.values.copy()
    values[records.stations.index("RL052"), records.time > 1998] += 1.5
    return records.with_values(values)


def write_network(path, records=None):
    """In the layout of the real table, so that nothing marks it as simulated."""
    records = records or made_up_network()
    frame = records.to_frame().rename(columns={"value": "foF2"})
    frame.insert(1, "name", frame["station"].map(dict(zip(records.stations, records.names, strict=True))))
    frame.to_csv(path, index=False)
    return path


def drifting_soundings():
    """A table of one station over 1975-1996. It falls by 20 kHz/year at 0 and 6 h, and rises by that at 12 and 18 h."""
    time = pd.date_range("1975", "1997", freq="6h", inclusive="left")
    time = time[time.day <= 10]
    flux = solar_series().at(12 * time.year + time.month - 1)
    trend = np.where(time.hour < 12, -0.02, 0.02) * (time.year - 1986)
    values = 3 + 0.03 * flux + trend + 0.1 * np.random.default_rng(0).standard_normal(len(time))
    table = pd.DataFrame({"station": "AA000", "lat": 50, "lon": 0, "time": time, "foF2": np.round(values, 2)})
    return table.to_csv(index=False).encode()
