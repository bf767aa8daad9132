"""What the model in the fitter changes: a sentence, four charts and a script for each kind of variogram."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

from ionotrend.core.errors import InputError
from ionotrend.core.functional.correlation import MODELLED_TESTS
from ionotrend.core.functional.mean import MeanEstimate
from ionotrend.core.spatial.models import bare
from ionotrend.core.trend.result import TrendFit
from ionotrend.dashboard.figures.content import Chart, Content, Finding, Table
from ionotrend.dashboard.figures.marks import value_map
from ionotrend.dashboard.figures.names import TEST_NAMES
from ionotrend.dashboard.figures.trend import covariance as trend_covariance
from ionotrend.dashboard.figures.trend import estimate as trend
from ionotrend.dashboard.figures.trend import residuals
from ionotrend.dashboard.figures.variogram import means
from ionotrend.dashboard.figures.variogram import semivariance as variogram
from ionotrend.dashboard.figures.wording import number, with_unit
from ionotrend.dashboard.pages import components as components_page
from ionotrend.dashboard.pages import correlation as correlation_page
from ionotrend.dashboard.pages import trend as trend_page
from ionotrend.dashboard.pages.page import Builder, Script
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call
from ionotrend.dashboard.workspace.fitting import fitting, published_fit, target_of
from ionotrend.dashboard.workspace.targets import (
    COVARIANCES,
    Covariances,
    Curves,
    FirstScores,
    PooledResiduals,
    Residuals,
    Scores,
    SecondScores,
    Target,
    YearResiduals,
)
from ionotrend.dashboard.workspace.topics import correlation, functional, spatial, trends

Kind = TypeVar("Kind", bound=Target)


@dataclass(frozen=True)
class Effects:
    """The results that rest on one kind of variogram."""

    sentence: Callable[[Analysis], Finding]
    cards: tuple[Builder, Builder, Builder, Builder]
    script: Callable[[Analysis], Script]


def _target(analysis: Analysis, kind: type[Kind]) -> Kind:
    target = target_of(analysis)
    assert isinstance(target, kind)
    return target


def _trend(analysis: Analysis) -> TrendFit:
    return trends.fit(analysis, _target(analysis, Residuals).method).result


def _first_field_component(analysis: Analysis) -> int:
    target = analysis.settings.target
    return target.component if isinstance(target, FirstScores) else 1


def _on_the_components(analysis: Analysis) -> Finding:
    result = functional.with_preparation_notes(analysis, "CM2")
    headline = f"With this model, the first spatial component holds {result.explained[0]:.1%} of the variance."
    return Finding(headline, notes=result.warnings)


def _on_the_test(analysis: Analysis) -> Finding:
    test = correlation.test(analysis, max(analysis.settings.p, _first_field_component(analysis))).result
    values = ", ".join(f"{TEST_NAMES[name]} {test.in_words(name)}" for name in MODELLED_TESTS)
    return Finding(
        f"On {test.p} components, the P-values that use this model are {values}.",
        f"The calibrated test (P = {test.in_words('calibrated')}) does not use it.",
    )


def _on_the_trend(analysis: Analysis, detail: str = "") -> Finding:
    fit, automatic = _trend(analysis), _trend(analysis.untuned())
    headline = (
        f"The {fit.method} trend is {trend.estimate_in_words(fit)}, allowing for {fit.proxy or 'no solar proxy'}."
    )
    if fit is not automatic:
        moved = number((fit.trend - automatic.trend) * fit.quantity.trend_scale, 2, signed=True)
        headline += f" Tuning by hand moved it by {moved}."
    return Finding(headline, detail, fit.warnings)


def _on_the_mean(analysis: Analysis) -> Finding:
    mean = spatial.mean(analysis, "M2").result
    return Finding(_about_the_field(analysis, mean), notes=mean.warnings)


def _about_the_field(analysis: Analysis, mean: MeanEstimate) -> str:
    model, quantity = fitting(analysis).model, mean.quantity
    if model.drift:
        gradient = spatial.drift(analysis, model.drift).gradient
        if gradient is None:
            return f"{quantity.name} has crests beside the dip equator, so the mean is taken {mean.where}."
        change = f"{'falls' if gradient < 0 else 'rises'} by {number(abs(gradient), 2)} {quantity.unit}".strip()
        return f"{quantity.name} {change} for each degree northwards, so the mean is taken {mean.where}."
    if model.anisotropy != 1 and model.family != "flat":
        along, across = ("east–west", "north–south")[:: 1 if model.anisotropy > 1 else -1]
        times = max(model.anisotropy, 1 / model.anisotropy)
        return f"In this model, {quantity.name} stays alike {times:.1f} times as far {along} as {across}."
    if model.range > mean.records.distances.max() and model.family != "flat":
        return f"Differences in {quantity.name} go on growing across the whole network."
    return f"These {len(mean.stations)} stations are worth {mean.effective_stations:.1f} independent ones."


def comparison(analysis: Analysis) -> Table:
    choice, model = spatial.choice(analysis).result, None
    with suppress(InputError):  # a model that these stations can't have must not hide the way to one that they can
        model = bare(fitting(analysis).model)
    rows = (row for row, each in enumerate(choice.candidates) if bare(each.model) == model)
    return variogram.comparison(choice, next(rows, None))


def weights(analysis: Analysis) -> Chart:
    settings = analysis.settings
    if settings.target == COVARIANCES:
        title, values = "Weights in the covariance", functional.components(analysis, "CM2").result.weights
    else:
        title = "Weights in the mean, when every station is present"
        values = spatial.mean(analysis, "M2").result.weights
    assert values is not None
    pair = (settings.pair or ()) if settings.cloud else ()
    return means.weights(title, fitting(analysis).records, values, settings.projection, pair)


def mean_curve(analysis: Analysis) -> Chart:
    return means.mean_curve(spatial.mean(analysis, "M2").result, spatial.mean(analysis, "simple").result)


def mean_shift(analysis: Analysis) -> Chart:
    in_use, automatic = (spatial.mean(each, "M2").result for each in (analysis, analysis.untuned()))
    return means.mean_shift(in_use, automatic, spatial.mean(analysis, "simple").result)


def trend_change(analysis: Analysis) -> Chart:
    in_use = _trend(analysis)  # first, so that it is the fit that the caption describes
    return trend_covariance.trend_change(_trend(analysis.untuned()), in_use)


def fitted_trend(analysis: Analysis) -> Chart:
    chart = trend.partial_residuals(_trend(analysis), "Partial residuals")
    return replace(chart, y=replace(chart.y, label=analysis.records.quantity.label), caption="")


def score_map(analysis: Analysis) -> Chart:
    records, settings = fitting(analysis).records, analysis.settings
    scores = correlation.score_fields(analysis).scores[_target(analysis, Scores).score_field]
    return value_map("The scores", settings.projection, records, scores, with_unit("Score", records.quantity.unit))


def score_scatter(analysis: Analysis) -> Chart:
    return correlation_page.scatter(analysis, _first_field_component(analysis) - 1)


def _by_cm2(build: Builder) -> Builder:
    return lambda analysis: build(analysis.changed(component_method="CM2", component=0))


def yearly_sills(analysis: Analysis) -> Chart:
    return trend_covariance.yearly_sills(published_fit(analysis), _target(analysis, YearResiduals).year)


def yearly_ranges(analysis: Analysis) -> Chart:
    return trend_covariance.yearly_ranges(published_fit(analysis), _target(analysis, YearResiduals).year)


def _mean_script(analysis: Analysis) -> Script:
    calls: list[Call[Any]] = [spatial.points(analysis), spatial.mean(analysis, "M2"), spatial.validation(analysis)]
    lines = [
        'print(points.to_frame(), mean.model, sep="\\n")',
        'print(f"Worth {mean.effective_stations:.1f} independent stations")',
        'print(f"Cross-validation error {validation.rms_error:.4g}")',
    ]
    if analysis.selected.observed[:, spatial.map_month(analysis) - analysis.selected.first_month].any():
        return Script([*calls, spatial.field(analysis)], [*lines, "print(field)"])
    return Script(calls, lines)


def _trend_script(analysis: Analysis) -> Script:
    return trend_page.script(analysis, _target(analysis, Residuals).method)


_OF_SCORES = Effects(
    _on_the_test,
    (correlation_page.against_p, score_map, score_scatter, correlation_page.p_value_table),
    correlation_page.script,
)
EFFECTS: dict[type[Target], Effects] = {
    Curves: Effects(_on_the_mean, (weights, mean_curve, comparison, mean_shift), _mean_script),
    Covariances: Effects(
        _on_the_components,
        (
            weights,
            _by_cm2(partial(components_page.component, row=0)),
            _by_cm2(partial(components_page.component, row=1)),
            _by_cm2(components_page.explained),
        ),
        lambda analysis: components_page.script(analysis.changed(component_method="CM2")),
    ),
    PooledResiduals: Effects(
        _on_the_trend,
        (
            trend_change,
            fitted_trend,
            lambda analysis: residuals.correlations(_trend(analysis)),
            lambda analysis: residuals.by_month(_trend(analysis)),
        ),
        _trend_script,
    ),
    YearResiduals: Effects(
        partial(_on_the_trend, detail="The fit takes its nugget from eq. 3.15."),
        (trend_change, yearly_sills, yearly_ranges, fitted_trend),
        _trend_script,
    ),
    FirstScores: _OF_SCORES,
    SecondScores: _OF_SCORES,
}


def effects(analysis: Analysis) -> Effects:
    return EFFECTS[type(analysis.settings.target)]


def effect(analysis: Analysis, slot: int) -> Content:
    return effects(analysis).cards[slot](analysis)
