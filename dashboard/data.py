"""What one browser tab has loaded."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.reading.dataset import Dataset
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.reading.reduction import Reading, reduce_to_months
from ionotrend.core.records import Records


@dataclass(frozen=True, eq=False)
class Data:
    """The measurements are kept as they were read, so that the hour and the repairs can be changed afterwards."""

    dataset: Dataset
    options: ReadOptions = field(default_factory=ReadOptions)
    second: Records | None = None  # to correlate with, in place of the magnetic curves
    solar: dict[str, SolarSeries] = field(default_factory=lambda: {name: solar_series(name) for name in BUNDLED})

    @classmethod
    def of(cls, records: Records) -> "Data":
        return cls(Dataset.of(records, "records in memory"))

    @cached_property
    def reading(self) -> Reading:
        return reduce_to_months(self.dataset, self.options)

    @property
    def records(self) -> Records:
        return self.reading.records

    def read_with(self, **changes: Any) -> "Data":
        return replace(self, options=replace(self.options, **changes))

    def with_indices(self, indices: dict[str, SolarSeries]) -> "Data":
        """A user's file of a bundled index comes first, and the series in hand fills in the months that it lacks."""
        joined = {key: new.continued(self.solar[key]) if key in BUNDLED else new for key, new in indices.items()}
        return replace(self, solar=self.solar | joined) if indices else self
