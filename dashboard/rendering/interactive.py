"""Draws a chart with Bokeh, and redraws it in place."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from bokeh import models
from bokeh.plotting import figure as new_figure

from ionotrend.dashboard.figures.content import Axis, Chart
from ionotrend.dashboard.rendering.basemap import base_map
from ionotrend.dashboard.rendering.glyphs import browser_data, glyph_renderer, layer_style, same_column
from ionotrend.dashboard.rendering.opening import watch_clicks
from ionotrend.dashboard.rendering.theme import FONT, THEMES, palette

TOOLTIP = '<div style="white-space: pre-line; color: #1c2733; max-width: 300px">@tip</div>'  # Bokeh escapes @tip
LEGEND = {
    "orientation": "horizontal",
    "location": "top_left",
    "click_policy": "hide",
    "border_line_color": None,
    "background_fill_color": None,
    "padding": 0,
    "margin": 2,
}
LEGEND_SIZES = {"spacing": 10, "glyph_height": 12, "glyph_width": 16, "label_height": 12, "label_standoff": 3}
# Bokeh lays a legend out in one row, however narrow the card.
WRAPPING = (
    ".bk-grid { display: flex !important; flex-wrap: wrap; row-gap: 0 !important; max-width: calc(100cqw - 7em); }"
)

OnPick = Callable[[list[Any]], None]
OnOpen = Callable[[str], None]


def structure(chart: Chart) -> tuple[Any, ...]:
    """Charts with the same structure can share a figure."""
    axes = tuple(
        axis and (axis.log, axis.limits is None, axis.ticks is None, axis.tick_count)
        for axis in (chart.x, chart.y, chart.right)
    )
    layers = tuple((name, layer_style(layer)) for name, layer in chart.layers.items())
    return chart.projection, axes, chart.scale and chart.scale.diverging, layers


class InteractiveChart:
    """`on_pick` gets the keys of picked marks, and `on_open` a clicked one's station. `zoom` enlarges the drawing."""

    def __init__(
        self,
        chart: Chart,
        theme: str = "light",
        on_pick: OnPick | None = None,
        zoom: float = 1.0,
        on_open: OnOpen | None = None,
    ) -> None:
        self.structure, self.chart, self.theme = structure(chart), chart, theme
        self.sources: dict[str, Any] = {}
        self._colours, self._on_pick, self._zoom = THEMES[theme], on_pick, zoom
        self._on_open = on_open
        self._legend_items: dict[str, Any] = {}
        self._shown: dict[str, Any] = {}
        self._redrawing = False
        self.figure = self._new_figure(chart)
        for extent in (self.figure.x_range, self.figure.y_range):
            # If the server learnt a range that follows the data, it would send it back as fixed when the page reopens.
            extent.syncable = not isinstance(extent, models.DataRange1d)
        self._colour_bar = self._add_colour_bar(chart)
        self._add_layers(chart)
        self._style()
        self.redraw(chart)

    def redraw(self, chart: Chart) -> None:
        """Send the browser only what has changed."""
        self.chart = chart
        with self._drawing():
            for name, layer in chart.layers.items():
                self._set_data(name, browser_data(layer, self._colours, chart.scale, self._zoom))
                if "key" in layer.data:
                    self.sources[name].selected.indices = np.flatnonzero(layer.data.get("picked", [])).tolist()
                if name in self._legend_items and self._changed(f"legend {name}", (layer.label, layer.is_empty)):
                    self._legend_items[name].update(label={"value": layer.label}, visible=not layer.is_empty)
            if chart.projection:
                self._set_data("frame", {"x": np.array(chart.x.limits), "y": np.array(chart.y.limits)})
            else:
                self._set_axis("x", chart.x, self.figure.below[0], self.figure.x_range)
                self._set_axis("y", chart.y, self.figure.left[0], self.figure.y_range)
            if chart.right:
                self._set_axis("right", chart.right, self.figure.right[0], self.figure.extra_y_ranges["right"])
            if chart.scale:
                self._colour_bar.color_mapper.update(low=chart.scale.low, high=chart.scale.high)
                if self._changed("scale", chart.scale.label):
                    self._colour_bar.title = models.PlainText(chart.scale.label)

    @contextmanager
    def _drawing(self) -> Iterator[None]:
        """A selection that is made within this is not the user's."""
        self._redrawing = True
        try:
            yield
        finally:
            self._redrawing = False

    def _changed(self, what: str, value: Any) -> bool:
        changed = self._shown.get(what) != value
        self._shown[what] = value
        return bool(changed)

    def _set_data(self, name: str, data: dict[str, Any]) -> None:
        source = self.sources[name]
        changed = {
            key: column
            for key, column in data.items()
            if key not in source.data or not same_column(source.data[key], column)
        }
        if len(changed) == len(data) or (changed and not source.syncable):  # a drag may have changed any column there
            source.data = data
        elif changed:
            source.data.update(changed)

    def _set_axis(self, side: str, axis: Axis, drawn: Any, extent: Any) -> None:
        # PlainText, because Bokeh would read "$$" in a user's text as mathematics.
        if self._changed(f"{side} label", axis.label):
            drawn.axis_label = models.PlainText(axis.label) if axis.label else None
        if axis.limits and self._changed(f"{side} limits", axis.limits):
            start, end = map(float, axis.limits)
            extent.update(start=start, end=end, reset_start=start, reset_end=end)
        if axis.ticks is not None and self._changed(f"{side} ticks", axis.ticks):
            drawn.ticker.ticks = list(axis.ticks)
            drawn.major_label_overrides = {at: models.PlainText(text) for at, text in axis.ticks.items()}

    def _new_figure(self, chart: Chart) -> Any:
        if chart.projection:
            figure = base_map(chart.projection, self._colours, inset=not (self._on_pick and chart.scale))
            self.sources["frame"] = models.ColumnDataSource({"x": [], "y": []})
            frame = figure.scatter("x", "y", source=self.sources["frame"], size=0, alpha=0)
            figure.x_range.renderers = figure.y_range.renderers = [frame]
            return figure
        x_range, y_range = (
            models.Range1d() if axis.limits else models.DataRange1d(range_padding=0.06) for axis in (chart.x, chart.y)
        )
        x_type, y_type = ("log" if axis.log else "linear" for axis in (chart.x, chart.y))
        figure = new_figure(
            x_range=x_range, y_range=y_range, x_axis_type=x_type, y_axis_type=y_type, tools="", title=None
        )
        if chart.right:
            figure.extra_y_ranges = {"right": models.Range1d()}
            figure.add_layout(models.LinearAxis(y_range_name="right"), "right")
        for axis, panel, grid in (
            (chart.x, figure.below, figure.xgrid),
            (chart.y, figure.left, figure.ygrid),
            (chart.right, figure.right, None),
        ):
            if axis and axis.ticks is None:
                panel[0].ticker.desired_num_ticks = axis.tick_count
            elif axis:
                panel[0].ticker = models.FixedTicker(ticks=[])
                if grid:
                    grid.ticker = panel[0].ticker
        return figure

    def _add_colour_bar(self, chart: Chart) -> Any:
        if not chart.scale:
            return None
        mapper = models.LinearColorMapper(palette(chart.scale.diverging), nan_color=(0, 0, 0, 0))
        ticker = models.BasicTicker(desired_num_ticks=4)
        bar = models.ColorBar(
            color_mapper=mapper,
            ticker=ticker,
            width=round(9 * self._zoom),
            padding=4,
            background_fill_color=None,
            major_tick_line_color=None,
        )
        self._set_fonts(bar, "title", "major_label")
        self.figure.add_layout(bar, "right")
        return bar

    def _add_layers(self, chart: Chart) -> None:
        hovered, clickable, opening = [], [], []
        mapper = self._colour_bar.color_mapper if self._colour_bar else None
        for name, layer in chart.layers.items():
            source = self.sources[name] = models.ColumnDataSource(
                browser_data(layer, self._colours, chart.scale, self._zoom), name=name
            )
            renderer = glyph_renderer(layer, source, self._colours, mapper, self._zoom)
            self.figure.renderers.append(renderer)
            if layer.label:
                self._legend_items[name] = models.LegendItem(renderers=[renderer])
            if "tip" in layer.data:
                hovered.append(renderer)
            if "station" in layer.data:
                opening.append(renderer)
            if "key" in layer.data and self._on_pick:
                clickable.append(renderer)
                source.selected.on_change("indices", partial(self._picked, name))
        if self._legend_items:
            legend = models.Legend(items=list(self._legend_items.values()), stylesheets=[WRAPPING], **LEGEND)
            legend.update(**{name: round(size * self._zoom) for name, size in LEGEND_SIZES.items()})
            legend.inactive_fill_color = self._colours["paper"]
            if any(layer.moving for layer in chart.layers.values()):
                legend.level = "overlay"  # Bokeh blanks its symbols when their data change, until its level is painted
            self._set_fonts(legend, "label")
            self.figure.add_layout(legend, "above")
        self._add_tools(chart, hovered, clickable, [renderer for renderer in clickable if renderer not in opening])
        if opening and self._on_open:
            watch_clicks(self.figure, opening, self._opened)

    def _add_tools(self, chart: Chart, hovered: list[Any], clickable: list[Any], tapped: list[Any]) -> None:
        drag = [models.PanTool()] if chart.projection else [models.BoxZoomTool(), models.PanTool()]
        if chart.projection and clickable:
            drag = [
                models.BoxSelectTool(renderers=clickable),
                models.LassoSelectTool(renderers=clickable, continuous=False),
                *drag,
            ]
        tools = [*drag, models.WheelZoomTool(zoom_on_axis=not chart.projection), models.ResetTool()]
        if hovered:
            tools.append(
                models.HoverTool(
                    renderers=hovered,
                    tooltips=TOOLTIP,
                    visible=False,
                    limit=2,
                    line_policy="interp"
                    if any(layer.kind == "curves" for layer in chart.layers.values())
                    else "nearest",
                )
            )
        if tapped:
            tools.append(models.TapTool(renderers=tapped, mode="replace", visible=False))
        self.figure.add_tools(*tools)
        selecting = bool(chart.projection and clickable)
        self.figure.toolbar.update(logo=None, active_drag=drag[0], active_scroll=None, autohide=not selecting)
        self.figure.toolbar.stylesheets = [":host(.bk-inner) { background-color: var(--paper, white); }"]
        self.figure.update(toolbar_location="right", toolbar_inner=not selecting)

    def _picked(self, name: str, attribute: str, old: list[int], new: list[int]) -> None:
        """Bokeh reports Esc, Reset and an empty lasso alike, as a selection of nothing. None of them is a choice."""
        if self._redrawing or not self._on_pick:
            return
        keys = self.chart.layers[name].data["key"]
        if picked := [keys[index] for index in new if index < len(keys)]:
            self._on_pick(picked)
        elif "picked" in self.chart.layers[name].data:
            with self._drawing():
                self.sources[name].selected.indices = old  # which the next box with Shift adds to

    def _opened(self, name: str, row: int) -> None:
        codes = self.chart.layers[name].data["station"]
        if self._on_open and row < len(codes):
            self._on_open(str(codes[row]))

    def _set_fonts(self, model: Any, *parts: str) -> None:
        for part in parts:
            size = f"{(11 if part == 'major_label' else 12) * self._zoom}px"
            look = {
                "font": FONT,
                "font_size": size,
                "font_style": "normal",
                "color": self._colours["muted" if part == "major_label" else "ink"],
            }
            model.update(**{f"{part}_text_{name}": value for name, value in look.items()})

    def _style(self) -> None:
        colours = self._colours
        self.figure.update(
            sizing_mode="stretch_both", background_fill_color=colours["paper"], border_fill_color=colours["paper"],
            outline_line_color=None, min_border=4, min_border_right=12,
        )  # fmt: skip
        for grid in self.figure.grid:
            grid.grid_line_color = None if self.chart.projection else colours["grid"]
        for axis in self.figure.axis:
            axis.update(
                axis_line_color=colours["faint"],
                major_tick_line_color=colours["faint"],
                minor_tick_line_color=None,
                major_tick_in=0,
            )
            self._set_fonts(axis, "axis_label", "major_label")
