"""Everything that an analysis starts from."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ionotrend.core.geophysics.solar import BUNDLED, SolarSeries, solar_series
from ionotrend.core.reading.indices.joining import is_on_same_scale, joined
from ionotrend.core.reading.measurements import Dataset
from ionotrend.core.reading.monthly.merging import Regrouping, without_masked_parts
from ionotrend.core.reading.monthly.reduction import Reading, reduce_to_months
from ionotrend.core.reading.options import ReadOptions
from ionotrend.core.records import Records
from ionotrend.core.records.edits import Edit
from ionotrend.core.records.records import break_note, with_edits


@dataclass(frozen=True)
class Origin:
    """Where data came from, if that matters: "session", or "simulated", which a script can make again."""

    kind: str
    # Only released kept work has these, with the kind "files". They are kept so that it opens whole.
    paths: tuple[str, ...] = ()
    stations: str | None = None
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, eq=False)
class Data:
    """The measurements are kept as they were read, so that the hour, the repairs and the edits can be changed."""

    dataset: Dataset
    options: ReadOptions = field(default_factory=ReadOptions)
    second: Records | None = None  # to correlate with, in place of the magnetic curves
    solar: dict[str, SolarSeries] = field(default_factory=lambda: {name: solar_series(name) for name in BUNDLED})
    origin: Origin | None = None
    edits: tuple[Edit, ...] = ()

    @classmethod
    def of(cls, records: Records) -> "Data":
        """The records no longer hold their masked values, so only their breaks can be undone."""
        breaks = tuple(edit for edit in records.edits if edit.kind == "break")
        notes = tuple(note for note in records.notes if note not in map(break_note, breaks))
        return cls(Dataset.of(replace(records, notes=notes), "records in memory"), edits=breaks)

    @cached_property
    def reading(self) -> Reading:
        return reduce_to_months(self.dataset, self.options)

    @cached_property
    def without_masked_parts(self) -> Dataset:
        """The measurements, without those that a mask on one of several merged codes leaves out."""
        return without_masked_parts(self.dataset, self.options, self.edits)

    @cached_property
    def reading_in_use(self) -> Reading:
        """That of the measurements which are left once those parts are out."""
        if self.without_masked_parts is self.dataset:
            return self.reading
        return reduce_to_months(self.without_masked_parts, self.options)

    @cached_property
    def records(self) -> Records:
        records = with_edits(self.reading_in_use.records, self.edits)
        return records if self.reading_in_use is self.reading else records.select()

    @cached_property
    def solar_fingerprint(self) -> str:
        # Without empty notes, so that the work which was kept before series had any keeps its name.
        described = {
            key: {name: part for name, part in vars(series).items() if part or name not in ("notes", "warning")}
            for key, series in self.solar.items()
        }
        return hashlib.sha256(repr(described).encode()).hexdigest()

    @cached_property
    def fingerprint(self) -> str:
        second = self.second and self.second.fingerprint
        parts = (self.dataset.fingerprint, self.options, second, self.solar_fingerprint, *self.edits)
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def reduced(self) -> "Data":
        """Itself, with the slow steps done now: data that give no records raise here, and not on a page."""
        _ = self.records, self.dataset.has_hours
        return self

    def changed(self, **changes: Any) -> "Data":
        """A session file no longer holds data that have changed, and no files hold a dataset that was added to."""
        stale = "dataset" in changes or (self.origin and self.origin.kind == "session")
        return replace(replace(self, origin=None) if stale else self, **changes)

    def with_edits(self, edits: tuple[Edit, ...]) -> "Data":
        """With these in place of its own. The monthly values are not worked out again."""
        edited = self.changed(edits=tuple(dict.fromkeys(edits)))
        vars(edited)["reading"] = self.reading
        return edited

    def read_with(self, **changes: Any) -> "Data":
        """The edits follow any change in which codes are merged."""
        options = replace(self.options, **changes)
        if options == self.options:
            return self
        read = self.changed(options=options)
        return read if options.merge == self.options.merge else read._with_edits_from(self)

    def successors(self, earlier: "Data") -> dict[str, tuple[str, ...]]:
        """For each station of an earlier reading of these measurements, those that now hold its values."""
        return self._regrouping(earlier).successors()

    def _regrouping(self, earlier: "Data") -> Regrouping:
        return Regrouping.of(self.dataset.sites, earlier.options.merge, self.options.merge)

    def _with_edits_from(self, earlier: "Data") -> "Data":
        regrouping, edits = self._regrouping(earlier), list[Edit]()
        for edit in earlier.edits:
            carried = list(dict.fromkeys(regrouping.carried(edit)))
            # Of a station that is parted, not every part need have values where the edit lies.
            edits += [each for each in carried if with_edits(self.reading.records, [each]).edits] or carried
        return self.with_edits(tuple(edits))

    def with_indices(self, indices: dict[str, SolarSeries]) -> "Data":
        """A user's file of a bundled index comes first, and the series in hand fills in the months that it lacks."""
        filled = {key: self._filled_in(key, new) if key in BUNDLED else new for key, new in indices.items()}
        return self.changed(solar=self.solar | filled) if indices else self

    def _filled_in(self, key: str, new: SolarSeries) -> SolarSeries:
        in_hand, bundled = self.solar[key], solar_series(key)
        return joined(new, in_hand if is_on_same_scale(in_hand, bundled) else bundled, "the bundled series")
