"""Every choice that a user makes, as plain immutable values. Sessions store these fields by name."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.functional.preparation import Preparation
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, VariogramModel
from ionotrend.core.spatial.variogram import DEFAULT_BINS
from ionotrend.core.trend.checks.sensitivity import TrendSpec

HANDLES = ("nugget", "sill", "range", "north")  # the last is the north-south range, where there are two
COLOURINGS = {
    "length": "Record length",
    "mean": "Mean",
    "trend": "Trend",
    "error": "Cross-validation error",
    "suspicion": "Suspicion",
}
TARGET = re.compile(r"mean|CM2|pooled|(year|x|y) [0-9]{1,4}")


@dataclass(frozen=True)
class Tuning:
    """How one variogram is modelled. `model` is set once it has been tuned by hand.

    The last three are for the curves' variogram alone. Their defaults give the papers' model, as old sessions need.
    """

    family: str | None = None
    nugget: bool = True
    smoothness: float = DEFAULT_SMOOTHNESS
    locked: tuple[str, ...] = ()
    model: VariogramModel | None = None
    chosen: bool = False  # whether the automatic model is the one that cross-validation chooses
    drift: str | None = None
    directional: bool = False


@dataclass(frozen=True)
class Group:
    """Stations whose trend is compared with that of others."""

    name: str
    stations: tuple[str, ...] = ()


@dataclass(frozen=True)
class DownloadRequest:
    """What the Data page is set to fetch. It names a provider, and never an address."""

    provider: str = "giro"
    stations: tuple[str, ...] = ()
    years: tuple[int, int] | None = None  # None is the last eleven whole years, which is a solar cycle
    quantity: str = "foF2"


@dataclass(frozen=True)
class Slide:
    """A card, by its page's name and its own. With no `settings` of its own it follows the tab's."""

    page: str
    card: str
    title: str = ""  # with none, the card gives one, which follows its numbers
    notes: str = ""
    settings: "Settings | None" = None
    with_finding: bool = True  # its page's sentence, at the foot


@dataclass(frozen=True)
class Settings:
    # The selection; None means all. A latitude band is only a way to fill `stations`.
    stations: tuple[str, ...] | None = None
    latitudes: tuple[float, float] | None = None
    years: tuple[int, int] | None = None

    page: str = "stations"  # one that this version lacks gives the first
    slide: int | None = None  # set in presentation mode
    talk: tuple[Slide, ...] | None = None  # None is the starting talk
    previewed: int = 0  # the slide on show on the Talk page
    theme: str = "light"
    projection: str = "robinson"
    colour_by: str = "length"  # on the map of the stations
    opened: str | None = None  # the station that is being looked at, which no analysis depends on
    anomaly: bool = False
    kriging: bool = False
    point: tuple[float, float] | None = None  # latitude and longitude to krige at

    target: str = "mean"  # the variogram in the fitter: "mean", "CM2", "pooled", "year 1970", "x 1" or "y 1"
    tunings: dict[str, Tuning] = field(default_factory=dict)
    estimator: str = "matheron"
    bins: int = DEFAULT_BINS
    max_lag: float | None = None
    cloud: bool = False
    pair: tuple[str, str] | None = None
    mean_latitude: float | None = None  # where a mean with a drift is taken; None is the stations' middle
    map_month: int | None = None  # None is the month with the most stations
    map_anomaly: bool = False
    map_moving: bool = False  # set only in the previews that a slide or a play makes

    preparation: Preparation = field(default_factory=Preparation)
    component_method: str = "CM2"
    basis: str | None = None
    component: int = 0  # the first of the two on show
    station: str | None = None  # whose preparation and rebuilt curve are on show
    rebuilt_from: int = 2

    inspected: str | None = None  # the station whose repairs are on show

    wanted: DownloadRequest = field(default_factory=DownloadRequest)
    join: str | None = None  # the new station whose overlap is on show
    break_at_joins: bool = True

    p: int = 4
    q: int = 1

    study_runs: int = 100
    study_stations: str = "designs"  # or "selection"
    study_test: str = "calibrated"
    places: tuple[tuple[float, float], ...] | None = None  # for the designs, in place of the catalogue's

    trend: TrendSpec = field(default_factory=TrendSpec)  # hand-tuned models come from `tunings`
    noise: str = "B"
    runs: int = 100
    station_curves: bool = False  # behind the yearly means
    every_choice: bool = False  # in the forest plot, even under the questions that don't matter
    unfolded: tuple[str, ...] = ()  # the Trend page's checks and tables that are on show
    groups: tuple[Group, ...] = ()
    drawn_group: int = 0  # the one that a box or a lasso fills
    slope_year: int | None = None  # where the slope may change; None is the middle year

    window: tuple[int, int] | None = None
    window_method: str = "calibrated"
    symbols: bool = False

    def __post_init__(self) -> None:
        """Settings also come from files."""
        require_choice("theme", self.theme, ("light", "dark"))
        require_choice("projection", self.projection, ("robinson", "plate", "north", "south"))
        require_choice("colouring", self.colour_by, COLOURINGS)
        if not all(TARGET.fullmatch(target) for target in (self.target, *self.tunings)):
            raise InputError("A variogram in the settings is not one that ionotrend has.")

    @property
    def kind(self) -> str:
        """The target without its number."""
        return self.target.split()[0]

    @property
    def target_number(self) -> int:
        return int(self.target.partition(" ")[2] or 0)

    @property
    def has_tuned_models(self) -> bool:
        return any(tuning.model for tuning in self.tunings.values())

    def showing(self, records: Records, part: Records) -> "Settings":
        """With this part of the records selected."""
        stations = None if part.stations == records.stations else part.stations
        return replace(
            self, stations=stations, latitudes=None, years=None if part.years == records.years else part.years
        )

    def afresh(self) -> "Settings":
        """For other records, to which no selection or hand-tuned model of the old ones applies. The talk stays."""
        return Settings(
            page=self.page,
            talk=self.talk,
            theme=self.theme,
            projection=self.projection,
            trend=self.trend,
            places=self.places,
            wanted=self.wanted,
        )

    def tuning(self, target: str | None = None) -> Tuning:
        target = target or self.target
        return self.tunings.get(target, Tuning(chosen=target == "mean"))

    def retuned(self, **changes: Any) -> dict[str, Tuning]:
        """The tunings, with changes to the one in the fitter."""
        return self.tunings | {self.target: replace(self.tuning(), **changes)}
