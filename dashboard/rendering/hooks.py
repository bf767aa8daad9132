"""Finishing touches for which HoloViews has no option. Each is called with the plot of one element."""

import textwrap
from typing import Any

from bokeh import models
from cartopy.mpl.gridliner import Gridliner
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from ionotrend.dashboard.rendering.literal_text import for_bokeh
from ionotrend.dashboard.rendering.theme import LIGHT

FOOTNOTE = "footnote"
FOOTNOTE_CHARACTERS = 100
Footnotes = dict[str, str]  # each text's colour


def finish_bokeh(footnotes: Footnotes, plot: Any, element: Any) -> None:
    """Overlaid charts share a figure, so a footnote that is there already is not repeated."""
    figure = plot.state
    figure.toolbar.logo = None
    figure.min_border_bottom = 8
    if figure.select(models.ColorBar):
        # In a column, Bokeh shifts a map to line up with the axes above it, which would cut off the bar's numbers.
        figure.update(min_border_left=60, min_border_right=100)
    for legend in figure.legend:
        legend.update(padding=2, margin=2, spacing=12, border_line_color=None)
    for axis in figure.axis:
        axis.update(axis_label_text_font_style="normal", minor_tick_line_color=None)
    for text, colour in footnotes.items():
        lines = for_bokeh(textwrap.fill(text, FOOTNOTE_CHARACTERS))
        if lines not in [note.text for note in figure.select(name=FOOTNOTE)]:
            look = {"text_color": LIGHT[colour], "text_font_size": "11px", "text_font_style": "normal"}
            figure.add_layout(models.Title(text=lines, name=FOOTNOTE, standoff=2, **look), "below")


def finish_matplotlib(footnotes: Footnotes, plot: Any, element: Any) -> None:
    axes = plot.handles["axis"]
    is_map = hasattr(axes, "projection")
    if lines_across := plot.handles.get("annotations"):  # these get into the legend only under this name
        plot.handles["artist"] = lines_across[0]
    for text, colour in footnotes.items():
        lines = textwrap.fill(text, FOOTNOTE_CHARACTERS)
        earlier = [note for note in axes.texts if note.get_gid() == FOOTNOTE]
        if lines not in [note.get_text() for note in earlier]:
            above = earlier[-1] if earlier else axes
            drop = 3 if earlier else 8 if is_map else 40  # points
            place = {"xycoords": above, "xytext": (0, -drop), "textcoords": "offset points", "va": "top"}
            axes.annotate(lines, (0, 0), color=LIGHT[colour], fontsize=8, gid=FOOTNOTE, parse_math=False, **place)
    if is_map:
        _fit_colour_bar(plot.handles.get("cax"), axes)
        for grid in axes.findobj(Gridliner):
            grid.geo_labels = False  # on plate carrée these send the title to infinity, and a tight crop loses the map
    _keep_legend_literal(axes)


def _fit_colour_bar(bar: Any, axes: Any) -> None:
    """A map is lower than the room that it is given, and its bar should be too."""
    if bar is not None:
        bar.set_axes_locator(
            lambda *_: Bbox.from_bounds(1.02, 0, 0.025, 1).transformed(axes.transAxes - axes.figure.transFigure)
        )


def _keep_legend_literal(axes: Any) -> None:
    """Both backends take a legend from the same labels, so those cannot be escaped. It is made after every hook."""

    def legend(*arguments: Any, **options: Any) -> Any:
        made = type(axes).legend(axes, *arguments, **options | {"fontsize": 8, "framealpha": 0.85})
        for text in made.findobj(Text):
            text.set_parse_math(False)
        return made

    axes.legend = legend


def literal_labels(plot: Any, element: Any) -> None:
    """For text drawn inside a Matplotlib chart, such as the codes of stations."""
    for text in plot.handles["artist"]:
        text.set(parse_math=False, clip_on=True, clip_box=plot.handles["axis"].bbox)


def sink_bokeh(plot: Any, element: Any) -> None:
    """Where two maps are overlaid, the second's land must not hide the first's stations."""
    plot.handles["glyph_renderer"].level = "underlay"


def sink_matplotlib(plot: Any, element: Any) -> None:
    """It colours the land too, since GeoViews puts its own colour cycle before that option."""
    plot.handles["artist"].set(zorder=-1, facecolor=LIGHT["land"], edgecolor=LIGHT["faint"])
