"""Monthly curves at stations: what every analysis takes."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, decimal_years
from ionotrend.core.distance import chordal_distances
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.frames import grid_from_frame
from ionotrend.core.quantities import FOF2, Quantity


@dataclass(frozen=True, eq=False, repr=False)
class Records:
    """One row of `values` a station, in order of code, and one column a month, with NaN in the gaps.

    The columns run from the first month with an observation to the last. Make records with `read_records`
    or `Records.from_frame`.
    """

    stations: tuple[str, ...]
    names: tuple[str, ...]
    latitude: Array
    longitude: Array
    first_month: int
    values: Array
    quantity: Quantity = FOF2
    planted_trend: float | None = None  # set for simulated records alone
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # Results are cached by fingerprint, so the numbers must not change underneath.
        for array in (self.latitude, self.longitude, self.values):
            array.setflags(write=False)

    def __repr__(self) -> str:
        return f"<Records: {self.summary}>"

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, quantity: Quantity | None = None) -> "Records":
        """Make records from the columns station, lat, lon, year, month, and foF2 or value; name is optional."""
        return cls(**vars(grid_from_frame(frame, quantity)))

    def to_frame(self) -> pd.DataFrame:
        """The observed station-months, as station, lat, lon, year, month and value."""
        rows, columns = np.nonzero(self.observed)
        months = self.months[columns]
        return pd.DataFrame(
            {
                "station": np.array(self.stations, dtype=object)[rows],
                "lat": self.latitude[rows],
                "lon": self.longitude[rows],
                "year": months // 12,
                "month": months % 12 + 1,
                "value": self.values[rows, columns],
            }
        )

    def select(
        self,
        stations: Iterable[str] | None = None,
        *,
        years: tuple[int, int] | None = None,
        latitudes: tuple[float, float] | None = None,
    ) -> "Records":
        """The records as if only these stations, years and latitudes had been read. Both ends are included."""
        keep = self.observed.copy()
        if stations is not None:
            wanted = {stations} if isinstance(stations, str) else set(stations)
            for unknown in sorted(wanted.difference(self.stations)):
                require_choice("station", unknown, self.stations)
            keep[[code not in wanted for code in self.stations]] = False
        if latitudes is not None:
            keep[(self.latitude < latitudes[0]) | (self.latitude > latitudes[1])] = False
        if years is not None:
            keep[:, (self.months // 12 < years[0]) | (self.months // 12 > years[1])] = False
        return self.with_values(np.where(keep, self.values, np.nan))

    def with_values(self, values: Array, *notes: str) -> "Records":
        """Other values on the same grid. Stations left empty, and empty months at either end, are cut."""
        observed = ~np.isnan(values)
        rows, columns = np.flatnonzero(observed.any(axis=1)), np.flatnonzero(observed.any(axis=0))
        if not rows.size:
            raise InputError("The selection holds no measurements. Select more stations or more years.")
        return replace(
            self,
            stations=tuple(self.stations[row] for row in rows),
            names=tuple(self.names[row] for row in rows),
            latitude=self.latitude[rows],
            longitude=self.longitude[rows],
            first_month=self.first_month + int(columns[0]),
            values=values[rows, columns[0] : columns[-1] + 1],
            notes=self.notes + notes,
        )

    @cached_property
    def observed(self) -> Array:
        return ~np.isnan(self.values)

    @cached_property
    def distances(self) -> Array:
        """Chords on the unit sphere between the stations."""
        return chordal_distances(self.latitude, self.longitude)

    @property
    def months(self) -> Array:
        """Each column's month, as 12 x year + (month - 1)."""
        return self.first_month + np.arange(self.values.shape[1])

    @property
    def time(self) -> Array:
        """Each column's mid-month, in decimal years."""
        return decimal_years(self.months)

    @property
    def years(self) -> tuple[int, int]:
        """The first and the last calendar year."""
        return self.first_month // 12, (self.first_month + self.values.shape[1] - 1) // 12

    @property
    def period(self) -> str:
        first, last = self.years
        return str(first) if first == last else f"{first}–{last}"

    @property
    def simulation_label(self) -> str:
        """The words that mark simulated records wherever they show; empty for real ones."""
        if self.planted_trend is None:
            return ""
        planted = f"{self.planted_trend * self.quantity.trend_scale:g} {self.quantity.trend_unit}".replace("-", "−")
        return f"Simulated data, planted trend {planted}"

    @property
    def summary(self) -> str:
        values = counted(int(self.observed.sum()), "monthly value")
        text = f"{values} of {self.quantity.name} at {counted(len(self.stations), 'station')}, {self.period}"
        return f"{text}. {self.simulation_label}" if self.simulation_label else text

    @cached_property
    def fingerprint(self) -> str:
        """Equal for records that give equal results."""
        described = (self.stations, self.names, self.first_month, self.quantity, self.planted_trend, self.notes)
        digest = hashlib.sha256(repr(described).encode())
        for array in (self.latitude, self.longitude, self.values):
            digest.update(array.tobytes())
        return digest.hexdigest()
