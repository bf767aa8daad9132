"""One description of each solar or geomagnetic index, and the words that may come with its name."""

from dataclasses import dataclass

from ionotrend.core.reading.vocabulary.quantities import FILL_VALUES, NINES
from ionotrend.core.reading.vocabulary.roles import PLAIN_WORDS, VALUE_WORDS

# Stand for a missing value in any index, known or not.
INDEX_FILL_VALUES = (*FILL_VALUES, *NINES, -1.0, -99.0, -99.9, -99.99)


@dataclass(frozen=True)
class Index:
    key: str
    name: str  # as it appears in a sentence
    spellings: str  # as keys, between blanks
    ranges: dict[str, tuple[float, float]]  # the possible values in each unit that it is published in
    statistic: str = "median"  # of a month's days
    fill_values: tuple[float, ...] = (0.0,)  # beside INDEX_FILL_VALUES
    radio_flux: bool = False  # a flare may lift a day far above the range, and some files adjust it to 1 AU
    warning: str = ""  # for any trend that has it as its proxy


# The best proxy for a trend comes first.
INDICES = (
    Index("F30", "F30", "f30 f30cm 30cm 1ghz 1000mhz", {"sfu": (20, 300)}, radio_flux=True),
    Index("F10.7", "F10.7", "f107 f107cm f10 107cm 28ghz 2800mhz", {"sfu": (40, 450)}, radio_flux=True),
    Index("MgII", "MgII", "mgii mg2 mg magnesiumii mgiicw mg2cw", {"": (0.1, 0.35)}),
    Index(
        "Lyman-alpha",
        "Lyman-α",
        "lymanalpha lymanα lymana lyman lyalpha lyα lya",
        {"10¹¹ photons/cm²/s": (2, 10), "photons/cm²/s": (2e11, 1e12), "W/m²": (0.003, 0.017)},
    ),
    Index("sunspots", "sunspot number", "sunspots sunspot ssn isn sn rz ri r wolf", {"": (0, 600)}, "mean", ()),
    Index("Rz12", "Rz12", "rz12 r12", {"": (0, 400)}, "mean", ()),
    Index(
        "IG12",
        "IG12",
        "ig12 ig",
        {"": (-50, 300)},
        "mean",
        (),
        warning="IG12 is made from foF2, so as a proxy it takes up the very trend that is sought. Prefer F30 or F10.7.",
    ),
    Index("Ap", "Ap", "ap", {"": (0, 400)}, "mean", ()),
)
BY_KEY = {index.key: index for index in INDICES}
BY_SPELLING = {spelling: index for index in INDICES for spelling in index.spellings.split()}
# Too short or too common to name an index among the other words of a title.
COMMON_WORDS = frozenset({"r", "ri", "sn", "mg", "ig", "wolf", "30cm", "1ghz", "1000mhz", "f10"})
# What Penticton's distributors and GFZ call F10.7, as keys.
PROVIDERS_HEADERS = {
    **dict.fromkeys(("obsflux", "fluxobsflux", "observedflux", "fobs"), "F10.7 observed"),
    **dict.fromkeys(("adjflux", "fluxadjflux", "adjustedflux", "fadj"), "F10.7 adjusted"),
}


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


OBSERVED_WORDS = _set("observed obs absolute unadjusted")
ADJUSTED_WORDS = _set("adjusted adj au")
FLARE_FREE_WORDS = _set("c")  # as CLS marks them
# Words that change no number. A header with no others, such as "flux", leaves the index to be named elsewhere.
INDEX_WORDS = (
    PLAIN_WORDS
    | VALUE_WORDS
    | _set("index solar radio flux irradiance composite total international planetary numbers core wing to ratio")
)
# Columns that describe an index, and are never taken for one unless the user says so.
ANCILLARY_WORDS = _set("uncertainty unc error err sigma std stdev sd precision flag flags type status source days")
FORECAST_MARKS = _set("prd prm predicted prediction forecast")
# How a header spells the units of `Index.ranges`, as keys. Multiples of sfu are with the other units.
UNIT_SPELLINGS = {
    "sfu": r"solarfluxunits?(sfu)?|sfu|(10|1e)22wm2hz1?",
    "10¹¹ photons/cm²/s": r"x?(10|1e)11(ph|photons?)cm2s(ec)?1?",
    "photons/cm²/s": r"(ph|photons?)cm2s(ec)?1?",
    "W/m²": r"wm2",
    "": r"2?nt|dimensionless|unitless|none|",
}
