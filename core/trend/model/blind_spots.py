"""What no fit can tell from a trend: a slow drift in a proxy, and slow noise that all the stations share.

Neither can be taken out. But the drift that would matter can be set beside those between real proxies, and the
residuals put a limit on the noise.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from ionotrend.core.arrays import Array, ratio
from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.solar import SolarSeries
from ionotrend.core.trend.model.design import Design
from ionotrend.core.trend.model.proxies import ProxyDrift, drift_against

UNSEEN_DRIFT = "A slow drift in any one proxy passes for a trend, and no fit can see it."
RULED_OUT = float(special.ndtri(0.95)) ** 2  # twice the fall in log-likelihood, for a one-sided test at 5%
FEWEST_CONTRASTS = 3  # among the yearly levels; one for each variance


@dataclass(frozen=True, eq=False)
class ErasingDrift:
    """The drift that would bring a trend to zero if it were added to the proxy, in that one's unit per decade.

    `others` are the real drifts of other proxies against it.
    """

    proxy: SolarSeries
    per_decade: float
    others: tuple[ProxyDrift, ...]

    @property
    def unit(self) -> str:
        return f"{self.proxy.unit or 'units'}/decade"

    @property
    def spread(self) -> float:
        """How fast the two proxies that differ most drift apart. NaN if there is only one."""
        if not self.others:
            return math.nan
        return float(np.ptp([0.0, *(other.per_decade for other in self.others)]))


def erasing_drift(design: Design, coefficients: Array, loaded: Iterable[SolarSeries]) -> ErasingDrift:
    """In the proxy with the most weight, to first order: a drift moves the trend by itself times the response."""
    assert design.weighing
    responses = design.responses() @ coefficients * design.response.scale
    heaviest = int(np.abs(responses).argmax())
    proxy = design.proxies[heaviest]
    response = responses[heaviest] * design.weighing.gains[design.weighing.proxies.index(proxy)]
    others = []
    for other in loaded:
        if other.name != proxy.name:
            with suppress(InputError):  # it shares too few of these months
                others.append(drift_against(other, proxy, design.records.years))
    return ErasingDrift(proxy, float(10 * coefficients[-1] * design.trend_scale / response), tuple(others))


@dataclass(frozen=True)
class SharedWalk:
    """The largest random walk, common to all the stations, that a fit's residuals allow.

    Attributes
    ----------
    step : float
        The standard deviation of a year's step, in the value's unit. Any larger is ruled out at 5%.
    trend_error : float
        The standard deviation that such a walk gives a trend, in the value's unit per year.
    """

    step: float
    trend_error: float


def largest_shared_walk(design: Design, coefficients: Array) -> SharedWalk | None:
    """None if too few years are left over once the trend and the Sun are fitted, or if the fit is exact."""
    years = np.flatnonzero(design.yearly_counts.any(axis=1))
    contrasts, sampling, levels = _yearly_contrasts(design, coefficients, years)
    if len(levels) < FEWEST_CONTRASTS or levels.std() < 1e-9:
        return None
    walk = np.minimum.outer(years, years) * 1.0  # its covariance, for steps of one
    step = _upper_limit(levels, contrasts.T @ walk @ contrasts, sampling) * design.response.scale
    slope = (years - years.mean()) / (len(years) * years.var())
    return SharedWalk(step, step * math.sqrt(slope @ walk @ slope))


def _yearly_contrasts(design: Design, coefficients: Array, years: Array) -> tuple[Array, Array, Array]:
    """What the offsets, the trend and the slow solar terms cannot take up of the residuals' shared yearly levels.

    Returns the contrasts as years x contrasts, the shape of their sampling covariance, and their values.
    """
    counts = design.yearly_counts[years]  # (years, stations)
    residuals = np.nan_to_num(design.residuals(coefficients))
    sums = residuals.reshape(len(residuals), -1, 12).sum(axis=2).T[years]
    # The levels are fitted beside new offsets, since the fit's own have taken up part of any walk.
    shares = ratio(counts, counts.sum(axis=0), 0.0)
    information = np.diag(counts.sum(axis=1)) - shares @ counts.T
    sampling = np.linalg.pinv(information, rcond=1e-9, hermitian=True)
    levels = sampling @ (sums.sum(axis=1) - shares @ sums.sum(axis=0))

    per_month = design.observed.sum(axis=0).reshape(-1, 12)[years]
    fitted = [years - years.mean()]
    for column in design.columns:
        solar = column.per_index is not None or column.weighs
        if solar and column.position is None and (column.slow or design.records.yearly):
            fitted.append(np.average(column.values.reshape(-1, 12)[years], axis=1, weights=per_month))
    unknowable = linalg.null_space(information, rcond=1e-9)  # the mean level of each set of overlapping stations
    contrasts = linalg.null_space(np.vstack([unknowable.T, *fitted]))
    return contrasts, contrasts.T @ sampling @ contrasts, contrasts.T @ levels


def _upper_limit(levels: Array, walk: Array, sampling: Array) -> float:
    """By the profile of the restricted likelihood, over a walk, independent years and sampling noise.

    Noise that lasts a few years counts towards the walk, which errs towards a higher limit.
    """
    size = float(np.sqrt(np.mean(levels**2)))
    steps = size * np.geomspace(1e-3, 30, 120)
    variances = size**2 * np.geomspace(1e-3, 4, 60)  # of the other two together
    sampling = sampling / sampling.diagonal().mean()
    deviances = []
    for share in (0.0, 0.3, 0.6, 0.9):
        other = (1 - share) * np.eye(len(levels)) + share * sampling
        roots, vectors = linalg.eigh(walk, other)
        totals = steps[:, None, None] ** 2 * roots + variances[:, None]  # (steps, variances, contrasts)
        deviance = (np.log(totals) + (vectors.T @ levels) ** 2 / totals).sum(axis=2)
        deviances.append(deviance.min(axis=1) + np.linalg.slogdet(other)[1])
    profile = np.min(deviances, axis=0)
    best = int(profile.argmin())
    return float(np.interp(profile[best] + RULED_OUT, np.maximum.accumulate(profile[best:]), steps[best:]))
