"""A chart as a HoloViews overlay.

Options are set on the elements and not on the overlay, because `*` makes a new overlay, which takes its
title, size and axes from its first element.
"""

import math
import textwrap
from functools import partial
from importlib import import_module
from typing import Any

import geoviews
import holoviews
import numpy as np

from ionotrend.dashboard.figures import geography
from ionotrend.dashboard.figures.content import Axis, Chart
from ionotrend.dashboard.rendering import hooks
from ionotrend.dashboard.rendering.elements import Frame, Mark, marks_of
from ionotrend.dashboard.rendering.literal_text import as_title, for_bokeh, for_matplotlib
from ionotrend.dashboard.rendering.theme import LIGHT

WIDTH, HEIGHT = 560, 280  # of the frame, in pixels
TALLEST_MAP = 400
FIGURE_PERCENT = 180  # of HoloViews' four inches, for Matplotlib
TITLE_CHARACTERS = 75
LETTER_WIDTH = 0.55  # of the font's size, on average


def overlay_of(chart: Chart, stamp: str = "") -> Any:
    """`stamp` is printed below, as the label of simulated data must be."""
    _load_backends()
    system = geography.reference_system(chart.projection) if chart.projection else None
    frame = Frame(_dimension("x", chart.x, chart), _dimension("y", chart.y, chart), chart.scale, system)
    marks = [_land(chart.projection, frame)] if chart.projection else []
    for layer in chart.printed().layers.values():
        if not layer.is_empty:
            marks += marks_of(layer, frame)

    footnotes = {text: colour for text, colour in ((chart.caption.strip(), "muted"), (stamp, "red")) if text}
    bokeh, matplotlib = _map_options(chart, system) if system else _axis_options(chart)
    title = as_title(textwrap.fill(chart.title, TITLE_CHARACTERS))
    bokeh |= {"title": for_bokeh(title), "fontsize": {"title": "13px", "legend": "11px"}, "active_tools": ["pan"]}
    matplotlib |= {"title": for_matplotlib(title), "fontsize": {"title": 10, "labels": 9, "ticks": 8}}
    for mark in marks:
        mark.bokeh.setdefault("hooks", []).append(partial(hooks.finish_bokeh, footnotes))
        mark.matplotlib.setdefault("hooks", []).append(partial(_finish_panel, footnotes))
        if isinstance(mark.element, holoviews.HLines | holoviews.VLines):
            mark.matplotlib["hooks"].append(_spare_first_panel)
        if isinstance(mark.element, holoviews.Labels):
            mark.matplotlib["hooks"].append(hooks.literal_labels)
        mark.element.opts(backend="bokeh", **_known(bokeh, mark, "bokeh") | mark.bokeh)
        mark.element.opts(backend="matplotlib", **_known(matplotlib, mark, "matplotlib") | mark.matplotlib)
    overlay = holoviews.Overlay([mark.element for mark in marks])
    return overlay.opts(legend_position="top", backend="bokeh")  # curves take no such option


def _finish_panel(footnotes: hooks.Footnotes, plot: Any, element: Any) -> None:
    """Beside other panels, a Matplotlib chart is narrower than alone, so its text is wrapped again to fit."""
    axes = plot.handles["axis"]
    grid = axes.get_gridspec()
    if grid is None or grid.ncols == 1:
        hooks.finish_matplotlib(footnotes, plot, element)
        return
    points = 72 * axes.get_position(original=True).width * axes.figure.get_figwidth()

    def wrapped(text: str, size: float) -> str:
        return textwrap.fill(text, max(int(points / (LETTER_WIDTH * size)), 20), break_on_hyphens=False)

    def set_title(text: str, **options: Any) -> Any:
        title = type(axes).set_title(axes, text, **options)
        title.set_text(wrapped(text, title.get_fontsize()))
        return title

    shown = {"".join(note.get_text().split()) for note in axes.texts}
    fresh = {text: colour for text, colour in footnotes.items() if "".join(text.split()) not in shown}
    hooks.finish_matplotlib(fresh, plot, element)
    for note, text in zip(axes.texts[::-1], reversed(fresh), strict=False):
        note.set_text(wrapped(text, note.get_fontsize()))
        plot.handles["bbox_extra_artists"].append(note)
    axes.set_title = set_title  # the title is set after every hook


