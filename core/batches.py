"""Long work, cut into independent pieces that any executor can run."""

import os
import signal
import threading
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, TypeVar

import loky

from ionotrend.core.checkpoints import Checkpoint

Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # pieces done, and pieces in all

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
_POOL_LOCK, _STOPPED = threading.Lock(), threading.Event()


@dataclass(frozen=True)
class Batch(Generic[Result]):
    """`assemble` takes the finished pieces in the tasks' order. It must cope with only some of them."""

    tasks: Sequence[Callable[[], Any]]
    assemble: Callable[[list[Any]], Result]
    signature: str = ""  # names the work, if its pieces are plain lists that a checkpoint can hold

    def result(self, pieces: Mapping[int, Any]) -> Result:
        return self.assemble([pieces[index] for index in sorted(pieces)])

    def run(
        self,
        executor: Executor | None = None,
        progress: Progress | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> Result:
        """With a `checkpoint` file, finished pieces are kept there, and are not run again."""
        with Checkpoint(checkpoint, self.signature) as kept:
            pieces = kept.pieces
            for index, piece in self.stream(executor, list(pieces)):
                kept.add(index, piece)
                if progress:
                    progress(len(pieces), len(self.tasks))
        return self.result(pieces)

    def stream(
        self, executor: Executor | None = None, skip: Sequence[int] = ()
    ) -> Generator[tuple[int, Any], None, None]:
        """Each piece with its number, as it is finished. Closing the generator cancels the rest."""
        waiting = sorted(set(range(len(self.tasks))).difference(skip), reverse=True)
        if executor is None and len(self.tasks) == 1 and waiting:
            yield waiting[0], self.tasks[waiting[0]]()
            return
        # The local pool is shared, so a short queue lets other work take turns, and makes cancelling prompt.
        most_queued = 1024 if executor else local_workers() + 1
        running: dict[Future[Any], int] = {}
        try:
            while waiting or running:
                while waiting and len(running) < most_queued:
                    index = waiting.pop()
                    running[(executor.submit if executor else _submit_locally)(self.tasks[index])] = index
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            for future in running:
                future.cancel()


@cache
def local_workers() -> int:
    return int(loky.cpu_count())


def _submit_locally(task: Callable[[], Any]) -> Future[Any]:
    """One process a core. Unlike the standard library's pool, loky needs no `__main__` guard in a user's script."""
    with _POOL_LOCK:
        if _STOPPED.is_set():
            raise RuntimeError("The local workers have been stopped.")
        executor: Executor = loky.get_reusable_executor(
            local_workers(), timeout=300, initializer=_give_way, env=ONE_BLAS_THREAD
        )
        return executor.submit(task)


def stop_local_workers() -> None:
    """At once, and for good: a thread that was still submitting would start new ones, and the exit would wait."""
    _STOPPED.set()
    with _POOL_LOCK:
        loky.get_reusable_executor(1, kill_workers=True).shutdown(kill_workers=True)


def _give_way() -> None:
    """Leave Ctrl-C to the parent, and the processor to anything that a person is waiting for."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(8)  # lower still, and a busy machine would starve them


def in_pieces(items: Sequence[Any], size: int) -> list[Sequence[Any]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
