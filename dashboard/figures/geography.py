"""Map projections, with the land and the graticule in each.

A projection is a key of `PROJECTIONS`, followed by its central longitude unless that is Greenwich: "robinson 180".
"""

import json
from functools import cache, lru_cache, partial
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
POLAR = ("north", "south")
NEAR_GREENWICH = 30  # degrees by which stations may be off centre without looking skewed
ABOUT_AS_WIDE = 1.1  # how much wider a map may be for having Greenwich in the middle
ROUND_CENTRE = 10  # degrees; similar networks then share their land, and a figure

Limits = tuple[float, float]


def wrapped(longitude: Any) -> Array:
    """From -180 up to 180."""
    return np.asarray((np.asarray(longitude, dtype=float) + 180) % 360 - 180)


def central_longitude(longitudes: Array) -> float:
    """Opposite the widest gap between these, so that the seam falls there; or 0, if that does about as well."""
    if not len(longitudes):
        return 0.0
    ordered = np.sort(wrapped(longitudes))
    gaps = np.diff(ordered, append=ordered[0] + 360)
    widest, (west, east) = gaps.argmax(), ordered[[0, -1]]
    if east - west <= ABOUT_AS_WIDE * (360 - gaps[widest]) + 1e-9 and abs(west + east) / 2 <= NEAR_GREENWICH:
        return 0.0
    centre = ordered[widest] + gaps[widest] / 2 + 180
    if gaps[widest] > 2 * ROUND_CENTRE:
        centre = ROUND_CENTRE * round(centre / ROUND_CENTRE)
    return round(float(wrapped(centre)), 3)


def centred(projection: str, latitude: Array, longitude: Array) -> str:
    """This kind of projection, centred on those of the places that it can show."""
    kind = _parts(projection)[0]
    south, north = PROJECTIONS[kind][2]
    centre = central_longitude(longitude[(latitude >= south) & (latitude <= north)])
    return f"{kind} {centre:g}" if centre else kind


def _parts(projection: str) -> tuple[str, float]:
    kind, _, centre = projection.partition(" ")
    return kind, float(centre or 0)


@lru_cache(maxsize=64)
def reference_system(projection: str) -> Any:
    kind, centre = _parts(projection)
    return PROJECTIONS[kind][1](central_longitude=centre)


def project(projection: str, latitude: Array, longitude: Array) -> tuple[Array, Array]:
    """Map coordinates; NaN for places outside the view."""
    kind, centre = _parts(projection)
    return _from_centre(kind, latitude, wrapped(np.asarray(longitude) - centre))


def _from_centre(kind: str, latitude: Array, east: Array) -> tuple[Array, Array]:
    """`east` is in degrees from the centre, so -180 and 180 are the map's two edges."""
    x, y = _projected(kind, np.array([latitude, east], dtype=float).tobytes()).copy()
    return x, y


@lru_cache(maxsize=32)
def _projected(kind: str, places: bytes) -> Array:
    """Remembered, because PROJ takes 20 ms to start in each new thread."""
    (south, north), (latitude, longitude) = PROJECTIONS[kind][2], np.frombuffer(bytearray(places)).reshape(2, -1)
    points: Array = reference_system(kind).transform_points(reference_system("plate"), longitude, latitude)
    points[(latitude < south) | (latitude > north)] = np.nan
    return points[:, :2].T


def places_at(projection: str, x: Array, y: Array) -> tuple[Array, Array]:
    """The latitudes and longitudes of points of the map; NaN for those off the globe."""
    kind, centre = _parts(projection)
    plate, system = reference_system("plate"), reference_system(kind)
    east, latitude, _ = np.moveaxis(plate.transform_points(system, x, y), -1, 0)
    # PROJ wraps some points beyond the edge around to the other side, so each is checked by projecting it again.
    again = system.transform_points(plate, east, latitude)
    south, north = PROJECTIONS[kind][2]
    on_map = np.hypot(again[..., 0] - x, again[..., 1] - y) < 1e-3 * globe_width(kind)
    on_map &= (latitude >= south) & (latitude <= north)
    return np.where(on_map, latitude, np.nan), wrapped(np.where(on_map, east + centre, np.nan))


def place_at(projection: str, x: float, y: float) -> tuple[float, float] | None:
    """The place that a click on the map points to, to a tenth of a degree."""
    latitude, longitude = (float(side[0]) for side in places_at(projection, np.array([x]), np.array([y])))
    return None if np.isnan(latitude) else (round(latitude, 1), round(longitude, 1))


@cache
def _equator(kind: str) -> float:
    return float(np.ptp(_from_centre(kind, np.zeros(5), np.linspace(-180, 180, 5))[0]))


def globe_width(projection: str) -> float:
    """In map coordinates."""
    return _equator(_parts(projection)[0])


@cache
def _continents() -> Any:
    features = json.loads(read_text("ne_110m_land.geojson"))["features"]
    return shapely.make_valid([shapely.geometry.shape(feature["geometry"]) for feature in features])


