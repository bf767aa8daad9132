"""Monthly indices of solar and geomagnetic activity."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from ionotrend.assets import FOLDER
from ionotrend.core.arrays import Array, month_label, ratio
from ionotrend.core.errors import InputError, require_choice

# Key: column of the bundled table, name in a sentence, unit.
BUNDLED = {"F10.7": ("f107", "F10.7", "sfu"), "sunspots": ("sunspots", "sunspot number", ""), "Ap": ("ap", "Ap", "")}


@dataclass(frozen=True)
class SolarSeries:
    """One value a month from `first_month` (12 x year + month - 1), with None in any gap."""

    name: str
    unit: str
    first_month: int
    values: tuple[float | None, ...]

    def __repr__(self) -> str:
        return f"<SolarSeries: {self.name}, {self.span}>"

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, name: str = "own index", unit: str = "") -> "SolarSeries":
        """From the columns year, month and value. A month with several values gets their median."""
        try:
            numbers = frame[["year", "month", "value"]].astype(float).dropna()
        except (KeyError, ValueError) as error:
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
        return f"{month_label(self.first_month)} to {month_label(self.first_month + len(self.values) - 1)}"

    def continued(self, newer: "SolarSeries") -> "SolarSeries":
        """With the other's values wherever this has none, so that results for the known months never change."""
        ends = [series.first_month + offset for series in (self, newer) for offset in (0, len(series.values) - 1)]
        months = np.arange(min(ends), max(ends) + 1)
        values = np.where(np.isnan(self.at(months)), newer.at(months), self.at(months))
        return SolarSeries(
            self.name, self.unit, min(ends), tuple(None if np.isnan(value) else float(value) for value in values)
        )

    def at(self, months: Array) -> Array:
        """The values in these months; NaN outside the series, which is never extrapolated."""
        padded = np.array([None, *self.values, None], dtype=float)
        return np.asarray(padded.take(months - self.first_month + 1, mode="clip"))

    def smoothed_at(self, months: Array) -> Array:
        """The centred 13-month mean. Near an end or a gap it is the mean of the months that exist."""
        window = self.at(months[:, None] + np.arange(-6, 7))
        return ratio(np.nansum(window, axis=1), (~np.isnan(window)).sum(axis=1))


@cache
def solar_series(name: str = "F10.7") -> SolarSeries:
    """A bundled index: "F10.7" (monthly median of observed flux), "sunspots" or "Ap" (monthly means)."""
    require_choice("solar index", name, BUNDLED)
    column, spoken, unit = BUNDLED[name]
    table = pd.read_csv(FOLDER / "solar_monthly.csv")
    return SolarSeries(spoken, unit, int(12 * table["year"][0] + table["month"][0] - 1), tuple(table[column].tolist()))
