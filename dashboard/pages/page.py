"""The parts from which a page is declared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ionotrend.core.messages import joined
from ionotrend.dashboard.figures.content import Content, Finding, Framed
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call
from ionotrend.dashboard.workspace.description import Description, describe
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.usage import watching

Builder = Callable[[Analysis], Content]


@dataclass(frozen=True)
class Card:
    """A box on a page, which shows what `build` returns. Its `name` is its CSS class, and names its downloads."""

    name: str
    build: Builder
    columns: int = 12  # of the page's twelve
    height: str = "auto"  # in CSS
    rows: int = 1
    tallest: str = "none"  # for a table that scrolls
    turn: int = 0  # cards are built and drawn turn by turn, and from turn 2 on only while they are in view
    on_pick: Callable[[State, list[Any]], None] | None = None  # gets the keys of the marks that were picked
    file: str = ""  # its name in the zip of all figures, if it is there
    in_report: bool = True  # if it has a file
    simulated: bool = False  # whatever the records are
    on_slides: bool = True  # false if it rests on dropped files, which a session lacks
    says: Callable[[Analysis], Finding] | None = None  # on a slide, where the page's sentence is about something else
    live: bool = False  # whether it follows a handle while that is being dragged
    about: str = ""  # what the figure shows, for a newcomer; a sentence needs none
    covers: tuple[str, ...] = ()  # the topics of its description that its own words or marks already show
    under_finding: bool = False  # if it is small, and the page's sentence just above it says what it came from

    def content(self, analysis: Analysis) -> Content:
        """What it shows, led by a few words on whatever isn't the default, and with its full `description`."""
        content, description = self.described(analysis)
        if isinstance(content, Framed) or self.under_finding or not (lead := description.hushed(self.covers).sentence):
            return content
        if not isinstance(content, Finding):
            return replace(content, caption=joined([lead, content.caption]))
        if content.headline:
            return replace(content, headline=joined([lead, content.headline]))
        return replace(content, detail=joined([lead, content.detail])) if content.detail else content

    def described(self, analysis: Analysis) -> tuple[Content, Description]:
        """For a slide, which has its own place for the few words."""
        content, usage = watching(self.build, analysis)
        if isinstance(content, Framed):  # its body is a card's content already
            return content, Description()
        description = describe(analysis, usage, content.progress, dropped_files=not self.on_slides)
        return replace(content, description=description.full), description


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Widgets:
    """A place for controls, which the page's module in `views` fills."""

    name: str


@dataclass(frozen=True)
class Chapter:
    """A page in the report, where its first card is the finding."""

    title: str
    explanation: str  # of the method, for a physicist
    equation: str
    settings: dict[str, Any] = field(default_factory=dict)  # that override the tab's, so that files match their names


@dataclass(frozen=True)
class Script:
    """The calls that give a page's numbers, and the lines that print them, which know each result by its name."""

    calls: Sequence[Call[Any]]
    lines: Sequence[str]


@dataclass(frozen=True)
class Page:
    """One page, from which its screen, its chapter, its files and its slides all follow."""

    name: str
    layout: Sequence[Card | Heading | Widgets]  # fills the grid in reading order
    script: Callable[[Analysis], Script]
    chapter: Chapter | None = None
    about: str = ""  # explains its button in the header

    @property
    def cards(self) -> list[Card]:
        return [part for part in self.layout if isinstance(part, Card)]

    def as_reported(self, analysis: Analysis) -> Analysis:
        return analysis.changed(**self.chapter.settings) if self.chapter else analysis

    def explained_finding(self, analysis: Analysis) -> Finding:
        finding = self.cards[0].content(self.as_reported(analysis))
        assert self.chapter and isinstance(finding, Finding)
        return replace(finding, explanation=self.chapter.explanation, equation=self.chapter.equation)


def no_sentence(_: Analysis) -> Finding:
    """For a card that speaks for itself."""
    return Finding("")


def share_of_screen(share: float, reserved: int, least: int = 190) -> str:
    """A CSS height: this share of what the window has left after `reserved` pixels. A tall one counts as lower."""
    return f"max({least}px, calc((var(--screen) - {reserved}px) * {share}))"
