"""Draws a chart with Matplotlib, at the width of a journal's column. It needs no browser."""

import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from ionotrend.dashboard.figures import geography
from ionotrend.dashboard.figures.content import Axis, Chart, Layer, unfinished
from ionotrend.dashboard.rendering.pictures import extent, rgba
from ionotrend.dashboard.rendering.theme import LIGHT, palette

WIDTHS_MM = {"one column": 84.0, "two columns": 174.0}
DOTS_PER_INCH = 300
POINTS_PER_PIXEL = 0.55
MARKERS = {
    "circle": "o",
    "square": "s",
    "triangle": "^",
    "inverted_triangle": "v",
    "diamond": "d",
    "cross": "+",
    "x": "x",
    "star": "*",
}
STYLE: Any = {
    "text.parse_math": False,  # a user's "$" is a dollar sign
    "text.usetex": False,
    "font.size": 7,
    "axes.titlesize": 7.5,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.major.width": 0.5,
    "ytick.major.width": 0.5,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.fonttype": "none",
}
_drawing = threading.Lock()  # Matplotlib's settings are global


@contextmanager
def styled() -> Iterator[None]:
    with _drawing, matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def figure_bytes(chart: Chart, kind: str, width: str = "two columns", stamp: str = "") -> bytes:
    """`kind` is "svg", "pdf" or "png". `stamp` is printed below, as the label of simulated data must be.

    So is the word that the chart is unfinished. Its title and its description go into the file's metadata.
    """
    chart = chart.printed()
    stamp = "\n".join(filter(None, [unfinished(chart.progress), stamp]))
    about = " ".join(filter(None, [chart.description, chart.caption]))
    metadata = {"Title": chart.title, "Subject" if kind == "pdf" else "Description": about}
    inches = WIDTHS_MM[width] / 25.4
    rows = len(chart.y.ticks or ())
    with styled():
        figure = Figure((inches, max(1.5 + 0.3 * inches, 0.17 * rows + 0.8)), layout="constrained")
        axes, characters = draw(figure, chart, round(14 * inches)), round(14 * inches)
        figure.suptitle(textwrap.fill(chart.title, characters), x=0.01, ha="left", fontsize=8, fontweight="bold")
        if chart.projection:  # a band of latitudes is wide and low, so the figure takes its shape
            figure.set_figheight(min(0.9 * inches * np.ptp(axes.get_ylim()) / np.ptp(axes.get_xlim()), 4.5) + 0.6)
        if stamp:
            figure.supxlabel(stamp, x=0.99, ha="right", fontsize=6.5, color=LIGHT["red"])
        buffer = BytesIO()
        figure.savefig(buffer, format=kind, dpi=DOTS_PER_INCH, metadata=metadata)
    return buffer.getvalue()


