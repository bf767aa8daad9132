"""Files of solar and geomagnetic indices. The flux is always the observed one, not that adjusted to 1 AU."""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import PurePath

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries
from ionotrend.core.reading.files.decoding import Text
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, month_of, seconds_at
from ionotrend.core.reading.tables.cells import Cells, is_number, number_at
from ionotrend.core.reading.tables.dates import DateReader
from ionotrend.core.reading.tables.headers import read_header
from ionotrend.core.reading.tables.layout import SEPARATORS, split_line

FEWEST_DAYS = 10  # for a month of a daily index
MOST_LINES = 2_000_000
Entry = tuple[str, dict[str, str]]  # an ISO date, and the text of each index


def _date(*parts: str) -> str:
    return "-".join(part.strip().zfill(2) for part in (*parts, "1")[:3])


def _celestrak_text(line: str, header: list[str]) -> Entry | None:
    cells = line.split()
    return (
        (_date(*cells[:3]), {"F10.7": cells[30], "sunspots": cells[25], "Ap": cells[22]})
        if line[:4].isdigit()
        else None
    )


def _celestrak_csv(line: str, header: list[str]) -> Entry | None:
    row = dict(zip(header, (cell.strip() for cell in line.split(",")), strict=True))
    observed = row["F10.7_DATA_TYPE"] in ("OBS", "INT")
    return (row["DATE"], {"F10.7": row["F10.7_OBS"], "sunspots": row["ISN"], "Ap": row["AP_AVG"]}) if observed else None


def _gfz(line: str, header: list[str]) -> Entry | None:
    cells = line.split()
    return _date(*cells[:3]), {"F10.7": cells[25], "sunspots": cells[24], "Ap": cells[23]}


def _nrcan(line: str, header: list[str]) -> Entry | None:
    cells = line.split()
    return (_date(*cells[:2]), {"F10.7": cells[2]}) if cells[0].isdigit() else None


def _silso(line: str, header: list[str]) -> Entry | None:
    cells = line.replace(";", " ").split()
    parts = 2 if "." in cells[2] else 3  # the daily file has the day before the decimal year
    return _date(*cells[:parts]), {"sunspots": cells[parts + 1]}


def _lisird(line: str, header: list[str]) -> Entry | None:
    cells = line.split(",")
    if not cells[0][:1].isdigit():
        return None
    return cells[0].replace("_", "T"), {
        "F10.7": cells[[name.startswith("observed_flux") for name in header].index(True)]
    }


PROVIDERS: dict[str, tuple[str, Callable[[str, list[str]], Entry | None]]] = {
    "CelesTrak text": (r"^DATATYPE CssiSpaceWeather", _celestrak_text),
    "CelesTrak CSV": (r"^DATE,BSRN,.*F10\.7_OBS", _celestrak_csv),
    "GFZ": (r"^#YYY MM DD .*F10\.7obs", _gfz),
    "NRCan": (r"^\s*Year\s+Mon\s+Obsflux", _nrcan),
    "SILSO": (r"\A\d{4}[; ]+\d\d?[; ]+(\d\d?[; ]+)?\d{4}\.\d{3}[; ]+-?[\d.]+[; ]+-?[\d.]+[; ]", _silso),
    "LISIRD": (r"\Atime \(yyyyMMdd_HHmmss.*observed_flux", _lisird),
}


def provider_of(head: list[str]) -> str | None:
    start = "\n".join(line[:500] for line in head[:50]).strip()
    return next((name for name, (pattern, _) in PROVIDERS.items() if re.search(pattern, start, re.MULTILINE)), None)


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    if text.line_count > MOST_LINES:
        raise InputError(
            f"{text.name} has over {MOST_LINES:,} lines, too many for an index. Give daily or monthly values."
        )
    for number, line in text.lines():
        if line.startswith("END OBSERVED"):  # forecasts follow
            return
        if line.strip() and not line.startswith("#"):
            yield number, line


