"""The process that `show` starts. It reads its work from standard input, and serves until that is closed.

In a process of its own, the dashboard answers while a cell is busy, and changes none of the notebook's settings.
"""

import os
import pickle
import signal
import sys
import threading

from ionotrend.dashboard.serving.server import Access, serve


def _stop_with_parent() -> None:
    """The pipe closes however the parent ends, so a kernel that is killed leaves no server behind."""
    os.read(sys.stdin.fileno(), 1)
    signal.raise_signal(signal.SIGINT)


def main() -> None:
    data, settings, port = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    serve(lambda: (data, settings), Access(port=port), open_browser=False)


if __name__ == "__main__":
    main()
