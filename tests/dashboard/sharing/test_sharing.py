import io
import math
import zipfile
from contextlib import chdir, redirect_stdout
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib.image
import pandas as pd
import pytest
from samples import MODEL, ROOT, random_field

from ionotrend.core import InputError, Quantity, SolarSeries, Terms, simulated_network
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.reading.inputs import Data
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.dashboard.figures.content import Chart
from ionotrend.dashboard.figures.trend import estimate as trend
from ionotrend.dashboard.pages import data, stations
from ionotrend.dashboard.pages.page import Card
from ionotrend.dashboard.sharing import exports, provenance, report
from ionotrend.dashboard.sharing.exports import all_figures, export
from ionotrend.dashboard.sharing.script import python_script
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.settings import Group, Settings, Tuning
from ionotrend.dashboard.workspace.targets import COVARIANCES, CURVES, POOLED, FirstScores, YearResiduals
from ionotrend.dashboard.workspace.topics import comparisons, correlation, functional, simulations, spatial, trends

NASTY = ("$x^$", "<img src=x onerror=alert(1)>", "=1+1")
TUNED = {target: Tuning(model=MODEL) for target in (CURVES, COVARIANCES, POOLED, FirstScores(1), YearResiduals(1985))}


def run_script(analysis, folder):
    """With no names to start from. A browser test runs a copied script in an interpreter of its own."""
    (folder / "session.ionotrend").write_bytes(save_session(analysis))
    with chdir(folder), redirect_stdout(io.StringIO()) as printed:
        exec(python_script(analysis), {"__name__": "__main__"})
    return printed.getvalue()


@pytest.mark.parametrize(
    ("changes", "on_screen"),
    [
        ({"page": "variogram"}, lambda a: f"Worth {spatial.mean(a, 'M2').result.effective_stations:.1f} "),
        ({"page": "variogram", "target": YearResiduals(1985)}, lambda a: str(trends.fit(a, "published").result)),
        (
            {"page": "components", "bins": 8},
            lambda a: " ".join(f"{share:.1%}" for share in functional.components(a, "CM2").result.explained),
        ),
        ({"page": "correlation", "p": 3}, lambda a: str(correlation.test(a).result).partition("Only")[0]),
        (
            {"page": "trend", "trend": TrendSpec(model=4, terms=Terms("sunspots", ap=True))},
            lambda a: str(trends.fit(a).result),
        ),
        ({"page": "windows"}, lambda a: str(trends.windows(a, "calibrated").result.stable_sign)),
        (
            {"page": "components", "bins": 8, "tunings": {}},
            lambda a: f"{functional.components(a, 'CM2').result.explained[1]:.1%}",
        ),
        ({"page": "data"}, lambda a: a.selected.summary),
        ({"kriging": True, "point": (40.0, 10.0)}, lambda a: str(spatial.kriged(a).result.curve)),
    ],
)
def test_the_script_prints_the_dashboards_numbers(tmp_path, changes, on_screen):
    network = simulated_network()
    analysis = Analysis(
        Data.of(network), Settings(network.stations[::2], years=(1970, 1995), **{"tunings": TUNED} | changes)
    )
    assert on_screen(analysis) in run_script(analysis, tmp_path)


def test_the_script_of_a_session_uses_its_own_proxy(tmp_path):
    analysis = Analysis(*load_session(ROOT / "tests" / "stored" / "version-1.ionotrend"))
    assert str(trends.fit(analysis).result) in run_script(analysis, tmp_path)


def test_several_proxies_and_drawn_groups_come_back_in_a_session_and_its_script(network, tmp_path):
    flux = solar_series()
    own, spare = (
        SolarSeries(
            name, "", flux.first_month, tuple(value + 9 * math.sin(pace * n) for n, value in enumerate(flux.values))
        )
        for name, pace in (("F30", 0.05), ("Lyman", 0.08))
    )
    settings = Settings(
        network.stations[:8],
        page="trend",
        groups=(Group(NASTY[1], (*network.stations[:3], network.stations[-1])),),
        slope_year=1975,
    ).with_proxies(["sunspots", "F30"])
    analysis = Analysis(Data.of(network).with_indices({"F30": own, "Lyman": spare}), settings)
    printed = run_script(analysis, tmp_path)
    assert load_session(tmp_path / "session.ionotrend")[1] == settings
    assert str(trends.fit(analysis).result) in printed
    together = trends.fit_among_loaded(analysis).with_all_proxies
    assert together.proxy == "F10.7, sunspot number, F30 and Lyman"
    assert str(together).splitlines()[0] in printed
    assert all(str(comparisons.comparison(analysis, way).result) in printed for way in ("season", "latitude", "group"))
    assert "1975" not in python_script(analysis)  # it is refused
    listed = dict(provenance.settings_table(analysis).frame.to_numpy())
    assert listed["Solar proxy"] == "allowing for sunspot number and F30"
    assert listed["Loaded indices"].startswith(f"F30, {own.span} (checksum") and "Lyman" not in listed["Loaded indices"]


