"""Checks the trend methods' error bars by simulation."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError, require_choice
from ionotrend.core.parallel.batches import Batch, Progress
from ionotrend.core.parallel.checkpoints import signature_of
from ionotrend.core.quantities import Quantity
from ionotrend.core.records import Records
from ionotrend.core.simulation.no_trend import NoTrend
from ionotrend.core.simulation.runs import run_pieces, share_error
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG
from ionotrend.core.trend.fit import TREND_METHODS, fit_trend
from ionotrend.core.trend.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.terms import DEFAULT_TERMS, Terms

POWER = 0.8
SIMPLEST_MODEL = 1  # stands in for the default terms in the paper's two methods


@dataclass(frozen=True, eq=False)
class ErrorBarCheck:
    noise: str
    quantity: Quantity
    runs: pd.DataFrame  # run, method, trend, half_width; NaN where a fit failed or gave no interval

    def to_frame(self) -> pd.DataFrame:
        """For each method: the share of false alarms at 5% with its Monte Carlo error, and the errors of the trend.

        `detectable_trend` is found in 80% of runs. It means little for a method whose false alarms are far above 5%.
        """
        return pd.DataFrame([_summary(str(method), runs) for method, runs in self.runs.groupby("method", sort=False)])

    def __repr__(self) -> str:
        title = f"No trend planted, noise {self.noise}, in {self.quantity.unit or 'units'}/year"
        return f"{title}\n{self.to_frame().to_string(index=False)}"


def _summary(method: str, runs: pd.DataFrame) -> dict[str, object]:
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
    methods: Sequence[str] = tuple(TREND_METHODS),
    model: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ErrorBarCheck:
    """Simulate records with no trend on these stations and gaps, and count how often each method finds one.

    `noise` is "A", "B" or "C"; docs/methods.md defines them. With no `model`, "calibrated" takes its default terms and
    the paper's methods take model 1.
    """
    return error_bar_runs(NoTrend(records, noise), runs, tuple(methods), model, seed).run(executor, progress)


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
    for method in methods or ("",):
        require_choice("trend method", method, TREND_METHODS)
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

    series = [vars(index) for index in (terms.proxy, terms.ap_series) if index]
    signature = signature_of(
        source.records.fingerprint, source.noise, runs, methods, model, seed, max_lag, terms, series, options
    )
    return Batch(run_pieces(one_run, runs, seed, 2 if "published" in methods else 10), assemble, signature)
