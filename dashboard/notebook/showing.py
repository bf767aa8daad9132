"""`show`: the dashboard, from a notebook or a script."""

import atexit
import os
import pickle
import re
import subprocess
import sys
import webbrowser
from contextlib import suppress
from dataclasses import replace
from typing import Self

import pandas as pd

from ionotrend.core.checks import yes_or_no
from ionotrend.core.downloads.indices import newest_indices
from ionotrend.core.errors import InputError
from ionotrend.core.reading.inputs import Data
from ionotrend.core.reading.loader import load_dataset
from ionotrend.core.reading.options import REPAIRS, ReadOptions
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.xarrays import is_xarray
from ionotrend.core.saving.session_file import is_session
from ionotrend.dashboard.serving.server import choose_port
from ionotrend.dashboard.workspace.sessions import load_session
from ionotrend.dashboard.workspace.settings import Settings

STOPPING_SECONDS = 20
INLINE = """<p><a href="{address}" target="_blank" rel="noopener">Open the dashboard in a tab of its own</a></p>
<iframe src="{address}" title="ionotrend" style="width: 100%; height: 768px; border: 1px solid #b9c1ca"></iframe>"""


class Dashboard:
    """A running dashboard. It ends with `stop`, at the end of a `with` block, or when Python does."""

    def __init__(self, data: Data, settings: Settings, port: int | None) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.server_process"],  # -P: a user's panel.py must not be imported
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # so that interrupting a cell does not stop it
        )
        atexit.register(self.stop)
        try:
            self.address = self._start(pickle.dumps((data, settings, port)))
        except BaseException:
            self.stop()
            raise

    def _start(self, work: bytes) -> str:
        assert self._process.stdin and self._process.stdout
        with suppress(BrokenPipeError):  # it has ended, which is reported below
            self._process.stdin.write(work)
            self._process.stdin.flush()
        for line in self._process.stdout:
            if found := re.search(rb"http://\S+", line):
                return found[0].decode()
        raise RuntimeError("The dashboard did not start. Its reason is on standard error.")

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        """Stop serving, and free the port."""
        atexit.unregister(self.stop)
        if self._process.stdin and self._process.stdin.closed and not self.running:
            return
        if os.name != "nt":  # there it would be killed, and leave its workers; closing its input stops it too
            self._process.terminate()
        try:
            self._process.communicate(timeout=STOPPING_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def wait(self) -> None:
        """Serve until Ctrl-C."""
        with suppress(KeyboardInterrupt):
            self._process.wait()
        self.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        return f"<Dashboard at {self.address}; .stop() ends it>" if self.running else "<Dashboard, stopped>"


def show(
    records: Records | pd.DataFrame | str | os.PathLike[str],
    *,
    port: int | None = None,
    block: bool | None = None,
    display: bool = True,
) -> Dashboard:
    """Open the dashboard on these records.

    In a notebook it appears below the cell, with a link, and the kernel stays free. In a script it opens in the
    browser, and serves until Ctrl-C. It listens on 127.0.0.1 alone, so the browser must be on the same machine, or
    `port` must be forwarded.

    Parameters
    ----------
    records : Records, pandas.DataFrame, xarray object or path
        Records, or what `Records.from_frame` or `Records.from_xarray` takes, are shown as they are. A file or a
        folder is read as by `read_records`. A saved session brings its settings.
    port : int, optional
        By default 5006, or a free port if that is busy.
    block : bool, optional
        Whether to wait for Ctrl-C. By default a script waits, and a notebook does not.
    display : bool
        False only serves it, at the result's `address`.

    Returns
    -------
    Dashboard
        With `address`, `running` and `stop()`. It also stops at the end of a `with` block, and when Python does.

    Raises
    ------
    InputError
        If the records cannot be read, or the port cannot be used.

    Examples
    --------
    >>> from ionotrend.core import simulated_network
    >>> from ionotrend.dashboard import show
    >>> dashboard = show(simulated_network(), block=False, display=False)
    >>> dashboard.address
    'http://127.0.0.1:.../'
    >>> dashboard.stop()
    """
    block, display = None if block is None else yes_or_no("block", block), yes_or_no("display", display)
    data, settings = _work(records)
    if port is not None:
        if not isinstance(port, int):
            raise InputError(f"The port must be a whole number, not {port!r}.")
        choose_port(port)  # refuses a busy one here, where the error can be caught
    dashboard = Dashboard(data.reduced(), settings, port)

    ipython = sys.modules.get("IPython")  # no dependency of ours; a notebook has imported it
    in_notebook = hasattr(ipython and ipython.get_ipython(), "kernel")
    if display and ipython and in_notebook:
        output = {"text/html": INLINE.format(address=dashboard.address), "text/plain": dashboard.address}
        ipython.display.display(output, raw=True)
    elif display:
        webbrowser.open(dashboard.address)
    if not in_notebook if block is None else block:
        print(f"ionotrend is at {dashboard.address}  (Ctrl-C stops it)", flush=True)
        dashboard.wait()
    return dashboard


def _work(given: object) -> tuple[Data, Settings]:
    if isinstance(given, pd.DataFrame) or is_xarray(given):
        given = require_records(given, "show")
    if isinstance(given, Records):
        # With no repairs, so that the pages give the numbers that the library gives.
        options = ReadOptions(skip_repairs=tuple(REPAIRS))
        return replace(Data.of(given), options=options, solar=newest_indices()), Settings()
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"A {type(given).__name__} cannot be shown. Give records, a DataFrame or a file's path.")
    path = os.path.abspath(given)
    if is_session(path):
        return load_session(path)
    dataset = load_dataset([path], None, ReadOptions(), every_hour=True).without_folders()
    data = Data(dataset, solar=newest_indices())
    return data.with_indices(dataset.solar), Settings()
