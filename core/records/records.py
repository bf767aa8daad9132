"""Monthly curves at stations: what every analysis takes."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, decimal_years, month_label
from ionotrend.core.checks import require_kind, require_numbers, yes_or_no
from ionotrend.core.distance import chordal_distances
from ionotrend.core.errors import InputError, counted, listing, require_choice
from ionotrend.core.messages import Note, Weight
from ionotrend.core.records.edits import Edit, as_typed, months_of
from ionotrend.core.records.extent import chosen_latitudes, chosen_stations, chosen_years
from ionotrend.core.records.frames import Grid, grid_from_frame
from ionotrend.core.records.quantities import FOF2, Quantity, as_quantity
from ionotrend.core.records.xarrays import aligned, array_from_grid, grid_from_array, is_xarray
from ionotrend.core.results import Result, note_lines

ARRAY_FIELDS = ("latitude", "longitude", "values")
# By id. Being read-only is not enough, since a caller's read-only array may be a view of one that is not.
_LOCKED: WeakValueDictionary[int, Array] = WeakValueDictionary()


def _locked(array: Array) -> Array:
    """Makes read-only an array that no caller holds. Records then share it without a copy."""
    array.setflags(write=False)  # results are cached by fingerprint, so the numbers must not change underneath
    _LOCKED[id(array)] = array
    return array


def _own_array(name: str, given: Any) -> Array:
    """The numbers in an array that nobody can write to. The caller's is left as it is."""
    array = require_numbers(name, given)
    if id(array) in _LOCKED:
        return array
    if array is given:
        array = array.copy(order="K")
    return _locked(array)


