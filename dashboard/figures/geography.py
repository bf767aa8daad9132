"""Map projections, with the land and the graticule in each."""

import json
from functools import cache, lru_cache
from typing import Any

import numpy as np
import shapely
from cartopy import crs

from ionotrend.assets import read_text
from ionotrend.core.arrays import Array

# Name on screen, cartopy's class, and the latitudes shown.
PROJECTIONS = {
    "robinson": ("Robinson", crs.Robinson, (-90.0, 90.0)),
    "plate": ("Plate carrée", crs.PlateCarree, (-90.0, 90.0)),
    "north": ("North polar", crs.NorthPolarStereo, (0.0, 90.0)),
    "south": ("South polar", crs.SouthPolarStereo, (-90.0, 0.0)),
}


@cache
def reference_system(projection: str) -> Any:
    return PROJECTIONS[projection][1]()


def project(projection: str, latitude: Array, longitude: Array) -> tuple[Array, Array]:
    """Map coordinates; NaN for places outside the view."""
    x, y = _projected(projection, np.array([latitude, longitude], dtype=float).tobytes()).copy()
    return x, y


@lru_cache(maxsize=32)
def _projected(projection: str, places: bytes) -> Array:
    """Remembered, because PROJ takes 20 ms to start in each new thread."""
    (south, north), (latitude, longitude) = PROJECTIONS[projection][2], np.frombuffer(bytearray(places)).reshape(2, -1)
    points: Array = reference_system(projection).transform_points(reference_system("plate"), longitude, latitude)
    points[(latitude < south) | (latitude > north)] = np.nan
    return points[:, :2].T


def place_at(projection: str, x: float, y: float) -> tuple[float, float] | None:
    """The latitude and longitude of a point of the map, or None if it is off the globe."""
    longitude, latitude = reference_system("plate").transform_point(x, y, reference_system(projection))
    again = project(projection, np.array([latitude]), np.array([longitude]))
    return (
        (round(latitude, 1), round(longitude, 1))
        if np.allclose(np.ravel(again), (x, y), rtol=1e-3, atol=1e-3)
        else None
    )


@cache
def land(projection: str) -> Any:
    """The land as one projected MultiPolygon."""
    south, north = PROJECTIONS[projection][2]
    features = json.loads(read_text("ne_110m_land.geojson"))["features"]
    shapes = shapely.make_valid([shapely.geometry.shape(feature["geometry"]) for feature in features])
    clipped = shapely.get_parts(shapely.intersection(shapes, shapely.box(-180, south, 180, north)))
    polygons = shapely.MultiPolygon([part for part in clipped if part.geom_type == "Polygon" and not part.is_empty])
    # No polygon crosses the 180th meridian, so projecting the vertices is enough once long edges are cut up.
    return shapely.transform(
        shapely.segmentize(polygons, 3), lambda xy: np.column_stack(project(projection, xy[:, 1], xy[:, 0]))
    )


@cache
def coastline(projection: str) -> dict[str, Array]:
    """The land's outlines, as one path broken by NaN."""
    rings = [np.vstack([polygon.exterior.coords, [np.nan, np.nan]]) for polygon in land(projection).geoms]
    x, y = np.concatenate(rings).T.astype(np.float32, order="C")
    return {"x": x, "y": y}


@cache
def graticule(projection: str) -> dict[str, Array]:
    """Lines every 30° of latitude and 60° of longitude, as one path broken by NaN."""
    south, north = PROJECTIONS[projection][2]
    around, along = np.append(np.linspace(-180, 180, 73), np.nan), np.append(np.linspace(south, north, 37), np.nan)
    lines = [(np.full_like(around, latitude), around) for latitude in np.arange(south, north + 1, 30)]
    lines += [(along, np.full_like(along, longitude)) for longitude in range(-180, 181, 60)]
    latitude, longitude = np.concatenate(lines, axis=1)
    x, y = project(projection, latitude, np.nan_to_num(longitude))
    broken = np.isnan(latitude + longitude)
    return {"x": np.where(broken, np.nan, x), "y": np.where(broken, np.nan, y)}


@cache
def parallel_labels(projection: str) -> dict[str, Any]:
    latitudes = [
        value
        for value in (-60, -30, 0, 30, 60)
        if PROJECTIONS[projection][2][0] <= value <= PROJECTIONS[projection][2][1]
    ]
    x, y = project(projection, np.array(latitudes, dtype=float), np.full(len(latitudes), -32.0))  # over the Atlantic
    return {
        "x": x,
        "y": y,
        "text": [f"{abs(value)}°{'N' if value > 0 else 'S' if value else ''}" for value in latitudes],
    }
