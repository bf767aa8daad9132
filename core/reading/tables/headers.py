"""What a column's header says. Each of its words is either understood, or kept to be named to the user."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from ionotrend.core.reading.vocabulary import roles
from ionotrend.core.reading.vocabulary.quantities import BY_SPELLING, COMMON_WORDS, Description
from ionotrend.core.reading.vocabulary.units import is_unit
from ionotrend.core.reading.vocabulary.words import WORD, folded, key_of, words_of
from ionotrend.core.reading.vocabulary.zones import Zone, candidates_for, zone_named

LONGEST_HEADER, MOST_WORDS = 200, 12
LAST_BRACKET = re.compile(r"[(\[{]((?:[^()\[\]{}]|[({][^(){}]*[)}])*)[)\]}]$")
SINCE = re.compile(r"(day|hour|minute|second|millisecond)s? since (\d{4}[-/.\d: t]*)")
DATE_PICTURE = re.compile(r"(?<![a-z])(?>(?:yyyy|yy|mmm(?!m)|mm|dd|hh|s{3}|ss|f{3})[-/.:_ t']*){2,8}(?![a-z])")
GLUED = re.compile(r"(?<=[a-z])(?=(?:utc|ut|lt|lst|gmt|deg)$)|(?<=^ut)(?=hour|time)")  # as in timeUTC
CLOCK_UNITS = {"s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60}


@dataclass(frozen=True)
class Header:
    text: str
    name: str = ""  # without its brackets
    role: str = ""  # "" if it has none by its name
    rank: int = 0  # among the headers for one role; the lowest is preferred
    unknown: tuple[str, ...] = ()  # words that come with the role's name, and were not understood
    # A column of values.
    quantity: Description | None = None
    unit: str = ""  # as it is written
    label: str = ""  # what is left: in a wide table, a station, a month, an hour or a year
    # A time.
    zone: Zone | None = None
    date_format: str = ""  # one of DATE_FORMATS, or a phrase such as "days since 1970-01-01"
    date_order: str = ""
    clock_format: str = ""  # "hhmm" or "hhmmss"
    clock_unit: int = 0  # in seconds, if it says
    # A position.
    directions: str = ""  # the compass letters that it names
    radians: bool = False
    pointed_minutes: bool = False  # 51.42 is 51°42′
    magnetic: bool = False

    @property
    def key(self) -> str:
        return key_of(self.name)


@lru_cache(maxsize=20_000)
def read_header(text: str, below: str = "") -> Header:
    """`below` is the column's cell in a row of units."""
    name, brackets = split_brackets(text)
    brackets += [below] if below else []
    bare = Header(text, name)
    for role, rank, rest in _possible_roles(name):
        header = _with_words(replace(bare, role=role, rank=rank), rest)
        if not header.unknown:  # "time error" is no time, but "time (XYZ)" is one, with a word to ask about
            return _with_words(header, *brackets)
    return _as_values(bare, brackets)


def in_role(header: Header, role: str, below: str = "") -> Header:
    """The header of a column that got its role from the user or from its cells, and not from its name."""
    if header.role == role or {header.role, role} <= roles.TIME_ROLES:
        return replace(header, role=role)
    name, brackets = split_brackets(header.text)
    brackets += [below] if below else []
    if role == "value":
        return replace(_as_values(Header(header.text, name), brackets), role=role)
    from_name = _with_words(Header(header.text, name, role), name)
    # Its name is no longer in doubt, unless it has what may be a zone's abbreviation.
    doubtful = [word for word in from_name.unknown if candidates_for(word) or re.search(rf"[\W_]{word.upper()}$", name)]
    return _with_words(replace(from_name, unknown=tuple(word for word in doubtful if word.isalpha())), *brackets)


def split_brackets(text: str) -> tuple[str, list[str]]:
    """The name, and what is in each bracket after it. The brackets of M(3000) are part of its name."""
    name = text[:LONGEST_HEADER].strip().lstrip("#%").strip()
    brackets: list[str] = []
    while not _is_bracketed_spelling(name) and (found := LAST_BRACKET.search(name)) and found.start():
        name = name[: found.start()].rstrip(" _")
        brackets.insert(0, found[1].strip())
    return name, [bracket for bracket in brackets if bracket]


