"""What the model in the fitter changes: a sentence and four charts for each kind of variogram."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ionotrend.core.distance import EARTH_RADIUS_KM
from ionotrend.core.functional.correlation import MODELLED_TESTS
from ionotrend.core.quantities import power_of
from ionotrend.core.spatial.kriging import cross_validate
from ionotrend.core.spatial.models import FAMILY_NAMES
from ionotrend.dashboard.figures import components, correlation, residuals, trend
from ionotrend.dashboard.figures.content import Axis, Chart, Content, Finding, Layer
from ionotrend.dashboard.figures.marks import ZERO, round_up, station_points, value_map, year_axis
from ionotrend.dashboard.figures.variogram import model_in_words
from ionotrend.dashboard.figures.wording import number, trend_label, with_unit
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitter_targets import fitting, published_fit

TREND_METHOD_OF = {"pooled": "calibrated", "year": "published"}


def finding(analysis: Analysis) -> Finding:
    detail, kind = model_in_words(fitting(analysis)), analysis.settings.kind
    if kind == "CM2":
        result = analysis.components("CM2")
        headline = f"With this model, the first spatial component holds {result.explained[0]:.1%} of the variance."
        return Finding(headline, detail, result.warnings)
    if kind in ("x", "y"):
        test = analysis.correlation(max(analysis.settings.p, analysis.settings.target_number if kind == "x" else 1))
        values = ", ".join(f"{name} {test.in_words(name)}" for name in MODELLED_TESTS)
        detail += f" The calibrated test (P = {test.in_words('calibrated')}) does not use it."
        return Finding(f"With p = {test.p}, the P-values that use this model are {values}.", detail)
    if method := TREND_METHOD_OF.get(kind):
        fit, automatic = analysis.trend(method), analysis.untuned().trend(method)
        headline = f"The {method} trend is {trend.estimate_in_words(fit)}"
        moved = number((fit.trend - automatic.trend) * fit.quantity.trend_scale, 2, signed=True)
        headline += "." if fit is automatic else f". Tuning by hand moved it by {moved}."
        if kind == "year":
            detail += " The fit takes its nugget from eq. 3.15."
        return Finding(headline, detail, fit.warnings)
    mean = analysis.mean("M2")
    headline = f"These {len(mean.stations)} stations are worth {mean.effective_stations:.1f} independent ones."
    return Finding(headline, detail, mean.warnings)


def cross_validation(analysis: Analysis) -> Finding:
    """Whether a drag helped."""
    if analysis.settings.target != "mean":
        return Finding("")
    models, unit = (analysis.automatic("mean"), analysis.model("mean")), analysis.records.quantity.unit
    automatic, tuned = (analysis.cached(cross_validate, analysis.selected, model=model).rms_error for model in models)
    text = (
        f"Kriging each station from the rest, the RMS error is {number(automatic, 4)} {unit} with the automatic model"
    )
    if models[0] is not models[1] and automatic:
        verdict = f"{abs(tuned / automatic - 1):.1%} {'better' if tuned < automatic else 'worse'}"
        text += f" and {number(tuned, 4)} {unit} with the hand-tuned one: {verdict}"
    return Finding("", f"{text}.")


def weights(analysis: Analysis) -> Chart:
    fit, settings = fitting(analysis), analysis.settings
    if settings.target == "CM2":
        title, values = "Weights in the covariance", analysis.components("CM2").weights
    else:
        title, values = "Weights in the mean, when every station is present", analysis.mean("M2").weights
    assert values is not None
    chart = value_map(title, settings.projection, fit.records, 100 * values, "Weight (%)")
    pair = np.isin(fit.records.stations, (settings.pair or ()) if settings.cloud else ())
    places = station_points(settings.projection, fit.records, [""] * len(pair), named=pair)
    rings = Layer(
        "points", {side: places[side][places["named"]] for side in "xy"}, "green", size=22, hollow=True, decoration=True
    )
    return replace(chart, layers=chart.layers | {"pair": rings})


def mean_curve(analysis: Analysis) -> Chart:
    records, plain, weighted = analysis.selected, analysis.mean("simple").curve, analysis.mean("M2").curve
    layers = {
        "plain": Layer("line", {"x": records.time, "y": plain}, "orange", "Plain", 1),
        "weighted": Layer("line", {"x": records.time, "y": weighted}, "blue", "Weighted (M2)", 1.2, moving=True),
    }
    low, high = np.nanmin([plain, weighted]), np.nanmax([plain, weighted])
    step = round_up(float(np.nanmax(plain) - np.nanmin(plain)) / 12 or 1.0)
    limits = step * np.floor(low / step - 0.1), step * np.ceil(high / step + 0.1)
    return Chart("Mean curve", year_axis(records), Axis(records.quantity.label, limits), layers)


def mean_shift(analysis: Analysis) -> Chart:
    """The weights' effect is small beside the solar cycle, so it gets a chart of its own."""
    records, plain = analysis.selected, analysis.mean("simple").curve
    automatic = analysis.untuned().mean("M2").curve - plain
    layers = {
        "zero": ZERO,
        "automatic": Layer("line", {"x": records.time, "y": automatic}, "faint", "Automatic fit", 1),
        "shift": Layer(
            "line", {"x": records.time, "y": analysis.mean("M2").curve - plain}, "blue", "Model in use", 1.2
        ),
    }
    y = Axis(with_unit("Difference", records.quantity.unit))
    return Chart("Weighted mean less plain mean", year_axis(records), y, layers)


