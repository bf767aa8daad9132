"""How the trend moves with the choices that no error bar covers."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.geophysics.magnetic import FIELD_UNITS, field_terms
from ionotrend.core.geophysics.solar import solar_series
from ionotrend.core.parallel.batches import Batch
from ionotrend.core.records import Records
from ionotrend.core.results import frame_with_notes
from ionotrend.core.spatial.variogram import DEFAULT_MAX_LAG
from ionotrend.core.trend.fit import fit_trend
from ionotrend.core.trend.methods.iteration import NOT_CONVERGED
from ionotrend.core.trend.methods.published import PublishedFit
from ionotrend.core.trend.model.options import DEFAULT_OPTIONS, CovarianceOptions
from ionotrend.core.trend.model.terms import DEFAULT_TERMS, MODELS, Terms
from ionotrend.core.trend.result import TrendFit

PAPER_LAGS = (1.4, 1.6, 1.8)
PAPER_MODEL = 4  # that of the 2017 paper's Figs. 6 and 7


@dataclass(frozen=True)
class TrendSpec:
    """The specification of a trend fit: all the arguments of `fit_trend` but the records."""

    method: str = "calibrated"
    model: int | None = None
    max_lag: float = DEFAULT_MAX_LAG
    terms: Terms = DEFAULT_TERMS
    options: CovarianceOptions = DEFAULT_OPTIONS

    def fit(self, records: Records) -> TrendFit:
        return fit_trend(records, self.method, self.model, self.max_lag, terms=self.terms, options=self.options)

    @property
    def is_hand_tuned(self) -> bool:
        options = self.relevant().options
        return bool(options.pooled_model or options.yearly_models)

    def by(self, method: str) -> "TrendSpec":
        """Another method for comparison. The paper's methods take the paper's model in place of the default terms."""
        if method == self.method:
            return self
        return replace(self, method=method, model=self.model or (None if method == "calibrated" else PAPER_MODEL))

    def relevant(self) -> "TrendSpec":
        """Without the options that its method ignores, so that equal fits compare equal."""
        if self.method == "published":
            return replace(self, options=replace(self.options, pooled_model=None))
        if self.method == "calibrated":
            options = CovarianceOptions(estimator=self.options.estimator, pooled_model=self.options.pooled_model)
            return replace(self, options=options)
        return TrendSpec(self.method, self.model, terms=self.terms)


def no_result(reason: InputError) -> dict[str, object]:
    return {**dict.fromkeys(("trend", "lower", "upper", "standard_error", "p_value"), math.nan), "note": str(reason)}


def summarise(records: Records, spec: TrendSpec) -> dict[str, object]:
    """A fit's headline numbers, or NaN and the reason why there are none."""
    try:
        fit = spec.fit(records)
        if isinstance(fit, PublishedFit) and not fit.converged:
            raise InputError(NOT_CONVERGED)
    except InputError as reason:
        return no_result(reason)
    numbers = {"trend": fit.trend, "lower": fit.interval[0], "upper": fit.interval[1]}
    return numbers | {"standard_error": fit.standard_error, "p_value": fit.p_value, "note": fit.no_interval}


def compare(records: Records, specs: list[tuple[dict[str, object], TrendSpec]]) -> Batch[pd.DataFrame]:
    """A row for each specification, after the columns that describe it."""

    def one_row(described: dict[str, object], spec: TrendSpec) -> dict[str, object]:
        return described | summarise(records, spec)

    return Batch([partial(one_row, *entry) for entry in specs], frame_with_notes)


def paper_table(records: Records, method: str, terms: Terms, options: CovarianceOptions) -> Batch[pd.DataFrame]:
    """Table 3 ("ols") or Table 4 ("published") of Gromenko, Kokoszka and Sojka (2017)."""
    lags = PAPER_LAGS if method == "published" else PAPER_LAGS[:1]
    return compare(
        records,
        [({"model": m, "max_lag": lag}, TrendSpec(method, m, lag, terms, options)) for m in MODELS for lag in lags],
    )


def predictor_table(records: Records) -> pd.DataFrame:
    """Table 2 of Gromenko, Kokoszka and Sojka (2017), over the observed station-months."""
    flux = np.broadcast_to(solar_series().at(records.months), records.values.shape)
    predictors = {"F10.7": flux} | field_terms(records.latitude, records.longitude, records.months)
    rows = [
        (name, FIELD_UNITS.get(name, "sfu"), *pd.Series(values[records.observed]).quantile([0, 0.25, 0.5, 0.75, 1]))
        for name, values in predictors.items()
    ]
    return pd.DataFrame(
        rows, columns=["predictor", "unit", "minimum", "lower_quartile", "median", "upper_quartile", "maximum"]
    )
