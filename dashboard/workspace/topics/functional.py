"""The prepared curves, and their principal components."""

from dataclasses import replace

from ionotrend.core.functional.components import Components, estimate_components, operator_variogram
from ionotrend.core.functional.mean import MeanEstimate
from ionotrend.core.functional.preparation import PreparedCurves, prepare_curves
from ionotrend.core.records import Records
from ionotrend.core.spatial.fitting import VariogramFit
from ionotrend.core.spatial.variogram import EmpiricalVariogram
from ionotrend.dashboard.workspace.analysis import Analysis
from ionotrend.dashboard.workspace.calls import Call
from ionotrend.dashboard.workspace.targets import COVARIANCES
from ionotrend.dashboard.workspace.topics import spatial


def prepared(analysis: Analysis) -> Call[PreparedCurves]:
    return analysis.call("prepared", prepare_curves, analysis.selection, analysis.settings.preparation)


def curves(analysis: Analysis) -> Call[Records]:
    return prepared(analysis).taking("curves")


def preparation_notes(analysis: Analysis) -> tuple[str, ...]:
    return curves(analysis).result.notes[len(analysis.selected.notes) :]


def prepared_mean(analysis: Analysis, method: str) -> Call[MeanEstimate]:
    return spatial.mean(analysis, method, curves(analysis))


def operator_points(analysis: Analysis) -> Call[EmpiricalVariogram]:
    """The variogram behind CM2."""
    settings = analysis.settings
    return analysis.call(
        "cm2_points",
        operator_variogram,
        curves(analysis),
        prepared_mean(analysis, "M2"),
        settings.max_lag,
        bins=settings.bins,
        estimator=settings.estimator,
    )


def operator_fit(analysis: Analysis) -> Call[VariogramFit]:
    return spatial.automatic_fit(
        analysis, COVARIANCES, operator_points(analysis), analysis.settings.tuning(COVARIANCES).family
    )


def components(analysis: Analysis, method: str) -> Call[Components]:
    settings, prepared_curves = analysis.settings, curves(analysis)
    if method == "standard":
        return analysis.call("components", estimate_components, prepared_curves, method)
    operator_model = settings.tuning(COVARIANCES).model or operator_fit(analysis)
    return analysis.call(
        "components",
        estimate_components,
        prepared_curves,
        method,
        mean_model=spatial.model(analysis, prepared_curves),
        model=operator_model if method == "CM2" else None,
        basis=settings.basis,
        max_lag=settings.max_lag,
        estimator=settings.estimator,
    )


def first_on_show(analysis: Analysis) -> int:
    """Of the pair of components on show: the pair that was chosen, or the last that these curves have."""
    count = len(components(analysis, analysis.settings.component_method).result.eigenvalues)
    return min(analysis.settings.component, (count - 1) // 2 * 2)


def with_preparation_notes(analysis: Analysis, method: str) -> Components:
    result = components(analysis, method).result
    return replace(result, warnings=preparation_notes(analysis) + result.warnings)
