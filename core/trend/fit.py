"""Fits a long-term trend."""

import numpy as np

from ionotrend.core.errors import require_choice
from ionotrend.core.records import Records
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, require_lag, usable_lag
from ionotrend.core.trend.calibrated import fit_calibrated, pool_covariance
from ionotrend.core.trend.design import build_design
from ionotrend.core.trend.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.ordinary import LeastSquares, least_squares
from ionotrend.core.trend.published import fit_published
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.terms import DEFAULT_TERMS, Terms

TREND_METHODS = {"calibrated": "Calibrated", "published": "Published", "ols": "Least squares"}
OLS_CAVEAT = "Least squares treats every value as independent, so this interval is far too narrow."


def fit_trend(
    records: Records,
    method: str = "calibrated",
    model: int | None = None,
    max_lag: float = DEFAULT_MAX_LAG,
    *,
    terms: Terms = DEFAULT_TERMS,
    options: CovarianceOptions = DEFAULT_OPTIONS,
) -> TrendFit:
    """Fit one linear trend to all the stations.

    "ols" and "published" are eqs. 3.26-3.27 and Algorithm 3.1 of Gromenko, Kokoszka and Sojka (2017). Only
    "calibrated" gives an interval that holds its level.

    `model` is 1 to 10 from that paper's Table 3, or None for the default terms: an offset for each station, and solar
    and seasonal terms that vary with position. The calibrated interval rests on those, so there a model adds its
    field terms to them. `max_lag` is the chord up to which the residuals' variogram is fitted.
    """
    start, lag = prepare(records, method, model, max_lag, terms)
    if method == "calibrated":
        return fit_calibrated(start, model, pool_covariance(start, lag, options))
    if method == "published":
        return fit_published(start, model, lag, options)
    errors = np.sqrt(start.solution.variances() * start.solution.squared_error / start.degrees_of_freedom)
    return TrendFit(method, model, start.design, start.solution.coefficients, errors, _warnings=(OLS_CAVEAT,))


def prepare(
    records: Records, method: str, model: int | None, max_lag: float, terms: Terms
) -> tuple[LeastSquares, float]:
    """The least-squares fit from which every method starts, and the maximum lag that suits the network."""
    require_choice("trend method", method, TREND_METHODS)
    require_lag(max_lag)
    design = build_design(records, model, terms, full=model is None or method == "calibrated")
    return least_squares(design), usable_lag(design.records.distances, max_lag)
