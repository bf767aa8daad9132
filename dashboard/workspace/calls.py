"""A call on the core, described once: the dashboard runs it, and the copied script prints it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from ionotrend.dashboard.workspace.cache import ResultCache

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Call(Generic[Result]):
    """The line `name = function(*arguments, **keywords).part`, where an argument may be another call."""

    name: str
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    cached: ResultCache
    part: str = ""
    shortcut: Callable[[], Result] | None = field(default=None, repr=False)

    @property
    def result(self) -> Result:
        if self.shortcut:
            return self.shortcut()
        arguments = map(value_of, self.arguments)
        whole = self.cached(self.function, *arguments, **{key: value_of(item) for key, item in self.keywords.items()})
        result: Result = getattr(whole, self.part) if self.part else whole
        return result

    def taking(self, part: str) -> "Call[Any]":
        """The call that gives one attribute of this one's result, under that attribute's name."""
        return replace(self, name=part, part=part)

    def computed_by(self, shortcut: Callable[[], Result]) -> "Call[Result]":
        """With a quicker way to the same result, such as one that shares work with other calls."""
        return replace(self, shortcut=shortcut)


@dataclass(frozen=True, eq=False)
class Given(Generic[Result]):
    """Where calls start: the tab's "records" or its "second" field, which a script must first load."""

    name: str
    result: Result


def value_of(argument: Any) -> Any:
    return argument.result if isinstance(argument, Call | Given) else argument
