"""The empirical functional variogram of curves with gaps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.checks import described, require_number, require_whole_number, yes_or_no
from ionotrend.core.distance import EARTH_RADIUS_KM, kilometres
from ionotrend.core.errors import InputError, counted, require_choice
from ionotrend.core.messages import Advice, Message, Option, Topic
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import UNNAMED, Quantity, power_of
from ionotrend.core.results import Result
from ionotrend.core.spatial.drift import Drift
from ionotrend.core.spatial.models import DRIFTS, require_drift
from ionotrend.core.spatial.robust import cressie_hawkins, genton

DEFAULT_MAX_LAG = 1.4  # the first panel of Table 4 in Gromenko, Kokoszka and Sojka (2017)
DEFAULT_BINS = 14
ESTIMATORS = {"matheron": "Matheron", "cressie": "Cressie–Hawkins", "genton": "Genton"}
# Degrees from a parallel at which one sector of directions ends and the next begins. The first sector is narrow,
# because even a small step in latitude changes foF2 more than a long way east does.
SECTOR_EDGES = (10.0, 25.0, 45.0, 67.5)
DIRECTIONS = ("east-west", "oblique", "oblique", "oblique", "north-south")


@dataclass(frozen=True, eq=False)
class StationPairs:
    """The pairs of stations within the maximum lag, each with its bin."""

    first: Array
    second: Array
    distance: Array
    bin: Array
    edges: Array
    northing: Array | None = None  # the north-south part of each distance, if there is a set of bins for each sector

    @classmethod
    def within(cls, distances: Array, max_lag: float | None, bins: int = DEFAULT_BINS) -> "StationPairs":
        """Bins are of equal width from zero to `max_lag`: by default 1.4, or the network's width if that is less."""
        if len(distances) < 2:
            raise InputError("A variogram compares stations, so it needs at least two. Select more stations.")
        bins = require_whole_number("The number of bins", bins)
        if not 1 <= bins <= 200:
            raise InputError(f"The number of bins is {bins}. Choose from 1 to 200.")
        if max_lag is None:
            max_lag = usable_lag(distances, DEFAULT_MAX_LAG)
        max_lag = require_lag(max_lag)
        index = np.arange(len(distances))
        upper = index[:, None] < index
        first, second = np.nonzero(upper & (distances <= max_lag))
        if not first.size:
            closest = distances[upper].min()
            raise InputError(
                f"No two stations are within the maximum lag of {kilometres(max_lag)}. The closest pair is "
                f"{kilometres(closest)} apart (chord {closest:.4g}), so choose a larger lag."
            )
        distance = distances[first, second]
        numbers = np.minimum((distance * (bins / max_lag)).astype(int), bins - 1)
        return cls(first, second, distance, numbers, np.arange(bins + 1) * (max_lag / bins))

    def by_direction(self, latitude: Array) -> "StationPairs":
        """The same pairs, with each bin split by the angle between a pair and the parallels."""
        arcs = 2 * np.arcsin(np.minimum(self.distance / 2, 1))
        sines = np.minimum(ratio(np.radians(np.abs(latitude[self.first] - latitude[self.second])), arcs, 0.0), 1)
        sectors = np.searchsorted(np.sin(np.radians(SECTOR_EDGES)), sines)
        return replace(self, bin=sectors * (len(self.edges) - 1) + self.bin, northing=sines * self.distance)

    @cached_property
    def centres(self) -> Array:
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        return middles if self.northing is None else np.tile(middles, len(DIRECTIONS))

    def total(self, by_pair: Array) -> Array:
        """Sum a number for each pair into the bins."""
        return np.bincount(self.bin, by_pair, len(self.centres))