def test_the_script_of_a_second_field_gives_the_same_test(tmp_path):
    analysis = Analysis(*load_session(ROOT / "tests" / "stored" / "version-1.ionotrend")).changed(page="correlation")
    assert str(correlation.test(analysis).result).partition("Only")[0] in run_script(analysis, tmp_path)


def test_the_script_of_a_study_carries_its_places(tmp_path):
    places = tuple((float(north), float(east)) for north in range(0, 60, 10) for east in range(0, 180, 20))
    analysis = Analysis(Data.of(random_field()), Settings(page="studies", study_runs=2, places=places))
    assert str(simulations.study_job(analysis, "mean").so_far()[0]) in run_script(analysis, tmp_path)


def test_users_text_stays_text_in_every_export():
    records = replace(random_field(stations=3), stations=NASTY, names=NASTY, quantity=Quantity("$y_$", "$%&"))
    analysis = Analysis(Data.of(records))
    chart = stations.curves(analysis)
    texts = {element.text for element in ElementTree.fromstring(export(chart, "svg", "")).iter()}
    assert {*NASTY, "$y_$ ($%&)"} <= texts
    assert "'=1+1" in set(pd.read_csv(io.BytesIO(export(chart, "csv", "")))["Station"])
    assert r"\$\%\&/year" in export(trend.coefficients(trends.fit(analysis).result), "tex", "").decode()
    assert export(data.repairs(analysis), "pdf", "").startswith(b"%PDF")


@pytest.mark.parametrize(("width", "pixels"), [("one column", 992), ("two columns", 2055)])
def test_png_is_300_dpi_at_a_columns_width(width, pixels):
    picture = export(stations.station_count(Analysis(Data.of(random_field()))), "png", "", width)
    assert matplotlib.image.imread(io.BytesIO(picture)).shape[1] == pixels


def test_the_zip_has_every_figure_and_says_what_is_simulated(monkeypatch):
    monkeypatch.setitem(exports.KINDS, Chart, ("svg", "csv"))  # PDF and PNG are the same drawing, and have tests above
    network = simulated_network()
    analysis = Analysis(Data.of(network.select(network.stations[::3], years=(1975, 1986))))
    archive = zipfile.ZipFile(io.BytesIO(all_figures(analysis)))
    names = archive.namelist()
    assert {
        "svg/map.svg",
        "svg/variogram.svg",
        "svg/sensitivity.svg",
        "svg/proxy-trends.svg",
        "csv/proxy-drifts.csv",
        "svg/trend-by-season.svg",
        "csv/residuals.csv",
        "csv/windows-ols.csv",
        "tex/published-trends.tex",
    } <= set(names)
    assert all(
        b"Simulated data" in archive.read(name) for name in names if name.endswith((".svg", ".csv", ".tex", ".txt"))
    )
    mean = pd.read_csv(archive.open("csv/mean.csv"))
    assert mean["Weighted mean (MHz)"].tolist() == pytest.approx(spatial.mean(analysis, "M2").result.curve)


def test_the_zip_has_every_format(monkeypatch):
    cards = [card for card in stations.PAGE.cards if card.file == "map"]
    monkeypatch.setattr(exports, "PAGES", {"": replace(stations.PAGE, layout=cards)})
    archive = zipfile.ZipFile(io.BytesIO(all_figures(Analysis(Data.of(random_field())))))
    for kind, mark in {"svg": b"<svg", "pdf": b"%PDF", "png": b"PNG", "csv": b"S000"}.items():
        assert mark in archive.read(f"{kind}/map.{kind}")


def broken():
    raise InputError("The sky fell in.")


@pytest.mark.parametrize("name", ["quick", "windows"])
def test_a_failed_job_gives_its_reason_in_the_report(name, monkeypatch):
    def plan():
        return Batch([broken], list)

    def figure(analysis):
        return analysis.jobs.get(name, plan).so_far()

    monkeypatch.setattr(
        report, "PAGES", {"": replace(stations.PAGE, layout=[stations.PAGE.cards[0], Card("", figure, file="the-sky")])}
    )
    analysis = Analysis(Data.of(random_field()))
    analysis.jobs.get(name, plan)  # as the dashboard would have
    assert "Not included: the sky. The sky fell in." in report.report_html(analysis).decode()
