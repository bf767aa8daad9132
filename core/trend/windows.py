"""The trend in every run of years (Gromenko, Kokoszka and Sojka 2017, Fig. 7)."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.parallel.batches import Batch, Progress, in_pieces
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG
from ionotrend.core.trend.calibrated import fit_calibrated, pool_covariance
from ionotrend.core.trend.design import FEWEST_YEARS
from ionotrend.core.trend.fit import fit_trend, prepare
from ionotrend.core.trend.iteration import NOT_CONVERGED, Iteration, iterate_to_convergence
from ionotrend.core.trend.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.result import TrendFit, two_sided_p
from ionotrend.core.trend.running import RunningSums, Window
from ionotrend.core.trend.terms import DEFAULT_TERMS, Terms

SHORTEST_WINDOW = 5
# Neighbouring windows share years, so they are fitted together, as many as a worker's memory allows.
WINDOWS_PER_TASK, STATIONS_PER_TASK = 12, 1200


@dataclass(frozen=True, eq=False, repr=False)
class TrendWindows:
    """Trends in the value's unit per year. Windows overlap, so they are not independent tests."""

    method: str
    model: int | None
    quantity: Quantity
    windows: tuple[Window, ...]
    warnings: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """first_year, last_year, trend, standard_error, p_value, and a note wherever a number is NaN."""
        frame = pd.DataFrame(self.windows, columns=list(Window._fields))
        numbers = (frame[name].to_numpy(dtype=float) for name in ("trend", "standard_error", "degrees_of_freedom"))
        frame.insert(4, "p_value", two_sided_p(*numbers))
        return frame.drop(columns="degrees_of_freedom")

    @property
    def stable_sign(self) -> tuple[int, int] | None:
        """The length in years from which every window has one sign, and that sign; None if the longest disagree."""
        fitted = [(w.last_year - w.first_year + 1, int(np.sign(w.trend))) for w in self.windows if np.isfinite(w.trend)]
        if not fitted:
            return None
        sign = max(fitted)[1]
        last_dissent = max((length for length, other in fitted if other != sign), default=0)
        return min(((length, sign) for length, _ in fitted if length > last_dissent), default=None)

    def __repr__(self) -> str:
        failed = sum(np.isnan(window.trend) for window in self.windows)
        return f"<TrendWindows: {len(self.windows)} windows by {self.method}, {failed} with no result>"


def window_years(records: Records, lengths: Iterable[int] | None = None) -> list[tuple[int, int]]:
    first, last = records.years
    lengths = range(SHORTEST_WINDOW, last - first + 2, 2) if lengths is None else sorted(set(lengths))
    if min(lengths, default=FEWEST_YEARS) < FEWEST_YEARS:
        raise InputError(f"A window must be at least {FEWEST_YEARS} years long.")
    spans = sorted((start, start + length - 1) for length in lengths for start in range(first, last - length + 2))
    if not spans:
        shortest = min(lengths, default=SHORTEST_WINDOW)
        raise InputError(f"The shortest window is {shortest} years, and the selection is shorter. Select more years.")
    return spans


def trend_windows(
    records: Records,
    method: str = "calibrated",
    model: int | None = None,
    max_lag: float = DEFAULT_MAX_LAG,
    *,
    terms: Terms = DEFAULT_TERMS,
    options: CovarianceOptions = DEFAULT_OPTIONS,
    lengths: Iterable[int] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TrendWindows:
    """Fit every run of `lengths` whole years: by default, every odd length from five up. See `fit_trend`.

    Calibrated windows share the covariance pooled over all the years. Published ones are slow, and run on
    `executor`, by default the local cores.
    """
    if method == "published":
        return published_windows(records, model, max_lag, terms, options, lengths).run(executor, progress)
    spans = window_years(records, lengths)
    start, lag = prepare(records, method, model, max_lag, terms)
    if method == "ols":
        sums, warnings = RunningSums(start, start.grams, jackknife=False), start.design.warnings
    else:
        covariance = pool_covariance(start, lag, options)
        sums, warnings = RunningSums(start, covariance.grams(start), True), start.design.warnings + covariance.warnings
    return TrendWindows(method, model, records.quantity, tuple(sums.window(*span) for span in spans), warnings)


def published_windows(
    records: Records,
    model: int | None,
    max_lag: float,
    terms: Terms,
    options: CovarianceOptions,
    lengths: Iterable[int] | None = None,
) -> Batch[TrendWindows]:
    # The quickest first, and in an order in which neighbours overlap most.
    spans = sorted(window_years(records, lengths), key=lambda span: ((span[1] - span[0]) // 6, span))
    warnings = prepare(records, "published", model, max_lag, terms)[0].design.warnings
    return Batch(
        [
            partial(_fit_windows, records, piece, model, max_lag, terms, options)
            for piece in in_pieces(spans, min(WINDOWS_PER_TASK, 1 + STATIONS_PER_TASK // len(records.stations)))
        ],
        lambda pieces: TrendWindows("published", model, records.quantity, tuple(sorted(chain(*pieces))), warnings),
    )


def _fit_windows(
    records: Records,
    spans: Sequence[tuple[int, int]],
    model: int | None,
    max_lag: float,
    terms: Terms,
    options: CovarianceOptions,
) -> list[Window]:
    try:
        starts = (prepare(records.select(years=span), "published", model, max_lag, terms) for span in spans)
        fits = [Iteration(start, lag, options) for start, lag in starts]
        iterate_to_convergence(fits)
    except InputError as reason:
        if len(spans) == 1:
            return [Window(*spans[0], note=str(reason))]
        return [window for span in spans for window in _fit_windows(records, [span], model, max_lag, terms, options)]
    return [
        Window(*span, fit.trends[-1], float(fit.errors[-1] * fit.design.trend_scale))
        if fit.converged
        else Window(*span, note=NOT_CONVERGED)
        for span, fit in zip(spans, fits, strict=True)
    ]


def fit_window(
    records: Records,
    years: tuple[int, int],
    method: str,
    model: int | None,
    max_lag: float,
    terms: Terms,
    options: CovarianceOptions,
) -> TrendFit:
    """The whole fit behind one of `trend_windows`."""
    part = records.select(years=years)
    if method != "calibrated":
        return fit_trend(part, method, model, max_lag, terms=terms, options=options)
    covariance = pool_covariance(*prepare(records, method, model, max_lag, terms), options)
    return fit_calibrated(prepare(part, method, model, max_lag, terms)[0], model, covariance)