def require_lag(max_lag: float) -> float:
    """Refuse a maximum lag that is no chord, such as one in km."""
    remedy = "Give the maximum lag as a chord from 0 to 2, which is km / 6,371."
    lag = require_number(Option("max_lag"), max_lag, remedy)
    if 0 < lag <= np.pi:  # up to π is let through, since the 2017 paper calls its lags radians
        return lag
    advice: tuple[str | Option, ...] = (remedy,)
    if np.pi < lag <= 2 * EARTH_RADIUS_KM:
        chord = float(f"{lag / EARTH_RADIUS_KM:.3g}")
        advice += (f" For {lag:,g} km, write ", Option("max_lag", (chord,)), ".")
    given = Advice(Topic.CHORD, (described(max_lag),), lag)
    raise InputError(Message(Option("max_lag"), " cannot be ", given, ". ", Advice(Topic.LAG_AS_CHORD, advice)))


def usable_lag(distances: Array, max_lag: float) -> float:
    """Keeps a regional network's pairs from all falling into the first bin."""
    return min(max_lag, float(distances.max())) or max_lag


@dataclass(frozen=True, eq=False, repr=False)
class EmpiricalVariogram(Result):
    """The semivariance γ in each distance bin that holds data, from `empirical_variogram`.

    Attributes
    ----------
    lags : array, bins
        The mean distance of each bin's differences, as a chord on the unit sphere (km / 6,371).
    semivariance : array, bins
        In the values' unit squared.
    counts : array, bins
        The number of differences in each bin.
    pair_counts : array, bins
        The number of station pairs in each bin.
    weights : array, bins
        Each bin's weight in a fit. They sum to one.
    estimator : str
        "matheron", "cressie" or "genton".
    pairs : StationPairs
        The pairs within the maximum lag: the rows `first` and `second`, their `distance` and their `bin`.
    pair_semivariance : array, pairs
        Each pair's own γ; NaN for a pair that shares no month.
    pair_overlap : array, pairs
        The number of differences that each pair gave.
    quantity : Quantity
        What was measured, and its unit.
    drift : str or None
        What was taken out of each month first, as in `VariogramModel`.
    directions : array of str, bins, or None
        With ``directional=True``: "east-west" within 10° of a parallel, "north-south" within 22.5° of a meridian,
        or else "oblique".
    northings : array, bins, or None
        With ``directional=True``: the north-south part of each bin's lag (RMS), as a chord.

    Examples
    --------
    >>> from ionotrend.core import empirical_variogram, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> list(empirical_variogram(records).to_frame().columns)
    ['lag', 'semivariance', 'count', 'pairs']
    """

    lags: Array  # mean distance of the bin's differences
    semivariance: Array
    counts: Array  # differences in the bin
    pair_counts: Array  # station pairs in the bin
    weights: Array  # of each bin in a fit, summing to one
    estimator: str
    pairs: StationPairs
    pair_semivariance: Array  # NaN for a pair that shares no month
    pair_overlap: Array  # differences that each pair gave
    quantity: Quantity = UNNAMED  # of the values, so γ is in its unit squared
    simulation_label: str = ""
    drift: str | None = None
    directions: Array | None = None
    northings: Array | None = None

    @property
    def max_lag(self) -> float:
        """The end of the last bin, as a chord."""
        return float(self.pairs.edges[-1])

    def to_frame(self) -> pd.DataFrame:
        """A row for each bin: lag (a chord), semivariance, count and pairs, and its direction if it has one."""
        columns = {"lag": self.lags, "semivariance": self.semivariance, "count": self.counts, "pairs": self.pair_counts}
        return pd.DataFrame(columns if self.directions is None else columns | {"direction": self.directions})

    def _summary(self) -> list[str]:
        if self.directions is None:
            course = self._course(np.arange(len(self.lags)))
        else:
            sides = {name: np.flatnonzero(self.directions == name) for name in (DIRECTIONS[0], DIRECTIONS[-1])}
            courses = [f"{self._course(bins)} {name}" for name, bins in sides.items() if bins.size]
            course = ", and ".join(courses) or "is known only in oblique directions"
        without = f" without {DRIFTS[self.drift]}" if self.drift else ""
        return [
            f"Empirical variogram of {self.quantity.name}{without}: the semivariance {course}",
            f"{ESTIMATORS[self.estimator]} estimator, from {counted(int(self.pair_counts.sum()), 'station pair')} "
            f"in {counted(len(self.lags), 'bin')}, up to a lag of {self.max_lag:.3g} ({kilometres(self.max_lag)})",
        ]

    def _course(self, bins: Array) -> str:
        unit = power_of(self.quantity.unit, "²")
        nearest, farthest = (
            f"{self.semivariance[end]:.3g} {unit}".rstrip() + f" at {kilometres(self.lags[end])}"
            for end in bins[[0, -1]]
        )
        return f"goes from {nearest} to {farthest}" if len(bins) > 1 else f"is {nearest}"


