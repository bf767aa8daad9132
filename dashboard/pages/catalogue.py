"""The one list of pages. The header, the address, the report, the zip and the slides all follow it."""

from ionotrend.dashboard.pages import components, correlation, data, stations, studies, trend, variogram, windows
from ionotrend.dashboard.pages.page import Card, Page

PAGES: dict[str, Page] = {
    module.PAGE.name: module.PAGE
    for module in (stations, variogram, components, correlation, trend, windows, studies, data)
}
SLIDES: tuple[tuple[Page, Card], ...] = tuple(
    (page, card) for page in PAGES.values() if page.chapter for card in page.cards if card.file in page.chapter.slides
)


def page_named(name: str) -> Page:
    """The first page stands in for one that this version lacks."""
    return PAGES.get(name) or next(iter(PAGES.values()))
