"""One description of each quantity that the reader knows."""

import math
from dataclasses import dataclass

from ionotrend.core.reading.vocabulary.units import unit_factors
from ionotrend.core.reading.vocabulary.words import key_of
from ionotrend.core.records.quantities import FOF2, Quantity

# Stand for a missing value whatever the quantity, as does anything beyond HUGE.
FILL_VALUES = (
    *(-999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -99999.9, -999999.0, -32767.0, -32768.0),
    *(9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 32767.0),
)
HUGE = 1e20
NEVER_POSITIVE = (0.0, -1.0, -9.0, -9.9, -9.99, -99.0, -99.9, -99.99)
NINES = (999.0, 999.9, 999.99)


@dataclass(frozen=True)
class Description:
    """Ranges and scales are in the unit of `quantity`."""

    quantity: Quantity
    spellings: str  # as keys, between blanks
    plausible: tuple[float, float] = (-math.inf, math.inf)
    fill_values: tuple[float, ...] = ()  # beside FILL_VALUES
    ursi_code: str = ""  # its number in the BoM, UKSSDC and IIWG archives
    ursi_step: float = math.nan  # what one count is worth there, and in NICT's manual files
    nict_auto_step: float = math.nan  # and in NICT's autoscaled files
    ionospheric: bool = True

    @property
    def name(self) -> str:
        return self.quantity.name


def _frequency(name: str, spellings: str, plausible: tuple[float, float], code: str, step: float) -> Description:
    return Description(
        Quantity(name, "MHz"), spellings, plausible, (*NEVER_POSITIVE, 99.9, 99.99, *NINES), code, step, 0.01
    )


def _height(name: str, spellings: str, plausible: tuple[float, float], code: str) -> Description:
    return Description(Quantity(name, "km"), spellings, plausible, (*NEVER_POSITIVE, *NINES), code, 1.0, 0.1)


def _weather(name: str, spellings: str) -> Description:
    return Description(Quantity(name), spellings, fill_values=(-99.0, -99.9, -99.99), ionospheric=False)


DESCRIPTIONS = (
    _frequency(FOF2.name, "fof2 f0f2", (0.5, 25.0), "00", 0.1),
    _frequency("foF1", "fof1 f0f1", (1.0, 9.0), "10", 0.01),
    _frequency("foE", "foe f0e", (0.2, 7.0), "20", 0.01),
    _frequency("foEs", "foes f0es", (0.2, 35.0), "30", 0.1),
    _frequency("fmin", "fmin", (0.1, 15.0), "42", 0.1),
    _height("h'F", "hf hpf", (100.0, 950.0), "16"),
    _height("h'F2", "hf2", (100.0, 950.0), "04"),
    _height("h'E", "he", (70.0, 250.0), "24"),
    _height("h'Es", "hes", (70.0, 250.0), "34"),
    _height("hmF2", "hmf2 hmaxf2", (120.0, 900.0), "92"),
    Description(Quantity("M(3000)F2"), "m3000f2 m3000 m3f2 mf2", (1.0, 5.0), (*NEVER_POSITIVE, 9.99), "03", 0.01, 0.01),
    # Files give it per cubic metre or centimetre, or in some power of ten, so it has a range only where they say.
    Description(Quantity("NmF2"), "nmf2 nmaxf2", (1e9, 1e13), NEVER_POSITIVE),
    Description(Quantity("TEC", "TECU"), "tec", (0.0, 300.0), (*NEVER_POSITIVE, *NINES), "71"),
    Description(Quantity("VTEC", "TECU"), "vtec", (0.0, 300.0), (*NEVER_POSITIVE, *NINES)),
    _weather("temperature", "temperature temp airtemperature"),
    *(_weather(name, name) for name in ("tmax", "tmin", "tmean", "tavg", "sst", "pressure", "humidity")),
    *(_weather(name, name) for name in ("rain", "rainfall", "precipitation", "sunshine")),
)
# Archives hold these too. In a table they are not looked for, since beside foF2 they leave no doubt which is meant.
MINOR = (
    _frequency("fxF2", "fxf2", (0.5, 26.0), "01", 0.1),
    _frequency("fxF1", "fxf1", (1.0, 10.0), "11", 0.01),
    _frequency("fxEs", "fxes", (0.2, 36.0), "31", 0.1),
    _frequency("fbEs", "fbes", (0.2, 35.0), "32", 0.1),
    _frequency("ftEs", "ftes", (0.2, 36.0), "33", 0.1),
    _frequency("fxI", "fxi", (0.5, 35.0), "51", 0.1),
    _frequency("MUF(3000)F2", "muf3000f2 muf3000", (1.0, 90.0), "07", 0.1),
    _height("hpF2", "hpf2", (100.0, 950.0), "05"),
)
BY_SPELLING = {spelling: each for each in DESCRIPTIONS for spelling in each.spellings.split()}
MINOR_BY_SPELLING = {spelling: each for each in MINOR for spelling in each.spellings.split()}
BY_URSI_CODE = {each.ursi_code: each for each in DESCRIPTIONS + MINOR if each.ursi_code}
# Also ordinary words or abbreviations, so they name a quantity only as a whole header, and never in a title.
COMMON_WORDS = frozenset({"he", "hes", "hf", "temp"})
WEATHER_UNITS = frozenset({"degc", "c", "degf", "hpa", "mbar", "mm"})


def description_of(name: str) -> Description | None:
    key = key_of(name)
    return BY_SPELLING.get(key) or MINOR_BY_SPELLING.get(key)


def is_ionospheric(quantity: Quantity) -> bool | None:
    """None where neither its name nor its unit tells."""
    if known := description_of(quantity.name):
        return known.ionospheric
    return False if key_of(quantity.unit) in WEATHER_UNITS else None


def fill_values(quantity: Quantity) -> tuple[float, ...]:
    known = description_of(quantity.name)
    return FILL_VALUES + (known.fill_values if known else ())


def plausible_range(quantity: Quantity) -> tuple[float, float]:
    """In the quantity's own unit. Where that is not known, all that is known is that it can't be negative."""
    known = description_of(quantity.name)
    if known is None or not known.ionospheric:
        return -math.inf, math.inf
    low, high = known.plausible
    if known.name != "NmF2" and quantity.unit == known.quantity.unit:
        return low, high
    factors = unit_factors(quantity.unit, "m-3" if known.name == "NmF2" else known.quantity.unit)
    if len(factors) == 1:
        return low / factors[0], high / factors[0]
    return (0.0 if known.name == "NmF2" else -math.inf), math.inf