def empirical_variogram(
    records: Records,
    max_lag: float | None = None,
    *,
    bins: int = DEFAULT_BINS,
    estimator: str = "matheron",
    drift: str | None = None,
    directional: bool = False,
) -> EmpiricalVariogram:
    """The functional variogram, from every difference between two stations in the same month.

    Differences are pooled in each bin, never averaged over time first (Gromenko, Kokoszka and Sojka 2017,
    section 3.3). Matheron's and Cressie's estimators are eqs. 4.7 and 4.8 of Gromenko et al. (2012), halved to give γ.

    Parameters
    ----------
    records : Records
        The curves, or what stands for them: a DataFrame, an xarray object, prepared curves or a read session.
    max_lag : float, optional
        The largest distance used, as a chord on the unit sphere (km / 6,371). By default 1.4, or the network's
        width if that is less.
    bins : int
        The number of bins, from 1 to 200, of equal width from zero to `max_lag`.
    estimator : {"matheron", "cressie", "genton"}
        The estimator of the semivariance. The last two resist outliers.
    drift : {"latitude", "dip", "equatorial"}, optional
        Take this out of each month by least squares, and describe what is left. See `VariogramModel`.
    directional : bool
        Split each bin by direction. `fit_variogram` then fits an east-west and a north-south range.

    Returns
    -------
    EmpiricalVariogram
        The bins that hold data.

    Examples
    --------
    >>> from ionotrend.core import empirical_variogram, simulated_network
    >>> records = simulated_network().select(years=(1980, 1989))
    >>> empirical_variogram(records, max_lag=1.4)
    Empirical variogram of foF2: the semivariance goes from 0.0805 MHz² at 340 km to 0.674 MHz² at 8,608 km
    Matheron estimator, from 1,232 station pairs in 14 bins, up to a lag of 1.4 (8,919 km)
    """
    records = require_records(records, "empirical_variogram")
    pairs = StationPairs.within(records.distances, max_lag, bins)
    require_drift(drift)
    if yes_or_no("directional", directional):
        pairs = pairs.by_direction(records.latitude)
    points = curve_variogram(Drift.of(records, drift).residuals if drift else records.values, pairs, estimator)
    return replace(points, quantity=records.quantity, simulation_label=records.simulation_label, drift=drift)


def curve_variogram(values: Array, pairs: StationPairs, estimator: str = "matheron") -> EmpiricalVariogram:
    require_choice("variogram estimator", estimator, ESTIMATORS)
    squares, overlap = pair_sums(values, pairs)
    robust = None if estimator == "matheron" else robust_semivariance(values, pairs, estimator)
    return _binned(pairs, estimator, squares, overlap, robust)


def robust_semivariance(values: Array, pairs: StationPairs, estimator: str) -> Array:
    """γ by "genton" or "cressie" in every bin, and zero in the empty ones."""
    if estimator == "genton":
        members = (pairs.bin == number for number in range(len(pairs.centres)))
        differences = (values[pairs.first[member]] - values[pairs.second[member]] for member in members)
        return np.array([genton(inside[~np.isnan(inside)]) for inside in differences])
    return cressie_hawkins(pairs.total(_root_sums(values, pairs)), pairs.total(pair_sums(values, pairs)[1]))