def _spare_first_panel(plot: Any, element: Any) -> None:
    """After drawing lines across any panel, HoloViews labels the first one "x" and "y". Those two calls are skipped."""
    first = plot.handles["fig"].axes[0]
    if first is plot.handles["axis"] or plot.drawn:
        return

    def skip(name: str, label: str, *arguments: Any, **options: Any) -> None:
        delattr(first, name)
        if label not in ("x", "y"):
            getattr(first, name)(label, *arguments, **options)

    for name in ("set_xlabel", "set_ylabel"):
        setattr(first, name, partial(skip, name))


def _load_backends() -> None:
    """Options can be given only to a backend that is loaded. The user's choice of backend stays; Bokeh if none."""
    chosen = holoviews.Store.current_backend if holoviews.Store.renderers else "bokeh"
    for backend in ("bokeh", "mpl"):
        import_module(f"geoviews.plotting.{backend}")  # `holoviews.extension` would fetch scripts in a notebook
    if holoviews.Store.current_backend != chosen:
        holoviews.Store.set_current_backend(chosen)


def _known(options: dict[str, Any], mark: Mark, backend: str) -> dict[str, Any]:
    """Those of a chart's options that this kind of element takes."""
    parameters = holoviews.Store.registry[backend][type(mark.element)].param
    return {name: value for name, value in options.items() if name in parameters}


def _dimension(side: str, axis: Axis, chart: Chart) -> Any:
    """A layout links the axes whose dimensions have one label, so an axis of categories gets a label of its own."""
    if chart.projection:
        return holoviews.Dimension(side, label=f"{side} ({chart.projection} projection)")
    is_quantity = axis.label and axis.ticks is None and chart.x.label != chart.y.label
    label = axis.label if is_quantity else f"{axis.label} ({side} of {chart.title}: {list(axis.ticks or ())})"
    # As a range, and not as an option, the limits widen to hold every chart of an overlay.
    limits = (float(axis.limits[0]), float(axis.limits[1])) if axis.limits else (None, None)
    return holoviews.Dimension(side, label=label, range=limits)


def _axis_options(chart: Chart) -> tuple[dict[str, Any], dict[str, Any]]:
    bokeh: dict[str, Any] = {"frame_width": WIDTH, "frame_height": HEIGHT, "show_grid": True}
    bokeh |= {"legend_position": "top", "gridstyle": {"grid_line_color": LIGHT["grid"]}}
    # HoloViews measures a logarithmic axis in natural logarithms, and Matplotlib in decades.
    aspect = WIDTH / HEIGHT * math.log(10) ** (chart.x.log - chart.y.log)
    matplotlib: dict[str, Any] = {"aspect": aspect, "fig_size": FIGURE_PERCENT}
    for options, literal in ((bokeh, for_bokeh), (matplotlib, for_matplotlib)):
        options["padding"] = tuple(0 if axis.limits else 0.05 for axis in (chart.x, chart.y))
        for side, axis in (("x", chart.x), ("y", chart.y)):
            options |= {f"{side}label": literal(axis.label), f"log{side}": axis.log}
            if axis.ticks:
                options[f"{side}ticks"] = [(float(at), literal(text)) for at, text in axis.ticks.items()]
            elif axis.ticks is not None:
                options |= {f"{side}axis": None, "show_grid": False}
    return bokeh, matplotlib


def _map_options(chart: Chart, system: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """The frame takes the shape of the region shown, so that both axes have one scale."""
    (left, right), (bottom, top) = chart.x.limits or system.x_limits, chart.y.limits or system.y_limits
    shape = float(np.clip((top - bottom) / (right - left), 0.3, TALLEST_MAP / WIDTH))
    width = max(right - left, (top - bottom) / shape)
    x_limits = ((left + right - width) / 2, (left + right + width) / 2)
    y_limits = ((bottom + top - shape * width) / 2, (bottom + top + shape * width) / 2)
    shared = {"projection": system, "xaxis": None, "yaxis": None, "xlim": x_limits, "ylim": y_limits}
    bokeh = {"frame_width": WIDTH, "frame_height": round(shape * WIDTH), "show_bounds": False}
    return shared | bokeh, shared | {"fig_size": FIGURE_PERCENT}


def _land(projection: str, frame: Frame) -> Mark:
    return Mark(
        geoviews.Polygons([geography.land(projection)], [frame.x, frame.y], crs=frame.system),
        {"fill_color": LIGHT["land"], "line_color": LIGHT["faint"], "line_width": 0.6, "hooks": [hooks.sink_bokeh]},
        {"linewidth": 0.4, "hooks": [hooks.sink_matplotlib]},
    )
