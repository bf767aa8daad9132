"""What a station should have read, given its own response to the Sun and the seasons, and what its neighbours read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ionotrend.core.arrays import Array, observed_mean
from ionotrend.core.errors import InputError
from ionotrend.core.homogeneity.flux import Flux
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import FEWEST_BINS, fit_variogram
from ionotrend.core.spatial.variogram import StationPairs, curve_variogram

PRIOR_MONTHS = 2.0  # with which a station's response is drawn towards the network's, so that a short record has one
FEWEST_AT_ONCE = 3  # of two stations that disagree, neither can be blamed
SMALLEST_NUGGET = 0.1  # of the variance
WILD = 4.0  # robust standard deviations from the month's median; no more is passed on to the neighbours
QUICK_SWEEPS, SWEEPS = 6, 3  # with the month's median in place of kriging, and then with kriging
MOST_REMEMBERED = 3e7  # numbers in the months' kriging matrices; beyond that they are worked out each time
MOSTLY = 0.55  # the share of the stations in a month, above which it is cheaper to work from those that are absent

Breaks = Mapping[int, Sequence[int]]  # by station's row: the first column at each new level


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each array is stations x months, in the records' unit, with NaN where a station has no value to judge.

    Attributes
    ----------
    expected : array
        The station's own response and levels, plus the departure that the others' departures krige there.
    difference : array
        The values less `expected`.
    spread : array
        The standard deviation that is expected of the difference, up to a factor for each station. It is NaN in a
        month with too few stations to compare.
    scatter : array, months
        The part of `spread` that all stations share, about one.
    levels : array
        The part of `expected` that comes from breaks, which is zero before a station's first.
    """

    expected: Array
    difference: Array
    spread: Array
    scatter: Array
    levels: Array


