"""Fits a long-term trend."""

from dataclasses import replace
from functools import partial

from ionotrend.core.checks import one_of, refusal
from ionotrend.core.records import Records, require_records
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, require_lag, usable_lag
from ionotrend.core.trend.caveats import Refits
from ionotrend.core.trend.methods.calibrated import fit_calibrated, pool_covariance
from ionotrend.core.trend.methods.published import fit_published
from ionotrend.core.trend.model.departures import departures
from ionotrend.core.trend.model.design import build_design
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS, CovarianceOptions, as_options
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_model, as_terms
from ionotrend.core.trend.result import TrendFit
from ionotrend.core.trend.solving.ordinary import LeastSquares, least_squares
from ionotrend.core.trend.solving.standard_errors import StandardErrors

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
    """Fit one linear trend to all the stations, allowing for solar activity and the other terms.

    The regression is eq. 3.3 of Gromenko, Kokoszka and Sojka (2017).

    Parameters
    ----------
    records : Records
        Monthly values at stations. A DataFrame that `Records.from_frame` can read will do.
        A trend needs data in three years, and a calibrated interval in eleven.
    method : {"calibrated", "published", "ols"}
        "calibrated" is GLS under one covariance for all years, with the larger of its own error and a jackknife's
        over runs of years. Only its interval holds its level.
        "published" is the paper's Algorithm 3.1, and "ols" is least squares, eqs. 3.26 and 3.27.
    model : int, optional
        1 to 10, from the paper's Table 3. Without one, the default terms: an offset for each station, and solar and
        seasonal terms that vary with position. The calibrated interval rests on those, so there a model adds its field
        terms to them.
    max_lag : float
        The distance up to which the residuals' variogram is fitted, as a chord on the unit sphere: km / 6,371.
    terms : Terms or dict
        The solar proxy or proxies, further terms, and the months of the year to fit.
    options : CovarianceOptions or dict
        How the two GLS methods model the covariance.

    Returns
    -------
    TrendFit
        Its `trend` and `standard_error` are in the value's unit per year: MHz/year for foF2. The GLS methods return
        the subclasses `CalibratedFit` and `PublishedFit`.

    Raises
    ------
    InputError
        If an argument cannot be used, or the data cannot tell a trend from the other terms.

    Examples
    --------
    The simulated network has a planted trend of -0.005 MHz/year, which the interval covers.

    >>> from ionotrend.core import fit_trend, simulated_network
    >>> fit = fit_trend(simulated_network())
    >>> round(fit.trend, 3)
    -0.004
    >>> lower, upper = fit.interval
    >>> lower < -0.005 < upper
    True
    """
    records = require_records(records, "fit_trend")
    method = as_method(method)
    model = as_model(model)
    max_lag = require_lag(max_lag)
    terms = as_terms(terms)
    options = as_options(options)
    refit = partial(_fit, method=method, model=model, max_lag=max_lag, options=options)
    tuned = {"calibrated": options.pooled_model, "published": options.yearly_models}.get(method)
    return replace(refit(records, terms=terms), _refits=Refits(records, terms, refit, bool(tuned)))


def _fit(
    records: Records, method: str, model: int | None, max_lag: float, terms: Terms, options: CovarianceOptions
) -> TrendFit:
    start, lag = prepare(records, method, model, max_lag, terms)
    fit: TrendFit
    if method == "calibrated":
        fit = fit_calibrated(start, model, pool_covariance(start, lag, options))
    elif method == "published":
        fit = fit_published(start, model, lag, options)
    else:
        errors = StandardErrors(start.solution, start.solution.squared_error / start.degrees_of_freedom)
        fit = TrendFit(method, model, start.design, start.solution.coefficients, errors, _warnings=(OLS_CAVEAT,))
    return replace(fit, _departures=departures(records, terms, method, max_lag, options))


def as_method(given: object) -> str:
    """The key in `TREND_METHODS` that a caller means, by that key or by the name that the pages show."""
    if not isinstance(given, str):
        remedy = 'Choose "calibrated", "published" or "ols". A model and terms go by name: model=4, terms=Terms(...).'
        raise refusal("method", given, remedy)
    by_shown_name = {name.lower(): key for key, name in TREND_METHODS.items()}
    return one_of("trend method", by_shown_name.get(given.lower(), given), TREND_METHODS)


def prepare(
    records: Records, method: str, model: int | None, max_lag: float, terms: Terms
) -> tuple[LeastSquares, float]:
    """The least-squares fit from which every method starts, and the maximum lag that suits the network."""
    method = as_method(method)
    max_lag = require_lag(max_lag)
    calibrated = method == "calibrated"
    design = build_design(records, model, terms, full=model is None or calibrated, calibrated=calibrated)
    return least_squares(design), usable_lag(design.records.distances, max_lag)
