"""The field over the network's region, month by month."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, month_label
from ionotrend.core.checks import refusal, require_finite
from ionotrend.core.errors import InputError, counted, listing
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.edits import month_number
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, note_lines
from ionotrend.core.spatial.directions import stretched_distances
from ionotrend.core.spatial.models import VariogramModel, semivariance_at
from ionotrend.core.spatial.predictor import Predictor

MARGIN = 5.0  # degrees beyond the outermost stations
JULY = 6
MOST_CELLS = 30_000_000  # over all the months


@dataclass(frozen=True, eq=False, repr=False)
class KrigedMap(Result):
    """The field on a grid, from `krige_map`.

    The grids are latitudes x longitudes. Where several months were asked for, a first axis runs through them.

    Attributes
    ----------
    months : tuple of str
        Such as "1980-03".
    latitude, longitude : array
        The grid's rows and columns, in degrees north and east. Across the date line, longitudes go on past 180.
    values : array
        The prediction, in the values' unit.
    standard_error : array
        That of a station's reading there, scaled as the band of `krige` is.
    anomaly : array
        The values less that month's mean and drift.
    support : array
        How much the stations nearby add: 1 beside a station, and 0 where they say no more than any others would.
    records : Records
        The stations that were used.
    station_anomalies : array, stations, or months x stations
        What each station read, less the mean and the drift.
    model : VariogramModel
        The variogram that was used.
    warnings : tuple of str
        What to know before relying on the result.

    Examples
    --------
    >>> from ionotrend.core import krige_map, simulated_network
    >>> field = krige_map(simulated_network().select(years=(1980, 1989)), "1980-03", step=5)
    >>> list(field.to_frame().columns)
    ['year', 'month', 'lat', 'lon', 'value', 'standard_error', 'anomaly', 'support']
    """

    months: tuple[str, ...]
    latitude: Array
    longitude: Array
    values: Array
    standard_error: Array
    anomaly: Array
    support: Array
    records: Records
    station_anomalies: Array
    model: VariogramModel
    warnings: tuple[str, ...]

    @property
    def quantity(self) -> Quantity:
        """What was measured, and its unit."""
        return self.records.quantity

    def to_frame(self) -> pd.DataFrame:
        """A row for each month and place: year, month, lat, lon, value, standard_error, anomaly and support."""
        numbers = [month_number(month) for month in self.months]
        months, north, east = (
            part.ravel() for part in np.meshgrid(numbers, self.latitude, self.longitude, indexing="ij")
        )
        grids = {name: getattr(self, name).ravel() for name in ("standard_error", "anomaly", "support")}
        place = {"year": months // 12, "month": months % 12 + 1, "lat": north, "lon": east}
        return pd.DataFrame(place | {"value": self.values.ravel()} | grids)

    def _summary(self) -> list[str]:
        return [
            f"Kriged {self.quantity.label} in {listing(self.months)}: from {np.nanmin(self.values):.3g} to "
            f"{np.nanmax(self.values):.3g}, with standard errors from {np.nanmin(self.standard_error):.2g} to "
            f"{np.nanmax(self.standard_error):.2g}",
            f"{len(self.latitude)} latitudes from {self.latitude[0]:g}° to {self.latitude[-1]:g}°, by "
            f"{len(self.longitude)} longitudes from {self.longitude[0]:g}° to {self.longitude[-1]:g}°",
            f"Variogram: {self.model.in_words()}",
            self.records.simulation_label,
            *note_lines(self.warnings),
        ]


def krige_map(records: Records, month: Any, *, model: VariogramModel | None = None, step: float = 1.0) -> KrigedMap:
    """Krige one month, or several, over the region that the stations cover.

    Each cell is what `krige` gives at its centre.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    month : str, date, or a list of them
        Such as "1980-03". A year alone means its twelve months. Several are far quicker together than one by one.
    model : VariogramModel, optional
        The variogram to use. By default it is the papers' isotropic fit; `choose_variogram` usually finds a better one.
    step : float
        The grid's spacing, in degrees.

    Returns
    -------
    KrigedMap
        The field and its standard error.

    Examples
    --------
    >>> from ionotrend.core import choose_variogram, krige_map, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> field = krige_map(records, "1980-03", model=choose_variogram(records), step=5)
    >>> field.values.shape == (len(field.latitude), len(field.longitude))
    True
    """
    return map_with(Predictor.of(require_records(records, "krige_map"), model), month, step)


def map_with(predictor: Predictor, month: Any, step: float) -> KrigedMap:
    """`krige_map`, for one who draws many months under one model."""
    records = predictor.records
    columns, several = _columns(records, month)
    latitude, longitude = grid(records, step, len(columns))
    north, east = (part.ravel() for part in np.meshgrid(latitude, longitude, indexing="ij"))
    values, anomaly, variance, error = predictor.at((north, east), columns)
    shape = (*[len(columns)] * several, len(latitude), len(longitude))
    at_stations = records.values.T[columns] - predictor.systems.coefficients[columns] @ predictor.drift.terms.T
    return KrigedMap(
        tuple(month_label(number) for number in records.months[columns]),
        latitude,
        longitude,
        values.reshape(shape),
        error.reshape(shape),
        anomaly.reshape(shape),
        _support(predictor, variance).reshape(shape),
        records,
        at_stations if several else at_stations[0],
        predictor.model,
        _warnings(predictor, columns),
    )


def _columns(records: Records, month: Any) -> tuple[Array, bool]:
    """The records' columns for these months, and whether the result has an axis for them."""
    is_pair = isinstance(month, tuple) and len(month) == 2 and isinstance(month[1], int) and month[1] <= 12
    several = isinstance(month, list | tuple | range | np.ndarray | pd.Index | pd.Series) and not is_pair
    spans = [range(month_number(each), month_number(each, at_end=True) + 1) for each in (month if several else [month])]
    if not spans:
        raise refusal("month", month, 'Give at least one, as in "1980-03".')
    columns = np.concatenate(spans) - records.first_month
    inside = (columns >= 0) & (columns < len(records.months))
    if not all(
        ((np.array(span) >= records.months[0]) & (np.array(span) <= records.months[-1])).any() for span in spans
    ):
        first, last = (month_label(number) for number in records.months[[0, -1]])
        raise InputError(f"The records run from {first} to {last}. Choose a month within that.")
    if records.yearly:  # any month stands for its year, whose value is dated in July
        columns = np.unique((columns[inside] + records.first_month) // 12) * 12 + JULY - records.first_month
        inside = np.ones(len(columns), bool)
    if not records.observed[:, columns[inside]].any():
        asked = listing([month_label(number) for number in records.months[columns[inside]]])
        raise InputError(f"No station was observed in {asked}. Choose another month.")
    return columns[inside], several or len(columns) > 1


def grid(records: Records, step: float, months: int = 1) -> tuple[Array, Array]:
    """Latitudes and longitudes around the stations. The widest stretch of longitude with none is left out."""
    remedy = "Give the grid's spacing in degrees, above 0 and up to 30."
    if not 0 < (step := require_finite("step", step, remedy)) <= 30:
        raise refusal("step", step, remedy)
    south, north = max(records.latitude.min() - MARGIN, -90), min(records.latitude.max() + MARGIN, 90)
    ordered = np.sort((records.longitude + 180) % 360 - 180)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    west = ordered[(gaps.argmax() + 1) % len(ordered)] - MARGIN
    east = west + 360 - gaps.max() + 2 * MARGIN
    if east - west > 270:  # most of the way round, so go all of it
        west, east = -180, 180 - step / 2
    if (cells := months * (north - south) * (east - west) / step**2) > MOST_CELLS:
        raise InputError(f"These maps would have {cells:,.0f} cells. Ask for fewer months at once, or a larger step.")
    rows, columns = (
        step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) for low, high in ((south, north), (west, east))
    )
    if not (rows.size and columns.size):
        raise refusal("step", step, "That is wider than the stations' region. Give a smaller spacing.")
    return rows, columns


