"""Slow results, which fill in from worker processes while the pages stay usable."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.dashboard.workspace.cache import call_key

Result = TypeVar("Result")
SECONDS_BETWEEN_REDRAWS = 1.0
MOST_KEPT = 40


@dataclass(frozen=True)
class Work:
    """How far a job has come."""

    name: str
    done: int
    total: int
    running: bool

    @property
    def finished(self) -> bool:
        return self.done == self.total


class NothingYet(InputError):
    """A job has no result to show so far. `failure` is the reason, if it has been tried and has failed."""

    def __init__(self, work: Work, invitation: str = "", failure: str = "") -> None:
        super().__init__("Computing…" if work.running else failure or invitation or "This has not been computed.")
        self.work, self.failure = work, failure


class Job(Generic[Result]):
    def __init__(self, name: str, batch: Batch[Result], on_progress: Callable[[], None]) -> None:
        self.name, self._batch, self._on_progress = name, batch, on_progress
        self._pieces: dict[int, Any] = {}
        self._run: object | None = None  # names the thread that may add pieces
        self.failure = ""
        self.cancelled = False  # by the user, so it must not start by itself again

    @property
    def work(self) -> Work:
        return Work(self.name, len(self._pieces), len(self._batch.tasks), self._run is not None)

    def so_far(self, invitation: str = "") -> tuple[Result, Work]:
        work, pieces = self.work, self._pieces.copy()
        if self.failure or not pieces:
            raise NothingYet(work, invitation, self.failure)
        return self._batch.result(pieces), work

    def start(self, wait: bool = False) -> None:
        if self._run or self.work.finished:
            return
        self._run, self.failure, self.cancelled = object(), "", False
        if wait:
            self._collect(self._run)
        else:
            threading.Thread(target=self._collect, args=[self._run], daemon=True).start()

    def stop(self) -> None:
        self._run = None

    def _collect(self, run: object) -> None:
        shown = 0.0
        try:
            with closing(self._batch.stream(skip=list(self._pieces))) as pieces:
                for index, piece in pieces:
                    if self._run is not run:
                        return
                    self._pieces[index] = piece
                    if time.monotonic() - shown > SECONDS_BETWEEN_REDRAWS:
                        shown = time.monotonic()
                        self._on_progress()
        except Exception as fault:
            if self._run is not run:
                return
            self.failure, self.cancelled = explain(fault, self.name), True
        if self._run is run:
            self._run = None
            self._on_progress()


def explain(fault: Exception, where: str) -> str:
    """The one place where errors become sentences."""
    if isinstance(fault, InputError):
        return str(fault)
    logging.getLogger("ionotrend").error("%s failed", where, exc_info=fault)
    return f"A fault in ionotrend ({type(fault).__name__}) stopped this. The terminal has the details."


class Jobs:
    """One tab's jobs. Each name has one current job; with no `on_progress`, asking for a job waits for it."""

    def __init__(self, on_progress: Callable[[], None] | None = None) -> None:
        self._on_progress = on_progress
        self._known: dict[Hashable, Job[Any]] = {}
        self._current: dict[str, Job[Any]] = {}
        self._lock = threading.Lock()
        self._closed = False
        self._unasked: frozenset[str] = frozenset()
        self._parent: Jobs | None = None  # keeps what is finished here
        self._waiting: WeakSet[Jobs] = WeakSet()

    def waiting(self, unasked: frozenset[str]) -> "Jobs":
        """Jobs that are waited for, starting from those finished here. The `unasked` ones are not started."""
        other = Jobs()
        with self._lock:
            # A failed job is tried again, unless it is one that isn't started: then its failure is its result.
            other._known = {
                key: job
                for key, job in self._known.items()
                if job.work.finished or (job.failure and job.name in unasked)
            }
        other._unasked, other._parent = unasked, self
        self._waiting.add(other)
        return other

    def get(self, name: str, plan: Callable[..., Batch[Result]], *arguments: Any, start: bool = True) -> Job[Result]:
        key = (name, call_key(plan, arguments, {}))
        job = self._known.get(key) or Job(name, plan(*arguments), self._on_progress or (lambda: None))
        with self._lock:
            job = self._known[key] = self._known.pop(key, job)
            if len(self._known) > MOST_KEPT:
                self._known.pop(next(iter(self._known))).stop()
            if self._current.get(name, job) is not job:
                self._current[name].stop()
            self._current[name] = job
        if start and not job.cancelled and not self._closed and name not in self._unasked:
            job.start(wait=self._on_progress is None)
        if self._parent and job.work.finished:
            with self._parent._lock:
                self._parent._known.setdefault(key, job)
        return job

    def toggle(self, name: str) -> None:
        """Cancel a running job, or start or resume a stopped one."""
        if job := self._current.get(name):
            if job.work.running:
                job.stop()
                job.cancelled = True
            else:
                job.start()
            if self._on_progress:
                self._on_progress()

    def stop_all(self) -> None:
        with self._lock:
            for job in self._current.values():
                job.stop()

    def close(self) -> None:
        self._closed = True
        self.stop_all()
        for other in list(self._waiting):
            other.close()
