"""Straightforward implementations to measure against. They are written as well as a careful user would write them."""

import warnings

import gstools
import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import curve_fit

from ionotrend.core.geophysics.magnetic import field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.records.edits import month_number

SHAPES = {"exponential": lambda h: np.exp(-h), "gaussian": lambda h: np.exp(-(h**2))}


def gstools_variogram(records, edges):
    """GSTools bins by arc, so the chords' edges are converted."""
    arcs = 2 * np.arcsin(edges / 2)
    centres, semivariance = gstools.vario_estimate(
        (records.latitude, records.longitude), records.values.T, arcs, latlon=True
    )
    gstools.Exponential(latlon=True).fit_variogram(centres, semivariance, nugget=True)
    return semivariance


def gstools_maps(records, model, field):
    """Universal kriging with variances, on the same grids."""
    assert (model.family, model.anisotropy, model.drift) == ("exponential", 1, "latitude")
    peer = gstools.Exponential(latlon=True, var=model.partial_sill, nugget=model.nugget, len_scale=model.range)
    maps = []
    for month in field.months:
        values = records.values[:, month_number(month) - records.first_month]
        known = ~np.isnan(values)
        places = records.latitude[known], records.longitude[known]
        kriging = gstools.krige.Universal(peer, places, values[known], [lambda north, east: north])
        maps.append(kriging.structured((field.latitude, field.longitude))[0])
    return np.array(maps)


def one_fit(family, lags, semivariance, weights, nugget=True, max_lag=1.4):
    """Nugget, partial sill, range and squared error."""
    used, top = weights > 0, semivariance.max()
    x, y, sigma = lags[used], semivariance[used] / top, weights[used] ** -0.5

    def model(distance, *free):
        floor, rise, reach = free if nugget else (0, *free)
        return floor + rise * (1 - SHAPES[family](distance / reach))

    start, low, high = ([0.1, 0.7, 0.3], [0, 0, 0.01 * max_lag], [np.inf, np.inf, 3 * max_lag])
    first = int(not nugget)
    with warnings.catch_warnings(action="ignore"):
        found = curve_fit(model, x, y, start[first:], sigma, bounds=(low[first:], high[first:]), max_nfev=2000)[0]
    floor, rise, reach = found if nugget else (0, *found)
    return floor * top, rise * top, reach, top**2 * np.sum(((model(x, *found) - y) / sigma) ** 2)


def dense_published(records, rounds):
    """Model 4 by Algorithm 3.1, forming and factorising each year's whole covariance, for the same number of rounds."""
    rows, columns = np.nonzero(records.observed)
    months, values = records.months[columns], records.values[rows, columns]
    field = field_terms(records.latitude, records.longitude, records.months)["H"][rows, columns]
    terms = np.column_stack(
        [np.ones(len(rows)), solar_series().at(months) / 100, field / 1e4, records.time[columns] - 1985]
    )
    years = [np.flatnonzero(months // 12 == year) for year in np.unique(months // 12)]
    coefficients = np.linalg.lstsq(terms, values)[0]
    for _ in range(rounds):
        residuals, gram, right = values - terms @ coefficients, np.zeros((4, 4)), np.zeros(4)
        for cells in years:
            covariance = _dense_year(records, rows[cells], months[cells] % 12, residuals[cells])
            solved = cho_solve(cho_factor(covariance, check_finite=False), terms[cells], check_finite=False)
            gram, right = gram + solved.T @ terms[cells], right + solved.T @ values[cells]
        coefficients = np.linalg.solve(gram, right)
    return coefficients[-1], np.sqrt(np.linalg.inv(gram)[-1, -1])


def _dense_year(records, rows, months, residuals):
    (stations, station), (present, month) = np.unique(rows, return_inverse=True), np.unique(months, return_inverse=True)
    grid = np.full((len(stations), len(present)), np.nan)
    grid[station, month] = residuals
    distances = records.distances[np.ix_(stations, stations)]
    first, second = np.nonzero(np.triu(distances <= 1.4, k=1))
    squares, bins = (grid[first] - grid[second]) ** 2, np.minimum((distances[first, second] / 0.1).astype(int), 13)
    overlap = (~np.isnan(squares)).sum(axis=1)
    counts = np.bincount(bins, overlap, 14)
    lags, semivariance = (
        np.bincount(bins, part, 14) / np.maximum(counts, 1)
        for part in (overlap * distances[first, second], np.nansum(squares, axis=1) / 2)
    )
    fits = {family: one_fit(family, lags, semivariance, 1.0 * (counts > 0)) for family in SHAPES}
    family = min(fits, key=lambda name: fits[name][3])
    _, partial_sill, reach, _ = fits[family]

    filled, mask = np.nan_to_num(grid), 1.0 * ~np.isnan(grid)
    eigenvalues, axes = np.linalg.eigh(filled.T @ filled / np.maximum(mask.T @ mask, 1))
    eigenvalues = np.maximum(eigenvalues, 0)
    temporal = (axes * eigenvalues / eigenvalues.sum()) @ axes.T
    spatial = partial_sill * SHAPES[family](distances / reach)
    covariance = spatial.take(station, 0).take(station, 1) * temporal.take(month, 0).take(month, 1)
    variance = residuals @ residuals / (len(residuals) - 1)
    np.fill_diagonal(covariance, np.maximum(variance, covariance.diagonal() + 0.05 * variance))
    return covariance