class Neighbours:
    """Holds what stays the same while different breaks are tried: the terms, and the covariance between stations."""

    def __init__(self, records: Records, breaks: Breaks, flux: Flux) -> None:
        """The records must have no value in a month that the flux lacks."""
        self.records = records
        self.flux = flux
        self.terms = _response_terms(records, flux)  # (months, terms): what a station's own fit takes out
        self._weights = records.observed * 1.0
        self._grams = np.tensordot(self._weights, self.terms[:, :, None] * self.terms[:, None, :], axes=1)
        self._prior = np.diag([1e-9, *[PRIOR_MONTHS] * (self.terms.shape[1] - 1)])
        self._common, self._trend = self._network_response()
        residuals = records.values - self._own_fits(records.values - self._trend, breaks)[0] - self._trend
        self.covariance = _covariance(records, residuals)
        self.variability = robust_deviation(residuals)  # about each station's own fit
        self._scatter = _scatter_by_month(self.terms, residuals)
        size = float(np.square(records.observed.sum(axis=0)).sum())
        self._sets = list(self._patterns())
        self._remembered = None
        if size < MOST_REMEMBERED:
            self._remembered = [self._precision(np.flatnonzero(present)) for present, _ in self._sets]

    def compare(self, breaks: Breaks) -> Comparison:
        """Own fits and kriging take turns, so that what a region shares doesn't leak into one station's response."""
        values = self.records.values - self._trend
        kriged, variance = np.zeros(values.shape), np.full(values.shape, np.nan)
        for _ in range(QUICK_SWEEPS):
            kriged = self._monthly_medians(values - self._own_fits(values - kriged, breaks)[0])
        for _ in range(SWEEPS):
            residuals = values - self._own_fits(values - kriged, breaks)[0]
            limit = WILD * robust_deviation(residuals / self._scatter) * self._scatter
            usual = self._monthly_medians(residuals)
            kriged, variance = self._krige(np.clip(residuals, usual - limit, usual + limit))
        own, levels = self._own_fits(values - kriged, breaks)
        expected = np.where(self.records.observed, own + kriged + self._trend, np.nan)
        spread = np.sqrt(variance) * self._scatter
        return Comparison(expected, self.records.values - expected, spread, self._scatter, levels)

    def _monthly_medians(self, residuals: Array) -> Array:
        ordered, counts = np.sort(residuals, axis=0), self.records.observed.sum(axis=0)  # NaN goes last
        middle = np.take_along_axis(ordered, np.array([(counts - 1) // 2, counts // 2]), axis=0)
        return np.where(counts >= FEWEST_AT_ONCE, middle.mean(axis=0), 0)

    def _network_response(self) -> tuple[Array, Array]:
        """The coefficients that all stations share, and their common trend in each month."""
        records = self.records
        terms = np.column_stack([self.terms[:, 1:], (records.time - records.time.mean()) / 10])
        counts, sums = self._weights.sum(axis=1), self._weights @ terms
        # Each station's own level is taken out, so that stations which come and go make no trend.
        gram = terms.T @ (terms * self._weights.sum(axis=0)[:, None]) - sums.T @ (sums / counts[:, None])
        centred = np.nan_to_num(records.values - observed_mean(records.values, axis=1)[:, None])
        slopes = np.linalg.solve(gram + PRIOR_MONTHS * np.eye(len(gram)), centred.sum(axis=0) @ terms)
        return np.append(0.0, slopes[:-1]), slopes[-1] * terms[:, -1]

    def _own_fits(self, values: Array, breaks: Breaks) -> tuple[Array, Array]:
        """Each station's fitted values, and the part of them that its breaks give."""
        filled = np.nan_to_num(values)
        right_sides = filled @ self.terms + self._prior @ self._common
        fitted = np.linalg.solve(self._grams + self._prior, right_sides[:, :, None])[:, :, 0] @ self.terms.T
        levels = np.zeros(values.shape)
        for row, columns in breaks.items():
            steps = np.arange(values.shape[1])[:, None] >= np.array(columns)
            terms = np.column_stack([self.terms, steps])
            prior = np.diag([*self._prior.diagonal(), *[1e-9] * len(columns)])
            right_side = filled[row] @ terms + prior @ np.append(self._common, np.zeros(len(columns)))
            solution = np.linalg.solve(terms.T @ (terms * self._weights[row, :, None]) + prior, right_side)
            fitted[row], levels[row] = terms @ solution, steps @ solution[self.terms.shape[1] :]
        return fitted, levels

    def _patterns(self) -> Iterator[tuple[Array, Array]]:
        """For each set of stations that occurs, and has enough to compare: which they are, and its months."""
        months: dict[bytes, list[int]] = {}
        for month, present in enumerate(np.ascontiguousarray(self.records.observed.T)):
            months.setdefault(present.tobytes(), []).append(month)
        for pattern, columns in months.items():
            if (present := np.frombuffer(pattern, dtype=bool)).sum() >= FEWEST_AT_ONCE:
                yield present, np.array(columns)

    def _precision(self, rows: Array) -> Array:
        """Of these stations, under an unknown mean."""
        factor = lapack.dpotrf(self.covariance.take(rows, 0).take(rows, 1), lower=True)[0]
        root = lapack.dtrtri(factor, lower=True)[0]
        precision = root.T @ root
        totals = precision.sum(axis=1)
        return np.asarray(precision - np.outer(totals, totals / totals.sum()))

    @cached_property
    def _whole_precision(self) -> Array:
        return self._precision(np.arange(len(self.covariance)))

    def _krige(self, residuals: Array) -> tuple[Array, Array]:
        """Each residual from the others of its month, by ordinary kriging, with the variance of the error."""
        kriged, variances = np.zeros(residuals.shape), np.full(residuals.shape, np.nan)
        for place, (present, months) in enumerate(self._sets):
            rows = np.flatnonzero(present)
            cells = rows[:, None], months
            own = residuals[cells]
            if self._remembered is None and present.mean() > MOSTLY:
                diagonal, weighted = self._without_the_absent(present, own)
            else:
                precision = self._remembered[place] if self._remembered else self._precision(rows)
                diagonal, weighted = precision.diagonal(), precision @ own
            variances[cells] = variance = 1 / diagonal[:, None]
            kriged[cells] = own - variance * weighted
        return kriged, variances

    def _without_the_absent(self, present: Array, own: Array) -> tuple[Array, Array]:
        """The diagonal of the present stations' precision, and its product with their residuals.

        It is a Schur complement of the whole network's, which is far cheaper than an inverse if few are absent.
        """
        whole = self._whole_precision
        filled = np.zeros((len(whole), own.shape[1]))
        filled[present] = own
        absent = whole[~present]
        lost = solve_triangular(np.linalg.cholesky(absent[:, ~present]), absent, lower=True)
        diagonal = whole.diagonal() - np.square(lost).sum(axis=0)
        return diagonal[present], (whole @ filled - lost.T @ (lost @ filled))[present]


def robust_deviation(values: Array) -> float:
    """The standard deviation about zero that the median size implies, or zero if there are no values."""
    sizes = np.abs(values[~np.isnan(values)])
    return 1.4826 * float(np.median(sizes)) if sizes.size else 0.0


def _response_terms(records: Records, flux: Flux) -> Array:
    """A level, the flux on two time scales, and seasons that grow with it."""
    angle = 2 * np.pi * records.time
    waves = [] if records.yearly else [wave(cycles * angle) for cycles in (1, 2) for wave in (np.sin, np.cos)]
    if (series := flux.of(records)) is None:
        return np.column_stack([np.ones(len(angle)), *waves])
    # A month without flux has no values, so any number will do there.
    monthly, smooth = (np.nan_to_num((at(records.months) - 125) / 55) for at in (series.at, series.smoothed_at))
    solar = [monthly, monthly**2] if records.yearly else [monthly, monthly**2, smooth]
    return np.column_stack([np.ones(len(angle)), *solar, *waves, *(wave * smooth for wave in waves)])


def _covariance(records: Records, residuals: Array) -> Array:
    """Between the stations' residuals, with a diagonal of one. Without a variogram they are independent."""
    try:
        points = curve_variogram(residuals, StationPairs.within(records.distances, None))
        model = fit_variogram(points, "exponential" if len(points.lags) >= FEWEST_BINS else "flat")
    except InputError:
        return np.eye(len(residuals))
    # A variogram that rises without end has a huge sill, so the floor is taken from the semivariances themselves.
    scale = float(np.median(points.semivariance)) or 1.0
    nugget = max(SMALLEST_NUGGET - model.nugget / scale, 1e-6)
    return np.asarray(model.covariance(records.distances) / scale + nugget * np.eye(len(residuals)))


def _scatter_by_month(terms: Array, residuals: Array) -> Array:
    """How the stations' disagreement grows with solar activity and varies with the season, about one."""
    sizes = observed_mean(np.abs(residuals - np.nan_to_num(observed_mean(residuals, axis=0))), axis=0)
    known = ((~np.isnan(residuals)).sum(axis=0) >= FEWEST_AT_ONCE) & (sizes > 0)
    if known.sum() < 10 * terms.shape[1]:
        return np.ones(len(terms))
    fitted = terms @ np.linalg.lstsq(terms[known], np.log(sizes[known]), rcond=None)[0]
    return np.asarray(np.exp(np.clip(fitted - fitted[known].mean(), -1, 1)))
