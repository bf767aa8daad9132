"""Long and wide tables of measurements, and tables of stations."""

import re
from collections.abc import Callable, Iterator
from pathlib import PurePath

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.extent import YEARS
from ionotrend.core.quantities import FOF2, Quantity
from ionotrend.core.reading.files.decoding import Text, Unrecognised
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import (
    CHECKED,
    DAY,
    DOUBTFUL_LETTERS,
    LOCAL,
    NO_HOUR,
    QUALIFIED,
    UNKNOWN_CONFIDENCE,
    WHOLE_MONTH,
    Parsed,
    Rows,
    Site,
    month_of,
    month_start,
)
from ionotrend.core.reading.tables.blocks import Piece, pieces
from ionotrend.core.reading.tables.cells import Cells
from ionotrend.core.reading.tables.dates import DateReader, date_from_parts, time_of_day, whole_numbers
from ionotrend.core.reading.tables.headers import (
    LOCAL_WORDS,
    NEVER_VALUES,
    QUANTITIES,
    ROLE_OF,
    key_of,
    quantity_of,
    split_unit,
)
from ionotrend.core.reading.tables.layout import Layout, is_number, missing_columns

RESOLUTIONS = {WHOLE_MONTH | NO_HOUR: "monthly", WHOLE_MONTH: "monthly by hour", NO_HOUR: "daily", 0: "soundings"}


def read_station_table(text: Text, layout: Layout) -> list[Site]:
    return [site for piece in pieces(text, layout) for site in piece.sites(piece.by_role(), "")[0]]


def read_table(text: Text, layout: Layout, options: ReadOptions, is_station: Callable[[str], bool]) -> Parsed:
    return _TableReader(text, layout, options, is_station).parsed


