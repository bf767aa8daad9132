"""Keeps a user's text from being read as mathematics or as a template."""

import re

INVISIBLE = "\u200b"  # a space of no width


def for_bokeh(text: str) -> str:
    r"""Bokeh reads what follows `$$`, `\(` or `\[` as TeX, so each of those pairs is split."""
    return re.sub(r"\$(?=\$)|\\(?=[(\[])", lambda found: found[0] + INVISIBLE, text)


def for_matplotlib(text: str) -> str:
    """Matplotlib reads what lies between two dollar signs as TeX."""
    return text.replace("$", r"\$")


def as_title(text: str) -> str:
    """HoloViews passes a title through `str.format`."""
    return text.replace("{", "{{").replace("}", "}}")
