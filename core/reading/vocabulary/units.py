"""Units, with any power of ten that comes with them."""

import re

from ionotrend.core.reading.vocabulary.words import folded

# For each usual unit: its other spellings and multiples, without blanks and carets, and what each is worth in it.
UNITS: dict[str, dict[str, float]] = {
    "MHz": {
        **dict.fromkeys(("mhz", "megahertz", "mc/s", "mcs", "mc", "мгц"), 1.0),
        **dict.fromkeys(("khz", "kilohertz", "kc/s", "кгц"), 1e-3),
        **dict.fromkeys(("hz", "hertz"), 1e-6),
    },
    "km": {**dict.fromkeys(("km", "kilometres", "kilometers", "км"), 1.0), "m": 1e-3},
    "TECU": {
        **dict.fromkeys(("tecu", "tecunits"), 1.0),
        **dict.fromkeys(("el/m2", "m-2", "/m2", "1/m2", "electrons/m2"), 1e-16),
    },
    "m-3": {
        **dict.fromkeys(("m-3", "el/m3", "/m3", "1/m3", "elm-3", "electrons/m3"), 1.0),
        **dict.fromkeys(("cm-3", "el/cm3", "/cm3", "1/cm3", "elcm-3", "electrons/cm3", "/cc"), 1e6),
    },
    "sfu": {"sfu": 1.0},
    "": dict.fromkeys(("dimensionless", "unitless", "none", "-"), 1.0),
}
FRACTIONS = {"tenth": 0.1, "hundredth": 0.01}
POWER = r"1e[+-]?\d{1,2}|10\^\{?[+-]?\d{1,2}\}?|10{1,3}|0?[.,]0{0,2}1|1/10{1,3}"
SUPERSCRIPT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def unit_factors(stated: str, usual: str) -> tuple[float, ...]:
    """What a value in the `stated` unit must be multiplied by to be in the `usual` one. Empty if it is not known.

    "MHz × 10" gives two, since people write it both for tenths and for tens.
    """
    text = folded(SUPERSCRIPT.sub(r"^\g<0>", stated)).replace("×", "x").replace("**", "^").replace("*", "x")
    text = re.sub(r"[\s_]", "", re.sub(r"^(in[\s_]+)?(units?[\s_]+of[\s_]+)?", "", text))
    spellings = UNITS.get(usual, {})

    def plain(unit: str) -> float | None:
        return spellings.get(re.sub(r"[\^{}]", "", unit))

    if factor := plain(text):
        return (factor,)
    if (found := re.fullmatch(r"(tenth|hundredth)s?(?:ofa?)?(.*)", text)) and (
        factor := plain(found[2]) or not found[2]
    ):
        return (FRACTIONS[found[1]] * factor,)
    if (found := re.fullmatch(rf"({POWER})(.+)", text)) and (factor := plain(found[2])):
        return (_power(found[1]) * factor,)
    for pattern in (rf"(?P<unit>.*?),?[x/](?P<power>{POWER})", rf"x?(?P<power>{POWER})x?(?P<unit>.*)"):
        found = re.fullmatch(pattern, text) if "x" in text or "/" in text else None
        if found and (factor := plain(found["unit"]) if found["unit"] else 1.0):
            return factor / _power(found["power"]), factor * _power(found["power"])
    return ()


def is_unit(text: str) -> bool:
    return any(unit_factors(text, usual) for usual in UNITS)


def _power(text: str) -> float:
    if text.startswith("10^"):
        return float(f"1e{text[3:].strip('{}')}")
    return 1 / float(text[2:]) if text.startswith("1/") else float(text.replace(",", "."))
