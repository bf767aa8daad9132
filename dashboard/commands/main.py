"""The command line. Commands import what they need when they run, so batch work never loads Panel."""

import argparse
import glob
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

COMMANDS = {
    "convert": "write the monthly table",
    "trend": "fit a long-term trend",
    "windows": "fit the trend in every run of years",
    "mean": "estimate the network's mean curve",
    "components": "estimate functional principal components",
    "krige": "predict the curve at a place",
    "correlate": "test for correlation with the magnetic field",
    "simulate": "check the methods by simulation",
    "report": "write the report",
    "slides": "write the talk as a PDF",
    "download": "fetch soundings, solar indices or the 2017 authors' table",
}
# The arguments that name input files: those that take any number, and those that take one.
MANY_FILES = ("files", "against", "solar")
ONE_FILE = ("stations", "places")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    # The matrices are small, so BLAS threads only get in each other's way. This must precede importing NumPy.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else "serve"
    try:
        return _run(name, arguments)
    except KeyboardInterrupt:
        print("\nStopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run(name: str, arguments: list[str]) -> int:
    from ionotrend.core.errors import InputError
    from ionotrend.core.parallel.memory import lack_of_memory
    from ionotrend.core.saving.storage import as_refusal
    from ionotrend.dashboard.commands.remedies import with_flags

    command = import_module(f"ionotrend.dashboard.commands.{name}")
    description, _, examples = (command.__doc__ or "").partition("\n\n")
    if name == "serve":
        examples += "\nother commands, each with its own --help:\n"
        examples += "\n".join(f"  ionotrend {other:<10} {purpose}" for other, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="ionotrend" if name == "serve" else f"ionotrend {name}",
        description=description,
        epilog=examples,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,  # an abbreviation that works today would break when an option is added
    )
    parser.add_argument("--version", action="version", version=f"ionotrend {version('ionotrend')}")
    command.add_arguments(parser)
    for stream in (sys.stdout, sys.stderr):  # what is piped or saved is UTF-8, whatever the locale
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        parsed = parser.parse_intermixed_args(arguments)
        _expand_patterns(parsed)
        command.run(parsed)
    except InputError as reason:
        print(f"ionotrend: {with_flags(str(reason))}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        raise
    except OSError as error:
        print(f"ionotrend: {lack_of_memory(error) or as_refusal(error)}", file=sys.stderr)
        return 2
    except Exception as fault:
        if not (shortage := lack_of_memory(fault)):
            raise
        print(f"ionotrend: {shortage}", file=sys.stderr)
        return 2
    return 0


def input_names(arguments: argparse.Namespace) -> list[str]:
    many = [name for option in MANY_FILES for name in getattr(arguments, option, None) or ()]
    return many + [name for option in ONE_FILE if (name := getattr(arguments, option, None))]


def _expand_patterns(arguments: argparse.Namespace) -> None:
    """Windows shells leave `*.txt` to the program."""
    from ionotrend.core.errors import InputError, listing

    def expanded(pattern: str) -> list[str]:
        if names := _matches(pattern):
            return names
        raise InputError(f"No file matches {pattern}. Check the folder and the spelling.")

    for option in MANY_FILES:
        if patterns := getattr(arguments, option, None):
            setattr(arguments, option, [name for pattern in patterns for name in expanded(pattern)])
    for option in ONE_FILE:
        if pattern := getattr(arguments, option, None):
            if len(names := expanded(pattern)) > 1:
                raise InputError(f"--{option} takes one file, but {pattern} matches {listing(names)}. Name one.")
            setattr(arguments, option, names[0])


def _matches(pattern: str) -> list[str]:
    if os.path.lexists(pattern) or not set(pattern) & set("*?["):
        return [pattern]
    # On Windows a bracket is an ordinary character, as in "run [2]/*.txt", so that reading comes first.
    names = glob.glob(pattern.replace("[", "[[]")) or glob.glob(pattern)
    return sorted(name for name in names if not os.path.basename(name).startswith("~$"))  # Excel's lock files
