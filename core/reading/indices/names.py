"""Which index a header, a title or a file's name speaks of."""

import re
from dataclasses import dataclass

from ionotrend.core.reading.tables.headers import LONGEST_HEADER, split_brackets
from ionotrend.core.reading.vocabulary import indices as known
from ionotrend.core.reading.vocabulary.indices import Index
from ionotrend.core.reading.vocabulary.units import unit_factors
from ionotrend.core.reading.vocabulary.words import folded, key_of, words_of

LONGEST_SPELLING = 4  # in words
ADJUSTED = re.compile(r"(?<![a-z])(?:adj|adjusted|1 ?au)(?![a-z])")
OBSERVED = re.compile(r"(?<![a-z])(?:observed|absolute)(?![a-z])")
NOT_ADJUSTED = re.compile(r"(?<![a-z])(?:not|non|un)[-_ ]?(?:adjusted|corrected|scaled)(?:[_ ]to[_ ]1?[_ ]?au)?")
ELSEWHERE = re.compile(
    r"(?i)^\W*(?:for|to)\b.*\b(?:see|use|multiply|divide)\b|\b(?:other|another|separate) (?:file|table)|\belsewhere"
    r"|\b(?:also available|available (?:from|at|on request))|^\W*see\b|\bcan be\b"
)


@dataclass(frozen=True)
class Meaning:
    """What a header says of a column of an index."""

    name: str  # without its brackets
    mentioned: Index | None = None
    unit: str = ""  # as it is written
    adjusted: bool | None = None  # to 1 AU; None if it doesn't say
    flare_free: bool = False
    unknown: tuple[str, ...] = ()

    @property
    def index(self) -> Index | None:
        """A header such as "F10.7 smoothed" names none."""
        return None if self.unknown else self.mentioned

    @property
    def is_plain(self) -> bool:
        """Whether it only says "value", "flux" or the like."""
        return not (self.mentioned or self.unknown)

    @property
    def rank(self) -> tuple[bool, bool]:
        """Among the columns of one index; the lowest is preferred."""
        return bool(self.adjusted), not self.flare_free


def meaning_of(header: str, below: str = "") -> Meaning:
    """`below` is the column's cell in a row of units."""
    name, brackets = split_brackets(header)
    mentioned, words = _take_index(_words(known.PROVIDERS_HEADERS.get(key_of(name), name)))
    units = []
    for part in (part for bracket in (*brackets, below) for part in re.split(r"[,;]\s", bracket) if part):
        if mentioned is None and (mentioned := index_named(part)):
            continue
        if _unexplained(_words(part)):
            units.append(part)
        else:
            words += _words(part)
    if "sfu" in words:
        words, units = [word for word in words if word != "sfu"], units or ["sfu"]
    adjusted, observed = (bool(kind.intersection(words)) for kind in (known.ADJUSTED_WORDS, known.OBSERVED_WORDS))
    return Meaning(
        name,
        mentioned,
        " ".join(units),
        adjusted if adjusted or observed else None,
        bool(known.FLARE_FREE_WORDS.intersection(words)),
        _unexplained(words),
    )


def index_named(text: str) -> Index | None:
    """The index that this text is a spelling of."""
    return known.BY_SPELLING.get(key_of(text))


def indices_in(title: str) -> list[Index]:
    """The indices that a title, or the name of a sheet or a file, mentions."""
    if whole := index_named(title):
        return [whole]
    words = words_of(title[:2000])
    runs = ("".join(words[first : first + size]) for first in range(len(words)) for size in (1, 2, 3))
    keys = (known.BY_SPELLING[run].key for run in runs if run in known.BY_SPELLING and run not in known.COMMON_WORDS)
    return [known.BY_KEY[key] for key in dict.fromkeys(keys)]


def about_this_file(line: str) -> str:
    """Without the clauses that send the reader elsewhere, or tell how to convert the values."""
    return " ".join(clause for clause in re.split(r"[;()]|\.\s", line) if not ELSEWHERE.search(clause))


def adjustment_in(title: str) -> tuple[bool, bool]:
    """Whether it speaks of flux adjusted to 1 AU, and whether of observed flux."""
    text = NOT_ADJUSTED.sub("observed", folded(title[:5000]))
    return bool(ADJUSTED.search(text)), bool(OBSERVED.search(text))


def factors_to(unit: str, stated: str) -> tuple[float, ...]:
    """What brings values in the `stated` unit to `unit`, as `unit_factors` has it. None stated may be any."""
    if not stated or re.fullmatch(known.UNIT_SPELLINGS[unit], key_of(stated)):
        return (1.0,)
    return unit_factors(stated, unit)


def _words(text: str) -> list[str]:
    """F10.7obs is three words, and "1 AU" is one."""
    plain = re.sub(r"(?<![\d.])1[ _]?au(?![a-z])", "au", folded(text[:LONGEST_HEADER]))
    return words_of(re.sub(r"(?<=\d)(?=[a-z])", " ", NOT_ADJUSTED.sub("observed", plain)))


def _take_index(words: list[str]) -> tuple[Index | None, list[str]]:
    """The index with the longest spelling among the words, and the other words."""
    for size in range(LONGEST_SPELLING, 0, -1):
        for first in range(len(words) - size + 1):
            if index := known.BY_SPELLING.get("".join(words[first : first + size])):
                rest = words[:first] + words[first + size :]
                return index, [word for word in rest if word not in index.spellings.split()]
    return None, words


def _unexplained(words: list[str]) -> tuple[str, ...]:
    understood = known.INDEX_WORDS | known.OBSERVED_WORDS | known.ADJUSTED_WORDS | known.FLARE_FREE_WORDS
    return tuple(word for word in words if word not in understood)
