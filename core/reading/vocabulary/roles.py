"""The headers that say what a column is for, and the words that may come with them."""

# As keys, in order of preference where a table has several for one role.
SPELLINGS = {
    "station": "ursicode ursi stationcode code stationid siteid station site stn sta ionosonde id "
    "estacion estacao stazione станция",
    "name": "name stationname sitename",
    "lat": "lat latitude glat geolat gdlat latitud latitudine breite широта colatitude colat",
    "lon": "lon long longitude lng glon geolon gdlon longitud longitudine lange долгота",
    "time": "datetime timestamp date time yearmonth epoch datum fecha дата zeit время 日期 时间",
    "year": "year yr yyyy yy jahr ano annee anno год 年",
    "month": "month mon mo mm monat mes mois mese месяц 月",
    "day": "day dd dayofmonth tag dia jour giorno день",
    "doy": "doy dayofyear daynumber ddd",
    "hour": "hour hr hh hours timeofday stunde uhrzeit hora heure ora час",
    "minute": "minute min minutes mi mn minuto",
    "second": "second sec seconds ss",
    "zone": "timezone tz zone utcoffset utoffset",
    "confidence": "cs confidence confidencescore",
    "qualifier": "qd qualifier qual",
    "quantity": "quantity parameter characteristic variable",
    "unit": "unit units",
    "simulated": "simulated",
    "north or south": "ns lathem lathemisphere latdir latdirection",
    "east or west": "ew lonhem lonhemisphere londir londirection",
    "lat minutes": "latmin latminutes latitudemin latitudeminutes",
    "lon minutes": "lonmin lonminutes longmin longitudemin longitudeminutes",
}
ROLE_OF = {spelling: role for role, spellings in SPELLINGS.items() for spelling in spellings.split()}
RANK_OF = {spelling: rank for spellings in SPELLINGS.values() for rank, spelling in enumerate(spellings.split())}
TIME_ROLES = frozenset({"time", "year", "month", "day", "doy", "hour", "minute", "second"})


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# Columns that are never taken for the values unless the user says so.
BOOKKEEPING = _set("index indexlevel0 unnamed0 row no elevation elev altitude alt n count ndays") | {""}
# Columns beside a wide table's stations or months that are none of them.
SUMMARIES = _set("mean average avg median annual ann total sum std sd f107 f30 ssn rz ap kp dst notes comment")

# Words that change no number.
PLAIN_WORDS = _set("in of the at no number")
VALUE_WORDS = _set("value values median medians med mean average avg monthly daily hourly yearly annual obs observed "
                   "measured noon midday manual scaled")  # fmt: skip
TIME_WORDS = _set("iso iso8601 8601 h hr hrs hours hour decimal frac fractional obs observation time date string 24h")
PLACE_WORDS = _set("deg degree degrees decimal dd geographic geographical geodetic geo geog gg station site wgs84 "
                   "positive pos dms 0 90 180 360 to grad")  # fmt: skip
MAGNETIC_WORDS = _set("geomagnetic magnetic geomag mag dip cgm aacgm apex qd gm modip invariant")
DIRECTIONS = {"n": "n", "north": "n", "s": "s", "south": "s", "e": "e", "east": "e", "w": "w", "west": "w"}
RADIAN_WORDS = _set("rad radian radians")

# How a header names each way of writing a date as a number, as a pattern.
DATE_FORMATS = {
    "MJD": r"mjd(?! ?2000)|modified julian (?:date|day)(?! ?2000)",
    "JD": r"jd|julian date",
    "unix": r"(?:unix|posix)(?: ?(?:time(?:stamp)?|epoch|seconds|s))*",
    "spreadsheet": r"(?:excel|spreadsheet)(?: serial)?|serial",
    "decimal-year": r"(?:dec(?:imal)?|frac(?:tional)?) ?(?:year|yr)s?|year ?(?:frac(?:tion)?|dec(?:imal)?)",
    "YYYY.MM": r"yyyy\.mm(?!\.)",
    "YYYYDDD": r"yyyy[-./ ]?d(?:dd|oy)|year ?doy",
    "MJD2000": r"(?:mjd|modified julian (?:date|day)) ?2000",
    "datenum": r"(?:matlab )?datenum",
}
