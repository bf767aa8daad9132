"""The controls that choose a trend fit, for the Trend and Windows pages."""

from typing import Any

import panel as pn

from ionotrend.core.distance import kilometres
from ionotrend.core.geophysics.magnetic import FIELD_UNITS
from ionotrend.core.geophysics.solar import BUNDLED, OWN
from ionotrend.core.spatial.variogram import ESTIMATORS
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.sensitivity import PAPER_LAGS
from ionotrend.core.trend.terms import ALL_MONTHS, MODELS, model_name
from ionotrend.dashboard.views.controls import Controls, menu, options_of, tick_box, toolbar
from ionotrend.dashboard.workspace.state import State

MODEL_CHOICES = {model: model_name(model)[0].upper() + model_name(model)[1:] for model in (None, *MODELS)}
PROXIES = {"F10.7": "F10.7", "sunspots": "Sunspot number", None: "No solar term"}
SEASONS = {None: "As the model has it", "harmonics": "Two harmonics", "months": "A level a month", "none": "None"}
MONTHS = {
    ALL_MONTHS: "All year",
    (1, 2, 11, 12): "November to February",
    (3, 4, 9, 10): "The equinoxes",
    (5, 6, 7, 8): "May to August",
}
FAMILIES = {
    ("gaussian", "exponential"): "Gaussian or exponential",
    ("gaussian", "exponential", "matern"): "Those or Matérn",
    ("gaussian",): "Gaussian",
    ("exponential",): "Exponential",
    ("matern",): "Matérn",
}


def trend_choices(state: State, controls: Controls, *extra: Any, with_method: bool = True) -> tuple[Any, Any]:
    """The row that is always in sight, and the one that unfolds."""

    def bind(widget: Any, name: str) -> Any:
        def read() -> Any:
            choice = state.settings.trend
            return next(getattr(part, name) for part in (choice, choice.terms, choice.options) if hasattr(part, name))

        return controls.bind(widget, read, lambda value: state.change_trend(**{name: value}))

    field = pn.widgets.CheckButtonGroup(options=list(FIELD_UNITS), margin=0, align="end")
    controls.bind(field, lambda: list(state.settings.trend.terms.field), lambda names: state.change_trend(field=names))
    more, expert = controls.folded(
        bind(menu("Seasons", SEASONS, 155), "seasons"),
        bind(menu("Months", MONTHS, 180), "months"),
        pn.pane.HTML("Add field terms", align="end", margin=(0, 0, 5, 6)),
        field,
        bind(
            menu("Maximum lag", {lag: f"{kilometres(lag)} ({lag:g})" for lag in (0.6, 1.0, *PAPER_LAGS)}, 135),
            "max_lag",
        ),
        bind(menu("Estimator", ESTIMATORS, 140), "estimator"),
        bind(menu("Published: families", FAMILIES, 190), "families"),
        bind(menu("Published: years a block", {years: str(years) for years in range(1, 6)}, 140), "block_years"),
        bind(tick_box("Published: weights of eq. 3.18"), "weighted_products"),
    )
    method = [bind(menu("Method", TREND_METHODS, 130), "method")] if with_method else []
    proxy = controls.follow(menu("Solar proxy", PROXIES, 150), lambda: {"options": options_of(_proxies(state))})
    main = [
        bind(menu("Model", MODEL_CHOICES, 220), "model"),
        bind(proxy, "solar"),
        bind(tick_box("Allow for Ap"), "ap"),
    ]
    return toolbar(*method, *main, *extra, more), expert


def _proxies(state: State) -> dict[Any, str]:
    loaded = {
        series: f"{series.name} (own)" if key.startswith(OWN) else series.name
        for key, series in state.data.solar.items()
        if key not in BUNDLED
    }
    return {**PROXIES, **loaded}
