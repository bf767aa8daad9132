"""The trend in every run of years (Gromenko, Kokoszka and Sojka 2017, Fig. 7)."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.checks import one_or_several, require_whole_number
from ionotrend.core.errors import InputError, counted
from ionotrend.core.messages import Message, Option
from ionotrend.core.parallel.batches import Batch, Progress, in_pieces
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result, frame_with_notes, note_lines
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, require_lag
from ionotrend.core.trend.caveats import Answer, Estimate, Refits, caveat_lines
from ionotrend.core.trend.checks.sensitivity import TrendSpec
from ionotrend.core.trend.fit import as_method, fit_trend, prepare
from ionotrend.core.trend.methods.calibrated import PooledCovariance, fit_calibrated, pool_covariance
from ionotrend.core.trend.methods.iteration import NOT_CONVERGED, Iteration, iterate_to_convergence
from ionotrend.core.trend.model.departures import departures
from ionotrend.core.trend.model.design import FEWEST_YEARS, Design
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS, CovarianceOptions, as_options
from ionotrend.core.trend.model.proxies import in_words
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_model, as_terms, model_name
from ionotrend.core.trend.result import SIGNIFICANCE, TrendFit, half_width, two_sided_p
from ionotrend.core.trend.solving.ordinary import LeastSquares
from ionotrend.core.trend.solving.running import RunningSums, Window

SHORTEST_WINDOW = 5
# Neighbouring windows share years, so they are fitted together, as many as a worker's memory allows.
LEVELS, COARSE_PER_TASK = (24, 120), 4  # the windows that are in by the end of each coarse level
WINDOWS_PER_TASK = 12
STATIONS_PER_TASK = 1200


@dataclass(frozen=True, eq=False, repr=False)
class TrendWindows(Result):
    """The trend in each run of years, as `trend_windows` returns it. Windows overlap, so they are not independent.

    Attributes
    ----------
    method : str
        "calibrated", "published" or "ols".
    model : int or None
        The model of the 2017 paper's Table 3, or None for the default terms.
    quantity : Quantity
        What was measured. Trends are in its unit per year.
    windows : tuple of Window
        In order of first and then last year. `to_frame` gives them as a table.
    warnings : tuple of str
        What was left out or adjusted for all the windows.
    simulation_label : str
        Marks a result from simulated records, and is otherwise empty.

    Examples
    --------
    >>> from ionotrend.core import simulated_network, trend_windows
    >>> windows = trend_windows(simulated_network(), "ols", model=1, lengths=[55, 57])
    >>> windows.stable_sign
    (55, -1)
    >>> windows
    foF2 trend in 6 windows: negative in every one of 55 years or more
    ...
    """

    method: str
    model: int | None
    quantity: Quantity
    windows: tuple[Window, ...]
    warnings: tuple[str, ...] = ()
    simulation_label: str = ""
    _made_with: tuple[str, ...] = field(default=(), kw_only=True)  # lines of the summary
    _fitted: Answer | None = field(default=None, kw_only=True)  # the values and the proxies, without any trend
    _refits: Refits | None = field(default=None, kw_only=True)  # whose `refit` has yet to be given its spans

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What the longest windows, which decide `stable_sign`, lean on: as for `TrendFit.caveats`, and as late."""
        fitted = [window for window in self.windows if np.isfinite(window.trend)]
        if not (fitted and self._refits and self._fitted):
            return ()
        most = max(window.last_year - window.first_year for window in fitted)
        longest = [window for window in fitted if window.last_year - window.first_year == most]
        refit = partial(self._refits.refit, spans=[window[:2] for window in longest])
        return replace(self._refits, refit=refit).caveats(_with_windows(self._fitted, longest))

    def to_frame(self) -> pd.DataFrame:
        """The windows as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each window: first_year and last_year (both included), trend and standard_error in the value's
            unit per year, p_value, and a note wherever a number is NaN.
        """
        frame = frame_with_notes([window._asdict() for window in self.windows], list(Window._fields))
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

    def _summary(self) -> list[str]:
        frame = self.to_frame()
        fitted = frame.dropna(subset="trend")
        title = f"{self.quantity.name} trend in {counted(len(frame), 'window')}"
        lines = [f"{title}: {self._finding()}"]
        if len(fitted):
            low, middle, high = fitted["trend"].quantile([0, 0.5, 1]) * self.quantity.trend_scale
            tested = fitted["p_value"].dropna()
            lines.append(f"Median {middle:+.3g} {self.quantity.trend_unit}, from {low:+.3g} to {high:+.3g}")
            if len(tested):
                significant = int((tested < SIGNIFICANCE).sum())
                lines.append(
                    f"P < {SIGNIFICANCE} in {significant:,} of the {len(tested):,} with an interval. "
                    "Windows overlap, so they are not independent tests."
                )
        if failed := len(frame) - len(fitted):
            lines.append(f"No result in {counted(failed, 'window')}: the note column of to_frame() says why.")
        lines.append(f"Method {self.method}, {model_name(self.model)}")
        lines += [*self._made_with, self.simulation_label, *caveat_lines(self.caveats)]
        on_errors = () if self.method == "calibrated" else ("This method's standard errors are far too small.",)
        return [*lines, *note_lines(self.warnings + on_errors)]

    def _finding(self) -> str:
        if all(np.isnan(window.trend) for window in self.windows):
            return "none could be fitted"
        if self.stable_sign is None:
            return "even the longest disagree in sign"
        length, sign = self.stable_sign
        direction = {-1: "negative", 0: "zero", 1: "positive"}[sign]
        return f"{direction} in every one of {length} years or more"


