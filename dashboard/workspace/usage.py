"""What a builder really uses: the settings and the data that it reads, and the calls that it makes on the core.

It is given a stand-in for the analysis, which takes notes. So no list says which setting bears on which card.
"""

import inspect
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.model.terms import Terms
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.settings import MARKS, Settings, Tuning
from ionotrend.dashboard.workspace.targets import Target

Built = TypeVar("Built")


@dataclass(frozen=True)
class Usage:
    """The notes on one builder. They are the same whether its results were remembered or worked out."""

    given: Settings
    settings: set[str] = field(default_factory=set)  # those that it read, and had not overridden
    targets: set[Target] = field(default_factory=set)  # whose tuning it read
    data: set[str] = field(default_factory=set)  # the attributes of `Data` that it read
    arguments: list[Any] = field(default_factory=list)  # of its calls, with what their tuples and dictionaries hold
    fits: list[dict[str, Any]] = field(default_factory=list)  # the parts of a `TrendSpec` in each call that has terms
    windows: list[tuple[int, int]] = field(default_factory=list)  # the years of each such call that takes only some

    def note_call(self, function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
        given = (*arguments, *keywords.values())
        self.arguments.extend(_unpacked(given))
        if specs := [each for each in given if isinstance(each, TrendSpec)]:
            self.fits.extend(map(vars, specs))
        elif any(isinstance(each, Terms) for each in given):
            named = inspect.signature(function).bind(*arguments, **keywords).arguments
            self.fits.append({part.name: named[part.name] for part in fields(TrendSpec) if part.name in named})
            if "years" in named:
                self.windows.append(named["years"])


def _unpacked(arguments: tuple[Any, ...]) -> Iterator[Any]:
    for argument in arguments:
        if isinstance(argument, dict):
            yield from argument.values()
        elif isinstance(argument, tuple):
            yield from argument
        else:
            yield argument


_NOTES: ContextVar[Usage | None] = ContextVar("usage", default=None)


def watching(build: Callable[[Analysis], Built], analysis: Analysis) -> tuple[Built, Usage]:
    """What the builder returns, and what it used."""
    usage = Usage(_as(Settings, analysis.settings))
    parts: dict[str, Any] = {part.name: getattr(analysis, part.name) for part in fields(Analysis)}
    parts["settings"] = _as(_WatchedSettings, analysis.settings)
    for name, kind in (("data", _WatchedData), ("cached", _WatchedCache), ("jobs", _WatchedJobs)):
        parts[name] = kind(_real(parts[name]))
    token = _NOTES.set(usage)
    try:
        return build(_WatchedAnalysis(**parts)), usage
    finally:
        _NOTES.reset(token)


def _as(kind: type[Settings], settings: Settings) -> Settings:
    """A copy of another class, made without reading any setting."""
    copy = object.__new__(kind)
    vars(copy).update(vars(settings))
    return copy


class _WatchedAnalysis(Analysis):
    def changed(self, **changes: Any) -> Analysis:
        settings = replace(_as(Settings, self.settings), **changes)
        return replace(self, settings=_as(_WatchedSettings, settings))


class _WatchedSettings(Settings):
    def __getattribute__(self, name: str) -> Any:
        value = super().__getattribute__(name)
        if name in MARKS and (usage := _NOTES.get()) and value == getattr(usage.given, name):
            usage.settings.add(name)
        return value

    def tuning(self, target: Target | None = None) -> Tuning:
        if usage := _NOTES.get():
            usage.targets.add(target or self.target)
        return super().tuning(target)


class _StandIn:
    def __init__(self, real: Any) -> None:
        self.real = real

    def __getattr__(self, name: str) -> Any:
        return getattr(self.real, name)


def _real(thing: Any) -> Any:
    return thing.real if isinstance(thing, _StandIn) else thing


class _WatchedData(_StandIn):
    def __getattr__(self, name: str) -> Any:
        if usage := _NOTES.get():
            usage.data.add(name)
        return getattr(self.real, name)


class _WatchedCache(_StandIn):
    def __call__(self, function: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Any:
        if usage := _NOTES.get():
            usage.note_call(function, arguments, keywords)
        return self.real(function, *map(_real, arguments), **keywords)


class _WatchedJobs(_StandIn):
    def get(self, name: str, plan: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        if usage := _NOTES.get():
            usage.note_call(plan, arguments, {})
        return self.real.get(name, plan, *map(_real, arguments), **keywords)
