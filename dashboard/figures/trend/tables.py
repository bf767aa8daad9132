"""Tables 2 to 4 of Gromenko, Kokoszka and Sojka (2017), for the selection."""

from functools import partial

import pandas as pd

from ionotrend.core.messages import joined
from ionotrend.core.records.quantities import Quantity
from ionotrend.core.trend.model.terms import MODELS, model_in_words
from ionotrend.dashboard.figures import tidy
from ionotrend.dashboard.figures.content import Table
from ionotrend.dashboard.figures.names import FIELD_NAMES


def predictors(frame: pd.DataFrame) -> Table:
    frame = frame.set_axis(["Predictor", "Unit", "Minimum", "25%", "Median", "75%", "Maximum"], axis=1)
    frame = frame.assign(Predictor=[FIELD_NAMES.get(name, name) for name in frame["Predictor"]])
    return Table("Table 2: the predictors, over the observed station-months", frame)


def _in_trend_unit(frame: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    return frame.assign(**{name: frame[name] * quantity.trend_scale for name in ("trend", "standard_error")})


def _models(numbers: list[int]) -> dict[str, object]:
    return {"Beside the solar flux": [model_in_words(number) for number in numbers]}


def _every_fit(fits: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    table = tidy.of_trends(fits, quantity)
    table.insert(1, "Beside the solar flux", fits["model"].map(model_in_words))
    return table


def least_squares(fits: pd.DataFrame, quantity: Quantity) -> Table:
    frame = _in_trend_unit(fits, quantity)
    columns = _models(list(frame["model"])) | {
        "Trend": frame["trend"],
        "Error": frame["standard_error"],
        "P": frame["p_value"],
    }
    title = f"Table 3: least squares ({quantity.trend_unit})"
    numbers = partial(_every_fit, fits.drop(columns="max_lag"), quantity)
    return Table(title, pd.DataFrame(columns), {"P": "p"}, "Error is one standard error.", numbers=numbers)


def published(fits: pd.DataFrame, quantity: Quantity) -> Table:
    frame = _in_trend_unit(fits, quantity)
    columns = _models(list(MODELS))
    for lag, rows in frame.groupby("max_lag"):
        rows = rows.set_index("model").reindex(list(MODELS))
        columns |= {f"Trend, {lag}": rows["trend"].to_numpy(), f"Error, {lag}": rows["standard_error"].to_numpy()}
    caption = "At three maximum lags, as chords. These standard errors are far too small."
    if failed := sorted(set(frame["note"][frame["trend"].isna()])):
        caption = joined([caption, "A dash:", *failed])
    title = f"Table 4: the published method ({quantity.trend_unit})"
    return Table(title, pd.DataFrame(columns), {}, caption, numbers=partial(_every_fit, fits, quantity))
