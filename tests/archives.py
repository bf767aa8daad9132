"""Writes soundings in the providers' layouts. `soundings` is a Series of foF2 in 0.1 MHz steps, by UT."""

import numpy as np
import pandas as pd

# Files of solar indices: the index, the frequency of the rows, the header and a row. 999 fills the adjusted flux.
INDEX_LAYOUTS = {
    "CelesTrak CSV": (
        "F10.7",
        "D",
        "DATE,BSRN,AP_AVG,ISN,F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE\n",
        "{day:%Y-%m-%d},1,7,50,{value},999,OBS",
    ),
    "GFZ": (
        "F10.7",
        "D",
        "#YYY MM DD days Ap SN F10.7obs F10.7adj D\n",
        "{day:%Y %m %d} " + "1 " * 20 + "7 50 {value} 999 1",
    ),
    "NRCan": ("F10.7", "MS", "Monthly flux\n Year Mon Obsflux Adjflux Absflux\n", " {day:%Y %m} {value} 999 888"),
    "SILSO": ("sunspots", "MS", "", "{day:%Y;%m;%Y}.500; {value}; -1.0; -1;1"),
    "LISIRD": (
        "F10.7",
        "D",
        "time (yyyyMMdd_HHmmss.SSS),observed_flux (SFU),adjusted_flux (SFU)\n",
        "{day:%Y%m%d}_170000.000,{value},999",
    ),
}


def hourly(days=40, seed=0, start="1990-01-01"):
    times = pd.date_range(start, periods=24 * days, freq="h")
    daily = 6 + 2 * np.cos(2 * np.pi * (times.hour.to_numpy() - 12) / 24)
    return pd.Series(np.round(daily + np.random.default_rng(seed).uniform(-0.5, 0.5, len(times)), 1), times)


def giro(soundings, code="ZZ001", place="10.0N 345.0E", name="SOMEWHERE", score=100):
    head = [
        "# Global Ionospheric Radio Observatory",
        f"# Location: GEO {place}, URSI-Code {code} {name}",
        "# Requested from IP:192.0.2.77",
        "# hmF2 [km] - height",
        "# foF2 [MHz] - frequency",
        "#Time CS hmF2 QD foF2 QD",
    ]
    return "\n".join(
        head + [f"{t:%Y-%m-%dT%H:%M:%S}.000Z {score} {250 + v:.1f} // {v:.3f} //" for t, v in soundings.items()]
    )


def bom(soundings, number="3763"):
    days = soundings.groupby(soundings.index.date)
    return "".join(
        f"{number}00{day:%y%m%d}" + "".join(f" {round(10 * v):03d} " for v in values) + "\n" for day, values in days
    )


def nict(soundings, code="TO536"):
    rows = [
        f"{code},{t + pd.Timedelta(hours=9):%Y%m%d%H%M%S}:015  ,   A ,{round(10 * v):03d} F"
        for t, v in soundings.items()
    ]
    return (
        "\n".join(["#国分寺", "#       fmin ,foE  ,foF2 ", *rows[:50], "#       fmin ,foE  ,foF2 ", *rows[50:]]) + "\n"
    )


def spidr(soundings, code="BC840", element="foF2", missing=9999, separator=","):
    head = [
        "#Spidr data output file in ASCII format",
        "#>",
        f"#Element: {element}.{code}",
        "#Unit: MHz",
        f"#Missing value: {missing}",
        "#>",
    ]
    rows = [separator.join([f"{t:%Y-%m-%d %H:%M}", f"{v:g}", '""', '""']) for t, v in soundings.fillna(missing).items()]
    return "\n".join([*head, "#yyyy-MM-dd HH:mm,value,qualifier,description", *rows]) + "\n"


def table(soundings, code="ZZ001", latitude=10, longitude=0, spelling="%Y-%m-%d %H:%M"):
    return "station,lat,lon,time,foF2\n" + "".join(
        f"{code},{latitude},{longitude},{t.strftime(spelling)},{v}\n" for t, v in soundings.items()
    )


def noon_medians(soundings, longitude, hour=12, fewest=10):
    """The plain way to do it, for comparison."""
    local = soundings.set_axis(soundings.index + pd.Timedelta(seconds=round(240 * longitude) - 3600 * hour + 1800))
    noon = local[local.index.hour == 0].dropna()
    months = noon.groupby([noon.index.year, noon.index.month])
    return months.median()[months.size() >= fewest].to_numpy()
