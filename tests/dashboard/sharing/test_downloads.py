"""What leaves the product says what it came from and what it lacks, in a form that its readers can open."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pypdf import PdfReader
from samples import random_field

from ionotrend.core import trend_windows
from ionotrend.core.reading.inputs import Data
from ionotrend.dashboard.figures import windows
from ionotrend.dashboard.figures.content import SLIDE_ROWS, Framed, Table
from ionotrend.dashboard.figures.stations.network import station_count
from ionotrend.dashboard.pages import stations
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.rendering.latex import HEIGHT, as_latex
from ionotrend.dashboard.rendering.markup import table_html
from ionotrend.dashboard.rendering.slides_pdf import slides_pdf
from ionotrend.dashboard.sharing import exports
from ionotrend.dashboard.sharing.exports import KINDS, all_figures, export
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import JobProgress

DESCRIPTION = 'foF2 at Tromsø, "summer" only, <12 h> & 1970–1974'
PARTLY, NOTICE = JobProgress("windows", 3, 40, running=False), "Unfinished: only 3 of 40 pieces have been computed."
# All are in LaTeX's kernel with its default fonts, or in booktabs.
COMMANDS = {
    *("begin", "end", "centering", "caption", "toprule", "midrule", "bottomrule", "par", "smallskip", "clearpage"),
    *(
        "normalsize",
        "footnotesize",
        "raggedright",
        "tablename",
        "thetable",
        "texttt",
        "symbol",
        "setlength",
        "tabcolsep",
    ),
    *("textbackslash", "textasciitilde", "textasciicircum", "ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"),
    *("pm", "times", "cdot", "leq", "geq", "approx", "rightarrow", "circ", "star"),
    *("alpha", "beta", "gamma", "delta", "varepsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu"),
    *("xi", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "varphi", "chi", "psi", "omega"),
    *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
    *"&%$#_{}\\`'^~=u.\"rHvdc",
}


def counts(rows):
    return Table("Counts", pd.DataFrame({"Station": [f"S{row:03d}" for row in range(rows)], "Count": range(rows)}))


CONTENTS = (station_count(random_field()), counts(3))
EVERY_KIND = [pytest.param(content, kind, id=kind) for content in CONTENTS for kind in KINDS[type(content)]]


def pdf_text(file):
    return " ".join(PdfReader(io.BytesIO(file)).pages[0].extract_text().split())


def words_in(file, kind):
    """As each format's usual reader finds them."""
    match kind:
        case "csv":
            return " ".join(pd.read_csv(io.BytesIO(file))[["caption", "description"]].iloc[0])
        case "svg":
            return ElementTree.fromstring(file).find(".//{*}description").text
        case "pdf":
            return PdfReader(io.BytesIO(file)).metadata.subject
        case "png":
            return Image.open(io.BytesIO(file)).text["Description"]
    return file.decode()


@pytest.mark.parametrize(("content", "kind"), EVERY_KIND)
def test_every_download_has_its_description_and_says_if_it_is_unfinished(content, kind):
    file = export(replace(content, description=DESCRIPTION, progress=PARTLY), kind, "", "one column")
    assert (as_latex(DESCRIPTION) if kind == "tex" else DESCRIPTION) in words_in(file, kind)
    assert words_in(file, kind).count(NOTICE) == 1
    if kind == "pdf":
        assert NOTICE in pdf_text(file)


def test_a_csv_keeps_its_shape_and_a_finished_one_has_no_notice():
    table = replace(counts(3), description="=1+1\nsecond line", progress=replace(PARTLY, done=40))
    found = pd.read_csv(io.BytesIO(export(table, "csv", "")))
    assert list(found) == ["Station", "Count", "caption", "description"]
    pd.testing.assert_frame_equal(found.iloc[:, :2], table.frame)
    assert found.iloc[0, 2:].tolist() == ["Counts.", "'=1+1\nsecond line"]