@dataclass(frozen=True, eq=False, repr=False)
class Records(Result):
    """Monthly curves at stations, which every analysis takes.

    Make records with `read_records`, `Records.from_frame` or `Records.from_xarray`. They never change: each method
    gives new ones, and an array that you pass in is copied.

    Attributes
    ----------
    stations : tuple of str
        The stations' codes, in order.
    names : tuple of str
        The stations' names.
    latitude, longitude : array, stations
        In degrees north and east.
    first_month : int
        The first column's month, as 12 x year + (month - 1).
    values : array, stations x months
        In the quantity's unit, with NaN in the gaps. The columns run from the first month with an observation
        to the last.
    quantity : Quantity
        What was measured, and its unit.
    planted_trend : float or None
        The true trend of simulated records, in the quantity's unit per year.
    notes : tuple of str
        What reading and each later step dropped or changed.
    yearly : bool
        Whether each value stands for a whole year. It is then in that year's July.
    edits : tuple of Edit
        The masks and breaks that `masked` and `with_break` have made, in order.

    Examples
    --------
    >>> from ionotrend.core import simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> records
    <Records: 4,827 monthly values of foF2 at 56 stations, 1980–1989. Simulated data, planted trend −5 kHz/year>
    >>> records.values.shape
    (56, 120)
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
    yearly: bool = False
    edits: tuple[Edit, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "quantity", as_quantity(self.quantity))
        object.__setattr__(self, "yearly", yes_or_no("yearly", self.yearly))
        for name in ("stations", "names"):
            object.__setattr__(self, name, tuple(map(str, getattr(self, name))))
        for name in ARRAY_FIELDS:
            object.__setattr__(self, name, _own_array(name, getattr(self, name)))
        shapes = {(len(self.names),), self.latitude.shape, self.longitude.shape, self.values.shape[:-1]}
        if shapes != {(len(self.stations),)}:
            raise InputError(
                "Records need a name, a latitude, a longitude and a row of values for each station. "
                "Records.from_frame(frame) lays a table out so."
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickling and copying give writable arrays, so they are locked again, and nothing cached is trusted."""
        vars(self).update({field.name: state[field.name] for field in fields(self) if field.name in state})
        for name in ARRAY_FIELDS:
            _locked(getattr(self, name))

    def __repr__(self) -> str:
        return f"<Records: {self.summary}>"

    @classmethod
    def from_frame(cls, frame: pd.DataFrame, quantity: Quantity | str | None = None) -> "Records":
        """Make records from a table with a row for each station and month. It gets no quality control.

        Parameters
        ----------
        frame : pandas.DataFrame
            With the columns station, lat, lon (degrees), year, month (1 to 12), and foF2 (MHz) or value. The column
            name is optional.
        quantity : Quantity or str, optional
            What the values are, such as "hmF2 (km)". A column of that name is taken in place of foF2 or value. By
            default foF2 if the column is so named.

        Returns
        -------
        Records
            With notes on any rows that were empty or repeated.

        Examples
        --------
        >>> import pandas as pd
        >>> from ionotrend.core import Records
        >>> place = {"station": "JR055", "lat": 54.6, "lon": 13.4}
        >>> frame = pd.DataFrame(place | {"year": 1980, "month": [1, 2], "foF2": [9.1, 9.8]})
        >>> Records.from_frame(frame)
        <Records: 2 monthly values of foF2 at 1 station, 1980>
        """
        return cls(**vars(grid_from_frame(frame, quantity)))

    @classmethod
    def from_xarray(cls, data: Any, quantity: Quantity | str | None = None) -> "Records":
        """Make records from an xarray object, such as `to_xarray` gives.

        Parameters
        ----------
        data : xarray.DataArray or xarray.Dataset
            With the dimensions station and time (one date a month), and lat and lon in degrees for each station. A
            dataset must have one variable over time, or one that `quantity` names. Values equal to the attribute
            _FillValue or missing_value are gaps. One date a year, in January or December, means yearly values,
            unless the attribute time_step is "month".
        quantity : Quantity or str, optional
            What the values are, such as "hmF2 (km)". By default from the attributes long_name and units. A name
            alone keeps the array's unit, and a unit that differs from the array's is refused.

        Returns
        -------
        Records
            Without the stations that have no value.

        Examples
        --------
        >>> from ionotrend.core import Records, simulated_network
        >>> records = simulated_network().select(years=(1980, 1989))
        >>> Records.from_xarray(records.to_xarray()).fingerprint == records.fingerprint
        True
        """
        grid, planted_trend, yearly = grid_from_array(data, quantity)
        return cls(**vars(grid), planted_trend=planted_trend, yearly=yearly)

    def to_xarray(self) -> Any:
        """The records as a labelled array. This needs xarray to be installed.

        Returns
        -------
        xarray.DataArray
            Stations x time, with each month dated by its first day, and name, lat and lon along station. The
            quantity, the notes and any planted trend are attributes that netCDF can store.

        Examples
        --------
        >>> from ionotrend.core import simulated_network
        >>> records = simulated_network().select(years=(1980, 1989))
        >>> records.to_xarray().dims
        ('station', 'time')
        """
        lost = {break_note(edit): f"{edit} was not carried into xarray. Declare it again." for edit in self.edits}
        grid = Grid(
            self.stations,
            self.names,
            self.latitude,
            self.longitude,
            self.first_month,
            self.values,
            self.quantity,
            tuple(lost.get(note, note) for note in self.notes),
        )
        array = array_from_grid(grid, self.planted_trend)
        return array.assign_attrs(time_step="year") if self.yearly else array

    def to_frame(self) -> pd.DataFrame:
        """The observed station-months, as a table.

        Returns
        -------
        pandas.DataFrame
            With the columns station, lat, lon, year, month and value.

        Examples
        --------
        >>> from ionotrend.core import simulated_network
        >>> list(simulated_network().to_frame().columns)
        ['station', 'lat', 'lon', 'year', 'month', 'value']
        """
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
        stations: str | int | Iterable[str | int] | None = None,
        *,
        years: int | slice | Iterable[int | None] | None = None,
        latitudes: slice | Iterable[float | None] | None = None,
    ) -> "Records":
        """The records as if only these stations, years and latitudes had been read.

        Parameters
        ----------
        stations : str, int or a collection of them, optional
            The codes to keep.
        years : int, pair, range or collection of int, optional
            A pair such as (1982, 1991), as a tuple, a list, an array, a Series or a slice, gives the first and the
            last year, and None leaves an end open. One year, a range, a set, or a collection of any other length
            gives exactly those years. So for two years alone, write {1982, 1991}.
        latitudes : pair of float, optional
            The southern and the northern limit in degrees, both included.

        Returns
        -------
        Records
            Without the stations, and the months at either end, that are left empty.

        Examples
        --------
        >>> from ionotrend.core import simulated_network
        >>> records = simulated_network()
        >>> records.select(years=(1982, 1991), latitudes=(30, 60)).years
        (1982, 1991)
        >>> records.select(years=range(1982, 1992)).years
        (1982, 1991)
        >>> records.select("JR055").stations
        ('JR055',)
        """
        keep = self.observed.copy()
        if stations is not None:
            keep[~chosen_stations(self.stations, stations)] = False
        if latitudes is not None:
            keep[~chosen_latitudes(self.latitude, latitudes)] = False
        if years is not None:
            keep[:, ~chosen_years(self.months // 12, years)] = False
        return self._trimmed(np.where(keep, self.values, np.nan), ())

    def with_values(self, values: Array, *notes: str) -> "Records":
        """Other values on the same grid.

        Parameters
        ----------
        values : array, stations x months
            Of the same shape and unit as the records' own. NaN and masked entries are gaps. An xarray object or a
            DataFrame is aligned by its labels, which must be these stations and months, in any order.
        *notes : str
            Sentences that say what changed, added to `notes`.

        Returns
        -------
        Records
            Without the stations, and the months at either end, that are left empty.

        Examples
        --------
        >>> import numpy as np
        >>> from ionotrend.core import simulated_network
        >>> records = simulated_network().select(years=(1980, 1989))
        >>> low = records.with_values(np.ma.masked_greater(records.values, 10), "Dropped values above 10 MHz.")
        >>> bool(np.nanmax(low.values) <= 10)
        True
        """
        values = require_numbers("The values", aligned(values, self.stations, self.months, self.quantity))
        if values.shape != self.values.shape:
            remedy = "Transpose them." if values.shape[::-1] == self.values.shape else "Use select() to keep fewer."
            raise InputError(
                f"The values have the shape {values.shape}, and these records need {self.values.shape}: "
                f"a row for each station and a column for each month. {remedy}"
            )
        if np.isinf(values).any():
            raise InputError("Some of the values are infinite. Put NaN there, which marks a gap.")
        for note in notes:
            require_kind("A note", note, str, "Give each as a sentence of its own.")
        return self._trimmed(values, notes)

    def masked(self, station: str, first: Any, last: Any, reason: str = "") -> "Records":
        """The records without a stretch of one station's values, which every analysis then leaves out.

        Parameters
        ----------
        station : str
            The station's code.
        first, last : str, date, int or None
            Months such as "2011-01", both included. A year means all of it, and None that end of the records.
        reason : str, optional
            Why. It is kept in `edits` and `notes`.

        Returns
        -------
        Records
            New ones, with a note of how many values went, or that the mask touches none. These records stay whole.

        Examples
        --------
        >>> from ionotrend.core import simulated_network
        >>> print(simulated_network().masked("JR055", "1990-01", "1990-06", "Antenna down").notes[-1])
        Mask on JR055 from 1990-01 to 1990-06 (Antenna down): left out 6 values.
        """
        if first is None:
            first = self.years[0]
        if last is None:
            last = self.years[1]
        return edited(self, as_typed(Edit("mask", station, first, last, reason), self.stations))

    def with_break(self, station: str, first: Any, reason: str = "") -> "Records":
        """The records with a change of level declared at one station, such as a new instrument gives.

        Every trend then has a new offset there. No value changes, so the variogram, the mean, kriging, the components
        and the correlation test are as before. Tables and arrays that are made from the records carry no breaks.

        Parameters
        ----------
        station : str
            The station's code.
        first : str, date or int
            The first month at the new level, such as "2011-01". A year means its January.
        reason : str, optional
            Why. It is kept in `edits` and `notes`.

        Returns
        -------
        Records
            With a note of the break, which says so if it touches no value.

        Examples
        --------
        >>> from ionotrend.core import fit_trend, simulated_network
        >>> records = simulated_network().select(latitudes=(45, 55)).with_break("JR055", "1990-01")
        >>> "break at JR055 in 1990-01" in fit_trend(records).coefficients["term"].tolist()
        True
        """
        return edited(self, as_typed(Edit("break", station, first, reason=reason), self.stations))

    @property
    def breaks(self) -> list[tuple[int, int]]:
        """The breaks that have values on both sides, as the station's row and the first month at the new level."""
        found = set()
        for edit in self.edits:
            if edit.kind == "break" and edit.station in self.stations:
                row = self.stations.index(edit.station)
                months = self.months[self.observed[row]]
                if 0 < (place := int(np.searchsorted(months, months_of(edit)[0]))) < len(months):
                    found.add((row, int(months[place])))
        return sorted(found)

    def _trimmed(self, values: Array, notes: tuple[str, ...]) -> "Records":
        observed = ~np.isnan(values)
        rows = np.flatnonzero(observed.any(axis=1))
        columns = np.flatnonzero(observed.any(axis=0))
        if not rows.size:
            raise InputError("The selection holds no measurements. Select more stations or more years.")
        return replace(
            self,
            stations=tuple(self.stations[row] for row in rows.tolist()),
            names=tuple(self.names[row] for row in rows.tolist()),
            latitude=_locked(self.latitude[rows]),
            longitude=_locked(self.longitude[rows]),
            first_month=self.first_month + int(columns[0]),
            values=_locked(values[rows, columns[0] : columns[-1] + 1]),  # picking rows makes a copy
            notes=self.notes + notes,
        )

    @cached_property
    def observed(self) -> Array:
        """True where there is a value, as stations x months."""
        return ~np.isnan(self.values)

    @cached_property
    def distances(self) -> Array:
        """Chords on the unit sphere between the stations (km / 6,371), as stations x stations."""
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
        """The years in words, such as "1980–1989"."""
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
        """What the records hold, in one line."""
        values = counted(int(self.observed.sum()), "yearly value" if self.yearly else "monthly value")
        text = f"{values} of {self.quantity.name} at {counted(len(self.stations), 'station')}, {self.period}"
        return f"{text}. {self.simulation_label}" if self.simulation_label else text

    @cached_property
    def fingerprint(self) -> str:
        """Equal for records that give equal results."""
        described = (self.stations, self.names, self.first_month, self.quantity, self.planted_trend, self.notes)
        digest = hashlib.sha256(repr(described).encode() + b"yearly" * self.yearly)
        digest.update("".join(map(repr, self.edits)).encode())
        for array in (self.latitude, self.longitude, self.values):
            digest.update(array.tobytes())
        return digest.hexdigest()

    def _summary(self) -> list[str]:
        return [self.summary, f"Stations: {listing(self.stations)}", *note_lines(self.notes)]


def edited(records: Records, edit: Edit) -> Records:
    require_choice("station", edit.station, records.stations)
    row = records.stations.index(edit.station)
    if edit.kind == "mask" and edit.part:  # it has acted on the measurements, before they became these records
        return replace(records, edits=(*records.edits, edit), notes=(*records.notes, f"{edit}."))
    if not records.observed[row].any():
        raise InputError(f"{edit}: that station has no values. Choose another.")
    first, last = months_of(edit)
    start, end = records.months[records.observed[row]][[0, -1]].tolist()
    within = start < first <= end if edit.kind == "break" else first <= end and last >= start
    # Masks shorten a record, and edits must not depend on their order.
    if not within and not any(old.kind == "mask" and old.station == edit.station for old in records.edits):
        remedy = "A break needs values on both sides." if edit.kind == "break" else "Give months within that."
        raise InputError(f"{edit}: its record runs from {month_label(start)} to {month_label(end)}. {remedy}")
    if edit in records.edits:
        return records
    listed = replace(records, edits=(*records.edits, edit))
    if edit.kind == "break":
        note = _idle_note(edit) if edit in _idle_breaks(listed, edit.station) else break_note(edit)
        return replace(listed, notes=(*records.notes, note))
    values = records.values.copy()
    values[row, (records.months >= first) & (records.months <= last)] = np.nan
    if np.isnan(values).all():
        raise InputError(f"{edit} would leave no values at all. Mask a shorter stretch.")
    lost = int(np.isnan(values[row]).sum() - np.isnan(records.values[row]).sum())
    masked = listed._trimmed(values, (f"{edit}: left out {counted(lost, 'value')}." if lost else _idle_note(edit),))
    before = _idle_breaks(records, edit.station)
    stranded = (_idle_note(each) for each in _idle_breaks(masked, edit.station) if each not in before)
    return replace(masked, notes=(*masked.notes, *stranded))


def _idle_breaks(records: Records, station: str) -> list[Edit]:
    """Those with no value on one side, or none since an earlier break."""
    months = records.months[:0]
    if station in records.stations:
        months = records.months[records.observed[records.stations.index(station)]]
    taken = {0, len(months)}
    idle = []
    for edit in records.edits:
        if (edit.kind, edit.station) == ("break", station):
            place = int(np.searchsorted(months, months_of(edit)[0]))
            if place in taken:
                idle.append(edit)
            taken.add(place)
    return idle


def _idle_note(edit: Edit) -> Note:
    why = "there is none left in those months"
    if edit.kind == "break":
        why = "there is none on one side of it, or none between it and another break"
    return Note(f"{edit} touches no value: {why}.", weight=Weight.WARNING)


def break_note(edit: Edit) -> str:
    return f"{edit}: trends get a new offset there, and other analyses ignore it."


def with_edits(records: Records, edits: Iterable[Edit]) -> Records:
    """As if `masked` and `with_break` were called in turn, but an edit that doesn't suit these records gets a note."""
    for edit in edits:
        try:
            records = edited(records, edit)
        except InputError:
            records = replace(records, notes=(*records.notes, f"{edit} does not fit these records, and is not used."))
    return records


def require_records(value: object, function_name: str) -> Records:
    """The records that `value` is or stands for.

    Parameters
    ----------
    value : object
        Records, a DataFrame for `Records.from_frame`, an xarray object for `Records.from_xarray`, the result of
        `prepare_curves`, or that of `read_session`.
    function_name : str
        The public function that was called, for the message.

    Raises
    ------
    InputError
        For anything else.
    """
    if isinstance(value, Records):
        return value
    if isinstance(value, pd.DataFrame):
        return Records.from_frame(value)
    if is_xarray(value):
        return Records.from_xarray(value)
    # Prepared curves and sessions are defined in higher layers, so they are known by what they hold.
    if isinstance(curves := getattr(value, "curves", None), Records):
        return curves
    # A mean or a fit holds records too, but whoever passes one does not mean those.
    is_session = type(value).__module__ == "ionotrend.core.reading.inputs"
    if is_session and isinstance(records := getattr(value, "records", None), Records):
        return records
    raise InputError(f"{function_name} needs records, and was given {type(value).__name__}. {_remedy(value)}")


def _remedy(value: object) -> str:
    first = value[0] if isinstance(value, list | tuple) and value else value
    if isinstance(first, str | os.PathLike):
        return "Read files first, with read_records(paths)."
    if isinstance(getattr(value, "records", None), Records):
        return "To analyse the records behind this result, pass its .records."
    return "Make records with read_records(paths) or Records.from_frame(frame)."


def require_monthly(value: object, function_name: str) -> Records:
    """As `require_records`, for an analysis of the curves' shape from month to month."""
    records = require_records(value, function_name)
    if records.yearly:
        raise InputError(
            "These are yearly values, and components and the correlation test need monthly ones. "
            "The trend, the variogram and the mean can use them."
        )
    return records
