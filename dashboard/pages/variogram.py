"""The Variogram page: the fit, beside what it changes."""

from dataclasses import replace
from functools import partial

from ionotrend.dashboard.figures.content import Chart, Finding
from ionotrend.dashboard.figures.marks import in_frame
from ionotrend.dashboard.figures.variogram import semivariance as figures
from ionotrend.dashboard.figures.variogram.field_map import field_map
from ionotrend.dashboard.figures.variogram.handles import with_handles
from ionotrend.dashboard.figures.wording import number
from ionotrend.dashboard.pages.page import Card, Chapter, Page, Widgets, share_of_screen
from ionotrend.dashboard.pages.variogram_effects import effect, effects
from ionotrend.dashboard.workspace import retuning
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.description import CHOICES, OF_THE_DATA, PROXY, STATIONS, YEARS
from ionotrend.dashboard.workspace.fitting import fitting
from ionotrend.dashboard.workspace.state import State
from ionotrend.dashboard.workspace.targets import CURVES
from ionotrend.dashboard.workspace.topics import spatial

MAP_SHAPE = 3.0  # the field's card is rarely wider than this, for its height


def finding(analysis: Analysis) -> Finding:
    fit, found = fitting(analysis), effects(analysis).sentence(analysis)
    described = figures.describe_model(fit.model, fit.unit, with_drift=False)
    model = f"The {'hand-tuned' if fit.hand_tuned else 'automatic'} model is {described}."
    return replace(found, detail=" ".join(filter(None, [analysis.settings.target.drives, model, found.detail])))


def cross_validation(analysis: Analysis) -> Finding:
    """Whether a drag helped."""
    if analysis.settings.target != CURVES:
        return Finding("")
    tuning, choice = analysis.settings.tuning(), spatial.choice(analysis).result
    chosen = {CURVES: replace(tuning, chosen=True, model=None)}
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
    if state.settings.target == CURVES:
        retuning.take_row(state, names[0])


IN_THE_SENTENCE_ABOVE = (str(CURVES), CHOICES, *OF_THE_DATA, STATIONS, YEARS)
HEIGHT, TABLE_HEIGHT = share_of_screen(0.32, 236, 160), share_of_screen(0.31, 236, 186)
PAGE = Page(
    "variogram",
    [
        Card("finding", finding, covers=(PROXY,)),
        Card("cross-validation", cross_validation, turn=1, live=True, covers=IN_THE_SENTENCE_ABOVE),
        Widgets("choices"),
        Card(
            "fitter",
            fitter,
            7,
            "100%",
            rows=3,
            on_pick=_name_pair,
            file="variogram",
            about="Half the mean squared difference between two stations, against their distance. It starts at the "
            "nugget, which is each station's own noise, and levels off at the sill over about the range.",
        ),
        Card(
            "weights",
            partial(effect, slot=0),
            5,
            HEIGHT,
            file="weights",
            under_finding=True,
            live=True,
            about="What the variogram in the fitter changes most directly. For the mean: each station's share in it.",
        ),
        Card(
            "effect",
            partial(effect, slot=1),
            5,
            HEIGHT,
            file="mean",
            under_finding=True,
            live=True,
            about="A result that rests on the variogram in the fitter. It follows while you drag.",
        ),
        Card(
            "second-effect",
            partial(effect, slot=2),
            5,
            TABLE_HEIGHT,
            turn=1,
            on_pick=_take_row,
            file="models",
            under_finding=True,
            about="For the curves: how well each kind of model predicts a station from the others. Click a row to use"
            " it. For other variograms: a further result that rests on them.",
        ),
        Widgets("map"),
        Card(
            "field",
            field,
            12,
            share_of_screen(0.62, 120, 320),
            turn=2,
            file="field",
            about="What a station would have read at each place, predicted from those that were observed (kriging).",
        ),
        Card(
            "third-effect",
            partial(effect, slot=3),
            12,
            "240px",
            turn=2,
            file="mean-shift",
            about="A further result that rests on the variogram in the fitter.",
        ),
    ],
    lambda analysis: effects(analysis).script(analysis),
    Chapter(
        "Variogram and mean",
        "Nearby stations repeat each other. The variogram shows how their difference grows with distance, and from it "
        "each station gets a weight, so that a crowded region does not outvote the rest.",
        "γ(d) = ½ ⟨[X(s) − X(s + d)]²⟩ = nugget + partial sill × [1 − ρ(d / range)];   w = C⁻¹1 / 1ᵀC⁻¹1",
        settings={"target": CURVES},
    ),
    about="How alike nearby stations are, and the weights and maps that follow.",
)
