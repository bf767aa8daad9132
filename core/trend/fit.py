"""Fits a long-term trend."""

import numpy as np

from ionotrend.core.errors import require_choice
from ionotrend.core.records import Records
from ionotrend.core.trend.design import build_design
from ionotrend.core.trend.equations import least_squares
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.terms import DEFAULT_TERMS, Terms

TREND_METHODS = ("ols",)
OLS_CAVEAT = "Least squares treats every value as independent, so this interval is far too narrow."


def fit_trend(
    records: Records, method: str = "ols", model: int | None = None, *, terms: Terms = DEFAULT_TERMS
) -> TrendFit:
    """Fit a linear trend by least squares (Gromenko, Kokoszka and Sojka 2017, eqs. 3.26 and 3.27)."""
    require_choice("trend method", method, TREND_METHODS)
    start = least_squares(build_design(records, model, terms, full=model is None))
    errors = np.sqrt(start.solution.variances() * start.solution.squared_error / start.degrees_of_freedom)
    return TrendFit(method, model, start.design, start.solution.coefficients, errors, _warnings=(OLS_CAVEAT,))
