"""The controls that choose a trend fit, for the Trend and Windows pages."""

from typing import Any

import panel as pn

from ionotrend.core.distance import kilometres
from ionotrend.core.geophysics.solar import BUNDLED, OWN, SolarSeries
from ionotrend.core.spatial.variogram import ESTIMATORS
from ionotrend.core.trend.checks.sensitivity import PAPER_LAGS
from ionotrend.core.trend.fit import TREND_METHODS
from ionotrend.core.trend.model.terms import ALL_MONTHS, MODELS, Terms, model_in_words
from ionotrend.dashboard.figures.names import FIELD_NAMES
from ionotrend.dashboard.views.controls import Controls, caption, explained, menu, options_of, tick_box, toolbar
from ionotrend.dashboard.workspace.state import State

MODEL_CHOICES = {model: model_in_words(model, symbols=True) for model in (None, *MODELS)}
BUNDLED_PROXIES = {"F10.7": "F10.7", "Sunspot number": "sunspots"}
SEASONS = {None: "As the model has it", "harmonics": "Harmonics", "months": "A level a month", "none": "None"}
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
            spec = state.settings.trend
            return next(getattr(part, name) for part in (spec, spec.terms, spec.options) if hasattr(part, name))

        return controls.bind(widget, read, lambda value: state.change_trend(**{name: value}))

    field = pn.widgets.CheckButtonGroup(
        options=options_of(FIELD_NAMES),
        margin=0,
        align="end",
        **explained("Adds this part of the Earth's magnetic field, as it changes at each station, to the fit."),
    )
    controls.bind(field, lambda: list(state.settings.trend.terms.field), lambda names: state.change_trend(field=names))
    more, expert = controls.folded(
        bind(menu("Seasons", SEASONS, 155, about="How the yearly cycle is described."), "seasons"),
        bind(menu("Months", MONTHS, 180, about="Fits these months of the year alone."), "months"),
        pn.Row(caption("Add field terms"), field, margin=0, align="end", styles={"gap": "8px"}),
        bind(
            menu(
                "Maximum lag",
                {lag: f"{kilometres(lag)} ({lag:g})" for lag in (0.6, 1.0, *PAPER_LAGS)},
                135,
                about="Pairs of stations that are farther apart than this are left out of the variogram.",
            ),
            "max_lag",
        ),
        bind(
            menu(
                "Estimator",
                ESTIMATORS,
                140,
                about="Matheron's is the usual mean square. The other two resist outliers.",
            ),
            "estimator",
        ),
        bind(
            menu("Published: families", FAMILIES, 190, about="The shapes from which each year's variogram is chosen."),
            "families",
        ),
        bind(
            menu(
                "Published: years a block",
                {years: str(years) for years in range(1, 6)},
                140,
                about="How many years share one covariance.",
            ),
            "block_years",
        ),
        bind(
            tick_box(
                "Published: weights of eq. 3.18",
                about="The paper describes these weights, and its own scripts leave them out.",
            ),
            "weighted_products",
        ),
    )
    method = (
        [
            bind(
                menu(
                    "Method",
                    TREND_METHODS,
                    130,
                    about="Calibrated has error bars that hold. Published is the 2017 paper's, and least squares the "
                    "textbook's.",
                ),
                "method",
            )
        ]
        if with_method
        else []
    )
    main = [
        bind(
            menu(
                "Model",
                MODEL_CHOICES,
                250,
                about="Which parts of the Earth's magnetic field to allow for. The numbers are the 2017 paper's.",
            ),
            "model",
        ),
        pn.Row(caption("Solar proxies"), _proxy_buttons(state, controls), margin=0, align="end", styles={"gap": "8px"}),
        bind(tick_box("Allow for Ap", about="Adds geomagnetic activity to the fit."), "ap"),
    ]
    return toolbar(*method, *main, *extra, more), expert


def _proxy_buttons(state: State, controls: Controls) -> Any:
    """Several are weighed by the data, and none leaves out the solar term."""

    def ticked() -> list[str]:
        return [label for label, key in _proxies(state).items() if key in _chosen(state)]

    def tick(labels: list[str]) -> None:
        keys = [key for label, key in _proxies(state).items() if label in labels]
        loaded = state.data.solar
        Terms([loaded[key] for key in keys if key in loaded])  # refuses two of one name
        state.update(**vars(state.settings.with_proxies(keys)))

    buttons = pn.widgets.CheckButtonGroup(
        margin=0,
        align="end",
        css_classes=["proxies"],
        **explained("A measure of solar activity to allow for. Press several, and the data weigh them."),
    )
    return controls.bind(controls.follow(buttons, lambda: {"options": list(_proxies(state))}), ticked, tick)


def _chosen(state: State) -> tuple[str, ...]:
    if (keys := state.settings.proxies) is not None:
        return keys
    loaded = state.data.solar
    chosen = state.settings.trend.terms.using(loaded).proxies
    return tuple(key for key, series in loaded.items() if series in chosen)


def _proxies(state: State) -> dict[str, str]:
    """Their keys, by label. They are in the order in which a fit names them, with short ones last."""
    loaded, offered = state.data.solar, dict(BUNDLED_PROXIES)
    for key in sorted(loaded, key=lambda key: -len(loaded[key].values)):
        if key not in BUNDLED:
            offered[_label(key, loaded[key])] = key
    return offered | {f"{key.removeprefix(OWN)} (not loaded)": key for key in _chosen(state) if key not in loaded}


def _label(key: str, series: SolarSeries) -> str:
    if key.startswith(OWN):
        return f"{series.name} (own)"
    return key if key.startswith(f"{series.name} (") else series.name  # as an earlier series' key does
