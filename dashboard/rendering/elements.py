"""One layer as HoloViews or GeoViews elements, styled for both Bokeh and Matplotlib."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import geoviews
import holoviews
import numpy as np

from ionotrend.dashboard.figures.content import Layer, Scale
from ionotrend.dashboard.rendering.interactive import TOOLTIP
from ionotrend.dashboard.rendering.literal_text import for_bokeh, for_matplotlib
from ionotrend.dashboard.rendering.pictures import extent, rgba
from ionotrend.dashboard.rendering.static import MARKERS
from ionotrend.dashboard.rendering.theme import LIGHT, palette

POINTS_PER_PIXEL = 0.75
SOLID_CROSSES = {"cross": "P", "x": "X"}  # Matplotlib warns of the edge colour that HoloViews gives to thin ones
CORNERS = {"cells": ("left", "bottom", "right", "top"), "segments": ("x0", "y0", "x1", "y1")}


@dataclass(frozen=True)
class Frame:
    """What the layers of a chart share."""

    x: Any  # HoloViews dimensions
    y: Any
    scale: Scale | None
    system: Any = None  # a map's reference system, in which its layers are already projected


@dataclass
class Mark:
    """An element, and the options that each backend is to give it."""

    element: Any
    bokeh: dict[str, Any] = field(default_factory=dict)
    matplotlib: dict[str, Any] = field(default_factory=dict)


def marks_of(layer: Layer, frame: Frame) -> Iterator[Mark]:
    if layer.kind == "image":
        left, right, bottom, top = extent(layer)
        pixels, bounds = rgba(layer, frame.scale)[::-1], (left, bottom, right, top)
        yield Mark(geoviews.RGB(pixels, [frame.x, frame.y], ["R", "G", "B", "A"], bounds=bounds, crs=frame.system))
        return
    for part in _uniform_parts(layer):
        mark = Mark(_element(part, frame), _bokeh_style(part), _matplotlib_style(part))
        if frame.scale and "value" in part.data and part.alpha:
            _colour_by_value(mark, part, frame.scale)
        if "tip" in part.data:
            mark.bokeh["hover_tooltips"] = TOOLTIP
        elif part.kind in ("line", "points") and not (part.decoration or frame.system):
            mark.bokeh["hover_tooltips"] = "@x: @y"
        for options in (mark.bokeh, mark.matplotlib):
            options["show_legend"] = bool(part.label)
        yield mark


def _uniform_parts(layer: Layer) -> Iterator[Layer]:
    """A layer for each colour and marker, since a Matplotlib element has only one marker."""
    count = len(next(iter(layer.data.values())))
    colours = layer.data.get("colour", [layer.colour] * count)
    looks = list(zip(colours, layer.data.get("marker", [layer.marker] * count), strict=True))
    for colour, marker in dict.fromkeys(looks):
        rows = [row for row, look in enumerate(looks) if look == (colour, marker)]
        data = {name: [column[row] for row in rows] for name, column in layer.data.items()}
        yield replace(layer, data=data, colour=str(colour), marker=str(marker))


def _element(layer: Layer, frame: Frame) -> Any:
    data, x, y = layer.data, frame.x, frame.y
    extras = [name for name in ("value", "size", "tip") if name in data]
    library = geoviews if frame.system else holoviews
    common = {"label": for_bokeh(layer.label)} | ({"crs": frame.system} if frame.system else {})

    def columns(*names: str) -> tuple[Any, ...]:
        return tuple(np.asarray(data[name]) for name in names)

    def far_end(dimension: Any) -> Any:
        return dimension.clone((f"{dimension.name}1", f"{dimension.label}, far end"))

    match layer.kind:
        case "line" if frame.system:
            return geoviews.Path([np.column_stack(columns("x", "y"))], [x, y], **common)
        case "line":
            return holoviews.Curve(columns("x", "y", *extras), [x], [y, *extras], **common)
        case "curves":
            paths = [
                {"x": data["xs"][row], "y": data["ys"][row]} | {name: data[name][row] for name in extras}
                for row in range(len(data["xs"]))
            ]
            return library.Contours(paths, [x, y], extras, **common)  # unlike a Path, it has one tip for each curve
        case "points":
            return library.Points(columns("x", "y", *extras), [x, y], extras, **common)
        case "band":
            return holoviews.Area(columns("x", "lower", "upper"), [x], [y, far_end(y)], **common)
        case "cells" | "segments":
            kind = library.Rectangles if layer.kind == "cells" else library.Segments
            return kind(columns(*CORNERS[layer.kind], *extras), [x, y, far_end(x), far_end(y)], extras, **common)
        case "text":
            return library.Labels(columns("x", "y", "text"), [x, y], ["text"], **common)
        case "level":
            return holoviews.HLines({"y": np.asarray(data["y"])}, [y], **common)
        case "upright":
            return holoviews.VLines({"x": np.asarray(data["x"])}, [x], **common)


def _bokeh_style(layer: Layer) -> dict[str, Any]:
    colour = LIGHT[layer.colour]
    filled = {"fill_color": colour, "fill_alpha": 0 if layer.hollow else layer.alpha, "line_color": colour}
    match layer.kind:
        case "points":
            size = "size" if "size" in layer.data else layer.size
            edge = {"line_width": 1.3 if layer.hollow else 0.6, "line_alpha": layer.alpha}
            return filled | edge | {"size": size, "marker": layer.marker}
        case "band" | "cells":
            return filled | {"line_width": layer.size, "line_alpha": layer.alpha if layer.hollow else 0}
        case "text":
            return {"text_color": colour, "text_font_size": f"{layer.size}px"}
    dash = "dashed" if layer.dashed else "solid"
    return {"color": colour, "line_width": layer.size, "alpha": layer.alpha, "line_dash": dash}


def _matplotlib_style(layer: Layer) -> dict[str, Any]:
    colour, size = LIGHT[layer.colour], POINTS_PER_PIXEL * layer.size
    match layer.kind:
        case "points":
            area = (POINTS_PER_PIXEL * holoviews.dim("size")) ** 2 if "size" in layer.data else size**2
            style = {"s": area, "marker": MARKERS[layer.marker], "alpha": layer.alpha}
            if layer.marker in SOLID_CROSSES:
                return style | {"marker": SOLID_CROSSES[layer.marker], "color": colour, "linewidth": 0}
            if layer.hollow:
                return style | {"facecolors": "none", "color": "none", "edgecolors": colour, "linewidth": 1}
            return style | {"color": colour, "edgecolors": colour, "linewidth": 0.4}
        case "band":
            return {"color": colour, "facecolor": colour, "linewidth": 0, "alpha": layer.alpha}
        case "cells":
            face, width = ("none", size) if layer.hollow else (colour, 0)
            return {"facecolor": face, "edgecolor": colour, "linewidth": width, "alpha": layer.alpha}
        case "text":
            return {"color": colour, "size": size}
    return {"color": colour, "linewidth": size, "alpha": layer.alpha, "linestyle": "--" if layer.dashed else "-"}


def _colour_by_value(mark: Mark, layer: Layer, scale: Scale) -> None:
    shared = {"cmap": list(palette(scale.diverging)), "clim": (scale.low, scale.high), "colorbar": True}
    shared["clipping_colors"] = {"NaN": (0, 0, 0, 0)}
    mark.bokeh |= shared | {"fill_color": "value", "line_color": LIGHT["ink"], "clabel": for_bokeh(scale.label)}
    mark.bokeh["colorbar_opts"] = {"width": 10, "title_text_font_style": "normal"}
    mark.matplotlib |= shared | {"color": "value", "clabel": for_matplotlib(scale.label)}
    if layer.kind == "points":
        mark.matplotlib["edgecolors"] = LIGHT["ink"]
    else:
        del mark.matplotlib["facecolor"]
