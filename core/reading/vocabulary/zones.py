"""Time zones, by abbreviation, by offset, by meridian, or by their names in the IANA database."""

import re
import zoneinfo
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.reading.vocabulary.words import folded, key_of, words_of

# Hours east of Greenwich. The IANA database has no such table, since many abbreviations stand for several zones.
ABBREVIATIONS = {
    **dict.fromkeys(("ut", "utc", "gmt", "z", "zulu", "ut1", "tu", "wet", "universaltime", "universal"), 0.0),
    "cet": 1,
    "mez": 1,
    "cest": 2,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "sast": 2,
    "eat": 3,
    "msk": 3,
    "pkt": 5,
    "ict": 7,
    "wib": 7,
    "hkt": 8,
    "sgt": 8,
    "pht": 8,
    "bjt": 8,
    "awst": 8,
    "jst": 9,
    "kst": 9,
    "acst": 9.5,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "hst": -10,
    "akst": -9,
    "pdt": -7,
    "mdt": -6,
    "edt": -4,
    "brt": -3,
    "art": -3,
    "beijingtime": 8,
    "moscowtime": 3,
    "japanstandardtime": 9,
}
AMBIGUOUS = {
    "est": (-5, 10),
    "cst": (-6, 8, 9.5),
    "cdt": (-5, -4),
    "mst": (-7, 8),
    "pst": (-8, 8, 5),
    "ist": (5.5, 2, 1),
    "bst": (1, 6, 8),
    "ast": (-4, 3),
}
LOCAL_SOLAR = frozenset(
    {"lt", "lst", "lmt", "slt", "local", "localtime", "solartime", "localsolar", "localsolartime", "localmeantime"}
    | {"solar", "ortszeit", "localmeansolartime", "solarlocaltime", "meansolartime"}
)
# As a sentence names them, in lower case and without accents.
SPELT_OUT = {
    name: zone
    for zone, names in {
        "UT": "universal time, greenwich mean time, weltzeit, tiempo universal, temps universel, всемирное время",
        "LT": "local time, local solar time, local mean time, local mean solar time, ortszeit, lokalzeit, hora local, "
        "heure locale, ora locale, местное время, время местное",
        "CET": "central european time, central european standard time, mitteleuropaische zeit",
        "CEST": "central european summer time, mitteleuropaische sommerzeit",
        "EET": "eastern european time",
        "MSK": "moscow time, moscow standard time, московское время, время московское, мск",
        "BJT": "beijing time, china standard time",
        "JST": "japan standard time, japanese standard time, japan time",
        "KST": "korea standard time, korean standard time",
        "UT+5.5": "india standard time, indian standard time",
    }.items()
    for name in names.split(", ")
}
OFFSET = re.compile(r"(?:utc?|gmt)?[\s_]*([+-])[\s_]*(\d\d?)(?::?(\d\d)|[.,](\d+))?[\s_]*(?:h|hrs?|hours?)?")
MERIDIAN = re.compile(r"(\d{1,3}(?:\.\d)?)[\s_]*°?[\s_]*([ew])(?:[\s_]*(?:mt|meridian)?(?:[\s_]*time)?)")


@dataclass(frozen=True)
class Zone:
    name: str
    hours_east: float = 0.0
    local_solar: bool = False
    region: str = ""  # in the IANA database, whose offset changes with the date

    def seconds_east(self, clock: Array) -> Array | int:
        """The offset at these readings of its clocks, in seconds from 1970. Local solar time has none of its own."""
        if not self.region:
            return round(3600 * self.hours_east)
        moments = pd.DatetimeIndex(clock.astype("datetime64[s]"))
        # An hour that the clocks repeat is taken as winter time.
        zoned = moments.tz_localize(self.region, ambiguous=np.zeros(len(clock), bool), nonexistent="shift_forward")
        return np.asarray(clock - zoned.tz_convert(None).to_numpy().astype("datetime64[s]").astype(np.int64))


UT = Zone("UT")
LOCAL_TIME = Zone("local time", local_solar=True)


def zone_named(text: str) -> Zone | None:
    """The zone that the whole of this text names."""
    plain, key = folded(text), key_of(text)
    if found := OFFSET.fullmatch(plain):
        hours = int(found[2]) + int(found[3] or 0) / 60 + float(f"0.{found[4] or 0}")
        return offset_zone(hours if found[1] == "+" else -hours)
    if found := MERIDIAN.fullmatch(plain):
        return offset_zone(float(found[1]) / (15 if found[2] == "e" else -15))
    if key in LOCAL_SOLAR:
        return LOCAL_TIME
    if key in ABBREVIATIONS:
        return Zone(text.strip().upper(), ABBREVIATIONS[key]) if ABBREVIATIONS[key] else UT
    if "/" in plain and (region := _regions().get(plain.replace(" ", "_"))):
        return Zone(region, region=region)
    return None


def offset_zone(hours_east: float) -> Zone | None:
    return None if not abs(hours_east) <= 14 else Zone(f"UT{hours_east:+g}", hours_east) if hours_east else UT


def zone_of_option(text: str) -> Zone | None:
    """As `zone_named`, but a bare number is hours east."""
    try:
        return offset_zone(float(text))
    except ValueError:
        return zone_named(text)


def candidates_for(word: str) -> tuple[str, ...]:
    """The zones that an ambiguous abbreviation may stand for."""
    return tuple(f"UT{hours:+g}" for hours in AMBIGUOUS.get(key_of(word), ()))


def is_place(word: str) -> bool:
    """Whether it may be what a zone is named after, as in "Tehran time" or "Pacific time"."""
    key = key_of(word)
    return key.endswith(("ian", "ean", "ese", "ern")) or key in _places()


@cache
def _places() -> frozenset[str]:
    from babel import Locale  # slow to load, and seldom needed

    names = [part for region in _regions() for part in region.split("/")] + list(Locale("en").territories.values())
    return frozenset(word for name in names for word in words_of(name)[-1:]) - {"factory", "region", "world"}


@cache
def _regions() -> dict[str, str]:
    return {name.lower(): name for name in zoneinfo.available_timezones()}
