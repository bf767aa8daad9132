"""One layer as a Bokeh glyph."""

from typing import Any

import numpy as np
from bokeh import models

from ionotrend.dashboard.figures.content import Layer, Scale
from ionotrend.dashboard.rendering.pictures import extent, rgba
from ionotrend.dashboard.rendering.theme import FONT


def layer_style(layer: Layer) -> tuple[Any, ...]:
    """What cannot change without a new glyph."""
    style = (layer.colour, layer.size, layer.alpha, layer.dashed, layer.marker, layer.hollow, layer.right_axis)
    return layer.kind, tuple(layer.data), bool(layer.label), layer.moving, style


def browser_data(layer: Layer, colours: dict[str, str], scale: Scale | None, zoom: float = 1.0) -> dict[str, Any]:
    """The columns that the browser needs. Keys stay on the server, so a station's code never has to come back."""
    if layer.kind == "image":
        (left, right, bottom, top), pixels = extent(layer), rgba(layer, scale).view(np.uint32)[..., 0]
        return {"image": [pixels], "x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
    data = {name: column for name, column in layer.data.items() if name not in ("key", "picked", "station")}
    if "size" in data:
        data["size"] = zoom * np.asarray(data["size"])
    if "colour" in data:
        data["colour"] = [colours[name] for name in data["colour"]]
    return {name: list(column) if isinstance(column, tuple) else column for name, column in data.items()}


def same_column(old: Any, new: Any) -> bool:
    if len(old) != len(new):
        return False
    if isinstance(new, np.ndarray):
        return bool(np.array_equal(old, new, equal_nan=new.dtype.kind == "f"))
    if len(new) and isinstance(new[0], np.ndarray):
        return all(same_column(a, b) for a, b in zip(old, new, strict=True))
    return list(old) == list(new)


def glyph_renderer(layer: Layer, source: Any, colours: dict[str, str], mapper: Any, zoom: float) -> Any:
    # The data say what is selected; Bokeh's own fading would contradict them.
    return models.GlyphRenderer(
        data_source=source,
        glyph=_glyph(layer, colours, mapper, zoom),
        level="overlay" if layer.moving else "glyph",
        selection_glyph=None,
        nonselection_glyph=None,
        y_range_name="right" if layer.right_axis else "default",
    )


def _glyph(layer: Layer, colours: dict[str, str], mapper: Any, zoom: float) -> Any:
    colour: Any = colours[layer.colour]
    outline = colour
    if "value" in layer.data and mapper is not None:
        colour, outline = {"field": "value", "transform": mapper}, colours["ink"]
    elif "colour" in layer.data:
        colour, outline = {"field": "colour"}, colours["ink"]
    stroke = {"line_color": colour, "line_width": layer.size * zoom, "line_alpha": layer.alpha}
    stroke |= {"line_dash": "dashed"} if layer.dashed else {}
    fill = {"fill_color": None if layer.hollow else colour, "fill_alpha": layer.alpha}
    match layer.kind:
        case "line":
            return models.Line(x="x", y="y", **stroke)
        case "curves":
            return models.MultiLine(xs="xs", ys="ys", **stroke)
        case "segments":
            return models.Segment(x0="x0", y0="y0", x1="x1", y1="y1", **stroke)
        case "level":
            return models.HSpan(y="y", **stroke)
        case "upright":
            return models.VSpan(x="x", **stroke)
        case "band":
            return models.VArea(x="x", y1="lower", y2="upper", **fill)
        case "cells":
            edge = stroke if layer.hollow else {"line_color": None}
            return models.Quad(left="left", right="right", top="top", bottom="bottom", **fill, **edge)
        case "image":
            return models.ImageRGBA(image="image", x="x", y="y", dw="dw", dh="dh")
        case "text":
            font = {"text_font": {"value": FONT}, "text_font_size": f"{layer.size * zoom}px", "text_color": colour}
            font |= {"background_fill_color": colours["paper"], "background_fill_alpha": 0.75} if layer.moving else {}
            return models.Text(x="x", y="y", text="text", text_align="center", text_baseline="middle", **font)
        case "points":
            size = "size" if "size" in layer.data else layer.size * zoom
            marker = "marker" if "marker" in layer.data else layer.marker
            edge = stroke | {
                "line_color": colour if layer.hollow else outline,
                "line_width": zoom * (1.3 if layer.hollow else 0.6),
            }
            return models.Scatter(x="x", y="y", size=size, marker=marker, **fill, **edge)
