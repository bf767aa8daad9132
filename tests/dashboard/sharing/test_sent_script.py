"""A page's script runs from what is sent, on a computer that has none of the sender's files."""

import io
import runpy
import shutil
import zipfile
from argparse import ArgumentParser
from contextlib import chdir, redirect_stdout

import pytest
from made_up import write_network

from ionotrend.dashboard.commands import report
from ionotrend.dashboard.commands.opening import open_work
from ionotrend.dashboard.pages.catalogue import PAGES
from ionotrend.dashboard.sharing.script import python_script, script_with_data
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.sessions import load_session, save_session
from ionotrend.dashboard.workspace.topics import correlation, functional, simulations, spatial, trends

ON_THE_PAGE = {
    "stations": lambda analysis: str(spatial.mean(analysis, "M2").result.curve),
    "variogram": lambda analysis: f"error {spatial.validation(analysis).result.rms_error:.4g}",
    "components": lambda analysis: f"{functional.components(analysis, 'CM2').result.explained[0]:.1%}",
    "correlation": lambda analysis: str(correlation.test(analysis).result).splitlines()[0],
    "trend": lambda analysis: str(trends.fit(analysis).result).splitlines()[1],
    "windows": lambda analysis: str(trends.windows(analysis, "calibrated").result.to_frame()),
    "studies": lambda analysis: str(simulations.study(analysis, "mean").result),
    "data": lambda analysis: analysis.selected.summary,
    "talk": lambda analysis: analysis.selected.summary,
}


@pytest.fixture(scope="module")
def senders(network, tmp_path_factory):
    """Work that was opened from a table, and from a session. Their folder is then gone."""
    folder = tmp_path_factory.mktemp("sender")
    table = write_network(folder / "private.csv", network.select(network.stations[:14], years=(1970, 1984)))
    report.add_arguments(parser := ArgumentParser())
    flags = [str(table), "--years", "1971", "1984", "--mask", "JR055", "1975", "1976", "-o", "unused.html"]
    first = Analysis(*open_work(parser.parse_args(flags), every_hour=False)).changed(study_runs=2, p=2)
    (folder / "private.ionotrend").write_bytes(save_session(first))
    second = Analysis(*load_session(folder / "private.ionotrend"))
    shutil.rmtree(folder)
    return first, second


@pytest.mark.parametrize("page", PAGES)
def test_each_pages_script_runs_from_its_zip_alone(senders, page, tmp_path):
    analysis = senders[0].changed(page=page)
    zipfile.ZipFile(io.BytesIO(script_with_data(analysis))).extractall(tmp_path)
    with chdir(tmp_path), redirect_stdout(io.StringIO()) as printed:
        runpy.run_path(f"{page}_page.py")
    assert ON_THE_PAGE[page](analysis) in printed.getvalue()


def test_no_script_names_a_file_of_the_senders(senders):
    scripts = {python_script(analysis) for analysis in senders}
    assert len(scripts) == 1 and "private" not in scripts.pop()
