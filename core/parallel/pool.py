"""The worker processes that all slow work shares: one a core."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any, cast

import loky

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
IDLE_SECONDS = 300


@cache
def local_workers() -> int:
    return int(loky.cpu_count())


class Pool:
    """Unlike the standard library's pool, loky needs no `__main__` guard in a user's script.

    Its own reusable executor will not do, since some versions keep one for each thread.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._executor: Any = None
        self._stopped = False
        # Tasks wait here, where they can be cancelled. Loky's own queue is long, and a cancelled task breaks its exit.
        self._waiting = ThreadPoolExecutor(local_workers() + 1)

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        return self._waiting.submit(lambda: self._hand_over(task).result())

    def _hand_over(self, task: Callable[[], Any]) -> Future[Any]:
        with self._lock:
            if self._stopped:
                raise RuntimeError("The local workers have been stopped.")
            if self._executor:
                with suppress(BrokenExecutor):  # a worker died, so start afresh
                    return cast(Future[Any], self._executor.submit(task))
            self._executor = loky.ProcessPoolExecutor(
                local_workers(),
                timeout=IDLE_SECONDS,
                initializer=_start_worker,
                initargs=[os.getpid()],
                env=ONE_BLAS_THREAD,
            )
            return cast(Future[Any], self._executor.submit(task))

    def stop(self) -> None:
        """At once, and for good: a thread that is still submitting must not start workers that the exit waits for."""
        with self._lock:
            self._stopped = True
            if self._executor:
                self._executor.shutdown(kill_workers=True)


LOCAL_POOL = Pool()


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and the processor to anything that a person is waiting for."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(8)  # lower still, and a busy machine would starve them


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers. On POSIX they then get another, which is how they know."""
    while os.name == "nt" or os.getppid() == parent:
        time.sleep(1)
    os._exit(1)
