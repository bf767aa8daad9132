from collections import defaultdict
from types import SimpleNamespace

import pytest
from loopback import file_server

from ionotrend.core.downloads import client
from ionotrend.core.downloads.service import Cancelled


@pytest.fixture
def service(monkeypatch, tmp_path):
    """A mirror of every provider. The client's clock moves only when it waits, and `times` has it at each request."""
    mirror = SimpleNamespace(answers={}, requests=[], times=[], clock=0.0, home=tmp_path / "home")
    attempt = client._attempt

    def wait(seconds, monitor):
        mirror.clock += seconds
        if monitor.stop.is_set():
            raise Cancelled

    def timed(*arguments):
        mirror.times.append(mirror.clock)
        return attempt(*arguments)

    for name, value in {
        "wait": wait,
        "now": lambda: mirror.clock,
        "_attempt": timed,
        "_not_before": defaultdict(float),
        "SILENCE_SECONDS": 1.0,
    }.items():
        monkeypatch.setattr(client, name, value)
    monkeypatch.setenv("IONOTREND_HOME", str(mirror.home))
    with file_server(mirror.answers, mirror.requests) as (mirror.address, mirror.asked):
        monkeypatch.setenv("IONOTREND_MIRROR", mirror.address)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield mirror