def norm_variogram(squared_norms: Array, pairs: StationPairs, estimator: str = "matheron") -> EmpiricalVariogram:
    """The variogram of any objects, from their matrix of squared distances (Gromenko et al. 2012, section 3)."""
    require_choice("variogram estimator", estimator, ESTIMATORS)
    if estimator == "genton":
        raise InputError("Genton's estimator needs signed differences, and CM2 has only norms. Choose another.")
    squares = np.maximum(squared_norms[pairs.first, pairs.second], 0)
    ones = np.ones(len(squares))
    robust = cressie_hawkins(pairs.total(squares**0.25), pairs.total(ones)) if estimator == "cressie" else None
    return _binned(pairs, estimator, squares, ones, robust)


def pair_sums(values: Array, pairs: StationPairs) -> tuple[Array, Array]:
    """Each pair's sum of squared differences and number of shared months, from three matrix products."""
    # Taking one observed value from each month changes no difference, and keeps large values from cancelling.
    centred = values - np.fmax.reduce(values, axis=0)
    observed = ~np.isnan(centred)
    np.fmin(centred, 0.0, out=centred)  # nothing is above the maximum, so this only turns NaN into zero
    cross = centred @ centred.T
    own = np.square(centred, out=centred) @ observed.T.astype(float)
    counting = observed.astype(np.float32)  # exact for any number of months that there can be
    forward, backward = pairs.first * len(values) + pairs.second, pairs.second * len(values) + pairs.first
    size = own.take(forward) + own.take(backward)
    squares = size - 2 * cross.take(forward)
    return np.where(squares > 1e-14 * size, squares, 0.0), (counting @ counting.T).take(forward).astype(float)


def fit_weights(counts: Array, centres: Array) -> Array:
    """Differences over squared distance, because short lags decide the stations' weights."""
    weights = counts / centres**2
    return ratio(weights, weights.sum(axis=-1, keepdims=True), otherwise=0.0)


def _root_sums(values: Array, pairs: StationPairs) -> Array:
    sums = np.empty(len(pairs.first))
    for start in range(0, len(sums), 2048):  # in pieces, to bound the memory
        piece = slice(start, start + 2048)
        sums[piece] = np.nansum(np.sqrt(np.abs(values[pairs.first[piece]] - values[pairs.second[piece]])), axis=1)
    return sums


def _binned(
    pairs: StationPairs, estimator: str, squares: Array, overlap: Array, robust: Array | None
) -> EmpiricalVariogram:
    counts = pairs.total(overlap)
    filled = counts > 0
    if not filled.any():
        raise InputError(
            "No two stations within the maximum lag were observed in the same month, so there is no variogram. "
            "Select more stations or years, or choose a larger lag."
        )
    counts = counts[filled]
    semivariance = pairs.total(squares)[filled] / (2 * counts) if robust is None else robust[filled]
    points = EmpiricalVariogram(
        lags=pairs.total(overlap * pairs.distance)[filled] / counts,
        semivariance=semivariance,
        counts=counts.astype(int),
        pair_counts=pairs.total(overlap > 0)[filled].astype(int),
        weights=fit_weights(counts, pairs.centres[filled]),
        estimator=estimator,
        pairs=pairs,
        pair_semivariance=ratio(squares, 2 * overlap),
        pair_overlap=overlap.astype(int),
    )
    if pairs.northing is None:
        return points
    northward, whole = (pairs.total(overlap * length**2)[filled] for length in (pairs.northing, pairs.distance))
    return replace(
        points,
        weights=_relative_weights(points),
        directions=np.repeat(DIRECTIONS, len(pairs.edges) - 1)[filled],
        northings=points.lags * np.sqrt(ratio(northward, whole, otherwise=0.0)),
    )


def _relative_weights(points: EmpiricalVariogram) -> Array:
    """One direction may have ten times the semivariance of the other, and would otherwise decide the whole fit.

    So a bin's misfit counts as a share of its semivariance (Cressie 1985), or of the lower quartile's if that is more.
    """
    sizes = np.maximum(points.semivariance, np.quantile(points.semivariance, 0.25))
    weights = points.weights * (np.square(sizes.min() / sizes) if sizes.min() > 0 else 1.0)
    return np.asarray(weights / weights.sum())
