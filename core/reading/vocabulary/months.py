"""The names of the months, in English and in the languages of the larger ionosonde networks."""

from functools import cache

from ionotrend.core.reading.vocabulary.words import key_of

ENGLISH = "january february march april may june july august september october november december"
ENGLISH_MONTHS = {
    spelling: number for number, name in enumerate(ENGLISH.split(), 1) for spelling in (name, name[:3])
} | {"sept": 9}
ROMAN = "i ii iii iv v vi vii viii ix x xi xii"
ROMAN_MONTHS = {numeral: number for number, numeral in enumerate(ROMAN.split(), 1)}
LANGUAGES = ("de", "de_AT", "es", "fr", "pt", "it", "ru", "nl", "sv", "da", "nb", "pl", "tr", "ja")


def month_named(text: str) -> int | None:
    """From 1 to 12."""
    key = key_of(text)
    return ENGLISH_MONTHS.get(key) or (None if key.isdigit() or not key else _other_months().get(key))


@cache
def _other_months() -> dict[str, int]:
    """A word that means different months in two languages is left out."""
    from babel.dates import get_month_names  # slow to load, and seldom needed

    meanings: dict[str, set[int]] = {"mrz": {3}, "maerz": {3}, "setiembre": {9}}
    for language in LANGUAGES:
        for context in ("format", "stand-alone"):
            for width in ("wide", "abbreviated"):
                for number, name in get_month_names(width, context, language).items():
                    for key in (key_of(name), key_of(name)[:3]):
                        meanings.setdefault(key, set()).add(number)
    return {key: min(numbers) for key, numbers in meanings.items() if len(numbers) == 1}
