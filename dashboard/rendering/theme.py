"""Colours. The hues are Okabe and Ito's, which readers with any common colour blindness can tell apart."""

from functools import cache

from bokeh.palettes import RdBu11, Viridis256, interp_palette

HUES = {
    "blue": "#0072b2",
    "orange": "#e08a00",
    "green": "#009e73",
    "purple": "#cc79a7",
    "sky": "#56b4e9",
    "red": "#d55e00",
    "yellow": "#b8960c",
    "black": "#111111",
}
LIGHT = HUES | {
    "ink": "#1c2733",
    "muted": "#66727f",
    "faint": "#b9c1ca",
    "grid": "#e9edf1",
    "paper": "#ffffff",
    "land": "#eceee9",
}
DARK = HUES | {
    "blue": "#4aa8e8",
    "sky": "#3d86b4",
    "red": "#f0803c",
    "yellow": "#d9c23a",
    "green": "#1fc197",
    "ink": "#e6ecf2",
    "muted": "#9fadbb",
    "faint": "#55616e",
    "grid": "#27313c",
    "paper": "#19222c",
    "land": "#2a3540",
}
THEMES = {"light": LIGHT, "dark": DARK}
FONT = "Inter, Segoe UI, Helvetica, Arial, sans-serif"


@cache
def palette(diverging: bool) -> tuple[str, ...]:
    """Blue for negative and red for positive, without the darkest ends, on which marks would not show."""
    return tuple(interp_palette(RdBu11[1:-1], 65) if diverging else Viridis256[::4])