def _is_bracketed_spelling(name: str) -> bool:
    return name.endswith("(3000)") and key_of(name) in BY_SPELLING


def _runs(text: str) -> Iterator[tuple[str, str, str]]:
    """Each run of whole words, the longest first: what comes before it, the run, and what comes after."""
    words = list(WORD.finditer(text))[:MOST_WORDS]
    for length in range(len(words), 0, -1):
        for first, last in zip(words, words[length - 1 :], strict=False):
            yield text[: first.start()], text[first.start() : last.end()], text[last.end() :]


def _possible_roles(name: str) -> Iterator[tuple[str, int, str]]:
    """Each role that the name may stand for, its rank, and the words that are left to explain."""
    plain = folded(name)
    if (key := key_of(name)) in roles.ROLE_OF:
        yield roles.ROLE_OF[key], roles.RANK_OF[key], ""
    if (zone := zone_named(name)) and key[:1].isalpha() and key not in ("z", "solar", "art", "eat", "wet"):
        yield "hour", 20 + zone.local_solar, name  # UT is preferred to local time, which is made from it
    if _date_format(plain)[0] or ((picture := DATE_PICTURE.fullmatch(plain)) and "yy" in picture[0]):
        yield "time", 20, name
    if re.fullmatch(r"hh:?mm(:?ss)?", plain):
        yield "hour", 0, name
    for before, run, after in _runs(GLUED.sub(" ", plain)):
        if (key := key_of(run)) in roles.ROLE_OF:
            rest = f"{before} {after}"
            yield roles.ROLE_OF[key], roles.RANK_OF[key] + 20 * bool(re.search(r"\bl(t|st|ocal)", rest)), rest


def _with_words(header: Header, *phrases: str) -> Header:
    for phrase in phrases:
        if header.role in roles.TIME_ROLES:
            header, words = _about_time(header, folded(phrase))
        elif header.role in ("lat", "lon"):
            rest, pointed = re.subn(r"(?i)\bd{2,3}\.mm\b", " ", phrase)
            header = replace(header, pointed_minutes=header.pointed_minutes or bool(pointed))
            header, words = _about_place(header, words_of(rest))
        else:
            words = words_of(phrase)
        header = replace(header, unknown=(*header.unknown, *(word for word in words if word not in roles.PLAIN_WORDS)))
    return header


def _date_format(phrase: str) -> tuple[str, str]:
    """The way of writing dates that a phrase names, and the rest of the phrase."""
    spaced = phrase.replace("_", " ")
    if found := SINCE.search(spaced):
        return found[0].strip(), spaced.replace(found[0], " ")
    for name, pattern in roles.DATE_FORMATS.items():
        if found := re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", spaced):
            return name, spaced.replace(found[0], " ")
    return "", phrase


def _about_time(header: Header, phrase: str) -> tuple[Header, list[str]]:
    date_format, phrase = _date_format(phrase)
    header = replace(header, date_format=date_format or header.date_format)
    if picture := DATE_PICTURE.search(phrase):
        letters, phrase = key_of(picture[0]), phrase.replace(picture[0], " ")
        order = "day-first" if letters.startswith("ddmm") else "month-first" if letters.startswith("mmdd") else ""
        header = replace(header, date_order=order, clock_format=letters if letters.startswith("hh") else "")
    zones, phrase = take_zones(phrase)
    words = [
        word for word in words_of(phrase) if word not in roles.TIME_WORDS and roles.ROLE_OF.get(word) != header.role
    ]
    if header.role in ("time", "hour") and len(words) == 1 and words[0] in CLOCK_UNITS:
        header, words = replace(header, clock_unit=CLOCK_UNITS[words[0]]), []
    if len({(zone.hours_east, zone.local_solar, zone.region) for zone in (*zones, header.zone) if zone}) > 1:
        # "LT (UT+9)" is a zone's time, as it says. Any other pair contradicts itself.
        offsets = [zone for zone in (*zones, header.zone) if zone and not zone.local_solar]
        if len(offsets) == 1 and (offsets[0].hours_east or offsets[0].region):
            return replace(header, zone=offsets[0]), words
        return replace(header, zone=None), [*words, *(zone.name for zone in (header.zone, *zones) if zone)]
    ranges = re.fullmatch(r"\W*\d+\s*(-|to)\s*\d+\W*", phrase)  # as in "month (1-12)"
    return replace(header, zone=zones[0] if zones else header.zone), [] if ranges else words


