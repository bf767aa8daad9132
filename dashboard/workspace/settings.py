"""Every choice that a user makes, as plain immutable values. Sessions store these fields by name."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from enum import Flag, auto
from functools import partial
from typing import Annotated, Any, get_args

from ionotrend.core.errors import require_choice
from ionotrend.core.functional.preparation import Preparation
from ionotrend.core.geophysics.solar import BUNDLED
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import DEFAULT_SMOOTHNESS, VariogramModel
from ionotrend.core.spatial.variogram import DEFAULT_BINS
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.workspace.targets import CURVES, Target

HANDLES = ("nugget", "sill", "range", "north")  # the last is the north-south range, where there are two
COLOURINGS = {
    "length": "Record length",
    "mean": "Mean",
    "trend": "Trend",
    "error": "Cross-validation error",
    "suspicion": "Suspicion",
}


class Mark(Flag):
    """What a setting is. Each has one of the first three marks, and any of the rest."""

    ANALYSIS = auto()  # it can change a number
    VIEW = auto()  # it chooses what is on show, or how
    TALK = auto()  # the slides

    SELECTION = auto()  # it says which values are analysed
    NAVIGATION = auto()  # it says where the user is looking, which is not work to keep
    SCREEN = auto()  # it holds for the whole tab, so no slide keeps its own
    LASTING = auto()  # it still applies when other records are loaded


ANALYSIS, VIEW, TALK, SELECTION, NAVIGATION, SCREEN, LASTING = Mark


@dataclass(frozen=True)
class Tuning:
    """How one variogram is modelled. `model` is set once it has been tuned by hand, or has a lock.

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


# Questions and plain descriptions, since the answers depend on the data. A slide with no title gets its finding.
_further = partial(Slide, with_finding=False)  # the slide before has said it
STARTING_TALK = (
    Slide("stations", "curves", notes="The solar cycle and the seasons dominate. Any trend lies beneath them."),
    _further("stations", "station-map", "The stations that we have", "Look at the clusters, and the short records."),
    Slide("variogram", "fitter", "How far do stations repeat each other?", "Drag a diamond: the next two follow."),
    _further("variogram", "weights", "So each station needs its own weight", "A crowd must not outvote the rest."),
    _further("variogram", "field", "The field between the stations", "It fades where the stations say little."),
    Slide("trend", "partial-residuals", notes="The interval allows for shared noise that lasts some years."),
    _further("trend", "forest", "Should we believe it?", "Each row changes one choice."),
    _further("trend", "proxy-trends", "How much does the solar proxy matter?", "A drift in any one is invisible."),
    Slide("windows", "windows-calibrated", "The trend in every run of years", "Short runs give either sign."),
)


