"""`ionotrend convert` on hourly rows, against pandas.read_csv and date parsing. Needs Linux or macOS."""

from common import arguments, header, measured_process, row

# isort: split
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

BASELINE = (
    "import sys, pathlib, pandas as pd\nfor p in pathlib.Path(sys.argv[1]).iterdir(): "
    "pd.to_datetime(pd.read_csv(p)['time'])"
)
ROWS_A_STATION = 500_000  # 57 years


def write_archive(folder, stations, one_file=False):
    folder.mkdir()
    times, random = (
        pd.date_range("1958", periods=ROWS_A_STATION, freq="h").strftime("%Y-%m-%d %H:%M"),
        np.random.default_rng(0),
    )
    for index in range(stations):
        values = np.round(random.uniform(3, 9, ROWS_A_STATION), 1)
        frame = pd.DataFrame(
            {"station": f"S{index:03d}", "lat": index % 70, "lon": 1.1 * index, "time": times, "foF2": values}
        )
        path = folder / f"{0 if one_file else index}.csv"
        frame.to_csv(path, index=False, mode="a", header=not path.exists())


def main():
    cases = [("1 million", 2, False), ("10 million", 20, False), ("10 million, one file", 20, True)]
    cases += [("154 million", 308, False)] if "archive" in arguments(__doc__).only else []
    header("Rows", "pandas (s)", "convert (s)", "Ratio", "Peak memory (MB)")
    for name, stations, one_file in cases:
        with tempfile.TemporaryDirectory() as scratch:
            write_archive(Path(scratch) / "in", stations, one_file)
            plain = measured_process([sys.executable, "-c", BASELINE, f"{scratch}/in"])[0]
            ours, memory = measured_process(
                [sys.executable, "-m", "ionotrend.dashboard", "convert", f"{scratch}/in", "-o", f"{scratch}/out.csv"]
            )
            row(name, f"{plain:.1f}", f"{ours:.1f}", f"{ours / plain:.2f}", f"{memory:.0f}")


if __name__ == "__main__":
    main()
