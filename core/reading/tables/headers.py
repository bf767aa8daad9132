"""What a column's header says it is."""

import calendar
import re
import unicodedata

from ionotrend.core.quantities import FOF2, Quantity

# In order of preference, where a table has several for one role.
SPELLINGS = {
    "station": "ursicode ursi stationcode code stationid siteid station site stn sta ionosonde id",
    "name": "name stationname sitename",
    "lat": "lat latitude glat geolat geographiclatitude",
    "lon": "lon long longitude lng glon geolon geographiclongitude",
    "time": "datetime timestamp date time datetimeutc timeutc dateutc timeut datetimeut datetimelt yearmonth yyyymm "
    "yyyymmdd epoch decimalyear datum",
    "year": "year yr yyyy",
    "month": "month mon mo mm",
    "day": "day dd dayofmonth",
    "doy": "doy dayofyear",
    "hour": "hour hr hh hours ut utc hourut hourutc uthour lt lst hourlt localtime localhour",
    "minute": "minute min minutes",
    "confidence": "cs confidence confidencescore",
    "qualifier": "qd qualifier qual",
    "quantity": "quantity",
    "unit": "unit units",
    "simulated": "simulated",
}
ROLE_OF = {word: role for role, words in SPELLINGS.items() for word in words.split()}
LOCAL_WORDS = ("lt", "lst", "hourlt", "localtime", "localhour", "datetimelt", "local")
NEVER_VALUES = (
    "",
    "index",
    "indexlevel0",
    "unnamed0",
    "row",
    "no",
    "elevation",
    "elev",
    "altitude",
    "alt",
    "second",
    "sec",
)
QUANTITIES = {
    "fof2": FOF2,
    "freq": FOF2,
    "fof1": Quantity("foF1", "MHz"),
    "foe": Quantity("foE", "MHz"),
    "foes": Quantity("foEs", "MHz"),
    "hmf2": Quantity("hmF2", "km"),
    "tec": Quantity("TEC", "TECU"),
    "vtec": Quantity("VTEC", "TECU"),
    "nmf2": Quantity("NmF2"),
    "temperature": Quantity("temperature"),
    "value": Quantity(),
}
MONTH_NUMBERS = {
    name.lower(): n for names in (calendar.month_name, calendar.month_abbr) for n, name in enumerate(names) if n
} | {"sept": 9}
UNIT = re.compile(r"(.*?)[\s_]*(?:[(\[](.*)[)\]]|[\s_](mhz|khz|km|tecu|deg))", re.IGNORECASE | re.DOTALL)


def split_unit(header: str) -> tuple[str, str]:
    header = header[:200].strip().lstrip("#%").strip()
    found = UNIT.fullmatch(header)
    return (found[1], (found[2] or found[3] or "").strip()) if found else (header, "")


def key_of(header: str) -> str:
    """Without its unit, case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", split_unit(header)[0]).lower())


def quantity_of(name: str, unit: str | None = None) -> tuple[Quantity, float]:
    """A quantity in its usual spelling, and the factor that brings values to its unit."""
    bare, stated = split_unit(name)
    known, unit = QUANTITIES.get(key_of(name)), stated if unit is None else unit
    if known is None:
        return Quantity(bare or "value", unit), 1.0
    if known.unit == "MHz" and (factor := {"khz": 1e-3, "0.1mhz": 0.1}.get(unit.lower().replace(" ", ""))):
        return known, factor
    return (known if unit.lower() in ("", known.unit.lower()) else Quantity(known.name, unit)), 1.0
