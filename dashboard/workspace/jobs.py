"""Slow results, which fill in from worker processes while the pages stay usable.

A `Job` runs one `Batch` and keeps the pieces as they arrive, so a page can draw a partial result and a stopped job
can resume. `Jobs` holds a tab's jobs, and finds one again when the same arguments come back.
"""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.dashboard.workspace.background import Task, explain
from ionotrend.dashboard.workspace.cache import call_key
from ionotrend.dashboard.workspace.digests import digest_of
from ionotrend.dashboard.workspace.disk_cache import DiskCache

Result = TypeVar("Result")
SECONDS_BETWEEN_REDRAWS = 0.7
MOST_KEPT = 40  # jobs in a tab; the one that was asked for longest ago goes first


@dataclass(frozen=True)
class JobProgress:
    """The state of the job of this `name`: `done` of its `total` pieces, and whether more are on their way."""

    name: str
    done: int
    total: int
    running: bool

    @property
    def finished(self) -> bool:
        return self.done == self.total


class NothingYet(InputError):
    """A job has no result to show so far. `failure` is the reason, if it has been tried and has failed."""

    def __init__(self, progress: JobProgress, invitation: str = "", failure: str = "") -> None:
        why_idle = failure or invitation or "This has not been computed."
        super().__init__("Computing…" if progress.running else why_idle)
        self.progress = progress
        self.failure = failure


class Job(Generic[Result]):
    """One slow result, and the pieces of it that are finished.

    Parameters
    ----------
    name : str
        What the pages and the log call it.
    batch : Batch
        The tasks, and how their pieces make a result.
    on_progress : callable
        Called from the collecting thread when there is more to show, and when the job finishes or fails.
    kept : tuple of DiskCache and str, optional
        Where its pieces are kept between runs, and under which key.
    """

    def __init__(
        self,
        name: str,
        batch: Batch[Result],
        on_progress: Callable[[], None],
        kept: tuple[DiskCache, str] | None = None,
    ) -> None:
        self.name = name
        self.failure = ""  # why the last run failed, as a sentence
        self.cancelled = False  # by the user or by a failure, so it must not start by itself again
        self.digest: str | None = None  # names it from one run of the server to the next
        self._batch = batch
        self._on_progress = on_progress
        self._kept = kept
        self._pieces: dict[int, Any] = kept[0].read(kept[1]) if kept else {}  # by the number of their task
        self._pieces.update(batch.head_start)
        self._active_run: Task | None = None  # a run gives up once it is no longer this one

    @property
    def progress(self) -> JobProgress:
        """The progress at this moment."""
        running = self._active_run is not None
        return JobProgress(self.name, done=len(self._pieces), total=len(self._batch.tasks), running=running)

    def so_far(self, invitation: str = "") -> tuple[Result, JobProgress]:
        """The result from the finished pieces, and the progress.

        Raises `NothingYet` if there are none or the job failed. `invitation` is its message for an idle job.
        """
        # The progress is read first, so that a result is never called finished while it lacks a piece.
        progress = self.progress
        pieces = self._pieces.copy()  # the collecting thread may be adding to them
        if self.failure or not pieces:
            raise NothingYet(progress, invitation, self.failure)
        return self._batch.result(pieces), progress

    def start(self, wait: bool = False) -> None:
        """Run the tasks that are left: in the background, or in this thread if `wait` is true."""
        if self._active_run is not None or self.progress.finished:
            return
        run = Task(self._run_to_end)
        self._active_run = run
        self.failure = ""
        self.cancelled = False
        if wait:
            self._run_to_end(run)
        else:
            run.start()

    def stop(self) -> None:
        """Take no more pieces. The finished ones are kept, so that `start` resumes."""
        self._active_run = None

    def _run_to_end(self, run: Task) -> None:
        """Collect the pieces and report how it ended, unless this run was stopped in the meantime."""
        try:
            self._collect_pieces(run)
        except Exception as fault:
            if self._active_run is run:
                self.failure = explain(fault, self.name)
                self.cancelled = True
        if self._active_run is run:
            self._active_run = None
            self._on_progress()

    def _collect_pieces(self, run: Task) -> None:
        last_redraw = 0.0
        # Closing the stream cancels the tasks that are still queued.
        with closing(self._batch.stream(skip=list(self._pieces))) as arriving:
            for index, piece in arriving:
                if self._active_run is not run:
                    return
                self._pieces[index] = piece
                if self._kept:
                    self._kept[0].add(self._kept[1], index, piece)
                if time.monotonic() - last_redraw > SECONDS_BETWEEN_REDRAWS:
                    last_redraw = time.monotonic()
                    self._on_progress()


