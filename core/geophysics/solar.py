"""Monthly indices of solar and geomagnetic activity."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd

from ionotrend.assets import FOLDER
from ionotrend.core.arrays import Array, month_label, ratio
from ionotrend.core.checks import require_kind
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.messages import Kind, as_note
from ionotrend.core.records.frames import as_frame
from ionotrend.core.results import Result, note_lines

# Key: column of the bundled table, name in a sentence, unit.
BUNDLED = {"F10.7": ("f107", "F10.7", "sfu"), "sunspots": ("sunspots", "sunspot number", ""), "Ap": ("ap", "Ap", "")}
OWN = "own "  # starts the key of a series that is no known index


@dataclass(frozen=True, repr=False)
class SolarSeries(Result):
    """A monthly index of solar or geomagnetic activity, for `Terms`.

    Make one with `read_solar` or `SolarSeries.from_frame`.

    Attributes
    ----------
    name : str
        As it should appear in a sentence.
    unit : str
        The unit of the values; empty if they have none.
    first_month : int
        The first value's month, as 12 x year + (month - 1).
    values : tuple of float or None
        One a month, with None in any gap.
    notes : tuple of str
        What was converted, dropped or not used when it was read.
    warning : str
        What a trend that has it as its proxy must say; usually empty. Neither this nor `notes` affects equality.

    Examples
    --------
    >>> from ionotrend.core import SolarSeries
    >>> series = SolarSeries("F10.7", "sfu", 12 * 1980, (200.0, None, 170.0))
    >>> series
    <SolarSeries: F10.7, 1980-01 to 1980-03>
    """

    name: str
    unit: str
    first_month: int
    values: tuple[float | None, ...]
    notes: tuple[str, ...] = field(default=(), compare=False)
    warning: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        if isinstance(self.values, list | np.ndarray):  # the caller may write to those later
            object.__setattr__(self, "values", tuple(np.asarray(self.values, dtype=object).tolist()))

    def __repr__(self) -> str:
        return f"<SolarSeries: {self.name}, {self.span}>"

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str = "own index", unit: str = "") -> "SolarSeries":
        """Make a series from a table. A month with several values gets their median.

        Parameters
        ----------
        frame : pandas.DataFrame
            With the columns year, month (1 to 12) and value.
        name, unit : str
            What to call the index, and the unit of its values.

        Returns
        -------
        SolarSeries
            From the first month with a value to the last.

        Examples
        --------
        >>> import pandas as pd
        >>> from ionotrend.core import SolarSeries
        >>> frame = pd.DataFrame({"year": 1980, "month": [1, 3], "value": [200, 170]})
        >>> SolarSeries.from_frame(frame, "F10.7", "sfu").values
        (200.0, None, 170.0)
        """
        frame = as_frame(frame)
        try:
            numbers = frame[["year", "month", "value"]].astype(float).dropna()
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{name} needs the columns year, month and value, all numbers ({error}).") from None
        valid = (
            numbers["year"].isin(range(1600, 2201))
            & numbers["month"].isin(range(1, 13))
            & np.isfinite(numbers["value"])
        )
        if numbers.empty or not valid.all():
            raise InputError(f"{name} needs finite values, with years from 1600 to 2200 and months from 1 to 12.")
        medians = numbers["value"].groupby((12 * numbers["year"] + numbers["month"] - 1).astype(int)).median()
        by_month, first, last = medians.to_dict(), int(medians.index[0]), int(medians.index[-1])
        return cls(name, unit, first, tuple(by_month.get(month) for month in range(first, last + 1)))

    @property
    def span(self) -> str:
        """The first and the last month, in words."""
        return f"{month_label(self.first_month)} to {month_label(self.first_month + len(self.values) - 1)}"

    def continued(self, newer: "SolarSeries") -> "SolarSeries":
        """Add another series' values wherever this has none, so that results for the known months never change.

        Parameters
        ----------
        newer : SolarSeries
            The same index, in the same unit.

        Returns
        -------
        SolarSeries
            Over the months of both.

        Examples
        --------
        >>> from ionotrend.core import SolarSeries
        >>> series = SolarSeries("F10.7", "sfu", 12 * 1980, (200.0, None, 170.0))
        >>> series.continued(SolarSeries("F10.7", "sfu", 12 * 1980 + 2, (171.0, 180.0))).values
        (200.0, None, 170.0, 180.0)
        """
        require_kind("The newer series", newer, SolarSeries, "Make one with read_solar or SolarSeries.from_frame.")
        ends = [series.first_month + offset for series in (self, newer) for offset in (0, len(series.values) - 1)]
        months = np.arange(min(ends), max(ends) + 1)
        values = np.where(np.isnan(self.at(months)), newer.at(months), self.at(months))
        return replace(
            self, first_month=min(ends), values=tuple(None if np.isnan(value) else float(value) for value in values)
        )

    def at(self, months: Array) -> Array:
        """The values in these months.

        Parameters
        ----------
        months : array of int
            As 12 x year + (month - 1), which is how `Records.months` holds them.

        Returns
        -------
        array
            In the series' unit. NaN in a gap and outside the series, which is never extrapolated.

        Examples
        --------
        >>> from ionotrend.core import SolarSeries
        >>> series = SolarSeries("F10.7", "sfu", 12 * 1980, (200.0, None, 170.0))
        >>> series.at([12 * 1980, 12 * 1990]).tolist()
        [200.0, nan]
        """
        padded = np.array([None, *self.values, None], dtype=float)
        return np.asarray(padded.take(_month_numbers(months) - self.first_month + 1, mode="clip"))

    def smoothed_at(self, months: Array) -> Array:
        """The centred 13-month mean in these months.

        Parameters
        ----------
        months : array of int
            As 12 x year + (month - 1), which is how `Records.months` holds them.

        Returns
        -------
        array
            In the series' unit. Near an end or a gap it is the mean of the months that exist.

        Examples
        --------
        >>> from ionotrend.core import SolarSeries
        >>> series = SolarSeries("F10.7", "sfu", 12 * 1980, (200.0, None, 170.0))
        >>> series.smoothed_at([12 * 1980]).tolist()
        [185.0]
        """
        window = self.at(_month_numbers(months)[..., None] + np.arange(-6, 7))
        return ratio(np.nansum(window, axis=-1), (~np.isnan(window)).sum(axis=-1))

    def to_frame(self) -> pd.DataFrame:
        """The months that have a value, as the columns year, month and value."""
        months = self.first_month + np.arange(len(self.values))
        frame = pd.DataFrame({"year": months // 12, "month": months % 12 + 1, "value": self.at(months)})
        return frame.dropna().reset_index(drop=True)

    def _summary(self) -> list[str]:
        values = self.to_frame()["value"]
        return [
            f"{counted(len(values), 'monthly value')} of {self.name}, {self.span}",
            f"From {values.min():.4g} to {values.max():.4g} {self.unit}".rstrip(),
            *note_lines(
                [note for note in self.notes if as_note(note).kind is not Kind.OTHER_SCALE]
            ),  # as the warning says
            self.warning and f"Warning: {self.warning}",
        ]


def yearly_means(series: SolarSeries) -> SolarSeries:
    """Each month takes its year's mean. A year with fewer than ten months has none."""
    years = np.arange(series.first_month // 12, (series.first_month + len(series.values) - 1) // 12 + 1)
    values = series.at(12 * years[:, None] + np.arange(12))
    counts = (~np.isnan(values)).sum(axis=1)
    means = np.repeat(ratio(np.nansum(values, axis=1), counts * (counts >= 10)), 12).tolist()
    return replace(series, first_month=12 * int(years[0]), values=tuple(None if np.isnan(m) else m for m in means))


def sun_distance(days: Array) -> Array:
    """The Earth's distance from the Sun in AU, to about 0.0001, at these days from the start of 1970."""
    anomaly = np.radians(357.529 + 0.98560028 * (days - 10_957.5))  # from noon on 2000-01-01
    return np.asarray(1.00014 - 0.01671 * np.cos(anomaly) - 0.00014 * np.cos(2 * anomaly))


def _month_numbers(months: object) -> Array:
    """Refuses years, dates and decimal times, which would all fall outside the series and give NaN."""
    numbers = np.asarray(months)
    if numbers.dtype.kind not in "iu" or (numbers.size and 1600 <= numbers.min() <= numbers.max() <= 2200):
        raise InputError("Give months as the whole numbers 12 x year + month - 1, as records.months holds them.")
    return numbers.astype(int, copy=False)


@cache
def solar_series(name: str = "F10.7") -> SolarSeries:
    """A bundled index: "F10.7" (monthly median of observed flux), "sunspots" or "Ap" (monthly means)."""
    require_choice("solar index", name, BUNDLED)
    column, spoken, unit = BUNDLED[name]
    table = pd.read_csv(FOLDER / "solar_monthly.csv")
    return SolarSeries(spoken, unit, int(12 * table["year"][0] + table["month"][0] - 1), tuple(table[column].tolist()))
