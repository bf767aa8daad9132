"""The one list of pages. The header, the address, the report and the zip all follow it."""

from ionotrend.dashboard.pages import talk
from ionotrend.dashboard.pages.page import Page
from ionotrend.dashboard.pages.slides import SOURCES

# A station's view lies over the other pages, and has no place among them.
PAGES: dict[str, Page] = {name: page for name, page in SOURCES.items() if name != "one_station"} | {"talk": talk.PAGE}


def page_named(name: str) -> Page:
    """The first page stands in for one that this version lacks."""
    return PAGES.get(name) or next(iter(PAGES.values()))
