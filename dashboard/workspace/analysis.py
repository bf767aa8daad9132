"""One tab's data and settings at one moment, and its selection. The modules in `topics` ask it for results."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.errors import InputError
from ionotrend.core.reading.inputs import Data
from ionotrend.core.records import Records
from ionotrend.dashboard.workspace.cache import ResultCache
from ionotrend.dashboard.workspace.calls import Call, Given, Result
from ionotrend.dashboard.workspace.disk_cache import DiskCache
from ionotrend.dashboard.workspace.dropped_files import DroppedFiles
from ionotrend.dashboard.workspace.jobs import Jobs
from ionotrend.dashboard.workspace.settings import Settings


@dataclass(frozen=True, eq=False)
class Analysis:
    """It never changes, so any thread may use it. Its copies share one cache and one set of jobs."""

    data: Data
    settings: Settings = field(default_factory=Settings)
    cached: ResultCache = field(default_factory=ResultCache)
    jobs: Jobs = field(default_factory=Jobs)
    dropped_files: DroppedFiles = field(default_factory=DroppedFiles)

    @classmethod
    def keeping(
        cls, data: Data, settings: Settings, disk: DiskCache | None, on_progress: Callable[[], None] | None = None
    ) -> "Analysis":
        """One whose slow results are kept on disk."""
        return cls(data, settings, ResultCache(disk=disk), Jobs(on_progress, disk))

    @property
    def records(self) -> Records:
        return self.data.records

    @property
    def opened(self) -> str | None:
        """The open station, if the data have it. One that is masked from end to end can still be opened."""
        return self.settings.opened if self.settings.opened in self.data.reading.records.stations else None

    def changed(self, **changes: Any) -> "Analysis":
        return replace(self, settings=replace(self.settings, **changes))

    def untuned(self) -> "Analysis":
        """Without any hand-tuned model."""
        return self.changed(tunings={name: replace(t, model=None) for name, t in self.settings.tunings.items()})

    def call(self, name: str, function: Callable[..., Result], *arguments: Any, **keywords: Any) -> Call[Result]:
        """A call that is run when its result is first asked for. A script gives its result this `name`."""
        return Call(name, function, arguments, keywords, self.cached)

    @cached_property
    def chosen(self) -> Array:
        """For each station of the records, whether it is selected."""
        stations = self.settings.stations
        return np.isin(self.records.stations, self.records.stations if stations is None else stations)

    @property
    def selection(self) -> Call[Records]:
        settings = self.settings
        # A station that is masked from end to end stays selected, for when that is undone.
        stations = settings.stations and tuple(code for code in settings.stations if code in self.records.stations)
        if stations == ():
            raise InputError("No station is selected. Pick some on the map or in the list.")
        records = Given("records", self.records)
        return self.call("records", Records.select, records, stations, years=settings.years)

    @cached_property
    def selected(self) -> Records:
        return self.selection.result

    @cached_property
    def in_years(self) -> Records:
        """Every station, over the selected years."""
        return self.changed(stations=None).selected
