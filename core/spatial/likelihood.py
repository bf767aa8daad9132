"""Restricted maximum likelihood for many scalar fields at once, on a grid of models."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ionotrend.core.arrays import Array
from ionotrend.core.records import Records
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.spectra import spectrum

RANGES = np.geomspace(0.02, 1.5, 12)  # as shares of the network's width
NUGGET_SHARES = np.array([0.001, 0.02, 0.1, 0.25, 0.5, 0.75, 1.0])
SHAPES = list(itertools.product(("exponential", "gaussian"), RANGES.tolist()))


class LikelihoodFits(NamedTuple):
    shape: Array  # index into SHAPES
    share: Array  # index into NUGGET_SHARES
    sill: Array

    def model(self, records: Records, field: int) -> VariogramModel:
        (family, reach), nugget = SHAPES[self.shape[field]], float(NUGGET_SHARES[self.share[field]] * self.sill[field])
        return VariogramModel(family, nugget, float(self.sill[field]) - nugget, reach * _width(records))


def _width(records: Records) -> float:
    return float(records.distances.max()) or 1.0


def _shapes(records: Records) -> Iterator[tuple[Array, Array]]:
    """For each shape: the variances of the contrasts under each nugget, and the contrasts."""
    for family, reach in SHAPES:
        values, contrasts = spectrum(records, family, reach * _width(records), contrasts=True)
        yield (1 - NUGGET_SHARES[:, None]) * values + NUGGET_SHARES[:, None], contrasts


def fit_and_score(records: Records, fields: Array, regressors: Array) -> tuple[LikelihoodFits, Array]:
    """Fit each field with a constant mean, and give the GLS score statistic for adding the regressors."""
    count, freedom = fields.shape[1], len(fields) - 1
    lowest, columns = np.full(count, np.inf), np.arange(count)
    fits, scores = LikelihoodFits(np.zeros(count, int), np.zeros(count, int), np.zeros(count)), np.zeros(count)
    for shape, (variances, contrasts) in enumerate(_shapes(records)):
        rotated, others = contrasts @ fields, contrasts @ regressors
        sills = np.maximum((1 / variances) @ np.square(rotated) / freedom, 1e-300)
        deviances = freedom * np.log(sills) + np.log(variances).sum(axis=1, keepdims=True)
        share = deviances.argmin(axis=0)
        better = np.flatnonzero(deviances[share, columns] < lowest - 1e-9)
        share = share[better]
        lowest[better], fits.sill[better] = deviances[share, better], sills[share, better]
        fits.shape[better], fits.share[better] = shape, share
        directions = np.linalg.qr(others / np.sqrt(variances)[:, :, None])[0] / np.sqrt(variances)[:, :, None]
        explained = np.square(directions.transpose(0, 2, 1) @ rotated).sum(axis=1)
        scores[better] = explained[share, better] / fits.sill[better]
    return fits, scores
