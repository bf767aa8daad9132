"""An image layer's colours, which all the drawing libraries share."""

from functools import cache

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.dashboard.figures.content import Layer, Scale
from ionotrend.dashboard.rendering.theme import palette


@cache
def _colours(diverging: bool) -> Array:
    return np.array([[*bytes.fromhex(colour[1:7]), 255] for colour in palette(diverging)], dtype=np.uint8)


def rgba(layer: Layer, scale: Scale | None) -> Array:
    """Rows x columns x 4 bytes, with the first row at the bottom."""
    assert scale
    (value,), (opacity,), colours = layer.data["value"], layer.data["opacity"], _colours(scale.diverging)
    shades = np.nan_to_num((value - scale.low) / (scale.high - scale.low) * len(colours))
    pixels: Array = colours[np.clip(shades, 0, len(colours) - 1).astype(int)]
    pixels[..., 3] = 255 * np.where(np.isnan(value), 0, opacity)
    return pixels


def extent(layer: Layer) -> tuple[float, float, float, float]:
    left, right, bottom, top = (float(layer.data[side][0]) for side in ("left", "right", "bottom", "top"))
    return left, right, bottom, top