@dataclass(frozen=True)
class Settings:
    """All of a tab's choices. A field's marks decide what slides, kept work and newly loaded records do with it."""

    # None means all. A latitude band is only a way to fill `stations`.
    stations: Annotated[tuple[str, ...] | None, ANALYSIS | SELECTION] = None
    latitudes: Annotated[tuple[float, float] | None, ANALYSIS | SELECTION] = None
    years: Annotated[tuple[int, int] | None, ANALYSIS | SELECTION] = None

    page: Annotated[str, VIEW | NAVIGATION | LASTING] = "stations"  # one that this version lacks gives the first
    slide: Annotated[int | None, VIEW | SCREEN] = None  # set in presentation mode
    talk: Annotated[tuple[Slide, ...] | None, TALK | LASTING] = None  # None is the starting talk
    previewed: Annotated[int, VIEW | SCREEN] = 0  # the slide on show on the Talk page
    theme: Annotated[str, VIEW | SCREEN | LASTING] = "light"

    # The Stations page
    projection: Annotated[str, VIEW | LASTING] = "robinson"
    colour_by: Annotated[str, VIEW] = "length"
    opened: Annotated[str | None, VIEW | NAVIGATION] = None  # the station that is being looked at
    anomaly: Annotated[bool, VIEW] = False
    kriging: Annotated[bool, VIEW] = False
    point: Annotated[tuple[float, float] | None, VIEW] = None  # latitude and longitude to krige at

    # The Variogram page
    target: Annotated[Target, VIEW] = CURVES  # for the fitter; read it as `fitting.target_of`
    tunings: Annotated[dict[Target, Tuning], ANALYSIS] = field(default_factory=dict)
    estimator: Annotated[str, ANALYSIS] = "matheron"
    bins: Annotated[int, ANALYSIS] = DEFAULT_BINS
    max_lag: Annotated[float | None, ANALYSIS] = None
    cloud: Annotated[bool, VIEW] = False
    pair: Annotated[tuple[str, str] | None, VIEW] = None
    mean_latitude: Annotated[float | None, ANALYSIS] = None  # of a mean with a drift; None is the stations' middle
    map_month: Annotated[int | None, VIEW] = None  # None is the month with the most stations
    map_anomaly: Annotated[bool, VIEW] = False
    map_moving: Annotated[bool, VIEW] = False  # set only in the previews that a slide or a play makes

    # The Components page
    preparation: Annotated[Preparation, ANALYSIS] = field(default_factory=Preparation)
    component_method: Annotated[str, ANALYSIS] = "CM2"
    basis: Annotated[str | None, ANALYSIS] = None
    component: Annotated[int, VIEW] = 0  # the first of the two on show
    station: Annotated[str | None, VIEW] = None  # whose preparation and rebuilt curve are on show
    rebuilt_from: Annotated[int, VIEW] = 2

    # The Data page
    inspected: Annotated[str | None, VIEW] = None  # the station whose repairs are on show
    wanted: Annotated[DownloadRequest, VIEW | LASTING] = field(default_factory=DownloadRequest)
    join: Annotated[str | None, VIEW] = None  # the new station whose overlap is on show
    break_at_joins: Annotated[bool, VIEW] = True

    # The Correlation page
    p: Annotated[int, ANALYSIS] = 4
    q: Annotated[int, ANALYSIS] = 1

    # The Studies page. The designs' stations stand at `places`, or else at the catalogue's.
    study_runs: Annotated[int, ANALYSIS] = 100
    study_stations: Annotated[str, ANALYSIS] = "designs"  # or "selection"
    study_test: Annotated[str, ANALYSIS] = "calibrated"
    places: Annotated[tuple[tuple[float, float], ...] | None, ANALYSIS | LASTING] = None

    # The Trend page. Hand-tuned models come from `tunings`.
    trend: Annotated[TrendSpec, ANALYSIS | LASTING] = field(default_factory=TrendSpec)
    # Keys of `Data.solar`, never the series, so that a corrected file takes effect. None leaves them to `trend`,
    # whose terms can name only the bundled ones. `with_proxies` sets both.
    proxies: Annotated[tuple[str, ...] | None, ANALYSIS | LASTING] = None
    noise: Annotated[str, ANALYSIS] = "B"
    runs: Annotated[int, ANALYSIS] = 100
    station_curves: Annotated[bool, VIEW] = False  # behind the yearly means
    every_choice: Annotated[bool, VIEW] = False  # in the forest plot, even under the questions that don't matter
    unfolded: Annotated[tuple[str, ...], VIEW] = ()  # the checks and tables that are on show
    groups: Annotated[tuple[Group, ...], ANALYSIS] = ()
    drawn_group: Annotated[int, VIEW] = 0  # the one that a box or a lasso fills
    slope_year: Annotated[int | None, ANALYSIS] = None  # where the slope may change; None is the middle year

    # The Windows page
    window: Annotated[tuple[int, int] | None, VIEW] = None
    window_method: Annotated[str, VIEW] = "calibrated"
    symbols: Annotated[bool, VIEW] = False

    def __post_init__(self) -> None:
        """Settings also come from files."""
        require_choice("theme", self.theme, ("light", "dark"))
        require_choice("projection", self.projection, ("robinson", "plate", "north", "south"))
        require_choice("colouring", self.colour_by, COLOURINGS)

    def marked(self, marks: Mark) -> dict[str, Any]:
        """The settings that have any of these marks, by name."""
        return {name: getattr(self, name) for name, own in MARKS.items() if own & marks}

    def taking(self, other: "Settings", marks: Mark) -> "Settings":
        """With the other's values for the settings that have any of these marks."""
        return replace(self, **other.marked(marks))

    def without(self, marks: Mark) -> "Settings":
        """With those settings at their defaults."""
        return self.taking(Settings(), marks)

    def afresh(self) -> "Settings":
        """For other records, to which no selection or hand-tuned model of the old ones applies."""
        return Settings().taking(self, LASTING)

    def showing(self, records: Records, part: Records) -> "Settings":
        """With this part of the records selected."""
        stations = None if part.stations == records.stations else part.stations
        years = None if part.years == records.years else part.years
        return replace(self, stations=stations, latitudes=None, years=years)

    def throughout(self, change: Callable[["Settings"], "Settings"]) -> "Settings":
        """With this change made to these settings, and to those that slides keep."""
        changed = change(self)
        if self.talk is None:
            return changed
        talk = tuple(replace(slide, settings=slide.settings and change(slide.settings)) for slide in self.talk)
        return replace(changed, talk=talk)

    def following(self, successors: Mapping[str, tuple[str, ...]]) -> "Settings":
        """After codes were merged or parted: each station is named by those that now hold its values."""
        return self.throughout(partial(_following, successors))

    def with_proxies(self, keys: Sequence[str]) -> "Settings":
        """With these solar proxies for the trend, in this order."""
        bundled = [key for key in keys if key in BUNDLED]
        trend = replace(self.trend, terms=replace(self.trend.terms, solar=bundled))
        return replace(self, trend=trend, proxies=None if len(bundled) == len(keys) else tuple(keys))

    @property
    def tuned_models(self) -> dict[Target, VariogramModel]:
        return {target: tuning.model for target, tuning in self.tunings.items() if tuning.model}

    def tuning(self, target: Target | None = None) -> Tuning:
        """By default, that of the variogram which was last opened. The one on show has `fitting.tuning_of`."""
        target = target or self.target
        return self.tunings.get(target, Tuning(chosen=target == CURVES))

    def retuned(self, tuning: Tuning, target: Target | None = None) -> "Settings":
        return replace(self, tunings=self.tunings | {target or self.target: tuning})


def _following(successors: Mapping[str, tuple[str, ...]], settings: Settings) -> Settings:
    def renamed(codes: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted({new for code in codes for new in successors.get(code, (code,))}))

    def one(code: str | None) -> str | None:
        return code if code is None or code in renamed([code]) else renamed([code])[0]

    # A station is in one group: that of the code which it keeps, or else the first that has a part of it.
    homes = {code: group for group in reversed(settings.groups) for code in renamed(group.stations)}
    homes |= {code: group for group in settings.groups for code in group.stations if code in homes}
    groups = (
        replace(group, stations=tuple(code for code in renamed(group.stations) if homes[code] is group))
        for group in settings.groups
    )
    return replace(
        settings,
        stations=settings.stations and renamed(settings.stations),
        groups=tuple(groups),
        opened=one(settings.opened),
        station=one(settings.station),
        inspected=one(settings.inspected),
    )


MARKS: dict[str, Mark] = {setting.name: get_args(setting.type)[1] for setting in fields(Settings)}
