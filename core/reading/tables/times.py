"""When each row was measured: its date, its time of day and its zone, and the table's time step."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.rows import DAY, LOCAL, NO_HOUR, WHOLE_MONTH, WHOLE_YEAR, month_of, month_start
from ionotrend.core.reading.tables import numeric_dates
from ionotrend.core.reading.tables.blocks import RowBlock
from ionotrend.core.reading.tables.cells import Cells, parse_number
from ionotrend.core.reading.tables.clocks import ClockReader, in_half_of_day, zone_of_table
from ionotrend.core.reading.tables.columns import Table
from ionotrend.core.reading.tables.dates import SHORT_YEAR, DateReader, Stamps, parse_month
from ionotrend.core.reading.tables.headers import Header
from ionotrend.core.reading.vocabulary.zones import UT, Zone, zone_of_option
from ionotrend.core.records.extent import YEARS

MONTHLY, YEARLY = WHOLE_MONTH | NO_HOUR, WHOLE_YEAR | WHOLE_MONTH | NO_HOUR
STEPS = {YEARLY: "yearly", MONTHLY: "monthly", WHOLE_MONTH: "monthly by hour", NO_HOUR: "daily", 0: "soundings"}
OWN_EPOCH = re.compile(r"(?i)jd[ _]?[-+]?[ _]?\d{2}")  # as in MJD1950 or JD-2400000
NO_YEAR = f"and must be a whole number from {YEARS[0]} to {YEARS[1]}. If the line is no row of data, put # before it"
JULY = 6
SAMPLE = 20_000  # rows from which the step is judged


@dataclass(frozen=True)
class Times:
    """Seconds from 1970, in UT unless the flags say LOCAL. `real` is False for a date such as 30 February."""

    seconds: Array
    flags: Array | int
    real: Array | bool = True


class TimeReader:
    """What the first block shows about the dates, the clock, the zone and the step holds for the whole table."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self._table, self._options = table, options
        header = table.header("time") if table.has("time") else Header("")
        self._dates = DateReader(options.date_order or header.date_order or None)
        self._date_format = options.date_format or header.date_format
        self._clock = ClockReader(table)
        self._stamps: tuple[RowBlock, Stamps] | None = None  # the last, which each column of a wide table asks for
        self._clock_in_date = False
        self._zone: Zone | None = None
        self.step: int | None = None
        self.applied: set[str] = set()  # of the options

    @property
    def zone_name(self) -> str:
        """Empty until a time of day has been read."""
        return self._zone.name if self._zone and self.step is not None else ""

    @property
    def description(self) -> str:
        zone = f" in {self.zone_name}" if self.zone_name else ""
        return "" if self.step is None else STEPS[self.step] + zone

    def read(self, block: RowBlock, site: Array, fixed: Mapping[str, float], label: Header | None = None) -> Times:
        """`site` numbers each row's station. `fixed` holds the parts of the time that come from elsewhere than the
        row, such as the month that `label`, the header of a wide table's column, names.
        """
        table = self._table
        stamps = self._read_dates(block) if table.has("time") else Stamps(self._first_of_month(block, fixed))
        seconds, real = self._with_day(block, stamps.clock, fixed)
        has_clock = table.has("hour") or "hour" in fixed
        if self.step is None:
            self._judge_step(block, seconds, site, fixed, has_clock)
        assert self.step is not None
        if self.step & WHOLE_YEAR:
            return Times(month_start(month_of(seconds) // 12 * 12 + JULY), self.step)
        if self.step & NO_HOUR:
            if self.step == NO_HOUR and (late := seconds % DAY > 0).any():
                raise InputError(
                    f"{block.place(int(late.argmax()))} has a time of day, unlike the rows above. Split the file there."
                )
            return Times(seconds, self.step, real)
        if has_clock and not self._clock_in_date:
            clock = round(3600 * fixed["hour"]) if "hour" in fixed else self._clock.read(block)
            seconds = seconds - seconds % DAY + clock
        if table.has("am or pm"):
            seconds = in_half_of_day(block.cells("am or pm"), seconds)
        return self._in_universal_time(block, seconds, stamps.seconds_east, label, real)

    def _read_dates(self, block: RowBlock) -> Stamps:
        if self._stamps is None or self._stamps[0] is not block:
            cells = block.cells("time")
            self.applied.add("date_order")
            numeric = numeric_dates.is_numeric(cells) and self._date_format != numeric_dates.DIGITS
            self._stamps = block, self._read_numbers(cells) if numeric else self._dates(cells)
        return self._stamps[1]

    def _read_numbers(self, cells: Cells) -> Stamps:
        table, numbers = self._table, numeric_dates.Numbers.of(cells)
        self.applied.add("date_format")
        if not self._options.date_format and OWN_EPOCH.search(cells.header) and self._date_format != "MJD2000":
            raise cells.fail(0, "and the day that it counts from is not known. Head it as 'days since 1950-01-01'")
        if not self._date_format:
            from_workbook = table.text.source.container == "workbook"
            self._date_format = numeric_dates.guess_format(numbers, table.header("time"), from_workbook)
            if self._date_format == numeric_dates.DIGITS:
                return self._dates(cells)
            if numbers.decimals or self._date_format != "decimal-year":
                table.note(f"the dates were read as {numeric_dates.IN_WORDS[self._date_format]}.")
        return Stamps(numeric_dates.seconds_of(numbers, self._date_format))

    def _first_of_month(self, block: RowBlock, fixed: Mapping[str, float]) -> Array:
        table, months = self._table, np.zeros(len(block), dtype=np.int64)
        if "year" in fixed:
            months += 12 * int(fixed["year"])
        else:
            cells = block.cells("year")
            years = cells.parsed(_parse_year)
            cells.require(~np.isnan(years), NO_YEAR)
            cells.require(~((years >= 0) & (years < 100)), SHORT_YEAR)
            # Beside a month, a fraction of the year adds nothing.
            months += 12 * whole_numbers(cells, *YEARS, np.floor(years) if table.has("month") else years)
        if "month" in fixed:
            months += int(fixed["month"]) - 1
        elif table.has("month"):
            cells = block.cells("month")
            months += whole_numbers(cells, 1, 12, cells.parsed(parse_month)) - 1
        return month_start(months)

    def _with_day(self, block: RowBlock, start: Array, fixed: Mapping[str, float]) -> tuple[Array, Array | bool]:
        """Adds the day of the month or of the year, with any fraction."""
        table = self._table
        if "day" in fixed:
            seconds = month_start(month_of(start)) + DAY * (int(fixed["day"]) - 1)
            return seconds, month_of(seconds) == month_of(start)
        if not table.has("day", "doy"):
            return start, True
        in_month = table.has("day") and (table.has("month", "time") or "month" in fixed)
        cells = block.cells("day" if in_month or not table.has("doy") else "doy")
        days = cells.numbers()
        if not (in_month or table.has("doy") or self.step is not None or np.nanmax(days, initial=0) > 31):
            raise table.lacking("month column", "month")
        cells.require((days >= 1) & (days < 367), "and must be a day from 1 to 366")
        first = month_start(month_of(start) if in_month else month_of(start) // 12 * 12)
        seconds = first + numeric_dates.to_whole_seconds(DAY * (days - 1))
        real = month_of(seconds) - month_of(first) < (1 if in_month else 12)
        if "month" not in fixed:  # under a column a month, every month has a row for the 31st
            cells.require(real, "and there is no such day. Correct the date")
        return seconds, real

    def _judge_step(
        self, block: RowBlock, seconds: Array, site: Array, fixed: Mapping[str, float], has_clock: bool
    ) -> None:
        table, parts = self._table, {*self._table.roles, *fixed}
        seconds, site = seconds[:SAMPLE], site[:SAMPLE]
        clocks = np.unique(seconds % DAY)
        # One time of day throughout is only how the dates were written, if there is a column of hours as well.
        self._clock_in_date = len(clocks) > 1 or (bool(clocks[0]) and not has_clock)
        self.step = 0 if has_clock or self._clock_in_date else NO_HOUR
        if parts & {"day", "doy"}:
            return
        if "time" not in parts:
            self.step = self.step | WHOLE_MONTH if "month" in parts else YEARLY
        elif not has_clock and self._is_yearly(block, seconds):
            self.step = YEARLY
        elif _one_day_a_month(seconds, site):
            self.step |= WHOLE_MONTH | NO_HOUR * (len(clocks) == 1 and not has_clock)
        if self.step == YEARLY and has_clock:
            raise table.lacking("month column", "month")

    def _is_yearly(self, block: RowBlock, seconds: Array) -> bool:
        """Whether each date is a bare year, its middle, or the first or the last day of one."""
        cells = block.cells("time")
        texts = [cells.texts[code].strip() for code in cells.codes[:SAMPLE:20]] + [cells.texts[cells.codes[-1]].strip()]
        days = {str(day)[5:] for day in np.unique(seconds.astype("datetime64[s]").astype("datetime64[D]"))}
        several = len(np.unique(month_of(seconds))) > 2
        if self._date_format == "decimal-year":
            return days in ({"01-01"}, {"07-01"}) and (several or all(text.isdigit() for text in texts))
        with_day = all(len(re.findall(r"[^\W_]+", text)) > 2 or re.fullmatch(r"\d{5}|\d{8}", text) for text in texts)
        if several and with_day and days in ({"01-01"}, {"12-31"}):
            self._table.note("one date a year was taken to stand for that year. For one month's values, write 1990-01.")
            return True
        return False

    def _in_universal_time(
        self, block: RowBlock, clock: Array, own: Array | None, label: Header | None, real: Array | bool
    ) -> Times:
        """A stamp's own zone comes first, then a column of zones, then the table's."""
        table = self._table
        assert self.step is not None
        self.applied.add("time_zone")
        if own is None and table.has("zone"):
            own = _zones_in(block.cells("zone"), clock)
        if own is not None and not np.isnan(own).any():
            zone = UT
            self._zone = Zone("each row's own zone") if own.any() else UT
            if self._options.zone:
                table.note("the times name their own zone, so the one that was given was not used.")
        else:
            giving_the_clock = "time" if self._clock_in_date and table.has("time") else "hour"
            zone = self._zone = zone_of_table(table, self._options, giving_the_clock, label)
        east, local = zone.seconds_east(clock), np.asarray(zone.local_solar)
        if own is not None:
            local = np.where(np.isnan(own), local, np.isinf(own))
            east = np.where(np.isnan(own), east, np.nan_to_num(own, posinf=0)).astype(np.int64)
        seconds = clock - east
        if self.step & WHOLE_MONTH:  # an hour of a monthly median stays in its month
            seconds = month_start(month_of(clock)) + seconds % DAY
        return Times(seconds, np.asarray(self.step | LOCAL * local, dtype=np.uint8), real)


def _parse_year(cell: str) -> float:
    try:
        return parse_number(cell)
    except ValueError:
        raise ValueError(NO_YEAR) from None


def whole_numbers(cells: Cells, low: int, high: int, numbers: Array | None = None) -> Array:
    numbers = cells.numbers() if numbers is None else numbers
    cells.require(
        (numbers >= low) & (numbers <= high) & (numbers % 1 == 0), f"and must be a whole number from {low} to {high}"
    )
    return numbers.astype(np.int64)


def _zones_in(cells: Cells, clock: Array) -> Array:
    """Each row's zone, as in `Stamps`."""
    east = np.full(len(clock), np.nan)
    for code in np.unique(cells.codes).tolist():
        text, rows = cells.texts[code].strip(), cells.codes == code
        zone = zone_of_option(text)
        cells.require(~rows | bool(zone or not text), "which is unknown or has several meanings. Write it as UT+9")
        if zone:
            east[rows] = np.inf if zone.local_solar else zone.seconds_east(clock[rows])
    return east


def _one_day_a_month(seconds: Array, site: Array) -> bool:
    """Whether dates only stand for their months, as when each station has just one day in each."""
    days, months = seconds // DAY, month_of(seconds)
    if len(np.unique(site * 10**6 + days)) > len(np.unique(site * 10**6 + months)):
        return False
    if len(np.unique(months)) > 1:
        return True
    return bool(np.isin(days - month_start(months) // DAY, (0, 14)).all()) and not (seconds % DAY).any()
