"""A table as LaTeX that pdfLaTeX sets with booktabs alone. It is written in ASCII, whatever the text holds."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from ionotrend.dashboard.figures.content import Table, unfinished
from ionotrend.dashboard.rendering.markup import cell_text

Row = Sequence[Sequence[str]]  # the lines of each cell

# Of an article's page, in characters and in lines.
WIDTH, GAP, HEIGHT = 68, 3, 32
SMALL_WIDTH, SMALL_GAP, NARROWEST = 86, 2, 12
SMALL = r"\footnotesize\setlength{\tabcolsep}{3.5pt}"
GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
            "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega",
        ),
        strict=True,
    )
)
MATHEMATICS = {
    **{letter: f"\\{name}" for letter, name in GREEK.items()},
    **{raised: f"^{plain}" for raised, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{lowered: f"_{plain}" for lowered, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
    **{sign: sign for sign in "<>|"},
    "−": "-",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "→": r"\rightarrow",
    "°": r"^\circ",
    "★": r"\star",
}
LETTERS = dict(zip("ßæÆœŒøØłŁı", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"), strict=True))
SPELLINGS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"${spelling}$" for character, spelling in MATHEMATICS.items()},
    **{letter: f"\\{name}{{}}" for letter, name in LETTERS.items()},
    # After a row's end, the first three would be read as its arguments. The last would join a "!" or a "?".
    **{character: f"{{{character}}}" for character in "[]*"},
    "`": "{}`",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\symbol{34}}",  # some languages make it a command
    "–": "--{}",
    "—": "---{}",
    "‘": "{}`",
    "’": "'",
    "“": "{}``",
    "”": "''",
    "⚠": "(!)",
}
# By the mark that follows a letter in Unicode.
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327", "`'^~=u.\"rHvdc", strict=True)
)


def as_latex(text: str) -> str:
    pieces = re.split(r"(?<=-)(?=[-–—])", _printable(text))  # or two hyphens would be a dash
    return "{}".join("".join(map(_spelled, piece)) for piece in pieces)


def _printable(text: str) -> str:
    """A character that pdfLaTeX lacks is given by its number, such as [U+56FD], so that nothing is lost in silence."""
    kept = []
    for character in unicodedata.normalize("NFC", text):
        if _spelled(character):
            kept.append(character)
        elif (plainer := unicodedata.normalize("NFKC", character)) != character:
            kept.append(_printable(plainer))
        else:
            kept.append(f"[U+{ord(character):04X}]")
    return "".join(kept)


def _spelled(character: str) -> str:
    """Empty if pdfLaTeX lacks it."""
    if character in SPELLINGS:
        return SPELLINGS[character]
    if character.isspace():
        return " "
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not (letter.isascii() and letter.isprintable() and set(marks) <= ACCENTS.keys()):
        return ""
    for mark in marks:
        letter = f"\\{ACCENTS[mark]}{{{letter}}}"
    return letter


def latex_table(table: Table, stamp: str = "") -> bytes:
    """What would run off the page is wrapped, or goes on in a further table."""
    frame = table.frame
    sides = "".join("r" if dtype.kind in "iuf" else "l" for dtype in frame.dtypes)
    texts = [
        [cell_text(value, table.formats.get(name, "")) for name, value in zip(frame.columns, row, strict=True)]
        for row in frame.itertuples(index=False)
    ]
    texts.insert(0, list(map(str, frame.columns.get_level_values(0))))
    texts = [list(map(_printable, row)) for row in texts]
    widths = [max(1, *map(len, column)) for column in zip(*texts, strict=True)]
    size = r"\normalsize"
    if sum(widths) + GAP * len(widths) > WIDTH:
        size = SMALL
        widths = _widths(texts)
    head, *rows = ([textwrap.wrap(text, width) for text, width in zip(row, widths, strict=True)] for row in texts)

    caption = " ".join(filter(None, [f"{table.title}.", unfinished(table.progress), table.caption, stamp]))
    above = rf"\caption{{{as_latex(caption)}}}"
    below = (
        [rf"\par\smallskip{{\footnotesize\raggedright {as_latex(table.description)}\par}}"] if table.description else []
    )
    floats = []
    for part in _parts(rows):
        lines = [
            r"\begin{table}",
            r"\centering",
            above,
            size,
            rf"\begin{{tabular}}{{{sides}}}",
            r"\toprule",
            _row(head, sides, "b"),
            r"\midrule",
            *(_row(row, sides, "t") for row in part),
            r"\bottomrule",
            r"\end{tabular}",
            *below,
            r"\end{table}",
        ]
        floats.append("\n".join(lines) + "\n")
        above = r"\tablename~\thetable, continued\par\smallskip"
    return "\\clearpage\n".join(floats).encode("ascii")


def _widths(texts: Sequence[Sequence[str]]) -> list[int]:
    """For a table that is too wide. The headings give way first, and then the widest columns."""
    needed = [max(map(len, ["-", *heading.split(), *cells])) for heading, *cells in zip(*texts, strict=True)]
    for most in range(max(*needed, NARROWEST), NARROWEST - 1, -1):
        widths = [min(width, most) for width in needed]
        if sum(widths) + SMALL_GAP * len(widths) <= SMALL_WIDTH:
            break
    return widths


def _parts(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """As many rows as a page holds."""
    part: list[Row] = []
    used = 0
    for row in rows:
        height = max(1, *map(len, row))
        if part and used + height > HEIGHT:
            yield part
            part, used = [], 0
        part.append(row)
        used += height
    yield part


def _row(row: Row, sides: str, level: str) -> str:
    """`level` is the line by which cells of several lines are aligned: "t" for the top one, or "b"."""
    cells = []
    for lines, side in zip(row, sides, strict=True):
        cell = r" \\ ".join(map(as_latex, lines))
        if len(lines) > 1:
            cell = rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}{cell}\end{{tabular}}"
        cells.append(cell)
    return " & ".join(cells) + r" \\"
