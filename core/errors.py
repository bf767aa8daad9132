"""The one error that bad or insufficient input raises, and the wording that its messages share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from ionotrend.core.messages import Message, as_message


class InputError(ValueError):
    """The input cannot be read or analysed. The message says where, why, and what to do.

    It is a `ValueError`.

    Examples
    --------
    >>> from ionotrend.core import InputError, simulated_network
    >>> try:
    ...     simulated_network().select(years=1850)
    ... except InputError as reason:
    ...     print(reason)
    The selection holds no measurements. Select more stations or more years.
    """

    def __init__(self, *args: object, remedy: str = "") -> None:
        """A `remedy` is given apart where some caller has a use for the problem alone."""
        super().__init__(*args)
        self._problem = str(self)
        if remedy:
            self.args = (as_message(self).with_parts(self._problem, " ", remedy),)

    def __str__(self) -> str:
        """A `Message` is handed on whole, so that each front end can word its remedy."""
        if len(self.args) == 1 and isinstance(self.args[0], Message):
            return self.args[0]
        return super().__str__()


def problem_of(error: InputError) -> str:
    """Without any remedy that was given apart."""
    return error._problem


def require_choice(what: str, given: object, choices: Iterable[object]) -> None:
    """Refuse an unknown option, suggesting the nearest one."""
    choices = list(choices)
    if not getattr(given, "ndim", 0) and given in choices:  # an array cannot be compared with a choice
        return
    spelt = [str(choice) for choice in choices]
    same_but_case = [choice for choice in spelt if choice.lower() == str(given).lower()]
    nearest = same_but_case or get_close_matches(str(given), spelt, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest and nearest[0] != str(given) else ""
    raise InputError(f"Unknown {what} {given!r}. Choose from {listing(spelt, most=12)}.{hint}")


def listing(items: Sequence[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
