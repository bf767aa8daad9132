"""What remarks say of the station: its code, its position, and which way its coordinates count."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ionotrend.core.errors import InputError
from ionotrend.core.reading.tables.remarks import Remark
from ionotrend.core.reading.vocabulary.words import folded, key_of, words_of

URSI_CODE = re.compile(r"\b[A-Z]{2}[\dA-Z]\d[\dA-Z]\b")
STATION = re.compile(
    r"(?i)(?:^|[,;] ?)((?:station|site|ursi|observatory|ionosonde|estaci[oó]n|станция)(?:[ _-]?(?:code|id|name))?)"
    r"(?: ?[:=,] ?| (?=(?-i:[A-Z]{2}\d\w\w)\b))([^,;()=:]{1,60}?)(?= ?[,;()]| lat|$| \w+ ?[:=])"
)
MAGNETIC = re.compile(r"\b(?:geomag|magnetic|mag\b|dip\b|cgm\b|aacgm|modip|invariant).*?(?=\bgeogr|\bgeodet|$)")
SIDE = r"north|south|east|west|[nsew]"
NUMBER = r"\d{1,3}(?:[.,]\d+)?"
ANGLE = (
    rf"(?P<sign>[-+]?)(?P<degrees>{NUMBER})(?: ?(?:°|deg(?:rees?)?\.?))?"
    r"(?:(?<![.,]\d)[ :]?(?<!\d)(?P<minutes>\d\d?(?:[.,]\d+)?)(?!\d)(?: ?(?:['′’]|min(?:utes?)?\.?))?"
    r"(?:[ :]?(?<!\d)(?P<seconds>\d\d?(?:[.,]\d+)?)(?!\d)(?: ?(?:\"|′′|''|”|sec(?:onds?)?\.?))?)?)?"
)
LABELLED = {
    letters: re.compile(
        rf"\b{word}\b\.?(?: ?[(\[](?:deg(?:rees?)?|°)?[ _]?(?P<before>{SIDE})?[)\]])? ?[:=,]? ?(?:(?P<first>[nsew]) ?)?"
        rf"{ANGLE}(?:,? ?\(?(?P<side>{SIDE})\b\)?)?"
    )
    for letters, word in (("ns", "lat(?:itud[eo]?)?"), ("ew", "lon(?:g|gitud[eo]?)?"))
}
LETTERED = re.compile(rf"(?<![\w.+-]){ANGLE} ?(?P<side>{SIDE})\b")
# What may follow a coordinate and change it. O is west in Spanish and east in German.
UNEXPLAINED = re.compile(r"\w|[.,:]\d|[°'′]| ?\(?(?:\w\b|rad|su[rdl]\b|oest|ouest|ovest|[юз]\w*\b|to \d|- ?\d)")
SIGN_WORDS = re.compile(r"\b(positive|negative|north|south|east|west)(?:wards?|ern|erly)?\b")
ABOUT_PLACES = re.compile(r"\b(?:lat|lon|long|latitudes?|longitudes?|coordinates?|positions?)\b")
FILLERS = frozenset({"is", "are", "to", "the", "of", "and", "note", "degrees", "greenwich", "counted", "values"})


class Reversal(NamedTuple):
    """A remark by which south or west is positive."""

    remark: Remark
    outright: bool  # it speaks of the sign, and not only of "degrees west"


def stations_named(remarks: Sequence[Remark]) -> dict[str, list[tuple[str, Remark]]]:
    """By the kind of name, since a code and a name may be of one station."""
    named: dict[str, list[tuple[str, Remark]]] = {}
    for remark in remarks:
        found = STATION.findall(remark.text)
        if not found and (code := URSI_CODE.match(remark.text)) and len(remark.text.split()) <= 3:
            found = [("station", code[0])]
        for key, name in found:
            code = URSI_CODE.search(name)
            named.setdefault("code" if code else key_of(key), []).append((code[0] if code else name.strip(), remark))
    return named


def reversal_in(remarks: Sequence[Remark], letters: str, file: str) -> Reversal | None:
    """`letters` is "ns" or "ew"."""
    said: dict[bool, Reversal] = {}
    for remark in remarks:
        plain = MAGNETIC.sub(" ", folded(remark.text)).replace("_", " ")
        words = SIGN_WORDS.findall(plain)
        only_signs = FILLERS.issuperset(words_of(SIGN_WORDS.sub(" ", plain)))
        if not (ABOUT_PLACES.search(plain) or only_signs):
            continue
        if {"positive", "negative"}.isdisjoint(words):
            side = "south" if letters == "ns" else "west"
            degrees = rf"(?:deg\w*|°|itudes? (?:are|is|in)(?: \w+)?) ?(?:{side}(?:wards?)?|{side[0]})\b"
            if re.search(degrees, plain) and not re.search(r"\d", plain.replace("360", "").replace("0", "")):
                said.setdefault(True, Reversal(remark, False))
            continue
        if not any(word[0] in letters and word != "negative" for word in words):
            continue
        if (ways := _ways(words, letters)) is None or re.search(r"\bnot\b", plain):
            raise _unclear_sign(file, remark)
        said |= {way: Reversal(remark, True) for way in ways}
    if len(said) > 1:
        raise _unclear_sign(file, said[True].remark)
    return said.get(True)


def _ways(words: list[str], letters: str) -> set[bool] | None:
    """Whether each sign, with the directions beside it, makes south or west positive."""
    signs = ("positive", "negative")
    ways, sign = set(), ""
    for word in words if words[0] in signs else words[::-1]:
        if word in signs:
            sign = word
        elif not sign:
            return None
        elif word[0] in letters:
            ways.add((word[0] == letters[1]) == (sign == "positive"))
    return ways


def _unclear_sign(file: str, remark: Remark) -> InputError:
    return InputError(
        f"{file}: {remark} leaves the sign of a coordinate in doubt. Reword it as 'Longitude is positive west', "
        "or remove it if north and east are positive."
    )


def position_in(remarks: Sequence[Remark], file: str) -> tuple[float, float] | None:
    """Where they give just one geographic position, and every word about it is understood."""
    lines = [_geographic(folded(remark.text.replace("º", "°"))) for remark in remarks]
    position = []
    for letters, pattern in LABELLED.items():
        found = [each for line in lines for each in pattern.finditer(line)]
        if any(UNEXPLAINED.match(each.string, each.end()) for each in found if not each["side"]):
            return None
        found = found or [each for line in lines for each in _lettered_pair(line) if each["side"][0] in letters]
        angles = {_angle(each, letters) for each in found}
        if len(angles) != 1 or (angle := angles.pop()) is None:
            return None
        if not _sides(found[0]):
            if reversal := reversal_in(remarks, letters, file):
                if angle < 0 and not reversal.outright:
                    return None
                angle = -angle
            elif not found[0]["sign"] and _names_the_far_side(lines, letters):
                return None
        position.append(angle)
    return position[0], position[1]


def _geographic(line: str) -> str:
    """A word such as "geomagnetic" is about the numbers after it, or else about those before."""
    if any(not re.search(r"\d", found[0]) and not line[found.end() :] for found in MAGNETIC.finditer(line)):
        return ""
    return MAGNETIC.sub(" ", line)


def _lettered_pair(line: str) -> list[re.Match[str]]:
    """With no labels, the two must stand together, since "15 s" alone is no latitude."""
    found = list(LETTERED.finditer(line))
    together = len(found) == 2 and not line[found[0].end() : found[1].start()].strip(" ,;/.")
    return found if together else []


def _names_the_far_side(lines: list[str], letters: str) -> bool:
    side = "south" if letters == "ns" else "west"
    return any(re.search(rf"\b{side}\b", line) and "negative" not in line for line in lines)


def _sides(found: re.Match[str]) -> set[str]:
    return {side[0] for part in ("before", "first", "side") if (side := found.groupdict().get(part))}


def _angle(found: re.Match[str], letters: str) -> float | None:
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")
    )
    sides, negative = _sides(found), found["sign"] == "-"
    if max(minutes, seconds) >= 60 or (minutes and degrees % 1) or len(sides) > 1 or not sides <= set(letters):
        return None
    if negative and letters[1] in sides:
        return None
    return round(degrees + minutes / 60 + seconds / 3600, 9) * (-1 if negative or letters[1] in sides else 1)