def _support(predictor: Predictor, variance: Array) -> Array:
    """Measured against the typical difference between two stations, since a model need have no sill in reach."""
    model = predictor.model
    distances = stretched_distances(predictor.records, model.anisotropy)
    typical = float(np.mean(semivariance_at(model, distances[np.triu_indices(len(distances), 1)])))
    beside = min(2 * model.nugget, (typical + model.nugget) / 2)  # a second instrument there has its own noise too
    if typical <= beside:
        return np.zeros_like(variance)
    share = typical - variance
    share /= typical - beside
    return np.asarray(np.clip(share, 0, 1, out=share))


def _warnings(predictor: Predictor, columns: Array) -> tuple[str, ...]:
    records, warnings = predictor.records, list(predictor.model_warnings)
    counts, labels = (
        records.observed[:, columns].sum(axis=0),
        np.array([month_label(m) for m in records.months[columns]]),
    )
    if (counts == 0).any():
        warnings.append(f"No station was observed in {listing(labels[counts == 0].tolist())}, so those maps are blank.")
    if (thin := ~predictor.drift.own[columns] & (counts > 0)).any():
        warnings.append(
            f"In {listing(labels[thin].tolist())}, with {counted(int(counts[thin].max()), 'station')} at most, the "
            "drift leans on that of the other months."
        )
    return tuple(warnings)