class Shelf:
    """The jobs that are known, by their names and arguments. Any thread may use it."""

    def __init__(self, trunk: "Shelf | None" = None) -> None:
        self.closed = False
        self.cancelled: frozenset[str] = frozenset()  # the digests of the jobs that the user has stopped
        self._trunk = trunk
        self._branches: WeakSet[Shelf] = WeakSet()
        self._jobs: dict[Hashable, Job[Any]] = {}  # the most recently asked for last
        self._lock = threading.Lock()

    def find(self, key: Hashable) -> Job[Any] | None:
        return self._jobs.get(key)

    def file(self, key: Hashable, job: Job[Result]) -> Job[Result]:
        """File the job as the most recent, and return it. If another thread filed one first, that one is used."""
        with self._lock:
            job = self._jobs.pop(key, job)
            self._jobs[key] = job
            if len(self._jobs) > MOST_KEPT:
                oldest = next(iter(self._jobs))
                self._jobs.pop(oldest).stop()
        return job

    def branch(self, takes: Callable[[Job[Any]], bool]) -> "Shelf":
        """A shelf that starts with some of these jobs, and is closed with this one."""
        branch = Shelf(self)
        with self._lock:
            for key, job in self._jobs.items():
                if takes(job):
                    branch.file(key, job)
            self._branches.add(branch)
        return branch

    def pass_back(self, key: Hashable, job: Job[Any]) -> None:
        """Give a finished job to the shelf that this is a branch of, so that it need not be run again."""
        if self._trunk:
            self._trunk.file(key, job)

    def close(self) -> None:
        self.closed = True
        with self._lock:
            for job in self._jobs.values():
                job.stop()
            branches = list(self._branches)
        for branch in branches:
            branch.close()


class Jobs:
    """One tab's jobs.

    A name, such as "windows", has a job for each set of arguments that was asked for. The latest is the name's current
    job, and asking for another stops it. Stopped jobs keep their pieces, so going back to a setting loses no work.

    Parameters
    ----------
    on_progress : callable, optional
        Called, from any thread, when a job has more to show. Without it there is no page to fill in, so asking for a
        job waits until it is finished.
    disk : DiskCache, optional
        Keeps the pieces for later runs.
    shelf : Shelf, optional
        Where jobs are found again, if that is shared with others.
    unasked : frozenset of str
        The names of the jobs that must not be started, since the user did not ask to wait for them.
    """

    def __init__(
        self,
        on_progress: Callable[[], None] | None = None,
        disk: DiskCache | None = None,
        shelf: Shelf | None = None,
        unasked: frozenset[str] = frozenset(),
    ) -> None:
        self._on_progress = on_progress
        self._disk = disk
        self._shelf = shelf or Shelf()
        self._unasked = unasked
        self._current: dict[str, Job[Any]] = {}  # by name
        self._lock = threading.Lock()  # guards that

    @property
    def cancelled(self) -> frozenset[str]:
        """The digests of the jobs that wait for the user to resume them."""
        return self._shelf.cancelled

    @cancelled.setter
    def cancelled(self, digests: frozenset[str]) -> None:
        self._shelf.cancelled = digests

    def waiting(self, unasked: frozenset[str]) -> "Jobs":
        """A copy that waits for each job, as a report must. It shares finished jobs with this one, both ways."""

        def is_settled(job: Job[Any]) -> bool:
            """A failed job is tried again, unless it is one that isn't started: then its failure is its result."""
            return job.progress.finished or (bool(job.failure) and job.name in unasked)

        return Jobs(None, self._disk, self._shelf.branch(is_settled), unasked)

    def beside(self) -> "Jobs":
        """For a slide, with its own settings: it shares every job, and displaces none of the page's."""
        return Jobs(self._on_progress, self._disk, self._shelf, self._unasked)

    def get(
        self, name: str, plan: Callable[..., Batch[Result]], *arguments: Any, start: bool = True, inputs: Any = None
    ) -> Job[Result]:
        """Find or make the job for these arguments, and make it the current one of its name.

        Parameters
        ----------
        name : str
            The kind of result.
        plan : callable
            Makes the batch from `arguments`. It is called only if the job is new.
        *arguments
            Together with `name` and `plan` they identify the job, so they must be hashable, or records.
        start : bool
            False for a job so slow that it should wait for `toggle`.
        inputs : optional
            What the arguments were made from, if they are results, which can't name the job on disk.
        """
        key = (name, call_key(plan, arguments, {}))
        job = self._shelf.find(key)
        if job is None:  # planning can be slow, so it is done outside the lock
            digest = digest_of(plan, inputs or arguments)
            kept = (self._disk, digest) if self._disk and digest else None
            job = Job(name, plan(*arguments), self._on_progress or (lambda: None), kept)
            job.digest = digest
            job.cancelled = digest in self.cancelled
        job = self._shelf.file(key, job)
        self._make_current(job)

        allowed = not (job.cancelled or self._shelf.closed or name in self._unasked)
        if start and allowed:
            job.start(wait=self._on_progress is None)

        if job.progress.finished:
            self._shelf.pass_back(key, job)
        return job

    def toggle(self, name: str) -> None:
        """Cancel the current job of this name if it is running. Otherwise start or resume it."""
        job = self._current.get(name)
        if job is None:
            return
        if job.progress.running:
            job.stop()
            job.cancelled = True
            self.cancelled |= {job.digest} if job.digest else set()
        else:
            job.start()
            self.cancelled -= {job.digest}
        if self._on_progress:
            self._on_progress()

    def stop_all(self) -> None:
        """Stop every job. Each resumes when it is next asked for."""
        with self._lock:
            for job in self._current.values():
                job.stop()

    def close(self) -> None:
        """Stop every job, here and in the copies, and let `get` start no more."""
        self._shelf.close()

    def _make_current(self, job: Job[Any]) -> None:
        """Stop the job that this one replaces, since no page shows it any more."""
        with self._lock:
            previous = self._current.get(job.name)
            if previous is not None and previous is not job:
                previous.stop()
            self._current[job.name] = job