def _polygons(shapes: Any) -> Any:
    parts = shapely.get_parts(shapes)
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon" and not part.is_empty])


@lru_cache(maxsize=32)
def land(projection: str) -> Any:
    """The land as one projected MultiPolygon."""
    kind, centre = _parts(projection)
    south, north = PROJECTIONS[kind][2]
    shifts = [-centre, np.sign(centre) * 360 - centre] if centre else [0.0]  # two copies of the world cover the map
    copies = np.concatenate([shapely.transform(_continents(), partial(np.add, (shift, 0))) for shift in shifts])
    shapes = _polygons(shapely.intersection(copies, shapely.box(-180, south, 180, north)))
    if centre:  # the file cuts Siberia, Fiji and Antarctica at 180°, which would show as a coast
        shapes = _polygons(shapely.union_all(shapes.geoms, grid_size=1e-3))
    # No polygon crosses the seam, so projecting the vertices is enough once long edges are cut up.
    shapes = shapely.transform(
        shapely.segmentize(shapes, 3), lambda xy: np.column_stack(_from_centre(kind, xy[:, 1], xy[:, 0]))
    )
    if kind in POLAR:  # the seam's two sides meet, and a few metres of overlap join them
        shapes = _polygons(shapely.union_all(shapely.buffer(shapes.geoms, 10, join_style="bevel")).simplify(100))
    return shapes


@lru_cache(maxsize=32)
def coastline(projection: str) -> dict[str, Array]:
    """The land's outlines, as one path broken by NaN."""
    return _broken_path([polygon.exterior for polygon in land(projection).geoms])


def _broken_path(lines: list[Any]) -> dict[str, Array]:
    pieces = [np.vstack([line.coords, [np.nan, np.nan]]) for line in lines]
    x, y = np.concatenate(pieces).T.astype(np.float32, order="C")
    return {"x": x, "y": y}


def _degrees(value: float, sides: str) -> str:
    return f"{abs(value):g}°{'' if value % 180 == 0 else sides[int(value > 0)]}"


@lru_cache(maxsize=32)
def _grid_lines(projection: str, step: int) -> tuple[dict[str, Any], dict[str, Any], list[Any]]:
    """The parallels and the meridians, by name, and the map's edges."""
    kind, centre = _parts(projection)
    south, north = PROJECTIONS[kind][2]
    around, along = np.linspace(-180, 180, 121 if kind in POLAR else 2), np.linspace(south, north, 37)
    latitudes = np.arange(south, north + 1, step)
    longitudes = np.arange(-180, 180, 30 if kind in POLAR else 60 if step == 30 else step)

    def lines(latitude: Array, east: Array) -> list[Any]:
        latitude, east = np.broadcast_arrays(latitude, east)
        points = np.column_stack(_from_centre(kind, latitude.ravel(), east.ravel()))
        return list(shapely.linestrings(points.reshape(*east.shape, 2)))

    parallels = lines(latitudes[:, None], around)
    *meridians, west, east = lines(along, np.append(wrapped(longitudes - centre), (-180, 180))[:, None])
    return (
        {_degrees(float(value), "SN"): line for value, line in zip(latitudes, parallels, strict=True)},
        {_degrees(float(value), "WE"): line for value, line in zip(longitudes, meridians, strict=True)},
        [] if kind in POLAR else [west, east],
    )


@lru_cache(maxsize=32)
def graticule(projection: str, across: Limits, up: Limits) -> tuple[dict[str, Array], dict[str, Any]]:
    """Lines spaced to suit this frame, as one path broken by NaN, and their labels, along the frame's edges."""
    polar, size = _parts(projection)[0] in POLAR, max(across[1] - across[0], up[1] - up[0])
    share = size / globe_width(projection)
    parallels, meridians, edges = _grid_lines(projection, 30 if share > 0.4 else 10 if share > 0.06 else 5)
    inset = 0.04 * size
    inside = (across[0] + inset, up[0] + inset / 2, across[1] - inset, up[1] - inset / 2)
    labels: dict[str, Any] = {"x": [], "y": [], "text": []}
    poles = (_degrees(-90.0, "SN"), _degrees(90.0, "SN"))
    for text, line, is_meridian in [
        *((text, line, False) for text, line in parallels.items() if text not in poles),
        *((text, line, True) for text, line in meridians.items()),
    ]:
        x, y = shapely.get_coordinates(shapely.clip_by_rect(line, *inside)).T
        if len(x):
            end = np.argmin((-np.hypot(x, y) if polar else y) if is_meridian else x)
            if is_meridian and not polar and x[end] in inside[::2]:
                continue  # it leaves by the side, where the latitudes are
            crowding = (abs(labels["x"] - x[end]) < 0.1 * size) & (abs(labels["y"] - y[end]) < 0.035 * size)
            if not crowding.any():
                for name, value in zip(labels, (x[end], y[end], text), strict=True):
                    labels[name].append(value)
    path = _broken_path([*parallels.values(), *meridians.values(), *edges])
    return path, labels | {side: np.array(labels[side]) for side in "xy"}
