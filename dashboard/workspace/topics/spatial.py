"""The curves' variogram, and what it drives: the mean and kriging.

`records` is the step that gives the curves in question. By default they are the selection.
"""

from ionotrend.core.errors import InputError
from ionotrend.core.functional.mean import MeanEstimate, estimate_mean
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import VariogramFit, fit_variogram
from ionotrend.core.spatial.kriging import CrossValidation, KrigedCurve, cross_validate, krige
from ionotrend.core.spatial.models import VariogramModel
from ionotrend.core.spatial.variogram import EmpiricalVariogram, empirical_variogram
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.steps import Step

Model = VariogramModel | Step[VariogramFit]  # tuned by hand, or the step that fits it


def points(analysis: Analysis, records: Step[Records] | None = None) -> Step[EmpiricalVariogram]:
    settings = analysis.settings
    return analysis.step(
        "points",
        empirical_variogram,
        records or analysis.selection,
        max_lag=settings.max_lag,
        bins=settings.bins,
        estimator=settings.estimator,
    )


def automatic_fit(analysis: Analysis, target: str, binned: Step[EmpiricalVariogram]) -> Step[VariogramFit]:
    """Within the family, nugget and smoothness that were chosen for this target."""
    tuning = analysis.settings.tuning(target)
    return analysis.step(
        "model" if target == "mean" else f"{target.lower()}_model",
        fit_variogram,
        binned,
        family=tuning.family,
        nugget=None if tuning.nugget else 0.0,
        smoothness=tuning.smoothness,
    )


def model(analysis: Analysis, records: Step[Records] | None = None) -> Model:
    return analysis.settings.tuning("mean").model or automatic_fit(analysis, "mean", points(analysis, records))


def mean(analysis: Analysis, method: str, records: Step[Records] | None = None) -> Step[MeanEstimate]:
    settings, records = analysis.settings, records or analysis.selection
    if method == "simple":
        return analysis.step("mean", estimate_mean, records, method)
    return analysis.step(
        "mean",
        estimate_mean,
        records,
        method,
        model=_if_it_fits(model(analysis, records)) if method == "M2" else None,
        max_lag=settings.max_lag,
        estimator=settings.estimator,
    )


def _if_it_fits(wanted: Model) -> Model | None:
    """With no variogram, the core weighs the stations equally, and says so."""
    try:
        return wanted if isinstance(wanted, VariogramModel) or wanted.result else None
    except InputError:
        return None


def kriged(analysis: Analysis) -> Step[KrigedCurve] | None:
    settings = analysis.settings
    if not (settings.kriging and settings.point):
        return None
    return analysis.step("kriged", krige, analysis.selection, *settings.point, model=model(analysis))


def validation(analysis: Analysis) -> Step[CrossValidation]:
    return analysis.step("validation", cross_validate, analysis.selection, model=model(analysis))
