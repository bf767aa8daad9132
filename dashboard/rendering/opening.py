"""Lets a click on any mark that stands for a station open that station."""

from collections.abc import Callable
from typing import Any

from bokeh.models import ColumnDataSource, CustomJS

from ionotrend.assets import read_text


def watch_clicks(figure: Any, renderers: list[Any], on_click: Callable[[str, int], None]) -> None:
    """`on_click` gets the name of the nearest mark's layer, and its row there.

    Bokeh's own tap tool would select the mark, and on the station map its selection is the user's.
    """
    clicked = ColumnDataSource({"layer": [], "row": [], "at": []})
    clicked.on_change("data", lambda attribute, old, new: on_click(new["layer"][0], int(new["row"][0])))
    arguments = {"figure": figure, "renderers": renderers, "clicked": clicked}
    figure.js_on_event("tap", CustomJS(args=arguments, code=read_text("nearest_mark.js"), module=False))
