"""The least that a Panel app can do: "line" redraws one line at a click, and "map" shows one GeoViews map."""

import socket
import sys

import panel as pn


def line():
    import numpy as np
    from bokeh.models import ColumnDataSource
    from bokeh.plotting import figure

    source = ColumnDataSource({"x": np.arange(696.0), "y": np.zeros(696)}, name="line")
    plot = figure(name="minimal")
    plot.line("x", "y", source=source)
    random = np.random.default_rng(0)
    button = pn.widgets.Button(label="Redraw", on_click=lambda _: source.data.update(y=random.random(696).cumsum()))
    return pn.Column(button, plot)


def world():
    import cartopy.crs
    import geoviews
    import shapely

    from ionotrend.assets import read_text

    degrees = cartopy.crs.PlateCarree()
    degrees._proj4_params.setdefault("lon_0", 0.0)  # GeoViews 1.15.1 reads it, and Cartopy 0.26 doesn't set it
    geoviews.extension("bokeh")
    land = geoviews.Polygons(list(shapely.from_geojson(read_text("ne_110m_land.geojson")).geoms), crs=degrees)
    return pn.panel(land.opts(projection=cartopy.crs.Robinson(), frame_width=600, frame_height=300))


if __name__ == "__main__":
    if sys.argv[1] == "map":
        import geoviews  # noqa: F401  as any such app would at its top
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = pn.serve(
        {"/": line if sys.argv[1] == "line" else world},
        address="127.0.0.1",
        port=port,
        websocket_origin=f"127.0.0.1:{port}",
        show=False,
        start=False,
        verbose=False,
    )
    print(f"http://127.0.0.1:{server.port}/", flush=True)
    server.start()
    server.io_loop.start()
