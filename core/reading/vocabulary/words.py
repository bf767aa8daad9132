"""Text without the differences that don't matter: case, accents, spaces and punctuation."""

import re
import unicodedata

WORD = re.compile(r"[^\W_]+")


def folded(text: str) -> str:
    """In lower case, without accents, and with plain digits and dashes."""
    letters = (letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return "".join(letters).lower().replace("−", "-").replace("–", "-").strip()


def words_of(text: str) -> list[str]:
    return WORD.findall(folded(text))


def key_of(text: str) -> str:
    """Only its letters and digits, so that h'F, h_F and HF are one spelling."""
    return "".join(words_of(text))
