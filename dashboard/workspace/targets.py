"""The variograms that can be opened in the fitter, and tuned."""

import re
from dataclasses import astuple, dataclass, fields
from typing import Any, ClassVar

from ionotrend.core.errors import InputError


@dataclass(frozen=True)
class Target:
    """One variogram of one analysis. Each subclass is a kind of them."""

    code: ClassVar[str]  # in saved sessions, so it never changes
    label: ClassVar[str]  # of the kind, in the menu
    drives: ClassVar[str]  # users take the variogram on show to drive everything, so the page says what it does drive
    name: ClassVar[str]  # in a report, before any number
    follows_binning: ClassVar[bool] = False  # whether the Variogram page's bins apply, or its analysis has its own

    def __str__(self) -> str:
        return " ".join(map(str, (self.name, *astuple(self))))

    def stored(self) -> str:
        return " ".join(map(str, (self.code, *astuple(self))))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        """Sessions hold a target as a short string, such as "year 1970"."""
        from pydantic_core import core_schema  # only sessions need it

        writer = core_schema.plain_serializer_function_ser_schema(Target.stored)
        return core_schema.no_info_after_validator_function(from_stored, core_schema.str_schema(), serialization=writer)


@dataclass(frozen=True)
class Curves(Target):
    code = "mean"
    label = "Curves, for the mean"
    drives = "This variogram drives the weighted mean, kriging and the map, and not the trend."
    name = "The curves' variogram"
    follows_binning = True


@dataclass(frozen=True)
class Covariances(Target):
    code = "CM2"
    label = "Covariances (CM2)"
    drives = "This variogram drives the spatially weighted components alone, and not the trend."
    name = "CM2's variogram"
    follows_binning = True


@dataclass(frozen=True)
class Residuals(Target):
    """The variogram of a trend fit's residuals."""

    method: ClassVar[str]  # of the trend


@dataclass(frozen=True)
class PooledResiduals(Residuals):
    code = "pooled"
    label = "Residuals, all years"
    drives = "This variogram drives the calibrated trend and its windows, and nothing else."
    name = "The pooled residual variogram"
    method = "calibrated"


@dataclass(frozen=True)
class YearResiduals(Residuals):
    year: int

    code = "year"
    label = "Residuals, one year"
    drives = "This variogram drives this year in the published trend and its windows, and not the calibrated trend."
    name = "The residual variogram of"
    method = "published"


@dataclass(frozen=True)
class Scores(Target):
    """The variogram of the scores on one component, counted from 1, of a field in the correlation test."""

    component: int

    side: ClassVar[str]  # of the test, as the core names it
    drives = "This variogram drives the paper's correlation tests, and not the trend."

    @property
    def score_field(self) -> str:
        return f"{self.side}{self.component}"


@dataclass(frozen=True)
class FirstScores(Scores):
    code = side = "x"
    label = "Scores, first field"
    name = "First field, score"


@dataclass(frozen=True)
class SecondScores(Scores):
    code = side = "y"
    label = "Scores, second field"
    name = "Second field, score"


CURVES, COVARIANCES, POOLED = Curves(), Covariances(), PooledResiduals()
KINDS: tuple[type[Target], ...] = (Curves, Covariances, PooledResiduals, YearResiduals, FirstScores, SecondScores)


def is_numbered(kind: type[Target]) -> bool:
    """Whether there is one for each year, or for each component."""
    return bool(fields(kind))


def from_stored(text: str) -> Target:
    for kind in KINDS:
        number = " ([0-9]{1,4})" if is_numbered(kind) else ""
        if found := re.fullmatch(kind.code + number, text):
            return kind(*map(int, found.groups()))
    raise InputError("A variogram in the settings is not one that ionotrend has.")
