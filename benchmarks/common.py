"""What the benchmarks share. Import it first, so that BLAS is held to one thread."""

import argparse
import os
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def arguments(description, runs=None):
    parser = argparse.ArgumentParser(description=description)
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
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
