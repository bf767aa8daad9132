"""Makes a tab's slow changes off the server's thread, so that no visitor waits for another's files."""

import threading
from collections import deque
from collections.abc import Callable
from functools import partial

from ionotrend.dashboard.workspace.jobs import explain

Finish = Callable[[], None]
# A change that is ready this soon is made at once, so that its control doesn't flick back to the old value.
PROMPT_SECONDS = 0.05


class Background:
    """Changes are made one at a time, in the order in which they were asked for.

    Each is prepared in a thread, and gives the quick step that finishes it on the server's own thread.
    """

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self.call_soon: Callable[[Finish], None] | None = None  # onto the server's thread; a script has none, and waits
        self.on_busy: Callable[[], None] = lambda: None
        self._on_failure = on_failure
        self._queue: deque[Callable[[], Finish]] = deque()

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    def run(self, prepare: Callable[[], Finish]) -> None:
        self._queue.append(prepare)
        if len(self._queue) == 1:
            self._work_through()

    def _work_through(self) -> None:
        while self._queue:
            ready: list[Finish] = []  # taken from here if it is prompt, and otherwise by `_resume`
            thread = threading.Thread(target=self._prepare, args=[self._queue[0], ready], daemon=True)
            thread.start()
            thread.join(PROMPT_SECONDS if self.call_soon else None)
            if not ready:
                break
            self._finish(ready.pop())
        self.on_busy()

    def _prepare(self, prepare: Callable[[], Finish], ready: list[Finish]) -> None:
        try:
            ready.append(prepare())
        except Exception as fault:
            ready.append(partial(self._on_failure, explain(fault, "A change of the data")))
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
            self._on_failure(explain(fault, "A change of the data"))
        self._queue.popleft()
