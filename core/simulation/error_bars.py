"""Checks the trend methods' error bars by simulation."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.checks import one_or_several
from ionotrend.core.errors import InputError, counted
from ionotrend.core.parallel.batches import Batch, Progress
from ionotrend.core.parallel.checkpoints import signature_of
from ionotrend.core.records import Records, require_records
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.results import Result
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.simulation.runs import as_runs, as_seed, run_pieces, share_error
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG, require_lag
from ionotrend.core.trend.fit import TREND_METHODS, as_method, fit_trend
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, Terms, as_model

POWER = 0.8
SIMPLEST_MODEL = 1  # stands in for the default terms in the paper's two methods


@dataclass(frozen=True, eq=False, repr=False)
class ErrorBarCheck(Result):
    """How often each method finds a trend where none was planted, as `check_error_bars` returns it.

    Attributes
    ----------
    noise : str
        "A", "B" or "C".
    quantity : Quantity
        What was simulated. Trends are in its unit per year.
    runs : pandas.DataFrame
        A row for each run and method: run, method, trend, and the half_width of its 95% interval. A number is NaN
        where a fit failed or gave no interval.

    Examples
    --------
    >>> from ionotrend.core import check_error_bars, simulated_network
    >>> records = simulated_network().select(years=(1970, 1989), latitudes=(50, 55))
    >>> check = check_error_bars(records, runs=10, methods="ols")
    >>> check
    False alarms with no trend planted, under noise B. An honest method has 5%.
    Least squares: ... of 10 runs, RMS error of the trend ... kHz/year
    """

    noise: str
    quantity: Quantity
    runs: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Each method's record over the runs.

        Returns
        -------
        pandas.DataFrame
            A row for each method: the runs that gave an interval and those with no_answer; the share of false_alarms at
            5% and its monte_carlo_error; and, in the value's unit per year, the trend's bias, standard_deviation and
            rms_error, and the detectable_trend, which 80% of runs would find. That means little for a method whose
            false alarms are far above 5%.
        """
        return pd.DataFrame(
            [_method_row(str(method), runs) for method, runs in self.runs.groupby("method", sort=False)]
        )

    def _summary(self) -> list[str]:
        lines = [f"False alarms with no trend planted, under noise {self.noise}. An honest method has 5%."]
        for row in self.to_frame().to_dict("records"):
            finding = "no run gave an interval"
            if row["runs"]:
                scatter = f"{row['rms_error'] * self.quantity.trend_scale:.2g} {self.quantity.trend_unit}"
                share = f"{row['false_alarms']:.1%} ± {row['monte_carlo_error']:.1%}"
                finding = f"{share} of {counted(row['runs'], 'run')}, RMS error of the trend {scatter}"
                if row["no_answer"]:
                    finding += f" ({row['no_answer']:,} more gave no interval)"
            lines.append(f"{TREND_METHODS[row['method']]}: {finding}")
        return lines

    def __str__(self) -> str:
        """The summary, and the whole table."""
        unit = f"Trends below are in {self.quantity.unit or 'units'}/year."
        return "\n".join([super().__str__(), unit, self.to_frame().to_string(index=False)])


def _method_row(method: str, runs: pd.DataFrame) -> dict[str, object]:
    answered = runs.dropna()
    trend, half = answered["trend"].to_numpy(), answered["half_width"].to_numpy()
    counts = {"method": method, "runs": len(answered), "no_answer": len(runs) - len(answered)}
    numbers = [np.nan] * 6
    if len(answered):
        alarms = float(np.mean(np.abs(trend) > half))
        # A planted trend shifts each estimate by itself and leaves its interval as wide, so no more runs are needed.
        needed = np.quantile(np.concatenate([half - trend, half + trend]), POWER)
        numbers = [
            alarms,
            share_error(alarms, len(trend)),
            trend.mean(),
            trend.std(),
            np.sqrt(np.mean(trend**2)),
            needed,
        ]
    names = ("false_alarms", "monte_carlo_error", "bias", "standard_deviation", "rms_error", "detectable_trend")
    return counts | dict(zip(names, numbers, strict=True))


