"""Runs long work on the local cores or on a Dask cluster, with a progress bar."""

import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from tqdm import tqdm

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.saving.storage import data_folder, require_writable
from ionotrend.dashboard.commands.remedies import with_flags

Result = TypeVar("Result")


def add_scheduler_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler for slow work; default: the local cores"
    )


def run_batch(batch: Batch[Result], arguments: Namespace) -> Result:
    """A simulation that is interrupted resumes when the same command is run again."""
    checkpoint = _checkpoint(batch.signature) if batch.signature else None
    with (
        _executor(arguments.scheduler) as executor,
        tqdm(total=len(batch.tasks), unit="piece", leave=False, disable=None) as bar,
        warnings.catch_warnings(),  # they are put plainly meanwhile
    ):
        warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
        result = batch.run(executor, lambda done, total: bar.update(done - bar.n), checkpoint)
    with suppress(OSError):
        if checkpoint:
            checkpoint.unlink()
    return result


def _checkpoint(signature: str) -> Path | None:
    """Without a data folder that can be written, the work still runs."""
    path = data_folder() / "studies" / signature
    try:
        with suppress(OSError):  # the next line then says why
            path.parent.mkdir(parents=True, exist_ok=True)
        require_writable(path.parent)
    except InputError as reason:
        print(with_flags(str(reason)), "The work goes on, but can't resume if it is stopped.", file=sys.stderr)
        return None
    if path.exists():
        print("Resuming where this study was interrupted.", file=sys.stderr)
    return path


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Executor | None]:
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the ionotrend folder, run: pip install ".[dask]"') from None
    try:
        client = Client(scheduler, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {scheduler} ({error}). Check the address.") from None
    with client:
        yield client.get_executor(pure=False)