def provider_table(text: Text, provider: str) -> pd.DataFrame:
    """A row for each reading: `seconds`, and a column for each index, with NaN where it is missing."""
    header, rows = [name.strip() for name in next(line for line in text.head if line.strip()).split(",")], []
    for number, line in _lines(text):
        place = f"{text.name}, line {number}"
        try:
            entry = PROVIDERS[provider][1](line, header)
        except (IndexError, KeyError, ValueError):
            raise InputError(f"{place} lacks some of {provider}'s columns. Correct or remove the line.") from None
        if entry:
            values = {name: number_at(cell, place) for name, cell in entry[1].items()}
            known = {
                name: value if value > 0 or (value == 0 and name != "F10.7") else math.nan
                for name, value in values.items()
            }
            rows.append({"seconds": int(seconds_at(entry[0], place))} | known)
    return pd.DataFrame(rows)


def own_table(text: Text, options: ReadOptions) -> tuple[pd.DataFrame, str]:
    """Any table of a date, or a year and a month, and then a value. Also gives the unit."""
    lines = [(number, line) for number, line in _lines(text) if re.match(r'[\s"]*\d', line)]
    widths = {separator: len(split_line(lines[0][1], separator)) for separator in (";", *SEPARATORS)} if lines else {}
    separator = next((separator for separator, width in widths.items() if width in (2, 3)), None)
    rows = [split_line(line, separator) for _, line in lines] if separator else []
    if not separator or not is_number(rows[0][-1]):
        raise InputError(f"{text.name} is not an index. It needs two columns: a date and a value.")

    def place(row: int) -> str:
        return f"{text.name}, line {lines[row][0]}"

    for row in (row for row, cells in enumerate(rows) if len(cells) != widths[separator]):
        raise InputError(f"{place(row)} does not have {widths[separator]} cells. Correct or remove the line.")
    dates = [("-" if cells[1].isdigit() else " ").join(cells[:-1]) for cells in rows]
    seconds = DateReader(options.date_order)(
        Cells("the date", np.array(dates, dtype=object), np.arange(len(rows)), place)
    ).clock
    values = Cells(
        "the value", np.array([cells[-1] for cells in rows], dtype=object), np.arange(len(rows)), place
    ).numbers()
    above = [line for line in text.head[: lines[0][0] - 1] if line.strip()]
    header = read_header((split_line(above[-1], separator) or [""])[-1] if above else "")
    name, unit = header.name, header.unit
    name = (
        text.label(name) if name and name.lower() != "value" else PurePath(text.name).name.split(".")[0] or "own index"
    )
    return pd.DataFrame(
        {"seconds": seconds, "value": np.where(np.isin(values, (-1, -999, -9999, 9999)), np.nan, values)}
    ).rename(columns={"value": f"{name} "}), unit


def monthly_series(table: pd.DataFrame, source: str, unit: str = "") -> dict[str, SolarSeries]:
    """The median of each month's daily flux, which flares do not disturb, and the mean of the other indices."""
    found = {}
    for key in table.columns[1:]:
        daily = table.groupby(table["seconds"] // DAY)[key].median().dropna()
        months = daily.groupby(month_of(daily.index.to_numpy() * DAY))
        values = months.mean() if key in ("sunspots", "Ap") else months.median()
        values = values[months.size() >= FEWEST_DAYS] if len(daily) > 2 * len(values) else values
        if len(values):
            _, name, own_unit = BUNDLED.get(key, ("", key.strip(), unit))
            frame = pd.DataFrame(
                {"year": values.index // 12, "month": values.index % 12 + 1, "value": values.to_numpy()}
            )
            found[key if key in BUNDLED else f"own {name}"] = SolarSeries.from_frame(frame, name, own_unit)
    if not found:
        raise InputError(f"{source} has no month with enough observed values. A daily index needs {FEWEST_DAYS} days.")
    return found
