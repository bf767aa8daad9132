"""Recognises that memory has run out, here or in a worker, which is no fault of the program or of its input."""

import errno

REMEDY = "Select fewer stations or years, close other programs, or use a computer with more memory."
# What loky and Dask raise. They go by name, since Dask is optional and an import needs memory too.
WORKER_ENDED = ("TerminatedWorkerError", "KilledWorker")


def lack_of_memory(fault: BaseException) -> str:
    """What to tell the user if that is what caused this `fault`, and otherwise nothing."""
    if isinstance(fault, MemoryError) or (isinstance(fault, OSError) and fault.errno == errno.ENOMEM):
        return f"There is not enough memory for this. {REMEDY}"
    if type(fault).__name__ in WORKER_ENDED:  # the system ends a process without saying why
        return f"A worker process was ended, most likely for lack of memory. {REMEDY}"
    return ""
