"""The one error that bad or insufficient input raises, and the wording that its messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class InputError(ValueError):
    """The input cannot be read or analysed. The message says where, why, and what to do."""


def require_choice(what: str, given: object, choices: Iterable[object]) -> None:
    """Refuse an unknown option, suggesting the nearest one."""
    choices = list(choices)
    if given in choices:
        return
    spelt = [str(choice) for choice in choices]
    nearest = get_close_matches(str(given), spelt, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest and nearest[0] != str(given) else ""
    raise InputError(f"Unknown {what} {given!r}. Choose from {listing(spelt, most=12)}.{hint}")


def listing(items: Sequence[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