def check_error_bars(
    records: Records,
    runs: int = 200,
    *,
    noise: str = "B",
    methods: str | Sequence[str] = tuple(TREND_METHODS),
    model: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ErrorBarCheck:
    """Simulate records with no trend on these stations and gaps, and count how often each method finds one.

    Parameters
    ----------
    records : Records
        They give the stations and the gaps. A DataFrame that `Records.from_frame` can read will do.
    runs : int
        How many sets of records to simulate.
    noise : {"A", "B", "C"}
        "A" is what Gromenko, Kokoszka and Sojka (2017) assume: correlated in space and within a year, with independent
        years. "B" adds station offsets, seasons that grow with the flux, and a yearly term that all stations share. "C"
        adds to "A" that yearly term, and each station's own solar and seasonal response as fitted to the records.
    methods : str or sequence of {"calibrated", "published", "ols"}
        The methods of `fit_trend` to check. "published" is by far the slowest.
    model : int, optional
        1 to 10, from that paper's Table 3. Without one, "calibrated" takes its default terms and the others model 1.
    seed : int
        A seed gives the same numbers on any executor.
    executor : concurrent.futures.Executor, optional
        Where the work runs, such as a Dask client's ``get_executor()``. By default, a process for each local core.
    progress : callable, optional
        Called as ``progress(done, total)`` after each piece of the work.

    Returns
    -------
    ErrorBarCheck
        The share of false alarms at a nominal 5%, and the trend's errors in the value's unit per year.

    Examples
    --------
    >>> from ionotrend.core import check_error_bars, simulated_network
    >>> records = simulated_network().select(years=(1970, 1989), latitudes=(50, 55))
    >>> check = check_error_bars(records, runs=10, methods="ols")
    >>> bool(check.to_frame()["false_alarms"].iloc[0] > 0.05)
    True
    """
    source = NoTrend(require_records(records, "check_error_bars"), noise)
    return error_bar_runs(source, runs, tuple(one_or_several(methods)), model, seed).run(executor, progress)


def error_bar_runs(
    source: NoTrend,
    runs: int,
    methods: tuple[str, ...],
    model: int | None = None,
    seed: int = 0,
    max_lag: float = DEFAULT_MAX_LAG,
    terms: Terms = DEFAULT_TERMS,
    options: CovarianceOptions = DEFAULT_OPTIONS,
) -> Batch[ErrorBarCheck]:
    """The work of `check_error_bars`, in pieces."""
    # A run that cannot be fitted counts as giving no answer, so a bad argument must be caught before the runs.
    methods = tuple(as_method(method) for method in methods or ("",))
    runs, seed, model, max_lag = as_runs(runs), as_seed(seed), as_model(model), require_lag(max_lag)
    fits = {
        method: partial(
            fit_trend,
            method=method,
            model=model or (None if method == "calibrated" else SIMPLEST_MODEL),
            max_lag=max_lag,
            terms=terms,
            options=options,
        )
        for method in methods
    }

    def one_run(run: int, random: np.random.Generator) -> list[tuple[int, str, float, float]]:
        records, rows = source.draw(random), []
        for method, fit in fits.items():
            try:
                result = fit(records)
                rows.append((run, method, result.trend, result.interval[1] - result.trend))
            except InputError:
                rows.append((run, method, np.nan, np.nan))
        return rows

    def assemble(pieces: list[list[tuple[int, str, float, float]]]) -> ErrorBarCheck:
        frame = pd.DataFrame(chain(*pieces), columns=["run", "method", "trend", "half_width"])
        return ErrorBarCheck(source.noise, source.records.quantity, frame)

    series = [vars(index) for index in (*terms.proxies, terms.ap_series) if index]
    signature = signature_of(
        source.records.fingerprint, source.noise, runs, methods, model, seed, max_lag, terms, series, options
    )
    return Batch(run_pieces(one_run, runs, seed, 2 if "published" in methods else 10), assemble, signature)