def draw(figure: Figure, chart: Chart, characters: int) -> Any:
    """All but the title, in a figure that is about this many characters wide. Gives the axes."""
    axes = figure.add_subplot()
    right = axes.twinx() if chart.right else axes
    colours = None
    if chart.scale:
        colours = ScalarMappable(
            Normalize(chart.scale.low, chart.scale.high), ListedColormap(list(palette(chart.scale.diverging)))
        )
    if chart.projection:
        coast = geography.coastline(chart.projection)
        rings = np.split(np.column_stack([coast["x"], coast["y"]]), np.flatnonzero(np.isnan(coast["x"])) + 1)
        axes.add_collection(
            PolyCollection(
                [ring[:-1] for ring in rings[:-1]], facecolors=LIGHT["land"], edgecolors=LIGHT["faint"], linewidths=0.3
            )
        )
    legend: dict[str, Any] = {}
    for order, layer in enumerate(chart.layers.values(), 2):
        if layer.kind == "image":
            axes.imshow(rgba(layer, chart.scale), origin="lower", extent=extent(layer), zorder=order)
        elif not layer.is_empty and layer.alpha:
            mark = _add(right if layer.right_axis else axes, layer, colours, order, characters < 60)
            legend |= {layer.label: mark} if layer.label else {}
    axes.autoscale_view()
    _set_axis(axes, "x", chart.x)
    _set_axis(axes, "y", chart.y)
    if chart.right:
        _set_axis(right, "y", chart.right)
        right.spines["right"].set_visible(True)
    if chart.projection:
        _frame_map(axes)
    elif chart.x.ticks == {} and chart.y.ticks == {}:
        axes.set_axis_off()
    if chart.scale and colours:
        bar = figure.colorbar(colours, ax=axes, label=chart.scale.label, aspect=30, pad=0.02, shrink=0.8)
        bar.locator = MaxNLocator(5)
    if legend:
        columns = min(len(legend), max(round(1.25 * characters) // (max(map(len, legend)) + 6), 1))
        place: dict[str, Any] = {
            "loc": "lower left",
            "bbox_to_anchor": (0, 1),
            "borderaxespad": 0.1,
            "borderpad": 0,
            "columnspacing": 1,
        }
        axes.legend(
            list(legend.values()),
            list(legend),
            ncols=columns,
            frameon=False,
            handlelength=1.4,
            handletextpad=0.4,
            **place,
        )
    return axes


def _frame_map(axes: Any) -> None:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    height = max(top - bottom, 0.3 * (right - left))
    axes.set(ylim=((top + bottom - height) / 2, (top + bottom + height) / 2), aspect="equal")
    axes.set_axis_off()


def _set_axis(axes: Any, side: str, axis: Axis) -> None:
    drawn = getattr(axes, f"{side}axis")
    if axis.log:
        axes.set(**{f"{side}scale": "log"})
        drawn.set_minor_locator(NullLocator())
    if axis.ticks is None:
        drawn.set_major_locator(MaxNLocator(axis.tick_count, steps=[1, 2, 5, 10]))
    else:
        drawn.set_ticks(list(axis.ticks), list(axis.ticks.values()))
    axes.set(**{f"{side}label": axis.label} | ({f"{side}lim": axis.limits} if axis.limits else {}))


def _add(axes: Any, layer: Layer, scale: ScalarMappable | None, order: int, narrow: bool) -> Any:
    data, size = layer.data, POINTS_PER_PIXEL * (0.75 if narrow else 1)
    colour: Any = LIGHT[layer.colour]
    varied = "colour" in data or ("value" in data and scale is not None)
    if varied:
        colour = (
            [LIGHT[name] for name in data["colour"]]
            if "colour" in data or scale is None
            else scale.to_rgba(np.asarray(data["value"]))
        )
    common: dict[str, Any] = {"alpha": layer.alpha if layer.alpha < 1 else None, "zorder": order}
    stroke: dict[str, Any] = common | {
        "color": colour,
        "linewidth": size * layer.size,
        "linestyle": "--" if layer.dashed else "-",
    }
    match layer.kind:
        case "line":
            return axes.plot(data["x"], data["y"], **stroke)[0]
        case "curves":
            return axes.add_collection(
                LineCollection([np.column_stack(xy) for xy in zip(data["xs"], data["ys"], strict=True)], **stroke)
            )
        case "segments":
            ends = np.column_stack([data[name] for name in ("x0", "y0", "x1", "y1")]).reshape(-1, 2, 2)
            return axes.add_collection(LineCollection(list(ends), **stroke))
        case "level":
            return [axes.axhline(y, **stroke) for y in data["y"]][-1]
        case "upright":
            return [axes.axvline(x, **stroke) for x in data["x"]][-1]
        case "band":
            return axes.fill_between(data["x"], data["lower"], data["upper"], color=colour, linewidth=0, **common)
        case "cells":
            sides = ("left", "bottom", "right", "bottom", "right", "top", "left", "top")
            corners = list(np.column_stack([data[side] for side in sides]).reshape(-1, 4, 2))
            look = (
                {"facecolors": "none", "edgecolors": colour}
                if layer.hollow
                else {"facecolors": colour, "edgecolors": "none"}
            )
            return axes.add_collection(
                PolyCollection(corners, linewidths=size * layer.size, antialiased=layer.hollow, **look, **common)
            )
        case "text":
            look = {
                "color": colour,
                "fontsize": max(size * layer.size, 5),
                "ha": "center",
                "va": "center",
                "clip_on": True,
            }
            return [
                axes.text(x, y, text, **look) for x, y, text in zip(data["x"], data["y"], data["text"], strict=True)
            ][-1]
    x, y, marks = np.asarray(data["x"]), np.asarray(data["y"]), []
    markers, sizes = (
        np.broadcast_to(data.get("marker", layer.marker), len(x)),
        np.broadcast_to(data.get("size", layer.size), len(x)),
    )
    for marker in np.unique(markers):
        these = markers == marker
        own = np.asarray(colour)[these] if varied else colour
        look = (
            {"facecolors": "none", "edgecolors": own}
            if layer.hollow
            else {"facecolors": own, "edgecolors": LIGHT["ink"] if varied else own}
        )
        look = {"color": own} if marker in ("cross", "x") else look
        width = 0.6 if layer.hollow else 0.25
        marks.append(
            axes.scatter(
                x[these],
                y[these],
                (size * sizes[these]) ** 2,
                marker=MARKERS[marker],
                linewidths=width,
                **look,
                **common,
            )
        )
    return marks[-1]