class _TableReader:
    def __init__(self, text: Text, layout: Layout, options: ReadOptions, is_station: Callable[[str], bool]) -> None:
        self.text, self.layout, self.options = text, layout, options
        self.dates, self.by_month = DateReader(options.date_order), layout.month_columns
        self.resolution: int | None = None
        roles = layout.roles
        if not layout.has_time:
            raise Unrecognised(missing_columns(layout, text, "time column, or year and month"))
        if "time" not in roles and not {"month", "doy"} & set(roles) and not self.by_month:
            raise InputError(missing_columns(layout, text, "month column"))
        if ("lat" in roles) != ("lon" in roles):
            raise InputError(missing_columns(layout, text, "lon column" if "lat" in roles else "lat column"))
        self.by_station: list[int] = []
        if not self.by_month and "value" not in roles:
            self._find_values(is_station)
        shape = "a column a month" if self.by_month else "a column a station" if self.by_station else "long"
        self.parsed = Parsed(f"{text.source.container or 'text'} table, {shape}", self._read())
        self.local = self._is_local()
        if text.guessed:
            self.parsed.notes.append(f"{text.name} is not UTF-8, and was read as Windows-1252.")

    def _find_values(self, is_station: Callable[[str], bool]) -> None:
        layout, headers = self.layout, self.layout.headers
        keys = {
            index: key
            for index in layout.free
            if (key := key_of(headers[index])) not in NEVER_VALUES and key not in ROLE_OF
        }
        wanted = key_of(self.options.quantity or "")
        known = [i for i, key in keys.items() if key == wanted] or [i for i, key in keys.items() if key in QUANTITIES]
        numeric = [i for i in keys if not layout.sample(i) or any(map(is_number, layout.sample(i)))]
        if not known and not {"station", "lat"} & set(layout.roles):
            codes = [headers[index] for index in numeric]
            if len(codes) > 1 or any(map(is_station, codes)):
                if not any(map(is_station, codes)):
                    raise InputError(
                        f"{self.text.name}: {listing(codes)} may be stations or quantities. For stations, give their "
                        "positions with --stations. Otherwise choose one with --column value=HEADER."
                    )
                self.by_station = numeric
                return
        candidates = known or [index for index in numeric if layout.sample(index)] or numeric
        if not candidates:
            raise InputError(missing_columns(layout, self.text, "column of values, such as foF2 or value"))
        if len(candidates) > 1:
            names = listing([headers[index] for index in candidates])
            raise InputError(
                f"{self.text.name} has several possible value columns: {names}. Choose one with --column value=HEADER."
            )
        layout.roles["value"] = candidates[0]

    def _is_local(self) -> bool:
        headers = [
            self.layout.headers[self.layout.roles[role]] for role in ("time", "hour") if role in self.layout.roles
        ]
        stated = any(
            word in LOCAL_WORDS for header in headers for word in (key_of(header), split_unit(header)[1].lower())
        )
        return self.options.time_zone == "local" or (stated and self.options.time_zone is None)

    def _quantity(self, columns: dict[str, Cells]) -> tuple[Quantity, float]:
        layout, options, index = self.layout, self.options, self.layout.roles.get("value")
        stated = {}
        for role in ("quantity", "unit"):
            if cells := columns.get(role):
                cells.require(
                    cells.codes == cells.codes[0], f"unlike the rows above. Give each {role} a file of its own"
                )
                stated[role] = self.text.label(cells.texts[cells.codes[0]])
        if len(stated) == 2 and not options.quantity and options.unit is None and key_of(stated["quantity"]) != "fof2":
            return Quantity(stated["quantity"] or "value", stated["unit"]), 1.0
        if index is None:  # a wide table has no header for it
            words = re.findall(r"[a-z0-9]+", f"{layout.title} {PurePath(self.text.name).name}".lower())
            name = next((word for word in words if word in QUANTITIES and word != "freq"), "value")
        else:
            name = self.text.label(layout.headers[index])
        below = layout.units[index] if index is not None and index < len(layout.units) else ""
        unit = options.unit if options.unit is not None else stated.get("unit") or split_unit(name)[1] or below or None
        return quantity_of(options.quantity or stated.get("quantity") or name, unit)

    def _read(self) -> Iterator[Rows]:
        for piece in pieces(self.text, self.layout):
            columns = piece.by_role()
            quantity, factor = self._quantity(columns)
            decimal = self.options.decimal or ("comma" if self.layout.separator == ";" or quantity == FOF2 else None)
            if self.by_station:
                sites = [Site(self.text.label(self.layout.headers[index])) for index in self.by_station]
                site = np.repeat(np.arange(len(sites)), len(piece))
            else:
                sites, site = piece.sites(columns, PurePath(self.text.name).name.split(".")[0])
            value_columns = self.by_station or list(self.by_month) or [self.layout.roles["value"]]
            values = np.concatenate([piece.column(index).numbers(decimal) for index in value_columns])
            if self.by_month:
                years = (
                    12 * whole_numbers(columns["year"], *YEARS)
                    if "year" in columns
                    else np.zeros(len(piece), dtype=int)
                )
                months = np.concatenate([years + month for month in self.by_month.values()])
                if not YEARS[0] <= months.min() // 12 <= months.max() // 12 <= YEARS[1]:
                    raise InputError(f"{self.text.name}: the years in its header must be {YEARS[0]} to {YEARS[1]}.")
                seconds, site = month_start(months), np.tile(site, len(value_columns))
                if "day" in columns or "hour" in columns:
                    raise InputError(
                        f"{self.text.name} has a column a month, and days or hours too. Save it as a long table."
                    )
                resolution = WHOLE_MONTH | NO_HOUR
            else:
                seconds, resolution = self._times(piece, columns, site[: len(piece)])
                seconds = np.tile(seconds, len(value_columns))
            rows = Rows(
                quantity,
                sites,
                site,
                seconds,
                values if factor == 1 else np.round(values * factor, 12),
                resolution | LOCAL * self.local,
            )
            yield rows if len(value_columns) > 1 else self._annotated(rows, columns)
        if self.layout.comments:
            self.parsed.notes.append(f"{self.text.name}: skipped {counted(self.layout.comments, 'comment line')}.")

    def _times(self, piece: Piece, columns: dict[str, Cells], site: Array) -> tuple[Array, int]:
        dated = "time" in columns
        seconds = self.dates(columns["time"]) if dated else date_from_parts(columns)
        clocked = bool((seconds % DAY).any())
        if self.resolution is None:
            self.resolution = NO_HOUR * ("hour" not in columns and not clocked)
            if not dated:
                self.resolution |= WHOLE_MONTH * (not {"day", "doy"} & set(columns))
            elif _one_day_a_month(seconds, site):
                same_time = len(np.unique(seconds % DAY)) == 1 and "hour" not in columns
                self.resolution |= WHOLE_MONTH | NO_HOUR * same_time
            zone = (
                ""
                if self.resolution & NO_HOUR
                else f" in {'local time' if self.local else f'UT{self.options.hours_east:+g}'.removesuffix('+0')}"
            )
            self.parsed.format += f", {RESOLUTIONS[self.resolution]}{zone}"
        if self.resolution == NO_HOUR and clocked:
            raise InputError(
                f"{piece.place(int((seconds % DAY > 0).argmax()))} has a time of day, unlike the rows above. "
                "Split the file there."
            )
        if "hour" in columns and not clocked:
            seconds = seconds + time_of_day(columns)
        return seconds if self.resolution & NO_HOUR else seconds - round(
            3600 * self.options.hours_east
        ), self.resolution

    def _annotated(self, rows: Rows, columns: dict[str, Cells]) -> Rows:
        if cells := columns.get("confidence"):
            scores = cells.numbers()
            rows.confidence = np.where((scores >= 0) & (scores <= 100), scores, UNKNOWN_CONFIDENCE).astype(np.uint8)
        if cells := columns.get("qualifier"):
            rows.flags |= cells.parsed(lambda text: QUALIFIED * (text.strip()[:1] in DOUBTFUL_LETTERS)).astype(np.uint8)
        if {"quantity", "unit"} <= set(columns):
            rows.flags |= CHECKED
        if (cells := columns.get("simulated")) and (
            found := re.search(r"trend ([−-]?\d+(?:\.\d+)?(?:e[−+-]?\d+)?)", cells.texts[cells.codes[0]])
        ):
            self.parsed.planted_trend = float(found[1].replace("−", "-")) / rows.quantity.trend_scale
        return rows


def _one_day_a_month(seconds: Array, site: Array) -> bool:
    """Whether dates only stand for their months, as when each station has just one day in each."""
    days, months = seconds[:20_000] // DAY, month_of(seconds[:20_000])
    if len(np.unique(site[:20_000] * 10**6 + days)) > len(np.unique(site[:20_000] * 10**6 + months)):
        return False
    return len(np.unique(months)) > 1 or (
        bool(np.isin(days - month_start(months) // DAY, (0, 14)).all()) and not (seconds % DAY).any()
    )
