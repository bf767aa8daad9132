"""`plot`: any result as a HoloViews object."""

from typing import Any

import pandas as pd

from ionotrend.core.errors import require_choice
from ionotrend.core.records import require_records
from ionotrend.core.records.xarrays import is_xarray
from ionotrend.dashboard.figures.catalogue import charts_of, simulation_label
from ionotrend.dashboard.figures.geography import PROJECTIONS
from ionotrend.dashboard.notebook.display import display_offline
from ionotrend.dashboard.rendering.overlays import overlay_of


def plot(result: object, figure: str | None = None, *, projection: str = "robinson") -> Any:
    """Draw records, or the result of any analysis.

    The plot displays by itself in a notebook, with no network and no call to `holoviews.extension`. Put plots side
    by side with `+`, and on the same axes with `*`. `holoviews.save` and `holoviews.render` draw them with
    `backend="bokeh"` or `backend="matplotlib"`.

    Parameters
    ----------
    result : object
        Records, a saved session, a solar series, a variogram model, or what an analysis returned. A DataFrame or an
        xarray object stands for its records.
    figure : str, optional
        Which figure, where there are several. The first is the default.

        - Records: "curves", "map", "coverage", "count".
        - A mean: "curve", "weights".
        - Prepared curves: "curves", or a station's code for its steps.
        - Components: "component 1", "effect 1", "scores 1", the same for 2 and up, and "explained".
        - A correlation test: "scores 1", the same for 2 and up, "p-values", "curves".
        - A trend: "trend", "stations", "residuals", "autocorrelation", "quantiles".
        - Windows: "colours", "symbols".
    projection : {"robinson", "plate", "north", "south"}
        For maps: Robinson, plate carrée, or a polar view.

    Returns
    -------
    holoviews.Overlay
        Its axes carry their units. A map's elements are GeoViews', over the bundled land.

    Raises
    ------
    InputError
        If `result` cannot be plotted, or `figure` or `projection` is unknown. The message lists the choices.

    Examples
    --------
    >>> import holoviews
    >>> from ionotrend.core import empirical_variogram, fit_variogram, simulated_network
    >>> from ionotrend.dashboard import plot
    >>> records = simulated_network().select(years=(1980, 1984))
    >>> points = empirical_variogram(records)
    >>> both = plot(points) * plot(fit_variogram(points)) + plot(records, "count")
    >>> len(both)
    2
    >>> holoviews.save(both, "variogram.svg", backend="matplotlib")
    """
    require_choice("projection", projection, PROJECTIONS)
    if isinstance(result, pd.DataFrame) or is_xarray(result):
        result = require_records(result, "plot")
    charts = charts_of(result, projection)
    name = next(iter(charts)) if figure is None else figure
    require_choice("figure", name, charts)
    display_offline()
    return overlay_of(charts[name](), simulation_label(result))
