"""Long work, cut into independent pieces that any executor can run."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.checkpoints import Checkpoint
from ionotrend.core.parallel.pool import LOCAL_POOL, local_workers

Result = TypeVar("Result")
Progress = Callable[[int, int], None]  # pieces done, and pieces in all


@dataclass(frozen=True)
class Batch(Generic[Result]):
    """`assemble` takes the finished pieces in the tasks' order. It must cope with only some of them."""

    tasks: Sequence[Callable[[], Any]]
    assemble: Callable[[list[Any]], Result]
    signature: str = ""  # names the work, if its pieces are plain lists that a checkpoint can hold
    head_start: Mapping[int, Any] = field(default_factory=dict)  # pieces that were worked out beforehand

    def result(self, pieces: Mapping[int, Any]) -> Result:
        return self.assemble([pieces[index] for index in sorted(pieces)])

    def run(
        self,
        executor: Executor | None = None,
        progress: Progress | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
    ) -> Result:
        """With a `checkpoint` file, finished pieces are kept there, and are not run again."""
        _check_arguments(executor, progress, checkpoint)
        with Checkpoint(checkpoint, self.signature) as kept:
            pieces = kept.pieces
            pieces.update(self.head_start)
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
                    running[(executor or LOCAL_POOL).submit(self.tasks[index])] = index
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        finally:
            for future in running:
                future.cancel()


def _check_arguments(executor: object, progress: object, checkpoint: object) -> None:
    """Refuse these before any work is done, and not when the first piece comes back."""
    if hasattr(executor, "get_executor"):  # a Dask client can submit too, but its futures are of another kind
        raise InputError("executor cannot be a Dask client itself. Pass client.get_executor(pure=False).")
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise InputError(
            "executor must be a concurrent.futures executor, such as ProcessPoolExecutor(4). "
            "Leave it out to use every local core."
        )
    if progress and not callable(progress):
        raise InputError("progress must be a function of the pieces done and the pieces in all. Try progress=print.")
    if not isinstance(checkpoint, str | os.PathLike | None):  # open() would take True or 1 for the standard output
        raise InputError('checkpoint must be the path of a file, such as checkpoint="study.checkpoint".')


def in_pieces(items: Sequence[Any], size: int) -> list[Sequence[Any]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