def trend_change(analysis: Analysis) -> Chart:
    method, quantity = TREND_METHOD_OF[analysis.settings.kind], analysis.records.quantity
    fits, y, colours = (
        (analysis.untuned().trend(method), analysis.trend(method)),
        np.array([1.0, 0.0]),
        ["muted", "orange"],
    )
    estimate, lower, upper = np.array([(fit.trend, *fit.interval) for fit in fits]).T * quantity.trend_scale
    layers = {
        "intervals": Layer("segments", {"x0": lower, "y0": y, "x1": upper, "y1": y, "colour": colours}, size=2.5),
        "estimates": Layer(
            "points", {"x": estimate, "y": y, "colour": colours, "tip": [number(x, 4) for x in estimate]}, size=10
        ),
    }
    axis = Axis("", (-0.7, 1.7), {1.0: "Automatic", 0.0: "In use"})
    return Chart(f"The {method} trend and its 95% interval", Axis(trend_label(quantity)), axis, layers)


def _years_chart(analysis: Analysis, title: str, y: Axis, layers: dict[str, Layer]) -> Chart:
    marker = Layer("upright", {"x": [analysis.settings.target_number + 0.5]}, "orange", size=2, decoration=True)
    return Chart(title, year_axis(analysis.selected), y, {"year": marker} | layers)


def yearly_sills(analysis: Analysis) -> Chart:
    frame, unit = published_fit(analysis).yearly_frame(), power_of(analysis.records.quantity.unit, "²")
    x = frame["year"].to_numpy() + 0.5
    series = {
        "mean_square": ("muted", "Mean square"),
        "partial_sill": ("blue", "Partial sill"),
        "nugget": ("green", "Nugget"),
    }
    layers = {name: Layer("line", {"x": x, "y": frame[name].to_numpy()}, *style) for name, style in series.items()}
    return _years_chart(analysis, "Every year's variances", Axis(with_unit("Variance", unit)), layers)


def yearly_ranges(analysis: Analysis) -> Chart:
    frame, layers = published_fit(analysis).yearly_frame(), {}
    styles = {"gaussian": ("blue", "circle"), "exponential": ("red", "triangle"), "matern": ("green", "square")}
    for family, (colour, marker) in styles.items():
        rows = frame[frame["family"] == family]
        tips = [
            f"{year}: {source}, {stations} stations"
            for year, source, stations in rows[["year", "source", "stations"]].to_numpy()
        ]
        points = {"x": rows["year"].to_numpy() + 0.5, "y": rows["range"].to_numpy() * EARTH_RADIUS_KM, "tip": tips}
        layers[family] = Layer("points", points, colour, FAMILY_NAMES[family], 6, marker=marker)
    return _years_chart(analysis, "Every year's range and family", Axis("Range (km)"), layers)


def fitted_trend(analysis: Analysis) -> Chart:
    chart = trend.partial_residual_chart(analysis.trend(TREND_METHOD_OF[analysis.settings.kind]), "Partial residuals")
    return replace(chart, y=replace(chart.y, label=analysis.records.quantity.label), caption="")


def score_map(analysis: Analysis) -> Chart:
    records, settings = fitting(analysis).records, analysis.settings
    scores = analysis.score_fields.scores[settings.target.replace(" ", "")]
    return value_map("The scores", settings.projection, records, scores, with_unit("Score", records.quantity.unit))


def score_scatter(analysis: Analysis) -> Chart:
    return correlation.scatter(analysis, analysis.settings.target_number - 1 if analysis.settings.kind == "x" else 0)


def cm2(build: Callable[[Analysis], Chart]) -> Callable[[Analysis], Chart]:
    return lambda analysis: build(analysis.changed(component_method="CM2"))


def pooled_residuals(build: Callable[[Analysis], Chart]) -> Callable[[Analysis], Chart]:
    return lambda analysis: build(analysis.changed(trend=analysis.settings.trend.by("calibrated")))


first_component, second_component = (cm2(partial(components.component, index=index)) for index in (0, 1))
EFFECTS: dict[str, tuple[Callable[[Analysis], Content], ...]] = {
    "mean": (weights, mean_curve, mean_shift, first_component),
    "CM2": (weights, first_component, second_component, cm2(components.explained)),
    "pooled": (
        trend_change,
        fitted_trend,
        pooled_residuals(residuals.correlations),
        pooled_residuals(residuals.by_month),
    ),
    "year": (trend_change, yearly_sills, yearly_ranges, fitted_trend),
    "x": (correlation.against_p, score_map, score_scatter, correlation.p_value_table),
    "y": (correlation.against_p, score_map, score_scatter, correlation.p_value_table),
}


def effect(analysis: Analysis, slot: int) -> Content:
    return EFFECTS[analysis.settings.kind][slot](analysis)