def take_zones(phrase: str) -> tuple[list[Zone], str]:
    """The zones that a phrase names, and the rest of it."""
    for before, run, after in _runs(phrase):
        sign = re.search(r"(?<!\w)[+-]$", before)
        if zone := zone_named(f"{sign[0] if sign else ''}{run}"):
            others, rest = take_zones(f"{before} {after}")
            return [zone, *others], rest
    return [], phrase


def _about_place(header: Header, words: list[str]) -> tuple[Header, list[str]]:
    words = [part for word in words for part in re.split(r"(?<=^deg)(?=[nsew]$)", word)]
    own = "ns" if header.role == "lat" else "ew"
    letters = [roles.DIRECTIONS[word] for word in words if roles.DIRECTIONS.get(word, "?") in own]
    header = replace(
        header,
        directions=header.directions + "".join(letters),
        radians=header.radians or bool(roles.RADIAN_WORDS.intersection(words)),
        magnetic=header.magnetic or bool(roles.MAGNETIC_WORDS.intersection(words)),
    )
    known = roles.PLACE_WORDS | roles.RADIAN_WORDS | roles.MAGNETIC_WORDS | {own}
    return header, [word for word in words if word not in known and roles.DIRECTIONS.get(word, "?") not in own]


def _as_values(header: Header, brackets: list[str]) -> Header:
    """Takes out the quantity, the unit and the plain words. What is left of the name is the label."""
    label, quantity = take_quantity(header.name)
    units = []
    for bracket in brackets:
        if quantity is None and (quantity := BY_SPELLING.get(key_of(bracket))):
            continue
        for part in re.split(r"[,;]\s", bracket):
            if part := _without_plain_words(part):
                units.append(part)
    for before, run, after in _runs(label):
        phrase = f"{before.strip()[-1:] if before.strip().endswith(('*', '×', '/')) else ''}{run}".lstrip("/")
        phrase += after.strip() if after.strip() in ("*", "×") else ""
        named = len(key_of(run)) > 2 or key_of(run) in ("km", "hz") or any(map(str.isdigit, run))
        if (quantity or before) and named and is_unit(phrase):
            label = f"{before.rstrip('*×/ ')} {after.lstrip('*× ')}"
            units.insert(0, phrase)
            break
    label = _without_plain_words(label) if quantity or len(words_of(label)) > 1 else label
    return replace(header, quantity=quantity, unit=" ".join(units), label=label.strip(" _-.,/:"))


def take_quantity(text: str) -> tuple[str, Description | None]:
    """The text without the first quantity that it names, and that quantity."""
    for before, run, after in _runs(text):
        key = key_of(run)
        if key in BY_SPELLING and (key not in COMMON_WORDS or not before.strip() or not run.isalpha()):
            return f"{before} {after.lstrip(')')}".strip(), BY_SPELLING[key]
    return text, None


def quantities_in(title: str) -> list[Description]:
    """The ionospheric quantities that a title, or the name of a sheet or a file, mentions."""
    keys = (key_of(word) for word in re.findall(r"[^\W_]+(?:['’′`(][^\W_]+\)?[^\W_]*)?", title[:2000]))
    found = (BY_SPELLING[key] for key in keys if key in BY_SPELLING and key not in COMMON_WORDS)
    return list(dict.fromkeys(found))


def _without_plain_words(phrase: str) -> str:
    plain = roles.VALUE_WORDS | roles.PLAIN_WORDS
    if is_unit(phrase):
        return phrase
    kept = WORD.sub(lambda word: "" if folded(word[0]) in plain else word[0], phrase)
    return " ".join(kept.split()).strip(" _,;") if kept != phrase else phrase.strip()
