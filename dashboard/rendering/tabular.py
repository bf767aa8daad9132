"""The numbers of a chart or a table, as CSV and as LaTeX."""

import numpy as np
import pandas as pd

from ionotrend.core.saving.csv_tables import as_csv
from ionotrend.dashboard.figures.content import Chart, Layer, Table
from ionotrend.dashboard.rendering.markup import cell_text

LOOKS = ("colour", "size", "marker", "key", "picked", "weight")
SIDES = {"x": "x", "x0": "x", "x1": "x", "left": "x", "right": "x"}
ENDS = {"x0": "from", "y0": "from", "left": "from", "bottom": "from", "lower": "from"} | dict.fromkeys(
    ("x1", "y1", "right", "top", "upper"), "to"
)
LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "−": "$-$",
    "–": "--",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\leq$",
    "°": r"$^\circ$",
    "²": "$^2$",
    "⁴": "$^4$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",  # after a row's end, these would be read as its arguments
}


def numbers_csv(content: Chart | Table, stamp: str = "") -> bytes:
    if isinstance(content, Table):
        frame = content.frame
    else:
        shown = {name: layer for name, layer in content.layers.items() if not (layer.decoration or layer.is_empty)}
        parts = [_layer_frame(content, layer.label or name, layer) for name, layer in shown.items()]
        frame = pd.concat(parts) if parts else pd.DataFrame({"series": []})
    return as_csv(frame.assign(simulated=stamp) if stamp else frame).encode("utf-8-sig")  # the mark is for Excel


def _layer_frame(chart: Chart, name: str, layer: Layer) -> pd.DataFrame:
    if layer.kind == "image":
        assert chart.scale
        return pd.DataFrame({"series": name} | dict(layer.data["table"][0])).rename(
            columns={"value": chart.scale.label}
        )
    data = {key: column for key, column in layer.data.items() if key not in LOOKS}
    if layer.kind == "curves":
        xs, ys = data.pop("years", data.pop("xs")), data.pop("values", data.pop("ys"))
        lengths = [len(curve) for curve in xs]
        data = {key: np.repeat(column, lengths) for key, column in data.items()} | {
            "x": np.concatenate(xs),
            "y": np.concatenate(ys),
        }
    frame = pd.DataFrame({"series": name} | data)
    frame = frame.dropna(subset="y") if layer.kind == "curves" else frame
    if chart.projection:  # latitude and longitude are there in their place
        frame = frame.drop(columns=["x", "y"])
    if "tip" in frame:
        frame["note"] = frame.pop("tip").str.replace("\n", "; ")
    y_axis = chart.right if layer.right_axis and chart.right else chart.y
    headers = {"value": chart.scale.label if chart.scale else "value"}
    for key in ("x", "y", *ENDS):
        label = (chart.x.label or "x") if key in SIDES else (y_axis.label or "y")
        headers[key] = f"{label}, {ENDS[key]}" if key in ENDS else label
    return frame.rename(columns=headers)


def latex_table(table: Table, stamp: str = "") -> bytes:
    """It needs the booktabs package."""

    def safe(text: str) -> str:
        return "".join(LATEX.get(character, character) for character in text)

    frame = table.frame
    rows = [
        " & ".join(
            safe(cell_text(value, table.formats.get(name, ""))) for name, value in zip(frame.columns, row, strict=True)
        )
        + r" \\"
        for row in frame.itertuples(index=False)
    ]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{safe(' '.join(filter(None, [table.title + '.', table.caption, stamp])))}}}",
        rf"\begin{{tabular}}{{{''.join('r' if dtype.kind in 'iuf' else 'l' for dtype in frame.dtypes)}}}",
        r"\toprule",
        " & ".join(safe(str(name)) for name in frame.columns) + r" \\",
        r"\midrule",
        *rows,
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return ("\n".join(lines) + "\n").encode()
