"""The Variogram page: the fit, beside what it changes."""

from dataclasses import replace
from functools import partial
from typing import Any

from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.figures.marks import in_frame
from ionotrend.dashboard.figures.variogram import semivariance as figures
from ionotrend.dashboard.figures.variogram.field_map import field_map
from ionotrend.dashboard.figures.variogram.handles import with_handles
from ionotrend.dashboard.figures.wording import number
from ionotrend.dashboard.pages import components, correlation, trend
from ionotrend.dashboard.pages.page import Card, Chapter, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.pages.variogram_effects import TREND_METHOD_OF, consequence, effect
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Step
from ionotrend.dashboard.workspace.fitter_targets import DRIVES, fitting
from ionotrend.dashboard.workspace.retuning import as_in_row
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import spatial

MAP_SHAPE = 3.0  # the field's card is rarely wider than this, for its height


def finding(analysis: Analysis) -> Finding:
    fit, found = fitting(analysis), consequence(analysis)
    described = figures.describe_model(fit.model, fit.unit, with_drift=False)
    model = f"The {'hand-tuned' if fit.hand_tuned else 'automatic'} model is {described}."
    return replace(found, detail=" ".join(filter(None, [DRIVES[analysis.settings.kind], model, found.detail])))


def cross_validation(analysis: Analysis) -> Finding:
    """Whether a drag helped."""
    if analysis.settings.target != "mean":
        return Finding("")
    tuning, choice = analysis.settings.tuning(), spatial.choice(analysis).result
    chosen = {"mean": replace(tuning, chosen=True, model=None)}
    if tuning.chosen and not tuning.model:
        error, other, whose = choice.rms_error, choice.candidates[0].rms_error, "the papers' model"
    else:
        error, other = (
            spatial.validation(each).result.rms_error for each in (analysis, analysis.changed(tunings=chosen))
        )
        whose = "Auto-fit"
    text = f"Kriging each station from the rest, the RMS error is {number(error, 4)} {choice.quantity.unit}".strip()
    if other and abs(error / other - 1) >= 5e-4:
        text += f": {abs(error / other - 1):.1%} {'better' if error < other else 'worse'} than with {whose}"
    return Finding("", f"{text}.")


def fitter(analysis: Analysis) -> Chart:
    fit, settings = fitting(analysis), analysis.settings
    chart = figures.variogram(
        fit.title,
        fit.unit,
        fit.points,
        fit.model,
        automatic=fit.automatic,
        intervals=fit.intervals,
        cloud_of=fit.records if settings.cloud else None,
        by_direction=fit.by_direction,
    )
    locked = (*fit.tuning.locked, *(() if fit.tuning.nugget else ("nugget",)))
    chart = with_handles(chart, fit.points, fit.model, fit.unit, locked)
    if settings.cloud:
        caption = figures.describe_pair(fit.points, fit.records, settings.pair, fit.unit)
        return replace(chart, caption=caption, hint="Click a grey point to name its pair.")
    caption = "Bins are sized by their pairs."
    if fit.tuning.directional:
        caption = "Oblique pairs are fitted too, but not shown."
    return replace(chart, caption=caption, hint="Drag a diamond, or Tab to one and use the arrows.")


def field(analysis: Analysis) -> Chart:
    settings = analysis.settings
    chart = field_map(
        spatial.field(analysis).result, settings.projection, settings.map_anomaly, steady=settings.map_moving
    )
    return in_frame(chart, MAP_SHAPE)


def _name_pair(state: State, pairs: list[tuple[str, str]]) -> None:
    state.update(pair=pairs[0])


def _take_row(state: State, names: list[str]) -> None:
    if state.settings.target == "mean":
        state.tune(as_in_row(state.analysis, names[0]))


def script(analysis: Analysis) -> Script:
    """That of whatever the model in the fitter drives."""
    kind = analysis.settings.kind
    if kind == "CM2":
        return components.script(analysis.changed(component_method="CM2"))
    if kind in TREND_METHOD_OF:
        return trend.script(analysis, TREND_METHOD_OF[kind])
    if kind in ("x", "y"):
        return correlation.script(analysis)
    steps: list[Step[Any]] = [spatial.points(analysis), spatial.mean(analysis, "M2"), spatial.validation(analysis)]
    lines = [
        'print(points.to_frame(), mean.model, sep="\\n")',
        'print(f"Worth {mean.effective_stations:.1f} independent stations")',
        'print(f"Cross-validation error {validation.rms_error:.4g}")',
    ]
    if analysis.selected.observed[:, spatial.map_month(analysis) - analysis.selected.first_month].any():
        return Script([*steps, spatial.field(analysis)], [*lines, "print(field)"])
    return Script(steps, lines)


HEIGHT, TABLE_HEIGHT = share_of_screen(0.32, 236, 160), share_of_screen(0.31, 236, 186)
PAGE = Page(
    "variogram",
    [
        Card("finding", finding),
        Card("cross-validation", cross_validation, turn=1, live=True),
        Widgets("choices"),
        Card("fitter", fitter, 7, "100%", rows=3, on_pick=_name_pair, file="variogram"),
        Card("weights", partial(effect, slot=0), 5, HEIGHT, file="weights", live=True),
        Card("effect", partial(effect, slot=1), 5, HEIGHT, file="mean", live=True),
        Card("second-effect", partial(effect, slot=2), 5, TABLE_HEIGHT, turn=1, on_pick=_take_row, file="models"),
        Widgets("map"),
        Card("field", field, 12, share_of_screen(0.62, 120, 320), turn=2, file="field"),
        Card("third-effect", partial(effect, slot=3), 12, "240px", turn=2, file="mean-shift"),
    ],
    script,
    Chapter(
        "Variogram and mean",
        "Nearby stations repeat each other. The variogram shows how their difference grows with distance, and from it "
        "each station gets a weight, so that a crowded region does not outvote the rest.",
        "γ(d) = ½ ⟨[X(s) − X(s + d)]²⟩ = nugget + partial sill × [1 − ρ(d / range)];   w = C⁻¹1 / 1ᵀC⁻¹1",
        settings={"target": "mean"},
    ),
)
