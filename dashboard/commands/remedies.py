"""Words the core's messages for the command line, where an option is a flag."""

from collections.abc import Callable
from typing import Any

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.messages import Option, Topic, worded

# Any other option's flag is its own name.
FLAGS = {"columns": "--column", "index": "--solar-column", "skip_repairs": "--skip-repair", "lengths": "--length"}
ADVICE: dict[Topic, Callable[[float], str]] = {
    Topic.NAMED_MONTHS: lambda _: ", as in --months 6,7,8",
    Topic.READ_AN_INDEX: lambda _: "name an index with --solar",
    Topic.RANGE_AS_CHORD: lambda chord: (
        f"The range, {chord * EARTH_RADIUS_KM:,.0f} km, is far beyond any distance on Earth."
    ),
    Topic.ALLOW_FOR_DRIFT: lambda _: "Allow for latitude with a drift, on the dashboard's Variogram page",
}


def with_flags(message: str) -> str:
    return worded(message, _as_typed, ADVICE)


def flag_of(name: str) -> str:
    return FLAGS.get(name, f"--{name.replace('_', '-')}")


def _as_typed(option: Option) -> str:
    flag = flag_of(option.name)
    typed = [" ".join(f"{flag} {word}" for word in _words(option.name, value)) for value in option.values]
    return " or ".join(typed) or flag


def _words(name: str, value: Any) -> list[str]:
    """One for each time that the flag is given."""
    if isinstance(value, dict):
        return [f"{role}={header}" for role, header in value.items()]
    if not isinstance(value, list | tuple):
        return [str(value)]
    if name in ("lengths", "merge", "skip_repairs"):
        return [word for each in value for word in _words("", each)]
    return [",".join(map(str, value))]
