"""Writes soundings in the providers' layouts. `soundings` is a Series of foF2 in 0.1 MHz steps, by UT."""

import io
import tarfile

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


def nict_auto(soundings, code="TO536"):
    rows = [
        f"{code},{t + pd.Timedelta(hours=9):%Y%m%d%H%M%S}:  162    , 2260----,{round(100 * v):5d}    ,-----G   "
        for t, v in soundings.items()
    ]
    return "\n".join(["#                       fmin  ,   h'F   ,   foF2  ,   Es1   ", *rows]) + "\n"


def ukssdc(soundings, hours_east=0):
    """The medians of each month in UT, under the hours of another zone."""
    lines = []
    for month, values in soundings.groupby(soundings.index.strftime("%Y%m")):
        medians = values.groupby((values.index.hour + hours_east) % 24).median()
        lines += [
            f"Time is given as UT{hours_east:+03d}",
            "YYYYMM CC V " + "    ".join(f"{hour:02d}" for hour in range(24)),
            f"{month} 00 m " + "".join(f"{round(10 * v):3d} / " for v in medians).rstrip(),
            f"{month} 00 c" + "    25" * 24,
            f"{month} 10 m " + "410/  " * 24,
        ]
    return "\n".join(lines) + "\n"


def wrapped(fields, in_a_line):
    return ["".join(fields[start : start + in_a_line]) for start in range(0, len(fields), in_a_line)]


def sao(soundings, letter=" ", distance=3000):
    """M(D) is 3.1, hmF2 is 250 km, and each sounding has a trace of 41 amplitudes, which look like an index."""
    counts = [{1: 5, 2: 1, 3: 19, 4: 49, 9: 41, 54: 49, 80: 4}.get(group, 0) for group in range(1, 81)]
    lines = []
    for time, value in soundings.fillna(9999).items():
        scaled = [{0: value, 2: 3.1, 23: distance, 31: 250}.get(position, 9999) for position in range(49)]
        lines += wrapped([f"{count:3d}" for count in counts], 40)
        lines += ["  1.200 66.000 10.000345.000 -1.000", "DPS-4 999/ZZ001, NAME Somewhere", f"FF{time:%Y%j%m%d%H%M%S}"]
        lines += [*wrapped([f"{number:8.3f}" for number in scaled], 15), *wrapped([" 54"] * 41, 40), letter]
    return "\n".join(lines) + "\n"


def iiwg(soundings, meridian=285, unit="0.1 MHz", line_a_day=True):
    """At 75 degrees west, in that meridian's time. foE is 3.1 MHz."""
    lines, local = [], soundings.set_axis(soundings.index - pd.Timedelta(hours=5))
    for month, values in local.groupby(local.index.to_period("M")):
        days = [values[values.index.day == day] for day in range(1, month.days_in_month + 1)]
        counts = [month.year, month.month, len(days), 2, len(values), *map(len, days)]
        lines += [f"{'Somewhere':30}ZZ001{meridian:4d} 10.0285.0Manual", *wrapped([f"{n:4d}" for n in counts], 30)]
        lines += ["foE       foF2", f"0.01 MHz  {unit}", "2000", *wrapped(list(values.index.strftime("%H%M%S")), 20)]
        for cell in (lambda _: "310  ", lambda value: f"{round(10 * value):3d} F"):
            for run in days if line_a_day else [values]:
                lines += wrapped([cell(value) for value in run], 24)
            lines += [" 99  " * 24] * 6
    return "\n".join(lines) + "\n"


def table(soundings, code="ZZ001", latitude=10, longitude=0, spelling="%Y-%m-%d %H:%M"):
    return "station,lat,lon,time,foF2\n" + "".join(
        f"{code},{latitude},{longitude},{t.strftime(spelling)},{v}\n" for t, v in soundings.items()
    )


def tar(members):
    """From names to bytes, or to the name that a link points at."""
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(content, str):
                member.type, member.linkname, content = tarfile.SYMTYPE, content, b""
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def noon_medians(soundings, longitude, hour=12, fewest=10):
    """The plain way to do it, for comparison."""
    local = soundings.set_axis(soundings.index + pd.Timedelta(seconds=round(240 * longitude) - 3600 * hour + 1800))
    noon = local[local.index.hour == 0].dropna()
    months = noon.groupby([noon.index.year, noon.index.month])
    return months.median()[months.size() >= fewest].to_numpy()