def test_the_zips_captions_say_as_much(monkeypatch):
    table = replace(counts(3), description=DESCRIPTION, progress=PARTLY)
    page = replace(stations.PAGE, layout=[Card("counts", lambda _: table, file="counts")])
    monkeypatch.setattr(exports, "PAGES", {"": page})
    archive = zipfile.ZipFile(io.BytesIO(all_figures(Analysis(Data.of(random_field())))))
    description = pd.read_csv(archive.open("csv/counts.csv"))["description"][0]
    assert f"counts: Counts. {NOTICE} {description}" in archive.read("captions.txt").decode()


def test_unfinished_windows_leave_with_only_the_cells_that_were_computed():
    records = random_field(stations=4, months=84)
    whole = trend_windows(records, method="ols")
    some, scale = replace(whole, windows=whole.windows[::3]), windows.colour_scale(whole)
    on_screen, honest = (
        replace(windows.heatmap(some, records.years, scale, filling=filling), progress=PARTLY)
        for filling in (True, False)
    )
    assert not on_screen.layers["standing in"].is_empty and windows.BORROWED in on_screen.caption
    assert on_screen.printed().printed().caption == honest.printed().caption
    pictures = (Image.open(io.BytesIO(export(chart, "png", "", "one column"))) for chart in (on_screen, honest))
    np.testing.assert_array_equal(*map(np.asarray, pictures))
    assert len(pd.read_csv(io.BytesIO(export(on_screen, "csv", "")))) == len(some.windows)


@pytest.mark.parametrize(
    ("table", "notice"),
    [
        (counts(SLIDE_ROWS), ""),
        (counts(SLIDE_ROWS + 1), f"The first {SLIDE_ROWS} of {SLIDE_ROWS + 1} rows."),
        (replace(counts(SLIDE_ROWS), progress=PARTLY), NOTICE),
    ],
)
def test_a_table_on_a_slide_says_what_it_lacks(table, notice):
    slide = Framed("Counts", table)
    on_screen = " ".join(ElementTree.fromstring(table_html(slide.body, 200)).itertext())
    for shown in (on_screen, pdf_text(slides_pdf([slide]))):
        assert len(re.findall(r"S\d{3}", shown)) == SLIDE_ROWS
        assert "".join(re.findall(r"(?:The first|Unfinished)[^.]*\.", shown)) == notice


def test_latex_holds_only_what_pdflatex_has():
    every = "".join(map(chr, [*range(0x3100), *range(0xFB00, 0x10000), *range(0x1D400, 0x1D800), 0x1F600, 0xD800]))
    frame = pd.DataFrame({every[:300]: pd.Series([every[:500]] * 3, dtype=object)})
    text = export(Table(every[:300], frame, caption="★", description=every), "tex", "★").decode("ascii")
    assert text.replace("\n", "").isprintable()
    assert set(re.findall(r"\\([A-Za-z]+|.)", text)) <= COMMANDS
    plain = re.sub(r"\\[^A-Za-z]|\$[^$]+\$|\\tablename~", "", text)
    assert not set(plain) & set('$%#_^~<>|"&')
    assert plain.count("{") == plain.count("}")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("Průhonice, Tromsø", r"Pr\r{u}honice, Troms\o{}"),
        ("Matérn ν ★", r"Mat\'{e}rn $\nu$ $\star$"),
        ("Mate\u0301rn µm⁻³", r"Mat\'{e}rn $\mu$m$^-$$^3$"),
        ("国", "{[}U+56FD{]}"),
        ("a---b", "a-{}-{}-b"),
    ],
)
def test_latex_spells_what_it_can_and_numbers_the_rest(text, latex):
    assert as_latex(text) == latex


def test_a_long_latex_table_goes_on_over_further_pages():
    pages = export(counts(2 * HEIGHT + 1), "tex", "").decode().split(r"\clearpage")
    assert [len(re.findall(r"S\d{3}", page)) for page in pages] == [HEIGHT, HEIGHT, 1]
    assert ["continued" in page for page in pages] == [False, True, True]
