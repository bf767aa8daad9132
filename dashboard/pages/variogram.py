"""The Variogram page: the fit, beside what it changes."""

from dataclasses import replace
from functools import partial

from ionotrend.dashboard.figures import variogram as figures
from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.figures.wording import number
from ionotrend.dashboard.pages import components, correlation, trend
from ionotrend.dashboard.pages.page import Card, Chapter, Page, Script, Widgets, share_of_screen
from ionotrend.dashboard.pages.variogram_effects import TREND_METHOD_OF, consequence, effect
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.fitter_targets import fitting
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.topics import spatial


def finding(analysis: Analysis) -> Finding:
    fit = fitting(analysis)
    found = consequence(analysis)
    model = (
        f"The {'hand-tuned' if fit.hand_tuned else 'automatic'} model is {figures.describe_model(fit.model, fit.unit)}."
    )
    return replace(found, detail=f"{model} {found.detail}".strip())


def cross_validation(analysis: Analysis) -> Finding:
    """Whether a drag helped."""
    if analysis.settings.target != "mean":
        return Finding("")
    unit = analysis.records.quantity.unit
    automatic, tuned = (spatial.validation(each).result.rms_error for each in (analysis.untuned(), analysis))
    text = (
        f"Kriging each station from the rest, the RMS error is {number(automatic, 4)} {unit} with the automatic model"
    )
    if analysis.settings.tuning().model and automatic:
        verdict = f"{abs(tuned / automatic - 1):.1%} {'better' if tuned < automatic else 'worse'}"
        text += f" and {number(tuned, 4)} {unit} with the hand-tuned one: {verdict}"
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
    )
    locked = (*fit.tuning.locked, *(() if fit.tuning.nugget else ("nugget",)))
    chart = figures.with_handles(chart, fit.points, fit.model, fit.unit, locked)
    if settings.cloud:
        caption = figures.describe_pair(fit.points, fit.records, settings.pair, fit.unit)
        return replace(chart, caption=caption, hint="Click a grey point to name its pair.")
    return replace(chart, hint="Drag a diamond. Misfit is the weighted RMS distance from the bins.")


def _name_pair(state: State, pairs: list[tuple[str, str]]) -> None:
    state.update(pair=pairs[0])


def script(analysis: Analysis) -> Script:
    """That of whatever the model in the fitter drives."""
    kind = analysis.settings.kind
    if kind == "CM2":
        return components.script(analysis.changed(component_method="CM2"))
    if kind in TREND_METHOD_OF:
        return trend.script(analysis, TREND_METHOD_OF[kind])
    if kind in ("x", "y"):
        return correlation.script(analysis)
    return Script(
        [spatial.points(analysis), spatial.mean(analysis, "M2"), spatial.validation(analysis)],
        [
            'print(points.to_frame(), mean.model, sep="\\n")',
            'print(f"Worth {mean.effective_stations:.1f} independent stations")',
            'print(f"Cross-validation error {validation.rms_error:.4g}")',
        ],
    )


HEIGHT = share_of_screen(1 / 3, 242, 168)
PAGE = Page(
    "variogram",
    [
        Card("finding", finding),
        Card("cross-validation", cross_validation, turn=1),
        Widgets("choices"),
        Card("fitter", fitter, 7, "100%", rows=3, on_pick=_name_pair, file="variogram"),
        Card("weights", partial(effect, slot=0), 5, HEIGHT, file="weights"),
        Card("effect", partial(effect, slot=1), 5, HEIGHT, file="mean"),
        Card("second-effect", partial(effect, slot=2), 5, HEIGHT, turn=1, file="mean-shift"),
        Card("third-effect", partial(effect, slot=3), 12, "240px", turn=1),
    ],
    script,
    Chapter(
        "Variogram and mean",
        "Nearby stations repeat each other. The variogram shows how their difference grows with distance, and from it "
        "each station gets a weight, so that a crowded region does not outvote the rest.",
        "γ(d) = ½ ⟨[X(s) − X(s + d)]²⟩ = nugget + partial sill × [1 − ρ(d / range)];   w = C⁻¹1 / 1ᵀC⁻¹1",
        slides=("variogram", "weights"),
        settings={"target": "mean"},
    ),
)
