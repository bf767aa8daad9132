"""The curves' variogram, and what it drives: the mean, kriging and the map.

`records` is the call that gives the curves in question. By default they are the selection. Any others have been
prepared as in the 2012 paper, and keep its kind of model.
"""

from dataclasses import replace

from ionotrend.core.arrays import month_label
from ionotrend.core.errors import InputError
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.records import Records
from ionotrend.core.spatial.choice import PAPERS, VariogramChoice, choose_variogram
from ionotrend.core.spatial.drift import Drift
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.kriging import CrossValidation, KrigedCurve, cross_validate, krige
from ionotrend.core.spatial.maps import KrigedMap, grid, krige_map, map_with
from ionotrend.core.spatial.models import VariogramModel, is_plain
from ionotrend.core.spatial.predictor import Predictor
from ionotrend.core.spatial.variogram import EmpiricalVariogram, empirical_variogram
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call, value_of
from ionotrend.dashboard.workspace.settings import Tuning
from ionotrend.dashboard.workspace.targets import CURVES, Target

Model = VariogramModel | Call[VariogramFit] | Call[VariogramChoice]  # tuned by hand, or the call that fits it
MAP_STEPS = (0.25, 0.5, 1.0, 2.0)  # degrees
MOST_MAP_CELLS = 20_000


def choice(analysis: Analysis) -> Call[VariogramChoice]:
    settings, tuning = analysis.settings, analysis.settings.tuning(CURVES)
    return analysis.call(
        "model",
        choose_variogram,
        analysis.selection,
        max_lag=settings.max_lag,
        bins=settings.bins,
        estimator=settings.estimator,
        nugget=None if tuning.nugget else 0.0,
        smoothness=tuning.smoothness,
    )


def drift_set_aside(analysis: Analysis) -> str | None:
    """The drift that was asked for, if the selection can't show it. It applies again to one that can."""
    tuning, records = analysis.settings.tuning(CURVES), analysis.selected
    form = tuning.model.drift if tuning.model else tuning.drift
    return form if form and not analysis.cached(_can_show, records, form) else None


def _can_show(records: Records, form: str) -> bool:
    try:
        Drift.of(records, form)
    except InputError:
        return False
    return True


def _applicable(analysis: Analysis) -> Tuning:
    """The curves' tuning, as far as it applies to the selection."""
    tuning = analysis.settings.tuning(CURVES)
    if not drift_set_aside(analysis):
        return tuning
    return replace(tuning, drift=None, model=tuning.model and replace(tuning.model, drift=None))


def settled(analysis: Analysis) -> Tuning:
    """The curves' tuning, with the drift and the direction of the model in use, whoever chose them."""
    tuning = _applicable(analysis)
    if tuning.model or not tuning.chosen:
        return tuning
    chosen = choice(analysis).result
    return replace(tuning, drift=chosen.drift, directional=chosen.candidates[chosen.chosen].directional)


def binned(
    analysis: Analysis, records: Call[Records], drift: str | None = None, directional: bool = False
) -> Call[EmpiricalVariogram]:
    settings = analysis.settings
    return analysis.call(
        "points",
        empirical_variogram,
        records,
        max_lag=settings.max_lag,
        bins=settings.bins,
        estimator=settings.estimator,
        drift=drift,
        directional=directional,
    )


def points(analysis: Analysis) -> Call[EmpiricalVariogram]:
    """Those that the model in use is fitted to."""
    tuning = settled(analysis)
    return binned(analysis, analysis.selection, tuning.drift, tuning.directional)


def automatic_fit(
    analysis: Analysis, target: Target, bins: Call[EmpiricalVariogram], family: str | None
) -> Call[VariogramFit]:
    """Within the nugget and the smoothness that were chosen for this target."""
    tuning = analysis.settings.tuning(target)
    return analysis.call(
        "model" if target == CURVES else "cm2_model",
        fit_variogram,
        bins,
        family=family,
        nugget=None if tuning.nugget else 0.0,
        smoothness=tuning.smoothness,
    )


def automatic_model(analysis: Analysis) -> Model:
    tuning = _applicable(analysis)
    if tuning.chosen:
        return choice(analysis)
    family = tuning.family
    if family is None and (tuning.drift or tuning.directional):  # as in that row of the comparison
        rows = (each for each in choice(analysis).result.candidates if each.name != PAPERS)
        alike = (each for each in rows if (each.model.drift, each.directional) == (tuning.drift, tuning.directional))
        family = next((each.model.family for each in alike), None)
    return automatic_fit(analysis, CURVES, points(analysis), family)


def model(analysis: Analysis, records: Call[Records] | None = None) -> Model:
    if records is None:
        return _applicable(analysis).model or automatic_model(analysis)
    tuning = analysis.settings.tuning(CURVES)
    if tuned := tuned_for_prepared(analysis):
        return tuned
    family = None if tuning.drift or tuning.directional else tuning.family
    return automatic_fit(analysis, CURVES, binned(analysis, records), family)


def tuned_for_prepared(analysis: Analysis) -> VariogramModel | None:
    """The hand-tuned model, if it is of the papers' kind."""
    tuning = analysis.settings.tuning(CURVES)
    return tuning.model if tuning.model and is_plain(tuning.model) and not tuning.directional else None


def mean(analysis: Analysis, method: str, records: Call[Records] | None = None) -> Call[MeanEstimate]:
    settings, curves = analysis.settings, records or analysis.selection
    if method == "simple":
        return analysis.call("mean", estimate_mean, curves, method)
    wanted = _if_it_fits(analysis, records) if method == "M2" else None
    return analysis.call(
        "mean",
        estimate_mean,
        curves,
        method,
        model=wanted,
        max_lag=settings.max_lag,
        estimator=settings.estimator,
        latitude=settings.mean_latitude if wanted and value_of(wanted).drift else None,
    )


def _if_it_fits(analysis: Analysis, records: Call[Records] | None) -> Model | None:
    """Without one, the core fits the papers' model or weighs the stations equally. The Variogram page says why."""
    try:
        wanted = model(analysis, records)
        value_of(wanted)
    except InputError:
        return None
    return wanted


def drift(analysis: Analysis, form: str) -> Drift:
    return analysis.cached(Drift.of, analysis.selected, form)


def kriged(analysis: Analysis) -> Call[KrigedCurve] | None:
    settings = analysis.settings
    if not (settings.kriging and settings.point):
        return None
    return analysis.call("kriged", krige, analysis.selection, *settings.point, model=model(analysis))


def validation(analysis: Analysis) -> Call[CrossValidation]:
    return analysis.call("validation", cross_validate, analysis.selection, model=model(analysis))


def map_month(analysis: Analysis) -> int:
    records, wanted = analysis.selected, analysis.settings.map_month
    if wanted is None or wanted not in records.months:
        return int(records.months[records.observed.sum(axis=0).argmax()])
    return wanted


def field(analysis: Analysis) -> Call[KrigedMap]:
    records, month, wanted = analysis.selected, month_label(map_month(analysis)), model(analysis)
    rows, columns = map(len, grid(records, 1.0))
    step = next((size for size in MAP_STEPS if rows * columns / size**2 <= MOST_MAP_CELLS), MAP_STEPS[-1])

    def from_solved_model() -> KrigedMap:
        """Not remembered, since playing through the months would push everything else out of the cache."""
        return map_with(analysis.cached(Predictor.of, records, value_of(wanted)), month, step)

    call = analysis.call("field", krige_map, analysis.selection, month, model=wanted, step=step)
    return call.computed_by(from_solved_model)
