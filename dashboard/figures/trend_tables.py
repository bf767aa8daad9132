"""Tables 2 to 4 of Gromenko, Kokoszka and Sojka (2017), for the selection."""

import numpy as np
import pandas as pd

from ionotrend.core.errors import InputError
from ionotrend.core.trend.sensitivity import paper_table, predictor_table
from ionotrend.core.trend.terms import MODELS
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.jobs import Work


def predictors(analysis: Analysis) -> Table:
    frame = analysis.cached(predictor_table, analysis.selected)
    frame = frame.set_axis(["Predictor", "Unit", "Minimum", "25%", "Median", "75%", "Maximum"], axis=1)
    return Table("Table 2: the predictors, over the observed station-months", frame)


def _fits(analysis: Analysis, method: str) -> tuple[pd.DataFrame, Work]:
    choice, records = analysis.choice(method).relevant(), analysis.selected
    frame, work = analysis.jobs.get(
        f"table {method}", paper_table, records, method, choice.terms, choice.options
    ).so_far()
    if frame["trend"].isna().all() and work.finished:
        raise InputError(frame["note"].iloc[0])
    frame[["trend", "standard_error"]] *= records.quantity.trend_scale
    return frame, work


def _models(numbers: list[int]) -> dict[str, object]:
    return {"Model": numbers, "Terms": [", ".join(("flux", *MODELS[number])) for number in numbers]}


def least_squares(analysis: Analysis) -> Table:
    frame, work = _fits(analysis, "ols")
    columns = _models(list(frame["model"])) | {
        "Trend": frame["trend"],
        "Error": frame["standard_error"],
        "P": frame["p_value"],
    }
    title = f"Table 3: least squares ({analysis.records.quantity.trend_unit})"
    return Table(title, pd.DataFrame(columns), {"P": "p"}, "Error is one standard error.", work)


def published(analysis: Analysis) -> Table:
    frame, work = _fits(analysis, "published")
    columns = _models(list(MODELS))
    for lag, rows in frame.groupby("max_lag"):
        rows = rows.set_index("model").reindex(list(MODELS))
        columns |= {f"Trend, {lag}": rows["trend"].to_numpy(), f"Error, {lag}": rows["standard_error"].to_numpy()}
    caption = "At three maximum lags, as chords. These standard errors are far too small."
    if failed := list(np.unique(frame["note"][frame["trend"].isna()])):
        caption += f" A dash: {' '.join(failed)}"
    title = f"Table 4: the published method ({analysis.records.quantity.trend_unit})"
    return Table(title, pd.DataFrame(columns), {}, caption, work)
