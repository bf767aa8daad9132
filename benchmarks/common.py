"""What the benchmarks share. Import it first, so that BLAS is held to one thread."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def arguments(description, runs=None):
    parser = argparse.ArgumentParser(description=description)
    default = os.environ.get("IONOTREND_REAL_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")
    parser.add_argument("--data", type=Path, default=default, help="the folder with the real measurements")
    parser.add_argument("only", nargs="*", help="run only the cases whose names hold one of these words")
    if runs:
        parser.add_argument("--runs", type=int, default=runs)
    return parser.parse_args()


def wanted(options, name):
    return not options.only or any(word in name for word in options.only)


def real_table(options):
    from ionotrend.core import read_records

    return read_records(options.data / "fof2_noon_1958_2015.csv")


def row(*cells):
    """One line of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def measured_process(command):
    """Seconds, and peak memory in MB. A go-between starts the command, so that this process's memory is not counted."""
    script = (
        "import resource, subprocess, sys, time; start = time.perf_counter()\n"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True)\n"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", script, *command]).split())
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)
