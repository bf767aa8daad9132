"""Work off the server's thread, so that no visitor waits for another's. Every thread of a tab starts here."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from functools import partial
from weakref import WeakSet

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.memory import lack_of_memory

Finish = Callable[[], None]  # the quick last step of slow work, which is taken on the server's thread
# A change that is ready this soon is made at once, so that its control doesn't flick back to the old value.
PROMPT_SECONDS = 0.05
CHANGE = "A change of the data"


def explain(fault: Exception, where: str) -> str:
    """The one place where errors become sentences. A fault of the program is also logged, under `where`."""
    if isinstance(fault, InputError):
        return str(fault)
    if shortage := lack_of_memory(fault):
        return shortage
    logging.getLogger("ionotrend").error("%s failed", where, exc_info=fault)
    return f"A fault in ionotrend ({type(fault).__name__}) stopped this. The terminal has the details."


class Task:
    """Work in a thread of its own. A thread cannot be killed, so the work gets the task, and watches `cancelled`."""

    def __init__(self, work: Callable[["Task"], None]) -> None:
        self.cancelled = threading.Event()
        self._thread = threading.Thread(target=work, args=[self], daemon=True)

    def start(self) -> "Task":
        self._thread.start()
        return self

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def cancel(self) -> None:
        self.cancelled.set()


class Background:
    """One tab's tasks. Each does the slow part, and returns the `Finish` that puts its outcome to use.

    `on_failure` hears why a task failed, on the server's thread.
    """

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self.call_soon: Callable[[Finish], None] | None = None  # onto the server's thread; a script has none, and waits
        self.on_busy: Callable[[], None] = lambda: None
        self._on_failure = on_failure
        self._changes: deque[Callable[[], Finish]] = deque()
        self._tasks: WeakSet[Task] = WeakSet()

    @property
    def busy(self) -> bool:
        """Whether a change is under way."""
        return bool(self._changes)

    def start(
        self, name: str, work: Callable[[Task], Finish | None], on_failure: Callable[[str], None] | None = None
    ) -> Task:
        """Run beside any other work. Nothing more is heard of a task once it is cancelled."""
        failed = on_failure or self._on_failure

        def run(task: Task) -> None:
            try:
                finish = work(task)
            except Exception as fault:
                finish = None if task.cancelled.is_set() else partial(failed, explain(fault, name))
            if finish:
                self.hand_back(task, finish)

        task = Task(run)
        self._tasks.add(task)
        return task.start()

    def hand_back(self, task: Task, finish: Finish) -> None:
        """From the task's thread to the server's, unless the task has been cancelled by then."""

        def unless_cancelled() -> None:
            if not task.cancelled.is_set():
                finish()

        if self.call_soon:
            self.call_soon(unless_cancelled)
        else:
            unless_cancelled()

    def close(self) -> None:
        for task in list(self._tasks):
            task.cancel()

    def in_turn(self, prepare: Callable[[], Finish]) -> None:
        """Make a change of the data. Changes are made one at a time, in the order in which they were asked for."""
        self._changes.append(prepare)
        if len(self._changes) == 1:
            self._work_through()

    def _work_through(self) -> None:
        while self._changes:
            ready: list[Finish] = []  # taken from here if it is prompt, and otherwise by `_resume`
            task = Task(partial(self._prepare, self._changes[0], ready)).start()
            task.wait(PROMPT_SECONDS if self.call_soon else None)
            if not ready:
                break
            self._finish(ready.pop())
        self.on_busy()

    def _prepare(self, prepare: Callable[[], Finish], ready: list[Finish], _: Task) -> None:
        try:
            ready.append(prepare())
        except Exception as fault:
            ready.append(partial(self._on_failure, explain(fault, CHANGE)))
        if self.call_soon:
            self.call_soon(partial(self._resume, ready))

    def _resume(self, ready: list[Finish]) -> None:
        if ready:
            self._finish(ready.pop())
            self._work_through()

    def _finish(self, finish: Finish) -> None:
        try:
            finish()
        except Exception as fault:
            self._on_failure(explain(fault, CHANGE))
        self._changes.popleft()
