"""What a remark says of the zone that the times are in."""

import re
from functools import lru_cache
from typing import NamedTuple

from ionotrend.core.reading.tables.headers import take_zones
from ionotrend.core.reading.vocabulary.words import folded
from ionotrend.core.reading.vocabulary.zones import (
    AMBIGUOUS,
    LOCAL_TIME,
    SPELT_OUT,
    UT,
    Zone,
    is_place,
    offset_zone,
    zone_named,
    zone_of_option,
)

HOURS = r"(\d\d?(?::\d\d|[.,]\d+)?) ?(?:h\b|hrs?\b|hours?\b)?"
UNIVERSAL = r"(?:utc?|gmt|universal time|greenwich)\b"
LOCAL = r"(?:ls?t|lmt|local(?: \w+)? time)"
# When the file was made says nothing of its rows.
MADE = re.compile(
    r"(?i)\b(?:creat|generat|download|retriev|export|print|modif|updat|access|writ|produc|sav|issu|extract|request"
    r"|quer|compil|process|revis|erstellt|made\b|run\b)"
)
STAMP = re.compile(r"(?:\d:\d\d(?:\.\d+)?(?: ?[AaPp][Mm])?|\d{4}(?:-\d\d-\d\d)?) ?\(?[A-Z]{1,4}\b(?: ?[+-]\d[\d:]*)?")
# A word in capitals, perhaps with an offset, or a name in the IANA database.
ABBREVIATED = re.compile(r"\b[A-Z]{2,4}(?:\s?[+-]\s?\d[\d:.]*|\b)|\b[A-Z]\w+/\w+(?:/\w+)?")
LOCAL_FROM_UT = re.compile(rf"\b{LOCAL} ?= ?{UNIVERSAL} ?([+-]) ?{HOURS}(?![\w/*])")
UT_FROM_LOCAL = re.compile(rf"\b{UNIVERSAL} ?= ?{LOCAL} ?([+-]) ?{HOURS}(?![\w/*])")
AHEAD = re.compile(rf"(?<![\w.+-]){HOURS} (ahead of|east of|behind|west of) {UNIVERSAL}")
OFFSET = re.compile(rf"\b(?:utc?|gmt) ?([+-]) ?{HOURS}(?![\w/*])")
KEYED = re.compile(r"\b(time[ _]?zone|tz|zeitzone|(?:utc?|gmt)[ _]?offset|times?)(?: ?[:=,] ?| is )([^;,()]{1,40})")
MERIDIAN = re.compile(
    r"(?<![\d.])(\d{1,3}(?:\.\d)?) ?(?:°|deg\w*)? ?([ew])"
    r"(?:ast|est)?(?: ?mt\b| (?:\w+ ){0,2}time\b)"
)
NAMED = re.compile(r"\b(?:" + "|".join(sorted(SPELT_OUT, key=len, reverse=True)) + r")\b")
ABOUT_CLOCKS = re.compile(
    r"time[ _]?zone|\btz\b|(?:utc?|gmt)[ _]?offset|\b(?:standard|summer|winter|daylight|savings?|civil|legal|official"
    r"|zone|zonal|meridian|clock) time|times? (?:are|is) local|zeitzone|(?:sommer|winter|normal|zonen)zeit"
    r"|\bhora (?:oficial|legal|de [a-z])|heure (?:legale|d'ete|de [a-z])|horario|часовои пояс|"
    r"(?:поясное|декретное) время"
)
SHIFTED = re.compile(r"\b(?:ahead|behind|offset|add|subtract|plus|minus|later|earlier|not(?: in)? (?:utc?|gmt))\b")


class ZoneStatement(NamedTuple):
    zones: tuple[Zone, ...] = ()
    unclear: str = ""  # the words that seem to name a zone, and name no one zone
    local_is: Zone | None = None  # what it says that "local time" means


@lru_cache(maxsize=20_000)  # each block, and each column of a wide table, asks again
def zone_statement(line: str) -> ZoneStatement:
    if MADE.search(line) and re.search(r"\d{4}", line):
        line = STAMP.sub(" ", line)
    plain = folded(line)
    for pattern, east in ((LOCAL_FROM_UT, "+"), (UT_FROM_LOCAL, "-")):
        if (found := pattern.search(plain)) and (zone := _offset(found[1] == east, found[2])):
            return ZoneStatement((LOCAL_TIME, zone), local_is=zone)  # the times may be in either
    zones, words = _spelt_out(plain), ABBREVIATED.findall(line)
    named = [zone for word in words for zone in take_zones(word.rstrip(".:"))[0]]
    zones += [zone for zone in named if zone != UT or not zones or not _is_reference(plain)]
    fixed = [zone for zone in zones if zone not in (UT, LOCAL_TIME)]
    if not fixed and (unclear := [word for word in words if word.lower() in AMBIGUOUS]):
        return ZoneStatement(unclear=unclear[0])
    if fixed and LOCAL_TIME in zones:  # as in "local time (UT+9)"
        return ZoneStatement(tuple(zone for zone in zones if zone != LOCAL_TIME), local_is=fixed[0])
    if (not zones and _seems_to_name_a_zone(line, plain)) or (set(zones) == {UT} and _is_shifted(plain)):
        return ZoneStatement(unclear=line[:80])
    return ZoneStatement(tuple(zones))


def _offset(east: bool, hours: str) -> Zone | None:
    return zone_named(f"{'+' if east else '-'}{hours}")


def _is_reference(plain: str) -> bool:
    """Whether UT is named only as what an offset is from."""
    return bool(AHEAD.search(plain) or re.search(r"(?:utc?|gmt)[ _]?offset", plain))


def _is_shifted(plain: str) -> bool:
    return bool(SHIFTED.search(plain)) and not re.search(r"\bno offset|offset\W{1,3}0+(?::00)?(?![\d.:])", plain)


def _spelt_out(plain: str) -> list[Zone]:
    zones = [zone_named(SPELT_OUT[name]) for name in NAMED.findall(plain)]
    if ahead := AHEAD.search(plain):
        zones = [zone for zone in zones if zone != UT]
        zones.append(_offset(ahead[2] in ("ahead of", "east of"), ahead[1]))
    zones += [_offset(sign == "+", hours) for sign, hours in OFFSET.findall(plain)]
    zones += [offset_zone(float(east) / (15 if side == "e" else -15)) for east, side in MERIDIAN.findall(plain)]
    for key, value in KEYED.findall(plain):
        # With no sign, "time zone 5" is west to some and east to others, and "time: -5" is no zone at all.
        if key.endswith("offset"):
            zones.append(zone_of_option(value.strip(" .h")))
        elif key not in ("time", "times") or not re.match(r"[+-]", value):
            zones.append(zone_named(value.strip(" .")))
    return [zone for zone in zones if zone]


def _seems_to_name_a_zone(line: str, plain: str) -> bool:
    if ABOUT_CLOCKS.search(plain):
        return True
    if re.search(r"\b(?i:times?|hours)(?::| are| is| in| \()(?: given)?(?: in)? ?(?!DAT|FMT)[A-Z]{1,3}T\b", line):
        return True
    return any(map(is_place, re.findall(r"\b([A-Z]\w+) [Tt]ime\b(?![ -][Ss]eries)", line)))
