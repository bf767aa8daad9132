"""Runs long work on the local cores or on a Dask cluster, with a progress bar."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import TypeVar

from tqdm import tqdm

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.saving.storage import data_folder

Result = TypeVar("Result")


def add_scheduler_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler for slow work; default: the local cores"
    )


def run_batch(batch: Batch[Result], arguments: Namespace) -> Result:
    """A simulation that is interrupted resumes when the same command is run again."""
    checkpoint = None
    with suppress(OSError):  # without a data folder it still runs
        if batch.signature:
            (data_folder() / "studies").mkdir(parents=True, exist_ok=True)
            checkpoint = data_folder() / "studies" / batch.signature
    if checkpoint and checkpoint.exists():
        print("Resuming where this study was interrupted.", file=sys.stderr)
    with (
        _executor(arguments.scheduler) as executor,
        tqdm(total=len(batch.tasks), unit="piece", leave=False, disable=None) as bar,
    ):
        result = batch.run(executor, lambda done, total: bar.update(done - bar.n), checkpoint)
    if checkpoint:
        checkpoint.unlink(missing_ok=True)
    return result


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
