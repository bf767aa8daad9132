"""How far a window's trend moves without each run of years, by updating its fit in place of solving it again.

Without a run, the normal matrix A loses that run's part H, and the coefficients move by -(A - H)⁻¹ g, where g is the
run's regressors times its residuals. A run takes most from a few directions: the level, the slow terms and the trend.
Within those the equations are solved exactly. In all others the run is taken to hold little more than its share of
the years. The jackknife's error then comes out within a few per cent, so single precision serves, at twice the speed.
"""

import numpy as np
from scipy.linalg import blas, lapack

from ionotrend.core.arrays import Array
from ionotrend.core.trend.model.design import Design
from ionotrend.core.trend.solving.equations import RESPONSE

# An update is trusted if the other directions bear no more than this share of the trend's variance without the run,
MOST_NEGLECTED = 0.02
MOST_INFLATION = 100  # and if that variance is at most this many times the fit's own.
ROUNDING = 1e-6  # what single precision can lose of a sum of squares


class Updates:
    """What the windows of one design share. `totals` are the running sums of the years' Gram matrices."""

    def __init__(self, design: Design, totals: Array) -> None:
        self.grams: Array = np.empty(totals[1:].shape, dtype=np.float32)
        np.subtract(totals[1:], totals[:-1], out=self.grams)
        # The first direction is the level of all the stations. A row is left for each window's own.
        self.slow = _slow_unknowns(design)
        places = np.arange(design.size)
        rows = [places < design.offset_count, places == self.slow[:, None], np.zeros(design.size)]
        self.directions = np.vstack(rows).astype(np.float32)
        self.products = self.directions @ self.grams

    def shifts(self, years: slice, used: Array, factor: Array, shares: Array) -> Array:
        """The trend without each run, less the window's. It is NaN for a run that has to be refitted.

        Parameters
        ----------
        years : slice
            The window's, among those with data.
        used : array (unknowns + 1,)
            The rows of the whole Gram matrix that the window has.
        factor : array (unknowns + 1, unknowns + 1)
            What `factorise_part` gives for those.
        shares : array (runs, years)
            How much of each year each run covers.
        """
        unknowns = used[:RESPONSE]
        sides = np.zeros((len(unknowns), 2))
        sides[-1, 0] = 1
        sides[:, 1] = -factor[RESPONSE, :RESPONSE]
        # The weights of the columns that give time with the other terms taken out, and that give the residuals.
        sums = np.zeros((2, self.grams.shape[1]), dtype=np.float32)
        sums[:, unknowns] = lapack.dtrtrs(factor[:, :RESPONSE], sides, lower=True, trans=1)[0].T
        sums[0, self.slow] = 0  # these are directions already
        sums[1, RESPONSE] = 1
        of_sums = (self.grams[years, None] @ sums[:, :, None])[..., 0].take(unknowns, axis=2)

        directions = self.directions.take(unknowns, axis=1)
        directions[-1] = sums[0, unknowns]
        products = self.products[years].take(unknowns, axis=2)
        products[:, -1] = of_sums[:, 0]
        products[:, ~directions.any(axis=1)] = 0  # terms that this window goes without
        root = factor[:RESPONSE, :RESPONSE].astype(np.float32)
        return _shifts(root, directions, products, of_sums[:, 1], shares.astype(np.float32))


def _shifts(root: Array, directions: Array, products: Array, scores: Array, shares: Array) -> Array:
    """`root` is A's Cholesky factor. Each year has `products`, the directions times its H, and `scores`, its g."""
    years, count, unknowns = products.shape
    kept = ((1 - shares) @ products.reshape(years, -1)).reshape(-1, count, unknowns)  # the directions times A - H
    reduced = (kept.reshape(-1, unknowns) @ directions.T).reshape(-1, count, count)
    diagonals = reduced.reshape(len(shares), -1)[:, :: count + 1]
    diagonals += ROUNDING * diagonals[0] + 1e-20  # the directions may repeat each other

    # With e for the unit vector of time, the shift is -e' (A - H)⁻¹ g. Both e and g are solved for.
    sides = np.zeros((len(shares), 2, unknowns), dtype=np.float32)
    sides[:, 0, -1] = 1
    sides[:, 1] = -shares @ scores
    along = (sides.reshape(-1, unknowns) @ directions.T).reshape(-1, 2, count)
    solved = np.linalg.solve(reduced, along.mT)  # (runs, directions, 2)
    variances, shifts = (directions[:, -1] @ solved).T

    # What is left of the two sides lies in the other directions.
    left = (sides - solved.mT @ kept).reshape(-1, unknowns)
    white = blas.strsm(1.0, root, left, side=1, lower=True, trans_a=1).T
    of_time = white[:, ::2]
    of_scores = white[:, 1::2]
    neglected = np.square(of_time).sum(axis=0)
    missed = (of_time * of_scores).sum(axis=0)
    # The share is squared, since what is left lies mostly where the run holds more than its share.
    shifts = shifts + missed / (1 - shares.sum(axis=1) / years) ** 2
    doubts = np.abs(neglected / variances)
    trusted = (doubts <= MOST_NEGLECTED) & (variances * root[-1, -1] ** 2 <= MOST_INFLATION)
    if doubts.mean() > MOST_NEGLECTED / 2:  # as in a sparse network, where many small errors add up
        trusted[:] = False
    return np.where(trusted, shifts.astype(float), np.nan)


def _slow_unknowns(design: Design) -> Array:
    """Those of the columns that all stations share, and that vary from year to year. Time is always one."""
    slow = []
    for place, column in enumerate(design.columns, design.offset_count):
        by_year = column.values.reshape(-1, 12)
        if column.position is None and by_year.mean(axis=1).var() > by_year.var() / 4:
            slow.append(place)
    return np.array(slow)
