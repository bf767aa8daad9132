"""Runs the command line in a copy of an interpreter that has already made the dashboard's slow imports."""

import multiprocessing
import os
import sys
from multiprocessing.reduction import DupFd

SLOW_IMPORTS = ["ionotrend.dashboard.commands.serve", "ionotrend.dashboard.serving.server", "geoviews.plotting.bokeh"]
CAN_FORK = sys.platform == "linux"  # Windows can't, and the system libraries of macOS may crash after it


class Fork:
    """A process that runs `ionotrend` with these arguments. It has the parts of `Popen` that `Server` needs."""

    def __init__(self, arguments, log, environment):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(SLOW_IMPORTS)
        reading, writing = os.pipe()
        streams = _Inherited(writing), _Inherited(log.fileno())
        self._process = context.Process(target=_run, args=(arguments, environment, *streams))
        self._process.start()
        os.close(writing)
        self.stdout = os.fdopen(reading)

    def send_signal(self, number):
        if self._process.is_alive():
            os.kill(self._process.pid, number)

    def wait(self, timeout):
        self._process.join(timeout)
        assert not self._process.is_alive(), "The process did not end."

    def kill(self):
        self._process.kill()


class _Inherited:
    """A file descriptor, which can be handed over only while the process is being started."""

    def __init__(self, descriptor):
        self._descriptor = descriptor

    def __reduce__(self):
        return _received, (DupFd(self._descriptor),)


def _received(handed_over):
    return handed_over.detach()


def _run(arguments, environment, output, errors):
    from ionotrend.dashboard.commands.main import main

    os.dup2(output, 1)
    os.dup2(errors, 2)
    sys.stdout = os.fdopen(output, "w")
    sys.stderr = os.fdopen(errors, "w", buffering=1)
    os.environ.clear()
    os.environ.update(environment)
    sys.exit(main(arguments))
