"""`show` serves from a script and from a real kernel, and the example notebook runs."""

import os
import re
import signal
import socket
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlparse

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from samples import ROOT, random_field

from ionotrend.core import InputError, read_session
from ionotrend.dashboard import show
from ionotrend.dashboard.notebook.showing import _work

ADDRESS = r"http://127\.0\.0\.1:\d+/"


def status_of(address):
    connection = HTTPConnection(urlparse(address).netloc, timeout=120)
    try:
        connection.request("GET", "/")
        return connection.getresponse().status
    finally:
        connection.close()


def test_records_frames_files_and_sessions_are_shown_with_their_own_numbers(network, network_path):
    field = random_field()
    records = field.with_values(100 * field.values)  # reading a file would drop these, as out of range
    session = ROOT / "tests" / "stored" / "version-1.ionotrend"
    cases = [
        (records, records),
        (records.to_frame(), records),
        (records.to_xarray(), records),
        (network_path, network),
        (str(session), read_session(session).records),
    ]
    for given, expected in cases:
        np.testing.assert_array_equal(_work(given)[0].records.values, expected.values)


def test_bad_input_is_refused_before_anything_starts(network, tmp_path):
    with pytest.raises(InputError, match="A list cannot be shown"):
        show([1, 2])
    with pytest.raises(InputError, match=r"absent\.csv"):
        show(tmp_path / "absent.csv")
    with socket.create_server(("127.0.0.1", 0)) as busy, pytest.raises(InputError, match="is in use"):
        show(network, port=busy.getsockname()[1])


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process.")
def test_a_script_serves_until_it_is_interrupted(network_path):
    script = f"""
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a test run in the background ignores it
from ionotrend.dashboard import show
print(show({str(network_path)!r}, port=0, display=False))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert status_of(re.search(ADDRESS, process.stdout.readline())[0]) == 200
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=120)[0] == "<Dashboard, stopped>\n"
        finally:
            process.kill()
    assert process.returncode == 0


def test_the_example_notebook_runs_in_a_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells), "Clear the outputs before committing."
    afterwards = """
from urllib.request import ProxyHandler, build_opener
assert build_opener(ProxyHandler({})).open(dashboard.address).status == 200
dashboard.stop()
dashboard.stop()
assert not dashboard.running
"""
    notebook.cells.append(nbformat.v4.new_code_cell(afterwards))
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}})
    client.km = client.create_kernel_manager()
    client.km.kernel_spec.argv[0] = sys.executable  # whichever "python3" kernel the user has installed
    client.execute(cleanup_kc=True)

    for cell in cells:
        assert not [output.text for output in cell.outputs if output.get("name") == "stderr"]
        if re.match(r"\(?plot\(", cell.source.splitlines()[-1]):
            html = cell.outputs[-1].data["text/html"]
            assert "embed_item" in html and "://" not in html
    assert re.search(f'<iframe src="{ADDRESS}"', cells[-1].outputs[0].data["text/html"])
    assert "Simulated data" in (tmp_path / "trend.svg").read_text(encoding="utf-8")