def window_years(records: Records, lengths: int | Iterable[int] | None = None) -> list[tuple[int, int]]:
    """The first and last year of every window of these `lengths` that lies within the records."""
    first, last = records.years
    if lengths is None:
        lengths = range(SHORTEST_WINDOW, last - first + 2, 2)
    else:
        remedy: str = Message(
            f"A window must be at least {FEWEST_YEARS} years long, in whole years, as in ",
            Option("lengths", ([11, 21],)),
            ".",
        )
        lengths = {require_whole_number("A length", length, remedy, FEWEST_YEARS) for length in one_or_several(lengths)}
        if not lengths:
            raise InputError(Message("No lengths were given. ", remedy))
    spans = sorted((start, start + length - 1) for length in lengths for start in range(first, last - length + 2))
    if not spans:
        shortest = min(lengths, default=SHORTEST_WINDOW)
        remedy = "Select more years, or give shorter lengths."
        raise InputError(f"The shortest window is {shortest} years, and the selection is shorter. {remedy}")
    return spans


def trend_windows(
    records: Records,
    method: str = "calibrated",
    model: int | None = None,
    max_lag: float = DEFAULT_MAX_LAG,
    *,
    terms: Terms = DEFAULT_TERMS,
    options: CovarianceOptions = DEFAULT_OPTIONS,
    lengths: int | Iterable[int] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TrendWindows:
    """Fit the trend in every run of whole years: Fig. 7 of Gromenko, Kokoszka and Sojka (2017).

    Calibrated windows share the covariance pooled over all the years, so they and least squares cost a few fits in all.
    Published windows are each fitted afresh, which is slow, and only they use `executor` and `progress`.

    Parameters
    ----------
    records : Records
        Monthly values at stations. A DataFrame that `Records.from_frame` can read will do.
    method : {"calibrated", "published", "ols"}
        As for `fit_trend`.
    model : int, optional
        1 to 10 from the paper's Table 3, or None for the default terms.
    max_lag : float
        The distance up to which variograms are fitted, as a chord on the unit sphere: km / 6,371.
    terms : Terms or dict
        The solar proxy, further terms, and the months of the year to fit.
    options : CovarianceOptions or dict
        How the two GLS methods model the covariance.
    lengths : int or iterable of int, optional
        The windows' lengths in years, each three or more. By default, every odd length from five up.
    executor : concurrent.futures.Executor, optional
        Where the work runs, such as a Dask client's ``get_executor()``. By default, a process for each local core.
    progress : callable, optional
        Called as ``progress(done, total)`` after each piece of the work.

    Returns
    -------
    TrendWindows
        Trends in the value's unit per year. A window that cannot be fitted has NaN and a note.

    Examples
    --------
    >>> from ionotrend.core import simulated_network, trend_windows
    >>> records = simulated_network().select(years=(1970, 1999), latitudes=(45, 55))
    >>> trend_windows(records, lengths=29).to_frame()[["first_year", "last_year"]]
       first_year  last_year
    0        1970       1998
    1        1971       1999
    """
    records = require_records(records, "trend_windows")
    method = as_method(method)
    model = as_model(model)
    max_lag = require_lag(max_lag)
    terms = as_terms(terms)
    options = as_options(options)

    if method == "published":
        return published_windows(records, model, max_lag, terms, options, lengths).run(executor, progress)
    return _in_spans(records, TrendSpec(method, model, max_lag, terms, options), window_years(records, lengths))


def _in_spans(records: Records, spec: TrendSpec, spans: list[tuple[int, int]]) -> TrendWindows:
    start, lag = prepare(records, spec.method, spec.model, spec.max_lag, spec.terms)
    empty = _without_windows(records, spec, start.design)
    if spec.method == "published":
        windows = _fit_windows(records, spans, spec.model, spec.max_lag, spec.terms, spec.options)
        return replace(empty, windows=tuple(windows))
    if spec.method == "ols":
        sums = RunningSums(start, start.grams, jackknife=False)
        return replace(empty, windows=tuple(sums.window(*span) for span in spans))
    covariance = pool_covariance(start, lag, spec.options)
    warnings = empty.warnings + covariance.warnings
    return replace(empty, windows=_calibrated_windows(start, covariance, spans), warnings=warnings)


def _without_windows(records: Records, spec: TrendSpec, design: Design) -> TrendWindows:
    # The proxy is always named, since another can reverse the finding.
    proxy = f"Allowing for {in_words(design.proxies) if design.proxies else 'no solar proxy'}"
    made_with = [proxy, departures(records, spec.terms, spec.method, spec.max_lag, spec.options)]
    if spec.method == "calibrated":
        made_with.append("All share the covariance of the whole period, so each differs from a fit to its years alone.")
    warnings = design.warnings
    if design.records.years != records.years:
        warnings += (f"Only {design.records.period} could be fitted. A window that reaches beyond holds fewer years.",)
    return TrendWindows(
        spec.method,
        spec.model,
        records.quantity,
        (),
        warnings,
        records.simulation_label,
        _made_with=tuple(made_with),
        _fitted=Answer(design.records, design.proxies, {}, "longest windows"),
        _refits=Refits(records, spec.terms, partial(_answer_for, spec=spec), spec.is_hand_tuned),
    )


def _answer_for(records: Records, terms: Terms, spec: TrendSpec, spans: list[tuple[int, int]]) -> Answer:
    result = _in_spans(records, replace(spec, terms=terms), spans)
    assert result._fitted
    return _with_windows(result._fitted, result.windows)


def _with_windows(fitted: Answer, windows: Iterable[Window]) -> Answer:
    """Each is named by the years in it that were fitted, which a short proxy makes fewer."""
    start, end = fitted.records.years
    trends = {}
    for first, last, trend, error, freedom, _ in windows:
        if np.isfinite(trend):
            half = float(half_width(error, freedom))
            trends[f"{max(first, start)}–{min(last, end)}"] = Estimate(trend, error, trend - half, trend + half)
    return replace(fitted, trends=trends)


def _calibrated_windows(
    start: LeastSquares, covariance: PooledCovariance, spans: list[tuple[int, int]]
) -> tuple[Window, ...]:
    sums = RunningSums(start, covariance.grams(start.design.records, start.blocks), jackknife=True)
    windows = tuple(sums.window(*span) for span in spans)
    if covariance.automatic is None:
        return windows
    pairs = zip(windows, _calibrated_windows(start, covariance.automatic, spans), strict=True)
    return tuple(
        tuned._replace(standard_error=max(tuned.standard_error, floor.standard_error)) for tuned, floor in pairs
    )


def coarse_to_fine(spans: Sequence[tuple[int, int]]) -> list[list[tuple[int, int]]]:
    """The windows in levels, of which the first few are spread evenly over the whole triangle.

    Each of those is the one farthest from all before it. Within a level, neighbours follow each other, and share work.
    """
    places = np.array([(last + first, last - first) for first, last in spans]) / 2
    order = [int(places[:, 1].argmax())]
    away = np.full(len(spans), np.inf)
    while len(order) < min(LEVELS[-1], len(spans)):
        away = np.minimum(away, np.hypot(*(places - places[order[-1]]).T))
        order.append(int(away.argmax()))
    order += sorted(set(range(len(spans))).difference(order))
    levels = ([spans[index] for index in level] for level in np.split(np.array(order), LEVELS))
    return [sorted(level, key=lambda span: ((span[1] - span[0]) // 6, span)) for level in levels]


def published_windows(
    records: Records,
    model: int | None,
    max_lag: float,
    terms: Terms,
    options: CovarianceOptions,
    lengths: int | Iterable[int] | None = None,
) -> Batch[TrendWindows]:
    size = min(WINDOWS_PER_TASK, 1 + STATIONS_PER_TASK // len(records.stations))
    coarse, *finer = coarse_to_fine(window_years(records, lengths))
    tasks = [
        *in_pieces(coarse, min(size, COARSE_PER_TASK)),
        *(piece for level in finer for piece in in_pieces(level, size)),
    ]
    design = prepare(records, "published", model, max_lag, terms)[0].design
    empty = _without_windows(records, TrendSpec("published", model, max_lag, terms, options), design)
    return Batch(
        [partial(_fit_windows, records, piece, model, max_lag, terms, options) for piece in tasks],
        lambda pieces: replace(empty, windows=tuple(sorted(chain(*pieces)))),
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
    refit = partial(_under_covariance, model=model, max_lag=max_lag, covariance=covariance)
    return replace(refit(part, terms), _refits=Refits(part, terms, refit, bool(options.pooled_model)))


def _under_covariance(
    records: Records, terms: Terms, model: int | None, max_lag: float, covariance: PooledCovariance
) -> TrendFit:
    return fit_calibrated(prepare(records, "calibrated", model, max_lag, terms)[0], model, covariance)
