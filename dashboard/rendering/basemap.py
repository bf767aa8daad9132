"""The land on which stations are drawn."""

from typing import Any

from bokeh.models import DataRange1d
from bokeh.plotting import figure as new_figure

from ionotrend.dashboard.figures import geography


def load_geoviews() -> tuple[Any, Any]:
    """They take a second to import and bring in Panel, which a report does without."""
    import geoviews
    import geoviews.plotting.bokeh  # registers the backend; hv.extension would load notebook code too
    import holoviews

    return geoviews, holoviews


def base_map(projection: str, colours: dict[str, str], inset: bool) -> Any:
    """A Bokeh figure with the land, whose ranges keep their aspect in a frame of any shape.

    The station map is drawn by GeoViews. Maps of results take the same projected land as one
    outline, which is several times quicker to build and to send.
    """
    style = {"fill_color": colours["land"], "line_color": colours["faint"], "line_width": 0.6}
    if inset:
        figure = new_figure(x_axis_type=None, y_axis_type=None, tools="")
        figure.patch(**geography.coastline(projection), **style)
    else:
        geoviews, holoviews = load_geoviews()
        system = geography.reference_system(projection)
        bare: dict[str, Any] = {
            "default_tools": [],
            "active_tools": [],
            "xaxis": None,
            "yaxis": None,
            "show_bounds": False,
        }
        land = geoviews.Polygons([geography.land(projection)], crs=system)
        land = land.opts(projection=system, responsive=True, backend="bokeh", **style, **bare)
        figure = holoviews.render(land, backend="bokeh")
    ranges = {side: DataRange1d(range_padding=0) for side in ("x_range", "y_range")}
    figure.update(**ranges, match_aspect=True, title=None, tools=[], output_backend="canvas")
    return figure
