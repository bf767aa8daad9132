"""Results on standard output, and remarks on standard error."""

import json
import math
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.records import Records
from ionotrend.core.saving.csv_tables import as_csv
from ionotrend.core.saving.storage import check_destination
from ionotrend.core.trend.caveats import caveat_lines
from ionotrend.dashboard.commands.main import input_names
from ionotrend.dashboard.commands.remedies import with_flags


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def print_json(result: Any) -> None:
    print(json.dumps(_for_json(result), indent=2, allow_nan=False))


def _for_json(value: Any) -> Any:
    if isinstance(value, str):
        return with_flags(value)
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_table(frame: pd.DataFrame, as_json: bool, simulated: str = "", caveats: Sequence[str] | None = None) -> None:
    """A table of trends has `caveats`. They go to standard error, and in JSON also into each row."""
    if "note" in frame:
        frame = frame.assign(note=frame["note"].map(with_flags))
    if simulated:
        frame = frame.assign(simulated=simulated)
    if as_json:
        beside = {} if caveats is None else {"caveats": caveats}
        print_json([row | beside for row in frame.to_dict("records")])
    else:
        sys.stdout.write(as_csv(frame))
    sys.stdout.flush()  # so that a terminal shows them last
    for line in caveat_lines(caveats or ()):
        print(line, file=sys.stderr)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {with_flags(note)}", file=sys.stderr)


def monthly_table(records: Records, **columns: Array) -> pd.DataFrame:
    return pd.DataFrame(
        {"year": records.months // 12, "month": records.months % 12 + 1} | columns | {"unit": records.quantity.unit}
    )


def checked_output(name: str, arguments: Namespace) -> Path:
    """The path to write, unless that would overwrite an input."""
    output = Path(name)
    check_destination(output)
    for given in map(Path, input_names(arguments)):
        if (
            os.path.exists(given)
            and output.exists()
            and (output.samefile(given) or given.resolve() in output.resolve().parents)
        ):
            raise InputError(
                f"{output} is one of the inputs, which are never changed. Choose another name for the output."
            )
    return output
